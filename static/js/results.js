// Most students pass: mark the failures, and then all the others with one click.
document.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-passes-the-rest]")) return;
  for (const choices of target.form.querySelectorAll("[role=radiogroup]")) {
    if (!choices.querySelector(":checked")) choices.querySelector("[value=passed]").checked = true;
  }
});

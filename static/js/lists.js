// Ticking the rows of a list, and adding rows to it. The lists are swapped in place, so the
// listeners are on the document.
const boxesIn = (scope) => [...scope.querySelectorAll("[data-tick]")];

function showTicks(form) {
  for (const all of form.querySelectorAll("[data-ticks-all]")) {
    const boxes = boxesIn(all.closest("table"));
    all.checked = boxes.length > 0 && boxes.every((box) => box.checked);
    all.indeterminate = !all.checked && boxes.some((box) => box.checked);
  }
  const count = boxesIn(form).filter((box) => box.checked).length;
  for (const place of form.querySelectorAll("[data-tick-count]")) place.textContent = ` (${count})`;
  for (const button of form.querySelectorAll("[data-needs-ticks]")) button.disabled = !count;
}

const showAllTicks = () => document.querySelectorAll("form[data-ticks]").forEach(showTicks);

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-ticks-all]")) {
    for (const box of boxesIn(target.closest("table"))) box.checked = target.checked;
  }
  if (target.matches("[data-ticks-row]")) boxesIn(target.closest("tr"))[0].checked = true;
  if (target.form?.matches("[data-ticks]")) showTicks(target.form);
});

document.addEventListener("htmx:afterRequest", ({ target, detail }) => {
  const failure = target.matches("[data-row-entry]") && target.querySelector("[data-failure]");
  if (failure) failure.hidden = Boolean(detail.successful);
});

document.addEventListener("htmx:load", showAllTicks);
window.addEventListener("pageshow", showAllTicks); // going back restores the ticks
showAllTicks();

// Small behaviours that any page may ask for with a data attribute.
// It is not deferred: on a slow network a button must not show before its confirmation works.
document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submits]")) target.form.requestSubmit();
});

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (!button) return;
  const { confirms, prints, toggles } = button.dataset;
  if (confirms && !confirm(confirms)) event.preventDefault();
  if (prints !== undefined) print();
  if (toggles) button.ariaExpanded = document.getElementById(toggles).classList.toggle("open");
});

// A double click sends a form once. The wait is short because a download leaves the page in place.
const sentAt = new WeakMap();
window.addEventListener("submit", (event) => {
  if (event.defaultPrevented) return;
  if (Date.now() - (sentAt.get(event.target) ?? 0) < 800) event.preventDefault();
  else sentAt.set(event.target, Date.now());
});

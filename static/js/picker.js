// Turns a <select> that holds only its chosen options into a combobox that searches the server.
function element(tag, properties = {}) {
  return Object.assign(document.createElement(tag), properties);
}

function enhancePicker(select) {
  const { picker: address, hint, remove, none } = select.dataset;
  const chips = element("span", { className: "chips" });
  const list = element("ul", { id: `${select.id}-list`, role: "listbox", hidden: true, ariaLabel: hint });
  const input = element("input", { id: select.id, role: "combobox", autocomplete: "off", placeholder: hint });
  const box = element("div", { className: "picker" });
  input.setAttribute("aria-controls", list.id);
  box.append(chips, input, list);
  select.after(box);
  Object.assign(select, { id: "", hidden: true, required: false });
  let found = [];
  let active = 0;
  let latest = 0;

  function showChips() {
    chips.replaceChildren(
      ...[...select.options].map((option) =>
        element("button", {
          type: "button",
          textContent: option.text,
          ariaLabel: `${remove} ${option.text}`,
          onclick() {
            option.remove();
            showChips();
            input.focus();
          },
        }),
      ),
    );
  }

  function setOpen(open) {
    list.hidden = !open;
    input.ariaExpanded = open;
    if (open) return;
    latest++; // an answer that is still on its way must not open it again
    input.removeAttribute("aria-activedescendant");
  }

  function highlight(index) {
    active = (index + found.length) % found.length;
    [...list.children].forEach((item, i) => (item.ariaSelected = i === active));
    list.children[active].scrollIntoView({ block: "nearest" });
    input.setAttribute("aria-activedescendant", list.children[active].id);
  }

  function choose({ id, text }) {
    if (!select.multiple) select.replaceChildren();
    select.append(new Option(text, id, true, true));
    input.value = "";
    setOpen(false);
    showChips();
  }

  async function search() {
    const ticket = ++latest;
    const answer = await (await fetch(`${address}?${new URLSearchParams({ q: input.value })}`)).json();
    if (ticket !== latest) return;
    const chosen = new Set([...select.options].map((option) => option.value));
    found = answer.options.filter((option) => !chosen.has(String(option.id)));
    list.replaceChildren(
      ...found.map((option, i) => {
        const item = element("li", { id: `${list.id}-${i}`, role: "option", onclick: () => choose(option) });
        item.append(option.text, " ", element("small", { className: "muted", textContent: option.note }));
        return item;
      }),
    );
    setOpen(true);
    if (found.length) highlight(0);
    else list.append(element("li", { role: "option", ariaDisabled: true, textContent: none }));
  }

  input.addEventListener("input", search);
  input.addEventListener("click", search);
  input.addEventListener("blur", () => setOpen(false));
  list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus in the input
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const usable = !list.hidden && found.length;
    if (step && usable) highlight(active + step);
    else if (step) search();
    else if (event.key === "Enter" && usable) choose(found[active]);
    else if (event.key === "Escape") setOpen(false);
    else if (event.key !== "Enter") return;
    else if (!input.value && input.closest("[data-row-entry]")) return; // Enter adds the row
    event.preventDefault();
  });
  setOpen(false);
  showChips();
  if (select.autofocus) input.focus();
}

function enhancePickers() {
  document.querySelectorAll("select[data-picker]:not([hidden])").forEach(enhancePicker);
}

enhancePickers();
document.addEventListener("htmx:afterSwap", enhancePickers);

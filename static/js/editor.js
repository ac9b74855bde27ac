// The grid editor. It holds no rules: the server says what each move would do, checks every edit,
// and answers with the page as it then stands.
const DRAG_THRESHOLD = 6;

let held = null; // the card that is picked up: { card, hints: Map of button to hint, ready }
let drag = null; // a mouse press on a card: { card, x, y, ghost }

const editor = () => document.getElementById("editor");
const dock = () => document.getElementById("dock");
const busy = () => editor().hasAttribute("aria-busy");

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function putDown() {
  if (!held) return;
  held.card.classList.remove("lifted");
  held.hints.forEach((_, button) => button.remove());
  document.querySelector(".landing")?.remove();
  held = null;
  dock().replaceChildren();
}

function complain() {
  putDown();
  dock().replaceChildren(element("p", { className: "notice error", textContent: editor().dataset.offline }));
}

async function show(request, focus) {
  editor().setAttribute("aria-busy", "true");
  try {
    const page = new DOMParser().parseFromString(await (await request).text(), "text/html");
    const fresh = page.getElementById("editor");
    if (!fresh) return location.reload(); // logged out, or the draft is gone
    held = null;
    editor().replaceWith(fresh);
    if (focus) fresh.querySelector(focus)?.focus({ preventScroll: true });
  } catch {
    editor().removeAttribute("aria-busy");
    complain();
  }
}

function send(fields, focus) {
  if (busy()) return;
  const form = document.getElementById("edit");
  const body = new FormData(form);
  Object.entries(fields).forEach(([name, value]) => body.set(name, value));
  show(fetch(form.getAttribute("action"), { method: "POST", body }), focus);
}

function move(hint) {
  const { uid, first } = held.card.dataset;
  const action = hint.way === "chain" ? "chain" : "move";
  send({ action, uid, first, target: hint.target }, `[data-uid="${uid}"][data-first="${hint.target}"]`);
}

function explain(hint, inFull) {
  const parts = [...hint.why, ...hint.notes].map((textContent) => element("p", { textContent }));
  if (hint.way === "chain" && inFull) {
    const offer = document.getElementById("chain").content.cloneNode(true);
    offer.querySelector("ol").append(...hint.steps.map((textContent) => element("li", { textContent })));
    offer.querySelector("button").append(` (${hint.figure})`);
    offer.querySelector("button").onclick = () => move(hint);
    parts.push(offer);
  }
  held.offering = inFull && hint.way === "chain";
  document.getElementById("explanation").replaceChildren(...parts);
  dock().querySelector("#explanation button")?.focus({ preventScroll: true });
}

function choose(button) {
  const hint = held.hints.get(button);
  if (hint.way === "free" || hint.way === "swap") move(hint);
  else explain(hint, true);
}

const setLength = (piece, length) => (piece.className = `${piece.className.replace(/ length-\d+/, "")} length-${length}`);

function showHints({ hints, panel }) {
  const { card } = held;
  const starts = new Set([Number(card.dataset.first), ...hints.map((hint) => hint.target)]);
  dock().innerHTML = panel;
  // On a phone, this lifts the card clear of the panel.
  if (!document.body.matches(".dragging")) card.scrollIntoView({ block: "nearest" });
  for (const hint of hints) {
    const cell = card.closest(".week").querySelector(`[data-slot="${hint.target}"]`);
    if (!cell) continue;
    const text = [hint.label, hint.figure.replace(" ", "\u00a0"), hint.room && `· ${hint.room}`].filter(Boolean).join(" ");
    const tone = hint.gain > 0 ? "gain" : hint.gain < 0 ? "loss" : "";
    const button = element("button", {
      type: "button",
      className: `hint ${hint.way} ${tone}`,
      ariaLabel: [`${cell.dataset.when}: ${text}.`, ...hint.why, ...hint.notes].join(" "),
    });
    button.append(element("span", { textContent: text }));
    // A hint covers the lesson's slots, as far as the next place where the lesson could start.
    let length = 1;
    while (length < card.dataset.length && !starts.has(hint.target + length)) length += 1;
    setLength(cell, length);
    cell.append(button);
    held.hints.set(button, hint);
  }
}

function askForHints(card) {
  const { uid, first } = card.dataset;
  const { hints, edition } = editor().dataset;
  return fetch(`${hints}?${new URLSearchParams({ uid, first, edition })}`);
}

function pickUp(card) {
  putDown();
  card.classList.add("lifted");
  const mine = (held = { card, hints: new Map() });
  mine.ready = askForHints(card)
    .then(async (answer) => {
      if (!answer.ok) return show(fetch(location.href));
      const data = await answer.json();
      if (held === mine) showHints(data);
    })
    .catch(complain);
}

const hintAt = (x, y) => document.elementFromPoint(x, y)?.closest(".hint");

// A block is longer than most of its hints, so an outline shows all the slots that it would take.
function showLanding(cell) {
  const outline = element("span", { className: cell.className.replace("cell", "landing") });
  setLength(outline, held.card.dataset.length);
  cell.after(outline);
}

function pointAt(button) {
  document.querySelector(".hint.over")?.classList.remove("over");
  document.querySelector(".landing")?.remove();
  button?.classList.add("over");
  if (button && held.card.dataset.length > 2) showLanding(button.parentElement);
  if (button && !held.offering) explain(held.hints.get(button), false);
}

// The nearest hint in the direction of an arrow key.
function neighbour(from, [dx, dy]) {
  const origin = from.getBoundingClientRect();
  const distance = (button) => {
    const { left, top } = button.getBoundingClientRect();
    const [x, y] = [left - origin.left, top - origin.top];
    const along = x * dx + y * dy;
    return along > 4 ? along + 4 * Math.abs(x * dy + y * dx) : Infinity;
  };
  const nearest = [...held.hints.keys()].sort((a, b) => distance(a) - distance(b))[0];
  return nearest && distance(nearest) < Infinity ? nearest : null;
}

// A finger scrolls the page, so on a touch screen a card is tapped, not dragged.
document.addEventListener("pointerdown", (event) => {
  const card = event.target.closest(".week .card[data-uid]");
  const drags = card && event.pointerType !== "touch" && event.button === 0 && !busy();
  drag = drags ? { card, x: event.clientX, y: event.clientY } : null;
});

document.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
  if (drag && !drag.ghost && Math.hypot(x - drag.x, y - drag.y) > DRAG_THRESHOLD) {
    drag.ghost = element("div", { className: `${drag.card.className} ghost`, innerHTML: drag.card.innerHTML });
    document.body.append(drag.ghost);
    document.body.classList.add("dragging");
    if (held?.card !== drag.card) pickUp(drag.card);
  }
  if (drag?.ghost) Object.assign(drag.ghost.style, { left: `${x + 12}px`, top: `${y - 70}px` });
  if (held) pointAt(hintAt(x, y));
});

function endDrag() {
  const ghost = drag?.ghost;
  drag = null;
  ghost?.remove();
  return Boolean(ghost);
}

// The click that follows a drag, even a cancelled one, is not a tap.
function swallowClick() {
  const swallow = (event) => event.stopPropagation();
  window.addEventListener("click", swallow, true);
  setTimeout(() => window.removeEventListener("click", swallow, true));
}

document.addEventListener("pointerup", async ({ clientX: x, clientY: y }) => {
  if (!endDrag()) return;
  swallowClick();
  await held?.ready;
  const button = held && hintAt(x, y);
  document.body.classList.remove("dragging");
  if (button) choose(button);
  else putDown();
});

document.addEventListener("click", ({ target }) => {
  const card = target.closest(".card[data-uid]");
  if (busy()) return;
  if (held && target.closest(".hint")) choose(target.closest(".hint"));
  else if (card && card !== held?.card) pickUp(card);
  else if (target.closest("[data-cancels]") || !target.closest("#dock")) putDown();
});

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const direction = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[key];
  if (key === "Escape" && held) {
    held.card.focus();
    if (endDrag()) document.addEventListener("pointerup", swallowClick, { once: true });
    document.body.classList.remove("dragging");
    putDown();
  } else if ((key === "Enter" || key === " ") && target.matches(".card[data-uid]")) {
    target.click();
  } else if (direction && held && target.matches(".card, .hint")) {
    const next = neighbour(target, direction);
    next?.focus();
    held.offering = false;
    pointAt(next);
  } else if ((event.ctrlKey || event.metaKey) && /^[zy]$/i.test(key)) {
    document.getElementById(key.toLowerCase() === "y" || event.shiftKey ? "redo" : "undo").click();
  } else {
    return;
  }
  event.preventDefault();
});

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (!form.matches("#edit, [data-edits]")) return;
  event.preventDefault();
  const fields = Object.fromEntries(new FormData(form, submitter));
  const focus = held ? `[data-uid="${fields.uid}"][data-first="${fields.first}"]` : submitter.id && `#${submitter.id}`;
  send({ ...fields, ...submitter.dataset }, focus);
});

// The server reads the students at the first request for hints. Let that be before the first pick-up.
const anyCard = document.querySelector(".card[data-uid]:not(.warned)");
if (anyCard) askForHints(anyCard).then((answer) => answer.text()).catch(() => {});

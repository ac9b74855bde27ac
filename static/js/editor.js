// The grid editor. It holds no rules: the server says what each move would do, checks every edit,
// and answers with the page as it then stands.
const DRAG_THRESHOLD = 6;
const PANEL_CLEARANCE = 40;
const FRAMES = ".board, .week-frame"; // what scrolls sideways on a phone

let held = null; // the card that is picked up: { card, hints: Map of button to hint, ready }
let drag = null; // a mouse press on a card: { card, x, y, ghost }

const editor = () => document.getElementById("editor");
const dock = () => document.getElementById("dock");
const busy = () => editor().hasAttribute("aria-busy");

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

// A selector for the week that a card moves in. In the master grid, that is its cohort's lines.
function weekOf(card) {
  const line = card.closest("[data-line]");
  return line ? `[data-line="${CSS.escape(line.dataset.line)}"]` : ".week";
}

const comfortOf = (hint) => hint.comfort_figure && `${editor().dataset.comfort} ${hint.comfort_figure}`;
const figuresOf = (hint) => [hint.figure, comfortOf(hint)].filter(Boolean).join(", ");
const sentencesOf = (hint) => [...hint.why, ...hint.notes, ...hint.effects];

function putDown() {
  if (!held) return;
  held.card.classList.remove("lifted");
  held.hints.forEach((_, button) => button.remove());
  document.querySelector(".landing")?.remove();
  document.querySelectorAll(".shares").forEach((card) => card.classList.remove("shares"));
  held = null;
  dock().replaceChildren();
  dock().classList.remove("above");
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
    const scrolled = [...editor().querySelectorAll(FRAMES)].map((frame) => frame.scrollLeft);
    editor().replaceWith(fresh);
    fresh.querySelectorAll(FRAMES).forEach((frame, n) => (frame.scrollLeft = scrolled[n] ?? 0));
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
  const focus = `${weekOf(held.card)} [data-uid="${uid}"][data-first="${hint.target}"]`;
  send({ action, uid, first, target: hint.target }, focus);
}

function explain(hint, inFull) {
  const parts = sentencesOf(hint).map((textContent) => element("p", { textContent }));
  parts.unshift(element("b", { textContent: hint.heading }));
  if (hint.way === "chain" && inFull) {
    const offer = document.getElementById("chain").content.cloneNode(true);
    offer.querySelector("ol").append(...hint.steps.map((textContent) => element("li", { textContent })));
    if (figuresOf(hint)) offer.querySelector("button").append(` (${figuresOf(hint)})`);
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

function hintButton(hint) {
  const button = element("button", {
    type: "button",
    className: `hint ${hint.way} ${hint.tone}`,
    ariaLabel: [`${hint.heading}.`, ...sentencesOf(hint)].join(" "),
  });
  const add = (className, ...content) => button.appendChild(element("span", { className })).append(...content);
  add("way", hint.label);
  if (hint.room) add("room", hint.room);
  if (hint.figure) add("hours", hint.figure);
  if (hint.comfort) {
    const word = element("span", { className: "word", textContent: `${editor().dataset.comfort} ` });
    add("comfort", hint.comfort > 0 ? "☺ " : "☹ ", word, hint.comfort_figure);
  }
  return button;
}

function showShared(shared) {
  for (const card of editor().querySelectorAll("[data-class]")) {
    const label = shared[card.dataset.class];
    card.classList.toggle("shares", Boolean(label));
    if (label) card.dataset.shared = label;
  }
}

// The card's whole week if that fits, and the card itself in any case.
function scrollClearOfPanel(card) {
  card.closest(".week-frame")?.scrollIntoView({ block: "nearest" });
  card.scrollIntoView({ block: "nearest" });
}

// A board's heading holds each day's cells once. A line gets its copy when it first needs them.
function addCells(card) {
  for (const line of editor().querySelectorAll(`${weekOf(card)}.line:not(:has(.cell))`)) {
    const days = line.closest(".board").querySelectorAll("template");
    line.querySelectorAll(".strip").forEach((strip, n) => strip.append(days[n].content.cloneNode(true)));
  }
}

function showHints({ hints, shared, panel }) {
  const { card } = held;
  const starts = new Set([Number(card.dataset.first), ...hints.map((hint) => hint.target)]);
  dock().innerHTML = panel;
  showShared(shared);
  addCells(card);
  if (document.body.matches(".dragging")) keepPanelClearOf(card.getBoundingClientRect().bottom);
  else scrollClearOfPanel(card);
  for (const hint of hints) {
    const cell = editor().querySelector(`${weekOf(card)} [data-slot="${hint.target}"]`);
    if (!cell) continue;
    hint.heading = `${cell.dataset.when}: ${[hint.label, hint.room, figuresOf(hint)].filter(Boolean).join(" · ")}`;
    const button = hintButton(hint);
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

function keepPanelClearOf(y) {
  const { top, bottom } = dock().getBoundingClientRect();
  if (y > top - PANEL_CLEARANCE && y < bottom + PANEL_CLEARANCE) dock().classList.toggle("above", y > innerHeight / 2);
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
  const card = event.target.closest(":is(.week, .board) .card[data-uid]");
  const drags = card && event.pointerType !== "touch" && event.button === 0 && !busy();
  drag = drags ? { card, x: event.clientX, y: event.clientY } : null;
});

document.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
  if (drag && !drag.ghost && Math.hypot(x - drag.x, y - drag.y) > DRAG_THRESHOLD) {
    drag.ghost = element("div", { className: `${drag.card.className} ghost`, textContent: drag.card.querySelector("strong").textContent });
    document.body.append(drag.ghost);
    document.body.classList.add("dragging");
    if (held?.card !== drag.card) pickUp(drag.card);
  }
  if (drag?.ghost) Object.assign(drag.ghost.style, { left: `${x + 12}px`, top: `${y - 70}px` });
  if (held) pointAt(hintAt(x, y));
  if (held && drag?.ghost) keepPanelClearOf(y);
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

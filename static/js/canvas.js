// A week to paint on. The hidden input holds one letter for each slot.
function enhanceCanvas(canvas) {
  const input = canvas.querySelector("input");
  const brushes = canvas.querySelectorAll("[data-brush]");
  let brush = canvas.querySelector('[aria-pressed="true"]');
  let strokeStart = null;

  function paint(cell) {
    const letters = [...input.value];
    letters[cell.dataset.slot] = brush.dataset.brush;
    input.value = letters.join("");
    cell.className = brush.className;
    cell.querySelector(".state").textContent = brush.textContent;
  }

  canvas.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    if (button?.dataset.brush) {
      brush = button;
      brushes.forEach((other) => (other.ariaPressed = other === brush));
    } else if (button?.dataset.day) {
      canvas.querySelectorAll(`[data-column="${button.dataset.day}"]`).forEach(paint);
    } else if (button) {
      paint(button);
    }
  });
  canvas.addEventListener("pointerdown", ({ target }) => {
    strokeStart = target.closest("[data-slot]:enabled");
  });
  canvas.addEventListener("pointerover", ({ target, buttons }) => {
    const cell = target.closest("[data-slot]");
    if (!buttons) strokeStart = null;
    if (cell && strokeStart) [strokeStart, cell].forEach(paint);
  });
}

document.querySelectorAll(".canvas").forEach(enhanceCanvas);

// Dragging a row by its grip, with a mouse, a pen or a finger. The arrows do the same.
const EDGE = 70;
const BAR = 90;
const PIXELS_A_FRAME = 9;

export function allowDragging(list, drop) {
  // Chromium would take a quick drag for a fling, and the next tap for stopping it.
  list.addEventListener("touchstart", (event) => {
    if (event.target.closest("[data-grip]")) event.preventDefault();
  }, { passive: false });

  list.addEventListener("pointerdown", (event) => {
    const grip = event.target.closest("[data-grip]");
    if (!grip || event.button !== 0 || list.querySelector(".ranked--dragged")) return;
    event.preventDefault();
    grip.setPointerCapture(event.pointerId);

    const row = grip.closest("li");
    const held = event.clientY - row.getBoundingClientRect().top;
    let y = event.clientY;
    let frame;

    // The neighbours move and the row stays in the document, so it keeps the pointer.
    const follow = () => {
      row.style.translate = "";
      scrollNearEdge(list, y, y - event.clientY);
      const top = y - held;
      while (row.previousElementSibling && top < middle(row.previousElementSibling)) {
        row.after(row.previousElementSibling);
      }
      while (row.nextElementSibling && top + row.offsetHeight > middle(row.nextElementSibling)) {
        row.before(row.nextElementSibling);
      }
      const bounds = list.getBoundingClientRect();
      const within = Math.max(bounds.top, Math.min(top, bounds.bottom - row.offsetHeight - 1));
      row.style.translate = `0 ${within - row.getBoundingClientRect().top}px`;
    };
    const animate = () => {
      follow();
      frame = requestAnimationFrame(animate);
    };

    const dragging = new AbortController();
    const { signal } = dragging;
    grip.addEventListener("pointermove", (move) => (y = move.clientY), { signal });
    grip.addEventListener("lostpointercapture", () => {
      dragging.abort();
      cancelAnimationFrame(frame);
      follow();
      row.style.translate = "";
      row.classList.remove("ranked--dragged");
      drop(row, [...list.children].indexOf(row) + 1);
    }, { signal });
    row.classList.add("ranked--dragged");
    animate();
  });
}

function middle(row) {
  const { top, height } = row.getBoundingClientRect();
  return top + height / 2;
}

function scrollNearEdge(list, y, travelled) {
  const { top, bottom } = list.getBoundingClientRect();
  const floor = innerHeight - BAR;
  if (travelled < 0 && y < Math.max(top, 0) + EDGE) {
    (top < 0 ? window : list).scrollBy(0, -PIXELS_A_FRAME);
  } else if (travelled > 0 && y > Math.min(bottom, floor) - EDGE) {
    (bottom > floor ? window : list).scrollBy(0, PIXELS_A_FRAME);
  }
}

// The one guard against double taps. A tap changes what lies under the finger, so a second one
// would press something that nobody aimed at: it would cast a review unread, sign out from the
// receipt, or remove the next name. So a tapped spot is covered until the finger has been away,
// and the page still, for a moment. The rest of the page answers at once.
import { attempt } from "./saved.js";

const QUIET_MS = 600;
const KEY = "last-tap";

// These are meant to be tapped again and again.
const REPEATING = "[value^='up:'], [value^='down:'], [data-undo]";

const cover = document.createElement("div");
cover.className = "tap-cover";
let lastTap = null;
let timer;

// Call this when an answer changes the page, which may be long after the tap that asked for it.
export function coverLastTap() {
  if (!lastTap) return;
  cover.style.left = `${lastTap.x}px`;
  cover.style.top = `${lastTap.y}px`;
  if (!cover.isConnected) document.body.append(cover);
  clearTimeout(timer);
  timer = setTimeout(() => cover.remove(), QUIET_MS);
}

document.addEventListener("click", ({ target, detail, clientX: x, clientY: y }) => {
  const isTap = detail > 0; // and not a key
  const isGuarded = target.closest("a, button, .tap-cover") && !target.closest(REPEATING);
  lastTap = isTap && isGuarded ? { x, y } : null;
  coverLastTap();
}, { capture: true });

// The focus stays where it is.
cover.addEventListener("mousedown", (event) => event.preventDefault());

// A tap may also load a new document. Where it was on a ballot is not kept, for that is a choice.
addEventListener("pagehide", () => {
  if (!lastTap || document.querySelector(".ballot")) return;
  attempt(() => sessionStorage.setItem(KEY, JSON.stringify(lastTap)));
});
attempt(() => {
  lastTap = JSON.parse(sessionStorage.getItem(KEY));
  sessionStorage.removeItem(KEY);
  coverLastTap();
});

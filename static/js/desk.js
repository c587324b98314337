// A queue is waiting, so a slip prints without being asked. Then the next name can be typed.
"use strict";

window.addEventListener("load", () => document.querySelector(".slip") && window.print());
window.addEventListener("afterprint", () => document.querySelector("[autofocus]")?.focus());

// A second press would drop the answer to the first, and with it the only sight of the slip.
const PATIENCE_MS = 5000;
let lastSent = -PATIENCE_MS;
document.addEventListener("submit", (event) => {
  if (!event.target.matches("[data-makes-slip]")) return;
  if (event.timeStamp - lastSent < PATIENCE_MS) event.preventDefault();
  else lastSent = event.timeStamp;
});

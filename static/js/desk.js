// A queue is waiting, so a slip prints without being asked. Then the next name can be typed.
"use strict";

window.addEventListener("load", () => document.querySelector(".slip") && window.print());
window.addEventListener("afterprint", () => document.querySelector("[autofocus]")?.focus());

// Enter checks in the only match. Typing goes to the search box instead, or the space in the
// next name would press the button. So without this script the button is not given the focus.
document.querySelector("[data-sure]")?.focus();
document.addEventListener("keydown", (event) => {
  const typing = event.key?.length === 1 && !event.ctrlKey && !event.metaKey;
  const presses = event.key === " " && !event.target.matches("[data-sure]");
  if (typing && !presses && event.target.closest("#found")) document.getElementById("q").focus();
});

// A second press would drop the answer to the first, and with it the only sight of the slip.
const PATIENCE_MS = 5000;
let lastSent = -PATIENCE_MS;
document.addEventListener("submit", (event) => {
  if (!event.target.matches("[data-makes-slip]")) return;
  if (event.timeStamp - lastSent < PATIENCE_MS) event.preventDefault();
  else lastSent = event.timeStamp;
});

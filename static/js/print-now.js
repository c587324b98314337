// A queue is waiting, so a slip prints without being asked. Then the next name can be typed.
"use strict";

window.addEventListener("load", () => window.print());
window.addEventListener("afterprint", () => document.querySelector("[autofocus]")?.focus());

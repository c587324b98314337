// Takes a voter from ballot to review to receipt without leaving the document. So a lost
// connection or the Back button costs no ranking, and the browser's history never holds one.
import { Ballot } from "./ballot.js";
import { saved } from "./saved.js";

const PATIENCE_MS = 30_000;

const current = () => document.querySelector("[data-step]");

// The ballot stays in memory while a later step is shown, until it is cast.
let kept = null;
let busy = false;

function enliven(step) {
  if (step.dataset.step === "ballot") {
    kept = { step, ballot: new Ballot(step), title: document.title, top: 0 };
  } else if (step.dataset.step === "done") {
    kept = null;
    saved(step).clear();
  }
}

function show(step, title) {
  current().replaceWith(step);
  document.title = title;
}

// What stands around the step follows it into another language.
function follow(page) {
  const root = document.documentElement;
  if (page.documentElement.lang === root.lang) return;
  if (kept) kept.step.lang ||= root.lang;
  root.lang = page.documentElement.lang;
  for (const part of ["body > .skip-link", ".site-header", ".site-footer"]) {
    document.querySelector(part).replaceWith(page.querySelector(part));
  }
}

function arrive(page) {
  follow(page);
  const step = page.querySelector("[data-step]");
  if (current() === kept?.step && step.dataset.step !== "ballot") {
    kept.top = scrollY;
    history.replaceState("ballot", "");
    history.pushState("later", "");
  }
  show(step, page.title);
  enliven(step);
  const start = step.querySelector("[role=alert][autofocus]") ?? step.querySelector("h1");
  start.tabIndex = -1;
  scrollTo(0, 0);
  start.focus();
}

async function send(form, button) {
  const body = new URLSearchParams(new FormData(form));
  if (button?.name) body.set(button.name, button.value);
  const response = await fetch(button?.getAttribute("formaction") ?? form.getAttribute("action"), {
    method: "POST",
    body,
    signal: AbortSignal.timeout?.(PATIENCE_MS),
  });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!page.querySelector("[data-step]")) throw new Error("The answer is not a voting page.");
  return page;
}

document.addEventListener("submit", async (event) => {
  const { target: form, submitter: button } = event;
  if (!("inPlace" in form.dataset) || event.defaultPrevented) return;
  event.preventDefault();
  if (busy) return;
  const canGoBack = history.state === "later" && kept?.ballot.holds(form.elements.ranking?.value);
  if (button?.value === "change" && canGoBack && !kept.step.lang) {
    history.back();
    return;
  }
  busy = true;
  button?.setAttribute("aria-busy", "true");
  try {
    arrive(await send(form, button));
  } catch {
    const notice = current().querySelector("[data-no-answer]");
    notice.hidden = false;
    // Beside the button, unless that is in the ballot's bar.
    if (!form.matches(".ballot")) form.before(notice);
    notice.focus();
  } finally {
    busy = false;
    button?.removeAttribute("aria-busy");
  }
});

addEventListener("popstate", () => {
  if (history.state !== "ballot" || !kept || current() === kept.step) return;
  show(kept.step, kept.title);
  for (const notice of kept.step.querySelectorAll("[role=alert]")) notice.hidden = true;
  kept.step.querySelector("[value=review]").focus({ preventScroll: true });
  scrollTo(0, kept.top);
});

addEventListener("beforeunload", (event) => {
  if (kept?.ballot.isUnsaved) event.preventDefault();
});

// The next person at a shared browser must not get this page back as it was left.
addEventListener("pageshow", (event) => {
  if (event.persisted && current().dataset.step === "done") location.replace(location.pathname);
});

// The second half of a double click would undo a pick, or cast a review that nobody has read.
// Phones count quick taps on two neighbouring names as a double click too, and both must work.
let lastPick = null;
document.addEventListener("click", (event) => {
  const pick = event.target.closest(".name__pick");
  const isSlip = pick ? pick === lastPick : event.target.closest("[value=cast]");
  if (event.detail > 1 && isSlip) event.preventDefault();
  lastPick = pick;
});

document.addEventListener("click", async (event) => {
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  const tracker = document.getElementById("tracker");
  getSelection().selectAllChildren(tracker);
  try {
    await navigator.clipboard.writeText(tracker.textContent);
    button.textContent = button.dataset.copy;
  } catch {
    // Without a clipboard the tracker is at least selected.
  }
});

enliven(current());

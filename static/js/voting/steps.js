// Takes a voter from ballot to review to receipt without leaving the document. So a lost
// connection or the Back button costs no ranking, and the browser's history never holds one.
import { Ballot } from "./ballot.js";
import { saved } from "./saved.js";
import { coverLastTap } from "./taps.js";
import { forgetSelection, keepTrackers } from "./trackers.js";

const PATIENCE_MS = 30_000;

const current = () => document.querySelector("[data-step]");

// The ballot stays in memory while a later step is shown, until it is cast.
let kept = null;
let busy = false;
// `post`, or what a verifiable vote puts in its place.
let exchange;

function start(step) {
  if (step.dataset.step === "ballot") {
    kept = { step, ballot: new Ballot(step), title: document.title, top: 0 };
  } else if (step.dataset.step === "done") {
    kept = null;
    saved(step).clear();
  }
  keepTrackers(step);
  // A tracker cannot be shown again, so the links around it must not lead away from it.
  for (const link of document.querySelectorAll(".site-header a, .site-footer a")) {
    if (link.target !== "_self") link.target = step.querySelector("#tracker") ? "_blank" : "";
  }
}

function show(step, title) {
  current().replaceWith(step);
  document.title = title;
  coverLastTap();
}

// What stands around the step follows it into another language.
function followLanguage(page) {
  const root = document.documentElement;
  if (page.documentElement.lang === root.lang) return;
  if (kept) kept.step.lang ||= root.lang;
  root.lang = page.documentElement.lang;
  for (const part of ["body > .skip-link", ".site-header", ".site-footer"]) {
    document.querySelector(part).replaceWith(page.querySelector(part));
  }
}

function arrive(page) {
  followLanguage(page);
  const step = page.querySelector("[data-step]");
  if (current() === kept?.step && step.dataset.step !== "ballot") {
    kept.top = scrollY;
    history.replaceState("ballot", "");
    history.pushState("later", "");
  }
  show(step, page.title);
  start(step);
  const first = step.querySelector("[role=alert][autofocus]") ?? step.querySelector("h1");
  first.tabIndex = -1;
  scrollTo(0, 0);
  first.focus();
}

export async function post(address, body) {
  const signal = AbortSignal.timeout?.(PATIENCE_MS);
  const response = await fetch(address, { method: "POST", body, signal });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  // Such as a proxy's error page.
  if (!page.querySelector("[data-step]")) throw new Error("The answer is not a voting page.");
  return { page, redirectedTo: response.redirected && response.url };
}

async function send(form, button) {
  const body = new URLSearchParams(new FormData(form));
  if (button?.name) body.set(button.name, button.value);
  const ranking = form.elements.ranking?.value;
  const address = button?.getAttribute("formaction") ?? form.getAttribute("action");
  const answer = await exchange(address, body, form);
  // The voter can go on ranking while they wait, and what they are shown must include that.
  return form.elements.ranking?.value === ranking ? answer : send(form, button);
}

function abandon(address) {
  kept = null;
  current().replaceChildren();
  location.replace(address);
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
    const { page, redirectedTo } = await send(form, button);
    // The server has thrown the form away, since somebody signed out.
    if (redirectedTo) abandon(redirectedTo);
    // A page that encrypts is never run by a document that does not.
    else if (exchange === post && page.getElementById("terms")) abandon(location.pathname);
    else arrive(page);
  } catch {
    const notice = current().querySelector("[data-no-answer]");
    notice.hidden = false;
    // Beside the button, unless that is in the ballot's bar.
    if (!form.matches(".ballot")) form.before(notice);
    notice.focus();
    coverLastTap();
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

// Signing out reaches the saved ranking, and the other tabs of this election or selection.
const signOuts = new BroadcastChannel("sign-outs");
let isSignedOut = false;
document.addEventListener("submit", ({ target: form }) => {
  if (!("signOut" in form.dataset)) return;
  isSignedOut = true;
  kept = null;
  saved(current()).clear();
  forgetSelection(current().dataset.selection);
  signOuts.postMessage(current().dataset.selection ?? current().dataset.election);
});
signOuts.addEventListener("message", ({ data: election }) => {
  const step = current();
  if (![step.dataset.election, step.dataset.selection].includes(election)) return;
  forgetSelection(election);
  abandon(step.dataset.codePage);
});

// The next person at a shared browser must not get this page back as it was left.
addEventListener("pageshow", (event) => {
  if (event.persisted && (isSignedOut || current().dataset.step === "done")) abandon(location.pathname);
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

export function begin(howToSend) {
  exchange = howToSend;
  start(current());
}

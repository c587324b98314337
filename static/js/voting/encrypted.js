// The voting pages of a verifiable vote. The ranking stays here: no request carries it, and the
// server's answers, which are the same for every ranking, have it put back in.
import { makeBallot, readElection } from "../verifiable/ballot.js";
import { ready } from "../verifiable/group.js";
import { begin, post } from "./steps.js";

// All that is ever sent. An act other than these would name a candidate.
const FIELDS = ["csrfmiddlewaretoken", "last_sign_out", "code", "entry", "revision", "ballot"];
const ACTS = ["review", "cast"];

// The terms of the latest ballot page, and the candidates' numbers as ranked on it.
let terms = null;
let ranking = [];
// What the latest review showed, with the key and the credential to encrypt it.
let reviewed = null;
// Kept so that a retry sends the same bytes, by which the server knows it.
let sealed = null;

const dataIn = (page, id) => JSON.parse(page.getElementById(id)?.textContent ?? "null");

function brokenRule(numbers, { least, most, blankAllowed, tooFew, tooMany }) {
  if (numbers.length > most) return tooMany;
  return numbers.length < least && (numbers.length || !blankAllowed) ? tooFew : "";
}

async function seal() {
  const asked = JSON.stringify(reviewed);
  if (sealed?.asked !== asked) sealed = { asked, ...(await makeBallot(reviewed)) };
  return sealed.ballot;
}

async function exchange(address, filledIn, form) {
  if (form.matches(".ballot")) ranking = form.elements.ranking.value.split(",").filter(Boolean);
  const body = new URLSearchParams([...filledIn].filter(([name]) => FIELDS.includes(name)));
  const act = filledIn.get("act");
  if (ACTS.includes(act)) body.set("act", act);
  // An officer's preview has nothing to encrypt with.
  if (act === "cast" && reviewed) body.set("ballot", await seal());
  const answer = await post(address, body);
  fillIn(answer.page);
  return answer;
}

function fillIn(page) {
  const tracker = page.getElementById("tracker");
  if (tracker && tracker.textContent !== sealed.tracker) throw new Error("It is another's receipt.");
  const now = dataIn(page, "terms");
  if (!now) return;
  if (now.entry !== terms?.entry) ranking = [];
  const standing = ranking.filter((number) => now.standing.includes(number));
  if (standing.length < ranking.length) {
    Object.assign(page.querySelector("[data-closed-up]"), { hidden: false, autofocus: true });
  }
  if (page.querySelector(".ballot")) fillInBallot(page, now, standing);
  else fillInReview(page, now, standing);
}

function fillInBallot(page, now, numbers) {
  terms = now;
  page.querySelector(".ballot").elements.ranking.value = numbers.join();
  for (const part of page.querySelectorAll("[data-without-script]")) part.remove();
  for (const part of page.querySelectorAll("[data-with-script]")) part.hidden = false;
}

function fillInReview(page, now, numbers) {
  const list = page.querySelector(".names--review");
  list.replaceChildren(...numbers.map((number) => list.querySelector(`[data-number="${number}"]`)));
  list.querySelectorAll(".place").forEach((place, index) => (place.textContent = index + 1));
  const unranked = now.standing.length - numbers.length;
  const fitting = numbers.length ? `[data-unless-blank], [data-unranked="${unranked}"]` : "[data-if-blank]";
  for (const part of page.querySelectorAll("[data-unless-blank], [data-unranked], [data-if-blank]")) {
    if (part.matches(fitting)) part.hidden = false;
    else part.remove();
  }
  // Withdrawals may have left too few.
  const problem = brokenRule(numbers, now);
  if (problem) {
    const notice = page.querySelector("[data-broken-rule]");
    notice.firstElementChild.textContent = problem;
    notice.hidden = false;
    for (const part of page.querySelectorAll("[value=cast], [data-if-castable], [data-if-blank]")) part.remove();
  }
  // With the ranking at hand, “Change my ranking” goes back without asking the server. After a
  // withdrawal it asks for every voter, or the request would tell who had ranked that name.
  if (now.standing.join() === terms?.standing.join()) {
    for (const input of page.querySelectorAll("[name=ranking]")) input.value = numbers.join();
  } else {
    for (const input of page.querySelectorAll("[name=ranking]")) input.remove();
  }
  const sealing = dataIn(page, "sealing");
  reviewed = sealing && { ...sealing, ranking: numbers.map((number) => number - 1) };
  if (sealing) {
    page.querySelector("[data-fingerprint]").textContent = readElection(sealing.election).fingerprint;
  }
}

// The rules are checked before the review is asked for, so the server learns of no mistake.
function checkRules(event) {
  const { target: form, submitter: button } = event;
  if (!form.matches(".ballot") || button?.value !== "review") return;
  const problem = brokenRule(form.elements.ranking.value.split(",").filter(Boolean), terms);
  const summary = document.querySelector("[data-broken-rule]");
  summary.querySelector("a").textContent = problem;
  summary.hidden = !problem;
  if (!problem) return;
  event.preventDefault();
  summary.focus();
}

// If anything above fails to load, or WebAssembly is refused, the ballot stays hidden.
ready.then(() => {
  // A review that is a whole document has lost its ranking.
  if (!document.querySelector(".ballot")) return location.replace(document.forms.carried.action);
  document.addEventListener("submit", checkRules, { capture: true });
  fillIn(document);
  begin(exchange);
});

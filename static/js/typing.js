// Saves each paper without leaving the document, since keys are lost while a page loads.
"use strict";

// The lines that were entered and are not saved yet, from the one that is on its way.
const waiting = [];

const typingForm = (page = document) => page.querySelector("[data-typing]");

function showNext(page, address) {
  const begun = typingForm().elements.marks.value;
  document.querySelector("main").replaceWith(page.querySelector("main"));
  document.title = page.title;
  const { marks } = typingForm().elements;
  marks.value = begun;
  marks.setAttribute("aria-describedby", "paper-number");
  marks.focus();
  history.replaceState(null, "", address);
}

// Whether the next paper is now shown. If not, the browser is on its way to another page.
async function save(line) {
  const form = typingForm();
  const body = new URLSearchParams(new FormData(form));
  body.set("marks", line);
  try {
    const response = await fetch(form.action, { method: "POST", body });
    if (response.redirected) {
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      if (typingForm(page)) showNext(page, response.url);
      else location.assign(response.url);
      return typingForm() !== form;
    }
  } catch {
    // The browser tries again below, and tells what is wrong.
  }
  // The form names its paper, so it can be sent twice. Later lines are dropped, not shifted.
  form.elements.marks.value = line;
  form.submit();
  return false;
}

document.addEventListener("submit", async (event) => {
  if (event.target !== typingForm()) return;
  event.preventDefault();
  const { marks } = event.target.elements;
  if (waiting.length && !marks.value) return; // Enter was pressed twice.
  waiting.push(marks.value);
  marks.value = "";
  if (waiting.length > 1) return;
  while (waiting.length && (await save(waiting[0]))) waiting.shift();
});

// A page that the Back button brings out of the cache has nothing on its way.
addEventListener("pageshow", (event) => event.persisted && waiting.splice(0));

// Small comforts on top of pages that work without any script.
"use strict";

document.documentElement.classList.add("js");

// Browsers skip `autofocus` when the address has a fragment.
document.querySelector(".error-summary")?.focus();

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();

  // A group of choices cannot take focus itself, so its first input does.
  const link = event.target.closest(".error-summary a[href^='#']");
  const target = link && document.getElementById(link.hash.slice(1));
  if (target) {
    event.preventDefault();
    (target.closest(".field") ?? target).scrollIntoView();
    (target.querySelector("input") ?? target).focus({ preventScroll: true });
  }
});

// htmx leaves the page as it was when a request fails, which would pass for "nothing new".
document.addEventListener("htmx:afterRequest", (event) => {
  document.getElementById("connection-lost").hidden = Boolean(event.detail.successful);
});

// Whoever signs out leaves no favourites from a booklet to the next person.
document.addEventListener("submit", ({ target: form }) => {
  if (!("signOut" in form.dataset)) return;
  try {
    for (const key of Object.keys(localStorage)) {
      if (key.startsWith("favourites ")) localStorage.removeItem(key);
    }
  } catch {
    // A browser that refuses storage has none.
  }
});

// A member with several ballots goes from one receipt to the next ballot. The server cannot show a
// tracker again, so this tab keeps each until the sign-out.
import { attempt } from "./saved.js";

const KEY = "trackers";

export function keepTrackers(step) {
  const places = [...step.querySelectorAll("[data-tracker-of]")];
  if (!places.length) return;
  const earlier = attempt(() => JSON.parse(sessionStorage.getItem(KEY))) ?? {};
  const kept = {}; // only this member's
  for (const place of places) {
    const owner = place.dataset.trackerOf;
    const isNew = "isNew" in place.dataset;
    kept[owner] = isNew ? step.querySelector("#tracker").textContent : earlier[owner];
    place.querySelector("code").textContent = kept[owner] ?? "";
    place.hidden = isNew || !kept[owner];
  }
  if (!attempt(() => (sessionStorage.setItem(KEY, JSON.stringify(kept)), true))) return;
  for (const link of step.querySelectorAll("[data-keeps-tracker]")) link.removeAttribute("target");
}

// The trackers, and the rankings that were saved for any of its lists.
export function forgetSelection(id) {
  attempt(() => {
    sessionStorage.removeItem(KEY);
    for (const key of Object.keys(localStorage)) {
      if (key.startsWith(`ranking ${id} `)) localStorage.removeItem(key);
    }
  });
}

// Marking favourites in the candidates' booklet.
import { favourites } from "./voting/favourites.js";
import { saved } from "./voting/saved.js";
import { forgetSelection } from "./voting/trackers.js";

const panel = document.querySelector("[data-favourites]");
const store = panel && favourites(panel.dataset.favourites, panel.dataset.member);

if (store?.canStore) {
  const buttons = document.querySelectorAll("[data-favourite]");
  const rows = [...panel.querySelector("template").content.children];
  const lines = new Map(rows.map((row) => [row.dataset.candidate, row]));
  const marked = () => store.read().filter((id) => lines.has(id));

  const draw = () => {
    const ids = marked();
    for (const button of buttons) {
      const rank = ids.indexOf(button.dataset.favourite) + 1;
      button.hidden = false;
      button.setAttribute("aria-pressed", rank > 0);
      button.querySelector("[data-rank]").textContent = rank || "";
    }
    panel.querySelector("ol").replaceChildren(...ids.map((id) => lines.get(id)));
    for (const part of document.querySelectorAll("[data-favourites], [data-to-favourites]")) {
      part.hidden = !ids.length;
    }
  };

  for (const button of buttons) {
    button.addEventListener("click", () => {
      const [id, ids] = [button.dataset.favourite, marked()];
      store.write(ids.includes(id) ? ids.filter((other) => other !== id) : [...ids, id]);
      draw();
    });
  }
  panel.querySelector("[data-forget]").addEventListener("click", () => {
    store.write([]);
    draw();
    document.querySelector("main").focus({ preventScroll: true });
  });
  addEventListener("storage", draw);
  addEventListener("pageshow", draw);
  draw();
}

// Signing out here also ends the ballot, as it does in voting/steps.js.
document.querySelector("[data-sign-out]")?.addEventListener("submit", ({ target: form }) => {
  saved(form).clear();
  forgetSelection(form.dataset.election);
  new BroadcastChannel("sign-outs").postMessage(form.dataset.election);
});

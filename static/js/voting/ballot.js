// Does in the page what the ballot's buttons otherwise ask the server to do.
import { allowDragging } from "./drag.js";
import { favourites } from "./favourites.js";
import { saved } from "./saved.js";

const PLAIN_LETTERS = { ß: "ss", ø: "o", ł: "l", đ: "d", ı: "i", æ: "ae", œ: "oe", ς: "σ", "’": "'" };

// As `fold` in members/identity.py.
export const folded = (text) =>
  text.toLowerCase().normalize("NFKD").replace(/\p{M}/gu, "").replace(/./g, (c) => PLAIN_LETTERS[c] ?? c);

const byNumber = (rows) => new Map([...rows].map((row) => [row.dataset.number, row]));
const nameIn = (row) => row.querySelector(".name__text").textContent;
const wordsOf = (text) => folded(text).trim().split(/\s+/);

// The only name that is left, or the one that was typed in full: "Ann Lee" beside "Ann Leeson".
function meantBy(typed, picks) {
  const whole = picks.filter((pick) => wordsOf(nameIn(pick)).join() === wordsOf(typed).join());
  return [picks, whole].find((found) => found.length === 1)?.[0];
}

export class Ballot {
  constructor(step) {
    this.form = step.querySelector(".ballot");
    this.list = this.find("[data-ranking]");
    this.names = byNumber(this.form.querySelectorAll(".name"));
    this.rows = byNumber([...this.list.children, ...this.find("template").content.children]);
    this.ranking = this.standing(this.form.elements.ranking.value);
    this.earlier = [];
    this.tops = {};
    this.store = saved(step);
    this.favourites = favourites(this.form.dataset.favourites, this.form.dataset.member);
    this.form.dataset.panel = "candidates";

    this.form.addEventListener("submit", (event) => this.press(event));
    this.form.addEventListener("keydown", (event) => this.key(event));
    this.list.addEventListener("change", (event) => this.retype(event.target));
    this.list.addEventListener("focusin", (event) => event.target.select?.());
    this.form.elements.search.addEventListener("input", () => this.search());
    this.form.elements.save.addEventListener("change", () => this.save());
    this.find("[data-undo]").addEventListener("click", () => this.undo());
    for (const link of step.querySelectorAll("[data-show]")) {
      link.addEventListener("click", (event) => {
        event.preventDefault();
        event.stopPropagation();
        this.showPanel(link.dataset.show);
      });
    }
    allowDragging(this.list, (row, place) => this.move(row.dataset.number, place));
    this.restore();
    // The booklet may be open in another tab.
    addEventListener("storage", () => this.offerStarts());
    if (location.hash === "#favourites") {
      history.replaceState(history.state, "", location.pathname);
      if (!this.ranking.length) this.startFrom("favourites");
    }
  }

  get isUnsaved() {
    return this.ranking.length > 0 && !this.form.elements.save.checked;
  }

  holds(ranking) {
    return this.ranking.join() === ranking;
  }

  find(selector) {
    return this.form.querySelector(selector);
  }

  standing(ranking) {
    return [...new Set(ranking.split(","))].filter((number) => this.names.has(number));
  }

  words(key, values = {}) {
    return this.form.dataset[key].replace(/{(\w+)}/g, (_, name) => values[name]);
  }

  say(key, values) {
    this.find("[data-news]").textContent = this.words(key, values);
  }

  press(event) {
    const [act, number] = (event.submitter?.value ?? "").split(":");
    if (act === "review" || event.submitter?.matches("[data-language]")) return;
    event.preventDefault();
    const place = this.ranking.indexOf(number) + 1;
    if (act === "advice" || act === "favourites") this.startFrom(act);
    if (act === "add") this.add(number);
    if (act === "unpick" || act === "remove") this.remove(number);
    if (act === "up" || act === "down") {
      this.holdStill(this.rows.get(number), () => this.move(number, place + (act === "up" ? -1 : 1)));
    }
  }

  key(event) {
    const { key, target } = event;
    const { search } = this.form.elements;
    const shown = [...this.form.querySelectorAll(".name:not([hidden]) .name__pick")];
    if (key === "Enter" && target.matches("input")) {
      event.preventDefault();
      if (target.matches(".place")) this.retype(target);
      // Typing a few letters and Enter, name after name, is the quickest way to rank.
      const meant = meantBy(search.value, shown);
      if (target === search && meant?.value.startsWith("add")) {
        search.value = "";
        this.search();
        meant.click();
      }
    } else if ((key === "ArrowDown" || key === "ArrowUp") && target.matches("#search, .name__pick")) {
      event.preventDefault();
      const stops = [search, ...shown];
      stops[stops.indexOf(target) + (key === "ArrowDown" ? 1 : -1)]?.focus();
    }
  }

  suggested(source) {
    if (source === "advice") return this.standing(this.form.dataset.advice);
    const rows = [...this.names.values()];
    const numberOf = (id) => rows.find((row) => row.dataset.candidate === id)?.dataset.number;
    return this.standing(this.favourites.read().map(numberOf).join());
  }

  // The buttons keep their room once a name is picked, or the names would move under the finger.
  offerStarts() {
    this.find("[value=favourites]").hidden = !this.suggested("favourites").length;
    for (const button of this.form.querySelectorAll(".ballot__starts button")) {
      button.disabled = this.ranking.length > 0;
    }
  }

  startFrom(source) {
    const ranking = this.suggested(source);
    if (!ranking.length) return;
    this.earlier.push(this.ranking);
    this.ranking = ranking;
    this.draw();
    this.say("started", { count: ranking.length });
    this.showPanel("ranking");
  }

  add(number) {
    this.change([...this.ranking, number], "added", number);
    this.list.scrollTop = this.list.scrollHeight;
  }

  remove(number) {
    const row = this.rows.get(number);
    if (row.contains(document.activeElement)) {
      const neighbour = row.nextElementSibling ?? row.previousElementSibling;
      (neighbour?.querySelector("[value^=remove]") ?? this.find("#ranking-heading")).focus();
    }
    this.change(this.ranking.filter((other) => other !== number), "removed", number);
  }

  move(number, place) {
    const ranking = this.ranking.filter((other) => other !== number);
    ranking.splice(Math.max(place - 1, 0), 0, number);
    this.change(ranking, "moved", number);
  }

  retype(input) {
    const { number } = input.closest("li").dataset;
    const typed = input.value.trim();
    if (/^\d+$/.test(typed) && Number(typed) !== this.ranking.indexOf(number) + 1) {
      this.move(number, Number(typed));
      if (input === document.activeElement) input.scrollIntoView({ block: "nearest" });
    }
    this.draw();
  }

  change(ranking, news, number) {
    if (!this.holds(ranking.join())) this.earlier.push(this.ranking);
    this.ranking = ranking;
    this.draw(this.rows.get(number));
    this.say(news, { name: nameIn(this.names.get(number)), place: ranking.indexOf(number) + 1 });
  }

  undo() {
    this.ranking = this.earlier.pop();
    if (!this.earlier.length) this.find("[value=review]").focus();
    this.draw();
    this.say("undone");
  }

  // Scroll along with a moving row, so that the same arrow is still under the finger.
  holdStill(row, move) {
    const { top } = row.getBoundingClientRect();
    move();
    this.list.scrollBy(0, row.getBoundingClientRect().top - top);
    scrollBy(0, row.getBoundingClientRect().top - top);
  }

  // A row that is taken out of the document loses the focus, so the others move around `fixed`.
  draw(fixed = document.activeElement.closest(".ranked")) {
    const rows = this.ranking.map((number) => this.rows.get(number));
    for (const row of [...this.list.children]) if (!rows.includes(row)) row.remove();
    if (rows.some((row, index) => row !== this.list.children[index])) {
      const at = fixed?.parentNode === this.list ? rows.indexOf(fixed) : -1;
      if (at > 0) this.list.prepend(...rows.slice(0, at));
      this.list.append(...rows.slice(at + 1));
    }
    for (const [number, name] of this.names) {
      const place = this.ranking.indexOf(number) + 1;
      const pick = name.querySelector(".name__pick");
      pick.value = `${place ? "unpick" : "add"}:${number}`;
      pick.setAttribute("aria-pressed", place > 0);
      pick.querySelector(".place").textContent = place || "";
      pick.querySelector("[data-choice]").textContent = place ? this.words("choice", { place }) : "";
      this.rows.get(number).querySelector(".place").value = place;
    }
    this.form.elements.ranking.value = this.ranking.join();
    this.find("[data-count]").textContent = rows.length;
    this.find("[data-nobody-ranked]").hidden = rows.length > 0;
    this.find("[data-undo]").hidden = !this.earlier.length;
    this.offerStarts();
    if (this.form.elements.save.checked) this.save();
  }

  search() {
    const words = wordsOf(this.form.elements.search.value);
    let count = 0;
    for (const row of this.names.values()) {
      row.hidden = !words.every((word) => folded(nameIn(row)).includes(word));
      if (!row.hidden) count += 1;
    }
    this.find("[data-nobody-found]").hidden = count > 0;
    this.say("found", { count });
  }

  // Each panel opens where it was left.
  showPanel(name) {
    const panel = this.find(`#${name}`);
    const wasHidden = !panel.offsetParent;
    this.tops[this.form.dataset.panel] = scrollY;
    this.form.dataset.panel = name;
    panel.querySelector("h2").focus({ preventScroll: wasHidden });
    if (!wasHidden) return;
    scrollTo(0, name === "candidates" ? this.tops[name] : scrollY + panel.getBoundingClientRect().top);
  }

  save() {
    const box = this.form.elements.save;
    if (box.checked) box.checked = Boolean(this.store.write(this.ranking.join()));
    else this.store.clear();
  }

  restore() {
    const ranking = this.store.read();
    this.find("[data-saving]").hidden = ranking === undefined;
    this.form.elements.save.checked = typeof ranking === "string";
    if (ranking && !this.ranking.length) {
      this.ranking = this.standing(ranking);
      this.say("restored");
    }
    this.draw();
  }
}

// The chosen word and, while its head is being chosen, the word aimed at.

import { draw } from "./diagram.js";
import { byId, isolated } from "./dom.js";
import { explain } from "./glossary.js";

export class Selection {
  word = 0;
  aim = null;
  digits = "";

  show(view, onClick) {
    const { scrollX, scrollY } = window;
    this.view = view;
    this.places = draw(byId("diagram"), view, onClick);
    window.scrollTo(scrollX, scrollY);
    this.choose(Math.min(this.word, view.words.length - 1), false);
  }

  get isAiming() { return this.aim !== null; }

  choose(word, scroll = true) {
    Object.assign(this, { word, aim: null, digits: "" });
    this.#mark(scroll);
  }

  startAiming() { this.resumeAiming(this.word, ""); }

  resumeAiming(aim, digits) {
    Object.assign(this, { aim: Math.min(aim, this.view.words.length - 1), digits });
    this.#mark(false);
  }

  typeNumber(digits) {
    const number = Number(digits);
    if (number > this.view.words.length) return;
    Object.assign(this, { digits, aim: number ? number - 1 : this.word });
    this.#mark(true);
  }

  move(where) {
    const from = this.aim ?? this.word;
    const { words, direction } = this.view;
    const forward = direction === "rtl" ? -1 : 1;
    const indices = words.map((_, index) => index);
    const distance = (index) => Math.abs(this.places[index].x - this.places[from].x);
    const onRow = (step) => indices
      .filter((index) => this.places[index].row === this.places[from].row + step)
      .sort((a, b) => distance(a) - distance(b))[0];
    const doubtful = indices.filter((index) => words[index].isDoubtful);
    const to = {
      left: from - forward, right: from + forward, up: onRow(-1), down: onRow(1), first: 0,
      last: words.length - 1, doubt: doubtful.find((index) => index > from) ?? doubtful[0],
    }[where];
    if (words[to] === undefined) return;
    Object.assign(this, this.isAiming ? { aim: to, digits: "" } : { word: to });
    this.#mark(true);
  }

  #mark(scroll) {
    const { words, objections } = this.view;
    const chosen = words[this.word];
    this.places.forEach(({ cell, arc, label }, index) => {
      for (const part of [cell, arc, label]) part.classList.toggle("chosen", index === this.word);
      cell.classList.toggle("head-of-chosen", index === chosen.head - 1);
      cell.classList.toggle("aimed-at", index === this.aim && index !== this.word);
      cell.classList.toggle("faulty", objections.some((each) => each.word === index));
    });
    byId("diagram").classList.toggle("aiming", this.isAiming);
    byId("hint").className = this.isAiming ? "urgent" : "";
    byId("hint").replaceChildren(...this.#hint(chosen));
    const { form } = this.places[this.aim ?? this.word];
    if (!document.querySelector("dialog[open]")) form.focus({ preventScroll: true });
    if (scroll) form.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  #hint(chosen) {
    if (this.isAiming) {
      const how = this.digits ? `Word ${this.digits}: press Enter.` : "Click it, or use the arrows or its number and Enter. Esc cancels.";
      return ["Which word is the head of ", isolated(chosen.form), `? ${how}`];
    }
    const head = chosen.head ? [" of ", isolated(this.view.words[chosen.head - 1].form)] : [];
    return [isolated(chosen.form), ` is ${chosen.label}`, ...head, `. ${explain("label", chosen.label)}.`];
  }
}

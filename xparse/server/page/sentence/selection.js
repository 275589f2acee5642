// The chosen word and, while its head is being chosen, the word aimed at.

import { byId, count, element, isolated, setting } from "../dom.js";
import { drawArcs } from "../drawing/arcs.js";
import { drawTree } from "../drawing/tree.js";
import { movedIn } from "../drawing/words.js";
import { explain } from "../glossary.js";

export const asTree = setting("the whole tree");
export const withoutColumns = setting("no lemmas or features");

export class Selection {
  word = 0;
  aim = null;
  digits = "";

  show(view, onClick) {
    const [card, diagram] = [byId("sentence"), byId("diagram")];
    const { scrollTop } = card;
    card.classList.toggle("whole", asTree.isOn);
    const height = card.getBoundingClientRect().bottom - diagram.getBoundingClientRect().top - scrollTop - 9;
    this.view = view;
    this.places = (asTree.isOn ? drawTree : drawArcs)(diagram, view, { onClick, height, hasColumns: !withoutColumns.isOn });
    card.scrollTop = scrollTop;
    this.word = Math.min(this.word, view.words.length - 1);
    if (this.aim >= view.words.length) this.aim = this.word;
    this.#mark(false);
  }

  get isAiming() { return this.aim !== null; }
  get isOutOfRange() { return Number(this.digits) > this.view.words.length; }

  choose(word, scroll = true) {
    Object.assign(this, { word: Math.min(word, this.view.words.length - 1), aim: null, digits: "" });
    this.#mark(scroll);
  }

  startAiming() { this.typeNumber(""); }

  // A number that is no word's stays as it was typed, so that Enter cannot mean something else.
  typeNumber(digits) {
    this.digits = digits.slice(0, 6);
    this.aim = Number(digits) && !this.isOutOfRange ? Number(digits) - 1 : this.word;
    this.#mark(Boolean(digits));
  }

  move(where) {
    const from = this.aim ?? this.word;
    const { words, direction } = this.view;
    const forward = direction === "rtl" ? -1 : 1;
    const indices = [...words.keys()];
    const distance = (index) => Math.abs(this.places[index].x - this.places[from].x);
    const onRow = (step) => indices
      .filter((index) => this.places[index].row === this.places[from].row + step)
      .sort((a, b) => distance(a) - distance(b))[0];
    const nextOf = (some) => some.find((index) => index > from) ?? some[0];
    const to = {
      left: from - forward, right: from + forward, up: onRow(-1), down: onRow(1), first: 0, last: words.length - 1,
      doubt: nextOf(indices.filter((index) => words[index].isDoubtful)), moved: nextOf(movedIn(this.view).map((each) => each.word)),
    }[where];
    if (words[to] === undefined) return;
    Object.assign(this, this.isAiming ? { aim: to, digits: "" } : { word: to });
    this.#mark(true);
  }

  #mark(scroll) {
    const { words, objections } = this.view;
    const chosen = words[this.word];
    this.places.forEach(({ cell, arcs, label }, index) => {
      for (const part of [cell, ...arcs, label]) part.classList.toggle("chosen", index === this.word);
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
    const { words } = this.view;
    if (this.isOutOfRange) return [`There is no word ${this.digits}: the sentence has ${count(words.length, "word")}. Backspace corrects the number, and Esc cancels.`];
    if (this.isAiming) {
      const how = this.digits ? `Word ${this.digits}: press Enter.` : "Click it, or use the arrows or its number and Enter. Esc cancels.";
      return ["Which word is the head of ", isolated(chosen.form), `? ${how}`];
    }
    const head = chosen.head ? [" of ", isolated(words[chosen.head - 1].form)] : [];
    const gloss = asTree.isOn && (chosen.gloss ?? chosen.morphemeGloss);
    return [element("b", {}, isolated(chosen.form)), gloss ? isolated(` ‘${gloss}’`) : "", ` is ${chosen.label}`, ...head, ". ",
      chosen.features ? `${chosen.features.replaceAll("|", " ")}. ` : "", `${explain("label", chosen.label)}.`];
  }
}

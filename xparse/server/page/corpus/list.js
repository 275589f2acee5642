// A list of any length, of which only the lines in sight are drawn.

import { element, isolated } from "../dom.js";

export class List {
  items = [];
  current = 0;

  // `draw(item)` gives a line's children, and `onOpen(item)` answers a click or Enter.
  constructor(panel, height, draw, onOpen) {
    this.box = Object.assign(panel.querySelector(".list"), { role: "listbox", tabIndex: 0, ariaLabel: "Results" });
    this.sheet = this.box.appendChild(element("div"));
    Object.assign(this, { height, draw, onOpen });
    new ResizeObserver(() => this.refresh()).observe(this.box);
    this.box.onscroll = () => this.refresh();
    panel.addEventListener("keydown", (event) => this.#onKey(event));
  }

  show(items, current = 0) {
    this.items = items;
    this.sheet.style.height = `${items.length * this.height}px`;
    this.box.scrollTop = (current + 0.5) * this.height - this.box.clientHeight / 2;
    this.#move(current);
  }

  refresh() {
    const first = Math.max(0, Math.floor(this.box.scrollTop / this.height) - 3);
    const inSight = this.items.slice(first, first + Math.ceil(this.box.clientHeight / this.height) + 6);
    this.sheet.replaceChildren(...inSight.map((item, offset) => {
      const place = first + offset;
      const onclick = () => { this.current = place; this.onOpen(item); };
      const line = element("div", { className: item.isSpared ? "item spared" : "item", role: "option", id: `${this.box.parentNode.id}-${place}`, ariaSelected: String(place === this.current), onclick }, ...this.draw(item));
      Object.assign(line.style, { top: `${place * this.height}px`, height: `${this.height}px` });
      return line;
    }));
    this.box.setAttribute("aria-activedescendant", `${this.box.parentNode.id}-${this.current}`);
  }

  #move(place) {
    this.current = Math.max(0, Math.min(place, this.items.length - 1));
    const top = this.current * this.height;
    this.box.scrollTop = Math.min(Math.max(this.box.scrollTop, top + this.height - this.box.clientHeight), top);
    this.refresh();
  }

  #onKey(event) {
    if (event.isComposing || event.defaultPrevented || event.target.matches("select, button, #convention *")) return;
    const page = Math.floor(this.box.clientHeight / this.height) - 1;
    const ends = event.target === this.box ? { Home: -Infinity, End: Infinity } : {};
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, ...ends }[event.key];
    if (!step && event.key !== "Enter") return;
    event.preventDefault();
    if (step) this.#move(this.current + step);
    else this.onOpen(undefined);
  }

  get chosen() { return this.items[this.current]; }
}

export const quiet = (...content) => element("span", { className: "quiet" }, ...content);

// Long ids differ at their ends, so it is the start that is cut off.
export const idOf = (id) => element("span", { className: "quiet id", title: id ?? "" }, isolated(id ?? ""));

// A word between its neighbours, as in a concordance.
export function inContext({ before, form, after }) {
  const line = element("div", { className: "context" }, element("span", {}, isolated(before)), element("b", {}, isolated(form)), element("span", {}, isolated(after)));
  const letters = `${before}${form}${after}`.match(/\p{L}/gu) ?? [];
  line.dir = 2 * letters.filter((letter) => /[\u0590-\u08ff\ufb1d-\ufefc\u{1e900}-\u{1e95f}]/u.test(letter)).length > letters.length ? "rtl" : "ltr";
  return line;
}

// For finding a text whatever its capitals and accents.
export const plain = (text) => text.normalize("NFD").replace(/[\u0300-\u036f\u0591-\u05c7\u064b-\u0652]/g, "").toLowerCase();

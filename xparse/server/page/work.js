// The sentence in hand, its undo history, and the requests that change it.

import { ask } from "./server.js";

const MOST_KEPT = 30;

export class Work {
  // `sentence` has `key`, `version` and `view` from the server, and `suggested`, its first tree.
  sentence = null;
  #undone = [];
  #done = [];
  #earlier = []; // sentences that were left, the latest last
  #later = []; // those that were left by going back

  get view() { return this.sentence?.view; }
  get canUndo() { return this.#done.length > 0; }
  get canGoBack() { return this.#earlier.length > 0; }

  async start(file) {
    const kept = JSON.parse(sessionStorage.getItem(`work ${file}`));
    this.file = file;
    if (kept) this.#take(kept);
    else await this.#advance();
  }

  #take(sentence) {
    this.sentence = sentence && { suggested: sentence.version ? null : sentence.view.tree, ...sentence };
    this.#done = [];
    this.#undone = [];
    this.#keep();
  }

  // So that reloading the page loses no correction.
  #keep() {
    try {
      sessionStorage.setItem(`work ${this.file}`, JSON.stringify(this.sentence));
    } catch {
      sessionStorage.removeItem(`work ${this.file}`); // too large to keep
    }
  }

  #show(view) {
    this.sentence = { ...this.sentence, view };
    this.#keep();
  }

  async change(change) {
    const { draft, tree } = this.view;
    const view = await ask("edit/change", { draft, tree, ...change });
    this.#done.push(this.view);
    this.#undone = [];
    this.#show(view);
  }

  undo() { this.#step(this.#done, this.#undone); }
  redo() { this.#step(this.#undone, this.#done); }

  #step(from, to) {
    if (!from.length) return;
    to.push(this.view);
    this.#show(from.pop());
  }

  // A sentence that is in the file is opened afresh, and any other as it was left.
  #reopened(left) {
    return left.view ? left : ask("edit/open", { key: left.key });
  }

  async #advance() {
    this.#take(this.#later.length ? await this.#reopened(this.#later.pop()) : await ask("edit/next", {}));
  }

  async skip() {
    const left = this.sentence;
    await this.#advance();
    this.#earlier = [...this.#earlier, left].slice(-MOST_KEPT);
  }

  async accept({ anyway = false, version = this.sentence.version }) {
    const { key, suggested, view } = this.sentence;
    await ask("edit/accept", { key, version, suggested, anyway, tree: view.tree });
    await this.#advance();
    this.#earlier = [...this.#earlier, { key }].slice(-MOST_KEPT);
  }

  async back() {
    if (this.canGoBack) await this.#visit(this.#earlier.pop());
  }

  open(key) { return this.#visit({ key }); }

  async #visit(left) {
    const opened = await this.#reopened(left);
    const here = this.sentence;
    if (here && here.key !== opened.key) this.#later.push(here.version && !this.canUndo ? { key: here.key } : here);
    this.#take(opened);
  }
}

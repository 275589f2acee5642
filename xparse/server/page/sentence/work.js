// The sentence in hand, and the way that led to it. All decisions are the server's to keep.

import { setting } from "../dom.js";
import { ask } from "../server.js";

const MOST_KEPT = 200;

export const inOrder = setting("in the text's order");

export class Work {
  sentence = null; // as the server last sent it
  #earlier = []; // where the user has been, the latest last
  #later = []; // what was left by going back

  get view() { return this.sentence?.view; }
  get canGoBack() { return this.#earlier.length > 0; }
  get #here() { return this.sentence && { key: this.sentence.key, place: this.sentence.place }; }

  async start(file) {
    this.name = `way through ${file}`;
    const { here, earlier = [], later = [] } = JSON.parse(sessionStorage.getItem(this.name)) ?? {};
    [this.#earlier, this.#later] = [earlier, later];
    this.#show(await this.#lastOf(here ? [here] : []) ?? await ask("edit/next", { resume: true, after: inOrder.isOn ? -1 : null }));
  }

  #show(sentence) {
    this.sentence = sentence;
    sessionStorage.setItem(this.name, JSON.stringify({ here: this.#here, earlier: this.#earlier, later: this.#later }));
  }

  #goTo(sentence) {
    const here = this.#here;
    const isElsewhere = here && (here.key !== sentence?.key || here.place !== sentence.place);
    if (isElsewhere) this.#earlier = [...this.#earlier, here].slice(-MOST_KEPT);
    this.#show(sentence);
  }

  // Takes from the end of `places` until one opens: a sentence that was split is there no longer.
  async #lastOf(places) {
    for (; places.length; places.pop()) {
      try {
        const opened = await ask("edit/open", places.at(-1));
        places.pop();
        return opened;
      } catch (error) {
        if (error.status !== 400) throw error;
      }
    }
    return undefined;
  }

  async open(where) {
    const opened = await ask("edit/open", where);
    // After a look at finished sentences, work goes on with the one that was left for them.
    if (opened.state !== "finished") this.#later = [];
    else if (this.sentence && this.sentence.state !== "finished") this.#later = [this.#here];
    this.#goTo(opened);
  }

  async reopen() { this.#show(await this.#lastOf(this.sentence ? [this.#here] : []) ?? await this.#next()); }

  #next() { return ask("edit/next", { after: inOrder.isOn ? this.sentence?.place ?? -1 : null }); }

  async advance() { this.#goTo(await this.#lastOf(this.#later) ?? await this.#next()); }

  async back() {
    const opened = await this.#lastOf(this.#earlier);
    if (opened && this.sentence) this.#later = [...this.#later, this.#here].filter(({ key }) => key !== opened.key);
    this.#show(opened ?? this.sentence);
  }

  // `route` is note, withdraw or discard.
  async decide(route, details) { this.#show(await ask(`edit/${route}`, { ...this.#here, ...details })); }

  async change(change) {
    const { version, view: { draft, tree } } = this.sentence;
    this.#show(await ask("edit/change", { ...this.#here, version, draft, tree, ...change }));
  }

  async accept(options) {
    const { version, suggested, view: { tree } } = this.sentence;
    await ask("edit/accept", { ...this.#here, version, suggested, tree, ...options });
    await this.advance();
  }

  async step(move) {
    const { sentence, ...step } = await ask(`edit/step/${move}`, this.#here ?? {});
    if (!sentence) await this.reopen();
    else if (sentence.place === this.sentence?.place) this.#show(sentence);
    else this.#goTo(sentence);
    return step;
  }
}

// From the commands about one sentence to changes, and from their results to the screen.

import { refreshProgress } from "../corpus/progress.js";
import { askForFields } from "../dialogs.js";
import { byId, count, download } from "../dom.js";
import { asLatex, asSvg } from "../drawing/figures.js";
import { inTurn } from "../turns.js";
import { askAboutWord, askForParts, insists, pickFeature, pickName, settleConflict } from "./questions.js";
import { showSentence } from "./screen.js";
import { asTree, Selection, withoutColumns } from "./selection.js";
import { inOrder, Work } from "./work.js";

export const MOVES = ["left", "right", "up", "down", "first", "last", "doubt", "moved"];
export const work = new Work();
export const selection = new Selection();

let leaving = 0;
let shownAt;
let said = "";

// Keys are ignored until the next sentence shows, or a double Enter would accept it unseen.
export const isLeaving = () => leaving > 0;

export function render() {
  const { sentence } = work;
  for (const button of document.querySelectorAll("#tools button")) {
    const always = { undo: sentence ? Boolean(sentence.undo) : true, back: work.canGoBack, more: true };
    button.disabled = !(always[button.dataset.command] ?? sentence);
  }
  document.querySelector("[data-command=layout]").ariaPressed = String(asTree.isOn);
  if (byId("sentence-panel").hidden) return;
  showSentence(sentence, said, (word) => selection.choose(word));
  const isElsewhere = shownAt !== sentence?.place;
  shownAt = sentence?.place;
  if (!sentence) return;
  if (isElsewhere) Object.assign(selection, { word: 0, aim: null, digits: "" });
  selection.show(sentence.view, onClick);
  if (isElsewhere) byId("sentence").scrollTop = 0;
}

// `task` may return a line that says what it did.
export function act(task) {
  return inTurn(async () => {
    const state = work.sentence?.state;
    said = "";
    try {
      said = await task() ?? "";
    } finally {
      render();
      if (said || work.sentence?.state !== state) refreshProgress();
    }
  });
}

export function leave(task) {
  leaving += 1;
  return act(() => task().finally(() => { leaving -= 1; }));
}

// `send(more)` is tried again with the version to replace, if the user prefers this page's.
async function despiteConflicts(send) {
  try {
    return await send({});
  } catch (error) {
    if (error.status !== 409) throw error;
    const answer = await settleConflict(error.details);
    if (answer === "mine") return despiteConflicts((more) => send({ version: error.details.version, ...more }));
    if (answer) await (error.details.isOfFile ? work.decide("discard") : work.reopen());
    return undefined;
  }
}

function change(action, details = {}, done = undefined) {
  const { word } = selection;
  selection.choose(word, false);
  act(() => despiteConflicts((more) => work.change({ action, word, ...details, ...more }).then(() => done)));
}

async function accept(anyway = false) {
  const number = work.sentence.place + 1;
  try {
    return await despiteConflicts((more) => work.accept({ anyway, ...more }).then(() => `Sentence ${number} is accepted.`));
  } catch (error) {
    if (error.status !== 422) throw error;
    return await insists(work.view.words, error.details.objections) ? accept(true) : undefined;
  }
}

export async function step(move) {
  const { name, left } = await work.step(move);
  return `${move === "undo" ? "Undone" : "Redone"}: ${name}.${left ? ` Left as changed elsewhere since then: ${count(left, "tree")}.` : ""}`;
}

const chosen = () => work.view.words[selection.word];

async function changeTo(action, asked) {
  const text = await asked;
  if (text) change(action, { text });
}

async function changeFields(focused) {
  const fields = await askAboutWord(work.view, selection.word, focused);
  if (fields && Object.keys(fields).length) change("fields", { fields });
}

async function askForLine(title, caption, value, use) {
  const fields = await askForFields([title], [["text", caption, value]]);
  if (fields?.text !== undefined) use(fields.text);
}

function settleHead(target) {
  if (target === selection.word) selection.choose(target);
  else change("head", { head: target + 1 });
}

function onClick(field, word) {
  if (isLeaving()) return;
  if (field === "form" && selection.isAiming) return settleHead(word);
  selection.choose(word, false);
  if (field === "form") selection.startAiming();
  else if (["tag", "label", "features"].includes(field)) OF_A_SENTENCE[field]();
  else changeFields(field);
}

function goAlong(by) {
  leave(async () => {
    const place = work.sentence.place + by;
    if (place >= 0 && place < work.sentence.total) await work.open({ place });
  });
}

function saveFigure(suffix, type, write) {
  act(async () => {
    const name = `tree-${(work.view.id ?? "1").replace(/[^\p{L}\p{N}.-]+/gu, "_")}.${suffix}`;
    download(name, type, write(work.view));
    return `Saved as ${name}.`;
  });
}

const toggled = (choice, say = () => undefined) => () => act(async () => { choice.toggle(); return say(choice.isOn); });

export function typeDigit(digit) {
  if (digit === "0" && !selection.digits) OF_A_SENTENCE.root();
  else selection.typeNumber(selection.digits + digit);
}

export const OF_A_SENTENCE = {
  head: () => selection.startAiming(),
  root: () => change("head", { head: 0 }),
  label: () => changeTo("label", pickName("label", chosen())),
  tag: () => changeTo("tag", pickName("tag", chosen())),
  features: () => changeTo("features", pickFeature(chosen(), work.sentence.features[chosen().tag] ?? [])),
  lemma: () => changeFields("lemma"),
  word: () => changeFields("form"),
  ...Object.fromEntries(["confirm", "release", "fill", "merge", "group", "ungroup"].map((name) => [name, () => change(name)])),
  ...Object.fromEntries(MOVES.map((where) => [where, () => selection.move(where)])),
  cut: () => change("cut", {}, "The sentence is split, and its second part is the next one."),
  join: () => change("join", {}, "The two sentences are joined."),
  erase: () => (selection.isAiming ? selection.typeNumber(selection.digits.slice(0, -1)) : change("release")),
  enter() {
    if (!selection.isAiming) OF_A_SENTENCE.accept();
    else if (!selection.isOutOfRange) settleHead(selection.aim);
  },
  async split() {
    const answer = await askForParts(chosen().form);
    if (answer) change(answer.action, answer);
  },
  note: () => askForLine("A note on this sentence", "It is not written into the treebank", work.sentence.note, (text) => act(() => work.decide("note", { text }))),
  translation: () => askForLine("The translation", "", work.view.translations[0], (text) => change("translation", { text })),
  withdraw: () => act(() => work.decide("withdraw").then(() => "The tree is out of the file, and kept as a draft.")),
  discard: () => act(() => work.decide("discard").then(() => "The draft is discarded.")),
  accept: () => leave(accept),
  skip: () => leave(() => work.advance()),
  previous: () => goAlong(-1),
  following: () => goAlong(1),
  order: toggled(inOrder, (isOn) => (isOn ? "Sentences now come in the text's order." : "The most useful sentences now come first.")),
  layout: toggled(asTree),
  rows: toggled(withoutColumns),
  svg: () => saveFigure("svg", "image/svg+xml", asSvg),
  latex: () => saveFigure("tex", "application/x-tex", asLatex),
};

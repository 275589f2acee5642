// The page for correcting: from keys and clicks to changes, and from their results to the screen.

import { askForParts, choose, pickName, pickSentence, showHelp } from "./dialogs.js";
import { byId, count, element, isolated } from "./dom.js";
import { commandOf } from "./keys.js";
import { dismiss, notify } from "./notices.js";
import { refreshProgress, watchProgress } from "./progress.js";
import { Selection } from "./selection.js";
import { ask } from "./server.js";
import { Work } from "./work.js";

const MOVES = ["left", "right", "up", "down", "first", "last", "doubt"];
const WITHOUT_A_SENTENCE = ["back", "finished", "save", "help"];

const work = new Work();
const selection = new Selection();
let queue = Promise.resolve();
let waiting = 0;
let isLeaving = false;

// Requests run in the order of the user's actions, each on the result of the last.
function inTurn(task) {
  document.body.ariaBusy = String(++waiting > 0);
  queue = queue.then(async () => {
    const key = work.sentence?.key;
    try {
      dismiss("request");
      await task();
    } catch (error) {
      notify("request", error.message[0].toUpperCase() + error.message.slice(1));
    }
    render(work.sentence?.key !== key);
    document.body.ariaBusy = String(--waiting > 0);
  });
}

// Keys are ignored until the next sentence shows, or a double Enter would accept it unseen.
function leave(task) {
  isLeaving = true;
  inTurn(() => task().finally(() => { isLeaving = false; }));
}

const objectionItems = ({ words, objections }) => objections.map(({ word, text }) =>
  element("li", {}, `Word ${word + 1}, `, isolated(words[word].form), `: ${text}.`));

let drawn;

function render(isNewSentence) {
  const { view } = work;
  byId("sentence").hidden = !view;
  byId("all-done").hidden = Boolean(view);
  for (const button of document.querySelectorAll("[data-command]")) {
    const { command } = button.dataset;
    const isPossible = { undo: work.canUndo, back: work.canGoBack }[command] ?? true;
    button.disabled = !isPossible || !(view || WITHOUT_A_SENTENCE.includes(command));
  }
  if (!view) byId("hint").replaceChildren();
  if (!view || view === drawn) return;
  drawn = view;
  byId("sentence-id").replaceChildren("Sentence ", isolated(view.id ?? ""), work.sentence.version ? ", from your finished trees" : "");
  Object.assign(byId("text"), { textContent: view.text, dir: view.direction });
  byId("translations").replaceChildren(...view.translations.map((text) => element("p", { dir: view.direction }, isolated(text))));
  byId("objections").replaceChildren(...objectionItems(view));
  const { aim, digits } = selection;
  if (isNewSentence) selection.word = 0;
  selection.show(view, onClick);
  if (isNewSentence) window.scrollTo(0, 0);
  else if (aim !== null) selection.resumeAiming(aim, digits);
}

function change(action, details = {}) {
  const { word } = selection;
  selection.choose(word, false);
  inTurn(() => work.change({ action, word, ...details }));
}

async function changeName(field) {
  const text = await pickName(field, work.view.words[selection.word]);
  if (text) change(field, { text });
}

function settleHead(target) {
  if (target === selection.word) selection.choose(target);
  else change("head", { head: target + 1 });
}

function onClick(field, word) {
  if (isLeaving) return;
  if (field === "word" && selection.isAiming) return settleHead(word);
  selection.choose(word, false);
  if (field === "word") selection.startAiming();
  else changeName(field);
}

async function accept(options = {}) {
  try {
    await work.accept(options);
    refreshProgress();
  } catch (error) {
    if (error.status === 422) {
      const items = objectionItems({ words: work.view.words, objections: error.details.objections });
      const answer = await choose("This tree goes against UD's rules", items, ["Go on correcting", "Accept it anyway"]);
      if (answer === "Accept it anyway") await accept({ ...options, anyway: true });
    } else if (error.status === 409) {
      const why = element("li", {}, "Another tab or an editor has changed it. The history file beside your trees keeps both versions.");
      const answer = await choose("The file has another tree for this sentence", [why], ["Show the file's tree", "Replace it with mine"]);
      if (answer === "Show the file's tree") await work.open(work.sentence.key);
      else if (answer) await accept({ ...options, version: error.details.version });
    } else {
      throw error;
    }
  }
}

async function saveParser() {
  notify("save", "The parser is saved as soon as it has learned from all your trees. You can go on.", { isFault: false });
  try {
    const { folder, words } = await ask("edit/save", {});
    notify("save", `The parser, adapted to ${count(words, "word")}, is in ${folder}`, { isFault: false });
  } catch (error) {
    notify("save", `Not saved: ${error.message}`);
  }
}

const COMMANDS = {
  head: () => selection.startAiming(),
  cancel: () => selection.choose(selection.word),
  root: () => change("head", { head: 0 }),
  label: () => changeName("label"),
  tag: () => changeName("tag"),
  ...Object.fromEntries(["confirm", "release", "merge", "group", "ungroup"].map((name) => [name, () => change(name)])),
  ...Object.fromEntries(MOVES.map((where) => [where, () => selection.move(where)])),
  erase: () => (selection.isAiming ? selection.typeNumber(selection.digits.slice(0, -1)) : change("release")),
  enter: () => (selection.isAiming ? settleHead(selection.aim) : COMMANDS.accept()),
  async split() {
    const answer = await askForParts(work.view.words[selection.word].form);
    if (answer) change(answer.action, { text: answer.text });
  },
  undo: () => inTurn(() => work.undo()),
  redo: () => inTurn(() => work.redo()),
  accept: () => leave(accept),
  skip: () => leave(() => work.skip()),
  back: () => leave(() => work.back()),
  finished: () => leave(async () => {
    const key = await pickSentence(await ask("edit/finished"));
    if (key) await work.open(key);
  }),
  save: saveParser,
  help: showHelp,
};

function perform(command) {
  if (isLeaving || !(work.view || WITHOUT_A_SENTENCE.includes(command))) return;
  if (!/^\d$/.test(command)) COMMANDS[command]();
  else if (command === "0" && !selection.digits) COMMANDS.root();
  else selection.typeNumber(selection.digits + command);
}

function onKey(event) {
  const command = commandOf(event);
  const isOnButton = command === "enter" && event.target.matches("button:not(.diagram *)");
  if (!command || isOnButton || event.defaultPrevented || document.querySelector("dialog[open]")) return;
  event.preventDefault();
  if (!event.repeat || MOVES.includes(command)) perform(command);
}

export async function startEditor() {
  const { identity } = await ask("edit/progress");
  for (const part of document.querySelectorAll(".for-editor")) part.hidden = false;
  for (const button of document.querySelectorAll("[data-command]")) {
    button.onmousedown = (event) => event.preventDefault(); // the focus stays on the word
    button.onclick = () => perform(button.dataset.command);
  }
  document.addEventListener("keydown", onKey);
  window.addEventListener("resize", () => work.view && selection.show(work.view, onClick));
  leave(() => work.start(identity));
  watchProgress();
}

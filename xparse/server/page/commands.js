// The page for correcting: from keys and buttons to commands, and from one view to another.

import { checkPanel } from "./corpus/check.js";
import { refreshProgress, watchProgress } from "./corpus/progress.js";
import { searchPanel } from "./corpus/search.js";
import { textPanel } from "./corpus/text.js";
import { pickCommand, showHelp } from "./dialogs.js";
import { byId, count, download, element } from "./dom.js";
import { commandOf, COMMANDS } from "./keys.js";
import { notify } from "./notices.js";
import { act, isLeaving, leave, MOVES, OF_A_SENTENCE, render, selection, step, typeDigit, work } from "./sentence/editor.js";
import { ask } from "./server.js";
import { inTurn } from "./turns.js";

const VIEWS = ["sentence", "text", "search", "check", "progress"];

let panels = {};
let current;
let file;

function show(name, wanted) {
  current = name;
  for (const each of VIEWS) byId(`${each}-panel`).hidden = each !== name;
  for (const tab of byId("tabs").children) tab.ariaCurrent = String(tab.dataset.command === name);
  panels[name]?.enter(wanted);
  if (panels[name]) inTurn(() => panels[name].load(work.sentence));
  render();
}

function openFromList(choose) {
  leave(async () => {
    const { key, place, word = 0 } = choose() ?? {};
    if (key === undefined) return;
    await work.open({ key, place });
    show("sentence");
    selection.choose(word);
  });
}

function undo(move) {
  act(async () => {
    const said = await step(move);
    if (current === "search") await panels.search.load(work.sentence, said);
    else show("sentence");
    return said;
  });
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

async function writeTreebank() {
  const { conllu, sentences, left } = await ask("edit/treebank");
  if (!sentences) throw new Error("no tree is finished yet");
  const name = `${file.split(".")[0]}-in-order.conllu`;
  download(name, "application/octet-stream", conllu);
  const rest = left ? ` Not in it: ${count(left, "unaccepted sentence")}.` : "";
  notify("treebank", `${name} is among your downloads, with ${count(sentences, "tree")} in the text's order.${rest}`, { isFault: false });
}

const ANYWHERE = {
  ...Object.fromEntries(VIEWS.map((name) => [name, () => show(name)])),
  sentence: () => (current === "sentence" ? work.view && selection.choose(selection.word) : show("sentence")),
  similar: () => show("search", work.view?.words[selection.word]?.form),
  undo: () => undo("undo"),
  redo: () => undo("redo"),
  back: () => leave(() => work.back().then(() => show("sentence"))),
  treebank: () => inTurn(writeTreebank),
  save: saveParser,
  more: async () => perform(await pickCommand()),
  help: showHelp,
};

// Whether the command means anything here.
function perform(command) {
  const hasSentence = current === "sentence" && work.view;
  const run = ANYWHERE[command] ?? (hasSentence && (/^\d$/.test(command) ? () => typeDigit(command) : OF_A_SENTENCE[command]));
  if (run && !isLeaving()) run();
  return Boolean(run);
}

function onKey(event) {
  const command = commandOf(event);
  const isOnButton = command === "enter" && event.target.matches("button:not(.diagram *)");
  const isTyping = event.key !== "Escape" && event.target.matches("input, select");
  if (!command || isOnButton || isTyping || event.isComposing || event.defaultPrevented || document.querySelector("dialog[open]")) return;
  if ((event.repeat && !MOVES.includes(command)) || perform(command)) event.preventDefault();
}

export async function startEditor() {
  const progress = await ask("edit/progress");
  const reopen = () => work.reopen().then(render).then(refreshProgress);
  ({ file } = progress);
  panels = { text: textPanel(openFromList), search: searchPanel(openFromList, reopen), check: checkPanel(openFromList) };
  for (const part of document.querySelectorAll(".for-editor")) part.hidden = false;
  for (const button of document.querySelectorAll("[data-command], [data-does]")) {
    const { name, title, key, about } = COMMANDS[button.dataset.command ?? button.dataset.does];
    if (button.dataset.command) button.replaceChildren(`${title} `, element("kbd", {}, key));
    button.title = about;
    button.onmousedown = (event) => event.preventDefault(); // the focus stays on the word
    button.onclick = () => perform(name);
  }
  document.addEventListener("keydown", onKey);
  window.addEventListener("resize", render);
  leave(() => work.start(progress.identity).finally(() => show("sentence")));
  watchProgress(reopen);
}

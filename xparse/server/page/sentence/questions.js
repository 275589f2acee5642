// What the user is asked about a word or a tree.

import { askForFields, choose, closest, onSubmit, pick } from "../dialogs.js";
import { inTable } from "../differences.js";
import { byId, element, isolated } from "../dom.js";
import { explain, FEATURES } from "../glossary.js";

export function pickName(field, word) {
  const all = word.choices[field].map(([name, chance]) => ({
    value: name,
    columns: [name, explain(field, name), chance >= 0.005 ? `${Math.round(100 * chance)}%` : ""],
  }));
  return pick([field === "tag" ? "The tag of " : "The relation of ", isolated(word.form)], (typed) => {
    const wanted = typed.toLowerCase();
    const found = closest(all, typed);
    const isNewSubtype = field === "label" && /^[a-z]+:[a-z]+$/.test(wanted) && !found.some((option) => option.value === wanted);
    return isNewSubtype ? [...found, { value: wanted, columns: [wanted, explain(field, wanted), "new"] }] : found;
  });
}

// Resolves to `Case=Nom` for setting a feature, and to `Case=` for removing it.
export function pickFeature(word, usual) {
  const own = word.features?.split("|") ?? [];
  const all = [...new Set([...own, ...usual, ...FEATURES.keys()])].map((item) => ({
    value: own.includes(item) ? item.replace(/=.*/, "=") : item,
    columns: [item, FEATURES.get(item) ?? "", own.includes(item) ? "remove" : usual.includes(item) ? `used with ${word.tag}` : ""],
  }));
  return pick(["The features of ", isolated(word.form)], (typed) => {
    const found = closest(all, typed);
    const isNew = /^([A-Z][\w[\]]*=[A-Z0-9][\w,]*[ |]*)+$/.test(typed) && !found.some(({ columns }) => columns[0] === typed);
    return isNew ? [...found, { value: typed, columns: [typed, "", "new"] }] : found;
  });
}

export function askAboutWord({ words, multiwords }, index, focused) {
  const word = words[index];
  const token = multiwords.find(({ start, end }) => start <= index && index < end);
  return askForFields([`Word ${index + 1}, `, isolated(word.form)], [
    ["form", "Spelling", word.form],
    ["lemma", "Lemma", word.lemma ?? (word.fixed.lemma ? "_" : ""), "left to the parser"],
    ["features", "Features, or _ for none", word.features ?? (word.fixed.features ? "_" : ""), "left to the parser"],
    ["morphemes", "Morphemes", word.morphemes],
    ["morphemeGloss", "Their glosses", word.morphemeGloss],
    ["gloss", "Gloss", word.gloss],
    ["xpos", "Your own tag (XPOS)", word.xpos],
    ...(token ? [["token", "Spelling of the multiword token", token.form]] : []),
  ], focused);
}

export function askForParts(form) {
  const dialog = byId("splitter");
  const { parts, multiword, heir } = dialog.querySelector("form").elements;
  parts.value = form;
  parts.oninput = () => {
    const words = parts.value.trim().split(/\s+/);
    heir.replaceChildren(...words.map((word) => element("option", {}, word)));
    heir.selectedIndex = words.findIndex((word) => words.every((other) => other.length <= word.length));
  };
  parts.oninput();
  const answer = () => ({ action: multiword.checked ? "multiword" : "split", text: parts.value, heir: heir.selectedIndex });
  return onSubmit(dialog, answer, () => parts.setSelectionRange(form.length, form.length));
}

export const objectionItems = ({ words, objections }, onClick) => objections.map(({ word, text }) =>
  element("li", { onclick: () => onClick?.(word) }, `Word ${word + 1}, `, isolated(words[word].form), `: ${text}.`));

export async function insists(words, objections) {
  const content = [element("ul", {}, ...objectionItems({ words, objections }))];
  return await choose("This tree goes against UD's rules", content, ["Go on correcting", "Accept it anyway"]) === "Accept it anyway";
}

// Resolves to "theirs", to "mine", or to nothing.
export async function settleConflict({ isOfFile, differences }) {
  const [title, theirs] = isOfFile ? ["The file has another tree for this sentence", "In the file"] : ["Another tab has changed this sentence", "In the other tab"];
  const content = [inTable(differences, [theirs, "Here"]), element("p", { className: "quiet" }, "If you replace it, Undo brings it back.")];
  return { "Use that one": "theirs", "Replace it with mine": "mine" }[await choose(title, content, ["Use that one", "Replace it with mine"])];
}

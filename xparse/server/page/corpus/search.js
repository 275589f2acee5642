// Searching for words, and changing a convention in all the hits.

import { inLine } from "../differences.js";
import { byId, count, element, isolated } from "../dom.js";
import { ask } from "../server.js";
import { inTurn } from "../turns.js";
import { idOf, inContext, List, quiet } from "./list.js";

const FIELDS = { form: "form", lemma: "lemma", gloss: "gloss", tag: "tag", features: "features", label: "relation" };
const EXAMPLES = { label: "obl:arg", tag: "AUX", lemma: "", features: "Tense=Past, or Tense= to remove it", gloss: "PST", promote: "case" };
const HOW = "Fill in any of the boxes. Spaces part alternatives, * stands for any letters, and “not” turns a box round: nsubj* obj, or not NOUN.";

function buildForm(form) {
  const boxes = (whose, caption) => Object.entries(FIELDS).map(([field, name]) =>
    element("input", { name: `${whose}.${field}`, dir: "auto", ariaLabel: `${caption} ${name}` }));
  form.append(element("span"), ...Object.values(FIELDS).map((name) => element("span", {}, name)),
    element("b", { className: "second" }, "Word"), ...boxes("word", "The word's"),
    element("b", { className: "second" }, "Its head"), ...boxes("head", "The head's"),
    element("label", {}, element("input", { type: "checkbox", name: "finished" }), " finished only"));
}

function queryOf(form) {
  const of = (whose) => Object.fromEntries(Object.keys(FIELDS).map((field) => [field, form.elements[`${whose}.${field}`].value]));
  return { word: of("word"), head: of("head"), finished: form.elements.finished.checked };
}

// `afterChange` shows the sentence in hand again.
export function searchPanel(open, afterChange) {
  const [panel, form, changing] = ["search-panel", "query", "convention"].map(byId);
  const { field, value, preview: previewButton, apply: applyButton } = changing.elements;
  const summary = panel.querySelector(".summary");
  let plan; // while a preview shows
  let isSearchDue = false;

  const draw = (line) => [
    plan ? element("input", { type: "checkbox", checked: !line.isSpared, tabIndex: -1, ariaLabel: "Change this one", onclick: (event) => { event.stopPropagation(); spare(line); } }) : element("span"),
    idOf(line.id),
    inContext(line),
    plan ? element("span", { className: "change" }, ...inLine(line.differences, line.word))
      : element("span", {}, [line.tag, line.label].filter(Boolean).join(" "), ...(line.head ? [" of ", isolated(line.head)] : []), " ", quiet(isolated(line.gloss ?? ""))),
  ];
  const list = new List(panel, 28, draw, (item) => open(() => item ?? list.chosen));
  const spared = () => plan.lines.filter((line) => line.isSpared);
  const listed = ({ words, lines }) => (lines.length < words ? `; the first ${lines.length.toLocaleString("en")} are listed` : "");

  function showButtons() {
    applyButton.hidden = !plan?.words;
    previewButton.hidden = !applyButton.hidden;
    if (plan) applyButton.textContent = `Change ${count(plan.words - spared().length, "word")}`;
  }

  function spare(line) {
    line.isSpared = !line.isSpared;
    showButtons();
    list.refresh();
  }

  async function search(current = 0, said = "") {
    const query = queryOf(form);
    const found = await ask("edit/search", query);
    const isEmpty = !Object.values({ ...query.word }).concat(Object.values(query.head)).join("").trim();
    const tally = found.tally.map(([tag, label, number]) => `${[tag, label].filter(Boolean).join(" ") || "undecided"} ${number.toLocaleString("en")}`);
    plan = undefined;
    summary.replaceChildren(element("b", {}, said), said ? " " : "", isEmpty ? HOW : `${count(found.words, "word")} in ${count(found.sentences, "sentence")}${listed(found)}. ${tally.join(" · ")}`);
    showButtons();
    list.show(found.lines, current);
  }

  function searchSoon() {
    if (isSearchDue) return;
    isSearchDue = true;
    inTurn(() => { isSearchDue = false; return search(); });
  }

  async function preview() {
    const asked = { query: queryOf(form), field: field.value, value: value.value };
    plan = { ...await ask("edit/convention", asked), asked };
    const refused = plan.refused ? ` ${count(plan.refused, "hit")} cannot be changed so.` : "";
    summary.replaceChildren(element("b", {}, "Preview: "), `${count(plan.words, "word")} in ${count(plan.sentences, "sentence")} would change${listed(plan)}.${refused} Untick any to leave it; in the list, Space does that.`);
    showButtons();
    list.show(plan.lines);
    applyButton.focus();
  }

  async function apply() {
    if (!plan) return;
    const { words } = await ask("edit/convention", { ...plan.asked, previewed: plan.mark, spared: spared().map((line) => [line.key, line.word]) });
    await search(0, `Changed ${count(words, "word")}; one Undo takes it all back.`);
    list.box.focus();
    await afterChange();
  }

  buildForm(form);
  form.oninput = searchSoon;
  form.onkeydown = (event) => {
    if (event.key !== "Enter" || !event.shiftKey) return;
    event.preventDefault();
    field.focus();
  };
  changing.oninput = () => {
    value.placeholder = EXAMPLES[field.value];
    if (plan) searchSoon();
  };
  changing.oninput();
  changing.onsubmit = (event) => { event.preventDefault(); inTurn(preview); };
  applyButton.onclick = () => inTurn(apply);
  list.box.addEventListener("keydown", (event) => {
    if (event.key !== " " || !plan || !list.chosen) return;
    event.preventDefault();
    spare(list.chosen);
  });
  return {
    enter(wanted) {
      if (wanted) {
        form.reset();
        form.elements["word.form"].value = wanted;
        list.current = 0;
      }
      ([...form.querySelectorAll("input:not([type])")].find((input) => input.value) ?? form.elements["word.form"]).focus();
      document.activeElement.select();
    },
    load: (_, said) => search(list.current, said),
  };
}

// What both drawings show of a word.

import { element, isolated } from "../dom.js";
import { explain } from "../glossary.js";

// What the last decoding changed without being asked to.
export const movedIn = (view) => (view.changed ?? []).filter(({ word, field }) =>
  !view.words[word].fixed[field] || (field === "features" && view.changed.some((each) => each.word === word && each.field === "tag")));

export function stateOf(view, index, field) {
  const word = view.words[index];
  if (movedIn(view).some((each) => each.word === index && each.field === field)) return " moved";
  if (word.fixed?.[field]) return " fixed";
  return word.isDoubtful && (field === "head" || field === "label") ? " doubtful" : "";
}

// `onClick(field, word)` may be absent.
export function controls(view, onClick) {
  const control = (field, index, content, properties) => element("button", {
    className: `${field}${stateOf(view, index, field)}`, disabled: !onClick, tabIndex: -1, onclick: () => onClick(field, index), ...properties,
  }, ...content);
  const named = (field) => (index, more = []) => {
    const name = view.words[index][field];
    return control(field, index, [name, ...more], { title: explain(field, name) });
  };
  return {
    control,
    tag: named("tag"),
    label: named("label"),
    form(index) {
      const { form, tag, label, head } = view.words[index];
      return control("form", index, [isolated(form)], { ariaLabel: `${index + 1}. ${form}, ${tag}, ${label}, head ${head}` });
    },
  };
}

// The interlinear rows that say something in this sentence, as pairs of a field and its caption.
export function glossRows({ words }) {
  const rows = [
    ["morphemes", "morphemes", (word) => word.morphemes && word.morphemes !== word.form],
    ["morphemeGloss", "", (word) => word.morphemeGloss && word.morphemeGloss !== word.gloss],
    ["gloss", "gloss", (word) => word.gloss],
  ].filter(([, , says]) => words.some(says));
  return rows.map(([field, caption]) => [field, caption || (rows.at(-1)[0] === field ? "gloss" : "their glosses")]);
}

// Each arc lies above the highest that it overlaps, the shortest first. `rise` says by how much.
export function stacked(arcs, rise) {
  const placed = [];
  for (const arc of arcs.toSorted((a, b) => (a.span ?? a.high - a.low) - (b.span ?? b.high - b.low))) {
    const under = placed.filter((other) => other.low < arc.high && arc.low < other.high);
    placed.push({ ...arc, height: Math.max(rise(arc), ...under.map((other) => other.height + rise(arc, other))) });
  }
  return placed;
}

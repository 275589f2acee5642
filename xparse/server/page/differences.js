// How two analyses differ, as a line or as a table.

import { element, isolated } from "./dom.js";

const NAMES = { label: "relation", morphemeGloss: "morpheme glosses", xpos: "XPOS" };
const nameOf = (field) => NAMES[field] ?? field;

// A head is a number and a word, which must keep their order in any script.
function shown(value, field) {
  if (value === null) return element("span", { className: "quiet" }, "open");
  const [, number, form] = (field === "head" && /^(\d+) (.*)$/s.exec(value)) || [];
  return number ? element("span", {}, isolated(form), `\u200e (${number})`) : isolated(value === "_" ? "none" : value);
}

// Of the features, only those that differ.
function values({ field, old, new: now }) {
  if (field !== "features") return [shown(old, field), shown(now, field)];
  const only = (one, other) => one.split("|").filter((item) => !other.split("|").includes(item)).join(" ") || "_";
  return [shown(only(old, now)), shown(only(now, old))];
}

// `about` is a word that need not be named.
export function inLine(differences, about) {
  return differences.flatMap((each, place) => {
    const isNewWord = each.word !== (differences[place - 1]?.word ?? about);
    const [old, now] = values(each);
    return [place ? (isNewWord ? "; " : ", ") : "", ...(isNewWord ? [element("b", {}, isolated(each.form)), " "] : []),
      each.field === "head" ? "head " : "", old, " → ", now];
  });
}

export function inTable(differences, headings) {
  if (!differences.length) return element("p", { className: "quiet" }, "The words and their columns are the same.");
  const row = (kind, cells) => element("tr", {}, ...cells.map((cell) => element(kind, {}, cell)));
  return element("table", {}, row("th", ["Word", "", ...headings]),
    ...differences.map((each) => row("td", [shown(`${each.word + 1} ${each.form}`, "head"), nameOf(each.field), ...values(each)])));
}

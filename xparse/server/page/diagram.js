// A sentence as words under arcs. A long one wraps; an arrow whose head is on another row then
// names the head's number.

import { element, isolated, shape } from "./dom.js";
import { explain } from "./glossary.js";

const LEVEL = 21; // pixels between one arc and the next above it
const LETTER = 7; // of a label, about
const GAP = 7; // between an arrow's tip and the arcs that leave the same word

// Returns, for each word, its button, its row and its centre. `onClick(field, word)` may be absent.
export function draw(container, view, onClick) {
  const control = (field, index, text, className) =>
    element("button", { className, disabled: !onClick, tabIndex: -1, onclick: () => onClick(field, index) }, text);
  const isGlossed = view.words.some((word) => word.gloss);
  const cells = view.words.map((word, index) => wordCell(word, index, control, isGlossed));
  view.words.forEach((word, index) => makeRoomForLabel(word, index, cells[index]));
  const rows = wrap(container, tokens(view, cells), view.direction);
  const places = cells.map((cell) => {
    const row = cell.closest(".row");
    const box = cell.getBoundingClientRect();
    const x = Math.round(box.left + box.width / 2 - row.getBoundingClientRect().left);
    return { cell, form: cell.firstChild, row: rows.indexOf(row), x };
  });
  rows.forEach((row, number) => drawArcs(row, number, view.words, places, control));
  return places;
}

function wordCell(word, index, control, isGlossed) {
  const tag = control("tag", index, word.tag, word.fixed?.tag ? "tag fixed" : "tag");
  tag.title = explain("tag", word.tag);
  const form = control("word", index, isolated(word.form), "form");
  form.ariaLabel = `${index + 1}. ${word.form}, ${word.tag}, ${word.label}, head ${word.head}`;
  return element("div", { className: word.isDoubtful ? "word doubtful" : "word" },
    form,
    tag,
    isGlossed ? element("bdi", { className: "gloss" }, word.gloss ?? " ") : null,
    element("span", { className: "number" }, String(index + 1)));
}

// The arc between two neighbours must be as long as its label.
function makeRoomForLabel({ head, label }, index, cell) {
  const side = { [index]: "marginInlineStart", [index + 2]: "marginInlineEnd" }[head];
  if (head && side) cell.style[side] = `${Math.max(0, LETTER * (label.length - 5))}px`;
}

function tokens(view, cells) {
  const made = [];
  for (let start = 0; start < cells.length;) {
    const multiword = view.multiwords.find((each) => each.start === start);
    const end = multiword?.end ?? start + 1;
    made.push(element("div", { className: "token" },
      element("div", { className: "parts" }, ...cells.slice(start, end)),
      multiword ? element("bdi", { className: "whole" }, multiword.form) : null));
    start = end;
  }
  return made;
}

// Rows of about equal length, so that no word is left alone on the last.
function wrap(container, parts, direction) {
  const newRow = (members) =>
    element("div", { className: "row" }, element("div", { className: "words", dir: direction }, ...members));
  container.replaceChildren(newRow(parts));
  const widths = parts.map((part) => Math.ceil(part.getBoundingClientRect().width));
  const filled = (room) => {
    const groups = [];
    let used = Infinity;
    widths.forEach((width, index) => {
      if (used + width > room) { groups.push([]); used = 0; }
      groups.at(-1).push(parts[index]);
      used += width;
    });
    return groups;
  };
  let room = container.clientWidth - 16; // a scroll bar may yet appear
  const fewest = filled(room).length;
  while (fewest > 1 && room > 200 && filled(room - 20).length === fewest) room -= 20;
  const rows = filled(room).map(newRow);
  container.replaceChildren(...rows);
  return rows;
}

// Each arc lies one level above the highest that it overlaps, the shortest first.
function levelled(arcs) {
  const placed = [];
  for (const arc of arcs.toSorted((a, b) => (a.high - a.low) - (b.high - b.low))) {
    const under = placed.filter((other) => other.low < arc.high && arc.low < other.high);
    placed.push({ ...arc, level: 1 + Math.max(0, ...under.map((other) => other.level)) });
  }
  return placed;
}

function drawArcs(row, number, words, places, control) {
  const here = words.map((_, index) => index).filter((index) => places[index].row === number);
  const hasHeadHere = (index) => places[words[index].head - 1]?.row === number;
  const arcs = levelled(here.filter(hasHeadHere).map((index) => {
    const head = words[index].head - 1;
    return { index, head, low: Math.min(index, head), high: Math.max(index, head) };
  }));
  const arrows = [];
  for (const index of here.filter((each) => !hasHeadHere(each))) {
    const near = [
      ...arcs.filter((arc) => arc.low <= index && index <= arc.high),
      ...arrows.filter((arrow) => arrow.index === index - 1 && arrow.level === 1),
    ];
    arrows.push({ index, level: 1 + Math.max(0, ...near.map((each) => each.level)) });
  }
  const base = LEVEL * Math.max(...[...arcs, ...arrows].map((each) => each.level)) + 22;
  row.style.paddingTop = `${base}px`;
  const canvas = shape("svg", { "aria-hidden": "true" });
  row.append(canvas);
  for (const { index, head, level } of [...arcs, ...arrows]) {
    const word = words[index];
    const { x } = places[index];
    const y = base - LEVEL * level - 4;
    let path = `M${x} ${y}V${base - 5}`;
    let labelX = x;
    if (head !== undefined) {
      const side = Math.sign(x - places[head].x);
      const higher = arcs.filter((a) => a.head === head && a.level > level && (a.index > head) === (index > head));
      const from = places[head].x + side * (GAP + 3 * Math.min(higher.length, 4));
      const bend = side * 8;
      path = `M${from} ${base}V${y + 8}q0 -8 ${bend} -8H${x - bend}q${bend} 0 ${bend} 8V${base - 5}`;
      labelX = (from + x) / 2;
    }
    const state = (field) => (word.fixed?.[field] ? " fixed" : word.isDoubtful ? " doubtful" : "");
    const arc = shape("g", { class: `arc${state("head")}` },
      shape("path", { d: path }),
      shape("path", { class: "tip", d: `M${x - 4} ${base - 7}h8l-4 7z` }));
    const from = head === undefined && word.head ? ` of ${word.head}` : "";
    const label = control("label", index, word.label + from, `label${state("label")}`);
    label.title = explain("label", word.label);
    canvas.append(arc);
    row.append(label);
    const half = label.offsetWidth / 2;
    label.style.left = `${Math.min(Math.max(labelX, half), row.scrollWidth - half)}px`;
    label.style.top = `${y}px`;
    Object.assign(places[index], { arc, label });
  }
}

// A sentence as interlinear words under arcs. A long one wraps, and an arc then runs off the end
// of one row and on from the start of the next.

import { element, isolated, shape } from "../dom.js";
import { controls, glossRows, stacked, stateOf } from "./words.js";

const [LEVEL, BARE_LEVEL] = [18, 6]; // pixels between two arcs, with a label and without
const LETTER = 7; // of a label, about
const LEAST_SCALE = 0.8; // a sentence that nearly fits is shrunk, and not wrapped
const GAP = 7; // between an arrow's tip and the arcs that leave the same word

// Returns, for each word, its cell, its buttons, the pieces of its arc, its row and its centre.
export function drawArcs(container, view, { onClick, hasColumns }) {
  const make = controls(view, onClick);
  const has = (field) => hasColumns && view.words.some((word) => word[field]);
  const lines = [...glossRows(view), ["tag", "tag"], ...[["xpos", "XPOS"], ["lemma", "lemma"], ["features", "features"]].filter(([field]) => has(field))];
  const cells = view.words.map((word, index) => wordCell(word, index, make, lines));
  view.words.forEach((word, index) => makeRoomForLabel(word, index, cells[index]));
  const rows = wrap(container, tokens(view, cells), view.direction, lines);
  const places = cells.map((cell) => {
    const row = cell.closest(".row");
    const box = cell.getBoundingClientRect();
    const x = Math.round(box.left + box.width / 2 - row.getBoundingClientRect().left);
    return { cell, form: cell.firstChild, row: rows.indexOf(row), x, arcs: [] };
  });
  rows.forEach((row, number) => drawRow(row, number, view, places, make));
  if (rows[0].style.width) rows[0].style.zoom = (container.clientWidth - 16) / rows[0].offsetWidth;
  return places;
}

// `Case=Nom|Poss=Yes` as `Nom Poss`.
const inBrief = (features) => (features ?? "").split("|")
  .map((item) => item.replace(/=Yes$/, "").replace(/^.*\[(.*)\]=/, "$1:").replace(/^.*=/, "")).join(" ");

function wordCell(word, index, make, lines) {
  const line = ([field]) => {
    if (field === "tag") return element("span", { className: "line" }, element("span", { className: "number" }, String(index + 1)), make.tag(index));
    const text = field === "features" ? inBrief(word.features) : word[field];
    return make.control(field, index, [isolated(text ?? "")], { title: field === "features" ? word.features ?? "" : "" });
  };
  return element("div", { className: word.isDoubtful ? "word doubtful" : "word" }, make.form(index), ...lines.map(line));
}

// The arc between two neighbours must be as long as its label.
function makeRoomForLabel({ head, label }, index, cell) {
  const side = { [index]: "marginInlineStart", [index + 2]: "marginInlineEnd" }[head];
  if (head && side) cell.style[side] = `${Math.max(0, LETTER * (label.length - 4))}px`;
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
function wrap(container, parts, direction, lines) {
  const captions = () => element("div", { className: "captions", ariaHidden: "true" }, ...lines.map(([, caption]) => element("span", {}, caption)));
  const newRow = (members) =>
    element("div", { className: "row" }, element("div", { className: "words", dir: direction }, captions(), ...members));
  container.replaceChildren(newRow(parts));
  const widthOf = (part) => Math.ceil(part.getBoundingClientRect().width);
  const widths = parts.map(widthOf);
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
  const margin = widthOf(container.querySelector(".captions"));
  const whole = widths.reduce((sum, width) => sum + width, margin);
  let room = container.clientWidth - margin - 16; // a scroll bar may yet appear
  if (whole * LEAST_SCALE <= room + margin) {
    if (whole > room + margin) container.firstChild.style.width = `${whole}px`;
    return [container.firstChild];
  }
  const fewest = filled(room).length;
  while (fewest > 1 && room > 200 && filled(room - 20).length === fewest) room -= 20;
  const rows = filled(room).map(newRow);
  container.replaceChildren(...rows);
  return rows;
}

// The pieces of arcs that a row has. One that leaves the row reaches half a word beyond it.
function piecesIn(number, words, places) {
  const here = words.map((_, index) => index).filter((index) => places[index].row === number);
  const within = (index) => Math.min(Math.max(index, here[0] - 0.5), here.at(-1) + 0.5);
  const pieces = words.map(({ head }, index) => {
    const [low, high] = [index, head ? head - 1 : index].map(within).sort((a, b) => a - b);
    // A short piece's label juts out beyond its word, and has to clear the arcs there.
    const jut = high - low === 0.5 && places[index].row === number ? 1 : 0;
    return { index, head: head - 1, low: low - jut, high: high + jut, span: Math.abs(head - 1 - index), isLabelled: places[index].row === number };
  }).filter(({ low, high }) => low < high);
  const arcs = stacked(pieces, (arc, under) => (!under || (arc.isLabelled && under.isLabelled) ? LEVEL : arc.isLabelled || under.isLabelled ? LEVEL - 5 : BARE_LEVEL));
  const root = here.find((index) => !words[index].head);
  const over = arcs.filter((arc) => arc.low <= root && root <= arc.high).map((arc) => arc.height);
  return root === undefined ? arcs : [...arcs, { index: root, head: -1, isLabelled: true, height: Math.max(0, ...over) + LEVEL }];
}

function drawRow(row, number, view, places, make) {
  const arcs = piecesIn(number, view.words, places);
  const base = Math.max(...arcs.map((arc) => arc.height)) + 15;
  const width = Math.max(row.clientWidth, row.scrollWidth);
  const canvas = shape("svg", { "aria-hidden": "true" });
  row.style.paddingTop = `${base}px`;
  row.append(canvas);
  const isHere = (index) => places[index].row === number;
  const xOf = (index) => (isHere(index) ? places[index].x : (places[index].row > number) === (view.direction === "rtl") ? 0 : width);
  for (const { index, head, height, isLabelled } of arcs) {
    const [x, y] = [xOf(index), base - height - 4];
    let [path, from] = [`M${x} ${y}V${base - 5}`, x];
    if (head >= 0) {
      const side = Math.sign(x - xOf(head));
      const higher = arcs.filter((a) => a.head === head && a.height > height && (a.index > head) === (index > head));
      const bend = side * 7;
      from = xOf(head) + (isHere(head) ? side * (GAP + 3 * Math.min(higher.length, 4)) : 0);
      path = (isHere(head) ? `M${from} ${base}V${y + 7}q0 -7 ${bend} -7` : `M${from} ${y}`)
        + (isHere(index) ? `H${x - bend}q${bend} 0 ${bend} 7V${base - 5}` : `H${x}`);
    }
    const arc = shape("g", { class: `arc${stateOf(view, index, "head")}` }, shape("path", { d: path }));
    canvas.append(arc);
    places[index].arcs.push(arc);
    if (!isLabelled) continue;
    arc.append(shape("path", { class: "tip", d: `M${x - 4} ${base - 7}h8l-4 7z` }));
    const isFar = head >= 0 && !isHere(head);
    const label = make.label(index, isFar ? [element("span", { className: "far" }, " of ", isolated(view.words[head].form))] : []);
    row.append(label);
    const half = label.offsetWidth / 2;
    const centre = isFar ? x + Math.sign(from - x) * (half + 12) : (from + x) / 2;
    Object.assign(label.style, { left: `${Math.min(Math.max(centre, half), width - half)}px`, top: `${y}px` });
    places[index].label = label;
  }
}

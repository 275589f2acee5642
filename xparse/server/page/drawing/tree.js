// The whole tree at once: each word below its head, and all in the sentence's order. Words at
// different depths may overlap, so this is far narrower than a row of words.

import { element, isolated, shape } from "../dom.js";
import { controls, stateOf } from "./words.js";

const [LEAST_STEP, MOST_STEP] = [8, 80]; // between neighbours in the sentence
const GAP = 5; // between words at one depth
const [LEAST_AIR, MOST_AIR] = [9, 34]; // between one depth and the next
const LEAST_SCALE = 0.55;

// Gives each word its `x`, and returns the width of all.
function spread(places, step) {
  const ends = [];
  let last = -Infinity;
  for (const place of places) {
    place.x = last = Math.max(last + step, (ends[place.row] ?? 0) + place.half);
    ends[place.row] = place.x + place.half + GAP;
  }
  return Math.ceil(Math.max(...ends));
}

// Returns the same places as `drawArcs`.
export function drawTree(container, view, { onClick, height: room }) {
  const { words } = view;
  const make = controls(view, onClick);
  const depthOf = (index) => (words[index].head ? 1 + depthOf(words[index].head - 1) : 0);
  const places = words.map((word, index) => {
    const [label, form] = [make.label(index), make.form(index)];
    const line = element("span", { className: "line" }, element("span", { className: "number" }, String(index + 1)), make.tag(index));
    const cell = element("div", { className: word.isDoubtful ? "word doubtful" : "word" }, label, form, line);
    return { cell, form, label, row: depthOf(index) };
  });
  const canvas = shape("svg", { "aria-hidden": "true" });
  const sheet = element("div", { className: "tree" }, canvas, ...places.map(({ cell }) => cell));
  container.replaceChildren(sheet);
  const depths = 1 + Math.max(...places.map(({ row }) => row));
  if (words.some((word) => word.gloss ?? word.morphemeGloss) && depths * 76 < room && words.length < 20) {
    places.forEach(({ form }, index) => form.after(make.control("gloss", index, [isolated(words[index].gloss ?? words[index].morphemeGloss ?? "")])));
  }

  const tall = places[0].cell.offsetHeight;
  for (const place of places) place.half = place.cell.offsetWidth / 2;
  // The wider the steps, the plainer the order of the words.
  let needed = Infinity;
  for (let step = MOST_STEP; step >= LEAST_STEP && needed > container.clientWidth; step -= 4) needed = spread(places, step);
  const level = tall + Math.min(Math.max((room * Math.max(1, needed / container.clientWidth) - depths * tall) / Math.max(1, depths - 1), LEAST_AIR), MOST_AIR);
  const height = level * (depths - 1) + tall;
  const scale = Math.max(LEAST_SCALE, Math.min(1, container.clientWidth / needed, room / height));
  Object.assign(sheet.style, { width: `${needed}px`, height: `${height}px`, zoom: scale });

  for (const place of places) {
    place.x = view.direction === "rtl" ? needed - place.x : place.x;
    Object.assign(place.cell.style, { left: `${place.x - place.half}px`, top: `${place.row * level}px` });
  }
  places.forEach((place, index) => {
    const head = places[words[index].head - 1];
    const [top, bottom] = [(place.row - 1) * level + tall, place.row * level];
    const middle = (top + bottom) / 2;
    const line = head && shape("path", { d: `M${head.x} ${top}C${head.x} ${middle} ${place.x} ${top} ${place.x} ${bottom}` });
    place.arcs = [shape("g", { class: `arc${stateOf(view, index, "head")}` }, line ?? "")];
    canvas.append(...place.arcs);
  });
  return places;
}

// A tree for a paper: as SVG, and as LaTeX for tikz-dependency.

import { shape } from "../dom.js";
import { glossRows, stacked } from "./words.js";

const FONT = "'Noto Sans', 'DejaVu Sans', sans-serif";
const [LEVEL, LINE, GAP, MARGIN] = [22, 19, 18, 10];

// For each line of the interlinear, its text for each word.
const linesOf = (view) => ["form", ...glossRows(view).map(([field]) => field), "tag"]
  .map((field) => view.words.map((word) => word[field] ?? ""));

// The words' indices from left to right.
const leftToRight = ({ words, direction }) => (direction === "rtl" ? [...words.keys()].reverse() : [...words.keys()]);

export function asSvg(view) {
  const { words } = view;
  const lines = linesOf(view);
  const ruler = document.createElement("canvas").getContext("2d");
  const widthOf = (text, size) => Object.assign(ruler, { font: `${size}px ${FONT}` }).measureText(text).width;
  const sizeOf = (line) => (line ? 13 : 17);
  const centres = [];
  let [edge, previous] = [MARGIN, undefined];
  for (const index of leftToRight(view)) {
    const half = Math.max(20, ...lines.map((texts, line) => widthOf(texts[index], sizeOf(line)))) / 2;
    const between = [[index, previous], [previous, index]].find(([one, other]) => words[one]?.head - 1 === other);
    centres[index] = Math.round(Math.max(edge + half, between ? centres[previous] + widthOf(words[between[0]].label, 12) + 36 : 0));
    [edge, previous] = [centres[index] + half + GAP, index];
  }
  const spans = words.map(({ head }, index) => ({ index, low: Math.min(index, head - 1), high: Math.max(index, head - 1) }));
  const arcs = stacked(spans.filter(({ low }) => low >= 0), () => LEVEL);
  const top = Math.max(0, ...arcs.map((arc) => arc.height)) + LEVEL;
  const base = top + MARGIN + 6;
  const text = (content, x, y, size, more = {}) => shape("text", { x, y, "font-size": size, ...more }, content);
  const [paths, labels] = [[], []];
  words.forEach(({ head, label }, index) => {
    const [x, y] = [centres[index], base - (arcs.find((arc) => arc.index === index)?.height ?? top)];
    const bend = head ? Math.sign(x - centres[head - 1]) * 7 : 0;
    const from = head ? centres[head - 1] + bend : x;
    const d = head ? `M${from} ${base}V${y + 7}q0 -7 ${bend} -7H${x - bend}q${bend} 0 ${bend} 7V${base - 5}` : `M${x} ${y}V${base - 5}`;
    const half = widthOf(label, 12) / 2 + 3;
    paths.push(shape("path", { d, fill: "none", stroke: "black" }), shape("path", { d: `M${x - 3.5} ${base - 7}h7l-3.5 7z` }));
    labels.push(shape("rect", { x: (from + x) / 2 - half, y: y - 7, width: 2 * half, height: 14, fill: "white" }), text(label, (from + x) / 2, y + 4, 12));
  });
  const texts = lines.flatMap((each, line) => each.map((content, index) => text(content, centres[index], base + LINE * (line + 1), sizeOf(line))));
  const foot = base + LINE * (lines.length + 1) + 6;
  const [translation] = view.translations;
  const width = Math.ceil(Math.max(edge, translation ? widthOf(`‘${translation}’`, 14) + 2 * MARGIN : 0));
  const height = foot + (translation ? MARGIN : -LINE + 4);
  const picture = shape("svg", { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT, "text-anchor": "middle" },
    shape("title", {}, view.text), shape("rect", { width, height, fill: "white" }), ...paths, ...labels, ...texts,
    translation ? text(`‘${translation}’`, MARGIN, foot, 14, { "text-anchor": "start" }) : "");
  return `${new XMLSerializer().serializeToString(picture).replace(/[\0-\x08\x0b-\x1f]/g, "")}\n`;
}

// In deptext, \& parts the words, so an ampersand of the text needs another name.
const ESCAPES = {
  "\\": "\\textbackslash{}", "&": "\\char38{}", "~": "\\textasciitilde{}", "^": "\\textasciicircum{}",
  "<": "\\textless{}", ">": "\\textgreater{}", "|": "\\textbar{}", "[": "{[}", "]": "{]}",
};
const escaped = (text) => text.replace(/[\\&~^<>|[\]{}$#%_]/g, (mark) => ESCAPES[mark] ?? `\\${mark}`);

export function asLatex(view) {
  const order = leftToRight(view);
  const column = (index) => order.indexOf(index) + 1;
  const arcs = stacked(view.words.map(({ head }, index) => ({ index, low: Math.min(index, head - 1), high: Math.max(index, head - 1) }))
    .filter(({ low }) => low >= 0), () => 3);
  const top = Math.max(0, ...arcs.map((arc) => arc.height)) + 3;
  const edge = ({ head, label }, index) => (head
    ? `\\depedge[edge height=${arcs.find((arc) => arc.index === index).height}ex]{${column(head - 1)}}{${column(index)}}{${escaped(label)}}`
    : `\\deproot[edge height=${top + 3}ex]{${column(index)}}{${escaped(label)}}`);
  return [
    "% Needs \\usepackage{tikz-dependency}, and XeLaTeX or LuaLaTeX for most scripts.",
    "\\begin{dependency}",
    "  \\begin{deptext}[column sep=1em]",
    ...linesOf(view).map((texts) => `    ${order.map((index) => escaped(texts[index]) || "{}").join(" \\& ")} \\\\`),
    "  \\end{deptext}",
    ...view.words.map((word, index) => `  ${edge(word, index)}`),
    "\\end{dependency}",
    ...view.translations.slice(0, 1).map((text) => `\n\`${escaped(text)}'`),
    "",
  ].join("\n");
}

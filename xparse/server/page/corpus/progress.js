// The counts, the curve, and what the server has noticed about the file.

import { choose } from "../dialogs.js";
import { inTable } from "../differences.js";
import { byId, count, element, isolated, shape } from "../dom.js";
import { dismiss, notify } from "../notices.js";
import { ask } from "../server.js";
import { inTurn } from "../turns.js";

const MILLISECONDS_BETWEEN_LOOKS = 2000;
const [WIDTH, HEIGHT, LEFT, TOP, FOOT] = [900, 260, 40, 8, 22];

function drawCurve(points) {
  const most = Math.max(100, points.at(-1)?.words ?? 0);
  const x = (words) => LEFT + (WIDTH - LEFT - 6) * words / most;
  const y = (percent) => TOP + (HEIGHT - TOP - FOOT) * (1 - percent / 100);
  byId("curve").setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
  byId("curve").replaceChildren(
    ...[0, 25, 50, 75, 100].flatMap((percent) => [
      shape("line", { x1: LEFT, x2: WIDTH, y1: y(percent), y2: y(percent) }),
      shape("text", { x: LEFT - 6, y: y(percent) + 4, "text-anchor": "end" }, `${percent}%`),
    ]),
    shape("text", { x: LEFT, y: HEIGHT - 4 }, "0"),
    shape("text", { x: WIDTH, y: HEIGHT - 4, "text-anchor": "end" }, `${count(most, "word")} corrected`),
    ...points.map(({ words, accuracy }) => shape("circle", { cx: x(words), cy: y(accuracy), r: 2.5 })),
    shape("polyline", { points: points.map(({ words, recent }) => `${x(words)},${y(recent)}`).join(" ") }));
}

function show({ file, sentences, words, left, begun, curve, recentWords, learnedWords, isLearning }) {
  byId("counts").textContent = `${count(sentences, "tree")}, ${left.toLocaleString("en")} to go${begun ? `, ${begun.toLocaleString("en")} begun` : ""}`;
  byId("recent").textContent = curve.length
    ? `Lately, ${Math.round(curve.at(-1).recent)}% of words had the right head and relation before you corrected them. A dot is a sentence; the line covers the last ${recentWords} words.`
    : "Each tree that you accept shows here how much of the suggestion was right.";
  const learned = learnedWords ? `The parser has learned from ${count(learnedWords, "word")} of yours.` : "";
  byId("learning").textContent = `${file} has ${count(words, "word")}. ${learned}${isLearning ? " Learning…" : ""}`;
  drawCurve(curve);
}

const LOSSES = { lost: "is missing", reverted: "has lost corrections", returned: "is back, though you took it out" };
let onSettled;

async function settle(restore) {
  await ask("edit/vanished", { restore });
  await onSettled();
  await refreshProgress();
}

async function showLosses() {
  const content = (await ask("edit/vanished")).flatMap(({ id, text, kind, differences }) => [
    element("p", {}, element("b", {}, "Sentence ", isolated(id ?? ""), ` ${LOSSES[kind]}: `), isolated(text)),
    differences.length ? inTable(differences, ["In the file now", "As you decided"]) : "",
  ]);
  const answer = await choose("The file is not as you decided", content, ["Put back", "Keep the file as it is"]);
  if (answer) return settle(answer === "Put back");
  dismiss("vanished");
  await refreshProgress();
}

function warn({ file, faults, vanished }) {
  if (faults.length) notify("file", faults.join(" "));
  else dismiss("file");
  if (!vanished) return dismiss("vanished");
  notify("vanished", `${file} has lost your work on ${count(vanished, "sentence")}. An editor may have saved an older copy.`,
    { actions: { "Show what was lost": () => inTurn(showLosses), "Put back": () => inTurn(() => settle(true)) } });
}

export async function refreshProgress() {
  try {
    const progress = await ask("edit/progress");
    dismiss("connection");
    show(progress);
    warn(progress);
  } catch (error) {
    notify("connection", error.message);
  }
}

// `afterSettling` shows again what may have been put back.
export async function watchProgress(afterSettling) {
  onSettled = afterSettling;
  await refreshProgress();
  setTimeout(watchProgress, MILLISECONDS_BETWEEN_LOOKS, afterSettling);
}

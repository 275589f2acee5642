// The counts, the curve, and what the server has noticed about the file.

import { byId, count, shape } from "./dom.js";
import { dismiss, notify } from "./notices.js";
import { ask } from "./server.js";

const MILLISECONDS_BETWEEN_LOOKS = 2000;
const [WIDTH, HEIGHT, LEFT, TOP, FOOT] = [620, 130, 40, 8, 22];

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

function show({ file, sentences, words, left, curve, recentWords, learnedWords, isLearning }) {
  byId("counts").textContent = `${count(sentences, "tree")} (${count(words, "word")}) in ${file}, ${left.toLocaleString("en")} to go`;
  byId("recent").textContent = curve.length
    ? `Lately, ${Math.round(curve.at(-1).recent)}% of words had the right head and relation before you corrected them. A dot is a sentence; the line covers the last ${recentWords} words.`
    : "Each tree that you accept shows here how much of the suggestion was right.";
  const learned = learnedWords ? `The parser has learned from ${count(learnedWords, "word")} of yours.` : "";
  byId("learning").textContent = isLearning ? `${learned} Learning…` : learned;
  drawCurve(curve);
}

function warn({ file, faults, vanished }) {
  if (faults.length) notify("file", faults.join(" "));
  else dismiss("file");
  if (!vanished) return dismiss("vanished");
  const settle = (restore) => () => ask("edit/vanished", { restore }).then(refreshProgress, (error) => notify("request", error.message));
  notify("vanished", `${file} has lost ${count(vanished, "tree")} that you accepted. An editor may have saved an older copy.`,
    { actions: { "Put back": settle(true), "Leave out": settle(false) } });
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

export async function watchProgress() {
  await refreshProgress();
  setTimeout(watchProgress, MILLISECONDS_BETWEEN_LOOKS);
}

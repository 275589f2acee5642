// The sentence in hand on the screen.

import { inLine } from "../differences.js";
import { byId, element, isolated } from "../dom.js";
import { movedIn } from "../drawing/words.js";
import { objectionItems } from "./questions.js";

export const STATES = { new: "not begun", begun: "begun", finished: "finished", changed: "changed", unreadable: "unreadable" };
const AT_LENGTH = { ...STATES, changed: "changed, not yet accepted", unreadable: "unreadable in the file" };

const key = (name) => element("kbd", {}, name);

const clock = (milliseconds) => `${Math.floor(milliseconds / 60_000)}:${String(Math.floor(milliseconds / 1000) % 60).padStart(2, "0")}`;

function showNeighbour(side, text, parts) {
  byId(side).disabled = text === null;
  byId(side).replaceChildren(...parts(element("bdi", { className: "clipped" }, text ?? "")));
}

// One line on what has just happened, or else on what might be done.
function news({ view, breaks }, said) {
  const moved = movedIn(view);
  if (moved.length) return [said ? `${said} ` : "", "Moved: ", ...inLine(moved)];
  if (said || !breaks.length) return said ? [said] : [];
  return [`A new sentence may begin at word ${breaks[0] + 1}, `, isolated(view.words[breaks[0]].form), "; ", key("X"), " splits it there."];
}

export function showSentence(sentence, said, onObjection) {
  byId("sentence").hidden = !sentence;
  byId("all-done").hidden = Boolean(sentence);
  if (!sentence) {
    for (const id of ["hint", "objections"]) byId(id).replaceChildren();
    return byId("moved").replaceChildren(said);
  }
  const { view, place, total, state, note, before, after } = sentence;
  const number = `${(place + 1).toLocaleString("en")} of ${total.toLocaleString("en")}`;
  const id = [view.id !== String(place + 1) && view.id, view.speaker, /^\d+$/.test(view.start) && clock(view.start)]
    .filter(Boolean).flatMap((each) => [" · ", isolated(each)]);
  byId("sentence-id").replaceChildren(number, " · ", element("span", { className: `state ${state}` }, AT_LENGTH[state]), ...id);
  showNeighbour("before", before, (text) => [key("["), text]);
  showNeighbour("after", after, (text) => [text, key("]")]);
  Object.assign(byId("text"), { textContent: view.text, dir: view.direction });
  byId("translations").replaceChildren(...view.translations.map((text) => element("p", { dir: view.direction }, isolated(text))));
  byId("note").replaceChildren(...(note ? [isolated(note)] : []));
  byId("objections").replaceChildren(...objectionItems(view, onObjection));
  byId("moved").replaceChildren(...news(sentence, said));
}

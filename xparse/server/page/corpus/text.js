// The whole text in order, with each sentence's state and note.

import { byId, count, element } from "../dom.js";
import { STATES } from "../sentence/screen.js";
import { ask } from "../server.js";
import { idOf, List, plain, quiet } from "./list.js";

const draw = ({ place, id, text, state, note }) => [
  quiet((place + 1).toLocaleString("en")),
  idOf(id === String(place + 1) ? "" : id),
  element("span", { className: `state ${state}` }, state === "new" ? "" : STATES[state]),
  element("span", { className: "words-of", dir: "auto" }, text),
  element("bdi", { className: "note" }, note),
];

// `open(choose)` opens the sentence that `choose()` gives once earlier requests are done.
export function textPanel(open) {
  const panel = byId("text-panel");
  const [input, which] = [panel.querySelector("input"), panel.querySelector("select")];
  const list = new List(panel, 28, draw, (item) => open(() => item ?? list.chosen));
  let [rows, here] = [[], 0];

  function filter() {
    const typed = plain(input.value.trim());
    const isWanted = (row) => !which.value || (which.value === "note" ? row.note : which.value.includes(row.state));
    const named = rows.find((row) => row.id === input.value.trim()) ?? (/^\d+$/.test(typed) ? rows[typed - 1] : undefined);
    const found = rows.filter((row) => isWanted(row) && (named || !typed || (row.plain ??= plain(`${row.id} ${row.text} ${row.note}`)).includes(typed)));
    list.show(found, typed && !named ? 0 : Math.max(0, found.findIndex((row) => row.place >= (named?.place ?? here))));
    const tally = Object.entries(STATES).map(([state, name]) => [found.filter((row) => row.state === state).length, name]);
    panel.querySelector(".summary").textContent = `${count(found.length, "sentence")}${found.length ? ": " : ""}`
      + tally.filter(([number]) => number).map(([number, name]) => `${number.toLocaleString("en")} ${name}`).join(", ");
  }

  input.oninput = which.onchange = filter;
  return {
    enter() {
      input.value = "";
      input.focus();
    },
    async load(sentence) {
      rows = (await ask("edit/text")).map(([key, id, text, state, note], place) => ({ key, id, text, state, note, place }));
      here = sentence?.place ?? 0;
      filter();
    },
  };
}

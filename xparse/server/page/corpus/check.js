// What `xparse check` finds in the finished trees.

import { byId, count, element } from "../dom.js";
import { ask } from "../server.js";
import { idOf, inContext, List, plain } from "./list.js";

const draw = (line) => [
  element("span", { className: line.isError ? "state is-error" : "state begun" }, line.isError ? "error" : "to look at"),
  element("span", { title: line.message }, line.message),
  idOf(line.id),
  inContext(line),
];

export function checkPanel(open) {
  const panel = byId("check-panel");
  const [input, summary] = [panel.querySelector("input"), panel.querySelector(".summary")];
  const list = new List(panel, 50, draw, (item) => open(() => item ?? list.chosen));
  let lines = [];

  function filter(current) {
    const typed = plain(input.value.trim());
    list.show(lines.filter(({ id, rule, message, form }) => plain(`${id} ${rule} ${message} ${form}`).includes(typed)), current);
  }

  function show(found) {
    ({ lines } = found);
    summary.textContent = `In ${count(found.trees, "tree")}: ${count(found.errors, "error")}, and ${count(found.doubts, "place")} to look at.`
      + (lines.length < found.errors + found.doubts ? ` The first ${lines.length.toLocaleString("en")} are listed.` : "");
    filter(list.current);
  }

  input.oninput = () => filter(0);
  return {
    enter() {
      summary.textContent = "Checking…";
      input.focus();
    },
    // Checking a large treebank takes seconds, and nothing else should wait for it.
    load() {
      ask("edit/findings").then(show, (error) => { summary.textContent = error.message; });
    },
  };
}

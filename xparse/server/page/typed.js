// The page without a text: it draws the trees of what is typed.

import { drawArcs } from "./drawing/arcs.js";
import { byId, element } from "./dom.js";
import { dismiss, notify } from "./notices.js";
import { ask } from "./server.js";

const MILLISECONDS_OF_PAUSE = 300;

let views = [];
let latest = 0;

function render() {
  byId("drawings").replaceChildren();
  for (const view of views) {
    const diagram = element("div", { className: "diagram" });
    const columns = element("details", {}, element("summary", {}, "CoNLL-U"), element("pre", {}, view.tree));
    byId("drawings").append(element("section", { className: "card" }, diagram, columns));
    drawArcs(diagram, view, { hasColumns: true });
  }
}

async function parse() {
  const number = ++latest;
  try {
    const found = await ask("draw", { text: byId("typed-text").value });
    if (number !== latest) return;
    views = found;
    dismiss("request");
    render();
  } catch (error) {
    notify("request", error.message);
  }
}

export function startTyped() {
  let timer;
  byId("typed").hidden = false;
  byId("typed").onsubmit = (event) => { event.preventDefault(); parse(); };
  byId("typed-text").oninput = () => { clearTimeout(timer); timer = setTimeout(parse, MILLISECONDS_OF_PAUSE); };
  byId("typed-text").focus();
  window.addEventListener("resize", render);
}

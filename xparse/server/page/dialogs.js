// Questions to the user. Each resolves to the answer, or to nothing if the user cancels.

import { byId, element, isolated } from "./dom.js";
import { explain } from "./glossary.js";

// The answer comes from `open`'s callback, not from the `close` event, which fires too late for
// a fast typist's next key.
function modal(dialog, open) {
  return new Promise((resolve) => {
    const finish = (answer) => { dialog.close(); resolve(answer); };
    dialog.oncancel = () => resolve();
    dialog.onclick = (event) => {
      const box = dialog.getBoundingClientRect();
      const { clientX: x, clientY: y } = event;
      if (event.target === dialog && (x < box.left || x > box.right || y < box.top || y > box.bottom)) finish();
    };
    const word = document.querySelector(".word.chosen")?.getBoundingClientRect();
    dialog.showModal();
    // It must not hide the word that it asks about.
    const isInTheWay = word && word.bottom > innerHeight - dialog.offsetHeight - 8;
    dialog.classList.toggle("above", Boolean(isInTheWay && word.top > dialog.offsetHeight));
    open(finish);
  });
}

// `search(typed)` gives the options, each with a `value` and three `columns`.
function pick(title, search) {
  const dialog = byId("picker");
  const [input, list] = [dialog.querySelector("input"), byId("options")];
  byId("picker-title").replaceChildren(...title);
  return modal(dialog, (finish) => {
    let options, current;
    const move = (index) => {
      current = Math.max(0, Math.min(index, options.length - 1));
      [...list.children].forEach((item, place) => { item.ariaSelected = String(place === current); });
      list.children[current]?.scrollIntoView({ block: "nearest" });
      input.setAttribute("aria-activedescendant", `option-${current}`);
    };
    input.oninput = () => {
      options = search(input.value.trim());
      list.replaceChildren(...options.map(({ value, columns: [name, about, extra] }, place) =>
        element("li", { id: `option-${place}`, role: "option", onclick: () => finish(value) },
          element("b", {}, name), element("span", { dir: "auto" }, about), element("span", { className: "quiet" }, extra))));
      move(0);
    };
    input.onkeydown = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 8, PageUp: -8 }[event.key];
      if (event.isComposing || !(step || event.key === "Enter")) return;
      event.preventDefault();
      if (step) move(current + step);
      else if (options.length) finish(options[current].value);
    };
    input.value = "";
    input.oninput();
  });
}

export function pickName(field, word) {
  const all = word.choices[field].map(([name, chance]) => ({
    value: name,
    columns: [name, explain(field, name), chance >= 0.005 ? `${Math.round(100 * chance)}%` : ""],
  }));
  return pick([field === "tag" ? "The tag of " : "The relation of ", isolated(word.form)], (typed) => {
    const wanted = typed.toLowerCase();
    const closeness = ({ value, columns }) => {
      const name = value.toLowerCase();
      return [name === wanted, name.startsWith(wanted), name.includes(wanted), columns[1].toLowerCase().includes(wanted)].indexOf(true);
    };
    const found = all.filter((option) => closeness(option) >= 0).sort((a, b) => closeness(a) - closeness(b));
    const isNewSubtype = field === "label" && /^[a-z]+:[a-z]+$/.test(wanted) && !found.some((option) => option.value === wanted);
    return isNewSubtype ? [...found, { value: wanted, columns: [wanted, explain(field, wanted), "new"] }] : found;
  });
}

const MOST_LISTED = 300;

export function pickSentence(sentences) {
  return pick(["Finished sentences, the latest first"], (typed) => sentences
    .filter(({ id, text }) => `${id} ${text}`.toLowerCase().includes(typed.toLowerCase()))
    .slice(-MOST_LISTED)
    .reverse()
    .map(({ key, id, text }) => ({ value: key, columns: [id ?? "", text, ""] })));
}

export function askForParts(form) {
  const dialog = byId("splitter");
  const { parts, multiword } = dialog.querySelector("form").elements;
  parts.value = form;
  return modal(dialog, (finish) => {
    dialog.onsubmit = (event) => {
      event.preventDefault();
      finish(event.submitter.value ? { action: multiword.checked ? "multiword" : "split", text: parts.value } : undefined);
    };
    parts.setSelectionRange(form.length, form.length);
  });
}

// Resolves to the chosen one of `answers`. The first, which Enter chooses, should be the safe one.
export function choose(title, items, answers) {
  const dialog = byId("question");
  byId("question-title").textContent = title;
  dialog.querySelector("ul").replaceChildren(...items);
  const buttons = answers.map((answer, place) => element("button", { type: "button", className: place ? "" : "primary" }, answer));
  dialog.querySelector(".buttons").replaceChildren(...buttons);
  return modal(dialog, (finish) => {
    for (const button of buttons) button.onclick = () => finish(button.textContent);
  });
}

export const showHelp = () => modal(byId("help"), () => {});

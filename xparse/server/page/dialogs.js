// Questions to the user. Each resolves to the answer, or to nothing if the user cancels.

import { byId, element } from "./dom.js";
import { COMMANDS } from "./keys.js";

// The answer comes from `open`'s callback, not from the `close` event, which fires too late for
// a fast typist's next key.
export function modal(dialog, open) {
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
export function pick(title, search) {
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

// Options with a name that is, begins with or holds what was typed; then those explained by it.
export function closest(options, typed) {
  const wanted = typed.toLowerCase();
  const closeness = ({ columns }) => {
    const [name, about] = columns.map((each) => each.toLowerCase());
    const last = name.split("=").at(-1);
    return [name === wanted || last === wanted, name.startsWith(wanted) || last.startsWith(wanted), name.includes(wanted), about.includes(wanted)].indexOf(true);
  };
  return options.filter((option) => closeness(option) >= 0).sort((a, b) => closeness(a) - closeness(b));
}

export function onSubmit(dialog, answer, prepare) {
  return modal(dialog, (finish) => {
    dialog.onsubmit = (event) => {
      event.preventDefault();
      finish(event.submitter.value ? answer() : undefined);
    };
    prepare();
  });
}

// `fields` are rows of a name, a caption, a value and a hint. Resolves to those that were changed.
export function askForFields(title, fields, focused = fields[0][0]) {
  const dialog = byId("fields");
  const inputs = fields.map(([name, , value, placeholder = ""]) => element("input", { name, defaultValue: value ?? "", placeholder, dir: "auto" }));
  byId("fields-title").replaceChildren(...title);
  dialog.querySelector("div").replaceChildren(...fields.map(([, caption], place) => element("label", {}, caption, inputs[place])));
  const changed = () => Object.fromEntries(inputs
    .filter(({ name, value, defaultValue }) => value !== defaultValue || (name === focused && value))
    .map(({ name, value }) => [name, value]));
  return onSubmit(dialog, changed, () => {
    const input = inputs.find(({ name }) => name === focused);
    input.focus();
    input.select();
  });
}

// Resolves to the chosen one of `answers`. The first, which Enter chooses, should be the safe one.
export function choose(title, content, answers) {
  const dialog = byId("question");
  byId("question-title").textContent = title;
  dialog.querySelector("div").replaceChildren(...content);
  const buttons = answers.map((answer, place) => element("button", { type: "button", className: place ? "" : "primary" }, answer));
  dialog.querySelector(".buttons").replaceChildren(...buttons);
  return modal(dialog, (finish) => {
    for (const button of buttons) button.onclick = () => finish(button.textContent);
    buttons[0].focus();
  });
}

export function pickCommand() {
  const all = Object.values(COMMANDS).filter(({ name }) => name !== "more")
    .map(({ name, key, title, about }) => ({ value: name, columns: [title, about, key] }));
  return pick(["What would you like to do?"], (typed) => closest(all, typed));
}

export function showHelp() {
  byId("help").querySelector("dl").replaceChildren(...Object.values(COMMANDS).map(({ key, about }) =>
    element("div", {}, element("dt", {}, element("kbd", {}, key)), element("dd", {}, about))));
  return modal(byId("help"), () => { byId("help").scrollTop = 0; });
}

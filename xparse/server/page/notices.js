// Messages under the header, one for each topic.

import { byId, element } from "./dom.js";

const shown = new Map();

export function dismiss(topic) {
  shown.get(topic)?.box.remove();
  shown.delete(topic);
}

// `actions` maps a button's name to what it does.
export function notify(topic, text, { isFault = true, actions } = {}) {
  if (shown.get(topic)?.text === text) return;
  dismiss(topic);
  const buttons = Object.entries(actions ?? { Close: () => {} }).map(([name, act]) =>
    element("button", { onclick: () => { box.remove(); act(); } }, name));
  const box = element("div", { className: isFault ? "notice fault" : "notice" }, element("span", {}, text), ...buttons);
  shown.set(topic, { text, box });
  byId("notices").append(box);
}

// Which command a key stands for.

const NAMED = {
  ArrowLeft: "left", ArrowRight: "right", ArrowUp: "up", ArrowDown: "down", Home: "first", End: "last",
  Enter: "enter", Escape: "cancel", Delete: "release", Backspace: "erase", "?": "help",
};
const LETTERS = {
  b: "back", d: "doubt", f: "finished", g: "group", h: "head", k: "confirm", m: "merge", n: "skip",
  p: "save", r: "label", s: "split", t: "tag", u: "undo", G: "ungroup", U: "redo",
};

// On a Tamil or Arabic keyboard, a key counts as the Latin letter or the digit in its place.
function character(event) {
  if (/^[a-z0-9]$/i.test(event.key)) return event.key.toLowerCase();
  return /^(?:Key|Digit)(.)$/.exec(event.code)?.[1].toLowerCase();
}

// A command's name, a digit, or nothing.
export function commandOf(event) {
  const typed = character(event);
  if (event.ctrlKey || event.metaKey) {
    return { z: event.shiftKey ? "redo" : "undo", y: "redo" }[typed];
  }
  if (event.altKey) return undefined;
  if (NAMED[event.key]) return NAMED[event.key];
  return /^\d$/.test(typed) ? typed : LETTERS[event.shiftKey ? typed?.toUpperCase() : typed];
}

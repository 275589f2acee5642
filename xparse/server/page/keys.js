// Every command with its key. The buttons, the list of commands and the help are made from this.

// A name, the key, the button's text, and what it does.
const TABLE = [
  ["head", "H", "Head", "Choose the word's head, by arrows or number"],
  ["root", "0", "Root", "Make the word the root"],
  ["label", "R", "Relation", "Change its relation"],
  ["tag", "T", "Tag", "Change its tag"],
  ["lemma", "L", "Lemma", "Change its lemma"],
  ["features", "E", "Features", "Add or remove a feature"],
  ["word", "W", "Respell", "Respell the word, or edit its glosses"],
  ["confirm", "K", "Keep", "Keep the word as it is shown"],
  ["release", "Delete", "Free", "Leave its arc and tag to the parser again"],
  ["doubt", "D", "Next doubt", "Go to the next doubtful word"],
  ["moved", "Shift+D", "Next moved", "Go to the next word that the parser moved"],
  ["split", "S", "Split word", "Split the word"],
  ["merge", "M", "Merge", "Merge the word with the next"],
  ["group", "G", "Group", "Group it with the next as a multiword token"],
  ["ungroup", "Shift+G", "Ungroup", "Ungroup a multiword token"],
  ["cut", "X", "Split sentence", "Begin a new sentence at this word"],
  ["join", "J", "Join", "Join this sentence and the next"],
  ["note", "C", "Note", "Leave a note on the sentence"],
  ["translation", "Shift+T", "Translation", "Edit the translation"],
  ["fill", "Shift+L", "Suggest", "Suggest lemmas and features where none are"],
  ["accept", "Enter", "Accept", "Accept the tree into the file"],
  ["withdraw", "Shift+W", "Withdraw", "Take the tree out of the file, as a draft"],
  ["discard", "Shift+Delete", "Discard", "Discard this sentence's draft"],
  ["undo", "U", "Undo", "Undo the last step, wherever it was"],
  ["redo", "Shift+U", "Redo", "Redo it"],
  ["skip", "N", "Skip", "Leave the sentence for later"],
  ["back", "B", "Back", "Go back to the sentence that you came from"],
  ["previous", "[", "Previous", "Open the text's previous sentence"],
  ["following", "]", "Following", "Open the text's next sentence"],
  ["order", "O", "Order", "Go on in the text's order, or by usefulness"],
  ["layout", "Z", "Tree", "See the whole tree at once, or the arcs"],
  ["rows", "I", "Rows", "Hide or show lemmas and features"],
  ["sentence", "Esc", "Sentence", "Return to the sentence"],
  ["text", "F", "Text", "List the whole text, and find a sentence"],
  ["search", "/", "Search", "Search for words, and change them all"],
  ["similar", "Shift+F", "Same word", "Search for this word"],
  ["check", "V", "Check", "List what is wrong or inconsistent"],
  ["progress", "Shift+P", "Progress", "See how good the suggestions are"],
  ["svg", "Shift+S", "SVG", "Save the tree as an SVG picture"],
  ["latex", "Shift+X", "LaTeX", "Save the tree for tikz-dependency"],
  ["treebank", "Shift+O", "Write the treebank", "Write all trees in the text's order"],
  ["save", "P", "Save the parser", "Save the parser as it has learned"],
  ["more", ".", "More", "Find any of these commands by name"],
  ["help", "?", "Help", "Show all keys"],
];

export const COMMANDS = Object.fromEntries(TABLE.map(([name, key, title, about]) => [name, { name, key, title, about }]));

const BY_KEY = {
  ...Object.fromEntries(TABLE.map(([name, key]) => [key, name])),
  ArrowLeft: "left", ArrowRight: "right", ArrowUp: "up", ArrowDown: "down", Home: "first", End: "last",
  PageUp: "previous", PageDown: "following", Enter: "enter", Escape: "sentence", Backspace: "erase",
};
const MARKS = { BracketLeft: "[", BracketRight: "]", Slash: "/", Period: "." };

// On a Tamil or Arabic keyboard, a key counts as the Latin letter, digit or mark in its place.
function character({ key, code }) {
  if (/^[a-z0-9]$/i.test(key)) return key.toUpperCase();
  return /^(?:Key|Digit)(.)$/.exec(code)?.[1] ?? MARKS[code] ?? key;
}

// A command's name, a digit, or nothing.
export function commandOf(event) {
  const typed = character(event);
  if (/^[[\]/.?]$/.test(event.key) && !event.metaKey && event.ctrlKey === event.getModifierState("AltGraph")) return BY_KEY[event.key];
  if (event.ctrlKey || event.metaKey) return { Z: event.shiftKey ? "redo" : "undo", Y: "redo" }[typed];
  if (event.altKey) return undefined;
  if (/^\d$/.test(typed)) return typed;
  if (event.shiftKey && typed === "/") return "help";
  return BY_KEY[event.shiftKey ? `Shift+${typed}` : typed];
}

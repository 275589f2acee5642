import { byId } from "./dom.js";
import { startEditor } from "./commands.js";
import { notify } from "./notices.js";
import { ask } from "./server.js";
import { startTyped } from "./typed.js";

// Pasting the address with its token into an open tab changes only the part after #.
window.addEventListener("hashchange", () => location.reload());

try {
  const { name, hasText } = await ask("about");
  byId("model").textContent = name;
  await (hasText ? startEditor() : startTyped());
} catch (error) {
  notify("start", error.message);
}

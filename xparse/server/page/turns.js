// Requests run in the order of the user's actions, each on the result of the last.

import { dismiss, notify } from "./notices.js";

let queue = Promise.resolve();
let waiting = 0;

export function inTurn(task) {
  document.body.ariaBusy = String(++waiting > 0);
  queue = queue.then(async () => {
    try {
      dismiss("request");
      await task();
    } catch (error) {
      notify("request", error.message[0].toUpperCase() + error.message.slice(1));
    }
    document.body.ariaBusy = String(--waiting > 0);
  });
  return queue;
}

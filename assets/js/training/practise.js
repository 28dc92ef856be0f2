/** The page that offers the drills and the practice rack. */

import { reasonOf, request } from "../api.js";
import { refuse } from "../bubble.js";
import { find, findAll, setText } from "../dom.js";
import { startDrill } from "./status.js";

/**
 * @param {HTMLElement} button
 * @param {() => Promise<void>} work
 * @param {HTMLElement} [anchor] where to say that it failed
 */
function onPress(button, work, anchor = button) {
  button.addEventListener("click", () => work().catch((error) => refuse(anchor, reasonOf(error))));
}

/** @returns {Promise<{id: string, path: string}>} */
const practiceRack = () => request("POST", "/api/v1/practice");

for (const button of findAll(document, "[data-start]")) {
  onPress(button, () => startDrill(button.dataset.start ?? ""));
}
onPress(find(document, "#open-rack"), async () => location.assign((await practiceRack()).path));

/** @type {HTMLDialogElement} */
const question = find(document, "#reset");
const ask = find(document, "#ask-reset");
ask.addEventListener("click", () => question.showModal());
onPress(
  find(document, "#do-reset"),
  async () => {
    await request("POST", `/api/v1/racks/${(await practiceRack()).id}/reset`);
    setText(find(document, "#reset-done"), "It is as new.");
  },
  ask,
);

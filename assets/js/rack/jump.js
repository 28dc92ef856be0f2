/** The list in the bar that scrolls a tall rack to one of its units. */

import { find } from "../dom.js";

export function mountJump() {
  /** @type {HTMLSelectElement} */
  const list = find(document, "#jump");
  list.addEventListener("change", () => document.getElementById(list.value)?.scrollIntoView());
  list.addEventListener("blur", () => {
    list.value = "";
  });
}

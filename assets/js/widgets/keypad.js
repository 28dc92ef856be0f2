/** The computer's keyboard as a panel's keypad. */

import { closest } from "../dom.js";

/** What has a use of its own for the keys. */
const TYPED_IN = "input:not([type=range], [type=checkbox]), select, textarea";

/**
 * Calls back once for each press of a digit or of a named key, while the focus
 * is inside an element. The browser keeps its shortcuts.
 * @param {HTMLElement} root
 * @param {Record<string, string>} names the keypad's own for keys other than digits, by the browser's
 * @param {(name: string) => void} press a digit is named as in "digit-7"
 */
export function onKeypad(root, names, press) {
  root.addEventListener("keydown", (event) => {
    const name = /^\d$/.test(event.key) ? `digit-${event.key}` : names[event.key];
    if (!name || event.ctrlKey || event.metaKey || event.altKey || closest(event, TYPED_IN)) {
      return;
    }
    event.preventDefault();
    if (!event.repeat) {
      press(name);
    }
  });
}

/** Strips of tape: inputs with a data-label attribute, written on in place. */

import { closest } from "../dom.js";

/** @import { Unit } from "./unit.js" */

const TAPES = "input[data-label]";

/** @param {Unit<any>} unit */
export function bindLabels(unit) {
  unit.root.addEventListener("change", async (event) => {
    /** @type {HTMLInputElement | null} */
    const tape = closest(event, TAPES);
    if (tape && !(await unit.call(tape, "PUT", `/labels/${tape.dataset.label}`, { text: tape.value }))) {
      write(unit, tape);
    }
  });
  unit.root.addEventListener("keydown", (event) => {
    /** @type {HTMLInputElement | null} */
    const tape = closest(event, TAPES);
    if (tape && event.key === "Escape") {
      write(unit, tape);
    }
    if (tape && (event.key === "Escape" || event.key === "Enter")) {
      tape.blur();
    }
  });
}

/** @param {Unit<any>} unit */
export function showLabels(unit) {
  /** @type {HTMLInputElement[]} */
  const tapes = unit.findAll(TAPES);
  const isBeingWritten = (/** @type {HTMLInputElement} */ tape) =>
    tape === document.activeElement && tape.value !== tape.title;
  tapes.filter((tape) => !isBeingWritten(tape)).forEach((tape) => write(unit, tape));
}

/**
 * @param {Unit<any>} unit
 * @param {HTMLInputElement} tape
 */
function write(unit, tape) {
  tape.value = tape.title = unit.labels[tape.dataset.label ?? ""] ?? "";
}

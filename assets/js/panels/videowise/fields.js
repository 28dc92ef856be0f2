/** The lists and typed fields with which a matrix and a receiver are set up. */

import { refuse, remark } from "../../bubble.js";
import { element } from "../../dom.js";

/** @import { Unit } from "../../rack/unit.js" */
/** @typedef {{number: number, dwell: number}} Step */

const DEFAULT_DWELL = 3;

/**
 * Gives a list the numbers from 1 to count, and keeps the choice if it can.
 * @param {HTMLSelectElement} list
 * @param {number} count
 * @param {number} [first] the choice of a list that had none
 */
export function fillNumbers(list, count, first = 1) {
  if (list.length !== count) {
    const chosen = Number(list.value) || first;
    list.replaceChildren(...Array.from({ length: count }, (_, i) => element("option", {}, String(i + 1))));
    list.value = String(Math.min(chosen, count));
  }
}

/**
 * Binds a typed field that shows and stores one of several numbered things,
 * which the list in its row picks.
 * @param {Unit<any>} unit
 * @param {string} control
 * @param {(picked: number) => string} read
 * @param {(picked: number, text: string) => unknown} write makes the control's value, or throws why not
 */
export function bindField(unit, control, read, write) {
  /** @type {HTMLInputElement} */
  const field = unit.find(`input[data-control="${control}"]`);
  const picker = field.closest(".row")?.querySelector("select");
  const picked = () => Number(picker?.value);
  const show = () => {
    if (document.activeElement !== field && field.ariaInvalid !== "true") {
      field.value = read(picked());
    }
  };
  const discard = () => {
    field.ariaInvalid = null;
    field.value = read(picked());
  };

  // What was refused stays in the field, to be put right.
  field.addEventListener("change", async () => {
    let stored = false;
    try {
      stored = await unit.set(control, write(picked(), field.value), field);
    } catch (error) {
      refuse(field, error instanceof Error ? error.message : String(error));
    }
    field.ariaInvalid = stored ? null : "true";
    if (stored) {
      remark(field, "Stored");
    }
  });
  field.addEventListener("keydown", (event) => event.key === "Escape" && discard());
  picker?.addEventListener("change", discard);
  unit.onState(show);
}

/** @param {Step[] | undefined} steps */
export function formatSteps(steps) {
  return (steps ?? []).map((step) => `${step.number}:${step.dwell}`).join(" ");
}

/**
 * Reads "1:5 2:10", "1, 2, 3" and the like.
 * @param {string} text
 * @returns {Step[]}
 */
export function parseSteps(text) {
  const words = text
    .replace(/\s*:\s*/g, ":")
    .split(/[\s,;]+/)
    .filter(Boolean);
  return words.map((word) => {
    const parts = /^(\d{1,6})(?::(\d{1,6})s?)?$/.exec(word);
    if (!parts) {
      throw new Error(`write each step as number:seconds, such as 2:5, not "${word.slice(0, 20)}"`);
    }
    return { number: Number(parts[1]), dwell: Number(parts[2] ?? DEFAULT_DWELL) };
  });
}

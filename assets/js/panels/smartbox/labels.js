/** The box's own labels: shown under each port, and written in a table. */

import { setText } from "../../dom.js";

/** @import { Box } from "../smartbox.js" */

/**
 * A lamp takes the colour that its label names.
 * @type {Record<string, RegExp>}
 */
const COLOURS = { red: /^red/i, amber: /^(amber|orange|yellow)/i, green: /^green/i, blue: /^blue/i };

/** @param {Box} unit */
export function mountLabels(unit) {
  /** @type {HTMLInputElement[]} */
  const fields = unit.findAll("[data-label-of]");
  /** @param {string | undefined} source */
  const nameOf = (source) => unit.state.labels.find((label) => label.source === source)?.name ?? "";

  for (const field of fields) {
    const source = field.dataset.labelOf;
    field.addEventListener("change", async () => {
      if (!(await unit.set("label", { source, name: field.value.trim() }, field))) {
        field.value = nameOf(source);
      }
    });
  }
  unit.onState((_, changed) => {
    if (!changed.has("labels")) {
      return;
    }
    for (const caption of unit.findAll("[data-source]")) {
      setText(caption, nameOf(caption.dataset.source));
      caption.title = nameOf(caption.dataset.source);
    }
    for (const field of fields.filter((other) => other !== document.activeElement)) {
      field.value = nameOf(field.dataset.labelOf);
    }
    unit.findAll(".bulb").forEach((bulb, line) => {
      for (const [colour, names] of Object.entries(COLOURS)) {
        bulb.classList.toggle(colour, names.test(nameOf(`OUTPUT${line}`)));
      }
    });
  });
}

/** The two EL displays, and the small ones of the keypad, joystick and trackball. */

import { closest, setText } from "../../dom.js";

/** @import { A83, State } from "../a83.js" */

const FIRST_OVER_POT = 12;

/** @param {A83} unit */
export function mountDisplays(unit) {
  unit.onState((state, changed) => {
    unit.show("menu", state.menu);
    setText(unit.find("[data-status]"), state.status_line);
    setText(unit.find("[data-entry]"), state.entry);
    setText(unit.find('[data-legend="joystick"]'), state.joystick);
    setText(unit.find('[data-legend="trackball"]'), state.trackball);
    for (const side of /** @type {const} */ (["left", "right"])) {
      if (changed.has(side)) {
        unit.findAll(`[data-display="${side}"] p`).forEach((row, i) => setText(row, state[side][i]));
      }
    }
    if (changed.has("softkeys")) {
      state.softkeys.forEach((legend, n) => showSoftkey(unit, n, legend));
    }
  });

  // People who have never met a softkey touch its legend.
  unit.root.addEventListener("click", (event) => {
    const control = closest(event, "[data-over]")?.dataset.over;
    if (control) {
      unit.work(control);
    }
  });
}

/**
 * @param {A83} unit
 * @param {number} n
 * @param {State["softkeys"][number]} legend
 */
function showSoftkey(unit, n, { text, inverse }) {
  const caption = unit.find(`[data-over="softkey-${n}"]`);
  const words = text.trim().replace(/ +/g, " ") || "blank";
  setText(caption, text);
  caption.toggleAttribute("data-inverse", inverse);
  unit.find(`[data-control="softkey-${n}"]`).ariaLabel = `Softkey ${n}: ${words}${inverse ? ", highlighted" : ""}`;
  if (n >= FIRST_OVER_POT) {
    const pot = n - FIRST_OVER_POT;
    unit.find(`[data-control="softpot-${pot}"]`).ariaLabel = `Softpot ${pot}: ${words}`;
  }
}

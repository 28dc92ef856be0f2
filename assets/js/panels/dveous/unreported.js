/** The parts of the panel that a real unit's protocol says nothing of. */

import { refuse } from "../../bubble.js";

/** @import { Dveous, State } from "./state.js" */

const REASON = "A real unit does not report this, so it cannot be worked from here.";

/**
 * Greys each part whose data-needs names a key that is null. Its controls are
 * inert, so it is the part itself that answers a press, and help mode.
 * @param {Dveous} unit
 */
export function mountUnreported(unit) {
  for (const part of unit.findAll("[data-needs]")) {
    const key = /** @type {keyof State} */ (part.dataset.needs);
    const greyed = () => part.hasAttribute("data-unreported");

    part.addEventListener("click", () => greyed() && refuse(part, REASON));
    unit.onState((state) => {
      const unreported = state[key] === null;
      if (unreported === greyed()) {
        return;
      }
      part.toggleAttribute("data-unreported", unreported);
      part.ariaDescription = unreported ? REASON : null;
      if (unreported) {
        part.dataset.help = REASON;
      } else {
        delete part.dataset.help;
      }
      for (const child of part.children) {
        child.toggleAttribute("inert", unreported && !child.matches("legend, .unreported"));
      }
    });
  }
}

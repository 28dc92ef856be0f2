/** Help mode: a sentence about whatever is under the pointer or has the focus. */

import { Bubble } from "../bubble.js";
import { closest, find } from "../dom.js";

/** @import { Rack } from "./rack.js" */

/** @param {Rack} rack */
export function mountHelp(rack) {
  const button = find(document, "#help");
  const bubble = new Bubble("help");
  let helping = false;
  let touching = false;

  /** @param {Event} event */
  const explain = (event) => {
    const target = helping ? closest(event, "[data-help], [data-control]") : null;
    const text = target && helpFor(rack, target);
    if (target && text) {
      bubble.show(target, text);
    } else {
      bubble.hide();
    }
  };
  /** @param {boolean} on */
  const setHelping = (on) => {
    helping = on;
    button.ariaPressed = String(on);
    if (on) {
      bubble.show(button, button.dataset.help ?? "");
    } else {
      bubble.hide();
    }
  };

  button.addEventListener("click", () => setHelping(!helping));
  document.addEventListener("keydown", (event) => event.key === "Escape" && setHelping(false));
  document.addEventListener("pointerover", explain);
  document.addEventListener("focusin", explain);

  // A finger cannot hover, so in help mode a touch explains and does nothing else.
  rack.root.addEventListener(
    "pointerdown",
    (event) => {
      touching = helping && event.pointerType === "touch";
      if (touching) {
        event.stopPropagation();
      }
    },
    { capture: true },
  );
  for (const type of ["click", "input"]) {
    rack.root.addEventListener(
      type,
      (event) => {
        if (touching && helping) {
          event.preventDefault();
          event.stopPropagation();
        }
      },
      { capture: true },
    );
  }
}

/**
 * An element's own data-help comes first, then the device's help for its control.
 * @param {Rack} rack
 * @param {HTMLElement} target
 */
function helpFor(rack, target) {
  const unit = rack.units.get(target.closest("[data-device]")?.getAttribute("data-device") ?? "");
  const help = target.dataset.help ?? unit?.about.controls[target.dataset.control ?? ""];
  return help ?? "This control cannot be worked on this unit, in its present mode.";
}

/** The tag that hangs on a unit when something is wrong with it. */

import { setText } from "../dom.js";

/** @import { Unit } from "./unit.js" */

/** @param {Unit<any>} unit */
export function bindNotice(unit) {
  const restart = unit.find(".chassis > .notice [data-restart]");
  restart.addEventListener("click", () => unit.call(restart, "POST", "/restart"));
}

/** @param {Unit<any>} unit */
export function showNotice(unit) {
  const { failure, link, link_reason: reason, faulty, mode } = unit.about;
  const texts = [];
  if (failure) {
    texts.push(`Stopped: ${failure}`);
  } else if (link === "down") {
    texts.push(`Link down: ${reason}`);
  }
  if (faulty) {
    texts.push("A fault is set on a port");
  }
  unit.root.toggleAttribute("data-failed", Boolean(failure));
  unit.root.toggleAttribute("data-stale", link === "down" && mode !== "emulate");
  unit.find(".chassis > .notice").hidden = texts.length === 0;
  setText(unit.find(".chassis > .notice span"), texts.join(" · "));
  unit.find(".chassis > .notice [data-restart]").hidden = !failure;
}

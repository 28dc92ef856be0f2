/** Pausing the rack, and stepping it field by field. */

import { reasonOf, request } from "../api.js";
import { refuse } from "../bubble.js";
import { find } from "../dom.js";
import { fieldsPerSecond } from "../timecode.js";

/** @param {import("../rack/rack.js").Rack} rack */
export function mountPause(rack) {
  const pause = find(document, "#rack-pause");
  const step = find(document, "#rack-step");
  const stepSecond = find(document, "#rack-step-second");

  /**
   * @param {HTMLElement} button
   * @param {string} route
   * @param {{fields: number}} [body]
   */
  const call = (button, route, body) =>
    request("POST", `${rack.api}/${route}`, body).catch((error) => refuse(button, reasonOf(error)));

  pause.addEventListener("click", () => call(pause, rack.header.paused ? "resume" : "pause"));
  step.addEventListener("click", () => call(step, "step", { fields: 1 }));
  stepSecond.addEventListener("click", () =>
    call(stepSecond, "step", { fields: Math.round(fieldsPerSecond(rack.header)) }),
  );
  rack.addEventListener("update", () => {
    pause.ariaPressed = String(rack.header.paused);
    step.hidden = stepSecond.hidden = !rack.header.paused;
  });
}

/** The field clock's displays and lamps, beside the monitors. */

import { find, setLamp } from "../dom.js";
import { timecode } from "../timecode.js";
import { sevenSegment } from "../widgets/segments.js";

/** @import { Rack } from "./rack.js" */

const FIELD_DIGITS = 10;

/** @param {Rack} rack */
export function mountClockFace(rack) {
  const face = find(rack.root, "#monitor");
  const showTime = sevenSegment(find(face, "#clock-time"), "88:88:88:88");
  const showField = sevenSegment(find(face, "#clock-field"), "8".repeat(FIELD_DIGITS));
  let inSight = false;
  new IntersectionObserver((entries) => {
    inSight = entries[entries.length - 1].isIntersecting;
  }).observe(face);

  rack.addEventListener("frame", () => {
    if (inSight) {
      const field = Math.floor(rack.field());
      showTime(timecode(field, rack.header));
      showField(String(field));
    }
  });
  rack.addEventListener("update", () => {
    setLamp(find(face, "[data-lamp=running]"), rack.online && !rack.header.paused);
    setLamp(find(face, "[data-lamp=paused]"), rack.online && rack.header.paused);
    setLamp(find(face, "[data-lamp=online]"), rack.online);
  });
}

/** What a matrix sends to one of its monitors. */

import { fieldsPerSecond } from "../../timecode.js";
import { twoDigits } from "../../widgets/numerals.js";
import { receiverOf } from "./camera.js";

/** @import { Matrix } from "./matrix.js" */
/** @import { Tube } from "./tube.js" */

/**
 * @param {Matrix} matrix
 * @param {number} monitor
 */
export function outputOf(matrix, monitor) {
  return matrix.state.monitors?.[monitor - 1] ?? { camera: 0, sequence: 0, alarm: 0 };
}

/**
 * Shows an output on a tube. A real matrix sends us no video, so it gets lettering alone.
 * @param {Tube} tube
 * @param {Matrix} matrix
 * @param {number} monitor
 */
export function showOutput(tube, matrix, monitor) {
  const { camera, sequence, alarm } = outputOf(matrix, monitor);
  const emulated = matrix.about.mode === "emulate";
  const inPlaceOfVideo = camera ? `CAMERA ${camera}` : "NOT REPORTED";
  tube.look(emulated ? camera : 0, receiverOf(matrix.rack, camera));
  tube.root.toggleAttribute("data-alarm", alarm > 0);
  tube.root.toggleAttribute("data-clock-unset", matrix.state.clock?.set === false);
  tube.letter({
    top: camera ? `${twoDigits(camera)} ${matrix.state.titles[camera] ?? ""}` : "",
    middle: alarm ? `ALARM ${alarm}` : emulated ? "" : inPlaceOfVideo,
    bottom: clockText(matrix) + (sequence ? ` S${sequence}` : ""),
  });
}

/** @param {Matrix} matrix */
function clockText({ state: { clock }, rack }) {
  if (!clock) {
    return "";
  }
  const seconds = clock.seconds + Math.max(0, rack.field() - clock.field) / fieldsPerSecond(rack.header);
  return formatTime(seconds * 1000);
}

/**
 * Writes a time as 1997-03-18 21:30:00.
 * @param {number} milliseconds since 1970, read as if in UTC
 */
export function formatTime(milliseconds) {
  return new Date(milliseconds).toISOString().slice(0, 19).replace("T", " ");
}

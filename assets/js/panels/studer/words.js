/** The texts of a Studer's displays. */

import { clockText, stopwatchText, twoDigits } from "../../widgets/numerals.js";

/** @import { State } from "./state.js" */

const ROLLOVER_HOURS = 100;

/** @type {Record<string, string>} */
const MOTIONS = {
  stop: "Stop",
  play: "Play",
  record: "Record",
  reverse: "Reverse play",
  forward: "Wind",
  rewind: "Rewind",
  shuttle: "Shuttle",
  locate: "Locating",
};

/**
 * Gives the form "-00:01:02.3".
 * @param {number} seconds
 */
export function timerText(seconds) {
  const tenths = Math.trunc(Math.abs(seconds) * 10);
  return `${seconds < 0 && tenths > 0 ? "-" : ""}${stopwatchText(tenths, ROLLOVER_HOURS)}`;
}

/**
 * Gives the time code at a distance into the magnetic tape. Leader has none.
 * @param {number} seconds
 * @param {number} framesPerSecond
 */
export function codeText(seconds, framesPerSecond) {
  const frames = twoDigits((seconds % 1) * framesPerSecond);
  return seconds < 0 ? "--:--:--:--" : `${clockText(seconds, ROLLOVER_HOURS)}:${frames}`;
}

/**
 * Gives the line on the LCD.
 * @param {State} state
 */
export function statusText(state) {
  const motion = motionText(state);
  return state.lockout ? `Local lockout · ${motion}` : motion;
}

/** @param {State} state */
function motionText({ tape, transport, result, located, rehearsing }) {
  if (tape && !tape.threaded) {
    return "Tape out: press thread";
  }
  if (transport === null) {
    return "Motion not reported";
  }
  if (result === "failure") {
    return tape ? "Target is off the tape" : "The last motion failed";
  }
  if (result === "trying" && transport !== "locate") {
    return `${MOTIONS[transport]}: braking`;
  }
  if (rehearsing?.length) {
    return "Rehearsing";
  }
  return located ? "Located" : MOTIONS[transport];
}

/** The texts of a Studer's displays. */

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

/** @param {number} n */
const twoDigits = (n) => String(Math.floor(n)).padStart(2, "0");

/** @param {number} seconds not below zero */
const clock = (seconds) =>
  [(seconds / 3600) % ROLLOVER_HOURS, (seconds / 60) % 60, seconds % 60].map(twoDigits).join(":");

/**
 * Gives the form "-00:01:02.3".
 * @param {number} seconds
 */
export function timerText(seconds) {
  const tenths = Math.trunc(Math.abs(seconds) * 10);
  return `${seconds < 0 && tenths > 0 ? "-" : ""}${clock(tenths / 10)}.${tenths % 10}`;
}

/**
 * Gives the time code at a distance into the magnetic tape. Leader has none.
 * @param {number} seconds
 * @param {number} framesPerSecond
 */
export function codeText(seconds, framesPerSecond) {
  return seconds < 0 ? "--:--:--:--" : `${clock(seconds)}:${twoDigits((seconds % 1) * framesPerSecond)}`;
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

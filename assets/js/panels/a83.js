/** The Abekas A83's panel. */

import { mountDisplays } from "./a83/displays.js";
import { mountInputs } from "./a83/inputs.js";
import { mountPeripherals } from "./a83/peripherals.js";
import { mountTimeline } from "./a83/timeline.js";

/**
 * @typedef {object} Slave
 * @property {string} name
 * @property {boolean} live
 * @property {boolean} field_based
 */

/**
 * @typedef {object} Register
 * @property {Record<number, {data: number}>} slaves
 */

/**
 * @typedef {object} State
 * @property {"device" | "setup"} menu
 * @property {number | null} selected
 * @property {string} entry
 * @property {string} status_line
 * @property {{text: string, inverse: boolean}[]} softkeys
 * @property {string[]} left
 * @property {string[]} right
 * @property {string} joystick
 * @property {string} trackball
 * @property {number} position
 * @property {number} speed
 * @property {number} direction
 * @property {number} length
 * @property {Record<number, Slave>} slaves
 * @property {Record<number, {position: number, speed: number}>} transports
 * @property {number | null} register
 * @property {boolean} learning
 * @property {Record<number, Register>} registers
 */

/** @typedef {import("../rack/unit.js").Unit<State>} A83 */

/** @param {A83} unit */
export default function mount(unit) {
  mountDisplays(unit);
  mountInputs(unit);
  mountPeripherals(unit);
  mountTimeline(unit);
}

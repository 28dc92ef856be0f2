/** What the server says of an attempt at a drill, and words for it. */

import { request } from "../api.js";

/**
 * @typedef {object} Target
 * @property {string} device
 * @property {"control" | "port" | "tape" | "tool"} kind
 * @property {string} name
 * @property {string} [value]
 *
 * @typedef {object} Status
 * @property {number} revision
 * @property {number} attempt
 * @property {string} person
 * @property {boolean} yours
 * @property {string} rack
 * @property {string} drill
 * @property {string} name
 * @property {"running" | "passed" | "shown" | "failed" | "left"} outcome
 * @property {number} step
 * @property {number} steps
 * @property {number} seconds
 * @property {number} hints
 * @property {number} shown
 * @property {number} mistakes
 * @property {string} [say]
 * @property {Target} [place]
 * @property {string[]} [choices]
 * @property {Target} [traffic]
 * @property {boolean} [has_hint]
 * @property {string} [hint]
 * @property {Target[]} [lights]
 * @property {string} [problem]
 * @property {boolean} [showing]
 * @property {string} [doing]
 * @property {string} [next]
 */

/**
 * Starts a drill, and goes to its rack.
 * @param {string} id
 */
export async function startDrill(id) {
  /** @type {Status} */
  const status = await request("POST", `/api/v1/drills/${id}/start`);
  history.scrollRestoration = "manual";
  location.assign(`/racks/${status.rack}`);
}

/** @param {number} seconds */
export function clock(seconds) {
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

/** Where each camera looks, which reaches a monitor as its video would: not by the bus. */

import { fieldsPerSecond } from "../../timecode.js";

/** @import { Rack } from "../../rack/rack.js" */
/** @import { Unit } from "../../rack/unit.js" */

/**
 * @typedef {{pan: number, tilt: number, zoom: number}} Position in hundredths
 * @typedef {{from: number, speed: number, distance: number}} Axis
 * @typedef {object} ReceiverState
 * @property {number} address
 * @property {number} baud
 * @property {Position | null} position null until a real unit has reported
 * @property {{field: number, pan: Axis, tilt: Axis, zoom: Axis} | null} travel
 * @property {boolean} moving
 * @property {number} preset
 * @property {number} tour
 * @property {number[] | null} aux
 * @property {number[] | null} presets
 * @property {Record<number, import("./fields.js").Step[]>} tours
 */

const FULL_TURN = 36000;

/**
 * Returns the emulated receiver that drives a camera: the one at its number.
 * @param {Rack} rack
 * @param {number} camera
 * @returns {Unit<ReceiverState> | undefined}
 */
export function receiverOf(rack, camera) {
  for (const unit of rack.units.values()) {
    if (unit.about.model === "videowise-receiver" && unit.about.mode === "emulate" && unit.state.address === camera) {
      return unit;
    }
  }
  return undefined;
}

/**
 * Returns where a receiver's camera looks at this moment.
 * @param {Unit<ReceiverState>} receiver
 * @returns {Position | null}
 */
export function positionOf(receiver) {
  const { travel, position } = receiver.state;
  if (!travel) {
    return position ?? null;
  }
  const seconds = Math.max(0, receiver.rack.field() - travel.field) / fieldsPerSecond(receiver.rack.header);
  /** @param {Axis} axis */
  const at = (axis) => axis.from + Math.sign(axis.speed) * Math.min(Math.abs(axis.speed) * seconds, axis.distance);
  return { pan: ((at(travel.pan) % FULL_TURN) + FULL_TURN) % FULL_TURN, tilt: at(travel.tilt), zoom: at(travel.zoom) };
}

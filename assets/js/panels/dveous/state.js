/** The DVEOUS's state, and what follows from it between updates. */

import { pictureAt } from "./effect.js";

/** @import { Channel, Effect, Picture, Pose, Side } from "./effect.js" */

/**
 * @typedef {object} Editor
 * @property {Channel} channel
 * @property {Pose | null} trial
 * @property {boolean} auto_modify
 * @property {boolean} edited
 * @property {boolean} can_paste
 * @property {string} undo
 * @property {string} redo
 */

/**
 * A key is null where a real unit has not reported it.
 * @typedef {object} State
 * @property {number | null} effect
 * @property {number | null} position
 * @property {number | null} speed
 * @property {string | null} timecode
 * @property {string | null} motion
 * @property {{phase: number, stops_at: number | null} | null} course
 * @property {boolean | null} local
 * @property {boolean | null} locked
 * @property {boolean | null} breaks
 * @property {boolean | null} manual
 * @property {number | null} tbar
 * @property {{name: string, channels: Effect} | null} workspace
 * @property {Editor | null} editor
 * @property {{number: number, length: number}[] | null} registers
 * @property {Record<Channel, {front: number, back: number}> | null} sources
 * @property {Record<Channel, Side> | null} on_air
 */

/** @typedef {import("../../rack/unit.js").Unit<State>} Dveous */

export const PLAY_SPEED = 1000;

/**
 * Where the transport is some fields after a state was taken. A real unit is
 * never run ahead of its own report.
 * @param {State} state
 * @param {number} elapsed
 */
export function positionAfter({ position, speed, course }, elapsed) {
  if (position === null || !speed || !course) {
    return position;
  }
  const reached = position + Math.floor((course.phase + speed * Math.floor(elapsed)) / PLAY_SPEED);
  if (course.stops_at === null) {
    return reached;
  }
  return speed > 0 ? Math.min(reached, course.stops_at) : Math.max(reached, course.stops_at);
}

/**
 * The output at a position, with any trial pose in it; null if it is not known.
 * @param {State} state
 * @param {number | null} position
 * @returns {Picture | null}
 */
export function outputAt({ workspace, editor }, position) {
  if (!workspace || position === null) {
    return null;
  }
  const picture = pictureAt(workspace.channels, position);
  return editor?.trial ? { ...picture, [editor.channel]: editor.trial } : picture;
}

/**
 * Calls back with the position whenever it or the state has changed.
 * @param {Dveous} unit
 * @param {(position: number | null) => void} draw
 */
export function onPosition(unit, draw) {
  /** @type {number | null | undefined} */
  let drawn;
  /** @param {number} elapsed */
  const update = (elapsed) => {
    const position = positionAfter(unit.state, elapsed);
    if (position !== drawn) {
      drawn = position;
      draw(position);
    }
  };
  unit.onState(() => {
    drawn = undefined;
    update(Math.max(unit.rack.field() - unit.field, 0));
  });
  unit.onFrame(update);
}

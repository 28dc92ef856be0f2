/**
 * The picture that an effect gives at any field. These are the sums of the
 * server's package effect, in the same order, and a test holds them to it.
 */

/**
 * @typedef {"1A" | "1B" | "2A" | "2B"} Channel
 * @typedef {"x" | "y" | "size" | "rotate_x" | "rotate_y" | "rotate_z" | "perspective" | "opacity"} Param
 * @typedef {Record<Param, number>} Pose
 * @typedef {Pose & {field: number, motion: "linear" | "smooth", break: boolean}} Keyframe
 * @typedef {Record<Channel, Keyframe[]>} Effect
 * @typedef {Partial<Record<Channel, Pose>>} Picture
 * @typedef {"front" | "back" | ""} Side
 */

/** @type {Channel[]} From the top layer down. */
export const CHANNELS = ["1A", "1B", "2A", "2B"];

/** @type {Pose} */
const NORMAL = { x: 0, y: 0, size: 1000, rotate_x: 0, rotate_y: 0, rotate_z: 0, perspective: 500, opacity: 1000 };

const PARAMS = /** @type {Param[]} */ (Object.keys(NORMAL));

/** The longest effect, in fields. */
export const MAX_LENGTH = 18000;

const TURN = 3600;

/** @param {Effect} effect */
export function lengthOf(effect) {
  return Math.max(...CHANNELS.map((channel) => effect[channel].at(-1)?.field ?? 0));
}

/** @param {Effect} effect */
export function isEmpty(effect) {
  return CHANNELS.every((channel) => effect[channel].length === 0);
}

/**
 * The index of the keyframe in force: the last at or before the field, or else
 * the first. It is -1 for an empty track.
 * @param {Keyframe[]} track
 * @param {number} field
 */
export function indexAt(track, field) {
  const reached = track.filter((keyframe) => keyframe.field <= field).length;
  return Math.min(Math.max(reached - 1, 0), track.length - 1);
}

/**
 * @param {Keyframe[]} track
 * @param {number} field
 * @returns {Pose}
 */
export function poseAt(track, field) {
  const i = indexAt(track, field);
  const pose = { ...NORMAL };
  if (i < 0) {
    return pose;
  }
  const holds = i === track.length - 1 || field <= track[i].field;
  for (const param of PARAMS) {
    pose[param] = holds ? track[i][param] : Math.floor(between(track, i, field, param) + 0.5);
  }
  return pose;
}

/**
 * The pose of each channel in use. The empty effect passes 1A through.
 * @param {Effect} effect
 * @param {number} field
 * @returns {Picture}
 */
export function pictureAt(effect, field) {
  if (isEmpty(effect)) {
    return { "1A": NORMAL };
  }
  const used = CHANNELS.filter((channel) => effect[channel].length > 0);
  return Object.fromEntries(used.map((channel) => [channel, poseAt(effect[channel], field)]));
}

/**
 * The side that is turned to the viewer, if any is to be seen.
 * @param {Pose} pose
 * @returns {Side}
 */
export function facing(pose) {
  const turned = cosineSign(pose.rotate_x) * cosineSign(pose.rotate_y);
  if (turned === 0 || pose.size === 0 || pose.opacity === 0) {
    return "";
  }
  return turned > 0 ? "front" : "back";
}

/** @param {number} angle in tenths of a degree */
export function cosineSign(angle) {
  const fromBehind = Math.abs((Math.abs(angle) % TURN) - TURN / 2);
  return Math.sign(fromBehind - TURN / 4);
}

/** @type {(track: Keyframe[], i: number, field: number, param: Param) => number} */
function between(track, i, field, param) {
  const span = track[i + 1].field - track[i].field;
  const u = (field - track[i].field) / span;
  const from = track[i][param];
  const rise = track[i + 1][param] - from;
  if (track[i].motion === "linear") {
    return from + rise * u;
  }
  const leaving = tangent(track, i, param) * span - rise;
  const arriving = tangent(track, i + 1, param) * span - rise;
  const bow = leaving * (1 - u) - arriving * u;
  return from + rise * u + u * (1 - u) * bow;
}

/** @type {(track: Keyframe[], i: number, param: Param) => number} */
function tangent(track, i, param) {
  if (i === 0 || i === track.length - 1 || track[i].break) {
    return 0;
  }
  const before = slope(track, i - 1, param);
  const after = slope(track, i, param);
  return before * after <= 0 ? 0 : (2 * before * after) / (before + after);
}

/** @type {(track: Keyframe[], i: number, param: Param) => number} */
function slope(track, i, param) {
  return (track[i + 1][param] - track[i][param]) / (track[i + 1].field - track[i].field);
}

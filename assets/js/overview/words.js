/** Times and counts, in few enough words to read across a room. */

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** @param {number} milliseconds */
export function age(milliseconds) {
  const [size, name] = /** @type {const} */ ([
    [DAY, "days"],
    [HOUR, "h"],
    [MINUTE, "min"],
  ]).find(([size]) => milliseconds >= 2 * size) ?? [SECOND, "s"];
  return `${Math.max(0, Math.floor(milliseconds / size))} ${name}`;
}

/**
 * Returns the time of day, after the date if that is not today's.
 * @param {string} time
 */
export function moment(time) {
  const date = new Date(time);
  const day = date.toDateString() === new Date().toDateString() ? "" : `${date.toLocaleDateString()} `;
  return day + date.toLocaleTimeString([], { hourCycle: "h23" });
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

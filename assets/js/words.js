/** Times, counts and sizes, as every page writes them. */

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
 * Writes a time in this browser's zone, as 2026-03-01 09:30:00, or "" if it is no time.
 * @param {string | number} time
 */
export function dateAndTime(time) {
  const date = new Date(time);
  const shifted = new Date(date.getTime() - date.getTimezoneOffset() * MINUTE);
  return shifted.toJSON()?.slice(0, 19).replace("T", " ") ?? "";
}

/**
 * Returns the time of day, after the date if that is not today's.
 * @param {string} time
 */
export function moment(time) {
  const [today] = dateAndTime(Date.now()).split(" ");
  return dateAndTime(time).replace(`${today} `, "");
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} bytes */
export function formatSize(bytes) {
  return bytes < 2 ** 20 ? `${Math.ceil(bytes / 2 ** 10)} kB` : `${Number((bytes / 2 ** 20).toFixed(1))} MB`;
}

/** Numbers as displays write them. */

/**
 * Gives the whole part of a number, with at least two digits.
 * @param {number | string} n not below zero
 */
export const twoDigits = (n) => String(Math.floor(Number(n))).padStart(2, "0");

/**
 * Gives the form "00:01:02".
 * @param {number} seconds not below zero
 * @param {number} rollover the hours at which it starts again
 */
export function clockText(seconds, rollover) {
  return [(seconds / 3600) % rollover, (seconds / 60) % 60, seconds % 60].map(twoDigits).join(":");
}

/**
 * Gives the form "00:01:02.3".
 * @param {number} tenths of a second, not below zero
 * @param {number} rollover the hours at which it starts again
 */
export function stopwatchText(tenths, rollover) {
  return `${clockText(tenths / 10, rollover)}.${Math.floor(tenths % 10)}`;
}

/**
 * The answer of /api/v1/overview.
 *
 * @typedef {object} Overview
 * @property {string} now
 * @property {Alarm[]} alarms
 * @property {Alarm[]} cleared
 * @property {Site[]} sites
 *
 * @typedef {object} Alarm
 * @property {number} id
 * @property {string} [site] the other site that it is about
 * @property {string} [rack]
 * @property {string} [device]
 * @property {string} name
 * @property {"critical" | "warning"} severity
 * @property {string} text
 * @property {string} [detail]
 * @property {string} since
 * @property {boolean} [clearing]
 * @property {string} [acknowledged_by]
 * @property {string} [acknowledged_at]
 * @property {string} [cleared_at]
 * @property {string} [raised_by] the other site that raised it
 * @property {boolean} [stale]
 *
 * @typedef {object} Site
 * @property {string} name
 * @property {boolean} local
 * @property {"online" | "offline" | "unknown"} presence
 * @property {string} [reason]
 * @property {number} [age_ms]
 * @property {Rack[]} racks
 *
 * @typedef {object} Rack
 * @property {string} id
 * @property {string} name
 * @property {string} path
 * @property {boolean} paused
 * @property {Unit[]} units
 *
 * @typedef {object} Unit
 * @property {string} id
 * @property {string} name
 * @property {"emulate" | "remote" | "tap"} mode
 * @property {string} summary
 * @property {"up" | "down"} link
 * @property {string} [link_reason]
 * @property {number} [age_ms]
 */

export {};

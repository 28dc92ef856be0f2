/** The shape of a Studer's state. What is null is not known, or not on this model. */

/**
 * @typedef {{threaded: boolean, start: number, end: number, leader: number}} Tape
 * @typedef {{track: number, from: number, to: number, take: number}} Region
 *
 * @typedef {object} State
 * @property {string[]} features
 * @property {string | null} transport
 * @property {"trying" | "successful" | "failure" | null} result
 * @property {boolean | null} located
 * @property {string | null} timer
 * @property {number | null} seconds
 * @property {number | null} speed 1000 is play
 * @property {string | null} ips
 * @property {number[] | null} ready
 * @property {number[] | null} recording
 * @property {boolean | null} rehearse
 * @property {string | null} monitor
 * @property {string | null} auto_input
 * @property {boolean | null} mute
 * @property {boolean | null} lifter
 * @property {boolean | null} lockout
 * @property {boolean | null} external_reference
 * @property {string | null} timer_source
 * @property {boolean | null} code_valid
 * @property {boolean | null} external_code
 * @property {string | null} code_rate
 * @property {boolean | null} leader_stop
 * @property {number | null} leader_offset
 * @property {boolean | null} on_leader
 * @property {boolean | null} start_control
 * @property {boolean | null} vertical_lifter
 * @property {({timer: string, seconds: number} | null)[] | null} locators
 * @property {boolean | null} vari
 * @property {number | null} varispeed
 * @property {Tape | null} tape
 * @property {number[] | null} input
 * @property {number[] | null} signal
 * @property {number[] | null} rehearsing
 * @property {number | null} punched_at
 * @property {Region[] | null} recorded
 *
 * @typedef {import("../../rack/unit.js").Unit<State>} Recorder
 */

export {};

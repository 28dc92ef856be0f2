/** What the editor's tools share: the catalog, and the one way in which a rack is changed. */

import { reasonOf, request } from "../api.js";
import { find, setText } from "../dom.js";

/**
 * @typedef {object} Param
 * @property {string} name
 * @property {string} [help]
 * @property {"number" | "switch" | "choice" | "text" | "numbers" | "table"} kind
 * @property {number} [min]
 * @property {number} [max]
 * @property {boolean} [hex]
 * @property {string[]} [choices]
 * @property {unknown} [default]
 *
 * @typedef {object} Protocol
 * @property {string} name
 * @property {string} title
 * @property {{baud: number, parity: string}} line
 * @property {boolean} [needs_marks]
 * @property {Param} [address]
 * @property {Param[]} [settings]
 *
 * @typedef {{name: string, protocols: Protocol[]}} Connector
 * @typedef {{name: string, connectors: Connector[]}} Mode
 * @typedef {{name: string, title: string, settings?: Param[], modes: Mode[]}} Model
 * @typedef {{models: Model[], ptys: boolean}} Catalog
 *
 * The tables of a rack file. Their other keys depend on the model and the protocol.
 * @typedef {Record<string, unknown>} Table
 * @typedef {Table & {connector: string, direction?: string, protocol?: string, attach?: string}} PortTable
 * @typedef {Table & {id: string, model: string, name?: string, mode?: string, port: PortTable[]}} DeviceTable
 * @typedef {Table & {id: string, name: string, device: DeviceTable[]}} RackTable
 * @typedef {{revision: string, rack: RackTable}} Description
 */

export const ROOT = "/api/v1";
const MAX_TRIES = 4;
/** How the server begins its refusal of an edit from an old revision. */
const STALE = "someone else has changed the rack";

export class Desk {
  /** Edits go one at a time, so that quick clicks do not trip over each other. */
  #queue = Promise.resolve();
  /** @type {Catalog | null} */
  #catalog = null;

  /** @param {import("../rack/rack.js").Rack} rack */
  constructor(rack) {
    this.rack = rack;
    this.practice = rack.root.hasAttribute("data-private");
    /** Whether the person may attach things of the server's machine to this rack. */
    this.mayAttach = document.body.dataset.role === "administrator" && !this.practice;
  }

  /** @returns {Promise<Catalog>} */
  async catalog() {
    return (this.#catalog ??= await request("GET", `${ROOT}/catalog`));
  }

  /** @returns {Promise<Description>} */
  read() {
    return request("GET", `${this.rack.api}/description`);
  }

  /**
   * Makes a change to the rack as it is now. If someone else gets in first, the
   * change is made again on top of theirs, so both hold.
   * @param {(rack: RackTable) => void} change throws if it no longer makes sense
   * @returns {Promise<void>}
   */
  edit(change) {
    const done = this.#queue.then(() => this.#edit(change));
    this.#queue = done.catch(() => {});
    return done;
  }

  /** @param {(rack: RackTable) => void} change */
  async #edit(change) {
    for (let tries = 1; ; tries++) {
      const description = await this.read();
      change(description.rack);
      try {
        await request("PUT", `${this.rack.api}/description`, description);
        return;
      } catch (error) {
        if (!reasonOf(error).startsWith(STALE) || tries === MAX_TRIES) {
          throw error;
        }
      }
    }
  }

  /**
   * Says in the editor's bar what was done.
   * @param {string} text
   */
  say(text) {
    setText(find(this.rack.root, "#editor-news"), text);
  }
}

/**
 * @param {RackTable} rack
 * @param {string} id
 */
export function deviceIn(rack, id) {
  const device = rack.device.find((other) => other.id === id);
  if (!device) {
    throw new Error(`someone else has removed ${id} from the rack`);
  }
  return device;
}

/**
 * Returns the stem, or the stem with the first number that makes it unlike the rest.
 * @param {string} stem
 * @param {(string | undefined)[]} taken
 */
export function freeName(stem, taken) {
  const lowered = taken.map((name) => name?.toLowerCase());
  let name = stem;
  for (let n = 2; lowered.includes(name.toLowerCase()); n++) {
    name = `${stem}-${n}`;
  }
  return name;
}

/**
 * @param {unknown} a
 * @param {unknown} b
 */
export function same(a, b) {
  return JSON.stringify(a) === JSON.stringify(b);
}

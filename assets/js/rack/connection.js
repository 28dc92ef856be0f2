/** The WebSocket to a rack, which finds its own way back when it is lost. */

import { socketURL } from "../api.js";

/**
 * @typedef {object} Header
 * @property {string} id
 * @property {string} name
 * @property {"ntsc" | "pal"} standard
 * @property {boolean} drop_frame
 * @property {boolean} paused
 * @property {boolean} recording
 * @property {number} layout
 * @property {number} late_fields
 *
 * @typedef {object} About
 * @property {string} model
 * @property {"emulate" | "remote" | "tap"} mode
 * @property {"up" | "down"} link
 * @property {string} link_reason
 * @property {string} failure
 * @property {boolean} faulty
 * @property {Record<string, string>} controls each control's help, by name
 *
 * @typedef {object} DeviceUpdate
 * @property {number} field
 * @property {About} [about]
 * @property {Record<string, string>} [labels]
 * @property {Record<string, unknown>} [state]
 *
 * @typedef {object} Update
 * @property {"full" | "change"} type
 * @property {number} field
 * @property {Header} [rack]
 * @property {string} [offline] for another site's rack: why, and for how long, it has not been heard
 * @property {Record<string, DeviceUpdate>} [devices]
 *
 * @typedef {object} Command
 * @property {string} device
 * @property {string} control
 * @property {"" | "down" | "up" | "set"} action
 * @property {unknown} [value]
 */

// The server speaks every second, so this much silence is a lost connection.
const SILENCE_MS = 2500;
// A new socket gets longer, or a slow network could never deliver a full state.
const OPENING_MS = 10000;
const RETRY_MS = 700;
const LOST = "the connection to the server is lost";

export class Connection {
  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Map<number, (refusal: string) => void>} */
  #waiting = new Map();
  #lastID = 0;
  #timer = 0;

  /**
   * @param {string} path
   * @param {(update: Update) => void} onUpdate
   * @param {() => void} onLost
   */
  constructor(path, onUpdate, onLost) {
    this.path = path;
    this.onUpdate = onUpdate;
    this.onLost = onLost;
    this.#open();
  }

  /**
   * Sends a command, which is never queued for later.
   * @param {Command} command
   * @returns {Promise<string>} why it was refused, or "" if it was not
   */
  send(command) {
    if (this.#socket?.readyState !== WebSocket.OPEN) {
      return Promise.resolve(LOST);
    }
    const id = ++this.#lastID;
    this.#socket.send(JSON.stringify({ id, ...command }));
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  #open() {
    const socket = new WebSocket(socketURL(this.path));
    socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    socket.onclose = () => this.#lose();
    this.#socket = socket;
    this.#after(OPENING_MS, () => this.#lose());
  }

  /** @param {Update | {type: "answer", id: number, error?: string}} message */
  #receive(message) {
    this.#after(SILENCE_MS, () => this.#lose());
    if (message.type === "answer") {
      this.#waiting.get(message.id)?.(message.error ?? "");
      this.#waiting.delete(message.id);
    } else {
      this.onUpdate(message);
    }
  }

  #lose() {
    if (this.#socket) {
      this.#socket.onmessage = this.#socket.onclose = null;
      this.#socket.close();
      this.#socket = null;
    }
    this.#waiting.forEach((resolve) => resolve(LOST));
    this.#waiting.clear();
    this.onLost();
    this.#after(RETRY_MS, () => this.#open());
  }

  /**
   * @param {number} milliseconds
   * @param {() => void} then
   */
  #after(milliseconds, then) {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(then, milliseconds);
  }
}

/** One device in the browser: what a panel's script is given. */

import { reasonOf, request } from "../api.js";
import { refuse } from "../bubble.js";
import { find, findAll, setLamp } from "../dom.js";
import { bindControls, greyControls, showValue } from "./controls.js";
import { bindLabels, showLabels } from "./labels.js";
import { bindNotice, showNotice } from "./notice.js";

/** @import { About, Command, DeviceUpdate } from "./connection.js" */
/** @import { Rack } from "./rack.js" */

// How long the state has to catch up with a value that a person gave.
const SETTLE_MS = 500;

/** @template State */
export class Unit {
  /** The device's state, as it was at `field`. */
  state = /** @type {State} */ ({});
  field = 0;
  /** @type {Record<string, string>} */
  labels = {};
  /** @type {About} */
  about = { model: "", mode: "emulate", link: "up", link_reason: "", failure: "", faulty: false, controls: {} };
  /** The unit's section of the page. It is empty for a unit that is not shown. */
  root = document.createElement("section");

  /** @type {((state: State, changed: Set<string>) => void)[]} */
  #stateListeners = [];
  /** @type {((labels: Record<string, string>) => void)[]} */
  #labelListeners = [];
  /** @type {{draw: (elapsed: number) => void, always: boolean}[]} */
  #frameListeners = [];
  /** @type {Map<string, {value: unknown} | null>} controls with a value in flight, and the next to send */
  #sliding = new Map();
  /** @type {Map<string, unknown>} */
  #shown = new Map();
  /** @type {Map<string, number>} timers, by control */
  #settling = new Map();
  #life = new AbortController();
  #visible = false;
  #undrawn = false; // the state has changed since the last frame that was drawn

  /**
   * @param {Rack} rack
   * @param {string} id
   */
  constructor(rack, id) {
    this.rack = rack;
    this.id = id;
    /** The beginning of this device's routes. */
    this.api = `${rack.api}/devices/${id}`;
  }

  /** Aborted when the panel is taken off the page. Give it to listeners on anything outside the unit. */
  get signal() {
    return this.#life.signal;
  }

  /**
   * @template {Element} [T=HTMLElement]
   * @param {string} selector
   * @returns {T}
   */
  find(selector) {
    return find(this.root, selector);
  }

  /**
   * @template {Element} [T=HTMLElement]
   * @param {string} selector
   * @returns {T[]}
   */
  findAll(selector) {
    return findAll(this.root, selector);
  }

  /**
   * Calls back once the panel is mounted, and whenever the state changes, with
   * the top-level keys that did. It is not called while the device has stopped.
   * @param {(state: State, changed: Set<string>) => void} listener
   */
  onState(listener) {
    this.#stateListeners.push(listener);
  }

  /**
   * Calls back once the panel is mounted, and whenever a label changes.
   * @param {(labels: Record<string, string>) => void} listener
   */
  onLabels(listener) {
    this.#labelListeners.push(listener);
  }

  /**
   * Calls back on each animation frame while the unit is in sight, and once after
   * each state, with the fields that have passed since the state was true.
   * @param {(elapsed: number) => void} draw
   * @param {{always?: boolean}} [options] always: out of sight too, as for the monitor
   */
  onFrame(draw, { always = false } = {}) {
    this.#frameListeners.push({ draw, always });
  }

  /**
   * Shows a control's value: lights its key, or moves its slider, list or switch.
   * @param {string} control
   * @param {unknown} value
   */
  show(control, value) {
    this.#shown.set(control, value);
    if (!this.#sliding.has(control)) {
      showValue(this.root, control, value);
    }
  }

  /**
   * Brings a control that a person has moved back to what the state says of it,
   * in case the unit took another value, or changed while it was in the hand.
   * @param {string} control
   */
  settle(control) {
    const show = () => this.#shown.has(control) && this.show(control, this.#shown.get(control));
    clearTimeout(this.#settling.get(control));
    this.#settling.set(control, window.setTimeout(show, SETTLE_MS));
  }

  /**
   * Lights the lamps of a name, or puts them out.
   * @param {string} name
   * @param {boolean} on
   */
  lamp(name, on) {
    this.findAll(`[data-lamp="${name}"]`).forEach((lamp) => setLamp(lamp, on));
  }

  /**
   * Works a control. If it is refused, the reason is shown beside it.
   * @param {string} control
   * @param {Command["action"]} [action] a press and release if left out
   * @param {unknown} [value]
   * @param {Element} [anchor] where to show a refusal, if not at the control's own element
   * @returns {Promise<boolean>} whether it took effect
   */
  async work(control, action = "", value = undefined, anchor = undefined) {
    if (action === "up" && this.#sliding.has(control)) {
      this.#sliding.set(control, null); // a late value would take hold of it again
    }
    const refusal =
      this.#unavailable(control) || (await this.rack.connection.send({ device: this.id, control, action, value }));
    if (refusal && action !== "up") {
      refuse(anchor ?? this.root.querySelector(`[data-control="${control}"]`) ?? this.root, refusal);
      if (this.#shown.has(control)) {
        showValue(this.root, control, this.#shown.get(control), true);
      }
    }
    if (action === "set") {
      this.settle(control);
    }
    return !refusal;
  }

  /**
   * Gives a control a value.
   * @param {string} control
   * @param {unknown} value
   * @param {Element} [anchor]
   */
  set(control, value, anchor) {
    return this.work(control, "set", value, anchor);
  }

  /**
   * Gives a control one of a stream of values, as from a slider. One is in
   * flight at a time, and those that a newer one overtakes are never sent.
   * @param {string} control
   * @param {unknown} value
   * @param {Element} [anchor]
   */
  async slide(control, value, anchor) {
    const busy = this.#sliding.has(control);
    this.#sliding.set(control, { value });
    if (busy) {
      return;
    }
    for (let next = this.#sliding.get(control); next; next = this.#sliding.get(control)) {
      this.#sliding.set(control, null);
      await this.set(control, next.value, anchor);
    }
    this.#sliding.delete(control);
  }

  /**
   * Calls one of this device's routes. If it is refused, the reason is shown.
   * @param {Element} anchor
   * @param {string} method
   * @param {string} path after the device's own
   * @param {unknown} [body]
   * @returns {Promise<boolean>} whether it succeeded
   */
  async call(anchor, method, path, body) {
    if (this.rack.root.hasAttribute("data-afar")) {
      refuse(anchor, "this rack is at another site, and is read-only here");
      return false;
    }
    try {
      await request(method, this.api + path, body);
      return true;
    } catch (error) {
      refuse(anchor, reasonOf(error));
      return false;
    }
  }

  /** @param {string} control */
  #unavailable(control) {
    if (this.about.mode !== "remote" || control in this.about.controls || this.about.failure) {
      return ""; // the server gives the reason, if there is one
    }
    return Object.keys(this.about.controls).length
      ? "the protocol cannot do this to a real unit"
      : "this unit is read-only";
  }

  /**
   * Starts the family's script on a section of the page. For the rack alone.
   * @param {HTMLElement} section
   */
  async mount(section) {
    if (section === this.root) {
      return;
    }
    this.unmount();
    this.root = section;
    bindControls(this);
    bindLabels(this);
    bindNotice(this);
    // The controls are bound before the script is waited for, so that no gesture is lost.
    const family = section.dataset.family;
    const script = family ? await import(`../panels/${family}.js`) : null;
    script?.default(this);

    const sight = new IntersectionObserver((entries) => {
      this.#visible = entries[entries.length - 1].isIntersecting;
    });
    sight.observe(this.find(".front"));
    this.signal.addEventListener("abort", () => sight.disconnect());
    this.#draw({ field: this.field, about: this.about, labels: this.labels, state: Object(this.state) });
  }

  /** For the rack alone. */
  unmount() {
    delete this.root.dataset.signature; // it still has our listeners, so no redraw may keep it
    this.#life.abort();
    this.#life = new AbortController();
    this.#stateListeners = [];
    this.#labelListeners = [];
    this.#frameListeners = [];
  }

  /**
   * For the rack alone.
   * @param {DeviceUpdate} update
   * @param {boolean} full
   */
  update(update, full) {
    if (update.about && update.about.model !== this.about.model) {
      this.unmount(); // another model has taken this id, and its panel is on the way
    }
    this.field = update.field;
    this.about = update.about ?? this.about;
    if (update.labels) {
      this.labels = { ...this.labels, ...update.labels };
    }
    if (update.state && !this.about.failure) {
      this.state = /** @type {State} */ ({ ...(full ? {} : this.state), ...update.state });
    }
    if (this.root.isConnected) {
      this.#draw(update);
    }
  }

  /** @param {DeviceUpdate} update */
  #draw({ about, labels, state }) {
    if (about) {
      showNotice(this);
    }
    if (labels) {
      showLabels(this);
      this.#labelListeners.forEach((listener) => listener(this.labels));
    }
    if (state && !this.about.failure) {
      this.#undrawn = true;
      const changed = new Set(Object.keys(state));
      this.#stateListeners.forEach((listener) => listener(this.state, changed));
    }
    if (about || (state && this.about.mode !== "emulate")) {
      greyControls(this);
    }
  }

  /**
   * For the rack alone.
   * @param {number} field the rack's
   */
  animate(field) {
    if (this.about.failure) {
      return;
    }
    // A real unit that has gone quiet may have stopped, so its motion is not guessed.
    const unheard = this.about.link === "down" && this.about.mode !== "emulate";
    const elapsed = unheard ? 0 : Math.max(0, field - this.field);
    for (const { draw, always } of this.#frameListeners) {
      if (always || this.#visible || this.#undrawn) {
        draw(elapsed);
      }
    }
    this.#undrawn = false;
  }
}

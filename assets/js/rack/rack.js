/** A rack in the browser: its units, kept in step with the server. */

import { find, findAll, setText } from "../dom.js";
import { fieldsPerSecond } from "../timecode.js";
import { letGoOfEverything } from "../widgets/hold.js";
import { FieldClock } from "./clock.js";
import { Connection } from "./connection.js";
import { redraw } from "./layout.js";
import { Monitor } from "./monitor.js";
import { Unit } from "./unit.js";

/** @import { Header, Update } from "./connection.js" */

/**
 * Its events are "update" (after every update, and on losing the connection),
 * "layout" (units were drawn or redrawn) and "frame" (each animation frame).
 */
export class Rack extends EventTarget {
  /**
   * Every device of the rack, by id, even one that this page does not show.
   * @type {Map<string, Unit<any>>}
   */
  units = new Map();
  /** @type {Header} */
  header = {
    id: "",
    name: "",
    standard: "ntsc",
    drop_frame: false,
    paused: false,
    recording: false,
    layout: 0,
    late_fields: 0,
  };
  online = false;
  /** Set by whoever is removing the rack, and will take the page elsewhere. */
  leaving = false;

  #clock = new FieldClock();
  #heardAt = Date.now();
  #lost = false;
  #drawing = Promise.resolve();

  /** @param {HTMLElement} root */
  constructor(root) {
    super();
    this.root = root;
    /** The beginning of this rack's routes. */
    this.api = root.dataset.api ?? "";
    this.mayWork = root.hasAttribute("data-may-work");
    this.monitor = new Monitor(root);
    this.connection = new Connection(
      `${this.api}/live`,
      (update) => this.#update(update),
      () => this.#lose(),
    );
    requestAnimationFrame(() => this.#frame());
  }

  /** Returns the rack's present field number, with its fraction. */
  field() {
    return this.#clock.now();
  }

  /** @param {Update} update */
  #update(update) {
    const reconnected = this.#lost;
    this.#lost = false;
    this.header = update.rack ?? this.header;
    this.#clock.set(update.field, this.header.paused || update.offline ? 0 : fieldsPerSecond(this.header));
    this.#heardAt = Date.now();
    this.#showOffline(update.offline ?? "");

    const devices = update.devices ?? {};
    for (const [id, device] of Object.entries(devices)) {
      const unit = this.units.get(id) ?? new Unit(this, id);
      this.units.set(id, unit);
      try {
        unit.update(device, update.type === "full");
      } catch (error) {
        reportError(error); // changes are sent once, so one panel's fault must not cost the others theirs
      }
    }
    if (update.type === "full") {
      for (const [id, unit] of this.units) {
        if (!(id in devices)) {
          unit.unmount();
          this.units.delete(id);
        }
      }
      // The count of edits starts again with the server, so it proves nothing then.
      const stale = reconnected || String(this.header.layout) !== this.root.dataset.layout;
      this.#drawing = this.#drawing.then(() => this.#draw(stale)).catch(reportError);
    }
    this.dispatchEvent(new Event("update"));
  }

  /** @param {boolean} stale whether the page may show another layout than the rack has */
  async #draw(stale) {
    if (stale && !this.leaving) {
      await redraw(this.root);
    }
    const sections = findAll(this.root, "[data-device]");
    await Promise.all(sections.map((section) => this.units.get(section.dataset.device ?? "")?.mount(section)));
    this.monitor.follow(sections.filter((section) => section.hasAttribute("data-pictured")));
    this.root.toggleAttribute("data-ready", true);
    this.dispatchEvent(new Event("layout"));
  }

  #lose() {
    this.#clock.stop();
    letGoOfEverything();
    this.#lost = true;
    const age = Math.round((Date.now() - this.#heardAt) / 1000);
    const old = age < 120 ? `${age} s` : `${Math.round(age / 60)} min`;
    this.#showOffline(`No connection to the server. The panels are ${old} old. Trying again…`);
    this.dispatchEvent(new Event("update"));

    // A socket cannot say why it was refused. If the page is too, a reload leads to the reason, or to signing in.
    fetch(location.pathname, { method: "HEAD", redirect: "manual" }).then(
      ({ type, status }) => {
        if (!this.leaving && (type === "opaqueredirect" || status === 403 || status === 404)) {
          location.reload();
        }
      },
      () => {},
    );
  }

  /** @param {string} reason empty while the panels are up to date */
  #showOffline(reason) {
    this.online = reason === "";
    this.root.toggleAttribute("data-offline", !this.online);
    const banner = find(document, "#offline");
    banner.hidden = this.online;
    setText(banner, reason);
  }

  #frame() {
    requestAnimationFrame(() => this.#frame());
    const field = this.field();
    for (const unit of this.units.values()) {
      unit.animate(field);
    }
    this.dispatchEvent(new Event("frame"));
  }
}

/** The engineer's bench: a port's traffic, its send box and its faults, in the dock. */

import { closest, find, findAll } from "../dom.js";
import { FaultBox } from "./faults.js";
import { mountPause } from "./pause.js";
import { PortList } from "./ports.js";
import { SendBox } from "./sendbox.js";
import { TrafficView } from "./traffic.js";

/** @import { Rack } from "../rack/rack.js" */

/** @type {Bench | undefined} */
let bench;

/** @param {Rack} rack */
export function mountBench(rack) {
  bench = new Bench(rack);
  if (rack.mayWork) {
    mountPause(rack);
  }
}

/**
 * Opens the traffic view on a port, and resolves once its controls are shown.
 * @param {string} device
 * @param {string} [connector] the likeliest of the device's if left out
 * @param {"send" | "faults" | ""} [drawer] what to open below the rows
 */
export async function openTraffic(device, connector = "", drawer = "") {
  await bench?.open(device, connector, drawer);
}

class Bench {
  #root = find(document, "#bench");
  #opener = find(document, "#bench-open");
  #toggles = findAll(this.#root, "[data-drawer]");
  #ports;
  #traffic;
  #send;
  #faults;

  /** @param {Rack} rack */
  constructor(rack) {
    this.rack = rack;
    this.#ports = new PortList(rack, () => this.#follow());
    this.#traffic = new TrafficView((port) => this.#faults?.show(port.faults ?? {}));
    if (rack.mayWork) {
      this.#send = new SendBox(() => this.#traffic.showLatest());
      this.#faults = new FaultBox(() => this.#ports.refresh());
    }

    this.#opener.addEventListener("click", () => (this.#root.hidden ? this.open() : this.close()));
    find(this.#root, "#bench-close").addEventListener("click", () => this.close());
    for (const toggle of this.#toggles) {
      toggle.addEventListener("click", () =>
        this.#showDrawer(toggle.ariaPressed === "true" ? "" : toggle.dataset.drawer),
      );
    }
    rack.root.addEventListener("click", (event) => {
      const button = closest(event, "[data-bench]");
      if (button) {
        const device = closest(event, "[data-device]")?.dataset.device;
        this.open(device, closest(event, "[data-connector]")?.dataset.connector, button.dataset.bench);
      }
    });
    rack.addEventListener("layout", () => this.#root.hidden || this.#list());
    rack.addEventListener("update", () => this.#markFaults());
  }

  /**
   * @param {string} [device]
   * @param {string} [connector]
   * @param {string} [drawer] left as it was if left out
   */
  async open(device, connector, drawer) {
    this.#root.hidden = false;
    this.#opener.ariaPressed = "true";
    if (drawer !== undefined) {
      this.#showDrawer(drawer);
    }
    await this.#list(device, connector);
  }

  close() {
    this.#root.hidden = true;
    this.#opener.ariaPressed = "false";
    this.#opener.focus({ preventScroll: true });
    this.#traffic.stop();
  }

  /**
   * @param {string} [device]
   * @param {string} [connector]
   */
  async #list(device, connector) {
    await this.#ports.refresh();
    this.#ports.pick(device, connector);
    if (!this.#root.hidden) {
      await this.#follow();
    }
  }

  async #follow() {
    const path = this.#ports.path();
    this.#traffic.follow(path);
    this.#faults?.follow(path);
    await this.#send?.follow(path);
  }

  /** @param {string | undefined} name */
  #showDrawer(name) {
    for (const toggle of this.#toggles) {
      const open = toggle.dataset.drawer === name;
      toggle.ariaPressed = String(open);
      find(this.#root, `#bench-${toggle.dataset.drawer}`).hidden = !open;
    }
  }

  /** A fault may be on a unit that is out of sight, so the bar tells of it too. */
  #markFaults() {
    const faulty = [...this.rack.units].filter(([, unit]) => unit.about.faulty).map(([id]) => id);
    if (faulty.join(" ") !== (this.#opener.dataset.faulty ?? "")) {
      this.#opener.dataset.faulty = faulty.join(" ");
      this.#ports.refresh();
    }
  }
}

/** The list from which a port is picked. */

import { request } from "../api.js";
import { element, find, findAll } from "../dom.js";

/**
 * @import { PortView } from "../rack/back.js"
 * @import { Rack } from "../rack/rack.js"
 * @typedef {{id: string, name: string, ports: (PortView & {protocol: string, silent_ms?: number})[]}} DeviceView
 */

export class PortList {
  /** @type {HTMLSelectElement} */
  #select = find(document, "#bench-port");
  /** @type {DeviceView[]} */
  #devices = [];

  /**
   * @param {Rack} rack
   * @param {() => void} onPick
   */
  constructor(rack, onPick) {
    this.rack = rack;
    this.#select.addEventListener("change", onPick);
  }

  /** Returns the beginning of the picked port's routes, or "" if the rack has no port. */
  path() {
    const [device, connector] = this.#select.value.split("/");
    return device && `${this.rack.api}/devices/${device}/ports/${connector}`;
  }

  /** Lists the rack's ports as they are now. */
  async refresh() {
    const view = await request("GET", this.rack.api).catch(() => null);
    this.#devices = view?.devices ?? this.#devices;
    const picked = this.#select.value;
    const options = this.#devices.flatMap((device) =>
      device.ports
        .filter((port, i) => port.connector !== device.ports[i - 1]?.connector) // a tap may have one twice
        .map((port) => {
          const label = `${port.faults ? "⚠ Fault · " : ""}${device.name} (${device.id}) · ${port.connector} · ${port.protocol}`;
          return element("option", { value: `${device.id}/${port.connector}` }, label);
        }),
    );
    this.#select.replaceChildren(...options);
    this.#select.value = picked;
  }

  /**
   * Picks a port. With none named it keeps the last, or takes the likeliest on the page.
   * @param {string} [device]
   * @param {string} [connector]
   */
  pick(device, connector) {
    if (!device && this.#select.value) {
      return;
    }
    const shown = device ? [device] : findAll(this.rack.root, "[data-device]").map((unit) => unit.dataset.device);
    const ports = this.#devices.flatMap(({ id, ports }) =>
      ports.map((port) => {
        // Each sign outweighs all those after it. Only a port that leads outside has an endpoint.
        const signs = [
          shown.includes(id),
          port.connector === connector,
          port.peer,
          port.endpoint,
          port.counters.received,
        ];
        return {
          value: `${id}/${port.connector}`,
          rank: [...signs, port.attach].map((sign) => (sign ? 1 : 0)).join(""),
          silent: port.silent_ms ?? Number.MAX_SAFE_INTEGER,
        };
      }),
    );
    ports.sort((a, b) => b.rank.localeCompare(a.rank) || a.silent - b.silent);
    this.#select.value = ports[0]?.value ?? "";
  }
}

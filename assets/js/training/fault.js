/** The dialog in which an instructor drops a fault into a trainee's rack. */

import { reasonOf, request } from "../api.js";
import { element, find, setText } from "../dom.js";

/** @typedef {{id: string, name: string, ports: import("../rack/back.js").PortView[]}} Device */

export class FaultDialog {
  /** @type {HTMLDialogElement} */
  #root = find(document, "#fault");
  /** @type {HTMLSelectElement} */
  #port = find(this.#root, "#fault-port");
  /** @type {HTMLSelectElement} */
  #kind = find(this.#root, "#fault-kind");
  /** @type {HTMLButtonElement} */
  #drop = find(this.#root, "#fault-drop");
  #result = find(this.#root, "#fault-result");

  constructor() {
    this.#drop.addEventListener("click", () =>
      this.#report(async () => {
        await request("PUT", this.#port.value, JSON.parse(this.#kind.value));
        return `Done. ${this.#port.selectedOptions[0].text}: ${this.#kind.selectedOptions[0].text.toLowerCase()}.`;
      }),
    );
  }

  /**
   * @param {string} title of the rack
   * @param {string} rack
   */
  open(title, rack) {
    setText(find(this.#root, "#fault-title"), `A fault for ${title}`);
    this.#port.replaceChildren();
    this.#drop.disabled = true;
    this.#root.showModal();
    this.#report(async () => {
      /** @type {{devices: Device[]}} */
      const { devices } = await request("GET", `/api/v1/racks/${rack}`);
      for (const { id, name, ports } of devices) {
        for (const { connector } of ports.filter((port) => port.attach)) {
          const value = `/api/v1/racks/${rack}/devices/${id}/ports/${connector}/faults`;
          this.#port.append(element("option", { value }, `${name} (${id}), ${connector}`));
        }
      }
      this.#drop.disabled = this.#port.length === 0;
      return this.#drop.disabled ? "This rack has no cable that could go wrong." : "";
    });
  }

  /** @param {() => Promise<string>} work */
  async #report(work) {
    setText(this.#result, "");
    setText(this.#result, await work().catch(reasonOf));
  }
}

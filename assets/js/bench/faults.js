/** A port's faults. Each takes effect as soon as it is changed. */

import { reasonOf, request } from "../api.js";
import { refuse } from "../bubble.js";
import { find, findAll } from "../dom.js";

export class FaultBox {
  #form = find(document, "#bench-faults");
  /** @type {HTMLInputElement[]} */
  #inputs = findAll(this.#form, "input");
  #path = "";
  /** The faults last shown, as JSON. The form is rewritten only when the server's differ. */
  #shown = "";
  #saving = Promise.resolve();
  #unsaved = 0;

  /** @param {() => void} onSet */
  constructor(onSet) {
    this.onSet = onSet;
    this.#form.addEventListener("change", (event) => this.#save(/** @type {Element} */ (event.target)));
    this.#form.addEventListener("submit", (event) => event.preventDefault());
    const clear = find(this.#form, "#fault-clear");
    clear.addEventListener("click", () => {
      this.#fill({});
      this.#save(clear);
    });
  }

  /** @param {string} path the beginning of a port's routes */
  follow(path) {
    if (path !== this.#path) {
      this.#path = path;
      this.#shown = "";
      this.show({});
    }
  }

  /** @param {Record<string, unknown>} faults as the server has them */
  show(faults) {
    find(document, "#bench-show-faults").dataset.faulty = Object.keys(faults).join(" ");
    if (this.#unsaved === 0 && JSON.stringify(faults) !== this.#shown) {
      this.#shown = JSON.stringify(faults);
      this.#fill(faults);
    }
  }

  /** @param {Record<string, unknown>} faults */
  #fill(faults) {
    for (const input of this.#inputs) {
      if (input.type === "checkbox") {
        input.checked = Boolean(faults[input.name]);
      } else {
        input.value = String(faults[input.name] ?? "");
      }
    }
  }

  /**
   * Saves go one at a time, so that the last one made is the last to arrive.
   * @param {Element} control
   */
  #save(control) {
    const wrong = this.#inputs.find((input) => !input.validity.valid);
    if (wrong) {
      refuse(wrong, `this takes a whole number from 0${wrong.max && ` to ${wrong.max}`}`);
      this.#shown = "";
      return;
    }
    const path = this.#path;
    const faults = Object.fromEntries(
      this.#inputs.map((input) => [input.name, input.type === "checkbox" ? input.checked : Number(input.value)]),
    );
    this.#unsaved++;
    this.#saving = this.#saving.then(async () => {
      try {
        this.#shown = JSON.stringify(await request("PUT", `${path}/faults`, faults));
        this.onSet();
      } catch (error) {
        refuse(control, reasonOf(error));
        this.#shown = ""; // so that the form goes back to the truth
      }
      this.#unsaved--;
    });
  }
}

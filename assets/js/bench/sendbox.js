/** The send box: a command from the protocol's list with its values, or typed hex. */

import { reasonOf, request } from "../api.js";
import { element, find, findAll } from "../dom.js";
import { paramField } from "./params.js";

/**
 * @import { Param } from "./params.js"
 * @typedef {{name: string, direction?: string, params?: Param[]}} Command
 * @typedef {{checksum: boolean, break: boolean, marks: boolean, address?: Param, commands: Command[]}} Menu
 */

const HEX = "hex";
const GROUPS = { "to-unit": "To the unit", "from-unit": "From the unit", "": "On the bus" };

export class SendBox {
  #form = find(document, "#bench-send");
  /** @type {HTMLSelectElement} */
  #command = find(this.#form, "#bench-command");
  /** @type {HTMLInputElement} */
  #hex = find(this.#form, "#bench-hex");
  /** @type {HTMLInputElement} */
  #checksum = find(this.#form, "#bench-checksum");
  /** @type {HTMLSelectElement} */
  #direction = find(this.#form, "#bench-direction");

  #path = "";
  /** @type {Menu} */
  #menu = { checksum: false, break: false, marks: false, commands: [] };
  /** @type {() => object} */
  #readValues = () => ({});
  #asked = 0; // only the answer to the last request is shown

  /** @param {() => void} onSent */
  constructor(onSent) {
    this.#command.addEventListener("change", () => this.#showCommand());
    this.#form.addEventListener("input", (event) => event.target !== this.#command && this.#preview());
    this.#form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (await this.#call("send")) {
        onSent();
      }
    });
    for (const button of findAll(this.#form, "[data-insert]")) {
      button.addEventListener("click", () => this.#insert(button.dataset.insert ?? ""));
    }
  }

  /**
   * Offers a port's commands. What was typed stays, unless they are other commands.
   * @param {string} path the beginning of its routes
   */
  async follow(path) {
    this.#path = path;
    /** @type {Menu | null} */
    const menu = path ? await request("GET", `${path}/commands`).catch(() => null) : null;
    if (!menu || path !== this.#path || JSON.stringify(menu) === JSON.stringify(this.#menu)) {
      return;
    }
    this.#menu = menu;
    const groups = Object.entries(GROUPS).map(([direction, label]) => {
      const commands = menu.commands.filter((command) => (command.direction ?? "") === direction);
      return element(
        "optgroup",
        { label },
        ...commands.map((c) => element("option", { value: this.#valueOf(c) }, c.name)),
      );
    });
    this.#command.replaceChildren(
      element("option", { value: HEX }, "Type hex, or pick a command…"),
      ...groups.filter((group) => group.children.length > 0),
    );
    this.#checksum.checked &&= menu.checksum;
    find(this.#form, "label:has(#bench-checksum)").hidden = !menu.checksum;
    find(this.#form, "#bench-break").hidden = !menu.break;
    find(this.#form, "#bench-mark").hidden = !menu.marks;
    this.#showCommand();
  }

  /**
   * A command and a reply may have one name.
   * @param {Command} command
   */
  #valueOf(command) {
    return command.direction === "from-unit" ? `reply: ${command.name}` : command.name;
  }

  #picked() {
    return this.#menu.commands.find((command) => this.#valueOf(command) === this.#command.value);
  }

  #showCommand() {
    const command = this.#picked();
    const fields = (command?.params ?? []).map((param) => paramField(param, `bench-value-${param.name}`));
    const address =
      command && this.#menu.address && paramField({ ...this.#menu.address, name: "address" }, "bench-address");
    this.#readValues = () => ({
      values: Object.fromEntries(fields.map((field) => [field.name, field.read()])),
      address: address?.read(),
    });
    find(this.#form, "#bench-values").replaceChildren(...fields.concat(address ?? []).map((field) => field.label));
    find(this.#form, "#bench-typed").hidden = Boolean(command);
    this.#preview();
  }

  /** @param {string} text */
  #insert(text) {
    const start = this.#hex.selectionStart ?? 0;
    this.#hex.setRangeText(start === 0 ? text.trimStart() : text, start, this.#hex.selectionEnd ?? start, "end");
    this.#hex.focus();
    this.#preview();
  }

  #preview() {
    if (this.#picked() || this.#hex.value.trim()) {
      this.#call("compose");
    } else {
      this.#asked++;
      this.#say("");
    }
  }

  /**
   * @param {"compose" | "send"} route
   * @returns {Promise<boolean>} whether it worked
   */
  async #call(route) {
    const command = this.#picked();
    const order = command
      ? { command: command.name, direction: command.direction, ...this.#readValues() }
      : { hex: this.#hex.value, checksum: this.#checksum.checked, direction: this.#direction.value };
    const asked = ++this.#asked;
    /** @type {{hex: string, text: string, faulty?: boolean} | string} */
    const message = await request("POST", `${this.#path}/${route}`, order).catch(reasonOf);
    if (typeof message === "string") {
      if (asked === this.#asked || route === "send") {
        this.#say("bad", route === "send" ? `Not sent: ${message}` : message);
      }
      return false;
    }
    if (asked === this.#asked) {
      const code = element("code", {}, message.hex);
      this.#say(message.faulty ? "faulty" : "", route === "send" ? "Sent " : "", code, ` ${message.text}`);
    }
    return true;
  }

  /**
   * @param {"bad" | "faulty" | ""} tone
   * @param {...(Node | string)} words
   */
  #say(tone, ...words) {
    const preview = find(this.#form, "#bench-preview");
    preview.dataset.tone = tone;
    preview.replaceChildren(...words);
  }
}

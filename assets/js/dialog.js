/** Dialogs, and where they show a refusal. */

import { reasonOf, splitFault } from "./api.js";
import { element, findAll } from "./dom.js";

/**
 * @typedef {object} Action
 * @property {string} text
 * @property {() => Promise<unknown>} run the dialog closes unless this throws
 * @property {boolean} [danger]
 */

export class Dialog {
  #fault = element("p", { class: "fault", id: "dialog-fault", role: "alert" });

  /**
   * Opens a dialog. With no action it has only a Close button.
   * @param {string} title
   * @param {(Node | string)[]} content
   * @param {Action} [action]
   */
  constructor(title, content, action) {
    const cancel = element(
      "button",
      { class: "button", type: "button", "data-cancel": true },
      action ? "Cancel" : "Close",
    );
    this.body = element("div", { class: "body" }, ...content);
    this.foot = element("footer", {}, cancel);
    const form = element("form", { novalidate: true }, element("h2", {}, title), this.body, this.foot);
    this.box = element("dialog", { class: "dialog", "aria-label": title }, form);
    if (action) {
      const submit = element("button", { class: `button ${action.danger ? "danger" : "primary"}` }, action.text);
      submit.type = "submit";
      cancel.autofocus = Boolean(action.danger);
      this.foot.append(submit);
      form.addEventListener("submit", (event) => {
        event.preventDefault();
        this.attempt(submit, () => action.run().then(() => this.box.close()));
      });
    }
    cancel.addEventListener("click", () => this.box.close());
    this.box.addEventListener("close", () => this.box.remove());
    document.body.append(this.box);
    this.box.showModal();
  }

  /**
   * Returns the field for a key at fault, if the dialog has one.
   * @param {string} key
   * @returns {HTMLElement | null}
   */
  locate = (key) => this.body.querySelector(`[data-key="${CSS.escape(key)}"]`);

  /**
   * Does a button's work once at a time, and shows why if it fails.
   * @param {HTMLElement} button
   * @param {() => Promise<unknown>} work
   */
  async attempt(button, work) {
    if (button.ariaBusy === "true") {
      return;
    }
    button.ariaBusy = "true";
    this.#fault.remove();
    for (const input of findAll(this.body, "[aria-invalid]")) {
      input.ariaInvalid = null;
      input.removeAttribute("aria-errormessage");
    }
    await work().catch((error) => this.#refuse(reasonOf(error)));
    button.ariaBusy = null;
  }

  /** @param {string} message */
  #refuse(message) {
    const { key, reason } = splitFault(message);
    const row = key ? this.locate(key) : null;
    this.#fault.textContent = reason;
    this.#fault.classList.toggle("sentence", !/^\S+\.\w/.test(reason)); // a connector's name keeps its case
    if (!row) {
      this.foot.prepend(this.#fault);
      return;
    }
    for (let at = /** @type {Element | null} */ (row); at; at = at.parentElement) {
      if (at instanceof HTMLDetailsElement) {
        at.open = true;
      }
    }
    row.append(this.#fault);
    const input = findAll(row, "input, select").findLast((other) => other.checkVisibility());
    input?.setAttribute("aria-invalid", "true");
    input?.setAttribute("aria-errormessage", this.#fault.id);
    input?.focus();
    this.#fault.scrollIntoView({ block: "nearest" });
  }
}

/**
 * Asks before something that is hard to undo.
 * @param {string} title
 * @param {string} consequence
 * @param {string} verb
 * @param {() => Promise<unknown>} run
 */
export function confirmFirst(title, consequence, verb, run) {
  new Dialog(title, [element("p", {}, consequence)], { text: verb, danger: true, run });
}

/**
 * @param {string} text
 * @param {(button: HTMLButtonElement) => void} press
 * @param {import("./dom.js").Attributes} [attributes]
 */
export function button(text, press, attributes = {}) {
  const made = element("button", { class: "button", type: "button", ...attributes }, text);
  made.addEventListener("click", () => press(made));
  return made;
}

/**
 * @param {string[]} headings
 * @param {(Node | string)[][]} rows
 * @param {string} ifEmpty
 */
export function listTable(headings, rows, ifEmpty) {
  if (rows.length === 0) {
    return element("p", { class: "empty" }, ifEmpty);
  }
  const head = element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)));
  const body = rows.map((cells) => element("tr", {}, ...cells.map((cell) => element("td", {}, cell))));
  return element("table", { class: "table" }, element("thead", {}, head), element("tbody", {}, ...body));
}

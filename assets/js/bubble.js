/** A sentence shown beside an element: its help, or why it was refused. */

import { element } from "./dom.js";

const GAP = 8;
const REFUSAL_MS = 4000;
const REMARK_MS = 1500;

export class Bubble {
  #timer = 0;

  /** @param {"help" | "refusal"} kind */
  constructor(kind) {
    this.box = element("p", {
      class: `bubble sentence ${kind}`,
      popover: "manual",
      role: kind === "help" ? "status" : "alert",
    });
    document.body.append(this.box);
  }

  /**
   * @param {Element} anchor
   * @param {string} text
   * @param {number} [milliseconds] how long it stays; until hidden if left out
   */
  show(anchor, text, milliseconds) {
    this.hide();
    this.box.showPopover();
    this.box.textContent = text;
    this.box.style.left = "0";

    const beside = anchor.getBoundingClientRect();
    const { width, height } = this.box.getBoundingClientRect();
    const left = Math.min(beside.left + (beside.width - width) / 2, innerWidth - width - GAP);
    const above = beside.top - height - GAP;
    this.box.style.left = `${Math.max(GAP, left)}px`;
    this.box.style.top = `${above > GAP ? above : Math.min(beside.bottom + GAP, innerHeight - height)}px`;
    if (milliseconds) {
      this.#timer = window.setTimeout(() => this.hide(), milliseconds);
    }
  }

  hide() {
    clearTimeout(this.#timer);
    this.box.togglePopover(false);
  }
}

const refusals = new Bubble("refusal");
const remarks = new Bubble("help");

/**
 * Says beside a control why it did not work.
 * @param {Element} control
 * @param {string} reason
 */
export function refuse(control, reason) {
  refusals.show(control, reason, REFUSAL_MS);
}

/** Takes a refusal away, once the person has moved on to something else. */
export function dismissRefusal() {
  refusals.hide();
}

/**
 * Says briefly beside a control what it did.
 * @param {Element} control
 * @param {string} text
 */
export function remark(control, text) {
  remarks.show(control, text, REMARK_MS);
}

/**
 * Copies text, and says so beside the control that asked.
 * @param {Element} control
 * @param {string} text
 */
export async function copy(control, text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page served over plain HTTP from another machine has no clipboard API.
    const holder = element("textarea", { class: "unseen" }, text);
    control.after(holder);
    holder.select();
    const copied = document.execCommand("copy");
    holder.remove();
    if (!copied) {
      refuse(control, "the browser does not allow copying here");
      return;
    }
  }
  remark(control, "Copied");
}

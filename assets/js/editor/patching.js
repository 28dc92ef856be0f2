/** Patching: pick up a cable at one connector, and plug it into another. */

import { reasonOf, splitFault } from "../api.js";
import { dismissRefusal, refuse } from "../bubble.js";
import { confirmFirst } from "../dialog.js";
import { closest, element, find, findAll, setText, svgElement } from "../dom.js";
import { isOutside } from "./attach.js";
import { deviceIn, freeName } from "./desk.js";
import { put } from "./fields.js";

/** @import { Desk, PortTable, RackTable } from "./desk.js" */

/**
 * A connector as the page showed it when it was picked.
 * @typedef {{device: string, connector: string, direction: string, attach: string, name: string}} End
 */

const MAX_CABLE_STEM = 56;
const SAG = 60;

/** @param {Desk} desk */
export function mountPatching(desk) {
  const patcher = new Patcher(desk);
  const { rack } = desk;
  rack.addEventListener("layout", () => patcher.addJacks());
  rack.root.addEventListener("click", (event) => {
    const jack = closest(event, ".jack");
    if (jack) {
      patcher.pick(jack);
    } else if (closest(event, "#patching [data-unplug]")) {
      patcher.unplug();
    } else if (closest(event, "#patching [data-cancel]")) {
      patcher.putDown(true);
    }
  });
  document.addEventListener("keydown", (event) => patcher.key(event));
  document.addEventListener("pointermove", (event) => patcher.lead(event.clientX, event.clientY));
  rack.root.addEventListener("focusin", (event) => {
    const box = closest(event, ".jack")?.getBoundingClientRect();
    if (box) {
      patcher.lead(box.x + box.width / 2, box.y + box.height / 3);
    }
  });
  find(document, "#turn").addEventListener("click", () => patcher.putDown());
}

class Patcher {
  /** @type {HTMLElement | null} */
  #held = null;
  #lastJack = "";
  #cable = svgElement("path");

  /** @param {Desk} desk */
  constructor(desk) {
    this.desk = desk;
    this.root = desk.rack.root;
    this.strip = find(this.root, "#patching");
    this.layer = svgElement("svg", { class: "cables in-hand", "aria-hidden": "true" }, this.#cable);
    find(this.root, ".bay").append(this.layer);
  }

  /** Lays a button over each socket that lacks one. */
  addJacks() {
    for (const socket of findAll(this.root, ".connector > .socket:not(:has(.jack))")) {
      const { name } = endAt(socket);
      const help = "Picks up a cable here. Then pick the connector at its other end.";
      const jack = { class: "jack", type: "button", "aria-label": `Patch ${name}`, "aria-pressed": "false" };
      socket.append(element("button", { ...jack, id: `jack:${name.replaceAll(" ", ":")}`, "data-help": help }));
    }
    if (this.#held && !this.#held.isConnected) {
      this.putDown();
    }
    // A unit that was redrawn had no jacks yet when the page gave the focus back.
    if (document.activeElement === document.body) {
      document.getElementById(this.#lastJack)?.focus({ preventScroll: true });
    }
    this.#lastJack = "";
  }

  /** @param {HTMLElement} jack */
  pick(jack) {
    dismissRefusal();
    if (!this.#held) {
      this.#pickUp(jack);
    } else if (this.#held === jack) {
      this.putDown();
    } else {
      const [from, to] = [endAt(this.#held), endAt(jack)];
      const lost = to.attach && to.attach !== from.attach ? from : null;
      this.#apply(jack, lost, (rack) => join(rack, from, to), `Patched ${from.name} to ${to.name}.`);
    }
  }

  unplug() {
    if (this.#held) {
      const end = endAt(this.#held);
      this.#apply(this.#held, end, (rack) => attach(portAt(rack, end), {}), `Unplugged ${end.name}.`);
    }
  }

  /** @param {HTMLElement} jack */
  async #pickUp(jack) {
    const end = endAt(jack);
    this.#held = jack;
    jack.ariaPressed = "true";
    this.strip.hidden = false;
    setText(find(this.strip, "p"), `Patching ${end.name}: pick the connector at the other end.`);
    find(this.strip, "[data-unplug]").hidden = end.attach === "";

    // The lights are only a hint, so patching goes on without them.
    const description = await this.desk.read().catch(() => null);
    const protocolAt = (/** @type {End} */ at) =>
      description?.rack.device.find(({ id }) => id === at.device)?.port.find((port) => isAt(port, at))?.protocol;
    if (description && this.#held === jack) {
      for (const other of findAll(this.root, ".jack")) {
        other.toggleAttribute("data-fits", other !== jack && protocolAt(endAt(other)) === protocolAt(end));
      }
    }
  }

  /** @param {boolean} [refocus] */
  putDown(refocus = false) {
    this.#held?.setAttribute("aria-pressed", "false");
    if (refocus) {
      this.#held?.focus({ preventScroll: true });
    }
    this.#held = null;
    this.strip.hidden = true;
    this.#cable.removeAttribute("d");
    findAll(this.root, ".jack[data-fits]").forEach((jack) => jack.removeAttribute("data-fits"));
  }

  /**
   * @param {HTMLElement} jack where a refusal is shown; the cable then stays in hand
   * @param {End | null} leaving the end that loses its line, if one does
   * @param {(rack: RackTable) => void} change
   * @param {string} news
   */
  #apply(jack, leaving, change, news) {
    const run = async () => {
      this.#lastJack = jack.id;
      await this.desk.edit(change);
      this.putDown();
      this.desk.say(news);
    };
    if (leaving && isOutside(leaving.attach)) {
      const consequence = `It will no longer answer on ${leaving.attach}. Only an administrator can put it back.`;
      confirmFirst(`Unplug ${leaving.name}?`, consequence, "Unplug", run);
    } else {
      run().catch((error) => refuse(jack, `not done: ${splitFault(reasonOf(error)).reason}`));
    }
  }

  /**
   * With a cable in hand, the arrows go from jack to jack.
   * @param {KeyboardEvent} event
   */
  key(event) {
    if (!this.#held || closest(event, "dialog, input, select, textarea")) {
      return;
    }
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step) {
      const jacks = findAll(this.root, ".unit:not([hidden]) .jack");
      jacks[jacks.indexOf(closest(event, ".jack") ?? this.#held) + step]?.focus();
      event.preventDefault();
    } else if (event.key === "Escape") {
      this.putDown(true);
    } else if ((event.key === "Delete" || event.key === "Backspace") && endAt(this.#held).attach) {
      this.unplug();
    }
  }

  /**
   * Draws the cable in hand to a place in the window.
   * @param {number} x
   * @param {number} y
   */
  lead(x, y) {
    if (this.#held) {
      const [bay, jack] = [this.layer.getBoundingClientRect(), this.#held.getBoundingClientRect()];
      const [x0, y0] = [jack.x + jack.width / 2 - bay.x, jack.y + jack.height / 3 - bay.y];
      const [x1, y1] = [x - bay.x, y - bay.y];
      this.#cable.setAttribute("d", `M${x0} ${y0}C${x0 - SAG} ${y0 + SAG} ${x1 - SAG} ${y1 + SAG} ${x1} ${y1}`);
    }
  }
}

/**
 * @param {HTMLElement} inside a connector
 * @returns {End}
 */
function endAt(inside) {
  const {
    connector = "",
    direction = "",
    attach = "",
  } = /** @type {HTMLElement} */ (inside.closest(".connector")).dataset;
  const device = inside.closest("[data-device]")?.getAttribute("data-device") ?? "";
  return { device, connector, direction, attach, name: `${device} ${connector} ${direction}`.trim() };
}

/**
 * @param {PortTable} port
 * @param {End} end
 */
function isAt(port, end) {
  return port.connector === end.connector && (port.direction ?? "") === end.direction;
}

/**
 * @param {RackTable} rack
 * @param {End} end
 */
function portAt(rack, end) {
  const port = deviceIn(rack, end.device).port.find((other) => isAt(other, end));
  if (!port || (port.attach ?? "") !== end.attach) {
    throw new Error(`someone else has just changed ${end.name}`);
  }
  return port;
}

/**
 * @param {PortTable} port
 * @param {{attach?: string, marks?: unknown}} line
 */
function attach(port, line) {
  put(port, "attach", line.attach);
  put(port, "marks", line.marks);
}

/**
 * The end that was picked first goes to the other's line. A loose connector joins
 * whichever line there is, and two loose ones get a new cable.
 * @param {RackTable} rack
 * @param {End} from
 * @param {End} to
 */
function join(rack, from, to) {
  const [first, second] = [portAt(rack, from), portAt(rack, to)];
  if (from.attach && from.attach === to.attach) {
    throw new Error(`${from.name} and ${to.name} are on one line already`);
  }
  const taken = rack.device.flatMap((device) => device.port.map((port) => port.attach));
  const fresh = { attach: freeName(`cable:${`${from.device}-${to.device}`.slice(0, MAX_CABLE_STEM)}`, taken) };
  const line = [second, first].find((port) => port.attach) ?? fresh;
  attach(first, line);
  attach(second, line);
}

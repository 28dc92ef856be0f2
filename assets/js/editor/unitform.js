/** The form for one unit, built from the catalog. */

import { element, findAll } from "../dom.js";
import { attachRows } from "./attach.js";
import { paramRow, put, row, selectInput, switchInput, textInput } from "./fields.js";

/** @import { Choices } from "./attach.js" */
/** @import { Connector, DeviceTable, Model, PortTable } from "./desk.js" */

/** @type {Record<string, string>} */
const MODES = {
  emulate: "Emulate: be the unit",
  remote: "Remote: control the unit at the far end",
  tap: "Tap: only listen to a real unit",
};
const PARITIES = ["none", "odd", "even"];

export class UnitForm {
  root = element("div");
  /**
   * The attaches whose other connectors are to get this unit's line settings.
   * @type {Set<string>}
   */
  #wholeLines = new Set();

  /**
   * @param {DeviceTable} draft which the form changes
   * @param {Model} model
   * @param {Choices} choices
   */
  constructor(draft, model, choices) {
    this.draft = draft;
    this.model = model;
    this.choices = choices;
    this.#fitPorts();
    this.draw();
  }

  get #mode() {
    return this.model.modes.find((mode) => mode.name === this.draft.mode) ?? this.model.modes[0];
  }

  /** Draws the fields again, and leaves the focus and the open sections as they were. */
  draw() {
    const path = (/** @type {Element | null} */ at) =>
      ["data-port", "data-key"].map((name) => at?.closest(`[${name}]`)?.getAttribute(name)).join();
    const focused = this.root.contains(document.activeElement) && path(document.activeElement);
    const open = findAll(this.root, "details[open]").map(path);
    this.root.replaceChildren(...this.#unitRows(), ...this.draft.port.map((port, i) => this.#portFields(port, i)));
    findAll(this.root, "details").forEach((details) => details.toggleAttribute("open", open.includes(path(details))));
    findAll(this.root, "input, select")
      .find((input) => path(input) === focused)
      ?.focus();
  }

  #unitRows() {
    const { draft, model } = this;
    const name = textInput(draft.name ?? "", (text) => put(draft, "name", text), { placeholder: model.title });
    const modes = selectInput(
      model.modes.map((mode) => [mode.name, MODES[mode.name]]),
      this.#mode.name,
      (mode) => {
        draft.mode = mode;
        delete draft.read_only;
        this.#fitPorts();
        this.draw();
      },
    );
    const rows = [row("name", "Name", name), row("mode", "Mode", modes)];
    if (draft.mode === "remote") {
      const readOnly = switchInput(Boolean(draft.read_only), (on) => (draft.read_only = on));
      rows.push(row("read_only", "Read-only", readOnly, "Sends nothing but queries."));
    }
    return [...rows, ...(model.settings ?? []).map((param) => paramRow(draft, param))];
  }

  /** Gives the draft the ports of its mode, with as much of the old ones as still applies. */
  #fitPorts() {
    this.draft.port = this.#mode.connectors.flatMap((connector) => {
      const old = this.draft.port.filter((port) => port.connector === connector.name);
      const ports = this.draft.mode === "tap" ? old : old.slice(0, 1);
      return (ports.length > 0 ? ports : [{ connector: connector.name }]).map((port) => this.#fit(port, connector));
    });
  }

  /**
   * @param {PortTable} port
   * @param {Connector} connector
   * @param {string} [wanted] a protocol; a new one brings its own defaults
   * @returns {PortTable}
   */
  #fit(port, connector, wanted = port.protocol) {
    const protocol = connector.protocols.find((other) => other.name === wanted) ?? connector.protocols[0];
    const keys = ["attach", ...(this.draft.mode === "tap" ? ["direction"] : [])];
    if (protocol.name === port.protocol) {
      keys.push("address", "baud", "parity", "marks", ...(protocol.settings ?? []).map((param) => param.name));
    } else if (!protocol.needs_marks) {
      keys.push("marks");
    }
    const kept = Object.fromEntries(Object.entries(port).filter(([key]) => keys.includes(key)));
    return { ...kept, connector: connector.name, protocol: protocol.name };
  }

  /**
   * @param {PortTable} port
   * @param {number} index
   */
  #portFields(port, index) {
    const connector = /** @type {Connector} */ (this.#mode.connectors.find(({ name }) => name === port.connector));
    const protocol = connector.protocols.find(({ name }) => name === port.protocol) ?? connector.protocols[0];
    const protocols = selectInput(
      connector.protocols.map(({ name, title }) => [name, title]),
      protocol.name,
      (name) => {
        this.draft.port = this.draft.port.map((p) =>
          p.connector === port.connector ? this.#fit(p, connector, name) : p,
        );
        this.draw();
      },
    );
    const more = element(
      "details",
      {},
      element("summary", {}, "Line and protocol settings"),
      paramRow(port, { name: "baud", kind: "number", default: protocol.line.baud }),
      paramRow(port, { name: "parity", kind: "choice", choices: PARITIES, default: protocol.line.parity }),
      ...this.#wholeLineRow(port.attach ?? ""),
      ...(protocol.settings ?? []).map((param) => paramRow(port, param)),
    );
    return element(
      "fieldset",
      { "data-port": index },
      element("legend", {}, [port.connector, port.direction].filter(Boolean).join(", ")),
      row("protocol", "Protocol", protocols),
      ...(protocol.address ? [paramRow(port, { ...protocol.address, name: "address" })] : []),
      ...(this.draft.mode === "tap" ? this.#wiresRow(port, index) : []),
      ...attachRows(port, protocol, this.draft.id, this.choices, () => this.draw()),
      more,
    );
  }

  /**
   * All on a line must agree, so a shared line cannot change its speed one unit at a time.
   * @param {string} attach
   */
  #wholeLineRow(attach) {
    const lines = this.#wholeLines;
    const whole = switchInput(lines.has(attach), (on) => (on ? lines.add(attach) : lines.delete(attach)));
    const help = "Gives the others on this line the same baud, parity and marks.";
    return this.choices.shared.includes(attach) ? [row("whole", "Whole line", whole, help)] : [];
  }

  /** @param {DeviceTable[]} devices */
  retuneLines(devices) {
    for (const { attach, baud, parity, marks } of this.draft.port) {
      const others = devices.flatMap((device) => device.port).filter((port) => port.attach === attach);
      if (this.#wholeLines.has(attach ?? "")) {
        others.forEach((port) => Object.assign(port, { baud, parity, marks }));
      }
    }
  }

  /**
   * A tap on a four-wire line has its connector twice. The first of the two has the choice.
   * @param {PortTable} port
   * @param {number} index
   */
  #wiresRow(port, index) {
    const halves = this.draft.port.filter((other) => other.connector === port.connector);
    if (halves[0] !== port) {
      return [];
    }
    /** @type {[string, string][]} */
    const options = [
      ["", "Both directions, on one port"],
      ["both", "Both directions, on a port each"],
      ["to-unit", "Only what goes to the unit"],
      ["from-unit", "Only what comes from the unit"],
    ];
    const wires = selectInput(options, halves.length > 1 ? "both" : (port.direction ?? ""), (picked) => {
      put(port, "direction", picked === "both" ? "to-unit" : picked);
      const second = { ...port, direction: "from-unit", attach: undefined, marks: undefined };
      this.draft.port.splice(index + 1, halves.length - 1, ...(picked === "both" ? [second] : []));
      this.draw();
    });
    return [row("direction", "Hears", wires)];
  }

  /**
   * Returns the field for a fault in a rack that holds the draft. The server puts a
   * clash on the lower of two units, so it may have to be traced along the line.
   * @param {string} key such as device[1].port[0].address
   * @param {DeviceTable[]} devices
   * @returns {HTMLElement | null}
   */
  locate(key, devices) {
    const [, deviceAt, portAt, name] = /^device\[(\d+)\](?:\.port\[(\d+)\])?\.(\w+)/.exec(key) ?? [];
    const device = devices[Number(deviceAt)];
    if (portAt === undefined) {
      return this.root.querySelector(`:scope > [data-key="${name}"]`);
    }
    const attach = device?.port[Number(portAt)]?.attach?.toLowerCase();
    const index =
      device === this.draft ? portAt : this.draft.port.findIndex((port) => port.attach?.toLowerCase() === attach);
    const fields = this.root.querySelector(`[data-port="${index}"]`);
    return fields?.querySelector(`[data-key="${name}"]`) ?? fields?.querySelector('[data-key="kind"]') ?? null;
  }

  /** Returns the draft with address and line spelt out, so that a clash of defaults is shown at its field. */
  complete() {
    for (const port of this.draft.port) {
      const connector = this.#mode.connectors.find(({ name }) => name === port.connector);
      const protocol = connector?.protocols.find(({ name }) => name === port.protocol);
      port.address ??= protocol?.address?.default;
      port.baud ??= protocol?.line.baud;
      port.parity ??= protocol?.line.parity;
    }
    return this.draft;
  }
}

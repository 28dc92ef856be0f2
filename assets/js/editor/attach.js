/** The fields that say what a connector is attached to. */

import { element } from "../dom.js";
import { put, row, selectInput, switchInput, textInput } from "./fields.js";

/** @import { PortTable, Protocol } from "./desk.js" */

/**
 * @typedef {{name: string, stable?: string, description?: string}} SerialPort
 *
 * @typedef {object} Choices what there is to attach
 * @property {boolean} mayAttach things of the server's machine
 * @property {boolean} ptys
 * @property {SerialPort[]} serialPorts
 * @property {string[]} lines the attaches that the rack has
 * @property {string[]} shared those that more than one connector has
 * @property {string} rack its id
 */

/** @type {Record<string, {text: string, help: string, marks?: boolean}>} */
const KINDS = {
  "": { text: "Nothing", help: "" },
  cable: { text: "Cable in the rack", help: "Connectors with the same cable name are joined." },
  serial: { text: "Serial port", help: "A port of the server's machine. Pick one, or type its name." },
  pty: { text: "Pseudo-terminal", help: "The path that a program opens, from the data folder.", marks: true },
  "tcp-listen": { text: "TCP: listen", help: "HOST:PORT at which the server waits.", marks: true },
  tcp: { text: "TCP: dial", help: "HOST:PORT of a serial device server.", marks: true },
  "rfc2217-listen": { text: "RFC 2217: listen", help: "HOST:PORT at which the server waits." },
  rfc2217: { text: "RFC 2217: dial", help: "HOST:PORT of a serial device server." },
};
const FIRST_TCP_PORT = 4001;

/** @param {string} attach */
export function splitAttach(attach) {
  const [kind, ...rest] = attach.split(":");
  return { kind, target: rest.join(":") };
}

/**
 * Reports whether an attach is something of the server's machine.
 * @param {string} attach
 */
export function isOutside(attach) {
  return !["", "cable"].includes(splitAttach(attach).kind);
}

/**
 * @param {PortTable} port
 * @param {Protocol} protocol
 * @param {string} device its id
 * @param {Choices} choices
 * @param {() => void} redraw
 */
export function attachRows(port, protocol, device, choices, redraw) {
  const { kind, target } = splitAttach(port.attach ?? "");
  const offered = Object.keys(KINDS).filter(
    (other) => other === kind || !isOutside(other) || (choices.mayAttach && (other !== "pty" || choices.ptys)),
  );
  const kinds = selectInput(
    offered.map((other) => [other, KINDS[other].text]),
    kind,
    (picked) => {
      put(port, "attach", picked && `${picked}:${suggest(picked, port, device, choices)}`);
      delete port.marks;
      redraw();
    },
  );
  const limit = choices.mayAttach ? "" : "Only an administrator attaches ports, and only to a shared rack.";
  const rows = [row("kind", "Attached to", kinds, limit)];
  if (kind) {
    rows.push(...targetRows(port, kind, target, choices));
  }
  if (KINDS[kind].marks && !protocol.needs_marks) {
    const marks = switchInput(Boolean(port.marks), (on) => (port.marks = on));
    rows.push(row("marks", "Marks", marks, "Carries BREAK and parity as FF 00 sequences."));
  }
  return rows;
}

/**
 * @param {PortTable} port
 * @param {string} kind
 * @param {string} target
 * @param {Choices} choices
 */
function targetRows(port, kind, target, choices) {
  const input = textInput(target, (text) => (port.attach = `${kind}:${text}`), {
    readonly: isOutside(kind) && !choices.mayAttach,
  });
  const label = { cable: "Cable name", pty: "Path", serial: "Port name" }[kind] ?? "Host and port";
  const field = row("attach", label, input, KINDS[kind].help);
  const shared = choices.lines.map(splitAttach).filter((line) => line.kind === kind);
  field.append(element("datalist", { id: `${input.id}-list` }, ...shared.map((line) => new Option(line.target))));
  input.setAttribute("list", `${input.id}-list`);
  if (kind !== "serial" || !choices.mayAttach) {
    return [field];
  }

  /** @type {[string, string][]} */
  const found = choices.serialPorts.map((serial) => [
    serial.stable ?? serial.name,
    [serial.name, serial.description].filter(Boolean).join(": "),
  ]);
  const none = found.length > 0 ? "Another…" : "This machine has no serial ports";
  const listed = (/** @type {string} */ name) => (found.some(([other]) => other === name) ? name : "");
  const list = selectInput([...found, ["", none]], listed(target), (name) => {
    input.value = name;
    port.attach = `serial:${name}`;
  });
  input.addEventListener("input", () => (list.value = listed(input.value)));
  return [row("serial", "Serial port", list), field];
}

/**
 * Returns a target that is likely to work as it stands.
 * @param {string} kind
 * @param {PortTable} port
 * @param {string} device
 * @param {Choices} choices
 */
function suggest(kind, port, device, choices) {
  const name = [device, port.connector, port.direction].filter(Boolean).join("-");
  if (kind.endsWith("-listen")) {
    let number = FIRST_TCP_PORT;
    while (choices.lines.some((line) => line.endsWith(`:${number}`))) {
      number++;
    }
    return `127.0.0.1:${number}`;
  }
  return { cable: port.connector, pty: `ports/${choices.rack}/${name}` }[kind] ?? "";
}

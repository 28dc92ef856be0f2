/** The back of the rack: turning it round, and the lamps and tags of its connectors. */

import { request } from "../api.js";
import { copy } from "../bubble.js";
import { closest, find, findAll, reducedMotion, setLamp, setText } from "../dom.js";
import { drawCables } from "./cables.js";

/** @import { Rack } from "./rack.js" */

/**
 * @typedef {object} PortView
 * @property {string} connector
 * @property {string} [direction]
 * @property {string} attach
 * @property {string} line
 * @property {boolean} up
 * @property {string} [reason]
 * @property {string} [endpoint]
 * @property {string} [peer]
 * @property {string} [hint]
 * @property {Record<string, unknown>} [faults]
 * @property {{received: number, sent: number}} counters
 */

const TURN_MS = 160;
const POLL_MS = 200;

/**
 * Turns the rack to show its back or its front.
 * @param {Rack} rack
 * @param {boolean} back
 */
export async function turn(rack, back) {
  find(document, "#turn").ariaPressed = String(back);
  if (back === rack.root.hasAttribute("data-back")) {
    return;
  }
  history.replaceState(null, "", back ? "#back" : location.pathname + location.search);
  if (!reducedMotion.matches && rack.root.hasAttribute("data-ready")) {
    rack.root.classList.add("turning");
    await new Promise((resolve) => setTimeout(resolve, TURN_MS));
    rack.root.classList.remove("turning");
  }
  rack.root.toggleAttribute("data-back", back);
}

/** @param {Rack} rack */
export function mountBack(rack) {
  const button = find(document, "#turn");
  button.addEventListener("click", () => turn(rack, button.ariaPressed !== "true"));
  turn(rack, location.hash === "#back");

  rack.root.addEventListener("click", (event) => {
    const endpoint = closest(event, "[data-copy]");
    if (endpoint) {
      copy(endpoint, endpoint.textContent?.trim() ?? "");
    }
  });
  new ResizeObserver(() => drawCables(rack.root)).observe(rack.root);
  rack.addEventListener("layout", () => drawCables(rack.root));
  if (!rack.root.hasAttribute("data-afar")) {
    poll(rack);
  }
}

/**
 * Counters change far too often for the live updates, so they are fetched, and
 * only while someone is looking at them.
 * @param {Rack} rack
 */
async function poll(rack) {
  if (rack.online && !document.hidden && rack.root.hasAttribute("data-back")) {
    /** @type {{layout: number, devices: {id: string, ports: PortView[]}[]} | null} */
    const view = await request("GET", rack.api).catch(() => null);
    // Just after an edit, the answer may tell of connectors that the page does not show yet.
    const fitsPage = view && String(view.layout) === rack.root.dataset.layout;
    for (const device of fitsPage ? view.devices : []) {
      const connectors = findAll(rack.root, `[data-device="${device.id}"] .connector`);
      device.ports.forEach((port, i) => connectors[i] && showPort(connectors[i], port));
    }
  }
  setTimeout(() => poll(rack), POLL_MS);
}

/**
 * @param {HTMLElement} connector
 * @param {PortView} port
 */
function showPort(connector, port) {
  setLamp(find(connector, "[data-lamp=up]"), port.up && port.attach !== "");
  for (const [name, count] of Object.entries({ rx: port.counters.received, tx: port.counters.sent })) {
    const lamp = find(connector, `[data-lamp=${name}]`);
    setLamp(lamp, count > Number(lamp.dataset.count ?? count));
    lamp.dataset.count = String(count);
  }
  setText(find(connector, "[data-line]"), port.line);
  if (port.endpoint) {
    setText(find(connector, "[data-copy]"), port.endpoint);
  }

  const faults = Object.entries(port.faults ?? {})
    .filter(([name]) => name !== "seed")
    .map(([name, value]) => (value === true ? name : `${name} ${value}`));
  const troubles = [!port.up && `Down: ${port.reason}`, port.hint, faults.length > 0 && `Fault: ${faults.join(", ")}`];
  const trouble = troubles.filter(Boolean).join(" · ");
  connector.toggleAttribute("data-trouble", trouble !== "");
  setText(find(connector, ".condition"), trouble || (port.peer ? `Connected: ${port.peer}` : ""));
}

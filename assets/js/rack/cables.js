/** Draws a cable between the connectors that share a line. */

import { find, findAll, svgElement } from "../dom.js";

const COLOURS = ["#2f6fd6", "#d63b2f", "#1f9d55", "#e0a010", "#8a4bd1", "#10a3b0"];

/** @param {HTMLElement} rack */
export function drawCables(rack) {
  const connectors = findAll(rack, '.unit:not([hidden]) .connector:not([data-attach=""])');
  const lines = [...new Set(connectors.map((connector) => connector.dataset.attach))]
    .map((attach) => connectors.filter((connector) => connector.dataset.attach === attach))
    .filter((line) => line.length > 1);
  connectors.forEach((connector) => connector.style.removeProperty("--cable"));

  const bay = find(rack, ".bay");
  const paths = lines.flatMap((line, n) => {
    const colour = COLOURS[n % COLOURS.length];
    line.forEach((connector) => connector.style.setProperty("--cable", colour));
    const ends = line.map((connector) => leftEnd(find(connector, ".socket"), bay));
    // Each line hangs out by its own amount, so that cables do not hide each other.
    const slack = Math.min(34 + 14 * (n % 4), ends[0].x);
    return ends.slice(1).map((to, i) => {
      const from = ends[i];
      const curve = `C${from.x - slack} ${from.y} ${to.x - slack} ${to.y + slack / 2} ${to.x} ${to.y}`;
      return svgElement("path", { d: `M${from.x} ${from.y}${curve}`, stroke: colour });
    });
  });
  find(rack, "#cables").replaceChildren(...paths);
}

/**
 * Measures by layout, not by what is on screen, since the rack may be turning.
 * @param {HTMLElement} socket
 * @param {HTMLElement} bay
 */
function leftEnd(socket, bay) {
  const end = { x: socket.offsetWidth * 0.1, y: socket.offsetWidth * 0.18 };
  for (let at = /** @type {Element | null} */ (socket); at instanceof HTMLElement && at !== bay; at = at.offsetParent) {
    end.x += at.offsetLeft;
    end.y += at.offsetTop;
  }
  return end;
}

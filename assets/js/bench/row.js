/** How one row of traffic is drawn. */

import { element } from "../dom.js";

/**
 * @typedef {object} Message
 * @property {string} time
 * @property {number} field
 * @property {"received" | "sent" | "passed"} [origin]
 * @property {"to-unit" | "from-unit"} [direction]
 * @property {string} hex
 * @property {string} text
 * @property {string} [outcome]
 * @property {string} [reason]
 *
 * @typedef {object} Exchange
 * @property {number} id
 * @property {Message} [reply]
 * @property {number} [reply_us]
 * @property {boolean} [routine]
 * @property {number} count
 * @property {string} [since]
 *
 * @typedef {Message & Exchange} Row
 */

const ORIGINS = { received: "Rx", sent: "Tx", passed: "Bus" };
const WAYS = { "to-unit": ["→", "to the unit"], "from-unit": ["←", "from the unit"], "": ["↔", "between peers"] };
const GOOD = ["answered", "obeyed"];

const clock = new Intl.DateTimeFormat("en-GB", {
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  fractionalSecondDigits: 3,
});

/**
 * Returns a line for the row's message, and one for its reply.
 * @param {Row} row
 */
export function drawLines(row) {
  const since = row.since && `The latest of these. The first was at ${clock.format(new Date(row.since))}.`;
  const count = since && element("b", { class: "times", title: since }, `×${row.count.toLocaleString()}`);
  const lines = [drawLine(row, count || "")];
  if (row.reply) {
    const after = `${((row.reply_us ?? 0) / 1000).toFixed(2)} ms`;
    lines.push(drawLine(row.reply, element("span", { class: "after", title: "Reply time" }, after)));
  }
  return lines;
}

/**
 * @param {Message} message
 * @param {Node | string} aside
 */
function drawLine(message, aside) {
  const { origin, outcome, reason } = message;
  const [arrow, way] = WAYS[message.direction ?? ""];
  const troubled = outcome && !GOOD.includes(outcome);
  const why = reason && reason !== message.text ? `${outcome}: ${reason}` : (outcome ?? "");
  return element(
    "div",
    { class: "line", "data-origin": origin, "data-outcome": outcome },
    element("time", {}, clock.format(new Date(message.time))),
    element("span", { class: "field-number", title: "Field number" }, String(message.field)),
    element(
      "span",
      { class: "way", title: origin && `${origin}, ${way}` },
      origin ? `${arrow} ${ORIGINS[origin]}` : "",
    ),
    element("code", {}, message.hex),
    element("span", { class: "words sentence" }, message.text),
    aside,
    troubled ? element("em", { class: "sentence" }, why) : "",
  );
}

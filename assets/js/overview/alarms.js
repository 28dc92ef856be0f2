/** The overview's lists of alarms. */

import { element } from "../dom.js";
import { age, moment } from "../words.js";

/** @import { Alarm, Overview } from "./types.js" */

/** Each severity has a shape and a word, so that nothing rests on colour. */
export const MARKS = { critical: "✖", warning: "▲" };

/**
 * @param {Alarm} alarm
 * @param {Overview} overview
 * @param {boolean} mayAcknowledge
 */
export function alarmRow(alarm, overview, mayAcknowledge) {
  const note = alarm.stale ? "last known" : alarm.clearing && "clearing";
  const lasted = age(Date.parse(overview.now) - Date.parse(alarm.since));
  return element(
    "li",
    {
      "data-key": `${alarm.raised_by ?? ""}/${alarm.id}`,
      "data-alarm": alarm.name,
      "data-severity": alarm.severity,
      "data-new": !alarm.acknowledged_at && !alarm.stale,
    },
    element("b", { class: "severity" }, `${MARKS[alarm.severity]} ${alarm.severity}`),
    place(alarm, overview),
    element("p", { class: "what" }, alarm.text, element("small", {}, alarm.detail ?? "")),
    element(
      "p",
      { class: "when" },
      note ? `${lasted}, ${note}` : lasted,
      element("small", {}, `since ${moment(alarm.since)}`),
    ),
    answer(alarm, mayAcknowledge),
  );
}

/**
 * @param {Alarm} alarm
 * @param {Overview} overview
 */
export function clearedRow(alarm, overview) {
  const clearedAt = alarm.cleared_at ?? alarm.since;
  const lasted = age(Date.parse(clearedAt) - Date.parse(alarm.since));
  const { title, within } = whereIs(alarm, overview);
  const where = [within, title].filter(Boolean).join(" · ");
  return element("li", { "data-key": alarm.id }, `${moment(clearedAt)}, after ${lasted} · ${where}: ${alarm.text}`);
}

/**
 * @param {Alarm} alarm
 * @param {Overview} overview
 */
function whereIs(alarm, overview) {
  const site = overview.sites.find((s) => (alarm.raised_by ? s.name === alarm.raised_by : s.local));
  const rack = site?.racks.find((r) => r.id === alarm.rack);
  const unit = rack?.units.find((u) => u.id === alarm.device);
  const names = [
    overview.sites.length > 1 && !alarm.site && site?.name,
    alarm.site,
    rack?.name ?? alarm.rack,
    unit ? `${unit.name} (${unit.id})` : alarm.device,
  ].filter(Boolean);
  return {
    title: names.pop() || "This server",
    within: names.join(" · "),
    path: rack && unit ? `${rack.path}/devices/${unit.id}` : rack?.path,
  };
}

/**
 * @param {Alarm} alarm
 * @param {Overview} overview
 */
function place(alarm, overview) {
  const { title, within, path } = whereIs(alarm, overview);
  return element("p", { class: "where" }, element("a", { href: path }, title), element("small", {}, within));
}

/**
 * @param {Alarm} alarm
 * @param {boolean} mayAcknowledge
 */
function answer(alarm, mayAcknowledge) {
  const cell = element("p", { class: "answer" });
  if (alarm.acknowledged_at) {
    cell.append(
      "✔ Acknowledged",
      element("small", {}, `by ${alarm.acknowledged_by} at ${moment(alarm.acknowledged_at)}`),
    );
  } else if (alarm.raised_by) {
    cell.append("Not acknowledged", element("small", {}, `That is done at ${alarm.raised_by}`));
  } else if (mayAcknowledge) {
    cell.append(element("button", { class: "button", type: "button", "data-acknowledge": alarm.id }, "Acknowledge"));
  } else {
    cell.append("Not acknowledged");
  }
  return cell;
}

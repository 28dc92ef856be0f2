/** The overview's sites, racks and units. */

import { element } from "../dom.js";
import { MARKS } from "./alarms.js";
import { age } from "../words.js";

/** @import { Alarm, Overview, Rack, Site, Unit } from "./types.js" */

const PRESENCE = { online: "● Online", offline: "✖ Offline", unknown: "? Unknown" };
const MODES = { emulate: "emulated", remote: "remote", tap: "tap" };

/**
 * @param {Site} site
 * @param {Overview} overview
 * @param {boolean} mayForget
 */
export function siteSection(site, overview, mayForget) {
  const alarms = overview.alarms.filter((alarm) => alarm.raised_by === (site.local ? undefined : site.name));
  const racks = site.racks.map((rack) => rackCard(rack, site, alarms));
  return element(
    "section",
    { class: "site", "data-key": site.name, "data-site": site.name, "data-presence": site.presence },
    siteHeading(site, mayForget),
    element("div", { class: "racks" }, ...(racks.length ? racks : [element("p", { class: "empty" }, "No racks.")])),
  );
}

/**
 * @param {Site} site
 * @param {boolean} mayForget
 */
function siteHeading(site, mayForget) {
  const heard = site.age_ms === undefined ? "never heard" : `heard ${age(site.age_ms)} ago`;
  const notes = site.local ? "this server" : [site.reason, heard, "read-only"].filter(Boolean).join(" · ");
  const heading = element(
    "header",
    { class: site.name ? undefined : "unseen" },
    element("h2", {}, site.name || "This server"),
    element("b", { class: "presence" }, PRESENCE[site.presence]),
    element("span", {}, notes),
  );
  if (mayForget && site.presence === "offline") {
    heading.append(element("button", { class: "button", type: "button", "data-forget": site.name }, "Forget"));
  }
  return heading;
}

/**
 * @param {Rack} rack
 * @param {Site} site
 * @param {Alarm[]} alarms the site's
 */
function rackCard(rack, site, alarms) {
  const tiles = rack.units.map((unit) => {
    const own = alarms.filter((alarm) => alarm.rack === rack.id && alarm.device === unit.id);
    return element("li", { "data-key": unit.id }, unitTile(unit, rack, site, own));
  });
  return element(
    "section",
    { class: "rack-card", "data-key": rack.id, "data-rack": rack.id, style: `--units: ${Math.max(tiles.length, 1)}` },
    element("h3", {}, element("a", { href: rack.path }, rack.name), rack.paused ? " · paused" : ""),
    tiles.length ? element("ul", {}, ...tiles) : element("p", { class: "empty" }, "No units."),
  );
}

/**
 * @param {Unit} unit
 * @param {Rack} rack
 * @param {Site} site
 * @param {Alarm[]} alarms the unit's
 */
function unitTile(unit, rack, site, alarms) {
  const known = site.presence === "online";
  const down = unit.link === "down";
  const link = known ? `${down ? MARKS.critical : "●"} Link ${unit.link}` : `? Link was ${unit.link}`;
  const others = alarms.filter((alarm) => alarm.name !== "link-down");
  return element(
    "a",
    {
      class: "tile",
      href: `${rack.path}/devices/${unit.id}`,
      title: unit.link_reason,
      "data-unit": unit.id,
      "data-severity": down ? "critical" : others.at(0)?.severity,
    },
    element("span", { class: "name" }, unit.name),
    element("small", {}, `${unit.id} · ${MODES[unit.mode]}`),
    // What a silent unit last said is not what it is doing now.
    element(
      "span",
      { class: "summary" },
      (down && unit.mode !== "emulate" && unit.age_ms ? "Was: " : "") + unit.summary,
    ),
    element("span", { class: "marks" }, others.map((alarm) => `${MARKS[alarm.severity]} ${alarm.name}`).join(" ")),
    element(
      "span",
      { class: "foot" },
      element("b", { class: "link", "data-link": known && unit.link }, link),
      element(
        "small",
        { class: "age" },
        unit.age_ms === undefined ? "no traffic yet" : `heard ${age(unit.age_ms)} ago`,
      ),
    ),
  );
}

/** The list of slaves, each with its rolling time code. */

import { find, setText } from "../../dom.js";
import { timecode } from "../../timecode.js";
import { twoDigits } from "../../widgets/numerals.js";
import { sevenSegment } from "../../widgets/segments.js";

/** @import { A83, State } from "../a83.js" */

const PLAY = 1000;

/** @param {A83} unit */
export function mountPeripherals(unit) {
  const rows = unit.findAll("[data-slave]");
  const statusTime = unit.find("[data-status-time]");
  /** @type {Map<number, (text: string) => void>} made for the addresses that have had a slave */
  const displays = new Map();

  unit.onState((state, changed) => {
    if (changed.has("slaves")) {
      rows.forEach((row, address) => {
        const slave = state.slaves[address];
        row.hidden = !slave;
        if (slave && !displays.has(address)) {
          displays.set(address, sevenSegment(find(row, ".display"), "88:88:88:88"));
        }
        setText(find(row, "button"), slave ? `${twoDigits(address)} ${slave.name}` : "");
      });
      unit.find("[data-no-slaves]").hidden = rows.some((row) => !row.hidden);
    }
    unit.show("slave", state.selected);
    if (changed.has("selected") && state.selected !== null) {
      const row = rows[state.selected];
      row.parentElement?.scrollTo({ top: row.offsetTop - row.offsetHeight });
    }
    const speed = state.transports[state.selected ?? -1]?.speed;
    unit.show("peripheral-play", speed > 0);
    unit.show("peripheral-reverse", speed < 0);
    unit.show("peripheral-stop", speed === 0);
  });

  unit.onFrame((elapsed) => {
    const { state, rack } = unit;
    /** @param {number} address */
    const time = (address) => {
      const transport = state.transports[address];
      return transport && timecode(Math.max(0, transport.position + (transport.speed / PLAY) * elapsed), rack.header);
    };
    displays.forEach((show, address) => show(time(address) ?? wordFor(state.slaves[address])));
    setText(statusTime, (state.menu === "device" && time(state.selected ?? -1)) || "");
  });
}

/**
 * What a slave that gives no time code shows, a letter to each digit.
 * @param {State["slaves"][number] | undefined} slave
 */
function wordFor(slave) {
  return slave?.live ? "-- -- -- --" : "DE AD";
}

/** The Kramer VS-2016's panel. */

import { SOURCES } from "../rack/monitor.js";
import { sevenSegment } from "../widgets/segments.js";

/**
 * @typedef {object} State
 * @property {number | null} input 0 when off; null until a real unit has reported
 * @property {number} machine
 * @property {boolean | null} reply_switch
 */

/** @param {import("../rack/unit.js").Unit<State>} unit */
export default function mount(unit) {
  const machine = unit.find("[data-machine]");
  const showMachine = sevenSegment(machine, "88");

  unit.onState((state, changed) => {
    for (let input = 1; input <= SOURCES; input++) {
      unit.show(`input-${input}`, state.input === input);
    }
    unit.show("off", state.input === 0);
    unit.show("reply-switch", state.reply_switch);
    showMachine(String(state.machine));
    machine.ariaLabel = `Machine number ${state.machine}`;
    if (changed.has("input")) {
      unit.rack.monitor.route(state.input ?? 0);
    }
  });
}

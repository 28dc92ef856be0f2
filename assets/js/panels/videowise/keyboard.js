/** The operator's keyboard. */

import { setText } from "../../dom.js";
import { makeJoystick } from "../../widgets/joystick.js";
import { onKeypad } from "../../widgets/keypad.js";
import { showOutput } from "./output.js";
import { Tube } from "./tube.js";

/**
 * @typedef {object} State
 * @property {number} address
 * @property {number} baud
 * @property {number} matrix
 * @property {string} entry
 * @property {number} monitor
 * @property {number} camera
 * @property {number} sequence
 * @property {number[]} ringing
 * @property {string} message
 * @property {boolean} searching
 */

/** Degrees a second at each notch of the stick. Notches keep a shaking hand off the bus. */
const SPEEDS = [0, 4, 10, 20, 36, 60];

/** @type {Record<string, string>} */
const SHORTCUTS = { c: "camera", m: "monitor", p: "preset", a: "answer", Backspace: "clear" };

/** @param {import("../../rack/unit.js").Unit<State>} unit */
export function mountKeyboard(unit) {
  /** @param {string} name */
  const line = (name) => unit.find(`[data-line="${name}"]`);

  unit.onState((state) => {
    const sequence = state.sequence ? ` SEQ ${state.sequence}` : "";
    const ringing = state.ringing.length > 0;
    setText(line("view"), `MON ${state.monitor} CAM ${state.camera}${sequence}`);
    setText(line("entry"), state.entry.padStart(3, "_"));
    setText(line("message"), state.entry ? "now CAM, MON, PRESET…" : state.message);
    setText(
      line("foot"),
      ringing ? `** ALARM ${state.ringing.join(" ")}` : `KBD ${state.address} · ${state.baud} BAUD`,
    );
    unit.show("answer", ringing);
    unit.show("sequence", state.sequence > 0);
    unit.show("baud-search", state.searching);
  });

  bindMonitor(unit);

  let sent = "";
  makeJoystick(
    unit.find(".joystick"),
    (x, y) => {
      const stick = { pan: speedAt(x), tilt: speedAt(y) };
      if (JSON.stringify(stick) !== sent) {
        sent = JSON.stringify(stick);
        unit.slide("joystick", stick);
      }
    },
    () => {
      sent = "";
      unit.work("joystick", "up");
    },
  );

  onKeypad(unit.find(".keyboard"), SHORTCUTS, (control) => unit.work(control));
}

/**
 * The keyboard's own monitor is for when the matrix's are out of sight.
 * @param {import("../../rack/unit.js").Unit<State>} unit
 */
function bindMonitor(unit) {
  const tube = new Tube(unit.find(".glass"));
  unit.onFrame(() => {
    const matrix = [...unit.rack.units.values()].find(
      ({ about, state }) => about.model === "videowise-matrix" && state.address === unit.state.matrix,
    );
    if (matrix) {
      showOutput(tube, matrix, unit.state.monitor);
    } else {
      tube.look(0);
      tube.letter({ middle: "NO MATRIX\nIN THIS RACK" });
    }
  });
}

/** @param {number} deflection from -1 to 1 */
function speedAt(deflection) {
  return Math.sign(deflection) * SPEEDS[Math.round(Math.abs(deflection) * (SPEEDS.length - 1))];
}

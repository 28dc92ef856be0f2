/** The face of the box: switches, lamps, sensors, motors and the clock. */

import { reducedMotion, setText } from "../../dom.js";
import { fieldsPerSecond } from "../../timecode.js";
import { stopwatchText } from "../../widgets/numerals.js";
import { sevenSegment } from "../../widgets/segments.js";

/** @import { Box, State } from "../smartbox.js" */

const LINES = 8;
const SOCKETS = ["a", "b", "c", "d"];
const DEGREES_A_SECOND = 540;
/** @type {Record<string, number>} */
const SENSE = { forward: 1, backward: -1 };

/** @param {Box} unit */
export function mountBox(unit) {
  const doing = unit.find("[data-doing]");
  const bulbs = unit.findAll(".bulb");
  const readings = unit.findAll("[data-reading]");
  const powers = unit.findAll("[data-power]");

  unit.onState((state) => {
    for (let line = 0; line < LINES; line++) {
      unit.show(`input-${line}`, state.inputs?.[line]);
      unit.show(`output-${line}`, state.outputs?.[line]);
      bulbs[line].toggleAttribute("data-pulsing", Boolean(state.pulsing?.[line]));
    }
    SOCKETS.forEach((socket, i) => {
      unit.show(`analogue-${socket}`, state.analogue?.[i] ?? 0);
      unit.show(`sensor-${socket}`, state.sensors?.[i]);
      unit.show(`motor-${socket}`, state.motors?.[i]);
      setText(readings[i], String(state.analogue?.[i] ?? "–"));
      const power = state.power?.[i] ?? 100;
      setText(powers[i], power < 100 ? `${power}%` : "");
    });
    unit.lamp("run", Boolean(state.running));
    unit.show("clock-start", state.clock?.running);
    setText(doing, describe(state));
  });
  animateClock(unit);
  animateMotors(unit);
}

/** @param {State} state */
function describe({ running, procedure, line, question, held }) {
  if (!running) {
    return running === null ? "Not heard yet" : "Ready";
  }
  const verb = (question && "Asking") || (held && "Held") || "Running";
  return procedure ? `${verb}: ${procedure}, line ${line}` : verb;
}

/** @param {Box} unit */
function animateClock(unit) {
  const show = sevenSegment(unit.find("[data-clock]"), "88:88:88.8");
  unit.onFrame((elapsed) => {
    const { clock } = unit.state;
    if (!clock) {
      show("--:--:--.-");
      return;
    }
    const tenths = clock.centiseconds / 10 + (clock.running ? (10 * elapsed) / fieldsPerSecond(unit.rack.header) : 0);
    show(stopwatchText(tenths, 24));
  });
}

/** @param {Box} unit */
function animateMotors(unit) {
  const rotors = unit.findAll("[data-rotor]").map((blades) => ({ blades, angle: 0 }));
  let last = 0;
  unit.onFrame((elapsed) => {
    const field = unit.field + elapsed;
    const seconds = Math.min(Math.max(field - last, 0) / fieldsPerSecond(unit.rack.header), 0.1);
    last = field;
    rotors.forEach((rotor, i) => {
      const speed = (SENSE[unit.state.motors?.[i] ?? ""] ?? 0) * ((unit.state.power?.[i] ?? 100) / 100);
      if (speed && !reducedMotion.matches) {
        rotor.angle = (rotor.angle + speed * DEGREES_A_SECOND * seconds) % 360;
        rotor.blades.setAttribute("transform", `rotate(${rotor.angle.toFixed(1)})`);
      }
    });
  });
}

/** The A83's own timeline and its registers. */

import { element, setText } from "../../dom.js";
import { timecode } from "../../timecode.js";
import { twoDigits } from "../../widgets/numerals.js";
import { sevenSegment } from "../../widgets/segments.js";

/** @import { A83, State } from "../a83.js" */

const PLAY = 1000;

/** @param {A83} unit */
export function mountTimeline(unit) {
  const showTime = sevenSegment(unit.find("[data-timecode]"), "88:88:88:88");
  const showRegister = sevenSegment(unit.find("[data-register]"), "88");
  /** @type {HTMLInputElement} */
  const fader = unit.find('[data-control="position"]');
  let shown = -1;

  unit.onState((state, changed) => {
    unit.show("play", state.direction > 0);
    unit.show("reverse", state.direction < 0);
    unit.show("stop", state.direction === 0);
    unit.show("enter-learn", state.learning);
    unit.lamp("preroll", state.direction !== 0 && state.speed === 0);
    fader.max = String(state.length);
    shown = -1;
    setText(unit.find("[data-length]"), timecode(state.length, unit.rack.header));

    showRegister(state.register === null ? "--" : twoDigits(state.register));
    setText(unit.find("[data-learned]"), describe(state));
    if (changed.has("registers")) {
      unit.find("[data-stored]").replaceChildren(...Object.keys(state.registers).map(registerKey));
    }
    unit.show("recall", state.register);
  });

  unit.onFrame((elapsed) => {
    const { position, speed, length } = unit.state;
    const field = Math.max(0, Math.min(length, position + Math.trunc((speed / PLAY) * elapsed)));
    if (field !== shown) {
      shown = field;
      const time = timecode(field, unit.rack.header);
      showTime(time);
      unit.show("position", field);
      fader.ariaValueText = time;
    }
  });
}

/** @param {string} n */
function registerKey(n) {
  return element(
    "button",
    {
      class: "key dark",
      type: "button",
      "aria-label": `Recall register ${n}`,
      "data-control": "recall",
      "data-value": n,
    },
    twoDigits(n),
  );
}

/** @param {State} state */
function describe({ register, registers, learning }) {
  if (register === null) {
    return "TYPE A NUMBER, THEN LEARN";
  }
  const slaves = Object.entries(registers[register].slaves).map(
    ([address, { data }]) => `${twoDigits(address)}=${data.toString(16).toUpperCase().padStart(4, "0")}`,
  );
  return slaves.join(" ") || (learning ? "LEARNING" : "NO SLAVE GAVE DATA");
}

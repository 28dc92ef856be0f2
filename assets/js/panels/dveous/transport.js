/** The transport keys, the jog wheel and the T-bar. */

import { setText } from "../../dom.js";
import { makeKnob } from "../../widgets/knob.js";
import { lengthOf } from "./effect.js";
import { onPosition, PLAY_SPEED } from "./state.js";

/** @import { Dveous, State } from "./state.js" */

const MOTION_KEYS = ["reverse", "stop", "play", "rewind", "forward"];

/** @type {Record<string, string>} for the motions whose own names do not fit the window */
const SHORT_NAMES = { "program-speed": "prog", "fast-forward": "f fwd", searched: "found" };

/** @param {Dveous} unit */
export function mountTransport(unit) {
  const wheel = unit.find('[data-control="jog"]');
  makeKnob(wheel, (fields) => unit.set("jog", fields, wheel));

  unit.onState((state) => {
    const lit = litKey(state);
    MOTION_KEYS.forEach((key) => unit.show(key, key === lit));
    unit.show("breaks", state.breaks);
    unit.show("manual", state.manual);
    unit.show("tbar", state.tbar ?? 0);
    const { motion, speed } = state;
    setText(unit.find('[data-show="motion"]'), motion ? (SHORT_NAMES[motion] ?? motion) : "--");
    setText(unit.find('[data-show="speed"]'), speed ? `${speed / PLAY_SPEED}×` : "");
  });

  const progress = unit.find(".progress");
  onPosition(unit, (position) => {
    const length = unit.state.workspace ? lengthOf(unit.state.workspace.channels) : 0;
    const done = length ? Math.min(Math.max((position ?? 0) / length, 0), 1) : 0;
    progress.style.setProperty("--done", done.toFixed(2));
  });
}

/** @param {State} state */
function litKey({ motion, speed }) {
  switch (motion) {
    case "fast-forward":
      return "forward";
    case "rewind":
      return "rewind";
    case "stop":
    case "cued":
    case "searched":
      return "stop";
    case "play":
    case "program-speed":
      return speed !== null && speed < 0 ? "reverse" : "play";
    default:
      return ""; // jog, var and shuttle have no key, and show in the window
  }
}

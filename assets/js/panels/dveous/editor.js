/** The faders and the keys that edit the current keyframe. */

import { refuse } from "../../bubble.js";
import { find, setText } from "../../dom.js";
import { indexAt, lengthOf, poseAt } from "./effect.js";
import { onPosition } from "./state.js";

/** @import { Param } from "./effect.js" */
/** @import { Dveous } from "./state.js" */

/** Poses count in tenths of a percent or a degree. */
const TENTHS = 10;

/** @param {Dveous} unit */
export function mountEditor(unit) {
  const faders = unit.findAll(".strip").map((strip) => mountFader(unit, strip));
  const heading = unit.find('[data-show="keyframe"]');

  unit.onState(({ editor, workspace }) => {
    unit.show("channel", editor?.channel);
    unit.show("auto-modify", editor?.auto_modify);
    unit.show("length", workspace && lengthOf(workspace.channels));
    setText(unit.find('[data-show="channel"]'), editor?.channel ?? "");
    unit.find(".keyframe").toggleAttribute("data-trying", Boolean(editor?.trial));
    unit.find('[data-control="undo"]').title = editor?.undo ? `Undo the ${editor.undo}` : "";
    unit.find('[data-control="redo"]').title = editor?.redo ? `Redo the ${editor.redo}` : "";
  });

  onPosition(unit, (position) => {
    const { editor, workspace } = unit.state;
    if (!editor || !workspace || position === null) {
      return;
    }
    const track = workspace.channels[editor.channel];
    const pose = editor.trial ?? poseAt(track, position);
    faders.forEach(({ param, show }) => show(pose[param]));

    const index = indexAt(track, position);
    const [current, next] = [track.at(index), track.at(index + 1)];
    setText(heading, current ? `${index + 1} of ${track.length}` : "");
    unit.show("motion", current?.motion);
    unit.show("break", current?.break);
    unit.show("duration", current && next && next.field - current.field);
  });
}

/**
 * A fader, and the window beside it that shows its value and takes a typed one.
 * @param {Dveous} unit
 * @param {HTMLElement} strip
 */
function mountFader(unit, strip) {
  const fader = find(strip, ".fader");
  /** @type {HTMLInputElement} */
  const box = find(strip, ".selector");
  const control = fader.dataset.control ?? "";
  let shown = "";
  let typing = false;

  box.addEventListener("input", () => {
    typing = true;
  });
  box.addEventListener("blur", () => {
    typing = false;
    box.value = shown;
  });
  box.addEventListener("change", async () => {
    typing = false;
    if (box.value === "" || !box.validity.valid) {
      refuse(box, `type a number from ${box.min} to ${box.max}`); // the server would answer in tenths
      box.value = shown;
    } else if (!(await unit.set(control, Math.round(box.valueAsNumber * TENTHS), box))) {
      box.value = shown;
    }
  });

  return {
    param: /** @type {Param} */ (control.replace("-", "_")),
    /** @param {number} value */
    show(value) {
      unit.show(control, value);
      shown = (value / TENTHS).toFixed(1);
      fader.ariaValueText = shown + strip.dataset.unit;
      if (!typing) {
        box.value = shown;
      }
    },
  };
}

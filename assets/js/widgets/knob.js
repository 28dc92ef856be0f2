/** A knob that turns without end, such as a softpot or a jog wheel. */

import { draggable } from "./hold.js";

/** @type {Record<string, number>} */
const KEY_STEPS = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 };
const PIXELS_PER_STEP = 4;

/**
 * Makes an element a knob. It is turned by dragging up or to the right, by the
 * arrow and page keys, and by the mouse wheel while it has the focus.
 * @param {HTMLElement} knob of class "knob", with an aria-label
 * @param {(steps: number) => void} onTurn clockwise is positive
 * @param {number} [stepsPerTurn]
 */
export function makeKnob(knob, onTurn, stepsPerTurn = 48) {
  let position = 0;
  knob.tabIndex = 0;
  knob.role = "spinbutton";
  knob.ariaValueNow = "0";

  /** @param {number} steps */
  const turn = (steps) => {
    if (steps !== 0) {
      position += steps;
      knob.ariaValueNow = String(position);
      knob.style.setProperty("--turn", `${(position * 360) / stepsPerTurn}deg`);
      onTurn(steps);
    }
  };

  draggable(knob, (down) => {
    let done = 0;
    return {
      move(event) {
        const steps = Math.trunc((event.clientX - down.clientX + down.clientY - event.clientY) / PIXELS_PER_STEP);
        turn(steps - done);
        done = steps;
      },
    };
  });
  knob.addEventListener("keydown", (event) => {
    if (event.key in KEY_STEPS) {
      event.preventDefault();
      turn(KEY_STEPS[event.key]);
    }
  });
  knob.addEventListener(
    "wheel",
    (event) => {
      if (document.activeElement === knob) {
        event.preventDefault();
        turn(-Math.sign(event.deltaY));
      }
    },
    { passive: false },
  );
}

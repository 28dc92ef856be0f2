/** The softpots, the jog wheel, the joystick, the trackball, and typing on the keypad. */

import { draggable } from "../../widgets/hold.js";
import { makeJoystick } from "../../widgets/joystick.js";
import { onKeypad } from "../../widgets/keypad.js";
import { makeKnob } from "../../widgets/knob.js";

/** @import { A83 } from "../a83.js" */

/** The most that one LINC command can say. */
const REACH = 127;
const BALL_KEY_STEP = 4;

/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** @type {Record<string, string>} */
const KEYPAD = { ".": "point", ",": "point", "-": "sign", Backspace: "backspace" };

/** @param {number} n */
const within = (n) => Math.max(-REACH, Math.min(REACH, Math.round(n)));

/** @param {A83} unit */
export function mountInputs(unit) {
  for (const knob of unit.findAll(".knob")) {
    makeKnob(knob, (steps) => unit.set(knob.dataset.control ?? "", within(steps)));
  }
  mountJoystick(unit);
  mountTrackball(unit);
  onKeypad(unit.find(".front"), KEYPAD, (control) => unit.work(control));
}

/**
 * The real joystick twists for Z. Here that is a rocker beside it.
 * @param {A83} unit
 */
function mountJoystick(unit) {
  const [stick, twist] = unit.findAll(".joystick");
  let at = { x: 0, y: 0, z: 0 };

  /** @param {Partial<typeof at>} axes */
  const move = (axes) => {
    at = { ...at, ...axes };
    if (at.x || at.y || at.z) {
      unit.slide("joystick", at, stick);
    } else {
      unit.work("joystick", "up");
    }
  };
  makeJoystick(
    stick,
    (x, y) => move({ x: within(x * REACH), y: within(y * REACH) }),
    () => move({ x: 0, y: 0 }),
  );
  makeJoystick(
    twist,
    (_, y) => move({ z: within(y * REACH) }),
    () => move({ z: 0 }),
  );
}

/** @param {A83} unit */
function mountTrackball(unit) {
  const ball = unit.find(".trackball");
  ball.tabIndex = 0;
  ball.role = "application";
  ball.ariaRoleDescription = "trackball, worked by the arrow keys";
  const turned = { x: 0, y: 0 };

  /**
   * @param {number} x right is positive
   * @param {number} y up is positive
   */
  const roll = (x, y) => {
    if (x || y) {
      ball.style.setProperty("--x", `${(turned.x += x)}px`);
      ball.style.setProperty("--y", `${(turned.y -= y)}px`);
      unit.set("trackball", { x, y });
    }
  };
  draggable(ball, (down) => {
    const last = { x: down.clientX, y: down.clientY };
    return {
      move(event) {
        const [right, below] = [within(event.clientX - last.x), within(event.clientY - last.y)];
        last.x += right;
        last.y += below;
        roll(right, -below);
      },
    };
  });
  ball.addEventListener("keydown", (event) => {
    if (event.key in ARROWS) {
      event.preventDefault();
      const [x, y] = ARROWS[event.key];
      roll(x * BALL_KEY_STEP, y * BALL_KEY_STEP);
    }
  });
}

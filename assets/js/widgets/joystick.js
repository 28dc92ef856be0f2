/** A joystick that springs back to its centre. */

import { draggable, hold } from "./hold.js";

const ARROWS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown"];
const KEY_DEFLECTION = 0.5;

/**
 * Makes an element a joystick. It is pushed by dragging, or half way by the
 * arrow keys, and all the way with Shift.
 * @param {HTMLElement} stick of class "joystick", with an aria-label
 * @param {(x: number, y: number) => void} onMove each from -1 to 1; right and up are positive
 * @param {() => void} onRelease
 */
export function makeJoystick(stick, onMove, onRelease) {
  stick.tabIndex = 0;
  stick.role = "application";
  stick.ariaRoleDescription = "joystick, worked by the arrow keys";

  /**
   * @param {number} x
   * @param {number} y
   */
  const lean = (x, y) => {
    stick.style.setProperty("--x", String(x));
    stick.style.setProperty("--y", String(y));
  };
  /** @type {typeof lean} */
  const push = (x, y) => {
    lean(x, y);
    onMove(x, y);
  };
  const release = () => {
    lean(0, 0);
    onRelease();
  };

  draggable(stick, (down) => {
    const box = stick.getBoundingClientRect();
    /** @param {number} offset from the centre, in widths */
    const deflection = (offset) => Math.max(-1, Math.min(1, offset * 2.5));
    /** @param {PointerEvent} event */
    const move = (event) =>
      push(
        deflection((event.clientX - box.left) / box.width - 0.5),
        deflection(0.5 - (event.clientY - box.top) / box.height),
      );
    move(down);
    return { move, end: release };
  });
  bindArrows(stick, push, release);
}

/**
 * @param {HTMLElement} stick
 * @param {(x: number, y: number) => void} push
 * @param {() => void} release
 */
function bindArrows(stick, push, release) {
  /** @type {Set<string>} */
  const down = new Set();
  let letGo = () => {};

  /** @param {KeyboardEvent} event */
  const follow = (event) => {
    const reach = event.shiftKey ? 1 : KEY_DEFLECTION;
    const [left, right, up, below] = ARROWS.map((arrow) => (down.has(arrow) ? reach : 0));
    push(right - left, up - below);
  };
  stick.addEventListener("keydown", (event) => {
    if (!ARROWS.includes(event.key)) {
      return;
    }
    event.preventDefault();
    if (event.repeat) {
      return;
    }
    if (down.size === 0) {
      letGo = hold(() => {
        down.clear();
        release();
      }).letGo;
    }
    down.add(event.key);
    follow(event);
  });
  stick.addEventListener("keyup", (event) => {
    if (down.delete(event.key) && down.size > 0) {
      follow(event);
    } else if (down.size === 0) {
      letGo();
    }
  });
  stick.addEventListener("blur", () => letGo());
}

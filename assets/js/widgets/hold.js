/** Whatever a person is holding, so that nothing stays held when they have gone. */

/** @type {Set<() => void>} */
const held = new Set();

/** Lets go of every key, lever and drag. */
export function letGoOfEverything() {
  [...held].forEach((letGo) => letGo());
}

window.addEventListener("blur", letGoOfEverything);
window.addEventListener("pagehide", letGoOfEverything);
document.addEventListener("visibilitychange", () => document.hidden && letGoOfEverything());

/**
 * Begins a hold. It ends once: by letGo, or when the tab hides or loses the
 * focus, or the connection drops.
 * @param {() => void} release
 * @returns {{letGo: () => void, signal: AbortSignal}} the signal is for the hold's listeners
 */
export function hold(release) {
  const listeners = new AbortController();
  const letGo = () => {
    if (held.delete(letGo)) {
      listeners.abort();
      release();
    }
  };
  held.add(letGo);
  return { letGo, signal: listeners.signal };
}

/**
 * Holds until the pointer that went down on an element lifts, or leaves it.
 * @param {Element} target
 * @param {PointerEvent} down
 * @param {() => void} release
 */
export function holdWithPointer(target, down, release) {
  const { letGo, signal } = hold(release);
  // A little room, since the key itself moves as it goes down.
  const margin = 6;
  const { left, right, top, bottom } = target.getBoundingClientRect();
  onPointer(down, signal, letGo, ({ clientX: x, clientY: y }) => {
    if (x < left - margin || x > right + margin || y < top - margin || y > bottom + margin) {
      letGo();
    }
  });
}

/**
 * Lets an element be dragged, by mouse, pen or finger. The element needs
 * touch-action: none.
 * @param {HTMLElement | SVGElement} target
 * @param {(down: PointerEvent) => {move: (event: PointerEvent) => void, end?: () => void} | undefined} begin
 *   returns how to follow this drag, or nothing to leave it alone
 */
export function draggable(target, begin) {
  target.addEventListener("pointerdown", (event) => {
    const down = /** @type {PointerEvent} */ (event);
    const drag = down.button === 0 ? begin(down) : undefined;
    if (drag) {
      const { letGo, signal } = hold(() => drag.end?.());
      target.addEventListener("contextmenu", (menu) => menu.preventDefault(), { signal });
      onPointer(down, signal, letGo, drag.move);
    }
  });
}

/**
 * Follows the one pointer that went down.
 * @param {PointerEvent} down
 * @param {AbortSignal} signal
 * @param {() => void} lift
 * @param {(event: PointerEvent) => void} [move]
 */
export function onPointer(down, signal, lift, move = () => {}) {
  const handlers = { pointerup: lift, pointercancel: lift, pointermove: move };
  for (const [type, handle] of Object.entries(handlers)) {
    window.addEventListener(
      type,
      (event) => {
        if (event instanceof PointerEvent && event.pointerId === down.pointerId) {
          handle(event);
        }
      },
      { signal },
    );
  }
}

/**
 * Makes the elements that have a data-control attribute work their controls.
 *
 * A button goes down and up with the pointer or the keyboard; with data-value,
 * which is JSON, it sets that value instead. An input or a select sets its
 * value, and a range with data-springs is let go when the hand leaves it. An
 * element with data-manual is left to its panel's script, but is greyed and
 * explained like the rest.
 */

import { dismissRefusal } from "../bubble.js";
import { closest, findAll } from "../dom.js";
import { hold, holdWithPointer, onPointer } from "../widgets/hold.js";

/** @import { Unit } from "./unit.js" */

const KEYS = "button[data-control]:not([data-manual], [data-value])";
const VALUE_KEYS = "button[data-control][data-value]:not([data-manual])";
const INPUTS = ":is(input, select)[data-control]:not([data-manual])";
const SLIDER_ENDINGS = ["keyup", "mouseup", "pointerup", "pointercancel"];
const PRESS_KEYS = [" ", "Enter"];

/** @param {HTMLElement} control */
const nameOf = (control) => control.dataset.control ?? "";

/** @param {Unit<any>} unit */
export function bindControls(unit) {
  for (const type of ["pointerdown", "keydown"]) {
    unit.root.addEventListener(type, dismissRefusal, { capture: true });
  }
  bindKeys(unit);
  bindInputs(unit);
  bindProtocolSwitches(unit);
}

/** @param {Unit<any>} unit */
function bindKeys(unit) {
  /** @param {HTMLElement} key */
  const pushDown = (key) => {
    const name = nameOf(key);
    key.toggleAttribute("data-down", true);
    unit.work(name, "down", undefined, key);
    return () => {
      key.removeAttribute("data-down");
      unit.work(name, "up");
    };
  };

  unit.root.addEventListener("pointerdown", (event) => {
    const key = closest(event, KEYS);
    if (key && event.button === 0 && !key.matches("[data-down], :disabled")) {
      holdWithPointer(key, event, pushDown(key));
    }
  });
  unit.root.addEventListener("keydown", (event) => {
    if (event.repeat && event.key === "Enter" && closest(event, "button")) {
      event.preventDefault(); // or the browser would click it again and again
    }
    const key = closest(event, KEYS);
    if (!key || !PRESS_KEYS.includes(event.key)) {
      return;
    }
    event.preventDefault(); // or the browser would add a click
    if (!event.repeat && !key.hasAttribute("data-down")) {
      const { letGo, signal } = hold(pushDown(key));
      key.addEventListener("blur", letGo, { signal });
      key.addEventListener(
        "keyup",
        (up) => {
          if (up.key === event.key) {
            up.preventDefault();
            letGo();
          }
        },
        { signal },
      );
    }
  });
  unit.root.addEventListener("click", (event) => {
    const key = closest(event, KEYS);
    const valueKey = closest(event, VALUE_KEYS);
    if (valueKey) {
      unit.set(nameOf(valueKey), JSON.parse(valueKey.dataset.value ?? ""), valueKey);
    } else if (key && event.detail === 0 && !key.hasAttribute("data-down")) {
      unit.work(nameOf(key), "", undefined, key); // from a screen reader, which sends nothing else
    }
  });
  unit.root.addEventListener("contextmenu", (event) => {
    if (closest(event, "[data-down]")) {
      event.preventDefault(); // a still finger is holding the key
    }
  });
}

/** @param {HTMLInputElement} input */
function valueOf(input) {
  if (input.type === "checkbox") {
    return input.checked;
  }
  return input.type === "range" || input.type === "number" ? input.valueAsNumber : input.value;
}

/** @param {Unit<any>} unit */
function bindInputs(unit) {
  unit.root.addEventListener("input", (event) => {
    /** @type {HTMLInputElement | null} */
    const input = closest(event, INPUTS);
    if (input?.type === "range") {
      holdSlider(unit, input, (letGo, signal) => {
        // No pointer has it: it was moved by a key or a tap, or dragged on after being let go.
        SLIDER_ENDINGS.forEach((type) => window.addEventListener(type, letGo, { signal }));
        input.addEventListener("blur", letGo, { signal });
      });
      unit.slide(nameOf(input), valueOf(input), input);
    }
  });
  unit.root.addEventListener("change", (event) => {
    /** @type {HTMLInputElement | null} */
    const input = closest(event, INPUTS);
    if (input && input.type !== "range") {
      unit.set(nameOf(input), valueOf(input), input);
    }
  });
  unit.root.addEventListener("pointerdown", (event) => {
    /** @type {HTMLInputElement | null} */
    const input = closest(event, INPUTS);
    if (input?.type === "range" && event.button === 0) {
      holdSlider(unit, input, (letGo, signal) => onPointer(event, signal, letGo));
    }
  });
}

/**
 * Takes a slider in hand, unless it is there already.
 * @param {Unit<any>} unit
 * @param {HTMLInputElement} slider
 * @param {(letGo: () => void, signal: AbortSignal) => void} awaitEnd
 */
function holdSlider(unit, slider, awaitEnd) {
  if (slider.hasAttribute("data-held")) {
    return;
  }
  slider.toggleAttribute("data-held", true);
  const { letGo, signal } = hold(() => {
    slider.removeAttribute("data-held");
    if (slider.hasAttribute("data-springs")) {
      slider.value = slider.defaultValue;
      unit.work(nameOf(slider), "up");
    }
    unit.settle(nameOf(slider));
  });
  awaitEnd(letGo, signal);
}

/** @param {Unit<any>} unit */
function bindProtocolSwitches(unit) {
  unit.root.addEventListener("change", async (event) => {
    /** @type {HTMLSelectElement | null} */
    const list = closest(event, "select[data-protocol-of]");
    if (list && !(await unit.call(list, "PATCH", `/ports/${list.dataset.protocolOf}`, { protocol: list.value }))) {
      list.selectedIndex = [...list.options].findIndex((option) => option.defaultSelected);
    }
  });
}

/**
 * Shows a value on every element of a control, but for one in the person's hand.
 * @param {HTMLElement} root
 * @param {string} control
 * @param {unknown} value
 * @param {boolean} [force] even in the person's hand
 */
export function showValue(root, control, value, force = false) {
  for (const target of findAll(root, `[data-control="${control}"]`)) {
    if (target instanceof HTMLButtonElement) {
      const own = target.dataset.value;
      const pressed = String(own === undefined ? Boolean(value) : JSON.parse(own) === value);
      if (target.ariaPressed !== pressed) {
        target.ariaPressed = pressed;
      }
    } else if (target instanceof HTMLInputElement && target.type === "checkbox") {
      target.checked = Boolean(value);
    } else if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) {
      if (force || !target.matches("[data-held], :is([type=text], [type=number]):focus")) {
        target.value = String(value ?? "");
      }
    }
  }
}

/**
 * Greys the controls that the device does not have in its mode.
 * @param {Unit<any>} unit
 */
export function greyControls(unit) {
  for (const control of unit.findAll("[data-control]")) {
    const missing = !(nameOf(control) in unit.about.controls);
    if (missing !== control.hasAttribute("data-missing")) {
      control.toggleAttribute("data-missing", missing);
      control.ariaDisabled = missing ? "true" : null;
    }
  }
}

/** The keypad: type a number, then press the key that says what it is for. */

import { refuse, remark } from "../../bubble.js";
import { closest } from "../../dom.js";
import { framesPerSecond } from "../../timecode.js";
import { onKeypad } from "../../widgets/keypad.js";
import { sevenSegment } from "../../widgets/segments.js";

/** @import { Video } from "../../timecode.js" */
/** @import { Dveous } from "./state.js" */

const MAX_DIGITS = 8;

/** @type {Record<string, string>} the keys that wait for a register if no number was typed */
const PROMPTS = { save: "Save to which? Press a register", erase: "Erase which? Press a register" };

/**
 * @typedef {object} Keypad
 * @property {(register: number, key: Element) => void} pick recalls a register, or gives it to the key that waits
 */

/**
 * @param {Dveous} unit
 * @param {(text: string) => void} prompt
 * @returns {Keypad}
 */
export function mountKeypad(unit, prompt) {
  const pad = unit.find(".keypad");
  const registers = unit.find(".registers");
  const showEntry = sevenSegment(unit.find('[data-show="entry"]'), "8".repeat(MAX_DIGITS));
  let entry = "";
  let waiting = "";

  /** @type {(digits: string, control: string) => void} */
  const hold = (digits, control) => {
    entry = digits.slice(0, MAX_DIGITS);
    waiting = control;
    showEntry(entry);
    registers.toggleAttribute("data-asking", waiting !== "");
    Object.keys(PROMPTS).forEach((key) => unit.show(key, key === waiting));
    prompt(waiting && entry ? `Press ${waiting} again` : (PROMPTS[waiting] ?? ""));
  };

  /** @type {(control: string, key: HTMLElement) => void} */
  const apply = (control, key) => {
    if (key.ariaDisabled === "true") {
      unit.work(control, "", undefined, key); // to be told why not, since no number would help
      return;
    }
    const typed = entry;
    const waits = !typed && control in PROMPTS;
    hold("", waits && waiting !== control ? control : "");
    if (waits) {
      if (waiting) {
        remark(key, PROMPTS[waiting]); // the window that asks may have been scrolled away
      }
      return;
    }
    const value = control === "position" ? fieldsOf(typed, unit.rack.header) : Number(typed);
    if (!typed) {
      refuse(key, "type a number first");
    } else if (value === null) {
      refuse(key, `${typed} is not a time: 215 is 2 seconds 15 frames`);
    } else {
      unit.set(control, value, key);
    }
  };

  pad.addEventListener("click", (event) => {
    const key = closest(event, "button");
    if (key?.dataset.digit) {
      hold(entry + key.dataset.digit, waiting);
    } else if (key?.dataset.control) {
      apply(key.dataset.control, key);
    } else if (key) {
      hold("", "");
    }
  });
  onKeypad(unit.find(".front"), { Backspace: "backspace", Escape: "clear" }, (name) => {
    if (name === "clear") {
      hold("", "");
    } else {
      hold(name === "backspace" ? entry.slice(0, -1) : entry + name.at(-1), waiting);
    }
  });

  return {
    pick(register, key) {
      unit.set(waiting || "recall", register, key);
      hold("", "");
    },
  };
}

/**
 * Reads digits as the end of a time code, and returns its field.
 * @param {string} digits
 * @param {Video} video
 */
function fieldsOf(digits, video) {
  const [hours, minutes, seconds, frames] = (digits.padStart(MAX_DIGITS, "0").match(/../g) ?? []).map(Number);
  const rate = framesPerSecond(video);
  if (hours > 23 || minutes > 59 || seconds > 59 || frames >= rate) {
    return null;
  }
  const allMinutes = 60 * hours + minutes;
  const dropped = video.drop_frame ? 2 * (allMinutes - Math.floor(allMinutes / 10)) : 0;
  return 2 * ((60 * allMinutes + seconds) * rate + frames - dropped);
}

/** The panel of the Studer tape recorders. */

import { refuse, remark } from "../bubble.js";
import { setText } from "../dom.js";
import { fieldsPerSecond } from "../timecode.js";
import { sevenSegment } from "../widgets/segments.js";
import { mountReels } from "./studer/reels.js";
import { mountStrip } from "./studer/strip.js";
import { codeText, statusText, timerText } from "./studer/words.js";

/** @import { Recorder, State } from "./studer/state.js" */

const MOTION_KEYS = ["rewind", "forward", "reverse", "stop", "locate"];
const CONFIRM_MS = 3000;

/**
 * The controls that show a key of the state as it is.
 * @type {Record<string, keyof State>}
 */
const SETTINGS = {
  speed: "ips",
  vari: "vari",
  varispeed: "varispeed",
  "external-reference": "external_reference",
  rehearse: "rehearse",
  monitor: "monitor",
  "auto-input": "auto_input",
  mute: "mute",
  lifter: "lifter",
  lockout: "lockout",
  "timer-source": "timer_source",
  "leader-stop": "leader_stop",
  "leader-offset": "leader_offset",
  "start-control": "start_control",
  "vertical-lifter": "vertical_lifter",
};

/** @param {Recorder} unit */
export default function mount(unit) {
  const painters = [mountTimer(unit), mountReels(unit), mountStrip(unit), mountWheel(unit)];
  mountKeys(unit);
  mountTracks(unit);
  mountLocator(unit);
  mountNewReel(unit);

  unit.onFrame((fields) => {
    const { seconds, speed, tape } = unit.state;
    // A real recorder's timer is shown as it was reported, and never run on.
    const passed = tape ? (fields / fieldsPerSecond(unit.rack.header)) * ((speed ?? 0) / 1000) : 0;
    painters.forEach((paint) => paint((seconds ?? 0) + passed));
  });
}

/** @param {Recorder} unit */
function mountKeys(unit) {
  const front = unit.find(".front");
  const lcd = unit.find(".lcd");
  const showVarispeed = sevenSegment(unit.find("[data-varispeed]"), "888.8");

  unit.onState((state, changed) => {
    if (changed.has("features")) {
      for (const part of unit.findAll("[data-needs]")) {
        part.hidden = !state.features.includes(part.dataset.needs ?? "");
      }
    }
    for (const [control, key] of Object.entries(SETTINGS)) {
      if (changed.has(key)) {
        unit.show(control, state[key]);
      }
    }
    const threaded = state.tape?.threaded ?? true;
    MOTION_KEYS.forEach((key) => unit.show(key, threaded && state.transport === key));
    unit.show("play", state.transport === "play" || state.transport === "record");
    unit.show("record", state.transport === "record" || Boolean(state.rehearsing?.length));
    unit.show("thread", !threaded);
    unit.lamp("lockout", state.lockout === true);
    unit.lamp("leader", state.on_leader === true);
    unit.lamp("code", state.code_valid === true);
    unit.lamp("external-code", state.external_code === true);
    front.toggleAttribute("data-locked", state.lockout === true && state.tape !== null);
    front.toggleAttribute("data-rehearsing", Boolean(state.rehearsing?.length));
    front.toggleAttribute("data-unseen-tape", state.tape === null);
    showVarispeed(state.varispeed === null ? "---.-" : (state.varispeed / 10).toFixed(1));
    setText(lcd, statusText(state));
  });
}

/** @param {Recorder} unit */
function mountTracks(unit) {
  const meters = unit.findAll(".meter");
  unit.onState((state, changed) => {
    if (!["ready", "recording", "input", "signal"].some((key) => changed.has(key))) {
      return;
    }
    meters.forEach((meter, i) => {
      const track = i + 1;
      const heard = state.signal?.includes(track);
      unit.show(`ready-${track}`, state.ready?.includes(track));
      unit.lamp(`record-${track}`, state.recording?.includes(track) ?? false);
      unit.lamp(`input-${track}`, state.input?.includes(track) ?? false);
      meter.toggleAttribute("data-heard", heard ?? false);
      meter.ariaLabel = `Meter ${track}: ${heard === undefined ? "not known" : heard ? "0 VU" : "silent"}`;
    });
  });
}

/**
 * @param {Recorder} unit
 * @returns {(seconds: number) => void}
 */
function mountTimer(unit) {
  const timer = unit.find("[data-timer]");
  const code = unit.find("[data-code]");
  const showTimer = sevenSegment(timer, "-88:88:88.8");
  const showCode = sevenSegment(code, "88:88:88:88");

  /** @param {number} seconds */
  const paint = (seconds) => {
    const { tape, speed, code_rate: rate } = unit.state;
    showTimer(tape && speed ? timerText(seconds) : (unit.state.timer ?? "--:--:--.-"));
    if (tape && !code.hidden) {
      showCode(codeText(seconds - tape.start, Number(rate ?? fieldsPerSecond(unit.rack.header) / 2)));
    }
  };
  unit.onState((state) => {
    timer.hidden = state.tape !== null && state.timer_source === "code";
    code.hidden = !timer.hidden;
    paint(state.seconds ?? 0);
  });
  return paint;
}

/** @param {Recorder} unit */
function mountLocator(unit) {
  /** @type {HTMLInputElement} */
  const entry = unit.find(".entry input");
  unit.find(".entry").addEventListener("submit", (event) => {
    event.preventDefault();
    const key = event.submitter ?? entry;
    if (entry.value.trim() === "" && key.ariaDisabled !== "true") {
      entry.focus();
      refuse(entry, "type a time here first, such as 1:02.3");
    } else {
      unit.set(key.dataset.control ?? "locate", entry.value, key);
    }
  });

  const stored = unit.findAll("[data-stored]");
  unit.onState((state) => stored.forEach((window, i) => setText(window, state.locators?.[i]?.timer ?? "empty")));
}

/**
 * Rolls the ribs of the shuttle wheel with its slider, which also springs back
 * without an event.
 * @param {Recorder} unit
 */
function mountWheel(unit) {
  /** @type {HTMLInputElement} */
  const wheel = unit.find(".shuttle input");
  let shown = wheel.value;
  return () => {
    if (wheel.value !== shown) {
      shown = wheel.value;
      wheel.style.setProperty("--roll", shown);
    }
  };
}

/**
 * A new reel loses the recordings, so its key takes a second press if there are any.
 * @param {Recorder} unit
 */
function mountNewReel(unit) {
  let askedAt = -Infinity;
  for (const key of unit.findAll('[data-control="new-reel"]')) {
    key.addEventListener("click", ({ timeStamp }) => {
      if (unit.state.recorded?.length && timeStamp - askedAt > CONFIRM_MS) {
        askedAt = timeStamp;
        remark(key, "Press again to lose the recordings");
      } else {
        askedAt = -Infinity;
        unit.work("new-reel");
      }
    });
  }
}

/** A matrix: its monitors, its alarm inputs and its set-up. */

import { element, find, setText } from "../../dom.js";
import { bindField, fillNumbers, formatSteps, parseSteps } from "./fields.js";
import { formatTime, outputOf, showOutput } from "./output.js";
import { Tube } from "./tube.js";

/**
 * @typedef {object} State
 * @property {number} address
 * @property {number} baud
 * @property {number} cameras
 * @property {{camera: number, sequence: number, alarm: number}[] | null} monitors
 * @property {{seconds: number, field: number, set: boolean} | null} clock
 * @property {("clear" | "ringing" | "answered")[] | null} alarms
 * @property {boolean[] | null} contacts
 * @property {number[] | null} ringing
 * @property {Record<number, string>} titles
 * @property {Record<number, import("./fields.js").Step[]>} sequences
 * @property {Record<number, Record<string, string | number>>} inputs
 */
/** @typedef {import("../../rack/unit.js").Unit<State>} Matrix */

const ALARM_WORDS = { clear: "", ringing: "ALARM", answered: "SEEN" };

/** @param {Matrix} unit */
export function mountMatrix(unit) {
  unit.findAll(".crt").forEach((screen, i) => bindScreen(unit, screen, i + 1));
  bindAlarms(unit);
  bindSetup(unit);
  bindInputSetup(unit);
}

/**
 * @param {Matrix} unit
 * @param {HTMLElement} screen
 * @param {number} first the output that it is plugged into at first
 */
function bindScreen(unit, screen, first) {
  const tube = new Tube(find(screen, ".glass"));
  /** @type {HTMLSelectElement} */
  const output = find(screen, "[data-pick]");
  /** @type {HTMLSelectElement} */
  const source = find(screen, ".feed");
  const draw = () => showOutput(tube, unit, Number(output.value));
  const showSource = () => {
    const { camera, sequence, alarm } = outputOf(unit, Number(output.value));
    const value = sequence && !alarm ? `sequence ${sequence}` : `camera ${camera}`;
    if (source.value !== value) {
      source.value = value;
    }
  };

  output.addEventListener("change", showSource);
  source.addEventListener("change", async () => {
    const [kind, number] = source.value.split(" ");
    const value = { monitor: Number(output.value), [kind]: Number(number) };
    if (!(await unit.set(kind === "camera" ? "select" : "run-sequence", value, source))) {
      showSource();
    }
  });
  unit.onState((state, changed) => {
    fillNumbers(output, state.monitors?.length ?? 0, first);
    if (changed.has("titles") || changed.has("sequences") || changed.has("cameras")) {
      source.replaceChildren(...sourceOptions(state));
    }
    showSource();
  });
  unit.onState(draw);
  unit.onFrame(draw);
}

/** @param {State} state */
function sourceOptions(state) {
  const cameras = Array.from({ length: state.cameras }, (_, i) =>
    element("option", { value: `camera ${i + 1}` }, `${i + 1} ${state.titles[i + 1] ?? ""}`),
  );
  const sequences = Object.entries(state.sequences)
    .filter(([, steps]) => steps.length > 0)
    .map(([number]) => element("option", { value: `sequence ${number}` }, `Sequence ${number}`));
  return [...cameras, ...sequences];
}

/** @param {Matrix} unit */
function bindAlarms(unit) {
  const windows = unit.findAll(".window");
  unit.onState((state) => {
    windows.forEach((window, i) => {
      const condition = state.alarms?.[i];
      window.dataset.condition = condition ?? "";
      window.ariaLabel = `Alarm ${i + 1}: ${condition ?? "not reported"}`;
      setText(find(window, "span"), condition ? ALARM_WORDS[condition] : "?");
      unit.show(`contact-${i + 1}`, state.contacts?.[i]);
    });
    unit.show("answer", Boolean(state.ringing?.length));
  });
}

/** @param {Matrix} unit */
function bindSetup(unit) {
  unit.onState((state) => {
    const size = state.cameras ? `${state.cameras} × ${state.monitors?.length} · ` : "";
    setText(unit.find("[data-identity]"), `${size}No. ${state.address} · ${state.baud} baud`);
    fillNumbers(unit.find('[data-pick="camera"]'), state.cameras);
  });
  bindField(
    unit,
    "title",
    (camera) => unit.state.titles[camera] ?? "",
    (camera, text) => ({ camera, text }),
  );
  bindField(
    unit,
    "sequence",
    (sequence) => formatSteps(unit.state.sequences[sequence]),
    (sequence, text) => ({ sequence, steps: parseSteps(text) }),
  );
  bindField(
    unit,
    "clock",
    () => "",
    (_, text) => text,
  );

  const now = unit.find('button[data-control="clock"]');
  now.addEventListener("click", () => {
    unit.set("clock", formatTime(Date.now() - new Date().getTimezoneOffset() * 60_000), now);
  });
}

/** @param {Matrix} unit */
function bindInputSetup(unit) {
  /** @type {HTMLSelectElement} */
  const picker = unit.find('[data-pick="input"]');
  /** @type {HTMLSelectElement[]} */
  const parts = unit.findAll("[data-part]");
  const [contact, camera, monitor, preset] = parts;
  const show = () => {
    const setup = unit.state.inputs[Number(picker.value)];
    parts.forEach((part) => (part.value = String(setup?.[part.dataset.part ?? ""] ?? "")));
  };

  picker.addEventListener("change", show);
  unit.onState((state, changed) => {
    fillNumbers(camera, state.cameras);
    fillNumbers(monitor, state.monitors?.length ?? 0);
    if (changed.has("inputs") || changed.has("cameras")) {
      show();
    }
  });
  for (const part of parts) {
    part.addEventListener("change", async () => {
      const setup = {
        input: Number(picker.value),
        contact: contact.value,
        camera: Number(camera.value),
        monitor: Number(monitor.value),
        preset: Number(preset.value),
      };
      if (!(await unit.set("input", setup, part))) {
        show();
      }
    });
  }
}

/** The SmartBox's panel: the box itself, and the computer that is its host. */

import { setText } from "../dom.js";
import { mountBox } from "./smartbox/box.js";
import { mountConsole } from "./smartbox/console.js";
import { mountEditor } from "./smartbox/editor.js";
import { mountFiles } from "./smartbox/files.js";
import { mountLabels } from "./smartbox/labels.js";
import { mountTabs } from "./smartbox/tabs.js";

/**
 * @typedef {{name: string, lines: string[] | null}} Procedure its lines are null until a real box has sent them
 * @typedef {{lines: {text: string, kind?: string}[], first: number}} Screen
 *
 * @typedef {object} State what a real box has not reported is null
 * @property {boolean[] | null} inputs
 * @property {boolean[] | null} outputs
 * @property {boolean[] | null} pulsing
 * @property {string[] | null} motors
 * @property {number[] | null} power
 * @property {number[] | null} analogue
 * @property {string[] | null} sensors
 * @property {{running: boolean, centiseconds: number} | null} clock
 * @property {boolean | null} running
 * @property {string} procedure
 * @property {number} line
 * @property {boolean | null} tracing
 * @property {Procedure[]} procedures
 * @property {{source: string, name: string, soft: boolean}[]} labels
 * @property {string} procedure_file
 * @property {number | null} free
 * @property {"panel" | "serial"} host
 * @property {Screen} console
 * @property {Screen} printer
 * @property {{kind: string, text: string} | null} question
 * @property {{name: string, count: number}} editing
 * @property {boolean} wants_keys
 * @property {boolean} stepping
 * @property {boolean} held
 * @property {{name: string, text: string}[]} files
 *
 * @typedef {import("../rack/unit.js").Unit<State>} Box
 */

/** @param {Box} unit */
export default function mount(unit) {
  const showTab = mountTabs(unit);
  mountBox(unit);
  mountEditor(unit, mountConsole(unit), () => showTab("Procedures"));
  mountLabels(unit);
  mountFiles(unit);
  const free = unit.find("[data-free]");
  unit.onState((state) => setText(free, state.free === null ? "" : `${state.free} bytes free`));
}

/** The windows along the top: effect, name, prompt and time code. */

import { setText } from "../../dom.js";
import { timecode } from "../../timecode.js";
import { twoDigits } from "../../widgets/numerals.js";
import { sevenSegment } from "../../widgets/segments.js";
import { CHANNELS, isEmpty, lengthOf } from "./effect.js";
import { onPosition } from "./state.js";

/** @import { Dveous, State } from "./state.js" */

/**
 * @param {Dveous} unit
 * @returns {(text: string) => void} asks for something, in place of the usual advice, until given ""
 */
export function mountReadout(unit) {
  const showEffect = sevenSegment(unit.find('[data-show="effect"]'), "88");
  const showTime = sevenSegment(unit.find('[data-show="timecode"]'), "88:88:88:88");
  let asking = "";

  const showWords = () => {
    const { state } = unit;
    const unnamed = state.workspace && isEmpty(state.workspace.channels) ? "Empty" : "Untitled";
    setText(unit.find('[data-show="name"]'), state.workspace?.name || (state.workspace ? unnamed : "Real unit"));
    setText(unit.find('[data-show="edited"]'), state.editor?.edited ? "Not saved" : "");
    setText(unit.find('[data-show="prompt"]'), asking || adviceFor(state));
  };
  unit.onState((state) => {
    showWords();
    showEffect(state.effect === null || state.effect < 0 ? "--" : twoDigits(state.effect));
    unit.show("local", state.local);
    unit.lamp("locked", Boolean(state.locked));
  });
  onPosition(unit, (position) => {
    const { course, timecode: reported } = unit.state;
    showTime(course && position !== null ? timecode(position, unit.rack.header) : (reported ?? "--:--:--:--"));
  });

  return (text) => {
    asking = text;
    showWords();
  };
}

/**
 * What a newcomer most needs to know just now.
 * @param {State} state
 */
function adviceFor({ workspace, editor, position, speed, locked, breaks, manual, on_air }) {
  if (!workspace || !editor || position === null) {
    return "Shows only what it reports";
  }
  const effect = workspace.channels;
  const length = lengthOf(effect);
  const unused = effect[editor.channel].length === 0;
  const unseen = !on_air?.[editor.channel];
  const atBreak = CHANNELS.some((channel) => effect[channel].some((k) => k.break && k.field === position));

  /** @type {[unknown, string][]} the first that applies */
  const advice = [
    [locked, "Locked by a controller: LOCAL frees it"],
    [editor.trial && unseen, `Trial pose, but ${editor.channel} is out of sight`],
    [editor.trial, `Trial pose: INSERT ${unused ? "" : "or MODIFY "}keeps it`],
    [speed, "STOP holds the picture"],
    [unused, `INSERT gives ${editor.channel} its first keyframe`],
    [length === 0, "INSERT adds the next keyframe"],
    [manual, "The T-bar has the effect"],
    [position >= length && !editor.edited, "At the end: RUN starts again"],
    [breaks && atBreak && position < length, "At a break: RUN goes on"],
    [editor.edited && unseen, `${editor.channel} is covered or out of sight`],
    [editor.edited, "RUN shows it, SAVE stores it"],
  ];
  return advice.find(([applies]) => applies)?.[1] ?? "Press RUN, or pick a register";
}

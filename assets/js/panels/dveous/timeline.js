/** The timeline: a ruler, a track of keyframes for each channel, and the playhead. */

import { closest, element } from "../../dom.js";
import { framesPerSecond, timecode } from "../../timecode.js";
import { draggable } from "../../widgets/hold.js";
import { twoDigits } from "../../widgets/numerals.js";
import { CHANNELS, indexAt, lengthOf, MAX_LENGTH } from "./effect.js";
import { onPosition } from "./state.js";

/** @import { Channel, Keyframe } from "./effect.js" */
/** @import { Dveous } from "./state.js" */

const LEAST_SECONDS = 4;
const MOST_MARKS = 12;
const MARK_SECONDS = [1, 2, 5, 10, 15, 30, 60];
/** How far the pointer may stray, in pixels, before a press on a keyframe is a drag. */
const SLACK = 4;
const KEYFRAME_HELP =
  "A keyframe: round if smooth, a diamond if linear, flagged if a break. Press to edit it, drag to move it.";

/** @type {Record<string, number>} Keys send steps, not places, since the state here may be a moment old. */
const KEY_FIELDS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };

/** @param {Dveous} unit */
export function mountTimeline(unit) {
  const timeline = new Timeline(unit);
  unit.onState((_, changed) => changed.has("workspace") && timeline.draw());
  onPosition(unit, (position) => timeline.follow(position ?? 0));
}

class Timeline {
  /** The fields that the ruler covers. */
  #span = 0;
  #position = 0;
  /** The ruler keeps its span during a drag, or the drag would feed on itself. */
  #dragging = false;

  /** @param {Dveous} unit */
  constructor(unit) {
    this.unit = unit;
    this.scale = unit.find(".scale");
    this.ruler = unit.find(".ruler");
    this.playhead = unit.find(".playhead");
    this.tracks = CHANNELS.map((channel) => ({ channel, track: unit.find(`[data-track="${channel}"]`) }));

    draggable(this.scale, (down) => {
      const keyframe = closest(down, ".mark");
      const move = keyframe ? this.#dragKeyframe(keyframe, down) : this.#scrub(down);
      this.#dragging = true;
      return { move, end: () => this.#endDrag() };
    });
    this.ruler.addEventListener("keydown", (event) => this.#movePlayhead(event));
    this.scale.addEventListener("keydown", (event) => this.#nudgeKeyframe(event));
    this.scale.addEventListener("click", (event) => {
      const keyframe = closest(event, ".mark");
      if (keyframe && event.detail === 0) {
        unit.set("select", placeOf(keyframe), keyframe); // a pointer has selected it already, going down
      }
    });
  }

  draw() {
    const effect = this.unit.state.workspace?.channels;
    if (!effect) {
      return;
    }
    const length = lengthOf(effect);
    if (!this.#dragging) {
      this.#drawRuler(length);
    }
    this.scale.style.setProperty("--length", String(length));
    this.tracks.forEach(({ channel, track }) => this.#drawTrack(track, channel, effect[channel]));
  }

  /** @param {number} position */
  follow(position) {
    const { workspace, editor } = this.unit.state;
    this.#position = position;
    const shown = this.#within(position);
    this.playhead.style.setProperty("--field", String(shown));
    this.playhead.toggleAttribute("data-outside", shown !== position);
    this.ruler.ariaValueNow = String(shown);
    this.ruler.ariaValueText = timecode(position, this.unit.rack.header);
    for (const { channel, track } of this.tracks) {
      const selected = channel === editor?.channel;
      const current = selected && workspace ? indexAt(workspace.channels[channel], position) : -1;
      track.toggleAttribute("data-selected", selected);
      track.querySelectorAll(".mark").forEach((mark, i) => {
        mark.ariaCurrent = i === current ? "true" : null;
      });
    }
  }

  /** @param {number} length */
  #drawRuler(length) {
    const second = 2 * framesPerSecond(this.unit.rack.header);
    // There is always room past the end, to put the playhead there and insert.
    const seconds = Math.max(LEAST_SECONDS, Math.ceil((1.1 * length + 1) / second));
    const step = MARK_SECONDS.find((each) => seconds / each <= MOST_MARKS) ?? 60;
    this.#span = Math.min(seconds * second, MAX_LENGTH);
    this.scale.style.setProperty("--span", String(this.#span));
    this.scale.style.setProperty("--step", String(step * second));
    this.ruler.ariaValueMax = String(this.#span);
    this.ruler.replaceChildren();
    for (let at = 0; at * second < this.#span; at += step) {
      const numeral = element("span", {}, `${Math.floor(at / 60)}:${twoDigits(at % 60)}`);
      numeral.style.setProperty("--field", String(at * second));
      this.ruler.append(numeral);
    }
  }

  /**
   * Keeps the buttons that are there, so that none loses the focus.
   * @param {HTMLElement} track
   * @param {Channel} channel
   * @param {Keyframe[]} keyframes
   */
  #drawTrack(track, channel, keyframes) {
    [...track.children].slice(keyframes.length).forEach((spare) => spare.remove());
    keyframes.forEach(({ field, motion, break: stops }, i) => {
      const leg = /** @type {HTMLElement} */ (track.children[i] ?? track.appendChild(newLeg(channel, i + 1)));
      leg.style.setProperty("--field", String(field));
      leg.style.setProperty("--duration", String((keyframes[i + 1]?.field ?? field) - field));
      leg.dataset.motion = motion;
      leg.toggleAttribute("data-break", stops);
      leg.children[0].ariaLabel = `${channel} keyframe ${i + 1}, field ${field}, ${motion}${stops ? ", break" : ""}`;
    });
  }

  /** @param {number} field */
  #within(field) {
    return Math.min(Math.max(Math.round(field), 0), this.#span);
  }

  /** @param {PointerEvent} event */
  #fieldAt({ clientX }) {
    const { left, width } = this.scale.getBoundingClientRect();
    return ((clientX - left) / width) * this.#span;
  }

  /** @param {PointerEvent} down */
  #scrub(down) {
    const channel = closest(down, "[data-track]")?.dataset.track;
    if (channel) {
      this.unit.set("channel", channel, this.ruler);
    }
    /** @param {PointerEvent} event */
    const move = (event) => this.unit.slide("position", this.#within(this.#fieldAt(event)), this.ruler);
    move(down);
    return move;
  }

  /**
   * @param {HTMLElement} keyframe
   * @param {PointerEvent} down
   */
  #dragKeyframe(keyframe, down) {
    const place = placeOf(keyframe);
    const offset = this.#fieldOf(place) - this.#fieldAt(down);
    let moved = false;
    this.unit.set("select", place, keyframe);
    return (/** @type {PointerEvent} */ event) => {
      moved ||= Math.abs(event.clientX - down.clientX) > SLACK;
      if (moved) {
        this.unit.slide("move", { ...place, field: this.#within(this.#fieldAt(event) + offset) }, keyframe);
      }
    };
  }

  #endDrag() {
    this.#dragging = false;
    this.draw();
    this.follow(this.#position);
  }

  /** @param {Place} place */
  #fieldOf({ channel, keyframe }) {
    return this.unit.state.workspace?.channels[channel].at(keyframe - 1)?.field ?? 0;
  }

  /** @param {KeyboardEvent} event */
  #movePlayhead(event) {
    if (event.key in KEY_FIELDS) {
      this.unit.set("jog", KEY_FIELDS[event.key], this.ruler);
    } else if (event.key === "Home" || event.key === "End") {
      this.unit.work(event.key === "Home" ? "start" : "end", "", undefined, this.ruler);
    } else {
      return;
    }
    event.preventDefault();
  }

  /** @param {KeyboardEvent} event */
  #nudgeKeyframe(event) {
    const keyframe = closest(event, ".mark");
    if (keyframe && event.key in KEY_FIELDS) {
      event.preventDefault();
      this.unit.set("move", { ...placeOf(keyframe), by: KEY_FIELDS[event.key] }, keyframe);
    }
  }
}

/** @typedef {{channel: Channel, keyframe: number}} Place a keyframe, counted from 1 */

/**
 * A keyframe's button, on the line that leads from it to the next.
 * @param {Channel} channel
 * @param {number} keyframe
 */
function newLeg(channel, keyframe) {
  const place = { "data-channel": channel, "data-keyframe": keyframe };
  const mark = element("button", { class: "mark", type: "button", "data-help": KEYFRAME_HELP, ...place });
  return element("div", { class: "leg" }, mark);
}

/**
 * @param {HTMLElement} mark
 * @returns {Place}
 */
function placeOf({ dataset }) {
  return { channel: /** @type {Channel} */ (dataset.channel), keyframe: Number(dataset.keyframe) };
}

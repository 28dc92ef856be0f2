/** The strip that shows where each track has been recorded. */

import { timerText } from "./words.js";

/** @import { Recorder, Region, State, Tape } from "./state.js" */

const WINDOW_SECONDS = 120;
const TICK_SECONDS = 15;
const SPOKEN_REGIONS = 8;
const TAKES = ["#58b7e8", "#f0a43c", "#7fd48a", "#c79bf2", "#f2e277"];
const COLOURS = {
  ground: "#0b0b0c",
  oxide: "#3d2819",
  leader: "#d8bd3a",
  recording: "#ff4a36",
  print: "#c4c7ce",
  heads: "#fff",
};

/**
 * The canvas is painted again only when the state changes or the tape has moved
 * by a pixel.
 * @param {Recorder} unit
 * @returns {(seconds: number) => void}
 */
export function mountStrip(unit) {
  /** @type {HTMLCanvasElement} */
  const canvas = unit.find(".strip");
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const tracks = unit.findAll(".meter").length;
  let painted = NaN;
  let em = 0;
  let place = 0;

  /** @param {number} seconds */
  const follow = (seconds) => {
    place = seconds;
    const pixel = unit.state.tape ? Math.round((seconds * canvas.width) / WINDOW_SECONDS) : 0;
    if (pixel !== painted && em > 0) {
      painted = pixel;
      paint({ pen, em, tracks, seconds }, unit.state);
    }
  };

  const resize = new ResizeObserver(() => {
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    em = parseFloat(getComputedStyle(canvas).fontSize) * devicePixelRatio;
    painted = NaN;
    follow(place); // a new size clears the canvas, and this frame's painting is already over
  });
  resize.observe(canvas);
  unit.signal.addEventListener("abort", () => resize.disconnect());
  unit.onState((state, changed) => {
    place = state.seconds ?? 0;
    if (state.tape) {
      painted = NaN;
    }
    if (changed.has("recorded")) {
      canvas.ariaLabel = describe(state.recorded);
    }
  });
  return follow;
}

/** @param {Region[] | null} regions */
function describe(regions) {
  if (!regions?.length) {
    return regions ? "Nothing is recorded" : "The recordings are not known";
  }
  const latest = [...regions].sort((a, b) => b.take - a.take).slice(0, SPOKEN_REGIONS);
  return `Recorded: ${latest.map((r) => `track ${r.track}, ${timerText(r.from)} to ${timerText(r.to)}`).join("; ")}`;
}

/** @typedef {{pen: CanvasRenderingContext2D, em: number, tracks: number, seconds: number}} View */

/**
 * @param {View} view
 * @param {State} state
 */
function paint(view, state) {
  const { pen, em, seconds } = view;
  const { width, height } = pen.canvas;
  pen.fillStyle = COLOURS.ground;
  pen.fillRect(0, 0, width, height);
  pen.font = `bold ${0.85 * em}px sans-serif`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  const { tape } = state;
  if (!tape) {
    pen.fillStyle = COLOURS.print;
    pen.fillText("A real recorder does not report what is on its tape.", width / 2, height / 2, width);
    return;
  }
  const live = (state.recording ?? []).map((track) => ({ track, from: state.punched_at ?? 0, to: seconds, take: 0 }));
  const regions = [...(state.recorded ?? []), ...live];
  const margin = 1.7 * em;

  const whole = { from: tape.start - tape.leader, to: tape.end + tape.leader };
  paintTape(view, tape, regions, { ...whole, left: margin, top: 0.3 * em, height: 0.55 * em, lanes: 1 });
  const near = { from: seconds - WINDOW_SECONDS / 2, to: seconds + WINDOW_SECONDS / 2 };
  const lanes = { ...near, left: margin, top: 2.2 * em, height: height - 2.4 * em, lanes: view.tracks };
  paintTape(view, tape, regions, lanes);
  paintScale(view, state, lanes);
}

/**
 * A stretch of the timer, and the part of the canvas that shows it.
 * @typedef {{from: number, to: number, left: number, top: number, height: number, lanes: number}} Band
 */

/**
 * @param {View} view
 * @param {Band} band
 * @param {number} seconds
 */
function xOf({ pen, em }, { from, to, left }, seconds) {
  const share = Math.min(Math.max((seconds - from) / (to - from), 0), 1);
  return Math.round(left + share * (pen.canvas.width - left - 0.4 * em));
}

/**
 * @param {View} view
 * @param {Tape} tape
 * @param {Region[]} regions take 0 is the one in progress
 * @param {Band} band
 */
function paintTape(view, tape, regions, band) {
  const { pen, em } = view;
  const pitch = band.height / band.lanes;
  const gap = band.lanes > 1 ? Math.max(1, Math.round(pitch / 10)) : 0;

  /** @type {(colour: string, lane: number, from: number, to: number, name?: string) => void} */
  const bar = (colour, lane, from, to, name) => {
    if (to < band.from || from > band.to) {
      return;
    }
    const left = xOf(view, band, from);
    const length = Math.max(xOf(view, band, to) - left - 1, 1); // the pixel left out parts one take from the next
    const top = Math.round(band.top + lane * pitch);
    pen.fillStyle = colour;
    pen.fillRect(left, top, length, Math.round(band.top + (lane + 1) * pitch) - top - gap);
    if (name && pitch > em && length > 4 * em) {
      pen.fillStyle = COLOURS.ground;
      pen.fillText(name, left + length / 2, top + pitch / 2);
    }
  };

  for (let lane = 0; lane < band.lanes; lane++) {
    bar(COLOURS.leader, lane, tape.start - tape.leader, tape.end + tape.leader);
    bar(COLOURS.oxide, lane, tape.start, tape.end);
  }
  for (const { track, from, to, take } of regions) {
    const colour = take ? TAKES[(take - 1) % TAKES.length] : COLOURS.recording;
    const lane = Math.min(track, band.lanes) - 1;
    bar(colour, lane, Math.max(from, tape.start), Math.min(to, tape.end), take ? `TAKE ${take}` : "REC");
  }
  pen.fillStyle = COLOURS.heads;
  pen.fillRect(xOf(view, band, view.seconds) - 0.08 * em, band.top - 0.2 * em, 0.16 * em, band.height + 0.4 * em);
}

/**
 * Paints the track numbers, the times and the locator memories.
 * @param {View} view
 * @param {State} state
 * @param {Band} band
 */
function paintScale(view, state, band) {
  const { pen, em, tracks } = view;
  const y = band.top - 0.6 * em;
  const every = tracks > 2 ? 4 : 1;
  pen.fillStyle = COLOURS.print;
  for (let track = every; track <= tracks; track += every) {
    pen.fillText(String(track), band.left / 2, band.top + ((track - 0.5) * band.height) / tracks - 0.1 * em);
  }
  const tick = pen.canvas.width < 40 * em ? 2 * TICK_SECONDS : TICK_SECONDS;
  for (let at = Math.ceil(band.from / tick) * tick; at < band.to; at += tick) {
    const x = xOf(view, band, at);
    pen.fillRect(x, y, 1, 0.6 * em);
    const text = timerText(at)
      .replace(/^(-?)(00:)?0?/, "$1")
      .slice(0, -2);
    const room = pen.measureText(text).width + 0.6 * em;
    if (x + room < pen.canvas.width) {
      pen.fillText(text, x + room / 2, y);
    }
  }
  state.locators?.forEach((locator, i) => {
    if (locator && locator.seconds > band.from && locator.seconds < band.to) {
      const x = xOf(view, band, locator.seconds);
      pen.fillStyle = COLOURS.heads;
      pen.fillRect(x - 0.5 * em, y - 0.55 * em, em, 1.05 * em);
      pen.fillStyle = COLOURS.ground;
      pen.fillText(String(i + 1), x, y);
    }
  });
}

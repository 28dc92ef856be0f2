/** The reels and the tape between them, on the deck's grid of 752 by 210. */

import { reducedMotion } from "../../dom.js";

/** @import { Recorder } from "./state.js" */

const SPINDLES = [108, 644];
const SPINDLE_Y = 104;
const GUIDES = [238, 514];
const TAPE_Y = 195;
const LIFTED_Y = 200;
const HUB = 42;
const FULL = 92;
const INCHES_PER_UNIT = 0.06;
// Radians a second. A real wind is so fast that a screen would show it standing or turning backwards.
const TOP_SPIN = 22;
const LONGEST_STEP_MS = 100;

/**
 * Tape is of one thickness, so a pack's area follows its length.
 * @param {number} share of the tape, from 0 to 1
 */
const packRadius = (share) => Math.sqrt(HUB ** 2 + share * (FULL ** 2 - HUB ** 2));

/**
 * Returns where the tape leaves the underside of a pack for its guide.
 * @param {number} side 0 is the supply reel
 * @param {number} radius
 */
function tangent(side, radius) {
  const dx = GUIDES[side] - SPINDLES[side];
  const dy = TAPE_Y - SPINDLE_Y;
  const angle = Math.atan2(dy, dx) + Math.sign(dx) * Math.acos(radius / Math.hypot(dx, dy));
  return `${SPINDLES[side] + radius * Math.cos(angle)} ${SPINDLE_Y + radius * Math.sin(angle)}`;
}

/**
 * Only the reels' rotation changes on each frame, and that needs no painting.
 * @param {Recorder} unit
 * @returns {(seconds: number) => void}
 */
export function mountReels(unit) {
  const plate = unit.find(".plate");
  const ribbon = unit.find(".ribbon");
  const packs = unit.findAll(".pack");
  const reels = unit.findAll(".reel");
  const angles = [0, 0];
  let radii = [0, 0];
  let drawn = "";
  let last = performance.now();

  /** @param {number} seconds */
  const drawTape = (seconds) => {
    const { tape, transport, lifter, result, vertical_lifter: raised } = unit.state;
    const wound = tape ? Math.min(Math.max((seconds - tape.start) / (tape.end - tape.start), 0), 1) : 0.5;
    const pinched = ["play", "record", "reverse"].includes(transport ?? "") && result === "successful";
    const lifted = raised || (["forward", "rewind", "locate"].includes(transport ?? "") && !lifter);
    const leader = tape !== null && (seconds <= tape.start || seconds >= tape.end);
    const out = tape?.threaded === false;
    radii = [1 - wound, wound].map((share) => Math.round(packRadius(share) * 4) / 4);

    const picture = String([radii, pinched, lifted, leader, out]);
    if (picture === drawn) {
      return;
    }
    drawn = picture;
    packs.forEach((pack, side) => pack.setAttribute("r", String(radii[side])));
    const y = lifted ? LIFTED_Y : TAPE_Y;
    const acrossHeads = `${GUIDES[0]} ${TAPE_Y} 290 ${y} 444 ${y} ${GUIDES[1]} ${TAPE_Y}`;
    const full = Math.round(wound);
    ribbon.setAttribute(
      "d",
      out
        ? `M${tangent(full, radii[full])}Q${GUIDES[full]} 215 ${GUIDES[full] + (full ? -22 : 22)} 203`
        : `M${tangent(0, radii[0])}L${acrossHeads} ${tangent(1, radii[1])}`,
    );
    plate.toggleAttribute("data-pinched", pinched);
    plate.toggleAttribute("data-leader", leader);
  };

  unit.onState((state) => drawTape(state.seconds ?? 0));

  return (seconds) => {
    drawTape(seconds);
    const now = performance.now();
    const step = Math.min(now - last, LONGEST_STEP_MS) / 1000;
    last = now;
    const inchesPerSecond = (Number(unit.state.ips ?? 0) * (unit.state.speed ?? 0)) / 1000;
    const frozen = unit.rack.header.paused || !unit.rack.online || (!unit.state.tape && unit.about.link === "down");
    if (inchesPerSecond === 0 || frozen || reducedMotion.matches) {
      return;
    }
    reels.forEach((reel, side) => {
      const spin = inchesPerSecond / (radii[side] * INCHES_PER_UNIT);
      angles[side] = (angles[side] - TOP_SPIN * Math.tanh(spin / TOP_SPIN) * step) % (2 * Math.PI);
      reel.style.rotate = `${angles[side]}rad`;
    });
  };
}

/** The four places that the cameras watch. Each has two ends, for two cameras. */

import { svgElement } from "../../dom.js";
import { Panorama } from "./panorama.js";
import { about, car, crates, every, lampPost, person, plant, room, slotMachine, table, tree } from "./props.js";

const PLACES = [carPark, lobby, loadingBay, casino];

const store = svgElement("defs");
document.body.append(svgElement("svg", { class: "unseen", "aria-hidden": "true" }, store));

/**
 * Returns the id of the drawing of a camera's place, and the bearing at which its pan is 0.
 * @param {number} camera
 */
export function placeOf(camera) {
  const place = (camera - 1) % PLACES.length;
  const round = Math.floor((camera - 1) / PLACES.length);
  const id = `cctv-place-${place}`;
  if (!document.getElementById(id)) {
    store.append(PLACES[place]().finish(id));
  }
  return { id, facing: (round * 180 + Math.floor(round / 2) * 35) % 360 };
}

function carPark() {
  const p = new Panorama(20, 31);
  for (const side of [-1, 1]) {
    for (const y of every(-36, 36, 12)) {
      p.box(12 + (Math.abs(y) % 5), about(side * 48, 8), about(y, 11), [0, 9 + ((y * y) % 7) * 2]);
    }
    every(-20, 20, 8).forEach((y) => tree(p, side * 21, y, 23));
  }
  p.box(52, [-19, 19], [25, 25], [0, 12]);
  for (const x of every(-16.5, 16.5, 3)) {
    for (const z of [4.5, 7, 9.5]) {
      p.box((x * 7 + z * 4) % 5 > 2 ? 90 : 16, about(x, 2), [25, 25], [z, z + 1.5]);
    }
  }
  p.box(84, [-2.5, 2.5], [25, 25], [0, 2.6]);
  p.box(14, [-0.08, 0.08], [25, 25], [0, 2.6]);
  p.sign(97, [0, 25, 3.5], 1, "GRAND HOTEL");
  every(-14.4, 14.4, 2.6).forEach((x) => p.flat(78, about(x, 0.1), [9.5, 14.5]));
  const parked = /** @type {const} */ ([
    [-10.5, 70, "K881 TRW"],
    [-5.3, 42, "M204 DVE"],
    [-2.7, 86, "P997 CCT"],
    [2.5, 56, "H156 VTR"],
    [7.7, 24, "N32 PAL"],
  ]);
  parked.forEach(([x, shade, plate]) => car(p, x, 12, shade, plate));
  car(p, 12, -4, 76, "L48 BNC");
  car(p, -12, 3.5, 60, "J56 SDI");
  person(p, 4.6, 9, 60);
  person(p, -13, -0.5, 20);
  for (const [x, y] of [
    [-8, 17],
    [8, 17],
    [-8, -12],
    [14, 1],
  ]) {
    lampPost(p, x, y, 55);
  }
  mainGate(p);
  return p;
}

/** @param {Panorama} p */
function mainGate(p) {
  p.flat(22, [-3, 3], [-60, -4]);
  every(-40, -6, 3).forEach((y) => p.flat(80, about(0, 0.15), about(y, 1.4)));
  for (const side of [-1, 1]) {
    every(3.5, 24, 0.5).forEach((x) => p.box(58, about(side * x, 0.07), [-16, -16], [0, 2.4]));
    p.box(58, about(side * 13.75, 20.5), [-16, -16], [2, 2.1]);
  }
  car(p, 1.4, -19, 80, "R485 BUS");
  p.thing(0, -15, () =>
    every(-3, 2.4, 0.6).forEach((x, i) => p.box(i % 2 ? 95 : 12, [x, x + 0.6], [-15, -15], [1, 1.16])),
  );
  p.thing(-5, -13, () => {
    p.box(68, [-6.5, -3.6], [-14.5, -12], [0, 2.7]);
    p.box(94, [-6.1, -4], [-12, -12], [1.1, 2]);
    p.sign(8, [-5, -12, 2.35], 0.36, "SECURITY");
  });
  person(p, 3.8, -12, 24);
}

function lobby() {
  const p = new Panorama(58, 44);
  room(p, { half: 12, height: 5, shade: 72, tiles: 56 });
  p.box(26, [-5, 5], [12, 12], [0.25, 4.2]);
  p.sign(94, [0, 12, 3.3], 0.8, "RECEPTION");
  every(-3.6, 3.6, 0.6).forEach((x) => p.box(60, about(x, 0.35), [12, 12], [1.7, 2.3]));
  p.thing(0, 9.5, () => {
    p.box(34, [-3.5, 3.5], [9, 10], [0, 1.1]);
    p.box(86, [1.6, 2.2], [9.3, 9.7], [1.1, 1.55]);
    p.sign(92, [-1.5, 9, 0.7], 0.13, "CHECK-OUT IS AT 11");
  });
  for (const x of [-4, 0, 4]) {
    p.box(20, about(x, 2.5), [-12, -12], [0, 2.9]);
    [-0.55, 0.55].forEach((leaf) => p.box(x ? 62 : 92, about(x + leaf, 1.05), [-12, -12], [0, 2.7]));
    p.sign(12, [x, -12, 3.3], 0.45, `LIFT ${2 - x / 4}`);
  }
  for (const y of every(-6, 6, 4)) {
    p.box(16, [12, 12], about(y, 3), [0.3, 3.8]);
    p.box(30, [-12, -12], about(y, 2.2), [1.4, 3.2]);
    p.box(66 + y * 3, [-12, -12], about(y, 1.8), [1.6, 3]);
    p.thing(-10.5, y, () => p.box(32, [-11, -10], about(y, 2.4), [0, 0.6]));
  }
  p.sign(10, [12, 0, 4.3], 0.6, "WAY OUT");
  for (const [x, y] of [
    [-6, 10],
    [6, 10],
    [-7, -10],
    [7, -10],
    [10, 4],
    [10, -4],
  ]) {
    plant(p, x, y, 22);
  }
  person(p, -0.8, 10.8, 88);
  person(p, 0.9, 7.6, 24);
  person(p, 2, -9, 40);
  person(p, 8, 0.6, 70);
  return p;
}

function loadingBay() {
  const p = new Panorama(22, 38);
  room(p, { half: 14, height: 7, shade: 50, tiles: 40 });
  for (const x of [-6, 0, 6]) {
    p.box(x ? 68 : 6, about(x, 4.4), [14, 14], [0, 4.4]);
    every(x ? 0.4 : 3.6, 4.2, 0.4).forEach((z) => p.box(40, about(x, 4.4), [14, 14], [z, z + 0.06]));
    p.sign(95, [x, 14, 5.1], 0.9, `BAY ${2 + x / 6}`);
    [-2.4, 2.4].forEach((edge) => p.flat(84, about(x + edge, 0.15), [6, 14]));
  }
  p.thing(0, 13, () => {
    [-1, 1].forEach((side) => p.box(4, about(side, 0.5), [12, 13], [0, 0.8]));
    p.box(86, [-1.3, 1.3], [11.5, 14], [0.7, 3.3]);
    p.box(30, about(0, 0.04), [11.5, 11.5], [0.7, 2.2]);
    p.sign(14, [0, 11.5, 2.6], 0.42, "LAUNDRY");
  });
  for (const z of [0.2, 1.7, 3.2]) {
    p.box(80, [-11, 11], [-13, -13], [z - 0.12, z]);
    every(-10, 10, 1.7).forEach((x, i) => p.box(24 + ((i * 17 + z * 20) % 50), about(x, 1.3), [-13, -13], [z, z + 1]));
  }
  p.sign(95, [0, -14, 5.4], 0.9, "STORES");
  p.sign(95, [14, 0, 3.4], 0.6, "FIRE EXIT");
  p.box(24, [14, 14], about(0, 1.6), [0, 2.6]);
  const stock = /** @type {const} */ ([
    [-5, 9, "FRAGILE"],
    [5.4, 10, "GLASS"],
    [-3, -8, "TAPES"],
    [-10, -1.5, "SOAP"],
    [-10, 2, "TEA"],
    [10, 4, "WINE"],
  ]);
  stock.forEach(([x, y, mark]) => crates(p, x, y, 60, mark));
  person(p, 2.6, 9.5, 82);
  person(p, 3, -10, 26);
  return p;
}

function casino() {
  const p = new Panorama(12, 22);
  room(p, { half: 12, height: 5, shade: 32, tiles: 28 });
  p.box(8, [-5, 5], [12, 12], [2.7, 4.4]);
  p.sign(98, [0, 12, 3.55], 0.85, "JACKPOT 19,970");
  every(-5, 5, 0.5).forEach((x) => [2.7, 4.4].forEach((z) => p.ball(95, [x, 12, z], 0.07)));
  every(-7.8, 7.8, 1.3).forEach((x, i) => slotMachine(p, x, 11, 44, ["777", "717", "177", "771"][i % 4]));
  for (const [x, y] of [
    [-2.4, 6.5],
    [2.8, 7],
    [8, 0],
    [-8, 0.5],
  ]) {
    table(p, x, y, 50, "AK7Q");
    person(p, x * 1.2, y * 1.2, 90);
  }
  p.box(84, [-4, 4], [-12, -12], [1.1, 3]);
  p.sign(96, [0, -12, 3.7], 0.8, "CASHIER");
  person(p, 1, -11.6, 30);
  p.thing(0, -11, () => {
    p.box(46, [-4, 4], [-11.2, -10.8], [0, 1.1]);
    every(-4, 4, 0.32).forEach((x) => p.box(14, about(x, 0.05), [-11, -11], [1.1, 3]));
  });
  person(p, -1, -9.4, 66);
  person(p, 0.6, 9.8, 62);
  return p;
}

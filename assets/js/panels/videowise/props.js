/** What stands about in the scenes. */

/** @import { Panorama, Span } from "./panorama.js" */

/**
 * @param {number} centre
 * @param {number} size
 * @returns {Span}
 */
export function about(centre, size) {
  return [centre - size / 2, centre + size / 2];
}

/**
 * Returns the numbers from first to last, a step apart.
 * @param {number} first
 * @param {number} last
 * @param {number} step
 */
export function every(first, last, step) {
  return Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, i) => first + i * step);
}

/**
 * Four walls with a skirting, a tiled floor, and strip lights.
 * @param {Panorama} p
 * @param {{half: number, height: number, shade: number, tiles: number}} room half is from the camera to a wall
 */
export function room(p, { half, height, shade, tiles }) {
  for (const x of every(-half, half - 2, 2)) {
    for (const y of every(-half, half - 2, 2)) {
      const underfoot = Math.abs(x + 1) < 2 && Math.abs(y + 1) < 2;
      if (!underfoot && (x + y) % 4 === 0) {
        p.flat(tiles, [x, x + 2], [y, y + 2]);
      }
      if (!underfoot && x % 6 === 0 && y % 4 === 0) {
        p.flat(96, [x - 0.8, x + 0.8], [y + 0.8, y + 1.1], height);
      }
    }
  }
  for (const [tone, top] of [
    [shade, height],
    [shade / 2, 0.25],
  ]) {
    for (const wall of [-half, half]) {
      p.box(tone, [-half, half], [wall, wall], [0, top]);
      p.box(tone, [wall, wall], [-half, half], [0, top]);
    }
  }
}

/** @typedef {(p: Panorama, x: number, y: number, shade: number, text?: string) => void} Prop */

/** @type {Prop} */
export const person = (p, x, y, shade) =>
  p.thing(x, y, () => {
    p.flat(10, about(x, 0.7), about(y, 0.4));
    for (const side of [-1, 1]) {
      p.box(shade / 2, about(x + side * 0.11, 0.17), about(y, 0.18), [0, 0.9]);
      p.box(shade * 0.85, about(x + side * 0.28, 0.1), about(y, 0.12), [0.8, 1.44]);
    }
    p.box(shade, about(x, 0.44), about(y, 0.24), [0.85, 1.48]);
    p.ball(12, [x, y, 1.68], 0.125);
    p.ball(74, [x, y, 1.62], 0.11);
  });

/** @type {Prop} */
export const car = (p, x, y, shade, plate = "") =>
  p.thing(x, y, () => {
    const nose = y - Math.sign(y) * 2;
    p.flat(8, about(x, 2), about(y, 4.3));
    for (const [side, end] of [
      [-1, -1],
      [1, -1],
      [-1, 1],
      [1, 1],
    ]) {
      p.box(4, about(x + side * 0.75, 0.25), about(y + end * 1.3, 0.6), [0, 0.5]);
    }
    p.box(shade, about(x, 1.7), about(y, 4), [0.25, 0.85]);
    p.box(14, about(x, 1.5), about(y, 1.9), [0.85, 1.35]);
    p.box(shade, about(x, 1.5), about(y, 1.9), [1.33, 1.4]);
    for (const side of [-0.62, 0.62]) {
      p.box(92, about(x + side, 0.3), [nose, nose], [0.6, 0.75]);
    }
    p.box(96, about(x, 0.7), [nose, nose], [0.33, 0.5]);
    p.sign(5, [x, nose, 0.415], 0.12, plate);
  });

/** @type {Prop} */
export const lampPost = (p, x, y, shade) =>
  p.thing(x, y, () => {
    p.box(shade, about(x, 0.14), about(y, 0.14), [0, 6]);
    p.ball(98, [x, y, 6.1], 0.32);
  });

/** @type {Prop} */
export const tree = (p, x, y, shade) =>
  p.thing(x, y, () => {
    p.box(shade * 0.7, about(x, 0.4), about(y, 0.4), [0, 3]);
    p.ball(shade, [x, y, 4], 1.9);
    p.ball(shade + 5, [x + 0.5, y + 0.5, 5.2], 1.3);
  });

/** @type {Prop} */
export const plant = (p, x, y, shade) =>
  p.thing(x, y, () => {
    p.box(70, about(x, 0.55), about(y, 0.55), [0, 0.6]);
    p.ball(shade, [x, y, 1.05], 0.5);
    p.ball(shade + 7, [x + 0.1, y, 1.55], 0.36);
  });

/** @type {Prop} */
export const crates = (p, x, y, shade, mark = "") =>
  p.thing(x, y, () => {
    p.box(18, about(x, 1.5), about(y, 1.5), [0, 0.15]);
    p.box(shade, about(x, 1.4), about(y, 1.4), [0.15, 1.1]);
    p.box(shade + 10, about(x + 0.1, 0.9), about(y, 0.9), [1.1, 1.75]);
    p.sign(10, [x, y - Math.sign(y) * 0.7, 0.62], 0.2, mark);
  });

/** @type {Prop} */
export const slotMachine = (p, x, y, shade, reels = "") =>
  p.thing(x, y, () => {
    const face = y - Math.sign(y) * 0.35;
    p.box(shade, about(x, 0.9), about(y, 0.7), [0, 1.9]);
    p.box(80, about(x, 0.75), [face, face], [1.55, 1.82]);
    p.box(96, about(x, 0.7), [face, face], [1.05, 1.35]);
    p.sign(5, [x, face, 1.2], 0.24, reels);
    p.ball(98, [x, y, 2.02], 0.1);
  });

/** @type {Prop} */
export const table = (p, x, y, shade, cards = "") =>
  p.thing(x, y, () => {
    p.box(12, about(x, 1.8), about(y, 0.8), [0, 0.75]);
    p.box(20, about(x, 2.6), about(y, 1.5), [0.75, 0.9]);
    p.flat(shade, about(x, 2.3), about(y, 1.2), 0.9);
    [...cards].forEach((card, i) => {
      p.flat(97, about(x - 0.6 + i * 0.3, 0.18), about(y, 0.4), 0.9);
      p.sign(5, [x - 0.6 + i * 0.3, y, 0.9], 0.11, card);
    });
  });

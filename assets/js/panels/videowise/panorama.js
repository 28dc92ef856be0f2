/**
 * Draws a place as a camera sees it all round. The camera never leaves its
 * bracket, so one drawing serves every view: x is the bearing and y the angle
 * below level, in degrees, and panning, tilting and zooming only move a viewBox.
 *
 * Places are measured in metres from the floor under the camera: x to the right
 * and y ahead at pan 0, and z up. Shades run from 0, black, to 100, white.
 */

import { svgElement } from "../../dom.js";

/** @typedef {[x: number, y: number, z: number]} Point */
/** @typedef {[low: number, high: number]} Span */

const EYE = 3; // the camera's height
const DEGREES = 180 / Math.PI;
const PIECE = 5; // degrees: a straight edge bends, so it is drawn in pieces

/** @param {Point} point */
function project([x, y, z]) {
  return [Math.atan2(x, y) * DEGREES, Math.atan2(EYE - z, Math.hypot(x, y)) * DEGREES];
}

/**
 * Returns the shorter way from one bearing to another.
 * @param {number} from
 * @param {number} to
 */
function turn(from, to) {
  return ((((to - from) % 360) + 540) % 360) - 180;
}

/** @param {number} shade */
function grey(shade) {
  return `hsl(200 9% ${Math.round(shade)}%)`;
}

export class Panorama {
  root = svgElement("g");
  /** @type {{distance: number, draw: () => void}[]} */
  #things = [];

  /**
   * @param {number} above the shade of the sky or the ceiling
   * @param {number} below that of the ground
   */
  constructor(above, below) {
    this.backdrops = [
      [-90, above],
      [0, below],
    ].map(([y, shade]) => svgElement("rect", { x: -360, y, width: 720, height: 91, fill: grey(shade) }));
  }

  /**
   * A flat shape, which must not lie right under or over the camera.
   * @param {number} shade
   * @param {...Point} corners
   */
  shape(shade, ...corners) {
    let bearing = project(corners[0])[0];
    const points = corners.flatMap((from, i) => {
      const to = corners[(i + 1) % corners.length];
      const pieces = 1 + Math.floor(Math.abs(turn(project(from)[0], project(to)[0])) / PIECE) * 2;
      return Array.from({ length: pieces }, (_, piece) => {
        const [x, y] = project(/** @type {Point} */ (from.map((n, axis) => n + ((to[axis] - n) * piece) / pieces)));
        bearing += turn(bearing, x);
        return `${bearing.toFixed(2)},${y.toFixed(2)}`;
      });
    });
    this.root.append(svgElement("polygon", { points: points.join(" "), fill: grey(shade) }));
  }

  /**
   * A level rectangle: paint on the ground, or a light in the ceiling.
   * @param {number} shade
   * @param {Span} x
   * @param {Span} y
   * @param {number} [z]
   */
  flat(shade, [left, right], [near, far], z = 0) {
    this.shape(shade, [left, near, z], [right, near, z], [right, far, z], [left, far, z]);
  }

  /**
   * The sides of a box that face the camera, each lit differently. A box with
   * no depth is a wall, or something on one.
   * @param {number} shade
   * @param {Span} x
   * @param {Span} y
   * @param {Span} z
   */
  box(shade, x, y, [low, high]) {
    /** @param {Span} span */
    const facing = (span) => (span[0] > 0 ? span[0] : span[1] < 0 ? span[1] : 0);
    const [side, front] = [facing(x), facing(y)];
    if (side && y[0] !== y[1]) {
      this.shape(shade * 0.78, [side, y[0], low], [side, y[1], low], [side, y[1], high], [side, y[0], high]);
    }
    if (front && x[0] !== x[1]) {
      this.shape(shade, [x[0], front, low], [x[1], front, low], [x[1], front, high], [x[0], front, high]);
    }
    if (high < EYE && x[0] !== x[1] && y[0] !== y[1]) {
      this.flat(Math.min(shade * 1.2 + 4, 100), x, y, high);
    }
  }

  /**
   * @param {number} shade
   * @param {Point} centre
   * @param {number} radius
   */
  ball(shade, centre, radius) {
    const [cx, cy] = project(centre);
    this.root.append(svgElement("circle", { cx, cy, r: this.#angle(centre, radius), fill: grey(shade) }));
  }

  /**
   * Lettering that faces the camera.
   * @param {number} shade
   * @param {Point} centre
   * @param {number} height
   * @param {string} text
   */
  sign(shade, centre, height, text) {
    const [x, y] = project(centre);
    // Browsers hint or refuse tiny fonts, so large letters are scaled down.
    const transform = `translate(${x} ${y}) scale(${this.#angle(centre, height) / 20})`;
    this.root.append(
      svgElement(
        "text",
        {
          transform,
          fill: grey(shade),
          "font-size": 20,
          "font-weight": "bold",
          "text-anchor": "middle",
          "dominant-baseline": "central",
        },
        text,
      ),
    );
  }

  /**
   * @param {Point} at
   * @param {number} size
   */
  #angle([x, y, z], size) {
    return (size / Math.hypot(x, y, EYE - z)) * DEGREES;
  }

  /**
   * Something that stands on the floor. It is drawn in front of all that is further off.
   * @param {number} x
   * @param {number} y
   * @param {() => void} draw
   */
  thing(x, y, draw) {
    this.#things.push({ distance: Math.hypot(x, y), draw });
  }

  /**
   * Returns the drawing, laid three times over so that a view can cross its seam.
   * @param {string} id
   */
  finish(id) {
    this.#things.sort((a, b) => b.distance - a.distance).forEach(({ draw }) => draw());
    this.root.id = `${id}-turn`;
    const copies = [-360, 360].map((x) => svgElement("use", { href: `#${this.root.id}`, x }));
    return svgElement("g", { id }, ...this.backdrops, this.root, ...copies);
  }
}

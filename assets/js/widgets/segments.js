/** Seven-segment displays, whose unlit segments show faintly. */

import { svgElement } from "../dom.js";

/** @type {(x: number, y: number) => string} */
const across = (x, y) => `M${x} ${y}l1.5-1.4h8l1.5 1.4-1.5 1.4h-8z`;
/** @type {(x: number, y: number) => string} */
const upright = (x, y) => `M${x} ${y}l1.4 1.5v8l-1.4 1.5-1.4-1.5v-8z`;
/** @type {(y: number) => string} */
const dot = (y) => `M2.4 ${y}h2.8v2.8H2.4z`;

/** @type {Record<string, string>} */
const SEGMENTS = {
  a: across(4, 1.6),
  b: upright(15.5, 2.1),
  c: upright(15.5, 14.1),
  d: across(4, 25.6),
  e: upright(3.5, 14.1),
  f: upright(3.5, 2.1),
  g: across(4, 13.6),
};

/** @type {Record<string, string>} */
const GLYPHS = {
  0: "abcdef",
  1: "bc",
  2: "abdeg",
  3: "abcdg",
  4: "bcfg",
  5: "acdfg",
  6: "acdefg",
  7: "abc",
  8: "abcdefg",
  9: "abcdfg",
  A: "abcefg",
  B: "cdefg",
  C: "adef",
  D: "bcdeg",
  E: "adefg",
  F: "aefg",
  H: "bcefg",
  L: "def",
  N: "ceg",
  O: "cdeg",
  P: "abefg",
  R: "eg",
  T: "defg",
  U: "bcdef",
  "-": "g",
  _: "d",
};

/** @type {Record<string, string>} */
const MARKS = { ":": dot(7) + dot(18), ".": dot(24.2) };

/** @param {string} character */
function shapeOf(character) {
  return MARKS[character] ?? [...(GLYPHS[character.toUpperCase()] ?? "")].map((segment) => SEGMENTS[segment]).join("");
}

/**
 * Fills an element of class "display" with digits, and returns a function that
 * shows text on them, lined up at the right. Only digits that change are
 * redrawn, so it can be called on every frame. The text is also kept in the
 * element for screen readers.
 * @param {HTMLElement} display
 * @param {string} pattern every segment there is, such as "-88:88.8"
 * @returns {(text: string) => void}
 */
export function sevenSegment(display, pattern) {
  const words = document.createTextNode("");
  const spoken = document.createElement("span");
  spoken.className = "unseen";
  spoken.append(words);

  const lit = [...pattern].map(() => svgElement("path", { class: "lit" }));
  const digits = [...pattern].map((character, i) => {
    const face = svgElement("g", { transform: "translate(1.4) skewX(-6)" });
    face.append(svgElement("path", { class: "unlit", d: shapeOf(character) }), lit[i]);
    const viewBox = `0 0 ${character in MARKS ? 7.5 : 19} 27.2`;
    return svgElement("svg", { class: "digit", viewBox, "aria-hidden": "true" }, face);
  });
  display.replaceChildren(...digits, spoken);

  let shown = " ".repeat(pattern.length);
  return (text) => {
    const next = text.padStart(pattern.length).slice(-pattern.length);
    if (next === shown) {
      return;
    }
    lit.forEach((path, i) => next[i] !== shown[i] && path.setAttribute("d", shapeOf(next[i])));
    shown = next;
    words.data = text.trim();
  };
}

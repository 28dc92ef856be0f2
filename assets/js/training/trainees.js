/** The table of who is on which step. */

import { reasonOf, request } from "../api.js";
import { element, find, setText } from "../dom.js";
import { counted } from "../words.js";
import { FaultDialog } from "./fault.js";
import { clock } from "./status.js";

/**
 * @typedef {object} Progress
 * @property {string} name
 * @property {string} class
 * @property {number} passed
 * @property {string} [practice_rack]
 * @property {import("./status.js").Status} [attempt]
 * @property {number} [step_seconds]
 * @property {boolean} stuck
 */

const POLL_MS = 1500;

const ENDINGS = { running: "", passed: "Passed", shown: "Finished, but was shown", failed: "Failed", left: "Left" };

/**
 * Returns each cell's words, and the small print under them.
 * @param {Progress} progress
 */
function cellsOf({ name, class: group, passed, attempt, step_seconds: seconds = 0, stuck }) {
  if (!attempt) {
    return [[name, group], ["Not started"], [], [], ["0"]];
  }
  const place = `${attempt.step} of ${attempt.steps}`;
  const step =
    attempt.outcome === "running"
      ? [`${stuck ? "Stuck on step" : "Step"} ${place}, for ${clock(seconds)}`, attempt.problem ?? attempt.say]
      : [`${ENDINGS[attempt.outcome]} in ${clock(attempt.seconds)}`, attempt.problem];
  const hints = counted(attempt.hints, "hint") + (attempt.shown ? ", shown" : "");
  return [[name, group], [attempt.name], step, [hints, counted(attempt.mistakes, "mistake")], [String(passed)]];
}

/** A trainee's row, which is kept so that its buttons keep the focus. */
class Row {
  #cells = Array.from({ length: 5 }, () => element("td", {}, element("span"), element("small")));
  #watch = element("a", { class: "button", "data-watch": true }, "Watch");
  #practice = element("a", { class: "button", "data-practice": true }, "Own rack");
  #fault = element("button", { class: "button", type: "button", "data-fault": true }, "Fault…");
  root = element("tr", {}, ...this.#cells, element("td", {}, this.#watch, this.#practice, this.#fault));

  /**
   * @param {Progress} progress
   * @param {FaultDialog} faults
   */
  show(progress, faults) {
    const { name, attempt, practice_rack: own } = progress;
    this.root.dataset.trainee = name;
    this.root.toggleAttribute("data-stuck", progress.stuck);
    cellsOf(progress).forEach(([words = "", small = ""], i) => {
      setText(this.#cells[i].children[0], words);
      setText(this.#cells[i].children[1], small);
    });
    Object.assign(this.#watch, { hidden: !attempt, href: `/racks/${attempt?.rack}` });
    Object.assign(this.#practice, { hidden: !own, href: `/racks/${own}` });
    const inUse = attempt?.outcome === "running" ? attempt.rack : own;
    this.#fault.hidden = !inUse;
    this.#fault.onclick = () => faults.open(`${name}'s ${inUse === own ? "own rack" : "drill"}`, inUse ?? "");
  }
}

export function mountTrainees() {
  const body = find(document, "#trainees");
  const summary = find(document, "#class-summary");
  /** @type {HTMLSelectElement} */
  const filter = find(document, "#class-filter");
  const faults = new FaultDialog();
  /** @type {Map<string, Row>} */
  const rows = new Map();
  /** @type {Progress[]} */
  let everyone = [];

  function draw() {
    offerClasses(filter, everyone);
    const listed = everyone.filter((progress) => !filter.value || progress.class === filter.value);
    const wanted = listed.map((progress) => {
      const row = rows.get(progress.name) ?? new Row();
      rows.set(progress.name, row);
      row.show(progress, faults);
      return row.root;
    });
    if (wanted.length !== body.children.length || wanted.some((row, i) => row !== body.children[i])) {
      body.replaceChildren(...wanted);
    }
    setText(summary, summaryOf(listed));
    const query = filter.value && `?${new URLSearchParams({ class: filter.value })}`;
    find(document, "#results").setAttribute("href", `/api/v1/class/results.csv${query}`);
  }

  async function poll() {
    try {
      everyone = await request("GET", "/api/v1/class");
      draw();
    } catch (error) {
      setText(summary, `This table is out of date: ${reasonOf(error)}.`);
    }
    setTimeout(poll, POLL_MS);
  }

  filter.addEventListener("change", draw);
  poll();
}

/**
 * @param {HTMLSelectElement} filter
 * @param {Progress[]} everyone
 */
function offerClasses(filter, everyone) {
  const classes = [...new Set(["", ...everyone.map((progress) => progress.class)])];
  if (classes.join("\n") !== [...filter.options].map((option) => option.value).join("\n") || !filter.length) {
    const options = classes.map((value) =>
      element("option", { value, selected: value === filter.value }, value || "Every class"),
    );
    filter.replaceChildren(...options);
  }
}

/** @param {Progress[]} listed */
function summaryOf(listed) {
  if (listed.length === 0) {
    return "Nobody has joined or tried a drill yet.";
  }
  const working = listed.filter((progress) => progress.attempt?.outcome === "running").length;
  const stuck = listed.filter((progress) => progress.stuck).map((progress) => progress.name);
  return `${counted(listed.length, "trainee")}, ${working} in a drill. Stuck: ${stuck.join(", ") || "nobody"}.`;
}

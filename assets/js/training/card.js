/** Draws the coach's card from a status. */

import { element, find, setText } from "../dom.js";
import { counted } from "../words.js";
import { clock } from "./status.js";

/** @import { Status } from "./status.js" */

/** @param {Status} status */
function verdictOf({ outcome, seconds, hints, mistakes }) {
  return {
    running: "",
    passed: `Passed in ${clock(seconds)}, with ${counted(hints, "hint")} and ${counted(mistakes, "mistake")}.`,
    shown: "That is how it is done. To pass, do every step yourself.",
    failed: "That cannot be undone, so this attempt is over.",
    left: "This attempt has ended.",
  }[outcome];
}

/** @param {Status} status */
function countOf({ outcome, showing, shown, step, steps }) {
  if (outcome !== "running") {
    return "";
  }
  return showing ? `Showing step ${step} of ${steps}` : `Step ${step} of ${steps}${shown ? ", for practice only" : ""}`;
}

/**
 * @param {HTMLElement} card
 * @param {Status} status
 */
export function drawCard(card, status) {
  card.dataset.outcome = status.outcome;
  card.dataset.step = String(status.step);
  const texts = {
    name: status.yours ? status.name : `Watching ${status.person}: ${status.name}`,
    count: countOf(status),
    verdict: verdictOf(status),
    say: status.outcome === "failed" ? "" : status.say,
    problem: status.problem,
    hint: status.outcome === "running" ? status.hint : "",
    doing: status.doing,
  };
  for (const [part, text = ""] of Object.entries(texts)) {
    const target = find(card, `#coach-${part}`);
    setText(target, text);
    target.hidden = !text;
  }
  const marks = Array.from({ length: status.steps }, (_, i) =>
    element("li", { "data-state": i + 1 < status.step ? "done" : i + 1 === status.step && "now" }),
  );
  find(card, "#coach-steps").replaceChildren(...marks);
  drawChoices(find(card, "#coach-choices"), status);
  drawButtons(card, status);
}

/**
 * @param {HTMLElement} list
 * @param {Status} status
 */
function drawChoices(list, { choices = [], yours }) {
  if (list.textContent !== choices.join("")) {
    const attributes = { class: "button", type: "button", "data-coach": "answer", disabled: !yours };
    list.replaceChildren(...choices.map((text, i) => element("button", { ...attributes, value: i + 1 }, text)));
  }
}

/**
 * @param {HTMLElement} card
 * @param {Status} status
 */
function drawButtons(card, { outcome, showing, has_hint: hasHint, next, yours }) {
  const atWork = outcome === "running" && !showing;
  const offered = {
    next: next && (outcome === "passed" || outcome === "shown"),
    hint: atWork && hasHint,
    show: atWork,
    again: true,
  };
  const best = outcome === "running" ? "" : outcome === "passed" ? "next" : "again";
  for (const [action, on] of Object.entries(offered)) {
    const button = find(card, `[data-coach="${action}"]`);
    button.hidden = !(on && yours);
    button.classList.toggle("primary", action === best);
  }
  /** @type {HTMLAnchorElement} */
  const leave = find(card, "#coach-leave");
  leave.href = yours ? "/practise" : "/class";
  setText(leave, yours ? "All drills" : "Back to the class");
}

/** Lights the controls that a hint points at. */

import { findAll, reducedMotion } from "../dom.js";
import { turn } from "../rack/back.js";

/** @import { Rack } from "../rack/rack.js" */
/** @import { Target } from "./status.js" */

const ATTRIBUTES = { control: "data-control", port: "data-connector", tape: "data-label", tool: "data-unit-tool" };

/**
 * Finds a target among the elements that are shown. Of a control's several keys
 * it takes the one with the target's value, or else one that has none.
 * @param {Rack} rack
 * @param {Target} target
 */
export function elementOf(rack, { device, kind, name, value }) {
  if (kind === "tool" && name !== "edit") {
    return document.getElementById(`bench-show-${name}`) ?? undefined;
  }
  const selector = `[data-device="${CSS.escape(device)}"] [${ATTRIBUTES[kind]}="${CSS.escape(name)}"]`;
  const shown = findAll(rack.root, selector).filter((found) => found.checkVisibility());
  return (
    shown.find((key) => key.dataset.value?.replaceAll('"', "") === (value ?? "")) ??
    shown.find((key) => key.dataset.value === undefined) ??
    shown.at(0)
  );
}

/**
 * Scrolls no further than it must to show an element.
 * @param {Element | null | undefined} target
 */
export function reveal(target) {
  target?.scrollIntoView({ block: "nearest", behavior: reducedMotion.matches ? "auto" : "smooth" });
}

/**
 * Lights some targets and no others, and returns their elements.
 * @param {Rack} rack
 * @param {Target[]} targets
 */
export function light(rack, targets) {
  const lit = targets.flatMap((target) => elementOf(rack, target) ?? []);
  for (const target of new Set([...findAll(document, "[data-coach-lit]"), ...lit])) {
    target.toggleAttribute("data-coach-lit", lit.includes(target));
  }
  return lit;
}

/**
 * Lights some targets, and turns and scrolls the rack so that the first is in sight,
 * and the last too if both fit.
 * @param {Rack} rack
 * @param {Target[]} targets
 */
export async function pointAt(rack, targets) {
  if (targets.length > 0) {
    const [{ kind, name }] = targets;
    await turn(rack, kind === "port" || (kind === "tool" && name === "edit"));
  }
  const lit = light(rack, targets);
  if (lit.length > 1) {
    lit.at(-1)?.scrollIntoView({ block: "nearest" });
  }
  reveal(lit.at(0));
  return lit.at(0);
}

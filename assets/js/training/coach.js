/** The coach, who leads a trainee through a drill. */

/** @param {import("../rack/rack.js").Rack} rack */
export function mountCoach(rack) {
  void rack;
}

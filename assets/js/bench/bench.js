/** The engineer's bench. */

/** @param {import("../rack/rack.js").Rack} rack */
export function mountBench(rack) {
  void rack;
}

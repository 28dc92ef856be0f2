/** The rack editor. */

/** @param {import("../rack/rack.js").Rack} rack */
export function mountEditor(rack) {
  void rack;
}

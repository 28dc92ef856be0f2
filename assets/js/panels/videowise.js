/** The panels of a VideoWise CCTV system. */

import { mountKeyboard } from "./videowise/keyboard.js";
import { mountMatrix } from "./videowise/matrix.js";
import { mountReceiver } from "./videowise/receiver.js";

/** @param {import("../rack/unit.js").Unit<any>} unit */
export default function mount(unit) {
  switch (unit.root.dataset.model) {
    case "videowise-matrix":
      mountMatrix(unit);
      break;
    case "videowise-keyboard":
      mountKeyboard(unit);
      break;
    default:
      mountReceiver(unit);
  }
}

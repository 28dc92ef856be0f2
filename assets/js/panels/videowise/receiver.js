/** A receiver, with a service monitor on its camera. */

import { setText } from "../../dom.js";
import { positionOf } from "./camera.js";
import { bindField, formatSteps, parseSteps } from "./fields.js";
import { Tube } from "./tube.js";

const AUXILIARIES = 8;

/** @param {import("../../rack/unit.js").Unit<import("./camera.js").ReceiverState>} unit */
export function mountReceiver(unit) {
  const tube = new Tube(unit.find(".glass"));
  const emulated = unit.root.dataset.mode === "emulate";
  const [pan, tilt, zoom] = unit.findAll("[data-axis]");
  /** @type {HTMLSelectElement[]} */
  const [presets, tours] = unit.findAll("[data-pick]");

  const keys = { preset: presets, "store-preset": presets, "clear-preset": presets, "run-tour": tours };
  for (const [control, list] of Object.entries(keys)) {
    unit
      .find(`button[data-control="${control}"]`)
      .addEventListener("click", () => unit.set(control, list.selectedIndex + 1));
  }
  bindField(
    unit,
    "tour",
    (tour) => formatSteps(unit.state.tours[tour]),
    (tour, text) => ({ tour, steps: parseSteps(text) }),
  );

  unit.onState((state, changed) => {
    setText(unit.find("[data-identity]"), `Cam ${state.address} · ${state.baud} baud`);
    unit.lamp("moving", state.moving);
    unit.lamp("tour", state.tour > 0);
    for (let aux = 1; aux <= AUXILIARIES; aux++) {
      unit.show(`aux-${aux}`, state.aux?.includes(aux));
    }
    if (changed.has("presets")) {
      [...presets.options].forEach((option, i) =>
        setText(option, `${i + 1}${state.presets?.includes(i + 1) ? " •" : ""}`),
      );
    }
    tube.letter({
      top: `CAM ${state.address}`,
      middle: emulated ? "" : "REAL CAMERA\nNO VIDEO HERE",
      bottom: [state.tour && `TOUR ${state.tour}`, state.preset && `PRESET ${state.preset}`].filter(Boolean).join(" "),
    });
  });

  const draw = () => {
    const position = positionOf(unit);
    setText(pan, position ? `${(position.pan / 100).toFixed(1)}°` : "–");
    setText(tilt, position ? `${(position.tilt / 100).toFixed(1)}°` : "–");
    setText(zoom, position ? `×${(position.zoom / 100).toFixed(1)}` : "–");
    tube.look(emulated ? unit.state.address : 0, unit);
  };
  unit.onState(draw);
  unit.onFrame(draw);
}

/** Flies the four channels on the program monitor. */

import { element } from "../../dom.js";
import { CHANNELS, cosineSign, facing } from "./effect.js";
import { Feed } from "./sources.js";
import { outputAt, positionAfter } from "./state.js";

/** @import { Pose } from "./effect.js" */
/** @import { Dveous } from "./state.js" */

/** The strongest perspective, as one over the viewer's distance in screen widths. */
const LENS = 1.2;

/** @param {Dveous} unit */
export function mountFlight(unit) {
  if (unit.about.mode !== "emulate") {
    return; // no protocol reports the picture
  }
  const { monitor } = unit.rack;
  const layers = CHANNELS.map((channel) => {
    const feed = new Feed();
    return { channel, feed, plane: element("div", { class: "plane", "data-channel": channel }, feed.picture) };
  });
  const stage = element("div", { class: "dveous-stage" }, ...layers.map(({ plane }) => plane).reverse());

  // Of several units, the monitor shows the one that was last touched.
  const takeMonitor = () => stage.isConnected || monitor.show(stage, unit.signal);
  unit.root.addEventListener("pointerdown", takeMonitor);
  unit.root.addEventListener("focusin", takeMonitor);
  if (!unit.root.hidden || !monitor.program.querySelector(".dveous-stage")) {
    takeMonitor();
  }

  let drawn = "";
  unit.onState(() => {
    drawn = "";
  });
  unit.onFrame(
    (elapsed) => {
      const position = positionAfter(unit.state, elapsed);
      if (drawn === `${position} ${monitor.input}`) {
        return;
      }
      drawn = `${position} ${monitor.input}`;
      const picture = outputAt(unit.state, position);
      for (const { channel, feed, plane } of layers) {
        const pose = picture?.[channel];
        const side = pose ? facing(pose) : "";
        plane.hidden = !side;
        if (pose && side) {
          feed.show(unit.state.sources?.[channel][side] ?? 0, monitor.input);
          // The back is mirrored about the axis that turned it over, to read the right way round.
          feed.picture.style.scale = side === "back" ? `${cosineSign(pose.rotate_y)} ${cosineSign(pose.rotate_x)}` : "";
          plane.style.transform = transformOf(pose);
          plane.style.opacity = String(pose.opacity / 1000);
        }
      }
    },
    { always: true },
  );
}

/** @param {Pose} pose */
function transformOf({ x, y, size, rotate_x, rotate_y, rotate_z, perspective }) {
  const lens = perspective ? `perspective(${100_000 / (LENS * perspective)}cqw)` : "";
  const turn = `rotateZ(${rotate_z / 10}deg) rotateY(${rotate_y / 10}deg) rotateX(${rotate_x / 10}deg)`;
  return `translate(${x / 10}%, ${-y / 10}%) scale(${size / 1000}) ${lens} ${turn}`;
}

/** The aux buses: a source for each side of each channel, and the tallies. */

import { find, setText } from "../../dom.js";
import { SOURCES, showSource, sourcePicture } from "../../rack/monitor.js";
import { CHANNELS } from "./effect.js";

/** @import { Dveous } from "./state.js" */

/** The crosspoint that carries the switcher's output. */
const SWITCHER = 1;
const SIDES = /** @type {const} */ (["front", "back"]);

/** The picture on a crosspoint: a test picture, or past those a numbered slate. */
export class Feed {
  picture = sourcePicture(0);

  /**
   * @param {number} source
   * @param {number} switched the test picture that the switcher has picked
   */
  show(source, switched) {
    showSource(this.picture, source === SWITCHER ? switched : source);
    const slate = source > SOURCES;
    setText(this.picture, slate ? String(source) : "");
    if (slate) {
      this.picture.style.background = `hsl(${source * 47} 55% 38%)`;
    }
  }
}

/** @param {Dveous} unit */
export function mountSources(unit) {
  const feeds = CHANNELS.flatMap((bus) =>
    SIDES.map((side) => {
      const holder = unit.find(`[data-bus="${bus}"] [data-side="${side}"]`);
      const feed = new Feed();
      find(holder, ".thumbnail").append(feed.picture);
      return { bus, side, holder, feed };
    }),
  );

  let switched = unit.rack.monitor.input;
  const showPictures = () => {
    switched = unit.rack.monitor.input;
    feeds.forEach(({ bus, side, feed }) => feed.show(unit.state.sources?.[bus][side] ?? 0, switched));
  };
  unit.onFrame(() => switched !== unit.rack.monitor.input && showPictures());

  unit.onState(({ sources, on_air }, changed) => {
    if (!changed.has("sources") && !changed.has("on_air")) {
      return;
    }
    showPictures();
    for (const { bus, side, holder } of feeds) {
      unit.show(`${side}-${bus.toLowerCase()}`, sources?.[bus][side]);
      holder.toggleAttribute("data-seen", on_air?.[bus] === side);
    }
    CHANNELS.forEach((bus) => unit.lamp(`on-air-${bus}`, Boolean(on_air?.[bus])));
  });
}

/** The picture monitors: one shows what the switcher picked, the other the program. */

import { element, find } from "../dom.js";

/** How many test pictures there are. */
export const SOURCES = 16;

/**
 * Returns a new element that shows a test picture, and fills its positioned parent.
 * @param {number} source 1 to 16; anything else is black
 */
export function sourcePicture(source) {
  const picture = element("div", { class: "source" });
  showSource(picture, source);
  return picture;
}

/**
 * Changes the test picture in an element from sourcePicture.
 * @param {HTMLElement} picture
 * @param {number} source
 */
export function showSource(picture, source) {
  if (picture.dataset.source !== String(source)) {
    picture.dataset.source = String(source);
    const drawn = source >= 1 && source <= SOURCES;
    picture.style.background = drawn ? `#000 url("/assets/img/sources/${source}.svg") 0 0 / 100% 100%` : "#000";
  }
}

export class Monitor {
  /** The test picture that the switcher has picked, or 0 for none. */
  input = 1;

  #picked = sourcePicture(this.input);
  #through = sourcePicture(this.input);
  #sight = new IntersectionObserver((entries) => this.#see(entries), { rootMargin: "-35% 0px 0px" });
  /** @type {Set<Element>} */
  #inSight = new Set();

  /** @param {HTMLElement} root the rack */
  constructor(root) {
    this.root = root;
    this.program = find(root, "#screen-program");
    this.program.append(this.#through);
    find(root, "#screen-source").append(this.#picked);
  }

  /**
   * Shows a switcher's output. Of several switchers, the last to change wins.
   * @param {number} input
   */
  route(input) {
    this.input = input;
    showSource(this.#picked, input);
    showSource(this.#through, input);
  }

  /**
   * Puts an effects unit's picture on the program monitor, in place of the
   * switcher's own or another unit's. The stage is made to fill the screen,
   * which is a size container: 100cqw by 100cqh.
   * @param {HTMLElement} stage
   * @param {AbortSignal} signal ends it
   */
  show(stage, signal) {
    this.program.replaceChildren(stage);
    signal.addEventListener("abort", () => {
      if (stage.isConnected) {
        this.program.replaceChildren(this.#through);
      }
    });
  }

  /**
   * Keeps the monitors at the top of the window while any of these is in sight.
   * @param {HTMLElement[]} sections
   */
  follow(sections) {
    this.#sight.disconnect();
    this.#inSight.clear();
    sections.forEach((section) => this.#sight.observe(section));
  }

  /** @param {IntersectionObserverEntry[]} entries */
  #see(entries) {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) {
        this.#inSight.add(target);
      } else {
        this.#inSight.delete(target);
      }
    }
    this.root.toggleAttribute("data-pictured", this.#inSight.size > 0);
  }
}

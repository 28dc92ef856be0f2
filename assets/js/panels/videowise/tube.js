/** A picture tube: a camera's view of its scene, with lettering over it. */

import { find, setText, svgElement } from "../../dom.js";
import { positionOf } from "./camera.js";
import { placeOf } from "./scenes.js";

/** @import { Unit } from "../../rack/unit.js" */
/** @import { ReceiverState } from "./camera.js" */

const WIDEST = 80; // degrees across the picture
const FIXED = { pan: 0, tilt: 0, zoom: 100 };
const LAMP = 1; // auxiliary outputs
const WIPER = 2;

export class Tube {
  #scene = "";

  /** @param {HTMLElement} root of class "glass" */
  constructor(root) {
    this.root = root;
    this.picture = find(root, "svg");
    this.lines = { top: find(root, ".top"), middle: find(root, ".middle"), bottom: find(root, ".bottom") };
  }

  /**
   * @param {number} camera 0 for no picture
   * @param {Unit<ReceiverState>} [receiver] none if the camera is fixed
   */
  look(camera, receiver) {
    const place = camera > 0 ? placeOf(camera) : { id: "", facing: 0 };
    if (place.id !== this.#scene) {
      this.#scene = place.id;
      this.picture.replaceChildren(place.id && svgElement("use", { href: `#${place.id}` }));
    }
    const { pan, tilt, zoom } = (receiver && positionOf(receiver)) ?? FIXED;
    const width = (WIDEST * 100) / zoom;
    const height = (width * 3) / 4;
    const centre = ((place.facing + pan / 100 + 180) % 360) - 180;
    const view = [centre - width / 2, -tilt / 100 - height / 2, width, height].map((n) => n.toFixed(2)).join(" ");
    if (this.picture.getAttribute("viewBox") !== view) {
      this.picture.setAttribute("viewBox", view);
    }
    const aux = (place.id && receiver?.state.aux) || [];
    this.root.toggleAttribute("data-lit", aux.includes(LAMP));
    this.root.toggleAttribute("data-wiping", aux.includes(WIPER));
  }

  /** @param {{top?: string, middle?: string, bottom?: string}} text */
  letter({ top = "", middle = "", bottom = "" }) {
    setText(this.lines.top, top);
    setText(this.lines.middle, middle);
    setText(this.lines.bottom, bottom);
    const name = [top, middle].filter(Boolean).join(", ");
    if (this.root.ariaLabel !== name) {
      this.root.ariaLabel = name;
    }
  }
}

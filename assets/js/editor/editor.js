/** The rack editor, and captures. */

import { reasonOf } from "../api.js";
import { refuse } from "../bubble.js";
import { closest } from "../dom.js";
import { mountRecord, showCaptures } from "./captures.js";
import { Desk } from "./desk.js";
import { showKept } from "./kept.js";
import { mountPatching } from "./patching.js";
import { editRack, importRack, newRack } from "./racks.js";
import { addUnit, editUnit, markEnds, moveUnit, removeUnit } from "./units.js";

/** @type {Record<string, (desk: Desk) => Promise<unknown>>} */
const RACK_TOOLS = {
  add: addUnit,
  rack: editRack,
  new: newRack,
  import: importRack,
  kept: showKept,
  captures: showCaptures,
};

/** @type {Record<string, (desk: Desk, id: string) => Promise<unknown>>} */
const UNIT_TOOLS = {
  edit: editUnit,
  up: (desk, id) => moveUnit(desk, id, -1),
  down: (desk, id) => moveUnit(desk, id, 1),
  remove: removeUnit,
};

/** @param {import("../rack/rack.js").Rack} rack */
export function mountEditor(rack) {
  const desk = new Desk(rack);
  rack.root.addEventListener("click", (event) => {
    const button = closest(event, "#editor-bar [data-tool], .editor-buttons [data-unit-tool]");
    if (!button || button.ariaDisabled === "true") {
      return;
    }
    const { tool, unitTool = "" } = button.dataset;
    const id = closest(event, "[data-device]")?.dataset.device ?? "";
    const work = tool ? RACK_TOOLS[tool](desk) : UNIT_TOOLS[unitTool](desk, id);
    work.catch((error) => refuse(button, reasonOf(error)));
  });
  mountRecord(desk);
  if (rack.mayWork) {
    rack.addEventListener("layout", () => markEnds(rack.root));
    mountPatching(desk);
  }
}

/** The stored data of units that were removed. */

import { request } from "../api.js";
import { button, confirmFirst, Dialog, listTable } from "../dialog.js";
import { element } from "../dom.js";
import { counted, formatSize } from "../words.js";
import { ROOT } from "./desk.js";
import { reveal } from "./units.js";

/** @import { Desk } from "./desk.js" */

/** @typedef {{rack: string, device: string, model: string, records: number, labels: number, bytes: number}} Kept */

/** @param {Desk} desk */
export async function showKept(desk) {
  const { api, mayWork, header } = desk.rack;
  const load = async () => {
    /** @type {Kept[][]} */
    const lists = await Promise.all([
      request("GET", `${api}/kept`),
      mayWork && !desk.practice ? request("GET", `${ROOT}/deleted-racks/kept`) : [],
    ]);
    const rows = lists
      .flat()
      .map((kept) => [
        kept.rack === header.id ? kept.device : `${kept.device}, of the deleted rack ${kept.rack}`,
        kept.model,
        contents(kept),
        element("div", { class: "actions", "data-kept": kept.device }, ...(mayWork ? actions(kept) : [])),
      ]);
    return listTable(["Unit", "Model", "Holds", "Actions"], rows, "No removed unit has left any data.");
  };

  /** @param {Kept} kept */
  const actions = (kept) => {
    const here = kept.rack === header.id;
    const path = `${here ? api : `${ROOT}/deleted-racks/${kept.rack}`}/kept/${kept.device}/${kept.model}`;
    const bringBack = async () => {
      await desk.edit((rack) => rack.device.push({ id: kept.device, model: kept.model, port: [] }));
      desk.say(`Brought ${kept.device} back with its data. Its connectors lead nowhere yet.`);
      dialog.box.close();
      reveal(desk, kept.device);
    };
    const erase = () =>
      confirmFirst(
        `Delete the data of ${kept.device}?`,
        `${contents(kept)}: all gone for good.`,
        "Delete",
        async () => {
          await request("DELETE", `${path}?confirm=${kept.device}`);
          list.replaceChildren(await load());
        },
      );
    return [
      ...(here ? [button("Bring back", (self) => dialog.attempt(self, bringBack), { "data-return": true })] : []),
      button("Delete", erase, { class: "button danger", "data-delete": true }),
    ];
  };

  const list = element("div", {}, await load());
  const note =
    "Removing a unit keeps its registers, effects and labels. A unit of the same id and model gets them back.";
  const dialog = new Dialog("Kept data", [element("p", { class: "note" }, note), list]);
}

/** @param {Kept} kept */
function contents(kept) {
  return `${counted(kept.records, "record")} and ${counted(kept.labels, "label")} (${formatSize(kept.bytes)})`;
}

/** Whole racks: their settings, and making, importing and deleting them. */

import { request } from "../api.js";
import { button, confirmFirst, Dialog } from "../dialog.js";
import { element } from "../dom.js";
import { ROOT } from "./desk.js";
import { put, row, selectInput, textInput } from "./fields.js";

/** @import { Description, Desk, Table } from "./desk.js" */

/** @param {Table} rack */
function standardOf(rack) {
  return rack.drop_frame ? "ntsc-df" : String(rack.standard);
}

/**
 * @param {Table} draft
 * @param {string} help
 */
function standardRow(draft, help) {
  /** @type {[string, string][]} */
  const standards = [
    ["ntsc", "NTSC, 525 / 59.94"],
    ["ntsc-df", "NTSC, drop frame"],
    ["pal", "PAL, 625 / 50"],
  ];
  const list = selectInput(standards, standardOf(draft), (picked) => {
    draft.standard = picked === "pal" ? "pal" : "ntsc";
    draft.drop_frame = picked === "ntsc-df";
  });
  return row("standard", "Video standard", list, help);
}

/** @param {Description} made */
function visit(made) {
  location.assign(`/racks/${made.rack.id}#back`);
}

/** @param {Desk} desk */
export async function editRack(desk) {
  const { rack: before } = await desk.read();
  const draft = { ...before };
  const name = textInput(draft.name, (text) => put(draft, "name", text), { placeholder: draft.id });
  const rows = [row("name", "Name", name), standardRow(draft, "A change restarts every unit. Stored data is kept.")];

  // Only what this person changed is written, so another's change to the rest holds.
  /** @param {Table} now */
  const change = (now) => {
    const [renamed, retimed] = [draft.name !== before.name, standardOf(draft) !== standardOf(before)];
    if ((renamed && now.name !== before.name) || (retimed && standardOf(now) !== standardOf(before))) {
      throw new Error("someone else has changed the same setting, so nothing was saved. Cancel, and open it again.");
    }
    Object.assign(
      now,
      renamed && { name: draft.name },
      retimed && { standard: draft.standard, drop_frame: draft.drop_frame },
    );
  };
  const dialog = new Dialog(`Rack ${before.id}`, rows, {
    text: "Save",
    run: () => desk.edit(change).then(() => desk.say("Saved the rack's settings.")),
  });
  if (!desk.practice) {
    const attributes = { class: "button danger apart", "data-delete": true };
    dialog.foot.prepend(button("Delete rack", () => deleteRack(desk, before.name), attributes));
  }
}

/**
 * @param {Desk} desk
 * @param {string} name
 */
function deleteRack(desk, name) {
  const consequence =
    "Its ports close and its wiring is forgotten: export it first if you may want it again. " +
    "What its units have stored is kept, and comes back with a rack and units of the same ids.";
  confirmFirst(`Delete ${name}?`, consequence, "Delete rack", async () => {
    desk.rack.leaving = true;
    await request("DELETE", desk.rack.api).catch((error) => {
      desk.rack.leaving = false;
      throw error;
    });
    location.assign("/");
  });
}

export async function newRack() {
  /** @type {Table} */
  const draft = { standard: "ntsc" };
  let typed = false;
  const id = textInput("", (text) => {
    typed = text !== "";
    draft.id = text;
  });
  const name = textInput("", (text) => {
    put(draft, "name", text);
    if (!typed) {
      draft.id = id.value = idFrom(text);
    }
  });
  const rows = [row("name", "Name", name), row("id", "Id", id, "Its place in web addresses."), standardRow(draft, "")];
  new Dialog("New rack", rows, { text: "Make rack", run: () => request("POST", `${ROOT}/racks`, draft).then(visit) });
}

/** @param {string} name */
function idFrom(name) {
  const plain = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return (plain.match(/[a-z0-9]+/g) ?? []).join("-");
}

/** @param {Desk} desk */
export async function importRack(desk) {
  const { revision } = await desk.read();
  const chooser = element("input", { type: "file", accept: ".toml,.txt" });
  /** @type {[string, string][]} */
  const places = [
    ["new", "A new rack"],
    ["this", "This rack, in place of its units"],
  ];
  const into = selectInput(desk.practice ? places.slice(1) : places, desk.practice ? "this" : "new", (place) => {
    idRow.hidden = place !== "new";
  });
  const id = textInput("", () => {}, { placeholder: "As in the file" });
  const idRow = row("id", "Id", id, "Give one if the file's own is taken.");
  idRow.hidden = desk.practice;
  const rows = [
    row("file", "Rack file", chooser, "Its relative paths start from the server's data folder."),
    row("into", "Into", into, "A unit that keeps its id keeps its data. The data of the others is kept too."),
    idRow,
  ];
  new Dialog("Import a rack file", rows, {
    text: "Import",
    async run() {
      const file = chooser.files?.[0];
      if (!file) {
        throw new Error("file: choose a file first");
      }
      if (into.value === "new") {
        visit(await request("POST", `${ROOT}/rack-files?id=${encodeURIComponent(id.value.trim())}`, file));
      } else {
        await request("PUT", `${desk.rack.api}/file?revision=${revision}`, file);
        desk.say(`Imported ${file.name}.`);
      }
    },
  });
}

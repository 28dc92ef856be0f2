/** Adding, changing, moving and removing units. */

import { request } from "../api.js";
import { button, confirmFirst, Dialog } from "../dialog.js";
import { element, find, findAll } from "../dom.js";
import { deviceIn, freeName, ROOT, same } from "./desk.js";
import { row, selectInput, textInput } from "./fields.js";
import { UnitForm } from "./unitform.js";

/** @import { Choices } from "./attach.js" */
/** @import { Desk, Model, RackTable } from "./desk.js" */
/** @import { Kept } from "./kept.js" */

/** @param {Desk} desk */
async function gather(desk) {
  const [{ rack }, catalog, serialPorts] = await Promise.all([
    desk.read(),
    desk.catalog(),
    // Without the list, a port's name can still be typed.
    desk.mayAttach ? request("GET", `${ROOT}/serial-ports`).catch(() => []) : [],
  ]);
  const attaches = rack.device.flatMap((device) => device.port.flatMap((port) => port.attach ?? []));
  const [lines, shared] = [[...new Set(attaches)], attaches.filter((attach, i) => attaches.indexOf(attach) !== i)];
  /** @type {Choices} */
  const choices = { mayAttach: desk.mayAttach, ptys: catalog.ptys, serialPorts, lines, shared, rack: rack.id };
  /** @param {string} name */
  const modelOf = (name) => /** @type {Model} */ (catalog.models.find((model) => model.name === name));
  return { rack, models: catalog.models, modelOf, choices };
}

/** @param {Desk} desk */
export async function addUnit(desk) {
  /** @type {[Awaited<ReturnType<typeof gather>>, Kept[]]} */
  const [{ rack, models, modelOf, choices }, kept] = await Promise.all([
    gather(desk),
    request("GET", `${desk.rack.api}/kept`),
  ]);
  const taken = [...rack.device.map((device) => device.id), ...kept.map((unit) => unit.device)];
  /** @param {Model} model */
  const formFor = (model) =>
    new UnitForm({ id: freeName(model.name, taken), model: model.name, port: [] }, model, choices);
  let form = formFor(models[0]);
  let typedID = "";
  let sent = rack.device;

  const id = textInput(form.draft.id, (text) => (form.draft.id = typedID = text));
  const modelList = selectInput(
    models.map((model) => [model.name, model.title]),
    models[0].name,
    (name) => {
      const next = formFor(modelOf(name));
      id.value = next.draft.id = typedID || next.draft.id;
      form.root.replaceWith(next.root);
      form = next;
    },
  );
  const idRow = row("id", "Id", id, "Names it in addresses and stored data. A removed unit's id brings its data back.");
  const dialog = new Dialog("Add a unit", [row("model", "Model", modelList), idRow, form.root], {
    text: "Add",
    async run() {
      await desk.edit((now) => {
        sent = now.device;
        sent.push(form.complete());
        form.retuneLines(sent);
      });
      const back = kept.some((unit) => unit.device === form.draft.id && unit.model === form.draft.model);
      desk.say(`Added ${form.draft.id}${back ? ", with the data that was kept" : ""}.`);
      reveal(desk, form.draft.id);
    },
  });
  dialog.locate = (key) => (key.endsWith("].id") ? idRow : form.locate(key, sent));
}

/**
 * Scrolls to a unit, once the page has it.
 * @param {Desk} desk
 * @param {string} id
 */
export function reveal(desk, id) {
  const edit = document.getElementById(`edit:${id}`);
  if (edit) {
    requestAnimationFrame(() => edit.focus()); // a dialog that closes gives the focus back first
  } else {
    desk.rack.addEventListener("layout", () => document.getElementById(`edit:${id}`)?.focus(), { once: true });
  }
}

/**
 * @param {Desk} desk
 * @param {string} id
 */
export async function editUnit(desk, id) {
  const { rack, modelOf, choices } = await gather(desk);
  const before = deviceIn(rack, id);
  const form = new UnitForm(structuredClone(before), modelOf(before.model), choices);
  let sent = rack.device;

  const reload = button(
    "Load theirs",
    () => dialog.attempt(reload, () => editUnit(desk, id).then(() => dialog.box.close())),
    {
      hidden: true,
      "data-reload": true,
    },
  );
  const note = element(
    "p",
    { class: "note" },
    "A change of mode or of the unit's own settings restarts this unit alone.",
  );
  /** @param {RackTable} now */
  const change = (now) => {
    const current = deviceIn(now, id);
    if (!same(current, before)) {
      reload.hidden = false;
      throw new Error(`someone else has changed ${id} since you opened it, so nothing was saved`);
    }
    sent = now.device;
    sent[sent.indexOf(current)] = form.complete();
    form.retuneLines(sent);
  };
  /** @type {Dialog} */
  const dialog = new Dialog(`${before.name} (${id})`, [form.root, note], {
    text: "Save",
    run: () => desk.edit(change).then(() => desk.say(`Saved ${id}.`)),
  });
  dialog.foot.prepend(reload);
  dialog.locate = (key) => form.locate(key, sent);
}

/**
 * @param {Desk} desk
 * @param {string} id
 * @param {number} places down the rack
 */
export async function moveUnit(desk, id, places) {
  let to = 0;
  await desk.edit((rack) => {
    const from = rack.device.indexOf(deviceIn(rack, id));
    to = Math.min(Math.max(from + places, 0), rack.device.length - 1);
    rack.device.splice(to, 0, ...rack.device.splice(from, 1));
  });
  desk.say(`Moved ${id} to place ${to + 1}.`);
}

/**
 * @param {Desk} desk
 * @param {string} id
 */
export async function removeUnit(desk, id) {
  const { name } = deviceIn((await desk.read()).rack, id);
  const consequence =
    "Its ports close. Its registers, effects and labels are kept, and come back with a unit of the same id. " +
    "They are listed under Kept data.";
  confirmFirst(`Remove ${name} (${id})?`, consequence, "Remove", async () => {
    await desk.edit((rack) => rack.device.splice(rack.device.indexOf(deviceIn(rack, id)), 1));
    desk.say(`Removed ${id}. Whatever it had stored is under Kept data.`);
    requestAnimationFrame(() => find(document, "[data-tool=add]").focus({ preventScroll: true }));
  });
}

/**
 * Greys out the moves that lead nowhere. They can still hold the focus.
 * @param {HTMLElement} root
 */
export function markEnds(root) {
  findAll(root, "[data-unit-tool=up]").forEach((up, i) => (up.ariaDisabled = String(i === 0)));
  findAll(root, "[data-unit-tool=down]").forEach((down, i, all) => (down.ariaDisabled = String(i === all.length - 1)));
}

/** Import and export, the files that programs write, and the printer's paper. */

import { refuse, remark } from "../../bubble.js";
import { element, setText } from "../../dom.js";
import { chooseFile, download } from "../../widgets/files.js";

/** @import { Box } from "../smartbox.js" */

const MAX_FILE = 60000;

/** @param {Box} unit */
export function mountFiles(unit) {
  const importKey = unit.find("[data-import]");
  const paper = unit.find("[data-printer]");

  chooseFile(importKey, unit.find("[data-chooser]"), (file) => upload(unit, file, importKey));
  unit.find("[data-export]").addEventListener("click", () => downloadText(unit.id, unit.state.procedure_file));

  unit.onState(({ files, printer }, changed) => {
    if (changed.has("files")) {
      unit.find("[data-no-files]").hidden = files.length > 0;
      showFiles(unit);
    }
    if (changed.has("printer")) {
      paper.hidden = printer.lines.length === 0;
      setText(paper, printer.lines.map((line) => line.text).join("\n"));
    }
  });
}

/**
 * @param {Box} unit
 * @param {File} file
 * @param {Element} key
 */
async function upload(unit, file, key) {
  if (file.size > MAX_FILE) {
    refuse(key, `a procedure file has at most ${MAX_FILE} bytes`);
    return;
  }
  const { text, guessed } = decode(new Uint8Array(await file.arrayBuffer()));
  if (await unit.set("import", text, key)) {
    remark(key, `Imported ${file.name}${guessed ? ", as Western European text" : ""}`);
  }
}

/**
 * Keeps the rows of files that are still there, so that their buttons can be
 * pressed while a program is writing.
 * @param {Box} unit
 */
function showFiles(unit) {
  const list = unit.find("[data-files]");
  const { files } = unit.state;
  const rows = unit.findAll("[data-file]");
  rows.filter((row) => !files.some((file) => file.name === row.dataset.file)).forEach((row) => row.remove());
  for (const { name, text } of files) {
    const row = rows.find((old) => old.dataset.file === name) ?? list.appendChild(fileRow(unit, name));
    setText(row.children[1], `${text.length} bytes`);
  }
}

/**
 * @param {Box} unit
 * @param {string} name
 */
function fileRow(unit, name) {
  /** @type {(legend: string, attributes: Record<string, string | boolean>) => HTMLElement} */
  const button = (legend, attributes) =>
    element("button", { class: "soft", type: "button", "aria-label": `${legend} ${name}`, ...attributes }, legend);
  const fetchKey = button("Download", { "data-help": "Copies the file to this computer." });
  const deleteKey = button("Delete", { "data-control": "delete-file", "data-manual": true });
  fetchKey.addEventListener("click", () =>
    downloadText(name, unit.state.files.find((file) => file.name === name)?.text ?? ""),
  );
  deleteKey.addEventListener("click", () => unit.set("delete-file", name, deleteKey));
  return element(
    "li",
    { class: "row", "data-file": name },
    element("b", {}, name),
    element("span"),
    fetchKey,
    deleteKey,
  );
}

/**
 * Reads text in any of the encodings that Notepad offers.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  const wide = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  try {
    return { text: new TextDecoder(wide ?? "utf-8", { fatal: true }).decode(bytes), guessed: false };
  } catch {
    return { text: new TextDecoder("windows-1252").decode(bytes), guessed: true };
  }
}

/**
 * A program chose the name, so the file is given one that only opens as text.
 * @param {string} name
 * @param {string} text
 */
function downloadText(name, text) {
  download(/\.(txt|csv|dat)$/i.test(name) ? name : `${name}.txt`, text);
}

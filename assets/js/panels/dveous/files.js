/** Export and import of effect files. */

import { refuse } from "../../bubble.js";
import { element } from "../../dom.js";

/** @import { Dveous } from "./state.js" */

const MAX_FILE_KIB = 256;

/** @param {Dveous} unit */
export function mountFiles(unit) {
  const importKey = unit.find('[data-control="import"]');
  /** @type {HTMLInputElement} */
  const chooser = unit.find(".files input");

  unit.find("[data-export]").addEventListener("click", () => {
    const name = unit.state.workspace?.name ?? "";
    const text = `${JSON.stringify(unit.state.workspace, null, 2)}\n`;
    const download = `${
      name
        .toLowerCase()
        .match(/[\p{L}\p{N}]+/gu)
        ?.join("-") ?? "effect"
    }.dveous.json`;
    element("a", { download, href: `data:application/json;charset=utf-8,${encodeURIComponent(text)}` }).click();
  });

  importKey.addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", async () => {
    const file = chooser.files?.[0];
    if (file) {
      await upload(unit, file, importKey);
    }
    chooser.value = ""; // so that the same file, once mended, can be chosen again
  });
}

/**
 * Sends the bytes as they are, for the server to judge their encoding too.
 * @param {Dveous} unit
 * @param {File} file
 * @param {Element} key
 */
async function upload(unit, file, key) {
  if (file.size > MAX_FILE_KIB * 1024) {
    refuse(key, `nothing was imported: an effect file is ${MAX_FILE_KIB} KiB at most`);
    return;
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  await unit.call(key, "POST", "/controls/import", { action: "set", value: { base64 } });
}

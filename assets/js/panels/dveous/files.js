/** Export and import of effect files. */

import { refuse } from "../../bubble.js";
import { chooseFile, download } from "../../widgets/files.js";

/** @import { Dveous } from "./state.js" */

const MAX_FILE_KIB = 256;

/** @param {Dveous} unit */
export function mountFiles(unit) {
  const importKey = unit.find('[data-control="import"]');
  chooseFile(importKey, unit.find(".files input"), (file) => upload(unit, file, importKey));

  unit.find("[data-export]").addEventListener("click", () => {
    const { workspace } = unit.state;
    const words = workspace?.name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["effect"];
    download(`${words.join("-")}.dveous.json`, `${JSON.stringify(workspace, null, 2)}\n`, "application/json");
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

/** Uploading and deleting drills. */

import { reasonOf, request } from "../api.js";
import { confirmFirst } from "../dialog.js";
import { closest, find, setText } from "../dom.js";

const PATH = "/api/v1/drills";

/**
 * Does something to the library, says what came of it, and draws the list again.
 * @param {() => Promise<string>} work
 * @param {string} failure what to say before the reason
 */
async function change(work, failure) {
  const result = find(document, "#upload-result");
  result.classList.remove("trouble");
  setText(result, "Working…");
  try {
    const words = await work();
    const page = new DOMParser().parseFromString(await (await fetch(location.pathname)).text(), "text/html");
    find(document, "#library").replaceChildren(...find(page, "#library").children);
    setText(result, words);
  } catch (error) {
    result.classList.add("trouble");
    setText(result, `${failure}: ${reasonOf(error)}`);
  }
}

export function mountLibrary() {
  /** @type {HTMLInputElement} */
  const chooser = find(document, "#upload-file");
  find(document, "#upload").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", async () => {
    const file = chooser.files?.[0];
    if (file) {
      const upload = async () =>
        `Added “${(await request("POST", PATH, file)).name}”. Its solution was tried, and passes.`;
      await change(upload, `The file ${file.name} was not added`);
      chooser.value = ""; // so that the same file can be chosen again once it is mended
    }
  });

  find(document, "#library").addEventListener("click", (event) => {
    const { delete: id, name } = closest(event, "[data-delete]")?.dataset ?? {};
    if (id) {
      const remove = () => request("DELETE", `${PATH}/${id}`).then(() => `Deleted “${name}”.`);
      confirmFirst(`Delete “${name}”?`, "Its results stay.", "Delete", () => change(remove, "It was not deleted"));
    }
  });
}

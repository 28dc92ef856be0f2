/** Files that go to the person's computer, and come from it. */

import { element } from "../dom.js";

// The browser reads a download some time after the click that asks for it.
const DOWNLOAD_MS = 10_000;

/**
 * @param {string} name
 * @param {string} text
 * @param {string} [type] its media type
 */
export function download(name, text, type = "text/plain") {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

/**
 * Makes a key open a hidden file input.
 * @param {HTMLElement} key
 * @param {HTMLInputElement} chooser
 * @param {(file: File) => Promise<unknown>} take
 */
export function chooseFile(key, chooser, take) {
  key.addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", async () => {
    const file = chooser.files?.[0];
    try {
      if (file) {
        await take(file);
      }
    } finally {
      chooser.value = ""; // so that the same file, once mended, can be chosen again
    }
  });
}

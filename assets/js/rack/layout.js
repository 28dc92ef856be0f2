/** Brings the page into line with a rack that has been edited. */

import { element, find, findAll } from "../dom.js";
import { letGoOfEverything } from "../widgets/hold.js";

/**
 * Fetches the page again, and swaps in only the units that differ, so that the
 * others keep their focus and whatever the person was doing.
 * @param {HTMLElement} root
 */
export async function redraw(root) {
  const response = await fetch(location.pathname).catch(() => null);
  if (!response) {
    return; // the next connection tries again
  }
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.querySelector("#rack");
  if (!(fresh instanceof HTMLElement) || fresh.dataset.rack !== root.dataset.rack) {
    location.reload(); // the unit or the rack has gone, and the server's page says so
    return;
  }

  for (const link of findAll(page, "link[rel=stylesheet]")) {
    const href = link.getAttribute("href") ?? "";
    if (!document.querySelector(`link[href="${href}"]`)) {
      document.head.append(element("link", { rel: "stylesheet", href }));
    }
  }
  document.title = page.title;
  for (const selector of [".bar nav", "#jump", ".crown", ".generator .title"]) {
    find(document, selector).replaceChildren(...find(page, selector).childNodes);
  }
  /** @type {HTMLSelectElement} */
  const jump = find(document, "#jump");
  jump.hidden = find(page, "#jump").hidden;
  jump.value = "";
  root.dataset.layout = fresh.dataset.layout;

  const focused = document.activeElement?.id;
  placeUnits(find(root, "#units"), findAll(fresh, "[data-device]"));
  if (focused) {
    document.getElementById(focused)?.focus({ preventScroll: true });
  }
}

/**
 * @param {HTMLElement} shelf
 * @param {HTMLElement[]} fresh
 */
function placeUnits(shelf, fresh) {
  const old = findAll(shelf, "[data-device]");
  const wanted = fresh.map(
    (section) =>
      old.find((kept) => kept.id === section.id && kept.dataset.signature === section.dataset.signature) ?? section,
  );
  for (const section of old.filter((section) => !wanted.includes(section))) {
    letGoOfEverything(); // a key that has left the page would never hear that it came up
    section.remove();
  }
  wanted.forEach((section, i) => {
    if (shelf.children[i] !== section) {
      shelf.insertBefore(section, shelf.children[i] ?? null);
    }
  });
}

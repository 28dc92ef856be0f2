/** The rows on the page, of which any can be picked for copying. */

import { closest, element, find } from "../dom.js";
import { drawLines } from "./row.js";

/** @import { Row } from "./row.js" */

/** The page keeps this many rows. The server has more, for the filter and for CSV. */
export const MAX_ROWS = 300;

export class RowList {
  /** The first row that has not been cleared away. */
  floor = 0;

  #list = find(document, "#bench-rows");
  /** @type {WeakMap<Element, Row>} */
  #drawn = new WeakMap();
  /**
   * The counts of the rows that could still change when the page was cleared.
   * Such a row comes back once its count moves.
   * @type {Map<number, number>}
   */
  #cleared = new Map();
  /** @type {Element | null} */
  #cursor = null;

  constructor() {
    this.#list.addEventListener("click", (event) => {
      if (getSelection()?.isCollapsed !== false) {
        this.#pick(closest(event, "[role=option]"), event.shiftKey);
      }
    });
    this.#list.addEventListener("keydown", (event) => this.#key(event));
  }

  reset() {
    this.floor = 0;
    this.#cleared.clear();
    this.#list.replaceChildren();
  }

  /** @param {number} next the first row that may still change */
  clear(next) {
    this.floor = next;
    for (const row of this.#rowsOf([...this.#list.children])) {
      this.#cleared.set(row.id, row.count);
    }
    this.#cleared = new Map([...this.#cleared].filter(([id]) => id >= next));
    this.#list.replaceChildren();
  }

  lastID() {
    return this.#rowsOf([...this.#list.children]).at(-1)?.id ?? 0;
  }

  scrollToEnd() {
    find(document, "#bench-scroll").scrollTop = 0; // it scrolls from the bottom up
  }

  /**
   * Puts rows in the place of all from a number on. One that is the same is left
   * alone, so that it can be picked and its text selected while polls fold.
   * @param {number} from
   * @param {Row[]} rows
   * @param {number} skipped how many before them were left out
   */
  replaceFrom(from, rows, skipped) {
    const fresh = new Map(rows.filter((row) => this.#cleared.get(row.id) !== row.count).map((row) => [row.id, row]));
    /** @type {Map<number, Element>} */
    const kept = new Map();
    for (const item of [...this.#list.children]) {
      const id = this.#drawn.get(item)?.id;
      if (id !== undefined && fresh.has(id)) {
        kept.set(id, item);
      } else if (from === 0 || (id ?? 0) >= from) {
        item.remove();
      }
    }
    if (skipped > 0) {
      const words = `${skipped.toLocaleString()} rows dropped: more than the page can draw. The filter and CSV reach further back.`;
      this.#list.append(element("li", { class: "gap", role: "presentation" }, words));
    }
    /** @type {Element | null} */
    let after = null;
    for (const row of [...fresh.values()].reverse()) {
      /** @type {Element} */
      const item = kept.get(row.id) ?? this.#list.insertBefore(element("li", { role: "option" }), after);
      this.#draw(item, row);
      after = item;
    }
    while (this.#list.childElementCount > MAX_ROWS) {
      this.#list.firstElementChild?.remove();
    }
  }

  /**
   * @param {Element} item
   * @param {Row} row
   */
  #draw(item, row) {
    const old = this.#drawn.get(item);
    if (!old || JSON.stringify(old) !== JSON.stringify(row)) {
      this.#drawn.set(item, row);
      item.id = `bench-row-${row.id}`;
      item.toggleAttribute("data-routine", Boolean(row.routine));
      item.replaceChildren(...drawLines(row));
    }
  }

  /**
   * Returns a line of hex for each message of the rows picked, or of all if none is.
   * @param {string} separator
   */
  hex(separator) {
    const all = [...this.#list.children];
    const picked = all.filter((item) => item.ariaSelected === "true");
    return this.#rowsOf(picked.length > 0 ? picked : all)
      .flatMap((row) => [row.hex, row.reply?.hex ?? ""])
      .filter(Boolean)
      .map((hex) => (separator ? hex : pack(hex)))
      .join("\n");
  }

  /** @param {Element[]} items */
  #rowsOf(items) {
    return items.flatMap((item) => this.#drawn.get(item) ?? []);
  }

  /**
   * @param {Element | null} item
   * @param {boolean} extend whether to pick all from the cursor to it
   */
  #pick(item, extend) {
    if (!item) {
      return;
    }
    const all = [...this.#list.children];
    if (extend && this.#cursor?.isConnected) {
      const ends = [all.indexOf(this.#cursor), all.indexOf(item)];
      all.slice(Math.min(...ends), Math.max(...ends) + 1).forEach((each) => (each.ariaSelected = "true"));
    } else {
      item.ariaSelected = String(item.ariaSelected !== "true");
    }
    this.#moveCursor(item);
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const at = this.#cursor?.isConnected ? this.#cursor : null;
    if (event.key === " ") {
      this.#pick(at, false);
    } else if (event.key === "ArrowUp" || event.key === "ArrowDown") {
      const beside = event.key === "ArrowUp" ? at?.previousElementSibling : at?.nextElementSibling;
      this.#moveCursor(beside ?? at ?? this.#list.lastElementChild);
      this.#cursor?.scrollIntoView({ block: "nearest" });
    } else {
      return;
    }
    event.preventDefault();
  }

  /** @param {Element | null} item */
  #moveCursor(item) {
    this.#cursor?.classList.remove("cursor");
    this.#cursor = item;
    item?.classList.add("cursor");
    this.#list.setAttribute("aria-activedescendant", item?.id ?? "");
  }
}

/**
 * Takes the spaces from between plain bytes. BREAK and a marked byte keep
 * theirs, so that the send box can read the result.
 * @param {string} hex
 */
function pack(hex) {
  return hex.replace(/(?<=(?:^| )[0-9A-F]{2}) (?=[0-9A-F]{2}(?: |$))/g, "");
}

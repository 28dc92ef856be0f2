/** The traffic view: it asks for what is new, and shows the verdict and the rows. */

import { reasonOf, request } from "../api.js";
import { copy, refuse } from "../bubble.js";
import { element, find, setText } from "../dom.js";
import { MAX_ROWS, RowList } from "./rows.js";

/**
 * @import { PortView } from "../rack/back.js"
 *
 * @typedef {object} Verdict
 * @property {string} state
 * @property {string} summary
 * @property {{code: string, text: string}[]} causes
 *
 * @typedef {object} View
 * @property {string} log
 * @property {Verdict} verdict
 * @property {PortView} port
 * @property {import("./row.js").Row[]} rows
 * @property {number} next
 * @property {number} skipped
 * @property {number} dropped
 */

// The page asks again only when it has drawn the last answer, so a slow one has no backlog.
const POLL_MS = 250;
const ROWS_A_POLL = 150;

export class TrafficView {
  #rows = new RowList();
  /** @type {HTMLInputElement} */
  #filter = find(document, "#bench-filter");
  /** @type {HTMLSelectElement} */
  #kind = find(document, "#bench-kind");
  #pause = find(document, "#bench-pause");

  #path = "";
  #log = "";
  #next = 0; // the first row that may have changed, or 0 to start again
  #pausedAt = 0; // the first row that a paused view leaves out
  #skipped = 0;
  #round = 0; // an answer to an earlier round is out of date
  #timer = 0;

  /** @param {(port: PortView) => void} onPort */
  constructor(onPort) {
    this.onPort = onPort;
    this.#filter.addEventListener("input", () => this.#restart());
    this.#kind.addEventListener("change", () => this.#restart());
    this.#pause.addEventListener("click", () => this.#setPaused(!this.#pausedAt));
    find(document, "#bench-clear").addEventListener("click", () => {
      this.#rows.clear(this.#next);
      this.#skipped = 0;
    });
    for (const [id, separator] of Object.entries({ "#bench-copy": " ", "#bench-copy-packed": "" })) {
      const button = find(document, id);
      button.addEventListener("click", () => {
        const hex = this.#rows.hex(separator);
        return hex ? copy(button, hex) : refuse(button, "there are no bytes to copy");
      });
    }
  }

  /** @param {string} path the beginning of a port's routes */
  follow(path) {
    if (path !== this.#path) {
      this.#path = path;
      this.#forget("");
      showVerdict({ state: "", summary: "Looking…", causes: [] });
    }
    this.#poll();
  }

  stop() {
    clearTimeout(this.#timer);
    this.#round++;
  }

  /** Brings the newest rows into sight at once. */
  showLatest() {
    this.#setPaused(false);
    this.#rows.scrollToEnd();
  }

  /** @param {boolean} paused */
  #setPaused(paused) {
    this.#pausedAt = paused ? Math.max(this.#next, this.#rows.lastID() + 1) : 0;
    this.#pause.ariaPressed = String(paused);
    this.#poll();
  }

  /** @param {string} log */
  #forget(log) {
    this.#log = log;
    this.#next = this.#pausedAt = this.#skipped = 0;
    this.#pause.ariaPressed = "false";
    this.#rows.reset();
  }

  #restart() {
    this.#next = 0;
    this.#poll();
  }

  async #poll() {
    this.stop();
    if (!this.#path) {
      showVerdict({ state: "nothing", summary: "This rack has no ports.", causes: [] });
      return;
    }
    const round = this.#round;
    const picking = new URLSearchParams({ filter: this.#filter.value, show: this.#kind.value });
    find(document, "#bench-csv").setAttribute("href", `${this.#path}/traffic.csv?${picking}`);

    // A paused view goes on asking, for the verdict and so that the server keeps its log.
    const wantsRows = this.#next === 0 || !this.#pausedAt;
    const limit = this.#next === 0 ? MAX_ROWS : ROWS_A_POLL;
    const from = this.#next || this.#rows.floor;
    const query = wantsRows ? `${picking}&from=${from}&before=${this.#pausedAt}&limit=${limit}` : "limit=0";
    /** @type {View | string} */
    const view = await request("GET", `${this.#path}/traffic?${query}`).catch(reasonOf);
    if (round !== this.#round) {
      return;
    }
    if (typeof view === "string") {
      showVerdict({ state: "down", summary: `No traffic can be shown: ${view}.`, causes: [] });
    } else if (this.#log && view.log !== this.#log) {
      this.#forget(view.log);
    } else {
      this.#show(view, wantsRows);
    }
    this.#timer = window.setTimeout(() => this.#poll(), POLL_MS);
  }

  /**
   * @param {View} view
   * @param {boolean} withRows
   */
  #show(view, withRows) {
    this.#log = view.log;
    showVerdict(view.verdict);
    this.onPort(view.port);
    if (withRows) {
      const skipped = this.#next === 0 ? 0 : view.skipped;
      this.#rows.replaceFrom(this.#next, view.rows, skipped);
      this.#skipped += skipped;
      const passed = view.skipped > 0 ? (view.rows[0]?.id ?? 0) : 0; // so that no row is counted as dropped twice
      this.#next = Math.min(Math.max(view.next, passed), this.#pausedAt || Infinity);
    }
    const { received, sent } = view.port.counters;
    const counts = [
      view.port.line,
      `${received.toLocaleString()} in`,
      `${sent.toLocaleString()} out`,
      this.#skipped > 0 && `${this.#skipped.toLocaleString()} rows dropped`,
      view.dropped > 0 && `${view.dropped.toLocaleString()} events not decoded`,
    ];
    setText(find(document, "#bench-counts"), counts.filter(Boolean).join(" · "));
  }
}

/** @param {Verdict} verdict */
function showVerdict({ state, summary, causes }) {
  find(document, "#bench-verdict").dataset.state = state;
  setText(find(document, "#bench-summary"), summary);
  const list = find(document, "#bench-causes");
  if (list.textContent !== causes.map((cause) => cause.text).join("")) {
    list.replaceChildren(...causes.map((cause) => element("li", { "data-cause": cause.code }, cause.text)));
  }
}

/** The Record button, and the list of a rack's captures. */

import { reasonOf, request } from "../api.js";
import { refuse } from "../bubble.js";
import { button, confirmFirst, Dialog, listTable } from "../dialog.js";
import { element, find, setText } from "../dom.js";
import { dateAndTime, formatSize } from "../words.js";

/** @import { Desk } from "./desk.js" */

/**
 * @typedef {{name: string, bytes: number, written: string, recording: boolean, cut?: string}} Capture
 * @typedef {{captures: Capture[], max_count: number, max_bytes: number, max_seconds: number}} Listing
 */

const REFRESH_MS = 1000;

/**
 * Puts the button in the bar, where it is seen from both sides of the rack. For a
 * viewer it is only a sign.
 * @param {Desk} desk
 */
export function mountRecord(desk) {
  const { rack } = desk;
  const help = "Records all traffic and every control to a capture, which fieldrack replay can check.";
  let stoppedHere = false;
  const toggle = async () => {
    if (record.ariaBusy === "true") {
      return;
    }
    record.ariaBusy = "true";
    try {
      const stopping = record.hasAttribute("data-recording");
      stoppedHere = stopping;
      await request(stopping ? "DELETE" : "POST", `${rack.api}/recording`);
      if (stopping) {
        await showCaptures(desk);
      }
    } catch (error) {
      refuse(record, reasonOf(error));
    }
    record.ariaBusy = null;
  };
  const record = button("Record", toggle, { id: "record", "data-help": help, disabled: !rack.mayWork });
  record.hidden = !rack.mayWork;
  find(document, "#turn").before(record);

  rack.addEventListener("update", () => {
    const { recording } = rack.header;
    if (record.hasAttribute("data-recording") && !recording && !stoppedHere) {
      refuse(record, "the recording has ended. It is under Captures, on the back of the rack.");
    }
    stoppedHere &&= recording;
    record.toggleAttribute("data-recording", recording);
    record.hidden = !rack.mayWork && !recording;
    setText(record, recording ? (rack.mayWork ? "Stop recording" : "Recording") : "Record");
  });
}

/** @param {Desk} desk */
export async function showCaptures(desk) {
  const path = `${desk.rack.api}/captures`;
  const list = element("div");
  const limits = element("p", { class: "note" });
  let shown = "";

  /** @param {Capture} capture */
  const actions = (capture) => {
    const erase = () =>
      confirmFirst(`Delete ${capture.name}?`, "It will be gone for good.", "Delete", () =>
        request("DELETE", `${path}/${capture.name}`).then(refresh),
      );
    const mayErase = desk.rack.mayWork && !capture.recording;
    return element(
      "div",
      { class: "actions" },
      element("a", { class: "button", href: `${path}/${capture.name}`, download: true }, "Download"),
      ...(mayErase ? [button("Delete", erase, { class: "button danger", "data-delete": true })] : []),
    );
  };
  const refresh = async () => {
    /** @type {Listing} */
    const { captures, max_count: count, max_bytes: bytes, max_seconds: seconds } = await request("GET", path);
    setText(limits, `A rack keeps ${count} captures, each of at most ${formatSize(bytes)} and ${seconds / 3600} h.`);
    // A running capture's size is left out, or its row would lose the focus each second.
    const cells = captures.map((capture) => [capture.name, capture.recording ? "Recording…" : condition(capture)]);
    if (shown !== JSON.stringify(cells)) {
      shown = JSON.stringify(cells);
      const rows = captures.map((capture, i) => [...cells[i], actions(capture)]);
      list.replaceChildren(
        listTable(["Capture", "Holds", "Actions"], rows, "None yet. Record, at the top, makes one."),
      );
    }
  };

  await refresh();
  const usage = element(
    "p",
    {},
    "Check one against fresh models with ",
    element("code", {}, "fieldrack replay FILE"),
    ".",
  );
  const dialog = new Dialog("Captures", [usage, list, limits]);
  const timer = setInterval(() => refresh().catch(() => {}), REFRESH_MS); // the page says when the server is lost
  dialog.box.addEventListener("close", () => clearInterval(timer));
}

/** @param {Capture} capture */
function condition(capture) {
  const whole = `${formatSize(capture.bytes)}, to ${dateAndTime(capture.written)}`;
  return capture.cut ? `${whole}. Cut short: ${capture.cut}.` : whole;
}

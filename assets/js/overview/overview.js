/** The overview page, which asks for everything once a second. */

import { reasonOf, request } from "../api.js";
import { refuse } from "../bubble.js";
import { confirmFirst } from "../dialog.js";
import { closest, find, findAll, setText } from "../dom.js";
import { alarmRow, clearedRow, MARKS } from "./alarms.js";
import { patchChildren } from "./patch.js";
import { siteSection } from "./sites.js";
import { age, counted, moment } from "../words.js";

/** @import { Overview } from "./types.js" */

const POLL_MS = 1000;
// With no answer for this long, the page says that it is out of date.
const SILENCE_MS = 3500;
// A request is given longer than that, so that a slow network still gets through.
const GIVE_UP_MS = 10000;

const root = find(document, "#overview");
const verdict = find(root, "#verdict");
const acknowledgeAll = find(root, "#acknowledge-all");
const mayAcknowledge = root.hasAttribute("data-may-acknowledge");
const mayForget = root.hasAttribute("data-may-forget");

let heardAt = Date.now();
let asked = 0;
let shown = 0;
let failure = "";

async function refresh() {
  const turn = ++asked;
  try {
    const response = await fetch("/api/v1/overview", { signal: AbortSignal.timeout(GIVE_UP_MS) });
    const answer = await response.json();
    failure = response.ok ? "" : answer.error;
    if (response.ok && turn > shown) {
      [shown, heardAt] = [turn, Date.now()];
      show(answer);
    }
  } catch {
    failure = ""; // the silence says it
  }
}

/** @param {Overview} overview */
function show(overview) {
  const { alarms, cleared, sites } = overview;
  patchChildren(
    find(root, "#alarms"),
    alarms.map((alarm) => alarmRow(alarm, overview, mayAcknowledge)),
  );
  patchChildren(
    find(root, "#sites"),
    sites.map((site) => siteSection(site, overview, mayForget)),
  );
  patchChildren(
    find(root, "#cleared"),
    cleared.map((alarm) => clearedRow(alarm, overview)),
  );
  find(root, "#lately").hidden = cleared.length === 0;
  acknowledgeAll.hidden = findAll(root, "[data-acknowledge]").length < 2;
  setText(find(root, "#clock"), moment(overview.now));
  root.toggleAttribute("data-offline", false);
  summarise(overview);
}

/** @param {Overview} overview */
function summarise({ alarms, sites }) {
  if (alarms.length === 0) {
    const racks = sites.flatMap((site) => site.racks);
    const units = racks.flatMap((rack) => rack.units);
    const where = sites.length > 1 ? ` at ${sites.length} sites` : "";
    pronounce("well", "✔ No alarms", ` · ${counted(units.length, "unit")} in ${counted(racks.length, "rack")}${where}`);
    return;
  }
  const worst = alarms.some((alarm) => alarm.severity === "critical") ? "critical" : "warning";
  const fresh = alarms.filter((alarm) => !alarm.acknowledged_at).length;
  pronounce(
    worst,
    `${MARKS[worst]} ${counted(alarms.length, "alarm")}`,
    ` · ${fresh ? `${fresh} not` : "all"} acknowledged`,
  );
}

/**
 * Sets the line at the top. Its first words go in the tab's title too.
 * @param {"well" | "warning" | "critical" | "lost"} state
 * @param {string} brief
 * @param {string} rest
 */
function pronounce(state, brief, rest) {
  verdict.dataset.state = state;
  setText(find(root, "#headline"), brief + rest);
  document.title = `${brief} · Overview · Fieldrack`;
}

function noticeSilence() {
  const silence = Date.now() - heardAt;
  if (silence > SILENCE_MS && !document.hidden) {
    const brief = failure ? `✖ The server says: ${failure}` : "✖ No connection to the server";
    pronounce("lost", brief, `. This page is ${age(silence)} old. Trying again…`);
    root.toggleAttribute("data-offline", true);
  }
}

/**
 * Does what a button asks, and shows the outcome at once.
 * @param {HTMLElement} button
 * @param {() => Promise<unknown>} deed
 */
async function act(button, deed) {
  await deed().catch((error) => refuse(button, reasonOf(error)));
  await refresh();
}

/** @param {HTMLElement} button */
function acknowledge(button) {
  return request("POST", `/api/v1/alarms/${button.dataset.acknowledge}/acknowledge`);
}

root.addEventListener("click", (event) => {
  const button = closest(event, "button");
  const site = button?.dataset.forget;
  if (button === acknowledgeAll) {
    // Only those on the screen: one that comes meanwhile has not been seen.
    act(button, () => Promise.all(findAll(root, "[data-acknowledge]").map(acknowledge)));
  } else if (button?.dataset.acknowledge) {
    act(button, () => acknowledge(button));
  } else if (site) {
    confirmFirst(`Take ${site} off every overview?`, "It comes back if its server runs again.", "Forget", () =>
      request("DELETE", `/api/v1/sites/${site}`).then(refresh),
    );
  }
});

const fillScreen = find(document, "#fill-screen");
fillScreen.hidden = !document.fullscreenEnabled;
fillScreen.addEventListener("click", () => document.documentElement.requestFullscreen());

async function poll() {
  await refresh();
  setTimeout(poll, POLL_MS);
}

poll();
setInterval(noticeSilence, POLL_MS / 2);

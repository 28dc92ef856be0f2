/** The history page. Its address holds the search, so that one can be kept or passed on. */

import { reasonOf, request } from "../api.js";
import { element, find, setText } from "../dom.js";
import { dateAndTime } from "../words.js";

/**
 * @typedef {object} Row
 * @property {string} at
 * @property {string} until
 * @property {number} count
 * @property {"change" | "alarm" | "server"} kind
 * @property {string} rack
 * @property {string} device
 * @property {string} who
 * @property {string} port
 * @property {string} text
 */

const TYPING_MS = 250;

/** @type {HTMLFormElement} */
const form = find(document, "#search");
const rows = find(document, "#events");
const found = find(document, "#found");
const older = find(document, "#older");

let searches = 0;
let next = 0;
let typing = 0;

/**
 * @param {string} name
 * @returns {HTMLInputElement}
 */
function field(name) {
  return find(form, `[name=${name}]`);
}

/** Returns the form as the server takes it. */
function query() {
  const [rack, device] = field("place").value.split("/");
  const [from, to] = ["from", "to"].map((name) => new Date(field(name).value).toJSON());
  const all = { q: field("q").value.trim(), kind: field("kind").value, rack, device, from, to };
  return new URLSearchParams(Object.entries(all).filter(([, value]) => value));
}

/** @param {URLSearchParams} given */
function fillForm(given) {
  const place = [given.get("rack"), given.get("device")].filter(Boolean).join("/");
  field("place").value = place;
  if (field("place").value !== place) {
    field("place").append(element("option", { selected: true }, place)); // it has gone, and its history has not
  }
  for (const name of ["q", "kind"]) {
    field(name).value = given.get(name) ?? "";
  }
  for (const name of ["from", "to"]) {
    field(name).value = dateAndTime(given.get(name) ?? "").slice(0, 16);
  }
}

/** @param {Row} row */
function draw(row) {
  const what = element("td", {}, row.text);
  if (row.count > 1) {
    const seconds = (Date.parse(row.until) - Date.parse(row.at)) / 1000;
    what.append(" ", element("small", {}, `${row.count} times in ${seconds.toFixed(1)} s`));
  }
  return element(
    "tr",
    { "data-kind": row.kind },
    element("td", {}, element("time", { datetime: row.at, title: row.at }, dateAndTime(row.at))),
    element("td", {}, row.rack),
    element("td", {}, row.device),
    element("td", {}, row.port ? `${row.port} port` : row.who),
    what,
  );
}

/** @param {number} [before] the row to go on from; without it, the list starts again */
async function search(before) {
  clearTimeout(typing);
  const turn = ++searches;
  const wanted = query();
  history.replaceState(null, "", wanted.size ? `?${wanted}` : location.pathname);
  find(document, "#export").setAttribute("href", `/api/v1/history.csv?${wanted}`);
  if (before) {
    wanted.set("before", String(before));
  } else {
    next = 0;
  }
  /** @type {{events: Row[], next?: number, error?: string}} */
  const page = await request("GET", `/api/v1/history?${wanted}`).catch((error) => ({
    events: [],
    next: before,
    error: reasonOf(error),
  }));
  if (turn !== searches) {
    return; // a later search has overtaken it
  }
  if (!before) {
    rows.replaceChildren();
  }
  rows.append(...page.events.map(draw));
  next = page.next ?? 0;
  older.hidden = !next;
  found.toggleAttribute("data-failed", Boolean(page.error));
  setText(found, page.error ?? tally(rows.childElementCount));
}

/** @param {number} count */
function tally(count) {
  if (next) {
    return `The newest ${count} rows.`;
  }
  return ["Nothing was found.", "1 row."][count] ?? `${count} rows, newest first.`;
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  search();
});
for (const type of ["input", "change"]) {
  form.addEventListener(type, () => {
    clearTimeout(typing);
    typing = window.setTimeout(() => location.search.slice(1) === String(query()) || search(), TYPING_MS);
  });
}
older.addEventListener("click", () => search(next));

fillForm(new URLSearchParams(location.search));
search();

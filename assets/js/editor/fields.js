/**
 * Form fields that write straight into a table of a rack file. They check nothing:
 * the server reads numbers as they were typed, and says what is wrong.
 */

import { element } from "../dom.js";

/** @import { Param, Table } from "./desk.js" */

let lastID = 0;

/**
 * Sets an input beside its label, with a line of help below.
 * @param {string} key
 * @param {string} label
 * @param {HTMLElement} input
 * @param {string} [help]
 */
export function row(key, label, input, help = "") {
  input.id = `editor-field-${++lastID}`;
  input.setAttribute("aria-describedby", `${input.id}-help`);
  return element(
    "div",
    { class: "row", "data-key": key },
    element("label", { for: input.id }, label),
    input,
    element("small", { id: `${input.id}-help` }, help),
  );
}

/**
 * @param {string} value
 * @param {(text: string) => void} change
 * @param {import("../dom.js").Attributes} [attributes]
 */
export function textInput(value, change, attributes = {}) {
  const plain = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
  const input = element("input", { class: "field", value, ...plain, ...attributes });
  input.addEventListener("input", () => change(input.value.trim()));
  return input;
}

/**
 * @param {[value: string, text: string][]} options
 * @param {string} value
 * @param {(value: string) => void} change
 */
export function selectInput(options, value, change) {
  const select = element("select", { class: "field" }, ...options.map(([value, text]) => new Option(text, value)));
  select.value = value;
  select.addEventListener("change", () => change(select.value));
  return select;
}

/**
 * @param {boolean} checked
 * @param {(checked: boolean) => void} change
 */
export function switchInput(checked, change) {
  const input = element("input", { type: "checkbox", checked });
  input.addEventListener("change", () => change(input.checked));
  return input;
}

/**
 * Gives a key a value. An empty one takes the key out, which means its default.
 * @param {Table} table
 * @param {string} key
 * @param {unknown} value
 */
export function put(table, key, value) {
  if (value === "" || value === undefined) {
    delete table[key];
  } else {
    table[key] = value;
  }
}

/**
 * @param {Param} param
 * @param {unknown} value
 * @returns {string}
 */
function show(param, value) {
  if (Array.isArray(value)) {
    return value.map((item) => show(param, item)).join(", ");
  }
  if (param.hex && typeof value === "number" && value >= 0) {
    return `0x${value.toString(16).toUpperCase().padStart(2, "0")}`;
  }
  return String(value ?? "");
}

/**
 * Returns the field for a key that the catalog describes.
 * @param {Table} table
 * @param {Param} param
 */
export function paramRow(table, param) {
  const label = param.name[0].toUpperCase() + param.name.slice(1).replaceAll("_", " ").replace(/ ms$/, " (ms)");
  const range =
    param.kind !== "text" && param.max ? `${show(param, param.min ?? 0)} to ${show(param, param.max)}.` : "";
  const help = [param.help, range, param.kind === "numbers" && "Put commas between them."].filter(Boolean).join(" ");
  return row(param.name, label, paramInput(table, param), help);
}

/**
 * @param {Table} table
 * @param {Param} param
 */
function paramInput(table, param) {
  const value = table[param.name] ?? param.default;
  /** @param {unknown} changed */
  const change = (changed) => put(table, param.name, changed);
  const placeholder = show(param, param.default);
  switch (param.kind) {
    case "switch":
      return switchInput(Boolean(value), change);
    case "choice": {
      const choices = [...(param.default ? [] : [""]), ...(param.choices ?? [])];
      return selectInput(
        choices.map((choice) => [choice, choice || "Default"]),
        show(param, value),
        change,
      );
    }
    case "numbers":
      return textInput(show(param, value), (text) => change(text && text.split(/[\s,;]+/).filter(Boolean)), {
        placeholder,
      });
    case "table":
      return tableInput(param, { .../** @type {Table} */ (value ?? {}) }, change);
    default:
      return textInput(show(param, value), change, { placeholder });
  }
}

/**
 * @param {Param} param
 * @param {Table} entries
 * @param {(entries: Table) => void} change
 */
function tableInput(param, entries, change) {
  const cells = (param.choices ?? []).map((name) => {
    const input = textInput(show(param, entries[name]), (text) => {
      put(entries, name, text);
      change(entries);
    });
    return element("label", {}, name, input);
  });
  const summary = element("summary", {}, `${cells.length} entries`);
  return element("details", {}, summary, element("div", { class: "entries" }, ...cells));
}

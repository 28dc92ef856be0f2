/** A field for each value that a command takes. The server checks what is typed. */

import { element } from "../dom.js";

/**
 * @typedef {object} Param
 * @property {string} name
 * @property {string} [help]
 * @property {"number" | "switch" | "choice" | "text" | "numbers"} kind
 * @property {number} [min]
 * @property {number} [max]
 * @property {boolean} [hex]
 * @property {string[]} [choices]
 * @property {any} [default]
 */

/**
 * @param {Param} param
 * @param {string} id
 * @returns {{name: string, label: HTMLElement, read: () => unknown}}
 */
export function paramField(param, id) {
  const [input, read] = inputFor(param);
  input.id = id;
  const legend = element("span", { class: "sentence" }, param.name.replaceAll("_", " "));
  const label = element("label", { title: param.help, "data-help": param.help }, legend, input);
  if (param.kind === "number") {
    label.append(element("small", {}, `${numberText(param, param.min ?? 0)} to ${numberText(param, param.max ?? 0)}`));
  }
  return { name: param.name, label, read };
}

/**
 * @param {Param} param
 * @returns {[HTMLElement, () => unknown]}
 */
function inputFor(param) {
  if (param.kind === "switch") {
    const box = element("input", { type: "checkbox", checked: Boolean(param.default) });
    return [box, () => box.checked];
  }
  if (param.kind === "choice") {
    const options = (param.choices ?? []).map((choice) =>
      element("option", { selected: choice === param.default }, choice),
    );
    const select = element("select", { class: "field" }, ...options);
    return [select, () => select.value];
  }
  const input = element("input", { class: "field", size: param.kind === "number" ? 7 : 14, autocomplete: "off" });
  if (param.kind === "numbers") {
    input.value = (param.default ?? []).map((/** @type {number} */ n) => numberText(param, n)).join(" ");
    return [input, () => input.value.split(/[\s,]+/).filter(Boolean)];
  }
  input.value = param.kind === "number" ? numberText(param, param.default ?? 0) : (param.default ?? "");
  return [input, () => input.value];
}

/**
 * @param {Param} param
 * @param {number} n
 */
function numberText(param, n) {
  return param.hex && n >= 0 ? `0x${n.toString(16).toUpperCase().padStart(2, "0")}` : String(n);
}

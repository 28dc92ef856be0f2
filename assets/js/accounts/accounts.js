/** The pages for signing in, for one's own account, and for the users. */

import { reasonOf, request } from "../api.js";
import { copy, refuse, remark } from "../bubble.js";
import { confirmFirst, Dialog } from "../dialog.js";
import { closest, element, find } from "../dom.js";
import { refresh, sendOnSubmit, showLocalTimes, valuesOf } from "./forms.js";

/** @param {{token: string}} made */
function showToken({ token }) {
  const box = find(document, "#secret");
  const button = find(box, "button");
  find(box, "code").textContent = token;
  box.hidden = false;
  button.onclick = () => copy(button, token);
  button.focus();
}

/** @param {HTMLElement} button */
function remove({ ariaLabel, textContent, dataset }) {
  confirmFirst(`${ariaLabel}?`, dataset.consequence ?? "", textContent ?? "", async () => {
    await request("DELETE", dataset.delete ?? "");
    document.querySelector("#secret")?.setAttribute("hidden", "");
    await refresh();
  });
}

/**
 * @param {HTMLElement} row
 * @param {HTMLSelectElement} choice
 */
async function changeRole(row, choice) {
  const role = choice.value;
  try {
    await request("PATCH", row.dataset.route ?? "", { role });
    [...choice.options].forEach((option) => (option.defaultSelected = option.value === role));
    remark(choice, "Saved");
    if (row.hasAttribute("data-self")) {
      await refresh();
    }
  } catch (error) {
    choice.selectedIndex = [...choice.options].findIndex((option) => option.defaultSelected);
    refuse(choice, reasonOf(error));
  }
}

/**
 * @param {string} name
 * @param {string} label
 */
function passwordRow(name, label) {
  const id = `reset-${name}`;
  const input = element("input", { id, name, class: "field", type: "password", autocomplete: "new-password" });
  return element("div", { class: "row" }, element("label", { for: id }, label), input);
}

/** @param {HTMLElement} row */
function askForPassword(row) {
  const note = element("p", { class: "note" }, "This signs them out of every browser. Their tokens go on working.");
  const fields = [passwordRow("password", "New password"), passwordRow("again", "The same again")];
  const run = async () => {
    await request("PATCH", row.dataset.route ?? "", valuesOf(find(dialog.box, "form")));
    dialog.box.close();
    remark(find(row, "[data-reset]"), "The password is set");
    if (row.hasAttribute("data-self")) {
      await refresh();
    }
  };
  const dialog = new Dialog(`A new password for ${row.dataset.user}`, [note, ...fields], { text: "Set password", run });
}

for (const form of document.forms) {
  sendOnSubmit(form, (answer) => {
    if (form.id === "new-token") {
      showToken(answer);
    }
  });
}

document.addEventListener("click", (event) => {
  const row = closest(event, "[data-route]");
  const remover = closest(event, "[data-delete]");
  if (remover) {
    remove(remover);
  } else if (row && closest(event, "[data-reset]")) {
    askForPassword(row);
  }
});

document.addEventListener("change", (event) => {
  const row = closest(event, "[data-route]");
  if (row && event.target instanceof HTMLSelectElement) {
    changeRole(row, event.target);
  }
});

showLocalTimes();

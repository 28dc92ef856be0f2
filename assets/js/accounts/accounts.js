/** The pages for signing in, for one's own account, and for the users. */

import { reasonOf, request } from "../api.js";
import { copy, refuse, remark } from "../bubble.js";
import { closest, find, findAll } from "../dom.js";
import { refresh, say, sendOnSubmit, showLocalTimes } from "./forms.js";

/** @param {{token: string}} made */
function showToken({ token }) {
  const box = find(document, "#secret");
  const button = find(box, "button");
  find(box, "code").textContent = token;
  box.hidden = false;
  button.onclick = () => copy(button, token);
  button.focus();
}

/**
 * Asks at the first press, and deletes at the second.
 * @param {HTMLElement} button
 */
async function remove(button) {
  const { textContent, ariaLabel, dataset } = button;
  if (!button.classList.contains("asking")) {
    button.classList.add("asking");
    button.textContent = button.ariaLabel = dataset.sure ?? "";
    button.focus();
    button.onblur = () => {
      button.classList.remove("asking");
      Object.assign(button, { textContent, ariaLabel });
    };
    return;
  }
  try {
    await request("DELETE", dataset.delete ?? "");
    document.querySelector("#secret")?.setAttribute("hidden", "");
    await refresh();
  } catch (error) {
    refuse(button, reasonOf(error));
  }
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

/** @returns {HTMLDialogElement} */
function resetDialog() {
  return find(document, "#reset");
}

/** @param {HTMLElement} row */
function askForPassword(row) {
  const dialog = resetDialog();
  /** @type {HTMLFormElement} */
  const form = find(dialog, "form");
  find(dialog, "h2").textContent = `A new password for ${row.dataset.user}`;
  form.reset();
  form.dataset.send = `PATCH ${row.dataset.route}`;
  say(form, "", false);
  dialog.showModal();
}

/** @param {HTMLFormElement} form */
function finishReset(form) {
  resetDialog().close();
  const row = findAll(document, "[data-route]").find((r) => form.dataset.send === `PATCH ${r.dataset.route}`);
  if (row) {
    const button = find(row, "[data-reset]");
    button.focus();
    remark(button, "The password is set");
  }
}

for (const form of document.forms) {
  sendOnSubmit(form, (answer) => {
    if (form.id === "new-token") {
      showToken(answer);
    } else if (form.closest("#reset")) {
      finishReset(form);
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
  } else if (closest(event, "[data-cancel]")) {
    resetDialog().close();
  }
});

document.addEventListener("change", (event) => {
  const row = closest(event, "[data-route]");
  if (row && event.target instanceof HTMLSelectElement) {
    changeRole(row, event.target);
  }
});

showLocalTimes();

/** Forms that are sent to the API, and lists that the server draws again afterwards. */

import { reasonOf, request } from "../api.js";
import { refuse } from "../bubble.js";
import { find, findAll } from "../dom.js";
import { dateAndTime } from "../words.js";

/**
 * Sends a form as JSON to the route in its data-send. Then it goes to data-next,
 * or says data-done and brings the page's lists up to date.
 * @param {HTMLFormElement} form
 * @param {(answer: any) => void} onDone
 */
export function sendOnSubmit(form, onDone) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy) {
      return;
    }
    form.ariaBusy = "true";
    say(form, "", false);
    try {
      const answer = await send(form);
      if (form.dataset.next) {
        location.replace(form.dataset.next);
        return;
      }
      form.reset();
      await refresh();
      say(form, form.dataset.done ?? "", false);
      onDone(answer);
    } catch (error) {
      say(form, reasonOf(error), true);
    }
    form.ariaBusy = null;
  });
}

/** @param {HTMLFormElement} form */
function send(form) {
  const [method, path] = (form.dataset.send ?? "").split(" ");
  return request(method, path, valuesOf(form));
}

/**
 * Returns what a form holds, less the second copy of a new password.
 * @param {HTMLFormElement} form
 */
export function valuesOf(form) {
  const { again, ...body } = Object.fromEntries(new FormData(form));
  if (again !== undefined && again !== body.password) {
    throw new Error("the two passwords differ");
  }
  return body;
}

/**
 * @param {HTMLFormElement} form
 * @param {string} text
 * @param {boolean} failed
 */
function say(form, text, failed) {
  const outcome = form.querySelector(".outcome");
  if (outcome) {
    outcome.textContent = text;
    outcome.classList.toggle("failed", failed);
  } else if (failed) {
    refuse(find(form, "button"), text);
  }
}

/** Replaces each part marked data-fresh with what the server draws now. */
export async function refresh() {
  const response = await fetch(location.href);
  if (!response.ok || response.redirected) {
    location.assign("/"); // the change has cost us this page
    return;
  }
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const part of findAll(document, "[data-fresh]")) {
    part.replaceWith(find(fresh, `#${part.id}`));
  }
  showLocalTimes();
}

/** Writes each time in the reader's own zone. */
export function showLocalTimes() {
  for (const time of document.querySelectorAll("time")) {
    time.textContent = dateAndTime(time.dateTime).slice(0, -":00".length);
  }
}

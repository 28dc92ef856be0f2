/** The links by which a class joins. */

import { reasonOf, request } from "../api.js";
import { copy, refuse } from "../bubble.js";
import { element, find, setText } from "../dom.js";

/**
 * @typedef {object} Invitation
 * @property {string} id
 * @property {string} class
 * @property {string} made_by
 * @property {number} uses
 * @property {number} max_uses
 * @property {string} expires
 */

const PATH = "/api/v1/invitations";
const REFRESH_MS = 5000;

/** @param {Invitation} invitation */
function rowOf({ id, class: group, made_by: maker, uses, max_uses: places, expires }) {
  const withdraw = element("button", { class: "button danger", type: "button", "data-withdraw": true }, "Withdraw");
  withdraw.addEventListener("click", async () => {
    try {
      await request("DELETE", `${PATH}/${id}`);
      find(document, "#invite-made").hidden ||= find(document, "#invite-made").dataset.id === id;
      await list();
    } catch (error) {
      refuse(withdraw, reasonOf(error));
    }
  });
  const until = new Date(expires).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return element(
    "tr",
    {},
    ...[group, maker, `${uses} of ${places}`, until, withdraw].map((cell) => element("td", {}, cell)),
  );
}

async function list() {
  /** @type {Invitation[] | null} */
  const invitations = await request("GET", PATH).catch(() => null);
  const body = find(document, "#invitations");
  const rows = invitations?.map(rowOf);
  if (rows && rows.map((row) => row.textContent).join("") !== body.textContent) {
    body.replaceChildren(...rows);
  }
}

export function mountInvitations() {
  /** @type {HTMLFormElement} */
  const form = find(document, "#invite");
  /** @type {HTMLInputElement} */
  const link = find(document, "#invite-link");
  const made = find(document, "#invite-made");
  const trouble = find(document, "#invite-error");

  form.addEventListener("submit", async () => {
    const fields = new FormData(form);
    const wish = {
      class: fields.get("class"),
      max_uses: Number(fields.get("max_uses")),
      days: Number(fields.get("days")),
    };
    try {
      const invitation = await request("POST", PATH, wish);
      link.value = location.origin + invitation.link;
      made.dataset.id = invitation.id;
      made.hidden = false;
      setText(trouble, "");
      await list();
    } catch (error) {
      setText(trouble, reasonOf(error));
    }
  });
  find(document, "#invite-near").hidden = !/^(localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname);
  const copier = find(document, "#invite-copy");
  copier.addEventListener("click", () => copy(copier, link.value));
  list();
  setInterval(list, REFRESH_MS);
}

/** The coach, who leads a trainee through a drill. */

import { reasonOf, request } from "../api.js";
import { openTraffic } from "../bench/bench.js";
import { refuse } from "../bubble.js";
import { closest, find } from "../dom.js";
import { turn } from "../rack/back.js";
import { drawCard } from "./card.js";
import { elementOf, light, pointAt, reveal } from "./lights.js";
import { startDrill } from "./status.js";

/** @import { Rack } from "../rack/rack.js" */
/** @import { Status } from "./status.js" */

const RETRY_MS = 2000;

/** @param {Rack} rack */
export function mountCoach(rack) {
  const card = document.getElementById("coach");
  if (card) {
    const coach = new Coach(rack, card);
    rack.addEventListener("layout", () => coach.follow(), { once: true });
  }
}

/** @type {(a: unknown, b: unknown) => boolean} */
const differ = (a, b) => JSON.stringify(a) !== JSON.stringify(b);

class Coach {
  /** @type {Status | undefined} */
  #status;
  /** @type {HTMLElement | null} where the keyboard last was on the panels */
  #lastFocus = null;

  /**
   * @param {Rack} rack
   * @param {HTMLElement} card
   */
  constructor(rack, card) {
    this.rack = rack;
    this.card = card;
    this.path = `${rack.api}/coach`;
    this.words = find(card, "#coach-words");

    card.addEventListener("click", (event) => {
      /** @type {HTMLButtonElement | null} */
      const button = closest(event, "[data-coach]");
      if (button && card.ariaBusy !== "true") {
        this.#act(button, event.detail === 0).catch((error) => {
          card.ariaBusy = null;
          refuse(button, reasonOf(error));
        });
      }
    });
    card.addEventListener("animationend", () => card.removeAttribute("data-advanced"));
    rack.addEventListener("layout", () => light(rack, this.#status?.lights ?? []));
    rack.addEventListener("update", () => (find(card, "#coach-paused").hidden = !rack.header.paused));
    rack.root.addEventListener("focusin", (event) => (this.#lastFocus = closest(event, "*")));
    document.addEventListener("keydown", (event) => {
      if (event.key === "F2") {
        event.preventDefault();
        this.#swapFocus();
      }
    });
  }

  /** Keeps the card up to date for as long as the page is open. */
  async follow() {
    for (;;) {
      const after = this.#status?.revision ?? -1;
      const status = await request("GET", `${this.path}?after=${after}`).catch(() => null);
      if (status) {
        this.#show(status);
      }
      if (!status || status.revision === after) {
        await new Promise((resolve) => setTimeout(resolve, status?.revision ? 0 : RETRY_MS));
      }
    }
  }

  /**
   * @param {HTMLButtonElement} button
   * @param {boolean} byKeyboard
   */
  async #act(button, byKeyboard) {
    const action = button.dataset.coach;
    if (action === "hint") {
      /** @type {Status} */
      const status = await request("POST", `${this.path}/hint`);
      if (status.traffic && !document.querySelector("#bench:not([hidden])")) {
        await openTraffic(status.traffic.device, status.traffic.name);
      }
      const first = await pointAt(this.rack, status.lights ?? []);
      if (byKeyboard) {
        first?.focus({ preventScroll: true });
      }
    } else if (action === "answer") {
      await request("POST", `${this.path}/answer`, { choice: Number(button.value) });
    } else if (action === "show") {
      this.card.ariaBusy = "true";
      await request("POST", `${this.path}/show`);
      location.reload();
    } else {
      this.card.ariaBusy = "true";
      await startDrill((action === "next" ? this.#status?.next : this.#status?.drill) ?? "");
    }
  }

  /** @param {Status} status */
  #show(status) {
    if (this.card.ariaBusy === "true") {
      this.#status = status;
      return; // the page is about to be replaced
    }
    const old = this.#status;
    const hadFocus = this.card.contains(document.activeElement);
    this.#status = status;
    drawCard(this.card, status);
    if (status.attempt !== old?.attempt || status.step !== old.step) {
      this.card.toggleAttribute("data-advanced", status.attempt === old?.attempt);
      this.#beginStep(status, old);
    }
    if (differ(status.lights, old?.lights)) {
      pointAt(this.rack, status.lights ?? []);
    }
    const lostFocus = hadFocus && !document.activeElement?.closest("#coach :not([hidden])");
    if (status.yours && (!old || lostFocus || status.outcome !== old.outcome)) {
      this.words.focus({ preventScroll: true });
    }
  }

  /**
   * Brings into sight what a step needs.
   * @param {Status} status
   * @param {Status} [old]
   */
  async #beginStep({ traffic, place, attempt }, old) {
    if (traffic && (attempt !== old?.attempt || differ(traffic, old?.traffic))) {
      await openTraffic(traffic.device, traffic.name);
    } else if (!traffic && old?.traffic) {
      document.querySelector("#bench:not([hidden]) #bench-close")?.dispatchEvent(new MouseEvent("click"));
    }
    if (place) {
      await turn(this.rack, false);
      reveal(elementOf(this.rack, place));
    }
  }

  #swapFocus() {
    if (!this.card.contains(document.activeElement)) {
      this.words.focus();
    } else if (this.#lastFocus?.checkVisibility()) {
      this.#lastFocus.focus();
    } else {
      const unit = document.getElementById(`unit-${this.#status?.place?.device}`) ?? this.rack.root;
      /** @type {HTMLElement | null} */ (unit.querySelector(".front :is(button, input)"))?.focus();
    }
  }
}

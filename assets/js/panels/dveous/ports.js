/** The part of the DVEOUS's panel that concerns its connectors. */

import { closest, element, find, setText } from "../../dom.js";

/**
 * @typedef {{register: number, effect: number}} Link
 *
 * @typedef {object} PortsState
 * @property {{connector: string, protocol: string, note: string, fault: string}[] | null} ports
 * @property {{links: Link[], triggers: string[], actions: string[]} | null} pbus null for a real unit
 * @property {{type: string, status: string} | null} deck null for an emulated one
 *
 * @typedef {import("../../rack/unit.js").Unit<PortsState>} Unit
 */

/**
 * Takes the unit of the whole panel, whose state has further keys.
 * @param {import("../../rack/unit.js").Unit<any>} unit
 */
export function mountPorts(unit) {
  mountSockets(unit);
  if (unit.root.querySelector("[data-links]")) {
    mountLinks(unit);
    mountTriggers(unit);
  } else {
    mountDeck(unit);
  }
}

/** @param {Unit} unit */
function mountSockets(unit) {
  const alert = unit.find("[data-port-fault]");
  unit.onState(({ ports }, changed) => {
    if (!changed.has("ports") || !ports) {
      return;
    }
    for (const { connector, note, fault } of ports) {
      const line = unit.root.querySelector(`[data-socket="${connector}"] [data-note]`);
      if (line && note) {
        setText(line, note);
      }
      unit.lamp(`fault-${connector}`, fault !== "");
    }
    const faults = ports.map((port) => port.fault).filter(Boolean);
    setText(alert, faults.join(" "));
    alert.hidden = faults.length === 0;
  });
}

/**
 * Sends what a form holds when it is submitted.
 * @param {HTMLFormElement} form
 * @param {(fields: FormData, key: HTMLElement) => void} send
 */
function onSubmit(form, send) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(new FormData(form), find(form, "button"));
  });
}

/** @param {Unit} unit */
function mountLinks(unit) {
  const list = unit.find("[data-links]");
  /** @type {HTMLFormElement} */
  const form = unit.find("[data-link-form]");
  /** @type {HTMLDetailsElement} */
  const drawer = unit.find(".dve-pbus");
  const summary = find(drawer, "summary");

  const draw = () => {
    const links = unit.state.pbus?.links ?? [];
    list.replaceChildren(...links.map((link) => linkItem(link, unit.labels[`effect-${link.effect}`] ?? "")));
  };
  unit.onLabels(draw);
  unit.onState((_, changed) => changed.has("pbus") && draw());

  onSubmit(form, (fields, key) => {
    unit.set("pbus-link", { register: Number(fields.get("register")), effect: Number(fields.get("effect")) }, key);
  });
  list.addEventListener("click", (event) => {
    if (closest(event, "[data-control=pbus-unlink]")) {
      summary.focus({ preventScroll: true }); // the key that has the focus is about to go
    }
  });
  drawer.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      drawer.open = false;
      summary.focus();
    }
  });
}

/**
 * @param {Link} link
 * @param {string} name of the effect
 */
function linkItem({ register, effect }, name) {
  const forget = {
    type: "button",
    "aria-label": `Forget the link of register ${register}`,
    "data-control": "pbus-unlink",
    "data-value": register,
  };
  return element(
    "li",
    { class: "selector" },
    element("span", {}, `${register} → ${effect} ${name}`.trim()),
    element("button", forget, "×"),
  );
}

/** @param {Unit} unit */
function mountTriggers(unit) {
  unit.onState(({ pbus }, changed) => {
    if (!changed.has("pbus")) {
      return;
    }
    pbus?.triggers.forEach((action, n) => {
      const control = `pbus-trigger-${n}`;
      const list = unit.find(`[data-control="${control}"]`);
      if (list.childElementCount === 0) {
        list.append(...pbus.actions.map((value) => element("option", { value }, value.replace("-", " "))));
      }
      unit.show(control, action);
    });
  });
}

/** @param {Unit} unit */
function mountDeck(unit) {
  const line = unit.find("[data-deck]");
  unit.onState(({ deck }) => setText(line, [deck?.type, deck?.status].filter(Boolean).join(" · ")));

  /** @type {HTMLFormElement | null} */
  const form = unit.root.querySelector("[data-cue-form]");
  if (form) {
    onSubmit(form, (fields, key) => unit.set("cue", fields.get("time"), key));
  }
}

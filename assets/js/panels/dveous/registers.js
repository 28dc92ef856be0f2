/** The register bank: ten of the hundred at a time. */

import { twoDigits } from "../../widgets/numerals.js";

/** @import { Keypad } from "./keypad.js" */
/** @import { Dveous } from "./state.js" */

const BANK = 10;

/**
 * @param {Dveous} unit
 * @param {Keypad} keypad
 */
export function mountRegisters(unit, keypad) {
  const keys = unit.findAll(".register .key");
  const banks = unit.findAll(".bank");
  const bankKeys = unit.findAll("[data-bank]");

  /** @param {number} shown */
  const showBank = (shown) => {
    banks.forEach((bank, i) => {
      bank.hidden = i !== shown;
      bankKeys[i].ariaPressed = String(i === shown);
    });
  };
  showBank(0);
  bankKeys.forEach((key, bank) => key.addEventListener("click", () => showBank(bank)));
  keys.forEach((key, register) => key.addEventListener("click", () => keypad.pick(register, key)));

  unit.onState(({ effect, registers }, changed) => {
    if (changed.has("effect")) {
      keys.forEach((key, register) => {
        key.ariaPressed = String(register === effect);
      });
      if (effect !== null && effect >= 0) {
        showBank(Math.floor(effect / BANK));
      }
    }
    if (changed.has("registers")) {
      keys.forEach((key, register) => {
        const empty = registers?.every(({ number }) => number !== register) ?? false;
        key.classList.toggle("dark", empty);
        key.ariaLabel = `Register ${twoDigits(register)}${empty ? ", empty" : ""}`;
      });
    }
  });
}

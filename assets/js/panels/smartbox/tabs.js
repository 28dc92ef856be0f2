/** The tabs of the computer's window. */

/** @import { Box } from "../smartbox.js" */

/** @type {Record<string, number>} */
const MOVES = { ArrowLeft: -1, ArrowRight: 1 };

/**
 * @param {Box} unit
 * @returns {(title: string) => void} shows the tab of that title
 */
export function mountTabs(unit) {
  const tabs = unit.findAll("[role=tab]");
  const pages = unit.findAll("[role=tabpanel]");

  /** @param {number} chosen */
  const show = (chosen) =>
    tabs.forEach((tab, i) => {
      tab.ariaSelected = String(i === chosen);
      tab.tabIndex = i === chosen ? 0 : -1;
      pages[i].hidden = i !== chosen;
    });
  tabs.forEach((tab, i) => {
    tab.addEventListener("click", () => show(i));
    tab.addEventListener("keydown", (event) => {
      if (event.key in MOVES) {
        const next = (i + MOVES[event.key] + tabs.length) % tabs.length;
        show(next);
        tabs[next].focus();
      }
    });
  });
  show(0);
  return (title) => show(tabs.findIndex((tab) => tab.dataset.tab === title));
}

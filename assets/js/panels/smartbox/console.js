/** The computer's screen and command line. */

import { element, setText } from "../../dom.js";

/** @import { Box, Screen, State } from "../smartbox.js" */

const REMEMBERED = 50;
/** @type {Record<string, string>} */
const HINTS = {
  text: "Type an answer",
  number: "Type a number",
  time: "Type a time, such as 1:30",
  prompt: "Press Enter",
};

/**
 * @param {Box} unit
 * @returns {(line: string, anchor: Element) => Promise<boolean>} runs a command
 */
export function mountConsole(unit) {
  const form = unit.find("[data-command]");
  /** @type {HTMLInputElement} */
  const input = unit.find("[data-command] input");
  const remember = mountHistory(input);
  const run = commander(unit);

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const line = input.value;
    const { question } = unit.state;
    if (takesKeys(unit.state)) {
      unit.set("keys", "\r", input);
    } else if (question || line.trim()) {
      input.value = "";
      remember(question ? "" : line);
      if (!(await (question ? unit.set("answer", line, input) : run(line, input)))) {
        input.value ||= line;
      }
    }
  });
  input.addEventListener("input", () => {
    if (takesKeys(unit.state) && input.value) {
      unit.set("keys", input.value, input);
      input.value = "";
    }
  });
  unit.find(".computer").addEventListener("keydown", (event) => {
    if (event.key === "Escape" && unit.state.running && !event.repeat) {
      unit.work("escape");
    }
  });
  for (const sample of unit.findAll("[data-try]")) {
    sample.addEventListener("click", () => {
      input.value = sample.textContent ?? "";
      input.focus();
    });
  }

  const showScreen = screenDrawer(unit);
  unit.onState((state, changed) => {
    unit.show("trace", state.tracing);
    unit.show("stepping", state.stepping);
    unit.find("[data-away]").hidden = state.host === "panel" || unit.about.mode === "tap";
    setText(unit.find("[data-prompt]"), state.question ? state.question.text || "?" : ">");
    form.toggleAttribute("data-asking", Boolean(state.question) || state.wants_keys);
    input.placeholder = hintFor(state);
    input.ariaLabel = state.question ? `Answer: ${state.question.text}` : "Command";
    if (changed.has("console")) {
      showScreen(state.console);
    }
    if (changed.has("question") && state.question && document.activeElement === unit.find("[data-run]")) {
      input.focus();
    }
  });
  return run;
}

/** @param {State} state */
const takesKeys = (state) => state.wants_keys && !state.question;

/** @param {State} state */
function hintFor(state) {
  if (state.question) {
    return HINTS[state.question.kind];
  }
  if (state.wants_keys) {
    return "Keys go to the program";
  }
  return state.running ? "Escape stops the program" : "Type a command";
}

/**
 * The rack has no wall clock, so the first command brings this computer's.
 * @param {Box} unit
 * @returns {(line: string, anchor: Element) => Promise<boolean>}
 */
function commander(unit) {
  let timeGiven = false;
  return (line, anchor) => {
    if (!timeGiven) {
      const now = new Date();
      timeGiven = true;
      unit.set("time-of-day", (now.getHours() * 60 + now.getMinutes()) * 60 + now.getSeconds(), anchor);
    }
    return unit.set("command", line, anchor);
  };
}

/**
 * Lets the up and down arrows bring back earlier commands.
 * @param {HTMLInputElement} input
 * @returns {(line: string) => void} remembers one
 */
function mountHistory(input) {
  /** @type {string[]} */
  let lines = [];
  let at = 0;
  input.addEventListener("keydown", (event) => {
    const next = at + (event.key === "ArrowUp" ? -1 : Number(event.key === "ArrowDown"));
    if (next !== at && next >= 0 && next <= lines.length) {
      event.preventDefault();
      at = next;
      input.value = lines[at] ?? "";
    }
  });
  return (line) => {
    if (line && line !== lines.at(-1)) {
      lines = [...lines, line].slice(-REMEMBERED);
    }
    at = lines.length;
  };
}

/**
 * Touches only the lines that are new, so that a screen reader says each once.
 * @param {Box} unit
 * @returns {(screen: Screen) => void}
 */
function screenDrawer(unit) {
  const scroll = unit.find("[data-scroll]");
  const log = unit.find("[data-console]");
  let first = 0;
  return (screen) => {
    const following = scroll.scrollHeight - scroll.scrollTop - scroll.clientHeight < 30;
    [...log.children].slice(0, Math.max(0, screen.first - first)).forEach((row) => row.remove());
    [...log.children].slice(screen.lines.length).forEach((row) => row.remove());
    first = screen.first;
    screen.lines.forEach((line, i) => {
      const row = log.children[i] ?? log.appendChild(element("p"));
      setText(row, line.text);
      row.setAttribute("data-kind", line.kind ?? "");
    });
    unit.find("[data-welcome]").hidden = screen.lines.length > 0 || !("command" in unit.about.controls);
    if (following || screen.lines.at(-1)?.kind === "typed") {
      scroll.scrollTop = scroll.scrollHeight;
    }
  };
}

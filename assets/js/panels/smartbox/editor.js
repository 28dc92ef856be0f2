/** The procedure editor. */

import { refuse, remark } from "../../bubble.js";
import { element } from "../../dom.js";
import { Drafts } from "./drafts.js";

/** @import { Box, State } from "../smartbox.js" */

/** The name of a procedure that has not been saved yet. */
const NEW = "";

/** @type {(a: string, b: string) => boolean} */
const same = (a, b) => a.toLowerCase() === b.toLowerCase();

class Editor {
  /** The name of the procedure that is open. */
  open = NEW;

  /** @param {Box} unit */
  constructor(unit) {
    this.unit = unit;
    this.drafts = new Drafts(`smartbox ${unit.api}`);
    /** @type {HTMLSelectElement} */
    this.list = unit.find("[data-procedures]");
    /** @type {HTMLInputElement} */
    this.name = unit.find("[data-new-name]");
    /** @type {HTMLTextAreaElement} */
    this.text = unit.find("[data-editor]");
    this.gutter = unit.find("[data-gutter]");

    this.list.addEventListener("change", () => this.show(this.list.value));
    this.text.addEventListener("scroll", () => (this.gutter.scrollTop = this.text.scrollTop));
    this.text.addEventListener("input", () => {
      this.drafts.set(this.open, this.text.value === this.stored() ? undefined : this.text.value);
      this.draw();
    });
  }

  /** @param {string} name */
  find(name) {
    return this.unit.state.procedures.find((procedure) => same(procedure.name, name));
  }

  /** Returns the open procedure's name as the box spells it. */
  title() {
    return this.find(this.open)?.name ?? this.open;
  }

  stored() {
    return this.find(this.open)?.lines?.join("\n") ?? "";
  }

  /**
   * Opens a procedure, which may still be on its way from the box.
   * @param {string} name
   */
  show(name) {
    this.open = name;
    this.text.scrollTop = 0;
    this.draw();
  }

  draw() {
    const names = this.unit.state.procedures.map((procedure) => procedure.name);
    for (const name of [...this.drafts.names(), this.open]) {
      if (name !== NEW && !names.some((listed) => same(listed, name))) {
        names.push(name);
      }
    }
    const options = [...names, NEW].map((name) => {
      const title =
        name === NEW ? "New procedure…" : name + (this.drafts.get(name) === undefined ? "" : " (not saved)");
      return element("option", { value: name, selected: same(name, this.open) }, title);
    });
    this.list.replaceChildren(...options);
    this.name.hidden = this.open !== NEW;
    this.unit.find("[data-delete]").hidden = this.open === NEW;
    this.text.readOnly = this.find(this.open)?.lines === null;

    const text = this.drafts.get(this.open) ?? this.stored();
    if (this.text.value !== text) {
      const caret = this.text.selectionStart;
      this.text.value = text;
      this.text.setSelectionRange(caret, caret);
    }
    this.mark();
  }

  /** Numbers the lines, and points at the one that is running or that failed. */
  mark() {
    const count = this.text.value.split("\n").length;
    if (this.gutter.children.length !== count) {
      this.gutter.replaceChildren(...Array.from({ length: count }, (_, i) => element("li", {}, String(i + 1))));
    }
    const { name, line, kind } = pointOf(this.unit.state);
    const at = same(name, this.open) && this.drafts.get(this.open) === undefined ? line : 0;
    [...this.gutter.children].forEach((row, i) => row.setAttribute("data-mark", i + 1 === at ? kind : ""));
  }

  /**
   * @param {Element} anchor
   * @returns {Promise<boolean>} whether the box now holds what the editor shows
   */
  async save(anchor) {
    const [from, text] = [this.open, this.text.value];
    const name = from === NEW ? this.name.value.trim() : this.title();
    if (from === NEW && (!name || this.find(name))) {
      refuse(this.name, name ? `there is already a procedure ${name}` : "give the procedure a name first");
      this.name.focus();
      return false;
    }
    if (this.find(from) && this.drafts.get(from) === undefined) {
      return true;
    }
    if (!(await this.unit.set("put", { name, text }, anchor))) {
      return false;
    }
    const later = this.drafts.get(from); // typed while the box was answering
    this.drafts.set(from);
    this.drafts.set(name, later === text ? undefined : later);
    this.name.value = "";
    this.open = this.open === from ? name : this.open;
    this.draw();
    return true;
  }

  /**
   * Leaves the text in the editor, so that Save brings it back.
   * @param {Element} anchor
   */
  async delete(anchor) {
    const [name, text] = [this.open, this.text.value];
    if (!this.find(name)) {
      this.drafts.set(name);
      this.show(NEW);
    } else if (await this.unit.set("delete", name, anchor)) {
      this.drafts.set(name, text);
      this.draw();
      remark(anchor, "Deleted. Save brings it back.");
    }
  }
}

/**
 * Returns the line that is running, or else the one that the last error named.
 * @param {State} state
 */
function pointOf(state) {
  if (state.running) {
    return { name: state.procedure, line: state.line, kind: "running" };
  }
  const last = state.console.lines.at(-1);
  const named = last?.kind === "error" ? /^(\w+): (?!Escape).*? at line (\d+)/.exec(last.text) : null;
  return { name: named?.[1] ?? "", line: Number(named?.[2]), kind: "error" };
}

/**
 * @param {Box} unit
 * @param {(line: string, anchor: Element) => Promise<boolean>} command
 * @param {() => void} reveal brings the editor's tab to the front
 */
export function mountEditor(unit, command, reveal) {
  const editor = new Editor(unit);
  const [saveKey, runKey, deleteKey] = ["save", "run", "delete"].map((name) => unit.find(`[data-${name}]`));

  saveKey.addEventListener("click", async () => (await editor.save(saveKey)) && remark(saveKey, "Saved"));
  runKey.addEventListener("click", async () => (await editor.save(runKey)) && command(editor.title(), runKey));
  deleteKey.addEventListener("click", () => editor.delete(deleteKey));
  editor.text.addEventListener("keydown", (event) => {
    if ((event.ctrlKey || event.metaKey) && (event.key === "s" || event.key === "Enter")) {
      event.preventDefault();
      (event.key === "s" ? saveKey : runKey).click();
    }
  });
  for (const key of unit.findAll("[data-example]")) {
    key.addEventListener("click", async () => {
      const name = key.dataset.example ?? "";
      // One that is there already may have been changed, and is not written over.
      if (editor.find(name) || (await unit.set("example", name, key))) {
        editor.show(name);
      }
    });
  }

  /** @type {number | undefined} */
  let requests;
  unit.onState(({ procedures, editing }, changed) => {
    if (requests === undefined) {
      editor.show(editor.drafts.names()[0] ?? procedures[0]?.name ?? NEW);
    } else if (editing.count > requests) {
      reveal();
      editor.show(editing.name);
      if (unit.root.contains(document.activeElement)) {
        editor.text.focus();
      }
    } else if (changed.has("procedures")) {
      editor.draw();
    } else {
      editor.mark();
    }
    requests = editing.count;
  });
}

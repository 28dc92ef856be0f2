/** Edits that have not been saved, kept through a reload of the page. */

export class Drafts {
  /** @type {Map<string, {name: string, text: string}>} by the procedure's name in lower case */
  #texts;
  #key;

  /** @param {string} key where the tab keeps them */
  constructor(key) {
    this.#key = key;
    try {
      this.#texts = new Map(JSON.parse(sessionStorage.getItem(key) ?? "[]"));
    } catch {
      this.#texts = new Map();
    }
  }

  /** @param {string} name */
  get(name) {
    return this.#texts.get(name.toLowerCase())?.text;
  }

  names() {
    return [...this.#texts.values()].map((draft) => draft.name);
  }

  /**
   * @param {string} name
   * @param {string} [text] left out to forget the draft
   */
  set(name, text) {
    if (text === undefined) {
      this.#texts.delete(name.toLowerCase());
    } else {
      this.#texts.set(name.toLowerCase(), { name, text });
    }
    try {
      sessionStorage.setItem(this.#key, JSON.stringify([...this.#texts]));
    } catch {
      // A browser that keeps nothing still has the drafts until the page closes.
    }
  }
}

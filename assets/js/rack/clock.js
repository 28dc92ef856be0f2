/** The browser's estimate of a rack's field number between updates. */

// An update that is this many fields behind the estimate means that the
// estimate is wrong, not that the update was slow.
const TOLERANCE = 6;
const SETTLING = 0.05;

export class FieldClock {
  #rate = 0; // fields a millisecond, or 0 while stopped
  #offset = 0; // the field at time 0

  /**
   * Takes the field number of an update that has just come. The network only
   * ever makes an update late, so the estimate follows the earliest of them.
   * @param {number} field
   * @param {number} perSecond 0 while the rack is paused
   */
  set(field, perSecond) {
    const rate = perSecond / 1000;
    const offset = field - performance.now() * rate;
    const behind = this.#offset - offset;
    const jump = rate === 0 || rate !== this.#rate || behind < 0 || behind > TOLERANCE;
    this.#offset = jump ? offset : this.#offset - behind * SETTLING;
    this.#rate = rate;
  }

  stop() {
    this.set(this.now(), 0);
  }

  /** Returns the present field number, with its fraction. */
  now() {
    return this.#offset + performance.now() * this.#rate;
  }
}

// Most keys come again and again. Each is examined once, and from then on is copied four characters at a time.

import { Char } from "../text/chars.js";

const LONGEST_KEY = 62;
const CAPACITY = 1 << 14;
const UNITS_PER_WORD = 4;

/** Keys of ASCII that need no quotes, with their colons, as code units. It is emptied when it is full. */
export class PlainKeys {
  /** Where each key starts in `words`. */
  readonly places = new Map<string, number>();
  private readonly units = new Uint16Array(CAPACITY);
  /** The same memory as floats of four units each. ASCII never forms a NaN, whose bits a copy might change. */
  readonly words = new Float64Array(this.units.buffer);
  private used = 0;

  add(key: string): void {
    if (key.length > LONGEST_KEY) return;
    if (this.used * UNITS_PER_WORD + key.length >= CAPACITY) {
      this.places.clear();
      this.used = 0;
    }
    const start = this.used * UNITS_PER_WORD;
    for (let index = 0; index < key.length; index++) this.units[start + index] = key.charCodeAt(index);
    this.units[start + key.length] = Char.Colon;
    this.places.set(key, this.used);
    this.used += (key.length >> 2) + 1;
  }
}

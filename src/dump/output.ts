import { YamlError } from "../errors/error.js";
import { Char } from "../parse/chars.js";
import { ASCII_TRAITS, Shift, Trait, wideTraits } from "./traits.js";

const SMALLEST = 1 << 14;
/** A larger buffer is let go after use. */
const LARGEST_KEPT = 1 << 21;
/** No runtime holds a string much longer than this. */
const LONGEST_TEXT = 2 ** 29 - 24;
/** Below this length a loop beats the call into the runtime. */
const SHORTEST_NATIVE_COPY = 48;
const UNITS_PER_CALL = 8192;

/** The same memory as code units and, where the runtime can copy strings in and out of it, as a `Buffer`. */
interface Store {
  readonly units: Uint16Array;
  readonly native: Buffer | undefined;
}

const spare: { store: Store | undefined } = { store: undefined };

function allocate(capacity: number): Store {
  const units = new Uint16Array(capacity);
  const isLittleEndian = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
  return { units, native: isLittleEndian ? globalThis.Buffer?.from(units.buffer) : undefined };
}

/**
 * The text being written, as code units in a reused buffer. A string is examined while it is copied in, which costs
 * less than testing it with patterns and then joining thousands of small strings.
 */
export class Output {
  /** Set it back to take away what was written since. */
  length = 0;
  /** Where the current line starts, or an earlier one. */
  lineStart = 0;
  private units: Uint16Array;
  private store: Store;

  constructor() {
    this.store = spare.store ?? allocate(SMALLEST);
    this.units = this.store.units;
    spare.store = undefined;
  }

  private reserve(count: number): Uint16Array {
    if (this.length + count > this.units.length) this.grow(this.length + count);
    return this.units;
  }

  private grow(needed: number): void {
    if (needed > LONGEST_TEXT) {
      throw new YamlError("too-large", "the text would be longer than a string can be", {
        hint: "Write it as several documents with dumpStream.",
      });
    }
    const old = this.units.subarray(0, this.length);
    this.store = allocate(Math.min(needed * 2, LONGEST_TEXT));
    this.units = this.store.units;
    this.units.set(old);
  }

  appendCode(code: Char): void {
    this.reserve(1)[this.length++] = code;
  }

  append(text: string): void {
    const count = text.length;
    const units = this.reserve(count);
    const at = this.length;
    const { native } = this.store;
    if (count >= SHORTEST_NATIVE_COPY && native !== undefined) native.write(text, at * 2, "utf16le");
    else for (let index = 0; index < count; index++) units[at + index] = text.charCodeAt(index);
    this.length = at + count;
  }

  /** Appends a string as it is, and returns its {@link Trait} bits. */
  appendExamined(text: string): number {
    const count = text.length;
    const units = this.reserve(count);
    const at = this.length;
    const table = ASCII_TRAITS;
    let traits = 0;
    let previous = 0;
    for (let index = 0; index < count; index++) {
      const code = text.charCodeAt(index);
      units[at + index] = code;
      const own = code < 0x80 ? table[code] : wideTraits(code);
      traits |= own | ((previous >> Shift.Begins) & (own >> Shift.Ends) & Trait.Pairs);
      previous = own;
    }
    this.length = at + count;
    return traits;
  }

  /** Appends a line break and `indent` spaces. */
  newLine(indent: number): void {
    const units = this.reserve(indent + 1);
    const start = this.length + 1;
    units[start - 1] = Char.LineFeed;
    for (let at = start; at < start + indent; at++) units[at] = Char.Space;
    this.lineStart = start;
    this.length = start + indent;
  }

  /** The code unit at an offset. */
  codeAt(offset: number): number {
    return this.units[offset];
  }

  /** How many code points the current line holds. */
  column(): number {
    const { units } = this;
    let column = 0;
    for (let at = this.length - 1; at >= 0 && units[at] !== Char.LineFeed; at--)
      if ((units[at] & 0xfc00) !== 0xdc00) column++;
    return column;
  }

  /** The text. The buffer is then free for the next writer. */
  finish(): string {
    const { units, native } = this.store;
    let text = native?.toString("utf16le", 0, this.length * 2) ?? "";
    for (let at = text.length; at < this.length; at += UNITS_PER_CALL) {
      text += String.fromCharCode(...units.subarray(at, Math.min(at + UNITS_PER_CALL, this.length)));
    }
    if (units.length <= LARGEST_KEPT) spare.store = this.store;
    return text;
  }
}

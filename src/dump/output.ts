import { YamlError } from "../errors/error.js";
import { Char } from "../text/chars.js";
import { LONGEST_STRING } from "../text/strings.js";
import { traitsIn, traitsOf } from "./traits.js";

const SMALLEST = 1 << 14;
/** A larger buffer is let go after use. */
const LARGEST_KEPT = 1 << 21;
/** Below this length a loop beats the call into the runtime. */
const SHORTEST_NATIVE_COPY = 48;
const UNITS_PER_CALL = 8192;
/** The float whose bits are four UTF-16 spaces, for writing indents four at a time. Any excess is overwritten. */
const FOUR_SPACES = 4.450283526817318e-308;
const SPACES_PER_STORE = 4;
const IS_LITTLE_ENDIAN = /* @__PURE__ */ ((): boolean => new Uint8Array(Uint16Array.of(1).buffer)[0] === 1)();

/** The same memory as code units and, where the runtime can copy strings in and out of it, as a `Buffer`. */
interface Store {
  readonly units: Uint16Array;
  readonly view: DataView;
  readonly native: Buffer | undefined;
}

const spare: { store: Store | undefined } = { store: undefined };

function allocate(capacity: number): Store {
  const units = new Uint16Array(capacity);
  return {
    units,
    view: new DataView(units.buffer),
    native: IS_LITTLE_ENDIAN ? globalThis.Buffer?.from(units.buffer) : undefined,
  };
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
    if (needed > LONGEST_STRING) {
      throw new YamlError("too-large", "the text would be longer than a string can be", {
        hint: "Write it as several documents with dumpStream.",
      });
    }
    const old = this.units.subarray(0, this.length);
    this.store = allocate(Math.min(needed * 2, LONGEST_STRING));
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

  /** Appends a string as it is, and returns its `Trait` bits. */
  appendExamined(text: string): number {
    const count = text.length;
    const units = this.reserve(count);
    const at = this.length;
    let traits = 0;
    if (count < SHORTEST_NATIVE_COPY) {
      for (let index = 0; index < count; index++) {
        const code = text.charCodeAt(index);
        units[at + index] = code;
        traits |= traitsOf(code);
      }
    } else {
      this.append(text);
      traits = traitsIn(units, at, at + count);
    }
    this.length = at + count;
    return traits;
  }

  /** Puts a character before the text from `start` on, and after it. */
  enclose(start: number, code: Char): void {
    const units = this.reserve(2);
    if (this.length - start >= SHORTEST_NATIVE_COPY) units.copyWithin(start + 1, start, this.length);
    else for (let at = this.length; at > start; at--) units[at] = units[at - 1];
    this.length += 2;
    units[start] = units[this.length - 1] = code;
  }

  /** Appends a line break and `indent` spaces. */
  newLine(indent: number): void {
    const start = this.length + 1;
    this.reserve(1 + indent + SPACES_PER_STORE)[start - 1] = Char.LineFeed;
    const { view } = this.store;
    for (let at = start; at < start + indent; at += SPACES_PER_STORE)
      view.setFloat64(at * 2, FOUR_SPACES, IS_LITTLE_ENDIAN);
    this.lineStart = start;
    this.length = start + indent;
  }

  /** Appends a line break, `indent` spaces, and `count` units from `words`, starting at the word `from`. */
  appendLine(indent: number, words: Float64Array, from: number, count: number): void {
    const start = this.length + 1;
    const end = start + indent + count;
    this.reserve(1 + indent + count + SPACES_PER_STORE)[start - 1] = Char.LineFeed;
    const { view } = this.store;
    for (let at = start; at < start + indent; at += SPACES_PER_STORE)
      view.setFloat64(at * 2, FOUR_SPACES, IS_LITTLE_ENDIAN);
    for (let at = start + indent, word = from; at < end; at += SPACES_PER_STORE)
      view.setFloat64(at * 2, words[word++], IS_LITTLE_ENDIAN);
    this.lineStart = start;
    this.length = end;
  }

  /**
   * Turns the character at each of these offsets into a line break and `indent` spaces. With `escapes`, a backslash
   * keeps a space that would then start a line.
   */
  breakLines(offsets: readonly number[], indent: number, escapes: boolean): void {
    if (offsets.length === 0) return;
    let added = offsets.length * indent;
    if (escapes) for (const offset of offsets) if (this.units[offset + 1] === Char.Space) added++;
    const units = this.reserve(added);
    let end = this.length;
    this.length += added;
    this.lineStart = offsets[offsets.length - 1] + added - indent;
    // From the last line to the first, so that each is moved once.
    for (let index = offsets.length - 1; index >= 0; index--) {
      const offset = offsets[index];
      const isEscaped = escapes && units[offset + 1] === Char.Space;
      units.copyWithin(offset + 1 + added, offset + 1, end);
      if (isEscaped) units[offset + added--] = Char.Backslash;
      for (let left = indent; left > 0; left--) units[offset + added--] = Char.Space;
      units[offset + added] = Char.LineFeed;
      end = offset;
    }
  }

  /** The code unit at an offset. */
  codeAt(offset: number): number {
    return this.units[offset];
  }

  /** How many code points stand before an offset on its line. */
  columnAt(offset: number): number {
    const { units } = this;
    let column = 0;
    for (let at = offset - 1; at >= 0 && units[at] !== Char.LineFeed; at--)
      if ((units[at] & 0xfc00) !== 0xdc00) column++;
    return column;
  }

  /** Takes back the text from `start` on. */
  cut(start: number): string {
    const text = this.textFrom(start);
    this.length = start;
    return text;
  }

  private textFrom(start: number): string {
    const { units, native } = this.store;
    let text = native?.toString("utf16le", start * 2, this.length * 2) ?? "";
    for (let at = start + text.length; at < this.length; at += UNITS_PER_CALL) {
      text += String.fromCharCode(...units.subarray(at, Math.min(at + UNITS_PER_CALL, this.length)));
    }
    return text;
  }

  /** The text. The buffer is then free for the next writer. */
  finish(): string {
    const text = this.textFrom(0);
    if (this.units.length <= LARGEST_KEPT) spare.store = this.store;
    return text;
  }
}

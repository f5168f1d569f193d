import { YamlError } from "../errors/error.js";
import { isNameCharacter } from "../errors/key-path.js";
import { quoted } from "../text/display.js";
import { sourceOf } from "../text/source.js";
import { MAX_NESTING } from "./syntax.js";

const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", "/": "/", "\\": "\\" };
const UNICODE_ESCAPE = /\\ud[89ab][\da-f]{2}\\ud[c-f][\da-f]{2}|\\u(?!d[89a-f])[\da-f]{4}/iy;
const NUMBER_LIKE = /[-+.\d][-+.\w]*/y;
const KEY_SIGNS = /[:@+=#%&~^<>!;]+/y;
const PIPE_HINT =
  "A path has no pipes. Go on with a dot, select with a filter as in items[?@.name == 'a'], and use the get command's --keys, --length and --where.";
const INTEGER = /^(?:0|-?[1-9]\d*)$/;
const NUMBER = /^-?(?:0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i;

/** A place in the text of a path, and the words that paths and filters share: names, strings and numbers. */
export class Scanner {
  readonly text: string;
  /** Whether the path is a short form, which does not start with the root's `$`. */
  readonly isShort: boolean;
  pos = 0;
  private depth = 0;

  constructor(text: string) {
    this.text = text;
    this.isShort = text[0] !== "$" || isNameCharacter(text.charCodeAt(1));
  }

  /** Whether yq's `[]` and `.[0]` may stand here. */
  takesYqForms(): boolean {
    return this.isShort && this.depth === 0;
  }

  /** The character here, or "" at the end. */
  peek(): string {
    return this.text.charAt(this.pos);
  }

  atQuote(): boolean {
    return this.peek() === "'" || this.peek() === '"';
  }

  /** Moves past `word` if it is here. */
  skip(word: string): boolean {
    if (!this.text.startsWith(word, this.pos)) return false;
    this.pos += word.length;
    return true;
  }

  skipBlanks(): void {
    for (let char = this.peek(); char === " " || char === "\t" || char === "\n" || char === "\r"; char = this.peek()) {
      this.pos++;
    }
  }

  /** Moves past `word` and the blanks round it. If it is not next, stays put. */
  skipSpaced(word: string): boolean {
    const start = this.pos;
    this.skipBlanks();
    const found = this.skip(word);
    if (found) this.skipBlanks();
    else this.pos = start;
    return found;
  }

  /** Reads what a sticky pattern matches here, or "". */
  read(pattern: RegExp): string {
    pattern.lastIndex = this.pos;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.pos += found.length;
    return found;
  }

  /** Reads a name without quotes, or "". */
  readName(): string {
    const start = this.pos;
    while (this.pos < this.text.length && isNameCharacter(this.text.charCodeAt(this.pos))) this.pos++;
    return this.text.slice(start, this.pos);
  }

  /** Reads an unquoted key, or "". Outside a filter it may also contain {@link KEY_SIGNS}, such as `:` and `=`. */
  readKey(): string {
    const start = this.pos;
    this.readName();
    // The JSONPath compliance suite rejects a name that starts with "&".
    while (this.depth === 0 && !(this.pos === start && this.peek() === "&") && this.read(KEY_SIGNS) !== "")
      this.readName();
    return this.text.slice(start, this.pos);
  }

  readString(): string {
    const start = this.pos;
    const quote = this.text[this.pos++];
    let value = "";
    for (let char = this.peek(); char !== quote; char = this.peek()) {
      if (char === "") throw this.error("this quote in the path is never closed", `Add the closing ${quote}.`, start);
      if (char < " ") throw this.error("a control character in a path must be escaped", "Write \\n, \\t or \\uXXXX.");
      if (char === "\\") value += this.readEscape(quote);
      else value += this.text[this.pos++];
    }
    this.pos++;
    return value;
  }

  private readEscape(quote: string): string {
    const start = this.pos;
    const letter = this.text.charAt(start + 1);
    if (letter === quote || Object.hasOwn(ESCAPES, letter)) {
      this.pos += 2;
      return ESCAPES[letter] ?? quote;
    }
    if (letter !== "u") {
      const hint = `Write \\\\ for a backslash. The other escapes are \\${quote} \\b \\f \\n \\r \\t \\/ and \\uXXXX.`;
      throw this.error(`a backslash before ${quoted(letter)} is not an escape in a path`, hint);
    }
    const written = this.read(UNICODE_ESCAPE);
    if (written === "" || written.includes("U")) {
      const hint = "Write \\u and four hex digits, or two such escapes for a surrogate pair.";
      throw this.error("this \\u escape in the path is not a character", hint, start);
    }
    const units = written.split("\\u").slice(1);
    return String.fromCharCode(...units.map((digits) => Number.parseInt(digits, 16)));
  }

  /** Reads an index or a part of a slice, if one is here. */
  readInteger(): number | undefined {
    const start = this.pos;
    const written = this.read(NUMBER_LIKE);
    if (written === "") return undefined;
    if (INTEGER.test(written) && Number.isSafeInteger(Number(written))) return Number(written);
    const hint = "An index is a whole number below 2^53, with no plus sign or leading zero. Put a key in quotes.";
    throw this.error(`${quoted(written)} in the path is not an index`, hint, start);
  }

  /** Reads a number in a filter, if one is here. A whole number keeps all its digits, as it does on loading. */
  readNumber(): number | bigint | undefined {
    const start = this.pos;
    const written = this.read(NUMBER_LIKE);
    if (written === "") return undefined;
    if (!NUMBER.test(written)) {
      const hint = "Write a number as in JSON, put text in quotes, and start a path with @, as in @.name.";
      throw this.error(`${quoted(written)} in the filter is not a number`, hint, start);
    }
    const value = Number(written);
    return INTEGER.test(written) && !Number.isSafeInteger(value) ? BigInt(written) : value;
  }

  /** Runs `read` one level of nesting deeper. */
  nested<T>(read: () => T): T {
    if (++this.depth > MAX_NESTING) {
      const at = { source: sourceOf(this.text), start: this.pos };
      const hint = "Use fewer nested filters and parentheses.";
      throw new YamlError("too-deep", `the path nests more than ${MAX_NESTING} levels deep`, { hint, at });
    }
    const result = read();
    this.depth--;
    return result;
  }

  error(reason: string, hint: string, start: number = this.pos): YamlError {
    const end = Math.min(Math.max(this.pos, start + 1), this.text.length);
    return new YamlError("bad-path", reason, { hint, at: { source: sourceOf(this.text), start, end } });
  }

  /** The error for finding something else here than `wanted`. */
  expected(wanted: string, hint: string): YamlError {
    const found = this.text.codePointAt(this.pos);
    if (this.depth === 0 && /^\s*\|/.test(this.text.slice(this.pos)))
      return this.error('the path has a "|"', PIPE_HINT, this.text.indexOf("|", this.pos));
    if (found === undefined) return this.error(`the path ends where ${wanted} should be`, hint);
    return this.error(`the path has ${quoted(String.fromCodePoint(found))} where ${wanted} should be`, hint);
  }
}

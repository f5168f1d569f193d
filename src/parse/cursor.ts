import { syntaxError } from "../diagnose/diagnose.js";
import type { ErrorCode } from "../errors/codes.js";
import { type NodeId, type Properties, previousNode, Tape } from "../tape/tape.js";
import { Char, CLASSES, Is } from "../text/chars.js";
import { printable } from "../text/display.js";
import type { Source } from "../text/source.js";
import type { ParseFault } from "./fault.js";
import { Names } from "./names.js";
import { borrow, giveBack, type Workspace } from "./workspace.js";

/** The options that the grammar heeds. */
export interface ParseSettings {
  readonly lenient: boolean;
  readonly maxDepth: number;
  readonly maxErrors: number;
}

/** The indent of a line that ends the document: a marker, a byte order mark, or the end of the text. */
export const enum Indent {
  Boundary = -1,
}

const enum Word {
  Ones = 0x01010101,
  Spaces = 0x20202020,
  HighBits = -0x7f7f7f80,
}

/** Which of a little-endian word's four bytes is the first that is not zero. */
const firstByte = (word: number): number => (31 - Math.clz32(word & -word)) >> 3;

/**
 * The parser's base: its place in the text, white space and comments, and the end of the tape. The grammar is layered
 * on it: `Cursor`, `ScalarReader`, `FlowReader`, `BlockReader`, `Parser`.
 *
 * `at…` looks, `skip…` returns a later offset, `read…` moves `pos` and records a node.
 */
export abstract class Cursor {
  protected pos = 0;
  protected lineStart = 0;
  /** The leading spaces of the current line. */
  protected indent = 0;
  protected depth = 0;
  /** The innermost open bracket, which is the place of the error if the collection runs out of text. */
  protected bracket = -1;
  /** The document that is being read. */
  protected tape: Tape;
  protected readonly text: string;
  protected readonly bytes: Uint8Array;
  protected readonly words: DataView;
  protected readonly names: Names;
  private readonly space: Workspace;

  constructor(
    protected readonly source: Source,
    protected readonly settings: ParseSettings,
  ) {
    this.text = source.text;
    this.space = borrow(source.text);
    this.bytes = this.space.bytes;
    this.words = this.space.words;
    this.names = new Names(this.text, this.bytes, this.words, this.space.hasWide);
    this.tape = new Tape(source, this.space.slots, this.names.list);
  }

  /** Gives up the buffers. Tapes that were not detached are void from here on. */
  release(): void {
    this.space.slots = this.tape.slots;
    giveBack(this.space);
  }

  /** Stops at `at`. With no reason, the code is only a first guess, and the diagnosis finds the words. */
  protected fail(code: ErrorCode, at: number, reason?: string, hint?: string): never {
    throw syntaxError(this.faultAt(code, at, reason, hint));
  }

  protected faultAt(code: ErrorCode, at: number, reason = "", hint?: string): ParseFault {
    const { source, pos, bracket, tape } = this;
    const { lenient } = this.settings;
    const retry = (text: string, isLenient: boolean): number => this.stopIn(text, isLenient);
    return { code, at, reason, hint, source, pos, bracket, tape, lastNode: previousNode(tape.size), lenient, retry };
  }

  /** Where parsing another text stops, or -1 if it is well-formed. */
  protected abstract stopIn(text: string, lenient: boolean): number;

  /** Refuses the character at `at`: for what it is if that is a control, otherwise for the reason given. */
  protected failAt(at: number, code: ErrorCode, reason?: string): never {
    const byte = this.bytes[at];
    if (CLASSES[byte] & Is.Control && byte !== Char.LineFeed && byte !== Char.Return && at < this.text.length) {
      const shown = printable(this.text[at]);
      const hint = `Remove it, or write it as ${shown} inside double quotes.`;
      this.fail("control-character", at, `the character ${shown} is not allowed here`, hint);
    }
    this.fail(code, at, reason);
  }

  protected atSeparator(at: number): boolean {
    return (CLASSES[this.bytes[at]] & Is.Separator) !== 0;
  }

  /** Whether `indicator` stands at `at` with white space after it. */
  protected atIndicator(at: number, indicator: Char): boolean {
    return this.bytes[at] === indicator && this.atSeparator(at + 1);
  }

  /** Whether `---` or `...` stands at `at`, which starts a line. */
  protected atMarker(at: number): boolean {
    const { bytes } = this;
    const first = bytes[at];
    if (first !== Char.Dash && first !== Char.Dot) return false;
    return bytes[at + 1] === first && bytes[at + 2] === first && this.atSeparator(at + 3);
  }

  protected atByteOrderMark(at: number): boolean {
    return this.bytes[at] === Char.Unprintable && this.text.charCodeAt(at) === Char.ByteOrderMark;
  }

  protected skipBlanks(from: number): number {
    const { bytes } = this;
    let at = from;
    while (bytes[at] === Char.Space || bytes[at] === Char.Tab) at++;
    return at;
  }

  /** Skips spaces, four at a time. */
  protected skipSpaces(from: number): number {
    const { words } = this;
    for (let at = from; ; at += 4) {
      const others = words.getInt32(at, true) ^ Word.Spaces;
      if (others !== 0) return at + firstByte(others);
    }
  }

  /** Skips to the first character with any of these `Is` bits. Testing four at once spares most of the branches. */
  protected skipUntil(from: number, bits: number): number {
    const { words } = this;
    const mask = Math.imul(bits, Word.Ones);
    for (let at = from; ; at += 4) {
      const word = words.getInt32(at, true);
      const low = CLASSES[word & 0xff] | (CLASSES[(word >> 8) & 0xff] << 8);
      const found = (low | (CLASSES[(word >> 16) & 0xff] << 16) | (CLASSES[word >>> 24] << 24)) & mask;
      if (found !== 0) return at + firstByte(found);
    }
  }

  /** Skips printable text, to the line's end or a control character. */
  protected skipText(from: number): number {
    const { words, bytes } = this;
    let at = from;
    for (;;) {
      // Four bytes at a time: a byte's high bit ends up set if it is below a space or above "~".
      const word = words.getInt32(at, true);
      const unusual = ((word - Word.Spaces) | (word + Word.Ones)) & Word.HighBits;
      if (unusual === 0) at += 4;
      else {
        at += firstByte(unusual);
        if (CLASSES[bytes[at]] & Is.Control) return at;
        at++;
      }
    }
  }

  /** Skips the line break at `at`. At the end of the text it stays there. */
  protected skipBreak(at: number): number {
    const byte = this.bytes[at];
    if (byte === Char.LineFeed) return at + 1;
    if (byte === Char.Return) return this.bytes[at + 1] === Char.LineFeed ? at + 2 : at + 1;
    if (at < this.text.length) this.failAt(at, "unexpected-text");
    return at;
  }

  /** Skips the comment, if any, and the line break at `at`. */
  protected skipLineEnd(at: number): number {
    return this.skipBreak(this.bytes[at] === Char.Hash ? this.skipText(at) : at);
  }

  /** Skips the blanks, comment and line break that must be all that is left of the line. */
  protected skipRestOfLine(from: number): number {
    if (this.bytes[from] === Char.LineFeed) return from + 1;
    const at = this.skipBlanks(from);
    // §6.6: "#" opens a comment only after white space. To libyaml it does after a quote or a bracket too.
    if (at === from && this.bytes[at] === Char.Hash && !(this.settings.lenient && `"']}`.includes(this.text[at - 1])))
      this.fail("unexpected-text", at);
    return this.skipLineEnd(at);
  }

  /** Moves from the start of a line to the next content, and returns whether it passed a comment. */
  protected moveToContent(from: number): boolean {
    const { bytes } = this;
    let commented = false;
    for (let lineStart = from; ; ) {
      let at = this.skipSpaces(lineStart);
      let indent = at - lineStart;
      if (bytes[at] === Char.Tab) at = this.skipBlanks(at);
      if (CLASSES[bytes[at]] & Is.LineEnd) {
        if (at < this.text.length) {
          commented ||= bytes[at] === Char.Hash;
          lineStart = this.skipLineEnd(at);
          continue;
        }
        indent = Indent.Boundary;
      } else if (at === lineStart && (this.atMarker(at) || this.atByteOrderMark(at))) indent = Indent.Boundary;
      this.pos = at;
      this.lineStart = lineStart;
      this.indent = indent;
      return commented;
    }
  }

  /** Appends an empty scalar: after its properties if it has any, otherwise at `at`. */
  protected addEmpty(at: number, properties?: Properties): NodeId {
    const where = properties === undefined ? at : properties.end;
    return this.attach(this.tape.add(0, where, where, 0), properties);
  }

  protected attach(node: NodeId, properties: Properties | undefined): NodeId {
    if (properties !== undefined) this.tape.setProperties(node, properties);
    return node;
  }

  /** Starts a collection. */
  protected open(info: number, start: number): NodeId {
    if (++this.depth > this.settings.maxDepth) {
      const reason = `the text is nested more than ${this.settings.maxDepth} levels deep`;
      this.fail("too-deep", start, reason, "Raise maxDepth to allow it.");
    }
    return this.tape.add(info, start, start, 0);
  }

  /** Starts a mapping round the last node read, which has turned out to be its first key. Nothing is read again. */
  protected openAround(key: NodeId, info: number, start: number): NodeId {
    this.open(info, start);
    this.tape.moveBefore(key);
    return key;
  }

  protected close(collection: NodeId, end: number): void {
    this.depth--;
    this.tape.closeNode(collection, end);
  }
}

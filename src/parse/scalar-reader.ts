import { Flag, type NodeId, Style } from "../tape/tape.js";
import { Char, CLASSES, Is, isBlank, isBreak } from "../text/chars.js";
import { ESCAPE } from "./content.js";
import { Cursor, Indent } from "./cursor.js";

/** What ends a plain scalar, beside the characters that end it anywhere. */
export const enum Context {
  Block = 0,
  /** The bit of `Is.FlowIndicator`, so that a context can be used as a mask. */
  Flow = 4,
}

/** The five scalar styles. It finds and checks their extent; `content.ts` works out what they hold. */
export abstract class ScalarReader extends Cursor {
  /** §7.3.3: "-", "?" and ":" start a plain scalar only when more of it follows. */
  protected atPlain(at: number, context: Context): boolean {
    const first = this.bytes[at];
    if ((CLASSES[first] & Is.Indicator) === 0) return true;
    return (
      (first === Char.Dash || first === Char.Question || first === Char.Colon) && this.atPlainSafe(at + 1, context)
    );
  }

  protected atPlainSafe(at: number, context: Context): boolean {
    return (CLASSES[this.bytes[at]] & (Is.Separator | Is.Control | context)) === 0;
  }

  /** Skips to whatever ends this line of a plain scalar. */
  protected skipPlain(start: number, context: Context): number {
    const { bytes } = this;
    for (let at = start; ; at++) {
      at = this.skipUntil(at, Is.PlainStop | context);
      const stop = bytes[at];
      if (stop === Char.Colon) {
        if (CLASSES[bytes[at + 1]] & (Is.Separator | Is.Control | context)) return at;
      } else if (stop !== Char.Hash || isBlank(bytes[at - 1])) return at;
    }
  }

  /** Moves `pos` to whatever ends this line of a plain scalar, and returns where its text ends. */
  protected scanPlainLine(start: number, context: Context): number {
    let at = this.skipPlain(start, context);
    this.pos = at;
    while (isBlank(this.bytes[at - 1])) at--;
    return at;
  }

  /**
   * Records a plain scalar whose first line has been scanned, taking in the later lines indented by at least `indent`.
   * Returns false if it ends inside a line, and true if it has moved on to the next line's content.
   */
  protected finishPlain(start: number, firstEnd: number, indent: number, context: Context): boolean {
    let end = firstEnd;
    let moved = false;
    while (!moved && isBreak(this.bytes[this.pos])) {
      const nextLine = this.skipBreak(this.pos);
      moved = this.moveToContent(nextLine) || !this.continuesPlain(nextLine, indent, context);
      if (!moved) end = this.scanPlainLine(this.pos, context);
    }
    this.tape.add(end === firstEnd ? Style.Plain : Style.Plain | Flag.NeedsDecoding, start, end, 0);
    return moved;
  }

  private continuesPlain(nextLine: number, indent: number, context: Context): boolean {
    const least = context === Context.Flow && this.settings.lenient ? 0 : indent;
    if (this.indent < least) return false;
    const first = this.bytes[this.pos];
    if (!this.atPlainSafe(first === Char.Colon ? this.pos + 1 : this.pos, context)) return false;
    // §6.5: an empty line inside a scalar may hold a tab only after its full indentation.
    for (let line = nextLine; line < this.lineStart; line = this.skipBreak(this.skipBlanks(line))) {
      const spaces = this.skipSpaces(line);
      if (spaces - line < least && this.bytes[spaces] === Char.Tab) return false;
    }
    return true;
  }

  /** Reads a quoted scalar whose later lines are indented by at least `indent`. */
  protected readQuoted(indent: number): NodeId {
    const { bytes } = this;
    const start = this.pos;
    const quote = bytes[start];
    let info: number = quote === Char.DoubleQuote ? Style.Double : Style.Single;
    let at = start + 1;
    for (;;) {
      at = this.skipUntil(at, quote === Char.DoubleQuote ? Is.DoubleQuotedStop : Is.SingleQuotedStop);
      const stop = bytes[at];
      if (stop === quote) {
        if (quote === Char.DoubleQuote || bytes[at + 1] !== Char.SingleQuote) break;
        at += 2;
      } else if (stop < Char.Space) at = this.skipQuotedBreak(at, indent, start);
      else at = this.skipEscape(at);
      info |= Flag.NeedsDecoding;
    }
    this.pos = at + 1;
    return this.tape.add(info, start, this.pos, 0);
  }

  private skipQuotedBreak(from: number, indent: number, opening: number): number {
    const lineStart = this.skipBreak(from);
    const at = this.skipSpaces(lineStart);
    const shallow = at - lineStart < indent && !isBreak(this.bytes[at]) && !this.settings.lenient;
    if (shallow || at >= this.text.length || this.atMarker(lineStart)) {
      this.fail("unclosed-quote", opening);
    }
    this.lineStart = lineStart;
    return at;
  }

  private skipEscape(backslash: number): number {
    if (isBreak(this.bytes[backslash + 1]) || backslash + 1 === this.text.length) return backslash + 1;
    ESCAPE.lastIndex = backslash;
    if (ESCAPE.test(this.text)) return ESCAPE.lastIndex;
    return this.fail("backslash-in-double-quotes", backslash);
  }

  /** Reads a `|` or `>` scalar under a collection indented by `parent`, and moves to the next line's content. */
  protected readBlockScalar(parent: number): NodeId {
    const { bytes } = this;
    const { length } = this.text;
    const start = this.pos;
    let info: number = Flag.NeedsDecoding | (bytes[start] === Char.Pipe ? Style.Literal : Style.Folded);
    let indent = -1;
    let end = start + 1;
    for (; !this.atSeparator(end); end++) {
      const byte = bytes[end];
      if (byte > Char.Zero && byte <= Char.Nine && indent < 0) indent = parent + byte - Char.Zero;
      else if ((byte === Char.Dash || byte === Char.Plus) && (info & (Flag.Strip | Flag.Keep)) === 0) {
        info |= byte === Char.Dash ? Flag.Strip : Flag.Keep;
      } else this.fail("reserved-start", start);
    }
    const rest = this.skipBlanks(end);
    if ((CLASSES[bytes[rest]] & Is.LineEnd) === 0) {
      const hint = "Move it there, or put the whole value in quotes.";
      this.fail("reserved-start", start, `the text after "${this.text[start]}" must start on the next line`, hint);
    }

    let line = this.skipLineEnd(rest);
    if (indent < 0) indent = this.detectIndent(line, parent);
    while (line < length) {
      let at = this.skipSpaces(line);
      const empty = at - line <= indent && (isBreak(bytes[at]) || at === length);
      if (!empty) {
        if (at - line < indent || (at === line && (this.atMarker(at) || this.atByteOrderMark(at)))) break;
        at = this.skipText(at);
      }
      if (!empty || info & Flag.Keep) end = at;
      line = this.skipBreak(at);
    }

    const node = this.tape.add(info, start, end, indent);
    this.moveToContent(line);
    // §8.1.1.2: what follows a block scalar starts with an entry or a comment, never with a tab.
    const next = this.skipSpaces(line);
    if (bytes[next] === Char.Tab && this.indent !== Indent.Boundary) this.fail("tab-indent", next);
    return node;
  }

  /** §8.1.1.1: the indent of the first line with text, or of the longest empty line if there is none. */
  private detectIndent(from: number, parent: number): number {
    let widest = parent + 1;
    let widestLine = from;
    for (let line = from; line < this.text.length; ) {
      const at = this.skipSpaces(line);
      const indent = at - line;
      if (!isBreak(this.bytes[at]) && at < this.text.length) {
        if (indent <= parent || (indent === 0 && (this.atMarker(at) || this.atByteOrderMark(at)))) break;
        if (indent >= widest) return indent;
        this.fail(
          "block-scalar-indent",
          widestLine,
          "this empty line is indented more than the text below it",
          "Remove its spaces.",
        );
      }
      if (indent > widest) [widest, widestLine] = [indent, line];
      line = this.skipBreak(at);
    }
    return widest;
  }
}

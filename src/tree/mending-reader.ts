// The first layer of the recovering parser: it notes mistakes rather than throwing them, steps over the lines that
// are not YAML at all, and reads on inside brackets. The grammar itself is the parser's.
import type { ErrorCode } from "../errors/codes.js";
import { Char } from "../parse/chars.js";
import { Indent } from "../parse/cursor.js";
import { diagnose } from "../parse/diagnose.js";
import type { Cause, Fault } from "../parse/fault.js";
import { CONFLICT_MARKER, foreignMatter } from "../parse/line-slips.js";
import { type Line, likeliestMove, lineAt, lineOf, neighbour, surroundings } from "../parse/outline.js";
import { Parser } from "../parse/parser.js";
import { after, endOf, isCollection, Kind, Layout, type NodeId, Style, startOf } from "../parse/tape.js";
import { lineEnd, nextLine, skipBlanksBack, skipTrivia } from "./gaps.js";

/** A line that holds only tags of a template language. */
const TEMPLATE_LINE = /^(?:\{[{%#]|<%).*[%#}][}>]\s*$/s;
const ODD_INDENT = /^[\s\u200b]+/;
const TAB_WIDTH = 2;

/** What the recovering parser throws to itself. It is no `Error`, since a stack trace would only cost time. */
export class Stop {
  constructor(readonly fault: Fault) {}
}

/** A mistake, and where the parser noticed it. */
export interface Mistake extends Cause {
  readonly stop: number;
}

/** The parser's place, to go back to. */
export interface Mark {
  readonly pos: number;
  readonly lineStart: number;
  readonly indent: number;
  readonly top: number;
  readonly depth: number;
  readonly bracket: number;
}

/** A parser that keeps a list of mistakes, at most one to a line. */
export class MendingReader extends Parser {
  readonly mistakes: Mistake[] = [];
  /** While set, a fault is only a wrong guess, and is neither noted nor mended. */
  protected guessing = false;
  /** The cause found for each line that was blamed, or that the parser stopped on. */
  private readonly causes = new Map<number, Cause>();
  private hasTemplate = false;
  private inConflict = false;
  /** The column given to each line that is indented with tabs. */
  private readonly columns = new Map<Line | undefined, number>();
  /** Where the last conflict marker or template line that was stepped over starts. */
  protected lastForeign = -1;

  protected override fail(code: ErrorCode, at: number, reason?: string, hint?: string): never {
    throw new Stop(this.faultAt(code, at, reason, hint));
  }

  protected mark(): Mark {
    const { pos, lineStart, indent, top, depth, bracket } = this;
    return { pos, lineStart, indent, top, depth, bracket };
  }

  protected rewind(mark: Mark): void {
    this.drop(mark.top);
    ({
      pos: this.pos,
      lineStart: this.lineStart,
      indent: this.indent,
      depth: this.depth,
      bracket: this.bracket,
    } = mark);
  }

  /** Takes the nodes from `top` on off the tape. */
  protected drop(top: NodeId): void {
    for (; this.top > top; this.top -= Layout.Step) this.properties.delete(this.top - Layout.Step);
  }

  protected lineAt(at: number): Line {
    return lineAt(this.source, at);
  }

  /** The fault behind something caught. Anything else is thrown on. */
  protected faultOf(caught: unknown): Fault {
    if (caught instanceof Stop && !this.guessing) return caught.fault;
    throw caught;
  }

  /** Lists the cause of a fault unless its line has one already, and returns it. */
  protected note(fault: Fault): Cause {
    const { index } = this.lineAt(fault.at);
    const cause = this.causes.get(index) ?? this.blame(diagnose(fault), Math.max(fault.at, fault.pos));
    this.causes.set(index, cause);
    return cause;
  }

  private blame(cause: Cause, stop: number = cause.at): Cause {
    const { index } = this.lineAt(cause.at);
    const earlier = this.causes.get(index);
    if (earlier !== undefined) return earlier;
    const { code, at, reason, hint, column } = cause;
    const mistake = { code, at, reason, hint, column, stop };
    this.causes.set(index, mistake);
    this.mistakes.push(mistake);
    return mistake;
  }

  /** Reads the current line as if it were indented by `column`. */
  protected shiftTo(column: number): void {
    this.indent = column;
    this.lineStart = this.pos - column;
  }

  /** Moves to the content after the line that holds `at`. */
  protected moveBelow(at: number): void {
    this.moveToContent(nextLine(this.text, at));
  }

  /** Like the parser's, but a line that is stepped over or re-indented ends a plain scalar as a comment does. */
  protected override moveToContent(from: number): boolean {
    if (this.guessing) return super.moveToContent(from);
    for (let start = from, skipped = false; ; skipped = true) {
      try {
        const commented = super.moveToContent(start);
        if (this.indent === Indent.Boundary) return commented || skipped;
        const line = this.lineAt(this.pos);
        start = this.skipForeign(line);
        if (start < 0) return this.mendIndent(line) || commented || skipped;
        this.lastForeign = line.start;
      } catch (caught) {
        const fault = this.faultOf(caught);
        this.note(fault);
        start = nextLine(this.text, fault.at);
      }
    }
  }

  /** Where to go on if the line is a conflict marker or a template tag, or else -1. Of a conflict, our side is read. */
  private skipForeign(line: Line): number {
    let last = line;
    if (CONFLICT_MARKER.test(line.text)) {
      const isOurs = line.text[0] === "<";
      if (isOurs || !this.inConflict) this.blame(foreignMatter(this.source, line) as Cause);
      this.inConflict = isOurs;
      if (!isOurs) last = this.endOfConflict(line);
    } else if (!line.entry && this.bracket < 0 && TEMPLATE_LINE.test(line.value)) {
      // That the text is a template is one mistake, however many tags it has.
      const cause = this.hasTemplate ? undefined : foreignMatter(this.source, line);
      if (cause !== undefined) this.blame(cause);
      else if (!this.hasTemplate) return -1;
      this.hasTemplate = true;
    } else return -1;
    return nextLine(this.text, last.start);
  }

  /** The marker that ends the conflict which `line` divides, or `line` itself if there is none. */
  private endOfConflict(line: Line): Line {
    let divided = line.text[0] === "=";
    for (let index = line.index + 1; line.text[0] !== ">"; index++) {
      const below = lineOf(this.source, index);
      if (below === undefined) break;
      if (!CONFLICT_MARKER.test(below.text)) continue;
      if (below.text[0] === ">") return below;
      if (divided || below.text[0] !== "=") break;
      divided = true;
    }
    return line;
  }

  /** Gives an entry that is indented with tabs or odd spaces the column that it seems to be meant for. */
  private mendIndent(line: Line): boolean {
    const lead = ODD_INDENT.exec(line.text)?.[0] ?? "";
    if (lead.length <= this.indent || !line.entry || this.bracket >= 0) return false;
    const cause = foreignMatter(this.source, line);
    if (cause === undefined) return false;
    this.blame(cause);
    let column = lead.length;
    if (lead.includes("\t")) {
      const above = neighbour(this.source, line, -1);
      const known = this.columns.get(above);
      if (above === undefined) column = 0;
      else if (known !== undefined) column = Math.max(known + (line.indent - above.indent) * TAB_WIDTH, 0);
      else column = likeliestMove(surroundings(this.source, line).rows, [line])[1];
      this.columns.set(line, column);
    }
    this.pos = line.start + lead.length;
    this.shiftTo(column);
    return true;
  }

  /** Reads on past a missing comma or a broken item, and ends a collection that has no closing bracket. */
  protected override readFlowCollection(kind: Kind, closer: Char, indent: number): NodeId {
    if (this.guessing) return super.readFlowCollection(kind, closer, indent);
    const outer = this.bracket;
    const start = this.pos;
    this.bracket = start;
    const collection = this.open(kind | Style.Flow, start);
    const { depth } = this;
    /** The end of the last thing that belongs to the collection. */
    let end = start + 1;
    for (let needsComma = false; ; ) {
      const entry = this.top;
      let from = end;
      try {
        this.moveInFlow(end, indent);
        from = this.pos;
        const byte = this.bytes[from];
        if (byte === closer || (byte === Char.Comma && needsComma)) {
          end = from + 1;
          if (byte === closer) break;
          needsComma = false;
          continue;
        }
        if (needsComma) this.failAt(from, "missing-comma");
        this.readFlowEntry(kind === Kind.Mapping, indent);
        end = Math.max(this.endOfEntry(entry), from + 1);
        needsComma = true;
      } catch (caught) {
        const fault = this.faultOf(caught);
        const cause = this.note(fault);
        if (cause.at <= start && cause.code === "template") throw caught;
        [this.depth, this.bracket] = [depth, start];
        this.keepWhole(entry, kind);
        if (entry < this.top) end = this.endOfEntry(entry);
        const isOver =
          fault.code === "unclosed-bracket" && cause.code !== "under-indent" && cause.code !== "tab-indent";
        if (isOver || fault.pos >= this.text.length || this.indent === Indent.Boundary) break;
        if (cause.code === "unclosed-bracket" && cause.at === start) {
          // A closing bracket of the wrong kind closes this one, unless it is the outer one's.
          const found = this.text[fault.at];
          if ((found === "]" || found === "}") && outer < 0) end = fault.at + 1;
          break;
        }
        if (fault.code === "unclosed-bracket") indent = 0;
        else if (!(needsComma && cause.code === "missing-comma" && /[^:\]}]/.test(this.text[from]))) {
          end = this.skipBrokenItem(Math.max(from, end), closer);
          needsComma = this.bytes[end] === Char.Comma;
          continue;
        }
        needsComma = fault.code === "unclosed-bracket" && (needsComma || entry < this.top);
      }
    }
    this.close(collection, end);
    this.pos = end;
    this.lineStart = Math.min(this.lineStart, this.lineAt(end).start);
    this.bracket = outer;
    return collection;
  }

  /** Where the last node from `entry` on ends. */
  private endOfEntry(entry: NodeId): number {
    let end = 0;
    for (let node = entry; node < this.top; node = after(this.slots, node)) end = endOf(this.slots, node);
    return end;
  }

  /** Of an entry that failed, keeps what was read in full, with an empty value for a lone key. */
  private keepWhole(entry: NodeId, kind: Kind): void {
    const { slots } = this;
    let node = entry;
    let count = 0;
    for (; node < this.top && !(isCollection(slots, node) && endOf(slots, node) === startOf(slots, node)); count++)
      node = after(slots, node);
    this.drop(node);
    if (kind === Kind.Mapping && count === 1) this.addMissingValue(entry);
  }

  /** Skips at least one character, and on to the next comma, closing bracket or line end outside inner brackets. */
  private skipBrokenItem(from: number, closer: Char): number {
    let at = skipTrivia(this.text, from);
    if (at > from && (this.bytes[at] === Char.Comma || this.bytes[at] === closer)) return at;
    for (let depth = 0; at < this.text.length; at++) {
      const char = this.text[at];
      if (char === "[" || char === "{") depth++;
      else if (at > from && (char === "\n" || char === "\r" || (depth === 0 && /[,\]}]/.test(char)))) break;
      else if ((char === "]" || char === "}") && depth > 0) depth--;
    }
    return at;
  }

  /** Where the text of the line that holds `from` ends, before any comment. */
  protected textEnd(from: number): number {
    const end = lineEnd(this.text, from);
    const comment = this.text.slice(from, end).search(/[ \t]#/);
    return Math.max(skipBlanksBack(this.text, comment < 0 ? end : from + comment), from);
  }
}

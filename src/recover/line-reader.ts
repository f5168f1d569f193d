// The first layer of the recovering parser: it lists mistakes rather than throwing them, skips the lines that are
// not YAML at all, and corrects indents. The grammar itself is the parser's.

import type { Cause } from "../diagnose/cause.js";
import { diagnose } from "../diagnose/diagnose.js";
import { CONFLICT_MARKER, nonYamlLine, otherFormat } from "../diagnose/lines.js";
import { type Line, likeliestMove, lineAt, lineOf, neighbour, surroundings } from "../diagnose/outline.js";
import type { ErrorCode } from "../errors/codes.js";
import { tooManyErrors } from "../errors/error.js";
import { MAX_ERRORS } from "../input/load-options.js";
import { Indent } from "../parse/cursor.js";
import type { ParseFault } from "../parse/fault.js";
import { Parser } from "../parse/parser.js";
import { type NodeId, previousNode } from "../tape/tape.js";
import { lineEnd, nextLine, skipBlanksBack } from "../text/gaps.js";

/** A line that holds only tags of a template language. */
const TEMPLATE_LINE = /^(?:\{[{%#]|<%).*[%#}][}>]\s*$/s;
/** An indent of any kind of white space. */
const ODD_INDENT = /^[\s\u200b]+/;
const TAB_WIDTH = 2;

/** What the recovering parser throws to itself. It is no `Error`, since a stack trace would only cost time. */
export class ParseStop {
  constructor(readonly fault: ParseFault) {}
}

/** A mistake, and where the parser noticed it. */
export interface SyntaxMistake extends Cause {
  readonly stop: number;
}

/** The parser's place, to go back to. */
export interface Checkpoint {
  readonly pos: number;
  readonly lineStart: number;
  readonly indent: number;
  readonly top: number;
  readonly depth: number;
  readonly bracket: number;
}

/** A parser that keeps a list of mistakes, at most one to a line. */
export class RecoveringLineReader extends Parser {
  readonly mistakes: SyntaxMistake[] = [];
  /** While set, a line is only being tried as a key, so its faults are neither listed nor recovered from. */
  protected inLookahead = false;
  /** The mistakes that an earlier reading found, by where their line's content starts. */
  protected readonly knownMistakes = new Map<number, Cause>();
  /** The start of the last entry whose indent was corrected. */
  protected lastShifted = -1;
  /** The cause found for each line that has a mistake, or that the parser stopped on, by line index. */
  private readonly causes = new Map<number, Cause>();
  private hasTemplate = false;
  private hasFence = false;
  private hasGivenUp = false;
  private inConflict = false;
  /** The column given to each line that is indented with tabs. */
  private readonly columns = new Map<number | undefined, number>();
  /** The start of the last line that was skipped because it is not YAML. */
  private lastSkipped = -1;
  /** Lines indented this far are being passed over as text, so tags and tabs in them are no mistakes. */
  protected textIndent = Infinity;

  protected override takesShortcuts = false;

  protected override fail(code: ErrorCode, at: number, reason?: string, hint?: string): never {
    throw new ParseStop(this.faultAt(code, at, reason, hint));
  }

  /** Lists in advance the mistakes that an earlier reading noticed only after it had misread their lines. */
  seedErrors(mistakes: readonly SyntaxMistake[]): void {
    for (const mistake of mistakes) {
      this.knownMistakes.set(this.lineAt(mistake.at).start + this.lineAt(mistake.at).indent, mistake);
      this.listMistake(mistake, mistake.stop);
    }
  }

  /** Refuses a key such as `-name`, which is valid, where an earlier reading found that it starts a list item. */
  protected override nameKey(key: NodeId): void {
    const start = this.tape.startOf(key);
    const cause = this.knownMistakes.get(start);
    if (cause !== undefined && (cause.column === undefined || cause.code === "missing-dash"))
      this.fail("missing-colon", start);
    super.nameKey(key);
  }

  protected checkpoint(): Checkpoint {
    const { pos, lineStart, indent, depth, bracket } = this;
    const top = this.tape.size;
    return { pos, lineStart, indent, top, depth, bracket };
  }

  protected rewind(checkpoint: Checkpoint): void {
    this.drop(checkpoint.top);
    ({
      pos: this.pos,
      lineStart: this.lineStart,
      indent: this.indent,
      depth: this.depth,
      bracket: this.bracket,
    } = checkpoint);
  }

  /** Takes the nodes from `top` on off the tape. */
  protected drop(top: NodeId): void {
    for (; this.tape.size > top; this.tape.size = previousNode(this.tape.size))
      this.tape.properties.delete(previousNode(this.tape.size));
  }

  protected lineAt(at: number): Line {
    return lineAt(this.source, at);
  }

  /** The fault of a caught {@link ParseStop}. Anything else, and any fault of a lookahead, is thrown again. */
  protected faultOf(caught: unknown): ParseFault {
    if (caught instanceof ParseStop && !this.inLookahead) return caught.fault;
    throw caught;
  }

  /** Lists the cause of a fault unless its line has one already, and returns it. */
  protected listFault(fault: ParseFault): Cause {
    const { index } = this.lineAt(fault.at);
    const cause = this.causes.get(index) ?? this.listMistake(diagnose(fault), Math.max(fault.at, fault.pos));
    // A missing comma belongs to an earlier line, so this line may still have a mistake of its own.
    if (cause.code !== "missing-comma" || this.lineAt(cause.at).index === index) this.causes.set(index, cause);
    return cause;
  }

  /** Lists a mistake unless its line has one already, and returns the one that is listed. */
  private listMistake(cause: Cause, stop: number = cause.at): Cause {
    const { index } = this.lineAt(cause.at);
    const earlier = this.causes.get(index);
    if (earlier !== undefined) return earlier;
    const { code, at, reason, hint, column, textColumn, lines } = cause;
    const mistake = { code, at, reason, hint, column, textColumn, lines, stop };
    this.causes.set(index, mistake);
    // Whatever else is wrong on the lines that its fix changes follows from it.
    for (const line of lines?.keys() ?? []) if (!this.causes.has(line.index)) this.causes.set(line.index, mistake);
    this.mistakes.push(mistake);
    // Giving up is listed as a mistake, so that the document which holds the unread text never seems valid.
    if (this.isFull() && !this.hasGivenUp) {
      this.hasGivenUp = true;
      const { code: last, reason: why, hint: way } = tooManyErrors(undefined);
      this.mistakes.push({ code: last, at: stop, reason: why, hint: way, stop });
    }
    return mistake;
  }

  /** Whether the text has so many mistakes that the rest is left unread. A low `maxErrors` only shortens the list. */
  private isFull(): boolean {
    return this.mistakes.length > Math.max(this.settings.maxErrors, MAX_ERRORS);
  }

  /** The mistake on the line that holds `at`, if any. */
  protected causeOn(at: number): Cause | undefined {
    const line = this.lineAt(at);
    const cause = this.causes.get(line.index);
    return cause && this.lineAt(cause.at) === line ? cause : undefined;
  }

  /** Whether this line is more of a block scalar that a conflict marker or a template tag has cut short. */
  protected continuesCutBlock(): boolean {
    const { tape } = this;
    const last = previousNode(this.tape.size);
    if (last < 0 || !tape.isBlockScalar(last)) return false;
    return this.lastSkipped > tape.endOf(last) && this.indent >= tape.linkOf(last);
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
    if (this.inLookahead) return super.moveToContent(from);
    for (let start = from, skipped = false; ; skipped = true) {
      if (this.hasGivenUp) return super.moveToContent(this.text.length) || true;
      try {
        const commented = super.moveToContent(start);
        if (this.indent === Indent.Boundary) return commented || skipped;
        const line = this.lineAt(this.pos);
        const isText = this.indent >= this.textIndent || this.continuesCutBlock();
        if (isText && !CONFLICT_MARKER.test(line.text)) return commented || skipped;
        start = this.skipNonYaml(line);
        if (start < 0) return this.correctIndent(line) || commented || skipped;
        this.lastSkipped = line.start;
      } catch (caught) {
        const fault = this.faultOf(caught);
        this.listFault(fault);
        start = nextLine(this.text, fault.at);
      }
    }
  }

  /** Where to go on if the line is not YAML at all, or else -1. Of a merge conflict, only the first side is read. */
  private skipNonYaml(line: Line): number {
    let last = line;
    if (CONFLICT_MARKER.test(line.text)) {
      const isOurs = line.text[0] === "<";
      if (isOurs || !this.inConflict) this.listMistake(nonYamlLine(this.source, line) as Cause);
      this.inConflict = isOurs;
      if (!isOurs) last = this.endOfConflict(line);
    } else if (!line.entry && this.bracket < 0 && TEMPLATE_LINE.test(line.value)) {
      // A template is reported once, however many tags it has.
      let cause = this.hasTemplate ? undefined : nonYamlLine(this.source, line);
      // The tag may instead be text of a block scalar that is indented too little.
      if (cause?.code === "template") cause = diagnose(this.faultAt("unexpected-text", cause.at));
      if (cause !== undefined) this.listMistake(cause);
      else if (!this.hasTemplate) return -1;
      this.hasTemplate ||= cause?.code !== "block-scalar-indent";
    } else if (!this.skipsOtherFormat(line)) return -1;
    return nextLine(this.text, last.start);
  }

  /** Whether the line is in another format, which is then listed as a mistake. A pair of code fences is listed once. */
  private skipsOtherFormat(line: Line): boolean {
    const cause = this.bracket < 0 ? otherFormat(this.source, line) : undefined;
    if (cause === undefined) return false;
    const isFence = line.text[0] === "`";
    if (isFence && this.hasFence) return true;
    // After a block scalar it may be text that is indented too little. The diagnosis decides that.
    if (this.tape.size > 0 && this.tape.isBlockScalar(previousNode(this.tape.size))) return false;
    this.hasFence ||= isFence;
    this.listMistake(cause);
    return true;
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

  /** Gives an entry its likeliest column if its indent is known to be wrong, or holds tabs or Unicode spaces. */
  private correctIndent(line: Line): boolean {
    const knownColumn = this.knownMistakes.get(this.pos)?.column;
    if (knownColumn !== undefined) {
      this.lastShifted = this.pos;
      this.shiftTo(knownColumn);
      return true;
    }
    const lead = ODD_INDENT.exec(line.text)?.[0] ?? "";
    if (lead.length <= this.indent || !line.entry || this.bracket >= 0) return false;
    const cause = nonYamlLine(this.source, line);
    if (cause === undefined) return false;
    this.listMistake(cause);
    let column = lead.length;
    if (lead.includes("\t")) {
      const above = neighbour(this.source, line, -1);
      const known = this.columns.get(above?.index);
      if (above === undefined) column = 0;
      else if (known !== undefined) column = Math.max(known + (line.indent - above.indent) * TAB_WIDTH, 0);
      else column = likeliestMove(surroundings(this.source, line).rows, [line])[1];
      this.columns.set(line.index, column);
    }
    this.pos = line.start + lead.length;
    this.shiftTo(column);
    return true;
  }

  /** Where the text of the line that holds `from` ends, before any comment. */
  protected textEnd(from: number): number {
    const end = lineEnd(this.text, from);
    const comment = this.text.slice(from, end).search(/[ \t]#/);
    return Math.max(skipBlanksBack(this.text, comment < 0 ? end : from + comment), from);
  }
}

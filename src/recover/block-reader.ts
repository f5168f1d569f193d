// The block layer of the recovering parser. The parser's own loop reads the entries, and this decides which collection
// each line belongs to. A broken entry is kept as far as its meaning is clear, and reading goes on with the next line.

import type { Cause } from "../diagnose/cause.js";
import { DASH_LOOKALIKE, JOINED_KEY } from "../diagnose/lines.js";
import { type Line, neighbour } from "../diagnose/outline.js";
import type { ErrorCode } from "../errors/codes.js";
import { YamlError } from "../errors/error.js";
import { Allows, NO_ENTRY } from "../parse/block-reader.js";
import { Indent } from "../parse/cursor.js";
import type { ParseFault } from "../parse/fault.js";
import { Context } from "../parse/scalar-reader.js";
import { Flag, Kind, type NodeId, type Properties, Style, type Tape } from "../tape/tape.js";
import { Char, CLASSES, Is } from "../text/chars.js";
import { RecoveringFlowReader } from "./flow-reader.js";
import { type Checkpoint, ParseStop } from "./line-reader.js";

/** The mistakes that leave a line looking like text, though it is meant as a key or an item. */
const BROKEN_ENTRY_CODES: readonly ErrorCode[] = [
  "missing-colon",
  "missing-space-after-colon",
  "missing-space-after-dash",
  "missing-dash",
  "non-breaking-space",
  "lookalike",
];

/** A block collection that is being read. */
interface OpenBlock {
  readonly isList: boolean;
  readonly indent: number;
  /** The indent of the collection round it. */
  readonly parent: number;
  /** Where its first entry starts. */
  readonly start: number;
  /** The wrong columns that its entries have been found in. Each is reported once, however many lines share it. */
  otherColumns?: Set<number>;
}

/** A parser that reads any text to its end. It is slower than `Parser`, so it is only for text that has failed. */
export class RecoveringParser extends RecoveringFlowReader {
  /** Where keys start that were put into a mapping on a guess. They are not reported as repeated keys. */
  readonly guessedKeys = new Set<number>();
  /** The open block collections, by depth. */
  private readonly blocks: OpenBlock[] = [];
  /** The end of the next key to read, if that key has no proper colon, or else -1. */
  private brokenKeyEnd = -1;
  /** The start of the last item that was read as if it had a dash. */
  private lastAddedDash = -1;
  /** The last line that was tried as a key, and what came of it. */
  private lastTried: { readonly pos: number; readonly fault: ParseFault | undefined } = { pos: -1, fault: undefined };

  override readDocument(): Tape | undefined {
    for (;;) {
      try {
        return super.readDocument();
      } catch (caught) {
        if (caught instanceof YamlError) this.skipTooDeep(caught);
        else this.stepPast(this.faultOf(caught));
      }
    }
  }

  override seek(): number {
    for (;;) {
      try {
        return super.seek();
      } catch (caught) {
        this.stepPast(this.faultOf(caught));
      }
    }
  }

  /** Lists a fault outside any node, and moves to the line after it. */
  private stepPast(fault: ParseFault): void {
    this.listFault(fault);
    if (this.pos <= fault.at) this.moveBelow(fault.at);
  }

  /** Gives up a document that has used up the call stack. */
  private skipTooDeep({ code, reason, hint }: YamlError): void {
    [this.depth, this.bracket, this.tape.size, this.inLookahead, this.textIndent] = [0, -1, 0, false, Infinity];
    this.listFault(this.faultAt(code, this.pos, reason, hint));
    do this.moveBelow(this.pos);
    while (this.indent !== Indent.Boundary);
  }

  protected override readBlockNode(parent: number, allows: number): NodeId {
    const checkpoint = this.checkpoint();
    try {
      super.readBlockNode(parent, allows);
      const mayBeLevelList =
        this.indent === parent && allows & Allows.LevelSequence && this.tape.isEmpty(checkpoint.top);
      // A malformed dash in the key's own column means that the value is a list, not empty.
      const brokenDash = mayBeLevelList && this.atAnyDash(this.pos) ? this.tryKey() : undefined;
      if (brokenDash !== undefined) throw new ParseStop(brokenDash);
      if (this.indent > parent && this.tape.styleOf(checkpoint.top) !== Style.Block) {
        // A line under a finished value may show that the value was meant as a key.
        const fault = this.faultAt("over-indent", this.pos);
        const cause = this.continuesCutBlock() ? undefined : this.listFault(fault);
        if (cause && cause.at < this.lineStart && BROKEN_ENTRY_CODES.includes(cause.code)) throw new ParseStop(fault);
      }
    } catch (caught) {
      this.recoverNode(checkpoint, this.faultOf(caught), parent, allows);
    }
    if (parent === Indent.Boundary) while (this.indent !== Indent.Boundary) this.discardEntry();
    return checkpoint.top;
  }

  /** Reads the node at `checkpoint` again: as a collection whose first entry is broken, or else as plain text. */
  private recoverNode(checkpoint: Checkpoint, fault: ParseFault, parent: number, allows: number): void {
    const cause = this.listFault(fault);
    const node = checkpoint.top;
    const end = this.tape.size > node && this.tape.styleOf(node) === Style.Flow ? this.tape.endOf(node) : -1;
    if (end > 0 && end <= fault.at && this.lineAt(end).start > checkpoint.pos && cause.code !== "template") {
      // The fault comes after a whole flow collection of several lines, which is kept.
      [this.depth, this.bracket] = [checkpoint.depth, checkpoint.bracket];
      this.moveBelow(end);
      return;
    }
    if (this.tape.size > node && this.tape.isBlockScalar(node) && fault.code === "tab-indent") return;
    this.rewind(checkpoint);
    const properties = this.moveToValue(parent, allows);
    const line = this.lineAt(this.pos);
    const isBelow = line.start > checkpoint.pos || this.pos === this.text.length;
    if (
      isBelow &&
      this.indent <= parent &&
      !(this.indent === parent && this.atAnyDash(this.pos) && allows & Allows.LevelSequence)
    ) {
      this.addEmpty(checkpoint.pos, properties);
      return;
    }
    const column = this.pos - this.lineStart;
    const next = neighbour(this.source, line, 1);
    const isOnLine = this.lineAt(cause.at) === line;
    const hasSibling =
      isOnLine && cause.column === undefined && next?.entry && next.indent > parent && next.indent <= column;
    const isEntry = (line.key && !/^["']/.test(line.key)) || (isOnLine && BROKEN_ENTRY_CODES.includes(cause.code));
    const mayOpen = isBelow || (allows & (Allows.Compact | Allows.OwnLine)) !== 0;
    // An item that has been given its missing dash must not open another list for the same reason.
    if (this.pos === this.lastAddedDash && isOnLine) this.readAsText(parent, fault.at);
    else if (mayOpen && (isEntry || hasSibling) && this.depth < this.settings.maxDepth) {
      const isList =
        this.atAnyDash(this.pos) || (isOnLine && cause.code === "missing-dash") || (!isEntry && next?.dash === true);
      this.shiftTo(column);
      const collection = this.open((isList ? Kind.Sequence : Kind.Mapping) | Style.Block, this.pos);
      this.readEntries(collection, collection, column, parent);
      if (this.tape.endOf(collection) === this.tape.startOf(collection)) {
        this.drop(collection);
        this.addEmpty(checkpoint.pos);
      }
    } else
      this.readAsText(
        parent,
        cause.column === undefined && (isOnLine || !BROKEN_ENTRY_CODES.includes(cause.code)) ? Infinity : fault.at,
      );
    this.attach(node, properties);
  }

  /** Whether a dash, or a character that looks like one, stands at `at`. */
  private atAnyDash(at: number): boolean {
    return this.bytes[at] === Char.Dash || DASH_LOOKALIKE.test(this.text[at]);
  }

  /** Moves over the valid properties and the empty lines before a node, and returns the properties. */
  private moveToValue(parent: number, allows: number): Properties | undefined {
    let properties: Properties | undefined;
    for (;;) {
      const start = this.skipBlanks(this.pos);
      this.pos = start;
      if (this.bytes[start] !== Char.Nul && CLASSES[this.bytes[start]] & Is.LineEnd) {
        this.moveBelow(start);
        if (this.indent <= parent || (allows === Allows.Nothing && this.indent === Indent.Boundary)) return properties;
      } else if (!this.atProperty(start)) return properties;
      else {
        try {
          properties = this.readProperty(properties, Context.Block);
        } catch (caught) {
          this.faultOf(caught);
          this.pos = start;
          return properties;
        }
      }
    }
  }

  /** Reads the rest of the line as a plain scalar, with the lines under it that end before `limit`. */
  private readAsText(parent: number, limit: number): void {
    const start = this.pos;
    const firstEnd = this.textEnd(start);
    let end = firstEnd;
    if (limit === Infinity) this.textIndent = parent + 1;
    for (this.moveBelow(end); this.indent > parent && this.textEnd(this.pos) < limit; this.moveBelow(end))
      end = this.textEnd(this.pos);
    this.textIndent = Infinity;
    this.tape.add(end === firstEnd ? Style.Plain : Style.Plain | Flag.NeedsDecoding, start, end, 0);
  }

  protected override readEntries(collection: NodeId, first: NodeId, indent: number, parent: number): void {
    const isList = this.tape.kindOf(collection) === Kind.Sequence;
    this.blocks[this.depth] = { isList, indent, parent, start: this.tape.startOf(collection) };
    super.readEntries(collection, first, indent, parent);
  }

  protected override findEntry(): number {
    let indent: number | undefined;
    while (indent === undefined && this.indent !== Indent.Boundary) indent = this.placeLine(this.blocks[this.depth]);
    return indent ?? NO_ENTRY;
  }

  /** A line that is indented wrongly is left for `placeLine` to report. */
  protected override atEntry(indent: number): boolean {
    return this.indent === indent;
  }

  /**
   * Decides what the current line is to `block`. Returns the indent to read it with if it is an entry, `NO_ENTRY` if it
   * belongs to an outer collection, and nothing after skipping or re-indenting it.
   */
  private placeLine(block: OpenBlock): number | undefined {
    const { pos, indent } = this;
    const isItem = this.atIndicator(pos, Char.Dash);
    const fault = isItem || this.atIndicator(pos, Char.Question) ? undefined : this.tryKey();
    const fits = isItem === block.isList;
    if (fault === undefined && this.isTabbed()) this.listFault(this.faultAt("tab-indent", this.lineStart + indent));
    if (fault === undefined && fits && indent === block.indent)
      return this.lastShifted === pos ? this.shiftedEntryIndent() : indent;
    if (fault === undefined && indent <= block.parent) return NO_ENTRY;
    if (indent > block.indent && this.continuesCutBlock()) return this.skipDeeper(block.indent);
    if (fault !== undefined) return this.placeBrokenLine(block, fault);

    if (!block.otherColumns?.has(indent) && this.causeOn(block.start)?.column !== indent) {
      const { column, at, code } = this.listFault(this.faultAt("over-indent", pos));
      if (code === "block-scalar-indent") return this.skipDeeper(block.indent);
      if (column !== undefined && at === pos && this.lastShifted < pos) {
        this.lastShifted = pos;
        this.guessedKeys.add(pos);
        this.shiftTo(column);
        block.otherColumns = (block.otherColumns ?? new Set<number>()).add(indent);
        return undefined;
      }
    }
    if (!fits && indent < block.indent && block.parent >= 0) return NO_ENTRY;
    block.otherColumns = (block.otherColumns ?? new Set<number>()).add(indent);
    if (!fits) return this.discardEntry();
    this.guessedKeys.add(pos);
    return indent;
  }

  /** The indent to read a re-indented entry with. The lines under it may share its wrong indent, or may be right. */
  private shiftedEntryIndent(): number {
    const line = this.lineAt(this.pos);
    const next = neighbour(this.source, line, 1);
    if (line.dash && line.key && next?.indent === line.inner && !(line.opens && !next.dash)) this.shiftTo(line.indent);
    const hasMore = line.opens || line.dash || /^[|>]/.test(line.value);
    return hasMore ? this.indent : Math.max(this.indent, line.indent);
  }

  /** Why no key and colon stand at `pos`, or nothing if they do. */
  private tryKey(): ParseFault | undefined {
    if (this.lastTried.pos !== this.pos) {
      const checkpoint = this.checkpoint();
      let fault: ParseFault | undefined;
      this.inLookahead = true;
      try {
        this.readImplicitKey(this.indent);
      } catch (caught) {
        this.inLookahead = false;
        fault = this.faultOf(caught);
      }
      this.inLookahead = false;
      this.rewind(checkpoint);
      this.lastTried = { pos: this.pos, fault };
    }
    return this.lastTried.fault;
  }

  /** Like `placeLine`, for a line that has neither a dash nor a key. It is an entry if it is plainly meant as one. */
  private placeBrokenLine(block: OpenBlock, fault: ParseFault): number | undefined {
    const { pos, indent } = this;
    const line = this.lineAt(pos);
    const cause = this.listFault(fault);
    const isOwn = this.lineAt(cause.at) === line && BROKEN_ENTRY_CODES.includes(cause.code);
    const isItem = isOwn && cause.at <= pos + 1 && (cause.code === "missing-dash" || this.atAnyDash(pos));
    const keyEnd = isOwn && !isItem ? this.endOfBrokenKey(line, cause) : -1;
    if (!isItem && keyEnd <= pos) {
      // The deeper lines are skipped with it, but never the collection's own entries.
      return this.skipDeeper(cause.code === "block-scalar-indent" ? block.indent : Math.max(block.indent, indent));
    }
    if (indent <= block.parent && !(isItem && block.isList && indent === block.indent)) return NO_ENTRY;
    if (isItem !== block.isList) return this.skipDeeper(Math.max(block.indent, indent));
    if (isItem) {
      if (cause.code === "missing-dash") {
        this.knownMistakes.delete(pos);
        this.lastAddedDash = pos;
      } else this.pos += cause.code === "non-breaking-space" ? 2 : 1;
      // The item's later keys line up with where its first would be after a dash and a space.
      this.pos = this.skipBlanks(this.pos);
      this.lineStart = this.pos - indent - 2;
      // The character before the item stands in for its dash.
      this.pos--;
    } else this.brokenKeyEnd = keyEnd;
    return indent;
  }

  /** After a broken key, `pos` is left on the last character of the separator that was written instead of a colon. */
  protected override readImplicitKey(indent: number): void {
    const { pos, brokenKeyEnd: end } = this;
    if (end < 0) {
      super.readImplicitKey(indent);
      return;
    }
    this.brokenKeyEnd = -1;
    const quote = /^(["'])[^"'\\]*\1$/.exec(this.text.slice(pos, end))?.[1];
    this.tape.add(quote === undefined ? Style.Plain : quote === '"' ? Style.Double : Style.Single, pos, end, 0);
    const separator = /(?: ?[:=：;][^\S \t\r\n]?)?/y;
    separator.lastIndex = end;
    separator.test(this.text);
    this.pos = separator.lastIndex - 1;
  }

  /** Where the key of a broken line ends, or -1 if it is only the start of one that is still being typed. */
  private endOfBrokenKey(line: Line, cause: Cause): number {
    if (cause.code === "non-breaking-space") return cause.at - 1;
    const hasValue = cause.code === "lookalike" || JOINED_KEY.test(line.value) || this.textEnd(this.pos) > cause.at;
    const next = neighbour(this.source, line, 1);
    const hasChildren = next !== undefined && next.indent >= this.indent + Number(!next.dash);
    return hasValue || hasChildren ? cause.at : -1;
  }

  /** Skips this line, and those after it that are indented by more than `indent`. */
  private skipDeeper(indent: number): undefined {
    this.textIndent = indent + 1;
    do this.moveBelow(this.pos);
    while (this.indent > indent);
    this.textIndent = Infinity;
    return undefined;
  }

  /** Reads an entry that fits no collection, to list the mistakes inside it, and then drops it. */
  private discardEntry(): undefined {
    const { pos, indent } = this;
    const top = this.tape.size;
    const isList = this.atIndicator(pos, Char.Dash);
    if (!isList && this.tryKey() !== undefined) return this.skipDeeper(indent);
    if (isList) this.readItem(indent);
    else this.readPair(indent);
    this.drop(top);
    return undefined;
  }
}

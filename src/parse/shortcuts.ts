// The common lines of a file, read with as few steps as can be. That makes documents, `decode` and browsers an eighth
// faster.
//
// A shortcut decides nothing of its own: where a line is not plainly of its form, it has written nothing, and hands
// the line to the grammar below. A test holds both to the same tapes and errors.

import type { NodeId } from "../tape/tape.js";
import { Flag, Kind, Style } from "../tape/tape.js";
import { Char, CLASSES, Is } from "../text/chars.js";
import { Allows, BlockReader } from "./block-reader.js";
import { Indent } from "./cursor.js";
import { Context } from "./scalar-reader.js";

/** §7.4.2 allows an implicit key 1,024 characters. A longer one is left to the grammar to count. */
const LONGEST_KEY = 1024;
const NO_KEY = -1;

/** Shortcuts for `key: value` and `- item` lines, and for simple entries between brackets. */
export abstract class ShortcutReader extends BlockReader {
  /** Recovery turns this off, since it has to see every step. */
  protected takesShortcuts = true;

  /** Reads a document's top node. */
  protected readRoot(allows: number): void {
    const isBare = allows === Allows.OwnLine;
    if (!this.takesShortcuts) this.readBlockNode(Indent.Boundary, allows);
    else if (!isBare) this.readValue(this.pos, Indent.Boundary, allows);
    else if (this.openBelow(Indent.Boundary) < 0) this.readBlockNode(Indent.Boundary, allows);
  }

  protected override readEntries(collection: NodeId, first: NodeId, indent: number, parent: number): void {
    if (!this.takesShortcuts) super.readEntries(collection, first, indent, parent);
    else if (this.tape.kindOf(collection) === Kind.Sequence) this.readItems(collection, indent, first);
    else this.readPairs(collection, indent, first, NO_KEY);
  }

  /** Where a plain scalar's first line stops, or a quoted scalar with nothing to decode ends; otherwise `start`. */
  private skipScalar(start: number, context: Context): number {
    const { bytes } = this;
    const first = bytes[start];
    if ((CLASSES[first] & Is.Indicator) === 0) return this.skipPlain(start, context);
    if (first !== Char.SingleQuote && first !== Char.DoubleQuote)
      return first === Char.Dash && this.atPlainSafe(start + 1, context) ? this.skipPlain(start, context) : start;
    const at = this.skipUntil(start + 1, first === Char.DoubleQuote ? Is.DoubleQuotedStop : Is.SingleQuotedStop);
    return bytes[at] === first ? at + 1 : start;
  }

  /** Whether the scalar from `start` to `stop` is a key with its colon straight after it. */
  private atKeyEnd(start: number, stop: number): boolean {
    const { bytes } = this;
    if (bytes[stop] !== Char.Colon || stop === start || stop - start > LONGEST_KEY) return false;
    return bytes[stop - 1] > Char.Space && (CLASSES[bytes[stop + 1]] & Is.Separator) !== 0;
  }

  private addKey(start: number, end: number): void {
    const style = STYLES[this.bytes[start]];
    const link =
      style === Style.Plain ? this.names.linkFor(start, end - start) : this.names.linkFor(start + 1, end - start - 2);
    if (link < 0) this.tape.add(style, start, end, 0);
    else this.tape.add(style | Flag.Interned, start, end, link);
  }

  /** Reads the rest of an open mapping. Unless it is `NO_KEY`, `firstColon` ends the key at `pos`. */
  private readPairs(mapping: NodeId, indent: number, lastValue: NodeId, firstColon: number): void {
    let last = lastValue;
    for (let colon = firstColon; colon !== NO_KEY || this.indent >= indent; colon = NO_KEY) {
      const start = this.pos;
      if (colon === NO_KEY) {
        if (start !== this.lineStart + indent || this.indent !== indent) this.atEntry(indent);
        colon = this.skipScalar(start, Context.Block);
        if (!this.atKeyEnd(start, colon)) {
          last = this.readPair(indent);
          continue;
        }
      }
      this.addKey(start, colon);
      last = this.readValue(colon + 1, indent, Allows.LevelSequence);
    }
    this.close(mapping, this.tape.endOf(last));
  }

  /** Reads the rest of an open sequence. */
  private readItems(sequence: NodeId, indent: number, lastItem: NodeId): void {
    let last = lastItem;
    const { bytes } = this;
    while (this.indent >= indent) {
      const { pos } = this;
      if (pos !== this.lineStart + indent || this.indent !== indent) this.atEntry(indent);
      if (bytes[pos] !== Char.Dash || (CLASSES[bytes[pos + 1]] & Is.Separator) === 0) break;
      last = this.readValue(pos + 1, indent, Allows.Compact);
    }
    this.close(sequence, this.tape.endOf(last));
  }

  /** Reads a collection that starts the current line, if it does so with a dash or a simple key. Otherwise gives -1. */
  private openBelow(parent: number): NodeId {
    const { pos, indent } = this;
    const node = this.tape.size;
    if (pos !== this.lineStart + indent) return -1;
    if (this.bytes[pos] === Char.Dash && this.atSeparator(pos + 1)) {
      this.readItems(this.open(Kind.Sequence | Style.Block, pos), indent, node);
      return node;
    }
    const colon = this.skipScalar(pos, Context.Block);
    if (indent === parent || !this.atKeyEnd(pos, colon)) return -1;
    this.readPairs(this.open(Kind.Mapping | Style.Block, pos), indent, node, colon);
    return node;
  }

  /** As `readBlockNode`, for the node that follows an indicator which ends at `from`. */
  private readValue(from: number, parent: number, allows: number): NodeId {
    const { bytes, lineStart, indent } = this;
    const node = this.tape.size;
    let start = from;
    while (bytes[start] === Char.Space) start++;
    const first = bytes[start];
    if (CLASSES[first] & Is.LineEnd) {
      this.moveToContent(first === Char.LineFeed ? start + 1 : this.skipLineEnd(start));
      const isInside = this.indent > parent || (this.indent === parent && allows === Allows.LevelSequence);
      if (isInside && this.openBelow(parent) >= 0) return node;
      if (this.indent < parent || (this.indent === parent && bytes[this.pos] !== Char.Dash)) return this.addEmpty(from);
    } else if (first === Char.Pipe || first === Char.Greater) {
      this.pos = start;
      return this.readBlockScalar(parent);
    } else if ((first === Char.OpenBrace || first === Char.OpenBracket) && allows !== Allows.Compact) {
      this.pos = start;
      this.readDelimited(parent + 1, undefined);
      if (bytes[this.pos] !== Char.LineFeed) this.refuseAsKey(start);
      this.moveToContent(this.skipRestOfLine(this.tape.endOf(node)));
      return node;
    } else if (first !== Char.Tab) {
      const stop = this.skipScalar(start, Context.Block);
      if ((bytes[stop] === Char.LineFeed || bytes[stop] === Char.Return) && bytes[stop - 1] > Char.Space) {
        const style = STYLES[first];
        if (style !== Style.Plain) this.tape.add(style, start, stop, 0);
        this.moveToContent(bytes[stop] === Char.LineFeed ? stop + 1 : this.skipBreak(stop));
        if (style !== Style.Plain) return node;
        // A line that is indented further may be more of a plain scalar.
        if (this.indent <= parent) return this.tape.add(style, start, stop, 0);
      } else if (allows === Allows.Compact && this.atKeyEnd(start, stop)) {
        this.pos = start;
        this.readPairs(this.open(Kind.Mapping | Style.Block, start), start - lineStart, node, stop);
        return node;
      }
    }
    this.pos = from;
    this.lineStart = lineStart;
    this.indent = indent;
    return this.readBlockNode(parent, allows);
  }

  /** Refuses a colon after the flow collection at `start`, which stands where no mapping can open. */
  private refuseAsKey(start: number): void {
    this.pos = this.skipBlanks(this.pos);
    if (!this.atIndicator(this.pos, Char.Colon)) return;
    this.checkImplicitKey(start);
    this.failToOpen(start, this.pos);
  }

  protected override readFlowEntry(inMapping: boolean, indent: number): void {
    if (!this.takesShortcuts) {
      super.readFlowEntry(inMapping, indent);
      return;
    }
    const { bytes, pos } = this;
    let start = pos;
    if (inMapping) {
      const colon = this.skipScalar(pos, Context.Flow);
      if (!this.atKeyEnd(pos, colon) || bytes[colon + 1] !== Char.Space) {
        super.readFlowEntry(inMapping, indent);
        return;
      }
      this.addKey(pos, colon);
      start = colon + 2;
    }
    const end = bytes[start] > Char.Space ? this.skipScalar(start, Context.Flow) : start;
    if (end > start && bytes[end - 1] > Char.Space && this.atEntryEnd(end)) {
      this.tape.add(STYLES[bytes[start]], start, end, 0);
      this.pos = end;
    } else if (inMapping) {
      this.pos = start - 2;
      this.readFlowValue(true, indent);
    } else super.readFlowEntry(inMapping, indent);
  }
}

function styleTable(): Uint8Array {
  const table = new Uint8Array(256);
  table[Char.SingleQuote] = Style.Single;
  table[Char.DoubleQuote] = Style.Double;
  return table;
}

/** The style of a one-line scalar, by its first byte. */
const STYLES = /* @__PURE__ */ styleTable();

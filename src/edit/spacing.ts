// The empty lines between the entries of a block collection. They belong to the collection, not to an entry.

import type { WrittenEntry } from "../rules/entries.js";
import { entriesOf, leadStart, tailEnd } from "../rules/entries.js";
import type { NodeId, Tape } from "../tape/tape.js";
import { isBreak } from "../text/chars.js";
import { breakBefore, lineStart, nextLine, onOneLine, skipBlanks, skipEmptyLines } from "../text/gaps.js";
import { countLineBreaks } from "../text/source.js";

type Stretch = [start: number, end: number];

/** Where the empty lines that end just above the line at `from` start, but not before `floor`. */
function skipEmptyLinesBack(text: string, from: number, floor: number): number {
  let start = from;
  while (start > floor) {
    const above = lineStart(text, breakBefore(text, start));
    if (above < floor || !isBreak(text.charCodeAt(skipBlanks(text, above)))) break;
    start = above;
  }
  return start;
}

/** The gaps of one block collection. */
export class Spacing {
  private readonly text: string;
  private readonly entries: readonly WrittenEntry[];

  constructor(
    private readonly tape: Tape,
    collection: NodeId,
    private readonly column: number,
  ) {
    this.text = tape.source.text;
    this.entries = entriesOf(tape, collection);
  }

  /** The start of the line after an entry. */
  endOf(index: number): number {
    return nextLine(this.text, tailEnd(this.tape, this.entries[index].value, this.column));
  }

  /** The empty lines right below an entry. */
  private below(index: number): Stretch {
    return [this.endOf(index), skipEmptyLines(this.text, this.endOf(index))];
  }

  /** The empty lines right above an entry that is not the first. */
  private above(index: number): Stretch {
    const lead = leadStart(this.tape, this.entries[index]);
    return [skipEmptyLinesBack(this.text, lead, this.endOf(index - 1)), lead];
  }

  private count([start, end]: Stretch): number {
    return countLineBreaks(this.text.slice(start, end));
  }

  /** How many empty lines set the entry at `index` apart from the one before it, if there are two such entries. */
  private gapBefore(index: number): number | undefined {
    if (index < 1 || index >= this.entries.length) return undefined;
    return this.count(this.above(index)) || this.count(this.below(index - 1));
  }

  /** Whether a comment that belongs to no entry stands between the one at `index` and the one before it. */
  startsSection(index: number): boolean {
    return index > 0 && index < this.entries.length && this.above(index)[0] > this.below(index - 1)[1];
  }

  /** Whether an empty line directly follows an entry. If a comment does instead, it must stay with that entry. */
  isOpenBelow(index: number): boolean {
    return this.count(this.below(index)) > 0;
  }

  /** The empty lines to remove with the entries from `from` up to `to`. Of the two outer gaps, the wider one stays. */
  removedWith(from: number, to: number, isReplaced: boolean): Stretch[] {
    const inner = Array.from({ length: to - from - 1 }, (_, offset) => this.below(from + offset));
    const [below, above] = [this.below(to - 1), from > 0 ? this.above(from) : undefined];
    if (isReplaced || (above === undefined && to === this.entries.length)) return inner;
    if (above === undefined) return [...inner, below];
    // Without the empty line below it, a standalone comment would attach to whatever follows.
    const followsComment = above[0] > this.endOf(from - 1);
    const takesAbove =
      to === this.entries.length ? !followsComment || below[0] < below[1] : this.count(above) <= this.count(below);
    return takesAbove ? [...inner, above] : to === this.entries.length ? inner : [...inner, below];
  }

  /**
   * The spacing of new entries before the one at `index`: the number of empty lines, and whether the entries go
   * directly below the previous one rather than above the next.
   */
  forNew(index: number, isLong: boolean): { readonly lines: number; readonly joinsEarlier: boolean } {
    const last = this.entries.length;
    const own = index === 0 ? 1 : index === last ? last - 1 : index;
    const lines = this.gapBefore(own) ?? 0;
    const isLongEntry = (at: number): boolean =>
      !onOneLine(this.text, this.entries[at].start, this.tape.endOf(this.entries[at].value));
    // A one-line entry at the top of a nested mapping needs no gap if the old gap may be due to a long entry.
    const opens = index === 0 && lines > 0 && !isLong && this.entries[0].key !== undefined && this.column > 0;
    const isCommented = (): boolean =>
      leadStart(this.tape, this.entries[0]) < lineStart(this.text, this.entries[0].start);
    if (opens && (isLongEntry(0) || isLongEntry(1)) && !isCommented()) return { lines: 0, joinsEarlier: false };
    const [before, after] = [this.gapBefore(own - 1), this.gapBefore(own + 1)];
    if (lines === 0 || (before !== 0 && after !== 0))
      return { lines: Math.min(lines, before || lines, after || lines), joinsEarlier: false };
    // The spacing here is mixed, so assume that only entries of several lines are set apart.
    if (isLong && (isLongEntry(own - 1) || isLongEntry(own))) return { lines, joinsEarlier: false };
    return {
      lines: index === last && isLongEntry(last - 1) ? lines : 0,
      joinsEarlier: index === own && before === 0 && this.isOpenBelow(index - 1),
    };
  }
}

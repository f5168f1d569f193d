// Tries a fix on the lines round its mistake, so that the time for one fix does not grow with the text.

import type { Account } from "../diagnose/cause.js";
import { type Line, lineAt, lineOf, linesFrom, neighbour } from "../diagnose/outline.js";
import { YamlError } from "../errors/error.js";
import { cached } from "../input/cached.js";
import type { LoadSettings } from "../input/load-options.js";
import { scalarText } from "../parse/content.js";
import { firstStop, tapesOf } from "../parse/parser.js";
import { type TextEdit, withEdits } from "../report/edits.js";
import { checkKeys } from "../rules/check-keys.js";
import { Kind, Style, type Tape } from "../tape/tape.js";
import { nextLine } from "../text/gaps.js";
import { firstPassing } from "../text/search.js";
import { type Source, sourceOf } from "../text/source.js";

/** How well a fix mends its mistake. */
export const enum Grade {
  Fails = 0,
  /** The parser gets past the mistake, but then stops, or finds a repeated key or a list item inside a value. */
  Passes = 1,
  /** The parser reads on, to the end of the lines or to the next mistake. */
  Mends = 2,
}

/** What came of a fix. Two that mend the text have the same `meaning` only if they give the same value. */
export interface Outcome {
  readonly grade: Grade;
  readonly meaning?: string;
}

/** How many lines with content are read before and after a mistake. */
const CONTEXT = 24;

/** The line at which parsing can start, some way above `line`, and text that opens the collections round it. */
function startAbove(source: Source, line: Line): [start: number, opening: string] {
  // A list may stand in its key's column, and is then one level further in.
  const levelOf = ({ indent, dash }: Line): number => 2 * indent + Number(dash);
  let start = line;
  let parents: Line[] = [];
  let count = 0;
  for (const above of linesFrom(source, line, -1)) {
    const inner = parents.at(-1) ?? start;
    // The indent of the line itself, and of any with a tab, says nothing.
    const isUnknown = start === line || /^ *\t/.test(start.text);
    const isOuter = levelOf(above) < levelOf(inner);
    const isInValue = isOuter && !above.opens && !(above.dash && above.key && inner.indent <= above.inner);
    const isWanted = ++count < CONTEXT || isInValue || !start.entry;
    if (isUnknown || (levelOf(above) <= levelOf(inner) && isWanted)) [start, parents] = [above, []];
    else if (isOuter) parents.push(above);
    else if (!isWanted && levelOf(inner) === 0) break;
  }
  const opening = parents
    .reverse()
    .map(
      ({ indent, inner, dash, key }) =>
        `${" ".repeat(indent)}${dash ? "-".padEnd(inner - indent) : ""}${key && `"${indent}":`}\n`,
    );
  return [start.start, opening.join("")];
}

/** The kinds and the scalars of some documents, and whether one of them has the marks of a wrong fix. */
function meaningOf(tapes: readonly Tape[], settings: LoadSettings): [meaning: string, isOdd: boolean] {
  let [meaning, isOdd] = ["", false];
  for (const tape of tapes) {
    checkKeys(tape, { ...settings, merge: false }, () => {
      isOdd = true;
    });
    for (const node of tape.nodesIn()) {
      const isScalar = tape.kindOf(node) === Kind.Scalar;
      meaning += isScalar ? JSON.stringify(scalarText(tape, node)) : `(${tape.kindOf(node)} ${tape.subtreeSize(node)})`;
      isOdd ||= isScalar && tape.styleOf(node) === Style.Plain && /\n *- /.test(tape.textOf(node));
    }
  }
  return [meaning, isOdd];
}

/** The trials for one mistake. */
export class Trial {
  private readonly source: Source;
  private readonly starts = new Map<number, ReturnType<typeof startAbove>>();

  /**
   * `earlier` are the edits that mend or blank the mistakes above, in order. `next` has the places of the next
   * few mistakes that are listed.
   */
  constructor(
    private readonly account: Account,
    private readonly settings: LoadSettings,
    private readonly earlier: readonly TextEdit[],
    private readonly next: readonly number[],
  ) {
    this.source = account.source;
  }

  of(edits: readonly TextEdit[]): Outcome {
    const { source, settings } = this;
    const { text } = source;
    const { cause, stop } = this.account;
    const first = lineAt(source, Math.min(cause.at, edits[0]?.start ?? Infinity));
    // A marker may be a mistake itself, and then belongs to the lines above it.
    const from = first.text.startsWith("---") ? (lineOf(source, first.index - 1) ?? first) : first;
    const [start, opening] = cached(this.starts, from.index, () => startAbove(source, from));
    const last = lineAt(source, Math.min(Math.max(cause.at, stop, edits.at(-1)?.start ?? 0), text.length));
    const goal = nextLine(text, last.start);
    const end = this.endBelow(last, lineAt(source, start), opening);
    const before = this.earlier.slice(firstPassing(this.earlier.length, (index) => this.earlier[index].start >= start));
    const all = [...before, ...edits].sort((a, b) => a.start - b.start);
    const lengthTo = (at: number): number => opening.length + withEdits(text, all, start, at).length;
    const part = opening + withEdits(text, all, start, end);
    const reached = firstStop(part, settings);
    if (reached < 0) return this.whole(part);
    if (
      reached < lengthTo(goal) ||
      (end === text.length && reached >= part.length && !this.next.some((at) => at >= goal))
    )
      return { grade: Grade.Fails };
    const other = this.next.find((at) => at >= goal && at <= end);
    const isPast = other === undefined ? reached >= part.length : reached >= lengthTo(lineAt(source, other).start);
    if (!isPast) return { grade: Grade.Passes };
    return this.whole(part.slice(0, other === undefined ? lengthTo(goal) : lengthTo(lineAt(source, other).start)));
  }

  /** Where the lines end: before an entry, and before any line that belongs to a collection which was not opened. */
  private endBelow(last: Line, first: Line, opening: string): number {
    const least = opening === "" ? first.indent : opening.search(/\S/);
    const isTop = neighbour(this.source, first, -1) === undefined;
    let count = 0;
    for (let index = last.index + 1; ; index++) {
      const line = lineOf(this.source, index);
      if (line === undefined) return this.source.text.length;
      if (line.blank && index - last.index < CONTEXT * CONTEXT) continue;
      const isEnd = ++count > CONTEXT * CONTEXT || (count > CONTEXT && line.entry && line.indent <= last.indent);
      if (isEnd || (line.indent < least && !isTop) || /^(?:---|\.\.\.)(?!\S)/.test(line.text)) return line.start;
    }
  }

  private whole(part: string): Outcome {
    try {
      const [meaning, isOdd] = meaningOf([...tapesOf(sourceOf(part), this.settings)], this.settings);
      return { grade: isOdd ? Grade.Passes : Grade.Mends, meaning };
    } catch (error) {
      if (error instanceof YamlError) return { grade: Grade.Mends };
      throw error;
    }
  }
}

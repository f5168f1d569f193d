// Reads a broken text line by line, going by its indentation as its writer would. These are heuristics for
// naming a cause. It runs only after the parser has failed, and decides nothing about what is valid.
import { lineIndexAt, lineStartsOf, type Source } from "../text/source.js";

/** Only this much of a line is looked at, which bounds the work of every pattern. */
const LONGEST_LINE = 1000;
/** Bounds on the search round a line. */
const enum SearchLimit {
  /** Lines looked at in either direction. */
  Lines = 400,
  /** Lines on either side that are all scored. */
  Window = 30,
  /** The same, in a text with very many mistakes. */
  NarrowWindow = 3,
  /** Lines tried as the one that is indented wrongly. */
  Suspects = 10,
  /** Columns that a line may be moved by. */
  Columns = 8,
}

/** A line's indent, dashes, key with its colon, and value. Anchors and tags before the value are skipped. */
const LINE_PARTS =
  /^([ \t]*)((?:-(?:[ \t]+|$))*)((?:"[^"]*" *|'[^']*' *|[^ \t"'#[{|>](?:(?! #).)*?):(?:[ \t]+|$))?(?:[&!]\S*(?:[ \t]+|$))*(.*)/s;

const MARKER = /^(?:---|\.\.\.)(?!\S)/m;

/** The text from `at` on, up to `length` characters or the end of its document. */
export const textAfter = (text: string, at: number, length: number): string =>
  text.slice(at, at + length).split(MARKER)[0];

/** How many characters either way are searched for a word. */
const NEARBY = 2000;

/** The text round the start of a line, within its document. */
export const textNear = ({ text }: Source, { start }: Line): string =>
  text
    .slice(Math.max(start - NEARBY, 0), start)
    .split(MARKER)
    .pop() + textAfter(text, start, NEARBY);

/** Whether `name` is written as a key near the line. The end of a longer word does not count. */
export const isKeyNearby = (source: Source, line: Line, name: string): boolean =>
  ` ${textNear(source, line).replace(/\s/g, " ")}`.includes(` ${name}: `);

/** One line. Its columns count from 0. */
export interface Line {
  readonly index: number;
  readonly start: number;
  readonly text: string;
  readonly indent: number;
  /** The column after any list dashes. */
  readonly inner: number;
  readonly dash: boolean;
  /** The key with its colon, or an empty string. */
  readonly key: string;
  /** What follows the dashes, the key, and any anchor or tag. */
  readonly value: string;
  /** Whether it has a dash or a key. */
  readonly entry: boolean;
  /** Whether it leaves its value to the lines below. */
  readonly opens: boolean;
  /** Whether it is empty or only a comment. */
  readonly blank: boolean;
}

/** Lines are compared by identity, so those in use are kept. Keeping all would take 300 bytes for each line of a text. */
interface LineCache {
  recent: Map<number, Line>;
  older: Map<number, Line> | undefined;
}

const MOST_RECENT_LINES = 20_000;
const caches = /* @__PURE__ */ new WeakMap<Source, LineCache>();

function readLine(source: Source, index: number): Line | undefined {
  const starts = lineStartsOf(source);
  const start = starts[index];
  if (start === undefined) return undefined;
  const end = Math.min(starts[index + 1] ?? Infinity, start + LONGEST_LINE);
  const text = source.text.slice(start, end).replace(/[\r\n]/g, "");
  const [, { length: indent }, dashes, key = "", value] = LINE_PARTS.exec(text) as RegExpExecArray;
  const entry = dashes + key !== "";
  const empty = value === "" || value[0] === "#";
  const [inner, dash, opens, blank] = [indent + dashes.length, dashes !== "", entry && empty, !entry && empty];
  return { index, start, text, indent, inner, dash, key: key.trim(), value, entry, opens, blank };
}

/** The line with this index, if there is one. */
export function lineOf(source: Source, index: number): Line | undefined {
  if (!caches.has(source)) caches.set(source, { recent: new Map(), older: undefined });
  const cache = caches.get(source) as LineCache;
  let line = cache.recent.get(index);
  if (line !== undefined) return line;
  line = cache.older?.get(index) ?? readLine(source, index);
  if (cache.recent.size === MOST_RECENT_LINES) [cache.older, cache.recent] = [cache.recent, new Map()];
  if (line !== undefined) cache.recent.set(index, line);
  return line;
}

/** The line that holds an offset. */
export const lineAt = (source: Source, at: number): Line => lineOf(source, lineIndexAt(source, at)) as Line;

/** The nearest lines with content below `from`, or with a `step` of -1 above it, within its document. */
export function* linesFrom(source: Source, from: Line, step: number): Generator<Line, undefined> {
  if (from.text[0] === (step < 0 ? "-" : ".") && MARKER.test(from.text)) return;
  for (let count = 1; count < SearchLimit.Lines; count++) {
    const line = lineOf(source, from.index + count * step);
    if (line === undefined || MARKER.test(line.text)) return;
    if (!line.blank) yield line;
  }
}

/** The nearest line with content below `from`, or with a `step` of -1 above it, indented by at most `indent`. */
export function neighbour(source: Source, from: Line, step: number, indent = Infinity): Line | undefined {
  for (const line of linesFrom(source, from, step)) if (line.indent <= indent) return line;
  return undefined;
}

/** The lines with content next to `from`, below it or with a `step` of -1 above it, for as long as they pass a test. */
export function runOf(source: Source, from: Line, step: number, passes: (line: Line) => boolean): Line[] {
  const run: Line[] = [];
  for (const line of linesFrom(source, from, step)) {
    if (!passes(line)) break;
    run.push(line);
  }
  return run;
}

/** After this many searches in one text the narrow window is used, to bound the time that recovery takes. */
const MOST_WIDE_SEARCHES = 200;
const searches = /* @__PURE__ */ new WeakMap<Source, number>();

/** The entries round a line, and those of them whose indent could have made it fail, nearest first. */
export function surroundings(source: Source, line: Line): { rows: Line[]; suspects: Line[] } {
  const count = searches.get(source) ?? 0;
  searches.set(source, count + 1);
  const window = count < MOST_WIDE_SEARCHES ? SearchLimit.Window : SearchLimit.NarrowWindow;
  const near = [line];
  let least = Infinity;
  for (const above of linesFrom(source, line, -1)) {
    // Further off, only the entries that the line may lie in, and their siblings, still matter.
    if ((near.length < window || above.indent <= least) && near.push(above) > window * 3) break;
    least = Math.min(least, above.indent);
  }
  near.reverse();
  for (const below of linesFrom(source, line, 1)) if (near.push(below) && below.index > line.index + window) break;

  /** The indent of the text of the block scalar that is being passed over. */
  let block = Infinity;
  const rows = near.filter((row, index) => {
    if (row.indent >= block && row !== line) return false;
    const next = near[index + 1]?.indent;
    block = /^[|>]/.test(row.value) && next > row.inner ? next : Infinity;
    return row.entry || row === line;
  });
  const suspects = [line];
  least = Infinity;
  for (
    let index = rows.indexOf(line) - 1;
    index >= 0 && least >= line.indent && suspects.length < SearchLimit.Suspects;
    index--
  ) {
    // Of the entries in one column, only the last, the first and those with no value can have misled the parser.
    const { indent, opens } = rows[index];
    if (indent < least || (indent === least && (opens || !(rows[index - 1]?.indent >= indent))))
      suspects.push(rows[index]);
    least = Math.min(least, indent);
  }
  return { rows, suspects };
}

/** The penalties by which the possible indents of a line are compared. */
const enum Cost {
  /** For an entry that lines up with no open collection. */
  Unaligned = 100,
  /** For an indent of an odd number of spaces. */
  OddStep = 25,
  /** For each different width by which children are indented. */
  Step = 15,
  /** For a key or a dash that is left with no value. */
  EmptyValue = 20,
  /** For moving a line that the parser accepted. */
  Earlier = 8,
  /** For moving the lines under it too. */
  Together = 10,
  /** For taking a key out of a column where it is also used elsewhere. */
  UsualColumn = 12,
}

/** How unlikely the rows are as an outline, once `moved` stands in `column`, alone or with the rows under it. */
function indentCost(rows: readonly Line[], moved: Line, column: number, withChildren: boolean): number {
  /** The open collections, each as twice its column, plus one for a list. */
  const levels: number[] = [];
  const steps = new Set<number>();
  let cost = 0;
  let above: Line | undefined;
  let parent = 0;
  /** Whether the moved key is also used in its new column, and in its old one. */
  let [usedThere, usedHere] = [false, false];
  let moving = false;
  for (const row of rows) {
    moving = row === moved || (moving && withChildren && row.indent > moved.indent);
    const indent = moving ? row.indent + column - moved.indent : row.indent;
    const level = indent * 2 + Number(row.dash);
    if (above === undefined) cost += indent > row.indent ? Cost.Unaligned : indent > 0 ? Cost.OddStep : 0;
    else if (above.opens && level > parent * 2 + Number(!above.key)) {
      steps.add(level - parent * 2);
      if ((indent - parent) % 2) cost += Cost.OddStep;
    } else {
      while (levels[levels.length - 1] > level) levels.pop();
      if (levels[levels.length - 1] !== level) cost += Cost.Unaligned;
      if (above.opens) cost += Cost.EmptyValue;
    }
    if (levels[levels.length - 1] !== level) levels.push(level);
    parent = row.key ? indent + row.inner - row.indent : indent;
    if (row.dash && row.key) levels.push(parent * 2);
    if (row !== moved && row.key === moved.key && row.dash === moved.dash) {
      if (row.indent === column) usedThere = true;
      else if (row.indent === moved.indent) usedHere = true;
    }
    above = row;
  }
  return cost + steps.size * Cost.Step + (Number(usedHere) - Number(usedThere)) * Cost.UsualColumn;
}

/** The suspect to move and the column for it that leave the most ordinary outline, and whether the move clearly helps. */
export function likeliestMove(
  rows: readonly Line[],
  suspects: readonly Line[],
): [line: Line, column: number, helps: boolean] {
  const columns = new Set([0, suspects[0].indent + 2]);
  for (const row of rows) columns.add(row.indent).add(row.opens ? row.inner + 2 : row.inner);
  let best: [Line, number] = [suspects[0], 0];
  let least = Infinity;
  for (const line of suspects) {
    // A tab has no width, so a line with one may belong anywhere.
    const tabbed = line.text.lastIndexOf("\t", line.indent) >= 0;
    for (const column of columns) {
      const distance = Math.abs(column - line.indent);
      if ((distance === 0 || distance > SearchLimit.Columns) && !tabbed) continue;
      const alone = indentCost(rows, line, column, false);
      const together = line.opens || line.dash ? indentCost(rows, line, column, true) + Cost.Together : alone;
      const cost = Math.min(alone, together) + (tabbed ? 0 : distance) + (line === suspects[0] ? 0 : Cost.Earlier);
      // Other things being equal, a line belongs with the one above it, which is the deeper choice.
      if (cost < least || (cost === least && line === best[0] && column > best[1]))
        [best, least] = [[line, column], cost];
    }
  }
  return [...best, least < indentCost(rows, best[0], best[0].indent, false) - Cost.OddStep];
}

// Tests a guess: makes the fix that it suggests, and parses the text round the fault again.

import type { ParseFault } from "../parse/fault.js";
import type { Source } from "../text/source.js";
import type { Cause, NewLines } from "./cause.js";
import { type Line, lineAt, lineOf, linesFrom } from "./outline.js";

/** A hint with the other way out of an error that `lenient` would lift. */
export const orLenient = (hint: string | undefined): string =>
  hint === undefined
    ? "To allow it, turn on the lenient option."
    : `${hint.slice(0, -1)}, or turn on the lenient option.`;

/** How many lines before and after a fault are parsed again. */
const MOST_BEFORE = 2000;
const MOST_AFTER = 50;
/** How many characters are parsed again for one text, so that a text full of mistakes is still read in linear time. */
const BUDGET = 2_000_000;
const spent = /* @__PURE__ */ new WeakMap<Source, number>();

/** The first line of the top-level entry that holds a line, where parsing can start afresh. */
function startAbove(source: Source, line: Line): Line | undefined {
  for (let index = line.index - 1; index > line.index - MOST_BEFORE; index--) {
    const above = lineOf(source, index);
    if (above === undefined) return lineOf(source, 0);
    if (
      above.text.startsWith("---") ||
      (above.indent === 0 && above.key !== "" && !above.dash && /^\w/.test(above.text))
    )
      return above;
  }
  return undefined;
}

/** Whether a fix takes the parser past the line of the fault, or `undefined` if that cannot be tried. */
export function mends(fault: ParseFault, fix: NewLines, lenient: boolean = fault.lenient): boolean | undefined {
  const { source } = fault;
  const stop = lineAt(source, Math.min(Math.max(fault.at, fault.pos), source.text.length));
  const changed = [...fix.keys(), lineAt(source, fault.at)].sort((a, b) => a.index - b.index);
  const first = (spent.get(source) ?? 0) < BUDGET ? startAbove(source, changed[0]) : undefined;
  if (first === undefined) return undefined;
  const endOf = (line: Line): number => lineOf(source, line.index + 1)?.start ?? source.text.length;
  const last = Math.max(stop.index, changed[changed.length - 1].index);
  const end = lineOf(source, last + MOST_AFTER)?.start ?? source.text.length;
  spent.set(source, (spent.get(source) ?? 0) + end - first.start + 1000);
  if (end - first.start > BUDGET) return undefined;
  let [text, at] = ["", first.start];
  for (const line of new Set(changed)) {
    text += source.text.slice(at, line.start) + (fix.get(line) ?? line.text);
    at = line.start + line.text.length;
  }
  const goal = text.length + endOf(lineOf(source, last) as Line) - at;
  const reached = fault.retry(text + source.text.slice(at, end), lenient);
  // Cut off at `end`, a quote or a bracket that goes on is left open.
  return reached < 0 || (reached >= goal && (end < source.text.length || reached < text.length + end - at));
}

/** The lines moved sideways. */
export const moved = (lines: readonly Line[], columns: number): NewLines =>
  new Map(lines.map((line) => [line, " ".repeat(Math.max(line.indent + columns, 0)) + line.text.slice(line.indent)]));

/** Whether moving a line to a column mends the text: alone, with what is under it, or with its siblings too. */
function indentMends(fault: ParseFault, line: Line, column: number): boolean {
  const below = [...linesFrom(fault.source, line, 1)];
  const through = (isPart: (each: Line) => boolean): Line[] => [
    line,
    ...below.slice(0, below.findIndex((each) => !isPart(each)) >>> 0),
  ];
  const choices = [
    [line],
    through(({ indent }) => indent > line.indent),
    through(({ indent }) => indent >= line.indent),
  ];
  return choices.some((lines) => mends(fault, moved(lines, column - line.indent)) !== false);
}

/** A cause with no indent in its hint that would not help, and with a word on `lenient` if that would. */
export function tested(fault: ParseFault, found: Cause): Cause {
  const { code, column, at } = found;
  if (
    !fault.lenient &&
    /^(?:under-indent|unexpected-text|missing-comma|bad-alias|unknown-alias)$/.test(code) &&
    column === undefined &&
    mends(fault, new Map(), true)
  )
    return { ...found, hint: orLenient(found.hint) };
  const isIndent = column !== undefined && (code === "under-indent" || code === "over-indent");
  if (!isIndent || indentMends(fault, lineAt(fault.source, at), column)) return found;
  return { ...found, hint: "Check its indent, and that of the lines round it." };
}

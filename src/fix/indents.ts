// Fixes for wrong indents and tabs.

import { type Line, lineOf, linesFrom, neighbour } from "../diagnose/outline.js";
import { type Fix, replacements, type TextEdit } from "../report/edits.js";
import type { Source } from "../text/source.js";
import { type Candidates, candidate, type Mistake } from "./candidate.js";

/** How many lines move with one that is wrong. Any further ones are a mistake of their own in the next round. */
const MOST_MOVED = 5000;
const STEP = 2;
const NEAR_LINES = 60;
/** How the title starts of the fix for a run of lines with tabs, which keeps their nesting. */
export const EACH_TAB = "Replace each tab with";

/** The edit that gives a line another indent. */
const indenting = ({ start, indent }: Line, column: number): TextEdit => ({
  start,
  end: start + indent,
  text: " ".repeat(Math.max(column, 0)),
});

/** The lines with text below `line`, up to the first with content that does not pass a test. Comments at the margin stay. */
function linesUnder(source: Source, line: Line, passes: (below: Line) => boolean): Line[] {
  const lines: Line[] = [];
  let count = 0;
  for (let index = line.index + 1; index < line.index + MOST_MOVED; index++) {
    const below = lineOf(source, index);
    if (below === undefined || (!below.blank && (!passes(below) || /^(?:---|\.\.\.)(?!\S)/.test(below.text)))) break;
    if (below.text.trim() !== "" && passes(below)) lines.push(below);
    if (!below.blank) count = lines.length;
  }
  return lines.slice(0, count);
}

/** The ways to move a line to a column: alone, with what is under it, and with its siblings too. */
function moves(source: Source, line: Line, column: number, safe: boolean): Fix[] {
  const next = neighbour(source, line, 1);
  const isLevelList = (below: Line): boolean => line.opens && !line.dash && below.dash && below.indent === line.indent;
  const children = linesUnder(source, line, (below) => below.indent > line.indent || isLevelList(below));
  const siblings = linesUnder(source, line, (below) => below.indent >= line.indent);
  // What is under it has slipped with it if the step down to that is a usual one.
  const step = next === undefined ? 1 : next.indent - line.inner;
  const groups = step >= 0 && step % 2 === 0 ? [children, [], siblings] : [[], children, siblings];
  return groups
    .filter((lines, index) => groups.findIndex((other) => other.length === lines.length) === index)
    .map((lines) =>
      candidate(
        `Indent ${lines.length === 0 ? "the line" : "the lines"} by ${column}`,
        [line, ...lines].map((each) => indenting(each, each.indent + column - line.indent)),
        safe && lines.length === 0,
      ),
    );
}

/** The moves by one or two columns of a line and of those next to it, which are the other things that may have slipped. */
function nearMoves({ source, line, stopLine }: Mistake): Fix[] {
  const above = neighbour(source, line, -1);
  const parents = [line.indent - 1, line.indent].map((indent) => neighbour(source, line, -1, indent));
  const lines = new Set([line, stopLine, above, ...parents].flatMap((each) => each ?? []));
  return [1, 2].flatMap((distance) =>
    [...lines].flatMap((each) =>
      [each.indent - distance, each.indent + distance]
        .filter((column) => column >= 0 && (distance === 1 || each === line))
        .map((column) =>
          candidate(`Indent line ${source.linesBefore + each.index + 1} by ${column}`, [indenting(each, column)]),
        ),
    ),
  );
}

/** A line that is indented too far or too little. */
export const wrongIndent: Candidates = (mistake) => {
  const { source, cause, line } = mistake;
  const { column } = cause;
  if (column !== undefined) {
    // The line that the parser stopped on may have slipped too, and not as far.
    const { stopLine } = mistake;
    const both = (stopLine.index > line.index && column >= STEP ? [column - STEP, column] : []).map((other) =>
      candidate("Line both lines up", [indenting(line, column), indenting(stopLine, other)]),
    );
    const isFar = Math.abs(column - line.indent) > STEP;
    return [
      ...moves(source, line, column, Math.abs(column - line.indent) === 1),
      ...nearMoves(mistake),
      ...(isFar ? both : []),
    ];
  }
  // It continues a value in quotes or brackets, in which its indent means nothing.
  const key = [...linesFrom(source, line, -1)].find(({ entry, value }) => entry && /^["'[{]/.test(value));
  if (key === undefined) return [];
  const shallow = linesUnder(
    source,
    line,
    (below) => below.indent <= key.inner && !(below.entry && below.indent <= key.indent),
  );
  return [[], shallow].map((lines) =>
    candidate(
      "Indent it under its key",
      [line, ...lines].map((each) => indenting(each, key.inner + 2)),
    ),
  );
};

/** A line that is indented less, or more, than the text of its block scalar. */
export const blockIndent: Candidates = (mistake) => {
  const { source, cause, line } = mistake;
  const column = cause.textColumn;
  if (column === undefined)
    return line.text.trim() === "" ? [candidate("Remove its spaces", [indenting(line, 0)], true)] : [];
  const shallow = linesUnder(
    source,
    line,
    (below) => below.indent < column && below.indent >= line.indent && !below.entry,
  );
  return [[], shallow].map((lines) =>
    candidate(
      `Indent it by ${column}`,
      [line, ...lines].map((each) => indenting(each, each.indent + column - line.indent)),
    ),
  );
};

/** A tab has no width, so each column at which the line could stand is tried. */
export const tabIndent: Candidates = ({ source, text, cause, line }) => {
  if (cause.at >= line.start + line.indent)
    return [candidate("Replace the tab with a space", [{ start: cause.at, end: cause.at + 1, text: " " }], true)];
  const [above, below] = [-1, 1].map((step) => neighbour(source, line, step));
  const isTabbed = (each: Line | undefined): boolean => each !== undefined && /^ *\t/.test(each.text);
  const tabbed = [line, ...linesUnder(source, line, isTabbed)];
  const spaces = line.text.slice(0, line.indent).replaceAll("\t", "").length;
  const tabs = line.indent - spaces;
  // Deeper in a block scalar, a tab may be its text.
  const isText = above !== undefined && (!above.entry || /^[|>]/.test(above.value));
  const hasInnerTabs = isText && tabbed.some(({ text: own, indent }) => own.slice(line.indent, indent).includes("\t"));
  const widthOf = (width: number): Fix =>
    candidate(
      `${EACH_TAB} ${width} spaces`,
      tabbed.flatMap(({ start, indent }) =>
        replacements(
          text,
          start,
          start + (hasInnerTabs ? Math.min(indent, line.indent) : indent),
          /\t/g,
          " ".repeat(width),
        ),
      ),
      !hasInnerTabs && !tabbed.some(({ value }) => /^[|>]/.test(value)),
    );
  if (isTabbed(below)) return [STEP, 2 * STEP].map(widthOf);
  const same = [...linesFrom(source, line, -1)]
    .slice(0, NEAR_LINES)
    .find(({ key, dash }) => key !== "" && key === line.key && dash === line.dash);
  const hasChildren = below?.entry === true && (line.opens || (line.dash && line.key !== "" && !below.dash));
  // The likeliest columns are those of its neighbours, of the same key above, and of a tab that stands for two spaces.
  const likely = [
    hasChildren ? below.indent - STEP : undefined,
    line.entry || below?.entry ? undefined : below?.indent,
    same?.indent,
    above?.opens ? below?.indent : undefined,
    spaces > 0 ? spaces + STEP * tabs : undefined,
    above?.opens ? above.inner + STEP : line.dash ? above?.indent : above?.inner,
  ];
  const deepest = (above?.inner ?? 0) + 2 * STEP;
  const all = [
    ...new Set([
      ...likely.flatMap((column) => column ?? []),
      ...Array.from({ length: deepest + 1 }, (_, count) => deepest - count),
    ]),
  ];
  // A key with no value seldom has none on purpose.
  const leavesEmpty = (column: number): number =>
    Number(above?.opens === true && column < above.inner + Number(!line.dash)) +
    Number(line.opens && below !== undefined && below.indent < column + line.inner - line.indent + Number(!below.dash));
  return all
    .filter((column) => column >= 0 && (column > 0 || above === undefined || line.dash))
    .sort((a, b) => leavesEmpty(a) - leavesEmpty(b))
    .map((column) => candidate(`Indent it by ${column} spaces`, [indenting(line, column)], true));
};

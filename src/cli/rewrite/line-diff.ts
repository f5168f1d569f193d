// Changed lines in the unified format.

import type { Stretch } from "../../compare/align.js";
import { hunksOf, linesOf, numbered } from "../../compare/lines.js";
import { Color, paint } from "../../report/paint.js";
import { printable, printableLine } from "../../text/display.js";
import type { Terminal } from "../terminal.js";

const FILE_CONTEXT = 3;
const COLORS: Readonly<Record<string, Color>> = { "-": Color.Red, "+": Color.Green, "@": Color.Key };

/** A line of a diff in the colour of its first character. */
export const paintedLine = (line: string): string => paint(line, COLORS[line[0]]);

const range = (from: number, to: number): string =>
  to - from === 1 ? `${to}` : `${to === from ? from : from + 1},${to - from}`;

/** The hunks that turn one text into another, with `context` lines round each change. The lines have no `\n`. */
export function unifiedLines(before: string, after: string, context: number): string[] {
  const [old, fresh] = [linesOf(before), linesOf(after)];
  const [oldIds, newIds] = numbered(old, fresh);
  const groups: Stretch[][] = [];
  for (const hunk of hunksOf(oldIds, newIds)) {
    const last = groups.at(-1);
    if (last !== undefined && hunk.oldFrom - last[last.length - 1].oldTo <= 2 * context) last.push(hunk);
    else groups.push([hunk]);
  }
  const signed = (sign: string, lines: readonly string[]): string[] =>
    lines.flatMap((line) =>
      line.endsWith("\n") ? sign + line.slice(0, -1) : [sign + line, "\\ No newline at end of file"],
    );
  return groups.flatMap((hunks) => {
    const [first, last] = [hunks[0], hunks[hunks.length - 1]];
    const [above, below] = [Math.min(context, first.oldFrom), Math.min(context, old.length - last.oldTo)];
    const header = `@@ -${range(first.oldFrom - above, last.oldTo + below)} +${range(first.newFrom - above, last.newTo + below)} @@`;
    const lines = hunks.flatMap(({ oldFrom, oldTo, newFrom, newTo }, index) => [
      ...signed("-", old.slice(oldFrom, oldTo)),
      ...signed("+", fresh.slice(newFrom, newTo)),
      ...signed(" ", old.slice(oldTo, hunks[index + 1]?.oldFrom ?? oldTo + below)),
    ]);
    return [header, ...signed(" ", old.slice(first.oldFrom - above, first.oldFrom)), ...lines];
  });
}

/** Prints how a file changes, in the form that `git apply` and `patch -p1` take. */
export function printFileDiff(terminal: Terminal, name: string, before: string, after: string): void {
  const color = terminal.colors(terminal.output);
  const path = (side: string): string => {
    const whole = `${side}/${printable(name.replace(/^\.?\//, ""))}`;
    return whole.includes(" ") ? `${whole}\t` : whole;
  };
  for (const line of [`--- ${path("a")}`, `+++ ${path("b")}`])
    terminal.print(`${paint(line, color ? Color.Heading : undefined)}\n`);
  for (const line of unifiedLines(before, after, FILE_CONTEXT)) {
    if (color) terminal.print(`${paintedLine(printableLine(line.replace(/\r$/, "")))}\n`);
    else terminal.printText(`${line}\n`);
  }
}

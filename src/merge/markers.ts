// Conflict markers. A merge is written twice, once as each side would settle it, with the lines of each conflict
// marked. Where the two texts differ they go between markers, so keeping one side throughout gives that side's text.

import { hunksOf, linesOf, numbered, type Run } from "../compare/lines.js";

/** How conflicts are marked. */
export interface MarkerOptions {
  /** The length of `<<<<<<<` and the other markers. Default 7. */
  readonly markerSize?: number;
  /** The word after `<<<<<<<`. Default `"ours"`. */
  readonly oursLabel?: string;
  /** The word after `>>>>>>>`. Default `"theirs"`. */
  readonly theirsLabel?: string;
}

/** A conflict's number between two NULs, which no YAML text can contain. */
const MARK = /\0(\d+)\0/g;

/** A text with each of its lines marked as part of a conflict. */
export function marked(text: string, conflict: number): string {
  const mark = `\0${conflict}\0`;
  return mark + text.replace(/\n(?!$)/g, `\n${mark}`);
}

/** A text without its marks. */
export const unmarked = (text: string): string => (text.includes("\0") ? text.replace(MARK, "") : text);

/** Divides neighbouring conflicts that each have lines of their own. */
function separated(ours: readonly string[], theirs: readonly string[]): [string[], string[]][] {
  const byConflict = new Map<number, [string[], string[]]>();
  for (const [side, lines] of [ours, theirs].entries()) {
    let last = 0;
    for (const line of lines) {
      const conflict = Number(/^ *\0(\d+)\0/.exec(line)?.[1] ?? -1);
      if (conflict < last) return [[[...ours], [...theirs]]];
      const group = byConflict.get(conflict) ?? [[], []];
      group[side].push(line);
      byConflict.set(conflict, group);
      last = conflict;
    }
  }
  return [...byConflict].sort(([a], [b]) => a - b).map(([, group]) => group);
}

/** The runs of a merge, from its two marked texts. */
export function runsBetween(ourText: string, theirText: string): Run<string>[] {
  const [ours, theirs] = [linesOf(ourText), linesOf(theirText)];
  const [old, fresh] = numbered<unknown>(
    ...[ours, theirs].map((lines) => lines.map((line) => (line.includes("\0") ? {} : line))),
  );
  const runs: Run<string>[] = [];
  let done = 0;
  for (const { oldFrom, oldTo, newFrom, newTo } of hunksOf(old, fresh)) {
    runs.push({ settled: ours.slice(done, oldFrom) });
    for (const [own, other] of separated(ours.slice(oldFrom, oldTo), theirs.slice(newFrom, newTo)))
      runs.push({ ours: own.map(unmarked), theirs: other.map(unmarked) });
    done = oldTo;
  }
  return [...runs, { settled: ours.slice(done) }];
}

/** The text of a merge, with git's markers round each conflict. */
export function withMarkers(runs: readonly Run<string>[], options: MarkerOptions, lineBreak = "\n"): string {
  const { markerSize = 7, oursLabel = "ours", theirsLabel = "theirs" } = options;
  const marker = (char: string, label = ""): string =>
    `${char.repeat(markerSize)} ${label.replace(/[\r\n]+/g, " ")}`.trimEnd() + lineBreak;
  const whole = (lines: readonly string[]): string =>
    lines.join("") + (lines.at(-1)?.endsWith("\n") === false ? lineBreak : "");
  const textOf = (run: Run<string>): string =>
    "settled" in run
      ? run.settled.join("")
      : marker("<", oursLabel) + whole(run.ours) + marker("=") + whole(run.theirs) + marker(">", theirsLabel);
  return runs.map(textOf).join("");
}

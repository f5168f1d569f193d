// What changed between lists of lines, and the ordinary three-way merge of such changes.

import { equalPairs, type Stretch } from "./align.js";

/** Three versions of something. */
export type Three<T> = readonly [base: T, ours: T, theirs: T];

/** A stretch of a merge: items that are settled, or else what each side has there. */
export type Run<T> = { readonly settled: T[] } | { readonly ours: T[]; readonly theirs: T[] };

/** A text's lines, each with its `\n`. */
export const linesOf = (text: string): string[] => text.match(/.*?\n|.+/gs) ?? [];

/** The lists with each item as a number, the same for items that are the same. */
export function numbered<T>(...lists: (readonly T[])[]): number[][] {
  const numbers = new Map<T, number>();
  return lists.map((items) => items.map((item) => numbers.get(item) ?? numbers.set(item, numbers.size).size - 1));
}

/**
 * The stretches in which two lists differ. A pure insertion or deletion is moved as far down as it can go, as in git.
 */
export function hunksOf(old: readonly number[], fresh: readonly number[]): Stretch[] {
  const hunks: Stretch[] = [];
  let [oldFrom, newFrom] = [0, 0];
  const pairs = equalPairs(old, fresh);
  for (let index = 0; index <= pairs.length; index++) {
    const oldTo = index < pairs.length ? pairs[index][0] : old.length;
    const newTo = index < pairs.length ? pairs[index][1] : fresh.length;
    if (oldTo > oldFrom || newTo > newFrom) {
      const slides =
        (oldTo === oldFrom || newTo === newFrom) && index < pairs.length && old[oldFrom] === fresh[newFrom];
      if (slides) {
        oldFrom++;
        newFrom++;
        continue;
      }
      hunks.push({ oldFrom, oldTo, newFrom, newTo });
    }
    oldFrom = oldTo + 1;
    newFrom = newTo + 1;
  }
  return hunks;
}

/** The hunks of both sides, in the order of the base. */
const hunksOfSides = (old: readonly number[], sides: readonly number[][]): (Stretch & { side: number })[] =>
  sides
    .flatMap((items, side) => hunksOf(old, items).map((hunk) => ({ ...hunk, side })))
    .sort((a, b) => a.oldFrom - b.oldFrom || a.oldTo - b.oldTo);

/**
 * Merges lists as git merges lines: changes that overlap or touch are a conflict, unless they are the same. With
 * `mayTouch`, changes that only touch do not conflict.
 */
export function mergeRuns<T>([base, ours, theirs]: Three<readonly T[]>, mayTouch = false): Run<T>[] {
  const [old, ...fresh] = numbered(base, ours, theirs);
  const hunks = hunksOfSides(old, fresh);
  const runs: Run<T>[] = [];
  /** How far each side's places are from the base's. */
  const shifts = [0, 0];
  let done = 0;
  for (let at = 0; at < hunks.length; ) {
    const from = hunks[at].oldFrom;
    runs.push({ settled: base.slice(done, from) });
    const starts = shifts.map((shift) => from + shift);
    const changed = [false, false];
    for (done = from; at < hunks.length && hunks[at].oldFrom <= done - Number(mayTouch && done > from); at++) {
      const { side, oldTo, newTo } = hunks[at];
      [done, shifts[side], changed[side]] = [Math.max(done, oldTo), newTo - oldTo, true];
    }
    const [own, other] = [ours, theirs].map((items, side) => items.slice(starts[side], done + shifts[side]));
    if (changed[0] && changed[1]) runs.push(...narrowed(own, other));
    else runs.push({ settled: changed[0] ? own : other });
  }
  return [...runs, { settled: base.slice(done) }];
}

/** A conflict, less what both sides start and end with. */
function narrowed<T>(ours: T[], theirs: T[]): Run<T>[] {
  const most = Math.min(ours.length, theirs.length);
  let [head, tail] = [0, 0];
  while (head < most && ours[head] === theirs[head]) head++;
  if (head === Math.max(ours.length, theirs.length)) return [{ settled: ours }];
  while (head + tail < most && ours.at(-1 - tail) === theirs.at(-1 - tail)) tail++;
  return [
    { settled: ours.slice(0, head) },
    { ours: ours.slice(head, ours.length - tail), theirs: theirs.slice(head, theirs.length - tail) },
    { settled: ours.slice(ours.length - tail) },
  ];
}

/** The merged items, if there is no conflict. */
export const settledOf = <T>(runs: readonly Run<T>[]): T[] | undefined =>
  runs.every((run) => "settled" in run) ? runs.flatMap((run) => run.settled) : undefined;

/** The line merge of three texts. */
export const lineRuns = ([base, ours, theirs]: Three<string>, mayTouch = false): Run<string>[] =>
  mergeRuns([linesOf(base), linesOf(ours), linesOf(theirs)], mayTouch);

/** The line merge of three texts, if it is clean. */
export const mergeLines = (texts: Three<string>): string | undefined => settledOf(lineRuns(texts))?.join("");

/**
 * The line merge of three texts, if it is clean however repeated lines are aligned (git's algorithms differ on that).
 * The two sides' changes must be separated by a line that equals none of the changed lines.
 */
export function mergeLinesIfCertain(texts: Three<string>): string | undefined {
  const [old, ...fresh] = numbered(...texts.map(linesOf));
  const hunks = hunksOfSides(old, fresh);
  const changed = new Set(
    hunks.flatMap((own) => [...old.slice(own.oldFrom, own.oldTo), ...fresh[own.side].slice(own.newFrom, own.newTo)]),
  );
  const isFixed = (line: number): boolean => !changed.has(line);
  const isParted = hunks.slice(1).every(({ side, oldFrom, oldTo }, at) => {
    const between = old.slice(hunks[at].oldTo, oldFrom);
    // If no line lies between the two changes, such a line must come both before and after them.
    const isApart = between.length > 0 ? between.some(isFixed) : isFixed(old[oldFrom - 1]) && isFixed(old[oldTo]);
    return side === hunks[at].side || isApart;
  });
  return isParted ? mergeLines(texts) : undefined;
}

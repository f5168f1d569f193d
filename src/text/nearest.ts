import { quoted } from "./display.js";

/** Longer names are compared by their start, which keeps a suggestion cheap whatever the input. */
const LONGEST_NAME = 64;
const MOST_CANDIDATES = 2000;

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
export function distance(a: string, b: string): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    older = above;
    above = row;
  }
  return above[b.length];
}

/**
 * The candidate most like `name`, if it is at most `limit` edits away. With no limit it must be close, and share
 * something with the name. Case is ignored.
 */
export function nearest(name: string, candidates: Iterable<string>, limit?: number): string | undefined {
  const fold = (text: string): string => text.slice(0, LONGEST_NAME).toLowerCase();
  const wanted = fold(name);
  let best: string | undefined;
  let least = (limit ?? Math.max(1, Math.ceil(name.length / 3))) + 1;
  let count = 0;
  for (const candidate of candidates) {
    if (++count > MOST_CANDIDATES) break;
    const folded = fold(candidate);
    if (Math.abs(folded.length - wanted.length) >= least) continue;
    const slips = distance(wanted, folded);
    if (slips < least && (limit !== undefined || slips < Math.max(wanted.length, folded.length)))
      [best, least] = [candidate, slips];
  }
  return best;
}

/** The sentence that suggests the candidate most like `name`, if one is near enough. */
export function didYouMean(name: string, candidates: Iterable<string>, limit?: number): string | undefined {
  const best = nearest(name, candidates, limit);
  return best === undefined ? undefined : `Did you mean ${quoted(best)}?`;
}

/** The name that a hint from {@link didYouMean} suggests, unless it was too long or too odd to be shown as it is. */
export const suggestionIn = (hint: string | undefined): string | undefined =>
  /^Did you mean "([^"\\…]+)"\?/.exec(hint ?? "")?.[1];

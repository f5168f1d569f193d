// Lines up an old list with a new one, so that an edit touches only the items that changed.
import { firstPassing } from "../text/search.js";

/** An old index and the new index that it becomes. */
export type Pair = readonly [old: number, fresh: number];

/** A part of the old list, and the part of the new list that stands for it. */
export interface Stretch {
  readonly oldFrom: number;
  readonly oldTo: number;
  readonly newFrom: number;
  readonly newTo: number;
}

/** Longer stretches are lined up by a quicker rule than the full table. */
const LARGEST_TABLE = 250_000;
/** How often a stretch may be split recursively. Each level rereads the lists, so the limit keeps the time linear. */
const MOST_CUTS = 4;

const fitsTable = ({ oldFrom, oldTo, newFrom, newTo }: Stretch): boolean =>
  (oldTo - oldFrom) * (newTo - newFrom) <= LARGEST_TABLE;

/** The pairs, in order, with the highest total score. A pair that scores 0 is never made. */
function bestPairs({ oldFrom, oldTo, newFrom, newTo }: Stretch, score: (old: number, fresh: number) => number): Pair[] {
  const width = newTo - newFrom + 1;
  const best = new Float64Array((oldTo - oldFrom + 1) * width);
  const cell = (old: number, fresh: number): number => (old - oldFrom) * width + fresh - newFrom;
  for (let old = oldTo - 1; old >= oldFrom; old--) {
    for (let fresh = newTo - 1; fresh >= newFrom; fresh--) {
      const at = cell(old, fresh);
      best[at] = Math.max(best[at + width + 1] + score(old, fresh), best[at + width], best[at + 1]);
    }
  }
  const pairs: Pair[] = [];
  for (let old = oldFrom, fresh = newFrom; old < oldTo && fresh < newTo; ) {
    const at = cell(old, fresh);
    const own = score(old, fresh);
    if (own > 0 && best[at] === best[at + width + 1] + own) pairs.push([old++, fresh++]);
    else if (best[at] === best[at + width]) old++;
    else fresh++;
  }
  return pairs;
}

/** Where each value stands in a stretch of a list, last place first. */
function placesIn(items: readonly number[], from: number, to: number): Map<number, number[]> {
  const places = new Map<number, number[]>();
  for (let index = to - 1; index >= from; index--) {
    if (places.get(items[index])?.push(index) === undefined) places.set(items[index], [index]);
  }
  return places;
}

/**
 * Pairs each item with the next equal one, and keeps the longest run of those pairs that is in order. With `unique`,
 * only items that stand once in each list are paired.
 */
function increasingPairs(old: readonly number[], fresh: readonly number[], stretch: Stretch, unique: boolean): Pair[] {
  const places = placesIn(fresh, stretch.newFrom, stretch.newTo);
  const own = unique ? placesIn(old, stretch.oldFrom, stretch.oldTo) : undefined;
  type Link = { readonly pair: Pair; readonly before: Link | undefined };
  const tails: Link[] = [];
  for (let index = stretch.oldFrom; index < stretch.oldTo; index++) {
    const found = places.get(old[index]);
    if (own !== undefined && (found?.length !== 1 || own.get(old[index])?.length !== 1)) continue;
    const place = found?.pop();
    if (place === undefined) continue;
    const low = firstPassing(tails.length, (at) => tails[at].pair[1] >= place);
    tails[low] = { pair: [index, place], before: tails[low - 1] };
  }
  const pairs: Pair[] = [];
  for (let link = tails.at(-1); link !== undefined; link = link.before) pairs.push(link.pair);
  return pairs.reverse();
}

/** Adds the pairs of a stretch. One too long for the table is first split at its unique items, up to `cuts` deep. */
function addPairs(old: readonly number[], fresh: readonly number[], whole: Stretch, cuts: number, pairs: Pair[]): void {
  let { oldFrom, oldTo, newFrom, newTo } = whole;
  while (oldFrom < oldTo && newFrom < newTo && old[oldFrom] === fresh[newFrom]) pairs.push([oldFrom++, newFrom++]);
  while (oldFrom < oldTo && newFrom < newTo && old[oldTo - 1] === fresh[newTo - 1])
    [oldTo, newTo] = [oldTo - 1, newTo - 1];
  if (oldFrom < oldTo && newFrom < newTo) {
    const stretch = { oldFrom, oldTo, newFrom, newTo };
    const fixed = fitsTable(stretch) || cuts === 0 ? [] : increasingPairs(old, fresh, stretch, true);
    for (const pair of fixed) {
      addPairs(old, fresh, { oldFrom, oldTo: pair[0], newFrom, newTo: pair[1] }, cuts - 1, pairs);
      pairs.push(pair);
      [oldFrom, newFrom] = [pair[0] + 1, pair[1] + 1];
    }
    if (fixed.length > 0) addPairs(old, fresh, { oldFrom, oldTo, newFrom, newTo }, cuts - 1, pairs);
    else if (fitsTable(stretch)) pairs.push(...bestPairs(stretch, (a, b) => Number(old[a] === fresh[b])));
    else for (const pair of increasingPairs(old, fresh, stretch, false)) pairs.push(pair);
  }
  while (oldTo < whole.oldTo) pairs.push([oldTo++, newTo++]);
}

/** As many pairs of equal items as can stay in order. */
export function equalPairs(old: readonly number[], fresh: readonly number[]): Pair[] {
  const pairs: Pair[] = [];
  addPairs(old, fresh, { oldFrom: 0, oldTo: old.length, newFrom: 0, newTo: fresh.length }, MOST_CUTS, pairs);
  return pairs;
}

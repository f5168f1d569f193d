// Matches the items of a new list with those of the old one, even if they have moved or changed.

import type { Pair } from "./align.js";
import { equalPairs } from "./align.js";
import { type Ids, nameOfKey } from "./value-ids.js";

/** The keys that name an item, in the order that they are tried. */
export const IDENTIFYING_KEYS: readonly string[] = ["name", "id", "key", "uses"];

/** Two changed items are the same item if they are at least this alike, from 0 to 1. */
const LEAST_LIKENESS = 0.3;
/** Items that are not in the same place have to be this alike to count as one that has moved. */
const LEAST_MOVED_LIKENESS = 0.5;
/** With more pairs of changed items than this, only those in one stretch between known pairs are compared. */
const MOST_PAIRS = 250_000;
const MOST_WORDS = 32;
/** Joins a key to its whole value in the parts of an item. */
const SAME_VALUE = "\0=";

const wordsOf = (value: unknown): string[] =>
  String(value)
    .split(/[^\p{L}\d]+/u, MOST_WORDS)
    .filter(Boolean);

/** Pairs the items of lists. */
export class ItemMatcher {
  private readonly parts = new Map<number, Set<string>>();

  constructor(
    private readonly ids: Ids,
    private readonly keys: readonly string[] = IDENTIFYING_KEYS,
  ) {}

  /** An item's value under an identifying key. The `@version` of a `uses` value is ignored. */
  private identity(item: unknown, key: string): string | undefined {
    const level = this.ids.levelOf(item);
    const found = level.kind === "mapping" ? level.entries.find(([own]) => nameOfKey(own) === key) : undefined;
    const value = found && this.ids.levelOf(found[1]);
    if (value?.kind !== "scalar") return undefined;
    const text = value.spelling?.text ?? String(value.value);
    return key === "uses" ? text.replace(/(?<=.)@.*/, "") : text;
  }

  /** An item's features: its words, keys and values. Similarity is measured by how many of them two items share. */
  private partsOf(value: unknown): Set<string> {
    const { ids } = this;
    const known = this.parts.get(ids.numberOf(value));
    if (known !== undefined) return known;
    const level = ids.levelOf(value);
    let parts: string[];
    if (level.kind === "scalar") parts = wordsOf(level.value);
    else if (level.kind === "sequence") parts = level.items.map((item) => `[${ids.numberOf(item)}`);
    else {
      parts = level.entries.flatMap(([key, item]) => {
        const [name, inner] = [`{${nameOfKey(key) ?? ids.numberOf(key)}`, ids.levelOf(item)];
        const words = inner.kind === "scalar" ? wordsOf(inner.value).slice(0, 4) : [];
        const children =
          inner.kind === "mapping" ? inner.entries.slice(0, 4).map(([, child]) => ids.numberOf(child)) : [];
        return [
          name,
          `${name}${SAME_VALUE}${ids.numberOf(item)}`,
          ...[...words, ...children].map((part) => `${name}\0 ${part}`),
        ];
      });
    }
    this.parts.set(ids.numberOf(value), new Set(parts));
    return this.partsOf(value);
  }

  /** How alike two values are, from 0 to 1. */
  private likeness(old: unknown, fresh: unknown): number {
    const [had, has] = [this.partsOf(old), this.partsOf(fresh)];
    let shared = 0;
    for (const part of had) if (has.has(part)) shared++;
    return (2 * shared) / Math.max(had.size + has.size, 1);
  }

  /** Whether two mappings have a key with the same value. */
  private sharesEntry(old: unknown, fresh: unknown): boolean {
    const has = this.partsOf(fresh);
    return [...this.partsOf(old)].some((part) => part.includes(SAME_VALUE) && has.has(part));
  }

  private isRenamed(old: unknown, fresh: unknown): boolean {
    const key = this.keys.find(
      (each) => this.identity(old, each) !== undefined && this.identity(fresh, each) !== undefined,
    );
    return key !== undefined && this.identity(old, key) !== this.identity(fresh, key);
  }

  /** For each new item, the index of the old one that it is, if any. */
  match(old: readonly unknown[], fresh: readonly unknown[]): (number | undefined)[] {
    const [oldIds, freshIds] = [old, fresh].map((items) => Array.from(items, (item) => this.ids.numberOf(item)));
    const origins = new Array<number | undefined>(fresh.length).fill(undefined);
    const taken = new Set<number>();
    const pair = (from: number, to: number): void => {
      origins[to] = from;
      taken.add(from);
    };
    const unpairedOld = (): number[] => [...oldIds.keys()].filter((index) => !taken.has(index));
    const unpairedNew = (): number[] => [...freshIds.keys()].filter((index) => origins[index] === undefined);
    /** Pairs the items that have the same label, in turn. With `once`, only where one item on each side has it. */
    const pairBy = (
      oldLabel: (index: number) => unknown,
      newLabel: (index: number) => unknown,
      once: boolean,
    ): void => {
      const groups = new Map<unknown, [number[], number[]]>();
      const groupOf = (label: unknown): [number[], number[]] =>
        groups.get(label) ?? (groups.set(label, [[], []]).get(label) as [number[], number[]]);
      for (const index of unpairedOld()) groupOf(oldLabel(index))[0].push(index);
      for (const index of unpairedNew()) groupOf(newLabel(index))[1].push(index);
      groups.delete(undefined);
      for (const [from, to] of groups.values()) {
        if (once && (from.length !== 1 || to.length !== 1)) continue;
        for (let at = 0; at < Math.min(from.length, to.length); at++) pair(from[at], to[at]);
      }
    };

    for (const [from, to] of equalPairs(oldIds, freshIds)) pair(from, to);
    if (taken.size === Math.min(old.length, fresh.length)) return origins;
    pairBy(
      (index) => oldIds[index],
      (index) => freshIds[index],
      false,
    );
    for (const key of this.keys)
      pairBy(
        (index) => this.identity(old[index], key),
        (index) => this.identity(fresh[index], key),
        true,
      );

    const pairAlike = (from: readonly number[], to: readonly number[], hasMoved: boolean): void => {
      if (from.length * to.length > MOST_PAIRS) return;
      const scored = from.flatMap((a) =>
        to.flatMap((b) => {
          const likeness = this.likeness(old[a], fresh[b]);
          const isAlike =
            likeness >= (hasMoved ? LEAST_MOVED_LIKENESS : LEAST_LIKENESS) &&
            (!this.isRenamed(old[a], fresh[b]) || (!hasMoved && this.sharesEntry(old[a], fresh[b])));
          return isAlike ? [{ a, b, likeness }] : [];
        }),
      );
      scored.sort((x, y) => y.likeness - x.likeness || Math.abs(x.a - x.b) - Math.abs(y.a - y.b));
      for (const { a, b } of scored) if (!taken.has(a) && origins[b] === undefined) pair(a, b);
    };
    const stretches = (): [number[], number[]][] => stretchesBetween(origins, old.length, taken);
    const isCollection = (item: unknown): boolean => this.ids.levelOf(item).kind !== "scalar";
    // Only collections count as both moved and changed. A similar scalar elsewhere is more likely a new one.
    pairAlike(
      unpairedOld().filter((index) => isCollection(old[index])),
      unpairedNew(),
      true,
    );
    for (const [from, to] of stretches()) pairAlike(from, to, false);
    // If as many old as new items are left in a gap, pair them by position, unless both name and content differ.
    for (const [from, to] of stretches()) {
      if (from.length !== to.length) continue;
      for (const [at, a] of from.entries())
        if (!this.isRenamed(old[a], fresh[to[at]]) || this.sharesEntry(old[a], fresh[to[at]])) pair(a, to[at]);
    }
    return origins;
  }
}

/** The unpaired old and new items between each two pairs that stay in order. */
function stretchesBetween(
  origins: readonly (number | undefined)[],
  oldLength: number,
  taken: ReadonlySet<number>,
): [number[], number[]][] {
  const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, at) => from + at);
  let [oldFrom, newFrom] = [0, 0];
  return [...pairsInOrder(origins, oldLength), [oldLength, origins.length]].map(([oldTo, newTo]) => {
    const stretch: [number[], number[]] = [
      range(oldFrom, oldTo).filter((index) => !taken.has(index)),
      range(newFrom, newTo).filter((index) => origins[index] === undefined),
    ];
    [oldFrom, newFrom] = [oldTo + 1, newTo + 1];
    return stretch;
  });
}

/** As many of the pairs that {@link ItemMatcher.match} gives as can stay in order. */
export const pairsInOrder = (origins: readonly (number | undefined)[], oldLength: number): Pair[] =>
  equalPairs(
    Array.from({ length: oldLength }, (_, index) => index),
    origins.map((index) => index ?? -1),
  );

/**
 * For each new item, the first unpaired old one with the same value under `key`. An item without that key is matched by
 * its whole value.
 */
export function matchByKey(
  ids: Ids,
  key: string,
  old: readonly unknown[],
  fresh: readonly unknown[],
): (number | undefined)[] {
  const identify = (item: unknown): number => {
    const level = ids.levelOf(item);
    const entry = level.kind === "mapping" ? level.entries.find(([own]) => nameOfKey(own) === key) : undefined;
    return entry === undefined ? -1 - ids.numberOf(item) : ids.numberOf(entry[1]);
  };
  return matchLabels(old.map(identify), fresh.map(identify));
}

/** Pairs the items that have the same label, in turn. One with no label is left unpaired. */
export function matchLabels(old: readonly unknown[], fresh: readonly unknown[]): (number | undefined)[] {
  const places = new Map<unknown, number[]>();
  for (let index = old.length - 1; index >= 0; index--) {
    if (places.get(old[index])?.push(index) === undefined) places.set(old[index], [index]);
  }
  places.delete(undefined);
  return fresh.map((label) => places.get(label)?.pop());
}

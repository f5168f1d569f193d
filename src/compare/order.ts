// The order in which merged entries stand.

import { keyName } from "../rules/keys.js";
import { firstPassing } from "../text/search.js";
import { equalPairs } from "./align.js";
import { mergeRuns, numbered, settledOf, type Three } from "./lines.js";
import { additionsOf, isCommon, isEntry, type Pairable, SIDES, Side, type Slot } from "./slots.js";

/** Whether two lists of the same slots have one order. */
export const isInOrder = (a: readonly Slot[], b: readonly Slot[]): boolean =>
  a.every((slot, index) => slot === b[index]);

/** The order of the slots that every version has, unless the two sides' changes to it clash. */
function commonOrder<S extends Slot>([base, ours, theirs]: Three<S[]>): S[] | undefined {
  if (isInOrder(base, ours)) return theirs;
  if (isInOrder(base, theirs) || isInOrder(ours, theirs)) return ours;
  const merged = settledOf(mergeRuns([base, ours, theirs]));
  return merged?.length === base.length && new Set(merged).size === base.length ? merged : undefined;
}

function nameOfSlot(slot: Slot): string | undefined {
  const piece = slot[Side.Ours] ?? slot[Side.Theirs] ?? slot[Side.Base];
  return piece?.key === undefined ? undefined : keyName(piece.tape, piece.key);
}

const isSorted = (names: readonly string[]): boolean => names.every((name, at) => at === 0 || names[at - 1] <= name);

/**
 * The order of the merged slots. An added entry goes before the entry that follows it on its own side. Returns
 * `undefined` for an ordered collection that the sides reordered in conflicting ways.
 */
export function orderOf<S extends Slot>(versions: Three<S[]>, isOrdered: boolean): S[] | undefined {
  const [base, ours, theirs] = versions.map((own) => own.filter(isCommon));
  const entriesIn = (own: Slot[]): Slot[] => own.filter(([piece]) => isEntry(piece as Pairable));
  const clashes = (): boolean => isOrdered && !commonOrder([entriesIn(base), entriesIn(ours), entriesIn(theirs)]);
  const merged = commonOrder([base, ours, theirs]);
  if (merged === undefined && clashes()) return undefined;
  const common = merged ?? (isInOrder(entriesIn(base), entriesIn(ours)) ? theirs : ours);

  /** The slots that stand before each slot, or before the end, last first. */
  const ahead = SIDES.map(() => new Map<Slot | undefined, S[]>());
  const places = new Map<Slot, Slot | undefined>();
  for (const [at, side] of SIDES.entries()) {
    const own = side === Side.Ours ? ours : theirs;
    const isReordered = !isInOrder(own, common);
    const [ownIds, commonIds] = isReordered ? numbered(own, common) : [];
    const stays = isReordered ? new Set(equalPairs(ownIds, commonIds).map(([index]) => own[index])) : undefined;
    const keyed = isReordered ? common.filter((slot) => nameOfSlot(slot) !== undefined) : [];
    const names = keyed.map((slot) => nameOfSlot(slot) as string);
    const wasSorted = names.length > 1 && isSorted(names);
    let [place, next]: (Slot | undefined)[] = [];
    for (const slot of versions[side].toReversed()) {
      if (isCommon(slot)) {
        if (stays?.has(slot) ?? true) place = next = slot;
      } else if (places.has(slot)) {
        if (places.get(slot) === place) next = slot;
      } else {
        const name = wasSorted ? nameOfSlot(slot) : undefined;
        const before = name === undefined ? next : keyed[firstPassing(names.length, (index) => names[index] > name)];
        places.set(slot, place);
        if (ahead[at].get(before)?.push(slot) === undefined) ahead[at].set(before, [slot]);
      }
    }
  }
  // Where both sides added at one place, order the additions by the base entries they replace. Ours wins a tie.
  const ranks = new Map<Slot, number>();
  for (const [index, slot] of versions[Side.Base].entries()) if (!isCommon(slot)) ranks.set(slot, index);
  for (const { from, added, removed } of SIDES.flatMap((side) => additionsOf(versions, side)))
    for (const slot of added) ranks.set(slot, from + (removed.length + 1) / 2);
  const rankOfLast = (own: readonly Slot[]): number => ranks.get(own[own.length - 1]) ?? Infinity;
  const order: S[] = [];
  const add = (slot: S | undefined): void => {
    const [own = [], other = []] = ahead.map((each) => each.get(slot));
    while (own.length + other.length > 0) add((rankOfLast(own) <= rankOfLast(other) ? own : other).pop());
    if (slot !== undefined) order.push(slot);
  };
  for (const slot of [...common, undefined]) add(slot);
  return order;
}

/** Whether each item that a side added keeps its place in `order`: the same neighbours, or the same items before it. */
export function keepsPlaces(order: readonly Slot[], own: readonly Slot[], isAdded: (slot: Slot) => boolean): boolean {
  const isKept = (slot: Slot): boolean => isAdded(slot) || (isCommon(slot) && isEntry(slot[Side.Base] as Pairable));
  const kept = own.filter(isKept);
  const wanted = new Set(kept);
  const places = new Map(order.filter((slot) => wanted.has(slot)).map((slot, index) => [slot, index]));
  const placeOf = (index: number): number => places.get(kept[index]) ?? index;
  let furthest = -1;
  return kept.every((slot, index) => {
    const place = placeOf(index);
    furthest = Math.max(furthest, place);
    const hasNeighbours = placeOf(index - 1) === place - 1 && placeOf(index + 1) === place + 1;
    return !isAdded(slot) || hasNeighbours || (place === index && furthest === index);
  });
}

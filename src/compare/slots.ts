// Slots, which hold one entry across the three versions, and the hunks in which a side added or removed slots.

import type { NodeId, Tape } from "../tape/tape.js";
import type { Three } from "./lines.js";

/** The index of each version in a {@link Three}. */
export const enum Side {
  Base = 0,
  Ours = 1,
  Theirs = 2,
}

/** An entry, a document's root, or comment lines that stand apart from any entry. */
export interface Pairable {
  readonly tape: Tape;
  readonly key: NodeId | undefined;
  /** {@link NO_VALUE} for comment lines alone. */
  readonly value: NodeId;
  /** The comment lines above it. For a root, all that comes before it. */
  readonly lead: string;
  /** The stretch from its key or dash through the comment lines under it. Between brackets it ends with the value. */
  readonly start: number;
  readonly end: number;
}

/** One entry, as each version has it. */
export type Slot<T extends Pairable = Pairable> = [base: T | undefined, ours: T | undefined, theirs: T | undefined];

/** What a side added after the base's slot `from`, and the base's slots that it lacks there. */
export interface Hunk<S extends Slot> {
  readonly from: number;
  readonly added: S[];
  readonly removed: S[];
}

/** The value of an entry that is only comment lines. */
export const NO_VALUE = -1;
/** The two versions that have changed. */
export const SIDES = [Side.Ours, Side.Theirs] as const;

/** The opposite side. */
export const otherSide = (side: Side): Side => Side.Ours + Side.Theirs - side;
/** Whether all three versions have an entry. */
export const isCommon = (slot: Slot): boolean => !slot.includes(undefined);
/** Whether a piece is more than comment lines. */
export const isEntry = (piece: Pairable): boolean => piece.value !== NO_VALUE;
/** Comment lines without indents or empty lines, for comparing their text. */
export const wordsOfLines = (lines: string): string => lines.replace(/[ \t]*\n\s*/g, "\n").trim();

/** An entry's text from `start` to `end`. */
export const bodyOf = ({ tape, start, end }: Pairable): string => tape.source.text.slice(start, end);

/** The side to take: the one that changed, or ours. `undefined` if both changed, differently. */
export function winnerOf<T>([base, ours, theirs]: Three<T>): Side | undefined {
  if (theirs === base || theirs === ours) return Side.Ours;
  return ours === base ? Side.Theirs : undefined;
}

/** Maps the three versions of something. */
export const each = <T, U>([base, ours, theirs]: Three<T>, map: (version: T) => U): Three<U> => [
  map(base),
  map(ours),
  map(theirs),
];

/** The places where a side added something. */
export function additionsOf<S extends Slot>(versions: Three<readonly S[]>, side: Side): Hunk<S>[] {
  const base = versions[Side.Base];
  const hunks: Hunk<S>[] = [];
  let places: Map<Slot, number> | undefined;
  for (const [at, slot] of versions[side].entries()) {
    const previous = versions[side][at - 1];
    if (slot[Side.Base]) continue;
    if (previous === undefined || previous[Side.Base]) {
      places ??= new Map(base.map((own, index) => [own, index]));
      const from = places.get(previous) ?? -1;
      let to = from + 1;
      while (to < base.length && !base[to][side]) to++;
      hunks.push({ from, added: [], removed: base.slice(from + 1, to) });
    }
    hunks[hunks.length - 1].added.push(slot);
  }
  return hunks;
}

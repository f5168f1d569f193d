// Finds comments that are above a different entry in one version, as when a commented example is filled in. They are
// detached and merged by themselves, so that they do not appear once for each entry.

import { linesOf, type Three } from "../compare/lines.js";
import { isEntry, NO_VALUE, SIDES, Side } from "../compare/slots.js";
import type { Piece, Pieces } from "./pieces.js";

const firstLine = (piece: Piece | undefined): string | undefined => piece?.lead.split("\n", 1)[0].trim();
const wordsOf = (piece: Piece | undefined): string[] => linesOf(piece?.lead ?? "").map((line) => line.trim());

/** How many lines at the end of two leads are the same. */
function commonEnd(old: readonly string[], fresh: readonly string[]): number {
  let count = 0;
  while (count < old.length - 1 && old.at(-1 - count) === fresh.at(-1 - count)) count++;
  return count;
}

/** For each piece whose lead is to be cut, how many of its last lines stay with it. */
function cutsOf(versions: Three<Pieces[]>): Map<Piece, number> {
  const cuts = new Map<Piece, number>();
  const cut = (piece: Piece | undefined, kept: number): void => {
    if (piece !== undefined && isEntry(piece) && !piece.inFlow)
      cuts.set(piece, Math.min(kept, cuts.get(piece) ?? kept));
  };
  for (const side of SIDES) {
    const own = versions[side];
    let places: Map<Pieces, number> | undefined;
    /** The nearest entry at or after the current one that this side still has. */
    let next: Pieces | undefined;
    for (const slot of versions[Side.Base].toReversed()) {
      const base = slot[Side.Base] as Piece;
      if (slot[side]) next = slot;
      if (base.lead === "" || !isEntry(base) || firstLine(base) === firstLine(slot[side])) continue;
      places ??= new Map(own.map((each, index) => [each, index]));
      const end = next === undefined ? own.length : (places.get(next) as number);
      let start = end;
      while (start > 0 && !own[start - 1][Side.Base]) start--;
      const newOwner = own
        .slice(start, end + 1)
        .find((each) => firstLine(each[side]) === firstLine(base) && firstLine(each[Side.Base]) !== firstLine(base));
      if (newOwner === undefined) continue;
      cut(newOwner[side], wordsOf(newOwner[Side.Base]).length);
      const kept = commonEnd(wordsOf(base), wordsOf(slot[side]));
      for (const piece of slot) if (piece !== slot[side]) cut(piece, kept);
    }
  }
  return cuts;
}

/** The pieces with such comments set apart, or `undefined` if there are none. */
export function detachComments(versions: Three<Pieces[]>): Three<Piece[]> | undefined {
  const cuts = cutsOf(versions);
  const apart = (side: Side): Piece[] =>
    versions[side].flatMap((slot) => {
      const piece = slot[side] as Piece;
      const lines = linesOf(piece.lead);
      const count = lines.length - (cuts.get(piece) ?? lines.length);
      if (count <= 0) return piece;
      const comment = {
        ...piece,
        key: undefined,
        value: NO_VALUE,
        lead: lines.slice(0, count).join(""),
        start: 0,
        end: 0,
      };
      return [comment, { ...piece, gap: "", lead: lines.slice(count).join("") }];
    });
  return cuts.size === 0 ? undefined : [apart(Side.Base), apart(Side.Ours), apart(Side.Theirs)];
}

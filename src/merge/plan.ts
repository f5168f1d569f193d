// How the versions of a collection go together: its style, and which entries stand in what order.

import type { Three } from "../compare/lines.js";
import { Pairing, type Reading } from "../compare/pairing.js";
import { each, Side } from "../compare/slots.js";
import { Kind } from "../tape/tape.js";
import { shifted } from "../text/gaps.js";
import { layoutOf } from "./choices.js";
import { detachComments } from "./leads.js";
import { type Contents, canRestyle, commentsOf, contentsOf, isBlock, type Piece, type Pieces } from "./pieces.js";

/** A collection whose entries have been paired and put in order. */
export interface Plan {
  readonly kind: Kind;
  readonly isFlow: boolean;
  readonly contents: Three<Contents | undefined>;
  readonly order: readonly Pieces[];
}

/** A list whose items cannot be paired or put in order. */
export interface Unclear extends Omit<Plan, "order"> {
  readonly hasRivals: boolean;
}

/** A slot with the same piece in all three versions, so that it is written unchanged. */
export const thrice = (piece: Piece): Pieces => [piece, piece, piece];

/** Pairs the entries of a value that is a collection of one kind in every version, or empty. */
export function planOf(
  pieces: Three<Piece | undefined>,
  inFlow: boolean,
  reading: Reading,
): Plan | Unclear | undefined {
  const filled = pieces.filter((piece) => piece !== undefined && !piece.tape.isEmpty(piece.value)) as Piece[];
  const [kind, ...others] = filled.map(({ tape, value }) => tape.kindOf(value));
  if ((kind !== Kind.Mapping && kind !== Kind.Sequence) || others.some((other) => other !== kind)) return undefined;
  const contents = each(pieces, (piece) => piece && contentsOf(piece));
  if (pieces.some((piece, side) => piece && !contents[side])) return undefined;

  const withEntries = pieces.filter((_, side) => contents[side]?.pieces.length) as Piece[];
  const wantsFlow =
    layoutOf(each(pieces, (piece) => (piece && withEntries.includes(piece) ? !isBlock(piece) : undefined))) ?? true;
  const canBe = (flow: boolean): boolean => withEntries.every((piece) => isBlock(piece) !== flow || canRestyle(piece));
  const isFlow = inFlow || (wantsFlow && canBe(true));
  if (!isFlow && !canBe(false)) return undefined;

  const isTagged = filled.some(({ tape, value }) => reading.ids.tagOf({ tape, node: value }) !== undefined);
  const holder = kind === Kind.Mapping ? "mapping" : isTagged ? "tuple" : "sequence";
  const lists = each(contents, (own) => own?.pieces ?? []);
  const isAlone = pieces[Side.Ours] === pieces[Side.Theirs];
  if (isAlone) return { kind, isFlow, contents, order: lists[Side.Ours].map(thrice) };
  const first = new Pairing(holder, lists, reading);
  const apart = isFlow ? undefined : detachComments(first.versions);
  const pairing = apart === undefined ? first : new Pairing(holder, apart, reading);
  const order = pairing.order(kind === Kind.Sequence);
  // A changed unnamed item looks like a removal and an addition, which would lose the other side's comment edits.
  const losesComments = ([base, ours, theirs]: Pieces): boolean =>
    pairing.unnamed.has(base) &&
    !ours !== !theirs &&
    commentsOf((ours ?? theirs) as Piece).join() !== commentsOf(base as Piece).join();
  if (order === undefined || order.some(losesComments)) return { kind, isFlow, contents, hasRivals: pairing.hasRivals };
  const withPieces = (side: Side): Contents | undefined =>
    contents[side] && { ...contents[side], pieces: (apart ?? lists)[side] };
  return { kind, isFlow, order, contents: each([Side.Base, Side.Ours, Side.Theirs], withPieces) };
}

/**
 * The white space before an entry. The space before a collection's first entry stays there, whichever entry that is.
 */
export function gapOf({ contents, isFlow }: Plan, slot: Pieces, isFirst: boolean, column: number): string | undefined {
  const gapIn = (piece: Piece | undefined): string | undefined =>
    piece?.inFlow === isFlow ? (isFlow ? shifted(piece.gap, column - piece.column) : piece.gap) : undefined;
  const nth = (index: number): Three<string | undefined> => each(contents, (own) => gapIn(own?.pieces[index]));
  if (isFirst) return layoutOf(nth(0));
  const isInner = (piece: Piece | undefined): boolean => !contents.some((own) => own?.pieces[0] === piece);
  const gaps = each(slot, (piece) => (isInner(piece) ? gapIn(piece) : undefined));
  return layoutOf(gaps) ?? nth(1).find((gap, side) => slot[side] && gap !== undefined) ?? layoutOf(nth(1));
}

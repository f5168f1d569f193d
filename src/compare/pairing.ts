// Which pieces of the three versions are one entry: those with the same key, the same identity or the same content.

import type { LoadSettings } from "../input/load-options.js";
import { equalPairs } from "./align.js";
import {
  areDistinct,
  commonColumns,
  documentIdentities,
  identitiesOf,
  isDistinguishing,
  statedLabels,
  uniqueLabels,
} from "./identity.js";
import { type ItemMatcher, matchLabels } from "./items.js";
import { mergeLinesIfCertain, numbered, type Three } from "./lines.js";
import { isInOrder, keepsPlaces, orderOf } from "./order.js";
import {
  additionsOf,
  bodyOf,
  each,
  isCommon,
  isEntry,
  otherSide,
  type Pairable,
  SIDES,
  Side,
  type Slot,
  winnerOf,
  wordsOfLines,
} from "./slots.js";
import type { TapeIds, TapeValue } from "./tape-ids.js";
import { keyLabel, type Origins } from "./versions.js";

/** The kind of collection that holds the pieces. The items of a `"tuple"` are identified by position. */
export type Holder = "mapping" | "sequence" | "tuple" | "stream";

/** How the versions are read. */
export interface Reading {
  /** Numbers values as they are written. */
  readonly ids: TapeIds;
  readonly listKeys: readonly string[];
  readonly settings: LoadSettings;
  /** Pairs blocks of comments by their likeness. */
  readonly comments: ItemMatcher;
}

/** Pairs equal labels. Repeated ones stay in their order as far as they can. */
function aligned(old: readonly unknown[], fresh: readonly unknown[]): Origins {
  if (areDistinct(old) && areDistinct(fresh)) return matchLabels(old, fresh);
  const [from, to] = numbered(old, fresh);
  for (const [index, pair] of equalPairs(from, to).entries()) from[pair[0]] = to[pair[1]] = -1 - index;
  return matchLabels(from, to);
}

/** Pairs the pieces of one collection. */
export class Pairing<T extends Pairable> {
  /** The slots of each version, in that version's order. */
  readonly versions: Three<Slot<T>[]>;
  /** Whether the sides' changes cannot be merged by item, since it is not known which item is which. */
  private readonly isUnclear: boolean = false;
  /** Whether the sides have competing items for one place, so that even a clean line merge would be wrong. */
  hasRivals: boolean = false;
  /** The pieces that have no identity but their content. */
  readonly unnamed: Set<T | undefined> = new Set();
  private readonly slotOf = new Map<T, Slot<T>>();

  constructor(
    private readonly holder: Holder,
    pieces: Three<readonly T[]>,
    private readonly reading: Reading,
  ) {
    const items = each(pieces, (own) => own.filter(this.isItem));
    const others = each(pieces, (own) => own.filter((piece) => !this.isItem(piece)));
    const words = each(others, (own) =>
      own.map((piece) => wordsOfLines(isEntry(piece) ? piece.tape.source.text : piece.lead)),
    );
    const labels = this.labelsOf(items);
    for (const piece of pieces[Side.Base]) this.slotOf.set(piece, [piece, undefined, undefined]);
    for (const side of SIDES) {
      this.link(items, side, aligned(labels[Side.Base], labels[side]));
      this.link(others, side, reading.comments.match(words[Side.Base], words[side]));
    }
    this.joinAdded(items, (side, index) => labels[side][index]);
    const places = new Map<Slot<T> | undefined, number>();
    for (const side of others[Side.Ours].length > 0 ? SIDES : [])
      for (const { from, added } of additionsOf(this.slotsOf(pieces), side))
        for (const slot of added) places.set(slot, from);
    this.joinAdded(
      others,
      (side, index) => `${places.get(this.slotOf.get(others[side][index]))} ${words[side][index]}`,
    );
    if (holder === "mapping") this.pairRenamed(items);
    else if (winnerOf(each(items, (own) => own.map(this.meaningOf).join())) === undefined) {
      const bothAdd = SIDES.every((side) => items[side].some(this.isAlone));
      const columns = bothAdd ? commonColumns(reading.ids, this.valuesOf(items)) : [];
      // If a file's only resource was replaced, the result must be one of the two, not a file with both.
      this.hasRivals = holder === "stream" && items.every((own) => own.length === 1) && new Set(labels.flat()).size > 1;
      this.isUnclear = this.hasRivals || this.isPositional(items) || this.isAmbiguous(items, columns);
      this.joinRivals(items, columns);
    }
    this.versions = this.slotsOf(pieces);
  }

  /** The merged order of the slots, unless it is in doubt. */
  order(isOrdered: boolean): Slot<T>[] | undefined {
    const order = this.isUnclear ? undefined : orderOf(this.versions, isOrdered);
    // A named item that both sides added appears once, where ours has it, so its place is not checked.
    const isAdded = (side: Side, { [side]: piece, [Side.Base]: base }: Slot<T>): boolean =>
      !base && this.isItem(piece as T) && (this.isAlone(piece) || this.unnamed.has(piece));
    const isKept = (side: Side): boolean =>
      keepsPlaces(order ?? [], this.versions[side], (slot) => isAdded(side, slot as Slot<T>));
    return order && (!isOrdered || SIDES.every(isKept)) ? order : undefined;
  }

  /** Whether a piece is a real entry. An empty document is treated like a comment. */
  private readonly isItem = (piece: T): boolean =>
    isEntry(piece) && !(this.holder === "stream" && piece.tape.isBlank(piece.value));
  private readonly valueOf = ({ tape, value }: T): TapeValue => ({
    tape,
    node: value,
    settings: this.reading.settings,
  });
  private readonly meaningOf = (piece: T): number => this.reading.ids.numberOf(this.valueOf(piece));

  private slotsOf(pieces: Three<readonly T[]>): Three<Slot<T>[]> {
    return each(pieces, (own) => own.map((piece) => this.slotOf.get(piece) as Slot<T>));
  }

  private labelsOf(items: Three<T[]>): readonly unknown[][] {
    const { ids, listKeys, settings } = this.reading;
    if (this.holder === "mapping")
      return each(items, (own) => own.map(({ tape, key }) => keyLabel(ids, { tape, node: key as number, settings })));
    const identify = this.holder === "stream" ? documentIdentities : identitiesOf;
    return identify(ids, listKeys, this.valuesOf(items)).map((labels, side) =>
      labels.map((label, at) => {
        if (label === undefined) this.unnamed.add(items[side][at]);
        return label ?? this.meaningOf(items[side][at]);
      }),
    );
  }

  private put(piece: T, side: Side, slot: Slot<T> = [undefined, undefined, undefined]): void {
    slot[side] = piece;
    this.slotOf.set(piece, slot);
  }

  private link(pieces: Three<T[]>, side: Side, origins: Origins): void {
    for (const [index, piece] of pieces[side].entries())
      this.put(piece, side, this.slotOf.get(pieces[Side.Base][origins[index] ?? -1]));
  }

  /** Whether only one version has a piece. */
  private readonly isAlone = (piece: T | undefined): boolean =>
    this.slotOf.get(piece as T)?.filter(Boolean).length === 1;

  /** Pairs what both sides added under one label, and says whether there was any. */
  private joinAdded(pieces: Three<T[]>, labelOf: (side: Side, index: number) => unknown): boolean {
    const [ours, theirs] = SIDES.map((side) =>
      pieces[side].map((piece, index) => (this.isAlone(piece) ? labelOf(side, index) : undefined)),
    );
    const origins = matchLabels(ours, theirs);
    for (const [index, origin] of origins.entries())
      if (origin !== undefined)
        this.put(pieces[Side.Theirs][index], Side.Theirs, this.slotOf.get(pieces[Side.Ours][origin]));
    return origins.some((origin) => origin !== undefined);
  }

  /** Pairs an entry with its content under a new key, where the other side has changed, renamed or deleted it. */
  private pairRenamed(items: Three<T[]>): void {
    const versions = this.slotsOf(items);
    /** For each side, the new entry that took the place of a removed one, and whether their values are equal. */
    const successors = SIDES.map((side) => {
      const found = new Map<Slot<T>, { piece: T; isEqual: boolean }>();
      for (const { added, removed } of additionsOf(versions, side).filter((hunk) => hunk.removed.length > 0)) {
        const fresh = added.map((slot) => slot[side] as T).filter(this.isAlone);
        const origins = matchLabels(
          fresh.map(this.meaningOf),
          removed.map(([base]) => this.meaningOf(base as T)),
        );
        for (const [at, slot] of removed.entries()) {
          const piece = fresh[origins[at] ?? (removed.length === 1 && fresh.length === 1 ? 0 : -1)];
          if (piece !== undefined) found.set(slot, { piece, isEqual: origins[at] !== undefined });
        }
      }
      return found;
    });
    for (const [at, side] of SIDES.entries()) {
      for (const [slot, { piece, isEqual }] of successors[at]) {
        const [base, other] = [slot[Side.Base] as T, slot[otherSide(side)]];
        // If the other side deleted or renamed the entry, pairing makes a conflict. If it changed the entry, pairing
        // merges the two, so the line merge must be clean as well.
        const texts = other && each([base, piece, other], bodyOf);
        const isRename = texts
          ? texts[2] !== texts[0] && mergeLinesIfCertain(texts)
          : base.tape.isCollection(base.value);
        const isPair = successors[1 - at].has(slot) || (isEqual && isRename);
        if (isPair) this.put(piece, side, slot);
      }
    }
  }

  /** Whether position may carry meaning: the list is a tuple, or has unnamed items that are scalars or repeated. */
  private isPositional(items: Three<T[]>): boolean {
    const unnamed = each(items, (own) => own.filter((piece) => this.unnamed.has(piece)));
    const hasScalar = unnamed.flat().some(({ tape, value }) => !tape.isCollection(value));
    return this.holder === "tuple" || hasScalar || !unnamed.every((own) => areDistinct(own.map(this.meaningOf)));
  }

  /** Whether an item that one side seems to have added may be one that the other side has touched too. */
  private isAmbiguous(items: Three<T[]>, columns: readonly number[][][]): boolean {
    const versions = this.slotsOf(items);
    const base = versions[Side.Base];
    const isGone = (slot: Slot<T>): boolean => this.isAlone(slot[Side.Base]);
    const isUnnamed = (slot: Slot<T>): boolean => this.unnamed.has(slot[Side.Base]);
    const hunks = SIDES.map((side) =>
      additionsOf(versions, side).filter(({ added }) => added.some((slot) => this.isAlone(slot[side]))),
    );
    const addsUnnamed = SIDES.some((side) => items[side].some((own) => this.isAlone(own) && this.unnamed.has(own)));
    if (addsUnnamed && hunks.every((own) => own.length > 0) && !columns.some(isDistinguishing)) return true;
    const replaced = hunks.map(
      (own) => new Map(own.flatMap((hunk) => hunk.removed.map((slot) => [slot, hunk] as const))),
    );
    // An unnamed item that was changed looks deleted, and its new form may stand anywhere.
    const mayHaveChanged = SIDES.map((side, at) =>
      base.filter((slot) => hunks[at].length > 0 && isUnnamed(slot) && !slot[side]),
    );
    const mayHaveMoved = SIDES.map(
      (side, at) =>
        mayHaveChanged[at].some((slot) => !replaced[at].has(slot)) ||
        !isInOrder(
          base.filter((slot) => slot[side]),
          versions[side].filter((slot) => slot[Side.Base]),
        ),
    );
    return replaced.some(
      (own, at) =>
        [...mayHaveChanged[at], ...own.keys()].some(isGone) ||
        (mayHaveChanged[at].length > 0 && mayHaveMoved[1 - at]) ||
        // The other side added an item between two that this side replaced, so its place is unknown.
        hunks[1 - at].some(({ from }) => own.has(base[from]) && own.get(base[from]) === own.get(base[from + 1])),
    );
  }

  private valuesOf(items: Three<T[]>): Three<TapeValue[]> {
    return each(items, (own) => own.map(this.valueOf));
  }

  /**
   * Pairs the items that the two sides added with the same new value, such as a port, under a key that may be an id.
   */
  private joinRivals(items: Three<T[]>, columns: readonly number[][][]): void {
    if (columns.length === 0) return;
    const stated = statedLabels(this.reading.ids, this.reading.listKeys, this.valuesOf(items));
    // If an item was removed, a new one may be its changed form, so trust only keys whose values are unique.
    const isWhole = this.slotsOf(items)[Side.Base].every(isCommon);
    for (const column of columns.filter((own) => isWhole || isDistinguishing(own))) {
      const values = uniqueLabels(column);
      const old = new Set(values[Side.Base]);
      const labelOf = (side: Side, at: number): unknown =>
        stated[side][at] !== undefined || old.has(values[side][at]) ? undefined : values[side][at];
      if (this.joinAdded(items, labelOf)) this.hasRivals = true;
    }
  }
}

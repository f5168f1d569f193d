// The last step of a merge: the loaded result must have each side's changes and no others. Entries are merged as text,
// so this is what catches a change that an alias spreads too far, or not far enough.

import { rootsOf } from "../compare/comparison.js";
import { documentIdentities, identitiesOf } from "../compare/identity.js";
import type { Reading } from "../compare/pairing.js";
import { otherSide, SIDES, Side, winnerOf } from "../compare/slots.js";
import { isSameText, TapeIds, type TapeValue } from "../compare/tape-ids.js";
import { keyLabel } from "../compare/versions.js";
import { cached } from "../input/cached.js";
import type { Parsed } from "../load/parsed.js";
import { Kind, Layout, type Tape } from "../tape/tape.js";

/** One entry in the base, ours, theirs and the result. */
type Row = (Pairable | undefined)[];
type Pairable = TapeValue & { readonly isInherited?: boolean };
const RESULT = 3;

/** Groups the entries that have one label. */
function rowsOf(lists: readonly (readonly Pairable[])[], labels: readonly (readonly unknown[])[]): Map<unknown, Row> {
  const rows = new Map<unknown, Row>();
  for (const [version, entries] of lists.entries())
    for (const [at, entry] of entries.entries())
      cached(rows, labels[version][at], (): Row => [undefined, undefined, undefined, undefined])[version] = entry;
  rows.delete(undefined);
  return rows;
}

class Verifier {
  /** The values of the two sides at which the result is wrong. */
  readonly faults: TapeValue[] = [];
  private readonly loaded: TapeIds;
  /** The tapes of the current document. */
  private tapes: (Tape | undefined)[] = [];
  private readonly anchors = new Map<Tape | undefined, Map<string | undefined, number>>();
  /** The collections of the result that are being checked, which may contain themselves. */
  private readonly open = new Set<number>();

  /** With `hasConflicts`, a value that the two sides changed differently is assumed to be a marked conflict. */
  constructor(
    private readonly reading: Reading,
    hasAliases: boolean,
    private readonly hasConflicts: boolean,
  ) {
    this.loaded = hasAliases ? new TapeIds("loaded") : reading.ids;
  }

  /** True if a row is right, or if its fault could be recorded. That needs `isWritten`: no alias leads to the entry. */
  private check(row: Row, isWritten: boolean): boolean {
    const sides = [row[Side.Ours], row[Side.Theirs]].filter((entry) => entry !== undefined);
    if (row.some((entry) => entry?.node === Layout.Root && isWritten)) this.tapes = row.map((entry) => entry?.tape);
    const canBlame = isWritten && sides.length > 0 && !sides.some(({ isInherited }) => isInherited);
    if (this.holds(row, canBlame && !sides.some(({ tape, node }) => tape.kindOf(node) === Kind.Alias))) return true;
    if (canBlame) this.faults.push(...sides);
    return canBlame;
  }

  private holds(row: Row, isWritten: boolean): boolean {
    const { loaded, reading } = this;
    const [base, ours, theirs, result] = row;
    const isSame = (a?: Pairable, b?: Pairable): boolean =>
      a === b || (a !== undefined && b !== undefined && isSameText(a, b));
    if ((isSame(base, ours) && isSame(theirs, result)) || (isSame(base, theirs) && isSame(ours, result))) return true;
    const values = row.map((entry) => entry && loaded.follow(entry));
    const kinds = new Set(
      values.flatMap((own) => (own && !own.tape.isEmpty(own.node) ? own.tape.kindOf(own.node) : [])),
    );
    const kind = kinds.size === 1 && ours && theirs && result ? [...kinds][0] : undefined;
    // With no aliases, comparing a mapping's entries as text is faster than computing an id for all of it.
    if (kind === Kind.Mapping && loaded === reading.ids) return this.holdsInside(values, kind, isWritten);
    const [old, own, other, merged] = row.map((entry) => entry && loaded.numberOf(entry));
    const winner = winnerOf([old, own, other]);
    if (winner !== undefined && merged === (winner === Side.Ours ? own : other)) return true;
    if (kind === Kind.Mapping || kind === Kind.Sequence)
      return this.holdsInside(values, kind, isWritten) && (kind === Kind.Mapping || old !== own || old !== other);
    const isWrittenAs = (entry?: Pairable): boolean =>
      !entry?.isInherited &&
      !(ours && theirs) &&
      [entry, ours ?? theirs].every(Boolean) &&
      reading.ids.numberOf(entry as Pairable) === reading.ids.numberOf((ours ?? theirs) as Pairable);
    // A deleted or added entry may load differently only because the anchors that it uses have changed.
    if (base ? !result && isWrittenAs(base) : isWrittenAs(result) && this.aliasesHold(result as Pairable)) return true;
    return winner === undefined && (this.hasConflicts || values.every((each) => each?.tape.isBlockScalar(each.node)));
  }

  private holdsInside(values: Row, kind: Kind, isWritten: boolean): boolean {
    const { node } = values[RESULT] as Pairable;
    if (this.open.has(node)) return true;
    this.open.add(node);
    const inside = values.map((own) => (own?.tape.isCollection(own.node) ? own : undefined));
    const isRight =
      kind === Kind.Mapping
        ? this.entriesHold(inside, isWritten)
        : this.itemsHold(
            inside.map((own) => own?.tape.childrenOf(own.node).map((item) => ({ ...own, node: item })) ?? []),
            identitiesOf,
            isWritten,
          );
    this.open.delete(node);
    const [old, own, other, merged] = values.map((each) => each && this.loaded.tagOf(each));
    const winner = winnerOf([old, own, other]);
    return isRight && (this.hasConflicts || winner === undefined || merged === (winner === Side.Ours ? own : other));
  }

  private entriesHold(mappings: Row, isWritten: boolean): boolean {
    const { ids, settings } = this.reading;
    const members = mappings.map((own) => (own ? this.loaded.membersOf(own) : []));
    const rows = rowsOf(
      members.map((own) =>
        own.map(({ tape, value, via }) => ({ tape, node: value, settings, isInherited: Boolean(via) })),
      ),
      members.map((own) => own.map(({ tape, key }) => keyLabel(ids, { tape, node: key, settings }))),
    );
    // Match a key that one side renamed by its value, so that the other side's change is expected under the new key.
    for (const side of SIDES) {
      const other = otherSide(side);
      const isLost = (row: Row): boolean => !row[side] && !row[RESULT] && Boolean(row[Side.Base] && row[other]);
      const lost = [...rows].filter(
        ([, row]) => isLost(row) && this.meaningOf(row[Side.Base]) !== this.meaningOf(row[other]),
      );
      const byContent = new Map(lost.map(([label, row]) => [this.meaningOf(row[Side.Base]), label]));
      for (const row of lost.length === 0 ? [] : rows.values()) {
        const isCarried = !row[Side.Base] && !row[other] && this.meaningOf(row[side]) !== this.meaningOf(row[RESULT]);
        const label = isCarried ? byContent.get(this.meaningOf(row[side])) : undefined;
        const old = rows.get(label);
        if (old && rows.delete(label)) [row[Side.Base], row[other]] = [old[Side.Base], old[other]];
      }
    }
    return [...rows.values()].map((row) => this.check(row, isWritten)).every(Boolean);
  }

  private meaningOf(entry: Pairable | undefined): number | undefined {
    return entry && this.loaded.numberOf(entry);
  }

  /** Items that have an identity are checked one by one, and the others are counted. */
  itemsHold(lists: Pairable[][], identify: typeof identitiesOf, isWritten: boolean): boolean {
    const { ids, listKeys } = this.reading;
    const labels = identify(ids, listKeys, lists);
    const rows = [...rowsOf(lists, labels).values()];
    const unnamed = lists.map((items, version) => items.filter((_, at) => labels[version][at] === undefined));
    if (!rows.map((row) => this.check(row, isWritten)).every(Boolean)) return false;
    if (this.hasConflicts || unnamed.every((items) => items.length === 0)) return true;
    // Fail if an item loses its identity once the result is included, as when the result has it twice.
    const before = identify(ids, listKeys, lists.slice(0, RESULT));
    if (
      before.some((own, version) => own.some((label, at) => label !== undefined && labels[version][at] === undefined))
    )
      return false;
    const counts = new Map<number, number[]>();
    for (const [version, items] of unnamed.entries())
      for (const item of items) cached(counts, ids.numberOf(item), () => [0, 0, 0, 0])[version]++;
    const hasLineMerge = [...counts.values()].some(([old, own, other]) => old + own + other === 0);
    const addsUp = ([old, own, other, merged]: number[]): boolean =>
      merged === own + other - old || (merged === own && own === other);
    return (
      (hasLineMerge || [...counts.values()].every(addsUp)) && unnamed[RESULT].every((item) => this.aliasesHold(item))
    );
  }

  /** Whether each alias in a part of the result uses an anchor of the base, or has the value that a side gave it. */
  private aliasesHold({ tape, node, settings }: Pairable): boolean {
    const anchorIn = (own: Tape | undefined, name: string): number | undefined =>
      cached(
        this.anchors,
        own,
        () => new Map([...(own?.properties ?? [])].map(([at, { anchor }]) => [anchor, at])),
      ).get(name);
    return (tape.hasAliases ? [...tape.subtreeOf(node)] : []).every((alias) => {
      if (tape.kindOf(alias) !== Kind.Alias || tape.external.has(alias)) return true;
      const [old, ...sides] = this.tapes.slice(0, RESULT).map((own) => {
        const anchor = anchorIn(own, tape.aliasName(alias));
        return anchor === undefined ? undefined : this.meaningOf({ tape: own as Tape, node: anchor, settings });
      });
      return (
        old !== undefined || sides.includes(this.meaningOf({ tape, node: alias, settings })) || node === Layout.Root
      );
    });
  }
}

/** The values of ours and theirs at which a merge is wrong, or `undefined` if it is wrong as a whole. */
export function faultsOf(
  versions: readonly (readonly Parsed[])[],
  reading: Reading,
  hasConflicts: boolean,
): TapeValue[] | undefined {
  const roots = versions.map((documents) =>
    rootsOf(documents).map((root) => ({ ...root, settings: reading.settings })),
  );
  const hasAliases = roots.flat().some(({ tape }) => tape.hasAliases);
  if (hasConflicts && !hasAliases) return [];
  const verifier = new Verifier(reading, hasAliases, hasConflicts);
  return verifier.itemsHold(roots, documentIdentities, true) ? verifier.faults : undefined;
}

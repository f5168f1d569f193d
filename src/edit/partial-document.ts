// Keeps an edit of a large document from reading the whole of it again. The edit is made, by the ordinary code, on a
// copy that leaves out the entries which cannot matter to it. What changed is then taken back into the entry lists.

import type { KeyPath } from "../errors/error.js";
import type { Parsed } from "../load/parsed.js";
import { readParsed } from "../load/parsed.js";
import { carriedBy } from "../parse/parser.js";
import type { Segment } from "../path/syntax.js";
import { keySelector, segmentOf, singleKey } from "../path/syntax.js";
import type { ResolvedNode } from "../path/tape-model.js";
import { keysTo } from "../path/tape-model.js";
import { entriesOf } from "../rules/entries.js";
import type { NodeId } from "../tape/tape.js";
import { Kind, Layout, Style, type Tape } from "../tape/tape.js";
import { countLineBreaks, withText } from "../text/source.js";
import { dottedReadings } from "./dotted-keys.js";
import type { Distance } from "./entry-list.js";
import { anchorLabel, dottedLabel, EntryList, gapBefore, isDottedLabel, StoredEntry } from "./entry-list.js";
import { NEIGHBOURS } from "./siblings.js";
import type { Transaction } from "./transaction.js";

/** An edit that adds more entries than this is as quickly made on the whole document. */
const MOST_NEW_ENTRIES = 1000;
const ALIAS = /\*([^\s,[\]{}]+)/g;

/** As a path's last segment, it asks for only the last entries of the collection, as for an append. */
export const AT_END: Segment = /* @__PURE__ */ segmentOf(/* @__PURE__ */ keySelector(undefined, undefined));

/** As a path segment, it asks for only the parts of an entry that hold the needed anchors. */
const AT_ANCHOR: Segment = /* @__PURE__ */ segmentOf(/* @__PURE__ */ keySelector(undefined, undefined));

type Paths = readonly (readonly Segment[])[];

/** An entry in the copy. */
interface Shown {
  readonly entry: StoredEntry;
  readonly index: number;
  /** Where it starts in the copy, and its text there. */
  readonly start: number;
  readonly text: string;
  readonly isAbridged: boolean;
  /** The entries that are shown of its value, if not all are. */
  readonly inner: readonly Shown[] | undefined;
}

/** Consecutive shown entries of a list, from `index` on, before and after an edit. */
interface Run {
  readonly old: StoredEntry[];
  readonly fresh: StoredEntry[];
  readonly index: number;
  readonly first: Shown;
}

/** The index that a segment means in a sequence. */
function indexIn(list: EntryList, segment: Segment): number | undefined {
  const { index } = singleKey(segment) ?? {};
  return index !== undefined && index < 0 ? index + list.entries.length : index;
}

/** The entries of a list that a segment leads to. There are several only with `uniqueKeys` off. */
function indexesAt(list: EntryList, segment: Segment): number[] {
  if (list.isMapping) return list.labelled(singleKey(segment)?.name).map(list.indexOf, list);
  const index = indexIn(list, segment) ?? -1;
  return index >= 0 && index < list.entries.length ? [index] : [];
}

/**
 * A summary of a tape's anchors. An edit must not change it, or an alias that is left out could dangle or fail to
 * merge.
 */
function anchorKinds(tape: Tape): string {
  const kindOf = (node: NodeId): Kind => tape.resolve(node).tape.kindOf(tape.resolve(node).node);
  const anchored = [...tape.properties].filter(([, { anchor }]) => anchor !== undefined).sort(([a], [b]) => a - b);
  const canMerge = (node: NodeId): boolean => tape.childrenOf(node).every((item) => kindOf(item) === Kind.Mapping);
  return anchored
    .map(([node, { tag }]) => `${kindOf(node)} ${tag} ${kindOf(node) === Kind.Sequence && canMerge(node)}`)
    .join();
}

/** A copy of a document with only the entries at some paths, their neighbours, and the anchors that those use. */
export class PartialDocument {
  readonly parsed: Parsed;
  private text = "";
  private shown: readonly Shown[] = [];
  private readonly anchors = new Set<string>();

  /** The paths hold only keys and indexes. With `isPlaced`, the entry at the first has its true offsets and lines. */
  constructor(
    private readonly root: EntryList,
    private readonly base: Parsed,
    paths: Paths,
    private readonly isPlaced: boolean,
  ) {
    for (let count = -1; count < this.anchors.size; ) {
      count = this.anchors.size;
      this.text = "";
      this.shown = this.show(root, paths);
      // A `*` inside a scalar may be mistaken for an alias, which only adds needless entries to the copy.
      for (const [, name] of base.tape?.properties.size ? this.text.matchAll(ALIAS) : [])
        if (root.labelled(anchorLabel(name)).length > 0) this.anchors.add(name);
    }
    const { offset, lines } = this.distanceLeftOut(isPlaced ? paths[0] : []);
    const { source } = base;
    const shifted = {
      ...withText(source, this.text),
      offset: source.offset + offset,
      linesBefore: source.linesBefore + lines,
    };
    [this.parsed] = readParsed(shifted, base.settings, "one", { handles: carriedBy(base.tape) });
  }

  /** Adds what is needed of a list to the text. */
  private show(list: EntryList, paths: Paths): Shown[] {
    const last = list.entries.length - 1;
    /** The paths into each entry that is shown. An empty path shows it whole, and no paths show it abridged. */
    const wanted = new Map<number, (readonly Segment[])[]>();
    const want = (index: number, ...inner: (readonly Segment[])[]): void => {
      if (index >= 0 && index <= last) wanted.set(index, [...(wanted.get(index) ?? []), ...inner]);
    };
    for (const [segment, ...rest] of paths) {
      const found = indexesAt(list, segment);
      for (const index of found) want(index, rest);
      // Also show the dotted keys that the path may have meant, for `checkNoDottedKey`.
      for (const { key } of list.isMapping ? dottedReadings([segment, ...rest], 0) : []) {
        const [sibling] = found.length === 0 ? list.labelled(dottedLabel(key)) : [];
        for (const entry of [...list.labelled(key), ...(sibling ? [sibling] : [])]) want(list.indexOf(entry));
      }
      for (const index of found.length > 0 ? found : [last + 1]) {
        // An edit inside an entry can reach no further than the gap after it.
        const [before, after] =
          rest.length > 0 && found.length > 0 ? [Number(this.isPlaced), 1] : [NEIGHBOURS, NEIGHBOURS];
        // A new entry copies the style inside its neighbours, so show them whole.
        const mayAdd = found.length === 0 || (rest.length === 0 && !list.isMapping);
        for (let near = index - before; near <= index + after; near++)
          want(near, ...(mayAdd && segment !== AT_ANCHOR ? [[]] : []));
      }
    }
    const wantWhole = (entry: StoredEntry, path: readonly Segment[]): void => {
      want(list.indexOf(entry), path);
      want(list.indexOf(entry) + 1);
    };
    for (const merge of list.labelled("<<")) wantWhole(merge, []);
    for (const name of this.anchors) {
      for (const entry of list.labelled(anchorLabel(name))) {
        const isDeeper =
          entry.list?.labelled(anchorLabel(name)).length === entry.anchors.filter((own) => own === name).length;
        wantWhole(entry, isDeeper ? [AT_ANCHOR] : []);
      }
    }

    // A block scalar shown last would absorb the list's tail, so show the real last entry too.
    if (list.entries[Math.max(...wanted.keys())].endsInBlockScalar()) want(last);

    const shown: Shown[] = [];
    this.text += list.head;
    for (const [index, inside] of [...wanted].sort(([a], [b]) => a - b)) {
      const entry = list.entries[index];
      if (shown.length > 0) this.text += wanted.has(index - 1) ? entry.gap : (list.plainGap ?? entry.gap);
      const start = this.text.length;
      const divided = inside.some((path) => path.length === 0) ? undefined : entry.list;
      const inner = divided && inside.length > 0 ? this.show(divided, inside) : undefined;
      const text = inner ? "" : divided ? entry.abridged() : entry.text();
      this.text += text;
      shown.push({ entry, index, start, text, isAbridged: divided !== undefined && inner === undefined, inner });
    }
    this.text += list.tail;
    return shown;
  }

  /** The shown entries that a path leads through, each with its list. The last is the first that is not divided. */
  private *along(path: readonly Segment[]): Generator<[list: EntryList, shown: readonly Shown[], at: number]> {
    let [list, shown] = [this.root, this.shown];
    for (const segment of path) {
      const index = indexesAt(list, segment).reduce((a, b) => Math.max(a, b), -1);
      const at = shown.findIndex((each) => each.index === index);
      yield [list, shown, at];
      const { entry, inner } = shown[at] ?? {};
      if (inner === undefined) return;
      [list, shown] = [entry.list as EntryList, inner];
    }
  }

  /** How much is left out before the entry at a path. With that added, the places in that entry are the true ones. */
  private distanceLeftOut(path: readonly Segment[]): Distance {
    let [offset, lines, start] = [0, 0, 0];
    for (const [list, shown, at] of this.along(path)) {
      if (at < 0) break;
      const distance = list.distanceTo(shown[at].index);
      [offset, lines, start] = [offset + distance.offset, lines + distance.lines, shown[at].start];
    }
    return { offset: offset - start, lines: lines - countLineBreaks(this.text.slice(0, start)) };
  }

  /** How many entries of the collection at a path are left out. */
  leftOutOf(path: readonly Segment[]): number {
    const step = [...this.along([...path, AT_END])][path.length];
    return step === undefined ? 0 : step[0].entries.length - step[1].length;
  }

  /** A path with the indexes that its items have in the copy. */
  pathInCopy(path: readonly Segment[]): Segment[] {
    const own = Array.from(this.along(path), ([list, shown, at], depth) => {
      const index = indexIn(list, path[depth]);
      if (list.isMapping || index === undefined) return path[depth];
      const beyond = index < 0 ? index - shown.length : index - list.entries.length + shown.length;
      return segmentOf(keySelector(undefined, at < 0 ? beyond : at));
    });
    return [...own, ...path.slice(own.length)];
  }

  /** The true keys of a match of `path` in the copy, or `undefined` if its columns are not the true ones. */
  keysOf(path: readonly Segment[], match: ResolvedNode): KeyPath | undefined {
    const keys = [...keysTo(match)];
    for (const [depth, [list, shown, at]] of [...this.along(path)].entries()) {
      const { entry, index } = shown[at] ?? {};
      if (entry === undefined || (index > 0 && !/[\r\n]/.test(entry.gap))) return undefined;
      if (!list.isMapping) keys[depth] = index;
    }
    return keys;
  }

  /** Applies the copy's edits to the entry lists. Returns false, changing nothing, if they touch what is left out. */
  accept(transaction: Transaction): boolean {
    const [old, fresh] = [this.parsed.tape as Tape, transaction.parsed.tape as Tape];
    if (old === fresh) return true;
    const changes: (() => void)[] = [];
    const fits =
      anchorKinds(old) === anchorKinds(fresh) &&
      this.compare(this.root, this.shown, transaction, Layout.Root, 0, fresh.source.text.length, changes);
    if (fits) for (const change of changes) change();
    return fits;
  }

  /** Adds the changes that make a list equal the collection which now lies between two offsets of the copy. */
  private compare(
    list: EntryList,
    shown: readonly Shown[],
    transaction: Transaction,
    collection: NodeId,
    from: number,
    to: number,
    changes: (() => void)[],
  ): boolean {
    const tape = transaction.parsed.tape as Tape;
    const { text } = tape.source;
    const isSameForm =
      tape.kindOf(collection) === (list.isMapping ? Kind.Mapping : Kind.Sequence) &&
      (tape.styleOf(collection) === Style.Block) === (list.plainGap !== undefined) &&
      EntryList.canHold(tape, collection);
    const entries = isSameForm ? entriesOf(tape, collection) : [];
    if (entries.length === 0 || entries.length > shown.length + MOST_NEW_ENTRIES) return false;

    const runs: Run[] = [];
    for (const [at, each] of shown.entries()) {
      if (shown[at - 1]?.index !== each.index - 1) runs.push({ old: [], fresh: [], index: each.index, first: each });
      runs[runs.length - 1].old.push(each.entry);
    }
    const byStart = new Map(shown.map((each) => [transaction.movedTo(each.start), each]));
    const isHidden = (entry: StoredEntry): boolean => !shown.some((each) => each.entry === entry);
    let run = shown[0].index > 0 ? -1 : 0;
    let partsLeft = shown.filter((each) => each.isAbridged || each.inner).length;
    for (const written of entries) {
      const end = tape.endOf(written.value);
      const was = byStart.get(written.start);
      const startsRun = was !== undefined && was === runs[run + 1]?.first;
      if (startsRun) run++;
      if (run < 0) return false;
      const gap = startsRun ? was.entry.gap : gapBefore(tape, written);
      let entry = was?.text === text.slice(written.start, end) && !was.inner ? was.entry : undefined;
      if (
        was?.inner &&
        this.compare(was.entry.list as EntryList, was.inner, transaction, written.value, written.start, end, changes)
      )
        entry = was.entry;
      if (entry !== undefined && (was?.isAbridged || was?.inner)) partsLeft--;
      const stored = entry ?? new StoredEntry(tape, written, gap, this.base.settings);
      if (
        entry === undefined &&
        stored.labels.some((label) => !isDottedLabel(label) && list.labelled(label).some(isHidden))
      )
        return false;
      changes.push(() => stored.touch(gap));
      runs[run].fresh.push(stored);
    }
    const anchorsOf = (stored: readonly StoredEntry[]): string => stored.flatMap((entry) => entry.anchors).join(" ");
    if (partsLeft > 0 || run < runs.length - 1 || runs.some(({ old, fresh }) => anchorsOf(old) !== anchorsOf(fresh)))
      return false;
    const head = text.slice(from, entries[0].start);
    const tail = text.slice(tape.endOf(entries[entries.length - 1].value), to);
    // What stands next to entries that are left out must be as it was.
    const endsEarly = ({ old, index }: Run): boolean => index + old.length < list.entries.length;
    if (runs.some((each) => endsEarly(each) && each.fresh.at(-1) !== each.old.at(-1))) return false;
    if ((shown[0].index > 0 && head !== list.head) || (endsEarly(runs[run]) && tail !== list.tail)) return false;
    changes.push(() => {
      Object.assign(list, { head, tail });
      for (const { old, fresh, index } of runs.toReversed()) list.replace(index, old.length, fresh);
    });
    return true;
  }
}

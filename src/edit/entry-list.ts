// The text of a large document as lists of entries, so that one entry can be found and replaced without the rest.

import type { LoadSettings } from "../input/load-options.js";
import type { WrittenEntry } from "../rules/entries.js";
import { entriesOf } from "../rules/entries.js";
import { isMergeKey, keyIdentity, keyName } from "../rules/keys.js";
import type { NodeId } from "../tape/tape.js";
import { Flag, Kind, nextNode, previousNode, Style, type Tape } from "../tape/tape.js";
import { columnOf } from "../text/gaps.js";
import { countLineBreaks } from "../text/source.js";
import { dottedHead } from "./dotted-keys.js";
import { lineBreakAt } from "./splice.js";

/** An entry longer than this is divided into the entries of its value. */
const LONGEST_WHOLE = 256;
/** Sizes are summed for this many entries at a time. */
const BLOCK = 256;

/** How far a place is into a text. */
export interface Distance {
  readonly offset: number;
  readonly lines: number;
}

const sizeOf = (text: string): Distance => ({ offset: text.length, lines: countLineBreaks(text) });
const sum = (a: Distance, b: Distance): Distance => ({ offset: a.offset + b.offset, lines: a.lines + b.lines });

/** The lookup label of an entry that contains an anchor of this name. */
export const anchorLabel = (name: string): string => `&${name}`;

/** The lookup label of an entry whose key has a dot. */
export const dottedLabel = (name: string): string => `\0${dottedHead(name)}`;

/** Whether a label is one that many entries of a list may share. */
export const isDottedLabel = (label: unknown): boolean => typeof label === "string" && label[0] === "\0";

/** One entry, from its key or dash to the end of its value. It keeps the tape that it was last read on. */
export class StoredEntry {
  /** Where it stood in its list when it was last looked for. */
  index = 0;
  /** Its lookup labels: its key's name and identity, `<<` if it merges, and the anchors in it. */
  readonly labels: unknown[] = [];
  readonly anchors: string[] = [];
  private knownSize: Distance | undefined = undefined;
  private divided: EntryList | undefined | null = null;

  /** `gap` is the text between the entry before and this one. */
  constructor(
    readonly tape: Tape,
    readonly written: WrittenEntry,
    public gap: string,
    private readonly settings: LoadSettings,
  ) {
    const { key, value } = written;
    for (let node = key ?? value; tape.properties.size > 0 && node < tape.after(value); node = nextNode(node)) {
      const anchor = tape.propertiesOf(node)?.anchor;
      if (anchor !== undefined) this.anchors.push(anchor);
    }
    const name = key === undefined ? undefined : isMergeKey(tape, key) ? "<<" : keyName(tape, key);
    if (key !== undefined) this.labels.push(name);
    if (name?.includes(".")) this.labels.push(dottedLabel(name));
    if (key !== undefined && settings.maps === "map") this.labels.push(keyIdentity(tape, key, settings));
    for (const name of this.anchors) this.labels.push(anchorLabel(name));
  }

  /** The entries of its value, if it is large enough to be divided. */
  get list(): EntryList | undefined {
    const { tape, written } = this;
    const end = tape.endOf(written.value);
    if (this.divided === null)
      this.divided =
        end - written.start > LONGEST_WHOLE
          ? EntryList.of(tape, written.value, written.start, end, this.settings)
          : undefined;
    return this.divided;
  }

  text(): string {
    const { tape, written } = this;
    return this.divided?.text() ?? tape.source.text.slice(written.start, tape.endOf(written.value));
  }

  endsInBlockScalar(): boolean {
    const { tape, written, divided } = this;
    return divided?.entries.at(-1)?.endsInBlockScalar() ?? tape.isBlockScalar(previousNode(tape.after(written.value)));
  }

  /** A short text that starts and ends as the entry does. */
  abridged(): string {
    const { list } = this;
    return list === undefined ? this.text() : list.head + list.entries[list.entries.length - 1].abridged() + list.tail;
  }

  /** The size of its gap and its text. */
  size(): Distance {
    const list = this.divided;
    this.knownSize ??= list
      ? sum(list.distanceTo(list.entries.length), sizeOf(this.gap + list.tail))
      : sizeOf(this.gap + this.text());
    return this.knownSize;
  }

  /** Clears its cached size, since it may have changed, and sets its gap. */
  touch(gap: string): void {
    this.gap = gap;
    this.knownSize = undefined;
  }
}

/** A stretch of text that holds one collection: a head, the entries with their gaps, and a tail. */
export class EntryList {
  head: string;
  tail: string;
  readonly entries: StoredEntry[];
  readonly isMapping: boolean;
  /** The line break and indent that can separate any two entries of a block collection. Undefined for a flow one. */
  readonly plainGap: string | undefined;
  private byLabel: Map<unknown, StoredEntry[]> | undefined = undefined;
  /** The size of each block of entries that has been asked for since it last changed. */
  private readonly blocks: (Distance | undefined)[] = [];

  /** Whether a node is a collection whose entries keep their meaning when others are left out. */
  static canHold(tape: Tape, node: NodeId): boolean {
    if (tape.subtreeSize(node) === 1 || tape.propertiesOf(node)?.tag !== undefined || tape.hasFlag(node, Flag.Bare))
      return false;
    return entriesOf(tape, node).every(({ key }) => key === undefined || tape.kindOf(key) === Kind.Scalar);
  }

  /** The list for a collection that lies between two offsets, if it can have one. */
  static of(tape: Tape, collection: NodeId, from: number, to: number, settings: LoadSettings): EntryList | undefined {
    return EntryList.canHold(tape, collection) ? new EntryList(tape, collection, from, to, settings) : undefined;
  }

  private constructor(tape: Tape, collection: NodeId, from: number, to: number, settings: LoadSettings) {
    const { text } = tape.source;
    const written = entriesOf(tape, collection);
    const { start } = written[0];
    this.head = text.slice(from, start);
    this.tail = text.slice(tape.endOf(written[written.length - 1].value), to);
    this.entries = written.map((entry, index) =>
      Object.assign(new StoredEntry(tape, entry, gapBefore(tape, entry), settings), { index }),
    );
    this.isMapping = tape.kindOf(collection) === Kind.Mapping;
    const isBlock = tape.styleOf(collection) === Style.Block;
    this.plainGap = isBlock ? lineBreakAt(text, start) + " ".repeat(columnOf(text, start)) : undefined;
  }

  /** The entries that have a label. */
  labelled(label: unknown): readonly StoredEntry[] {
    if (this.byLabel === undefined) {
      this.byLabel = new Map();
      for (const entry of this.entries) this.addLabels(entry);
    }
    return this.byLabel.get(label) ?? [];
  }

  private addLabels(entry: StoredEntry): void {
    for (const label of entry.labels)
      if (this.byLabel?.get(label)?.push(entry) === undefined) this.byLabel?.set(label, [entry]);
  }

  indexOf(entry: StoredEntry): number {
    if (this.entries[entry.index] !== entry) entry.index = this.entries.indexOf(entry);
    return entry.index;
  }

  /** Puts `fresh` in the place of `count` entries from `index` on. Those that stay may have changed inside. */
  replace(index: number, count: number, fresh: readonly StoredEntry[]): void {
    const { blocks } = this;
    const first = Math.floor(index / BLOCK);
    if (count === fresh.length) blocks.fill(undefined, first, Math.ceil((index + count) / BLOCK));
    else blocks.length = Math.min(blocks.length, first);
    const old = this.entries.splice(index, count, ...fresh);
    for (const entry of old.filter((each) => !fresh.includes(each)))
      for (const label of entry.labels)
        this.byLabel?.set(
          label,
          this.labelled(label).filter((other) => other !== entry),
        );
    for (const [offset, entry] of fresh.entries()) {
      entry.index = index + offset;
      if (!old.includes(entry)) this.addLabels(entry);
    }
  }

  private sizeOfEntries(from: number, to: number): Distance {
    return this.entries.slice(from, to).reduce((total, entry) => sum(total, entry.size()), sizeOf(""));
  }

  /** How far it is from the start of the head to the start of an entry, or for the length to the end of the last. */
  distanceTo(index: number): Distance {
    const whole = Math.floor(index / BLOCK);
    let distance = sum(sizeOf(this.head + (this.entries[index]?.gap ?? "")), this.sizeOfEntries(whole * BLOCK, index));
    for (let block = 0; block < whole; block++) {
      this.blocks[block] ??= this.sizeOfEntries(block * BLOCK, (block + 1) * BLOCK);
      distance = sum(distance, this.blocks[block] as Distance);
    }
    return distance;
  }

  text(): string {
    let text = this.head;
    for (const entry of this.entries) text += entry.gap + entry.text();
    return text + this.tail;
  }
}

/** The text between an entry and the one before it. */
export const gapBefore = (tape: Tape, { previousEnd, start }: WrittenEntry): string =>
  previousEnd < 0 ? "" : tape.source.text.slice(previousEnd, start);

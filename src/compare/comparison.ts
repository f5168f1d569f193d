// One level of two values, lined up by meaning. `diff` and the JSON Patch of a diff are both walks over this.

import { cached } from "../input/cached.js";
import type { Parsed } from "../load/parsed.js";
import { isEmptyDocument } from "../rules/empty-document.js";
import { Kind, Layout, type Tape } from "../tape/tape.js";
import { ItemMatcher, matchLabels, pairsInOrder } from "./items.js";
import { resourceLabels } from "./resources.js";
import { isSameText, TapeIds, type TapeValue } from "./tape-ids.js";
import { type DiffOptions, keyLabel, type Origins } from "./versions.js";

/** A value in a collection, or the root of a document. */
export interface Child extends TapeValue {
  readonly step: string | number;
  /** Whether a `<<` brings it in. */
  readonly isInherited?: boolean;
}

/** The children of two collections of one kind. */
export interface Level {
  readonly old: readonly Child[];
  readonly fresh: readonly Child[];
  readonly origins: Origins;
  /** The new indexes of the items or documents that have changed their order. */
  readonly moved: ReadonlySet<number>;
}

/** The root of each document, with its index as its step. An empty one, such as a final `---`, is left out. */
export const rootsOf = (documents: readonly Parsed[]): Child[] =>
  documents.flatMap(({ tape, settings }, step) =>
    isEmptyDocument(tape) ? [] : [{ step, tape: tape as Tape, node: Layout.Root, settings }],
  );

/** The new indexes of the paired items that are out of their old order. */
function movedOf(origins: Origins, oldLength: number): Set<number> {
  const moved = new Set([...origins.keys()].filter((index) => origins[index] !== undefined));
  for (const [, index] of pairsInOrder(origins, oldLength)) moved.delete(index);
  return moved;
}

/** Compares the values of parsed texts, as they load. */
export class Comparison {
  readonly ids: TapeIds = new TapeIds("loaded");
  private readonly matcher: ItemMatcher;
  /** The pairs of collections that are being compared, so that a value inside itself is compared once. */
  private readonly open = new Map<Tape, Set<string>>();

  constructor(options?: DiffOptions) {
    this.matcher = new ItemMatcher(this.ids, options?.listKeys);
  }

  /** Calls `enter` for two collections that may differ inside. Returns `false` for values that differ as a whole. */
  compare(written: TapeValue, rewritten: TapeValue, enter: (level: Level) => void): boolean {
    const { ids } = this;
    const [before, after] = [ids.follow(written), ids.follow(rewritten)];
    if (isSameText(before, after)) return true;
    const kind = before.tape.kindOf(before.node);
    if (!before.tape.isCollection(before.node) || kind !== after.tape.kindOf(after.node))
      return ids.numberOf(before) === ids.numberOf(after);
    if (ids.tagOf(before) !== ids.tagOf(after)) return false;
    const [open, pair] = [cached(this.open, before.tape, () => new Set<string>()), `${before.node} ${after.node}`];
    if (open.has(pair)) return true;
    open.add(pair);
    enter(kind === Kind.Mapping ? this.entriesOf(before, after) : this.itemsOf(before, after));
    open.delete(pair);
    return true;
  }

  /**
   * Pairs the documents of two versions. Single documents always pair, and a Kubernetes resource never counts as moved.
   */
  documentsOf(before: readonly Parsed[], after: readonly Parsed[]): Level {
    const [old, fresh] = [rootsOf(before), rootsOf(after)];
    if (old.length === 1 && fresh.length === 1) return { old, fresh, origins: [0], moved: new Set() };
    const [origins, others] = this.match(old, fresh);
    return { old, fresh, origins, moved: movedOf(others, old.length) };
  }

  /** The origins of all items, and of the non-resources alone. Kubernetes resources pair only by their identity. */
  private match(old: readonly Child[], fresh: readonly Child[]): [all: Origins, others: Origins] {
    const labels = resourceLabels(this.ids, [old, fresh]);
    const [from, to] = labels.map((own) => [...own.keys()].filter((index) => own[index] === undefined));
    const found = this.matcher.match(
      from.map((index) => old[index]),
      to.map((index) => fresh[index]),
    );
    const others: Origins = fresh.map(() => undefined);
    for (const [at, origin] of found.entries()) others[to[at]] = from[origin ?? -1];
    return [matchLabels(labels[0], labels[1]).map((origin, index) => origin ?? others[index]), others];
  }

  private itemsOf(before: TapeValue, after: TapeValue): Level {
    const [old, fresh] = [before, after].map(({ tape, node, settings }) =>
      tape.childrenOf(node).map((item, step) => ({ step, tape, node: item, settings })),
    );
    const [origins] = this.match(old, fresh);
    return { old, fresh, origins, moved: movedOf(origins, old.length) };
  }

  private entriesOf(before: TapeValue, after: TapeValue): Level {
    const [old, fresh] = [before, after].map((mapping) =>
      this.ids.membersOf(mapping).map(({ name, tape, key, value, via }) => ({
        step: name ?? tape.resolve(key).tape.textOf(tape.resolve(key).node),
        label: keyLabel(this.ids, { tape, node: key, settings: mapping.settings }),
        tape,
        node: value,
        settings: mapping.settings,
        isInherited: via !== undefined,
      })),
    );
    const [oldLabels, newLabels] = [old, fresh].map((children) => children.map(({ label }) => label));
    return { old, fresh, origins: matchLabels(oldLabels, newLabels), moved: new Set() };
  }
}

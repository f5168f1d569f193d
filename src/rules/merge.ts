// What `<<` brings into a mapping, and which of two keys wins.

import { setOwn } from "../input/own-keys.js";
import { Kind, type NodeId, type NodeRef, type Tape } from "../tape/tape.js";
import { badMerge } from "./errors.js";
import { isMergeKey } from "./keys.js";

/** A mapping that is being filled, by the identities of its keys. A `Map` is one. */
export interface MergeTarget<K, V> {
  has(key: K): boolean;
  set(key: K, value: V): unknown;
}

/** An object as a mapping that is being filled. */
export const objectTarget = (object: Record<string, unknown>): MergeTarget<unknown, unknown> => ({
  has: (name) => Object.hasOwn(object, name as string),
  set: (name, value) => setOwn(object, name as string, value),
});

/**
 * Merge precedence, for values, tapes and nodes alike. A mapping's own key wins wherever it stands. Within one `<<`
 * the earlier source wins. A second `<<` wins over the first, as any repeated key does. A key keeps the place where
 * it first came in.
 */
export class Merger<K, V> {
  /** The keys that only a `<<` has given so far. */
  private readonly inherited = new Set<K>();

  constructor(private readonly target: MergeTarget<K, V>) {}

  /** Takes in the sources of one `<<`, in the order that they are listed. */
  merge(sources: Iterable<Iterable<readonly [K, V]>>): void {
    const brought = new Set<K>();
    for (const source of sources) {
      for (const [key, value] of source) {
        if (brought.has(key) || (this.target.has(key) && !this.inherited.has(key))) continue;
        brought.add(key);
        this.inherited.add(key);
        this.target.set(key, value);
      }
    }
  }

  /** Notes a key of the mapping's own, and returns whether it overrides an inherited one. */
  override(key: K): boolean {
    return this.inherited.delete(key);
  }
}

/** The places that the value of a `<<` key lists, earliest first. Each is a mapping or an alias of one. */
export function mergeSources(tape: Tape, value: NodeId): NodeRef[] {
  const list = tape.resolve(value);
  const sources =
    list.tape.kindOf(list.node) === Kind.Sequence
      ? list.tape.childrenOf(list.node).map((node) => ({ tape: list.tape, node }))
      : [{ tape, node: value }];
  for (const source of sources) {
    const target = source.tape.resolve(source.node);
    if (target.tape.kindOf(target.node) !== Kind.Mapping) throw badMerge(source.tape.spanOf(source.node));
    const containsMerge = target.tape === tape && target.node < value && value < tape.after(target.node);
    if (containsMerge) throw badMerge(source.tape.spanOf(source.node), true);
  }
  return sources;
}

/** A mapping's `<<` keys. There is at most one unless `uniqueKeys` is off or `lenient` is on. */
export const mergeKeysOf = (tape: Tape, mapping: NodeId): NodeId[] =>
  tape.keysOf(mapping).filter((key) => isMergeKey(tape, key));

/** All that a mapping's `<<` keys list, the one that wins first. */
export const mergedSources = (tape: Tape, mapping: NodeId): NodeRef[] =>
  mergeKeysOf(tape, mapping)
    .reverse()
    .flatMap((key) => mergeSources(tape, tape.after(key)));

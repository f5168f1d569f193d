// The JSON Patch (RFC 6902) that turns one value into another.

import type { Child, Comparison, Level } from "../../compare/comparison.js";
import { pairsInOrder } from "../../compare/items.js";
import type { KeyPath } from "../../errors/error.js";
import { Path } from "../../path/path.js";
import { isMergeKey } from "../../rules/keys.js";
import { Kind } from "../../tape/tape.js";

/** An operation whose value is still a place in the new text. */
export interface NodeOperation {
  readonly op: "add" | "remove" | "replace" | "move";
  readonly from?: string;
  readonly path: string;
  readonly value?: Child;
}

const pointer = (keys: KeyPath): string => Path.from(keys).toPointer();

function operationsOf(comparison: Comparison, level: Level, keys: KeyPath): NodeOperation[] {
  const { old, fresh, origins } = level;
  const kept = new Set(origins);
  const removed = old.filter((_, index) => !kept.has(index)).reverse();
  const added = fresh.filter((_, index) => origins[index] === undefined);
  return [
    ...removed.map(({ step }): NodeOperation => ({ op: "remove", path: pointer([...keys, step]) })),
    ...(level.moved.size === 0 ? [] : movesOf(origins, old.length)).map(
      ([from, to]): NodeOperation => ({ op: "move", from: pointer([...keys, from]), path: pointer([...keys, to]) }),
    ),
    ...added.map((value): NodeOperation => ({ op: "add", path: pointer([...keys, value.step]), value })),
    ...fresh.flatMap((after, index) => {
      const before = old[origins[index] ?? -1];
      return before === undefined ? [] : patchOf(comparison, before, after, [...keys, after.step]);
    }),
  ];
}

/**
 * The operations that turn `before` into `after`. What `before` has through an alias or a `<<` is replaced whole, so
 * that the patch does the same to the YAML, where a change to the anchor has already reached it, as to its JSON.
 */
export function patchOf(comparison: Comparison, before: Child, after: Child, keys: KeyPath = []): NodeOperation[] {
  let operations: NodeOperation[] = [];
  const { tape, node } = before;
  let isWhole = before.isInherited === true || tape.kindOf(node) === Kind.Alias;
  const isComparable = comparison.compare(before, after, (level) => {
    const losesKeys = level.old.length > level.origins.filter((origin) => origin !== undefined).length;
    isWhole ||=
      losesKeys && tape.kindOf(node) === Kind.Mapping && tape.keysOf(node).some((key) => isMergeKey(tape, key));
    operations = operationsOf(comparison, level, keys);
  });
  return !isComparable || (isWhole && operations.length > 0)
    ? [{ op: "replace", path: pointer(keys), value: after }]
    : operations;
}

/** The moves, each from one index to another, that put the old items which remain into their new order. */
function movesOf(origins: readonly (number | undefined)[], oldLength: number): [from: number, to: number][] {
  const kept = origins.filter((origin) => origin !== undefined);
  const staying = new Set(pairsInOrder(origins, oldLength).map(([origin]) => origin));
  const order = kept.toSorted((a, b) => a - b);
  return kept.flatMap((origin, index): [number, number][] => {
    if (staying.has(origin)) return [];
    const from = order.indexOf(origin);
    order.splice(from, 1);
    const to = order.indexOf(kept[index - 1]) + 1;
    order.splice(to, 0, origin);
    return [[from, to]];
  });
}

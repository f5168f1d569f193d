// Where in its collection a new entry goes.

import type { LoadSettings } from "../input/load-options.js";
import type { YamlNode } from "../nodes/nodes.js";
import type { ResolvedNode, TapeModel } from "../path/tape-model.js";
import { keyOrder } from "../represent/key-order.js";
import { isMergeKey, keyName } from "../rules/keys.js";
import type { NodeId } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";
import { NodeTree } from "../tree/node-tree.js";
import { errorAt, pathText } from "./targets.js";

/** Where a new key goes among its siblings. By default it goes last. */
export interface Placement {
  /** The key that it goes before. */
  readonly before?: string | number;
  /** The key that it goes after. */
  readonly after?: string | number;
  /** Put it before the first key that follows it in `sortKeys` order. */
  readonly sorted?: boolean;
}

/** Whether a placement says anything. It throws if it says two things. */
export function isPlaced({ before, after, sorted }: Placement): boolean {
  const count = Number(before !== undefined) + Number(after !== undefined) + Number(sorted === true);
  if (count > 1) throw new TypeError('Give only one of "before", "after" and "sorted".');
  return count === 1;
}

/**
 * The index of the written entry that a new key goes before, if the placement names one. The entry at `moved` does not
 * count.
 */
export function placeFor(
  mapping: ResolvedNode,
  key: YamlNode,
  placement: Placement,
  settings: LoadSettings,
  moved?: number,
): number | undefined {
  if (!isPlaced(placement)) return undefined;
  const { tape, node } = mapping;
  const keys = tape.keysOf(node);
  const beside = placement.before ?? placement.after;
  if (beside === undefined) {
    const tree = new NodeTree(settings);
    const follows = (other: NodeId, index: number): boolean =>
      index !== moved && !isMergeKey(tape, other) && keyOrder([tree.nodeAt(tape, other), key], true)[0] === 1;
    const index = keys.findIndex(follows);
    return index < 0 ? keys.length : index;
  }
  const names = keys.map((other) => keyName(tape, other) ?? "");
  const index = names.lastIndexOf(String(beside));
  if (index >= 0) return index + Number(placement.after !== undefined);
  const reason = `${pathText(mapping)} has no key ${quoted(String(beside))} of its own to put the new one beside`;
  throw errorAt(mapping, "path-not-found", reason, didYouMean(String(beside), names, Infinity));
}

/** The place that an index means for a new item of a list of `size`. A negative one counts from `size + extra`. */
export function insertionIndex(
  model: TapeModel,
  list: ResolvedNode,
  wanted: number | undefined,
  size: number = model.size(list),
  extra = 0,
): number {
  const index = wanted === undefined ? -1 : wanted < 0 ? size + extra + wanted : wanted;
  if (index >= 0 && index <= size) return index;
  const missing =
    wanted === undefined ? "is a list, which has no keys" : `has no index ${wanted}: its length is ${size}`;
  throw errorAt(list, "path-not-found", `${pathText(list)} ${missing}`);
}

// An anchor must come before its aliases. Where an edit has put an alias first, the two are swapped.

import { YamlError } from "../errors/error.js";
import { Alias } from "../nodes/nodes.js";
import type { NodeId } from "../tape/tape.js";
import { Kind } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { firstPassing } from "../text/search.js";
import { NodeTree } from "../tree/node-tree.js";
import type { EditPlan } from "./plan.js";

/**
 * Plans the swaps of one round on a tape that is not linked, and returns whether there were any. An anchored value that
 * moves may bring other aliases ahead of their anchors, which the next round finds.
 */
export function swapEarlyAliases(plan: EditPlan, mayBeEarly: (name: string) => boolean): boolean {
  const { tape, anchors } = plan;
  const tree = new NodeTree(plan.writing.settings);
  const seen = new Set<string>();
  /** The anchored nodes that are swapped in this round, in source order. */
  const swapped: NodeId[] = [];
  const isInSwapped = (node: NodeId): boolean => {
    const outer = swapped[firstPassing(swapped.length, (index) => swapped[index] > node) - 1];
    return outer !== undefined && node < tape.after(outer);
  };
  for (const alias of tape.nodesOfKind(Kind.Alias)) {
    const name = tape.aliasName(alias);
    const [anchored] = anchors.named(name);
    if (seen.has(name) || anchored === undefined || anchored < alias || !mayBeEarly(name)) continue;
    seen.add(name);
    const place = firstPassing(swapped.length, (index) => swapped[index] > anchored);
    if (isInSwapped(alias) || isInSwapped(anchored) || swapped[place] < tape.after(anchored)) continue;
    swapped.splice(place, 0, anchored);
    plan.isMoving = true;
    plan.replace(anchored, new Alias(name));
    plan.replace(alias, tree.nodeAt(tape, anchored));
  }
  return swapped.length > 0;
}

/**
 * Refuses to move an alias or an anchor whose name is defined more than once, since position decides which is meant.
 */
export function checkUnambiguous({ tape, anchors }: EditPlan, isMoved: (name: string) => boolean): void {
  for (const alias of tape.nodesOfKind(Kind.Alias)) {
    const name = tape.aliasName(alias);
    const isFromReference = tape.resolve(alias).tape.slots !== tape.slots;
    if (!isMoved(name) || anchors.named(name).length + Number(isFromReference) < 2) continue;
    throw new YamlError(
      "anchor-in-use",
      `several anchors are named ${quoted(name)}, so this alias could change its meaning`,
      {
        hint: "Give each anchor a name of its own first.",
        at: tape.spanOf(alias),
      },
    );
  }
}

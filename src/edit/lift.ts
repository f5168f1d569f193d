// Extracts an entry for moving, leaving behind the comments that belong to no entry.

import { pairsInOrder } from "../compare/items.js";
import type { LoadSettings } from "../input/load-options.js";
import { triviaOf } from "../nodes/nodes.js";
import { commentsAbove } from "../rules/comments.js";
import { entriesOf, entryOf, parentOf } from "../rules/entries.js";
import type { NodeId, NodeRef } from "../tape/tape.js";
import { Style, type Tape } from "../tape/tape.js";
import { NodeTree } from "../tree/node-tree.js";
import type { EditPlan } from "./plan.js";
import type { Order } from "./reorder.js";
import { reorder } from "./reorder.js";
import type { Addition } from "./reshaper.js";
import { blockColumnOf } from "./source-text.js";
import { Spacing } from "./spacing.js";

/** The entry whose value is written at a place, as nodes, with only the comments above it that are its own. */
export function liftedEntry({ tape, node }: NodeRef, settings: LoadSettings): Addition {
  const tree = new NodeTree(settings);
  const written = entryOf(tape, node);
  const key = written?.key === undefined ? undefined : tree.nodeAt(tape, written.key);
  const value = tree.nodeAt(tape, node);
  const before = written === undefined ? [] : commentsAbove(tape, node).map((remark) => remark.text);
  (key ?? value).hidden.trivia = { inline: undefined, after: [], below: [], ...triviaOf(key ?? value), before };
  return { key, value, isFromBlock: written !== undefined && tape.styleOf(parentOf(tape, node)) === Style.Block };
}

/** Whether comments that belong to no entry divide a block collection. */
export function hasSections(tape: Tape, collection: NodeId): boolean {
  if (tape.styleOf(collection) !== Style.Block) return false;
  const spacing = new Spacing(tape, collection, blockColumnOf(tape, collection));
  return entriesOf(tape, collection).some((_, index) => spacing.startsSection(index));
}

/**
 * Plans new orders. Swapping entries would move them across section comments, so in a collection with sections as few
 * entries as possible are removed and inserted again. The other orders are then left for a later round.
 */
export function rearrange(plan: EditPlan, orders: ReadonlyMap<NodeId, Order>): void {
  const { tape } = plan;
  let end = 0;
  for (const [collection, order] of [...orders].sort(([a], [b]) => a - b)) {
    if (collection < end || !hasSections(tape, collection)) continue;
    end = tape.after(collection);
    plan.isMoving = true;
    const entries = entriesOf(tape, collection);
    const staying = new Set(pairsInOrder(order, order.length).map(([index]) => index));
    let next = 0;
    for (const index of order) {
      const { key, value } = entries[index];
      if (staying.has(index)) next = index + 1;
      else {
        for (const node of tape.nodesIn(key ?? value, tape.after(value))) plan.noteMoved(node);
        plan.remove(value);
        plan.add(
          collection,
          { ...liftedEntry({ tape, node: value }, plan.writing.settings), followsEarlier: next > 0 },
          next,
        );
      }
    }
  }
  if (end === 0) reorder(plan, orders);
}

// Makes a document, or one collection in it, equal a value by changing only what differs.

import { ValueIds } from "../compare/value-ids.js";
import { YamlError } from "../errors/error.js";
import { isMap } from "../input/classes.js";
import type { Variables } from "../input/load-options.js";
import { parsedOf } from "../load/parsed.js";
import { isNode, type YamlNode } from "../nodes/nodes.js";
import { visit } from "../nodes/visit.js";
import type { LayoutOptions } from "../represent/dump-options.js";
import type { NodeId } from "../tape/tape.js";
import { KIND_NAMES, Layout } from "../tape/tape.js";
import { rearrange } from "./lift.js";
import { NodeUpdater } from "./node-updater.js";
import type { EditPlan } from "./plan.js";
import { nodeFor } from "./render.js";
import type { Order } from "./reorder.js";
import { checkNotFilledIn, mayHoldSecret } from "./templates.js";
import type { Transaction } from "./transaction.js";
import type { Preparation } from "./updater.js";
import { Updater } from "./updater.js";
import { hasPath } from "./variable-writer.js";

/** Each round of copying goes one alias deeper. Past this many, what is left is written anew. */
const MOST_ROUNDS = 10;

/** How `update` changes a document. */
export interface UpdateOptions extends LayoutOptions {
  /**
   * Give the keys of each mapping the order that they have in the value. By default they stay, and new ones go last.
   */
  readonly keyOrder?: boolean;
  /** The variables that the value was read with, if they are not the document's own. */
  readonly variables?: Variables;
}

/**
 * Makes the changes that `fill` plans, and returns their number. If it asks for a preparation, that is made first, and
 * `fill` runs again on the new text. Unless `needsOrder`, entries that cannot be reordered are rewritten.
 */
export function changePrepared(
  transaction: Transaction,
  fill: (plan: EditPlan, first: Preparation, round: number) => void,
  needsOrder: boolean,
): number {
  let total = 0;
  let mayReorder = true;
  for (let round = 0; ; round++) {
    const state = { count: 0, reorders: false, copies: false };
    try {
      transaction.change((plan) => {
        const isLast = round >= MOST_ROUNDS;
        const first: Preparation = { orders: mayReorder && !isLast ? new Map() : undefined, copies: [] };
        fill(plan, first, round);
        state.reorders = Boolean(first.orders?.size);
        state.copies = first.copies.length > 0 && !isLast;
        if (state.reorders || state.copies) plan.reset();
        if (state.reorders) rearrange(plan, first.orders as Map<NodeId, Order>);
        else if (state.copies) for (const copy of first.copies) copy(plan);
        state.count = plan.count;
      });
      total += state.count;
    } catch (error) {
      if (needsOrder || !state.reorders || transaction.writing.isPartial || !(error instanceof YamlError)) throw error;
      mayReorder = false;
    }
    if (!state.reorders && !state.copies) return total;
  }
}

/**
 * Sets a collection by changing only what differs, so that the rest keeps its spelling and comments. Returns false,
 * planning nothing, where it should be replaced as a whole. `isAlone` says that nothing outside it changes.
 */
export function updateInPlace(
  plan: EditPlan,
  old: NodeId,
  node: YamlNode,
  first: Preparation,
  isAlone: boolean,
): boolean {
  const { tape } = plan;
  if (!tape.isCollection(old) || node.kind !== KIND_NAMES[tape.kindOf(old)]) return false;
  let isPlain = true;
  visit(node, ({ hidden }) => {
    isPlain &&= hidden.isFromValue === true;
  });
  if (!isPlain) return new NodeUpdater(plan, first.orders).update(old, node);
  const { subject } = node.hidden;
  const updater = new Updater(plan, first, {
    keyOrder: true,
    from: isAlone ? old : Layout.Root,
    asMaps: isMap(subject),
  });
  if (!updater.resembles({ tape, node: old }, subject)) return false;
  updater.update(old, subject, node.tag !== undefined);
  return true;
}

/** See `YamlDocument.update`. */
export function update(
  transaction: Transaction,
  value: unknown,
  { keyOrder = false }: UpdateOptions,
  untouched?: ReadonlySet<unknown>,
): number {
  if (transaction.parsed.tape === undefined || value === undefined) {
    if (value !== null) transaction.start(nodeFor(value, transaction.writing));
    return value === null ? 0 : 1;
  }
  const { variables, values } = transaction.writing;
  variables?.noteRemoved((path) => !hasPath(new ValueIds(values), value, path));
  const isParsed =
    untouched !== undefined || parsedOf(value) !== undefined || (isNode(value) && value.hidden.origin !== undefined);
  const rules = { keyOrder, from: Layout.Root, asMaps: isMap(value), isParsed, untouched };
  const old = transaction.parsed.tape;
  try {
    const count = changePrepared(
      transaction,
      (plan, first) => new Updater(plan, first, rules).update(Layout.Root, value),
      keyOrder,
    );
    // A program's value may have been loaded with variables that this call was not given.
    if (count > 0 && variables === undefined && !isParsed && old.source.text.includes("${"))
      checkNotFilledIn(old, transaction.parsed, mayHoldSecret);
    return count;
  } catch (error) {
    // Converting the whole value gives the same refusal with its full path.
    if (error instanceof YamlError && error.code === "unsupported-value") nodeFor(value, transaction.writing);
    throw error;
  }
}

import { YamlError } from "../errors/error.js";
import type { LoadSettings } from "../input/load-options.js";
import { valueAt } from "../load/load.js";
import { followed } from "../nodes/members.js";
import { Path } from "../path/path.js";
import type { Segment } from "../path/syntax.js";
import { isSingular } from "../path/syntax.js";
import { type ResolvedNode, TapeModel } from "../path/tape-model.js";
import type { DumpSettings } from "../represent/dump-options.js";
import { keyOrder } from "../represent/key-order.js";
import { entriesOf } from "../rules/entries.js";
import { isMergeKey } from "../rules/keys.js";
import { memberOf } from "../rules/members.js";
import type { NodeId, NodeRef } from "../tape/tape.js";
import { firstChild, Kind } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { NodeTree } from "../tree/node-tree.js";
import type { Order } from "./reorder.js";
import { moves, reorder } from "./reorder.js";
import { distinctTargets, errorAt, expandAliases, isDirect, notFound, pathText } from "./targets.js";
import type { Transaction } from "./transaction.js";

/** How `sort` orders entries. */
export interface SortOptions<T = string> {
  /**
   * A key or a path within the items to sort them by, or a list of those, of which each settles the ties of those before;
   * or a comparator, which is given a mapping's keys or a list's values.
   */
  readonly by?: string | readonly string[] | ((a: T, b: T) => number);
  /**
   * Also sort the keys of every mapping further down. Lists there keep their order, since it is part of their value.
   */
  readonly deep?: boolean;
}

type By = SortOptions<unknown>["by"];

/** What each item has under a key, or at that path if none has such a key. */
function fieldsOf(items: readonly NodeRef[], by: string, settings: LoadSettings): (NodeRef | undefined)[] {
  const members = items.map(({ tape, node }) =>
    tape.kindOf(node) === Kind.Mapping ? memberOf(tape, node, by, settings) : undefined,
  );
  if (members.some(Boolean) || !/[.[]/.test(by))
    return members.map((member) => member && { tape: member.tape, node: member.value });
  const { segments } = Path.parse(by);
  if (!segments.every(isSingular))
    throw new YamlError("bad-path", `${quoted(by)} can match several values of an item`, {
      hint: "Sort by one of them.",
    });
  return items.map(({ tape, node }) => new TapeModel(tape, settings, node).select(segments)[0]);
}

function orderOf(model: TapeModel, match: ResolvedNode, by: By, tree: NodeTree, settings: LoadSettings): Order {
  const { tape, node } = match;
  const entries = entriesOf(tape, node);
  const isMapping = model.kind(match) === "mapping";
  const isMerge = (index: number): boolean => isMapping && isMergeKey(tape, entries[index].key as NodeId);
  const indexes = [...entries.keys()].filter((index) => !isMerge(index));
  // Merge keys go first, since in Ruby a `<<` overrides the keys above it. Their own order matters, so it stays.
  const merges = [...entries.keys()].filter(isMerge);
  const loaded = ({ tape: own, node: id }: NodeRef): unknown => valueAt(own, id, settings);
  const sorted = (keys: readonly unknown[], compare: DumpSettings["sortKeys"] = true): number[] =>
    keyOrder(keys, compare).map((at) => indexes[at]);
  if (by !== undefined && typeof by !== "function") {
    const items = entries.map(({ value }) => tape.resolve(value));
    // Each sort is stable, so the last key goes first.
    const order = [by].flat().reduceRight((before: number[], key: string) => {
      const fields = fieldsOf(
        before.map((index) => items[index]),
        key,
        settings,
      ).map((field) => field && loaded(field));
      if (fields.length > 0 && fields.every((field) => field === undefined))
        throw errorAt(match, "path-not-found", `no item of ${pathText(match)} has the key ${quoted(key)}`);
      const having = keyOrder(fields, true).filter((at) => fields[at] !== undefined);
      return [...having.map((at) => before[at]), ...before.filter((_, at) => fields[at] === undefined)];
    }, indexes);
    return [...merges, ...order];
  }
  if (isMapping) {
    const keys = indexes.map((index) => followed(tree.nodeAt(tape, entries[index].key as NodeId)));
    return [...merges, ...sorted(keys, by)];
  }
  const values = entries.map(({ value }) => loaded({ tape, node: value }));
  if (by !== undefined) return indexes.sort((a, b) => by(values[a], values[b]));
  if (!entries.some(({ value }) => tape.resolve(value).tape.isCollection(tape.resolve(value).node)))
    return sorted(values);
  throw errorAt(
    match,
    "bad-edit",
    `${pathText(match)} holds collections, which have no order of their own`,
    'Give "by" a key of the items, or a comparator.',
  );
}

/** The order of the collection at a match and, with `deep`, of each mapping below it. */
function ordersAt(
  transaction: Transaction,
  match: ResolvedNode,
  { by, deep }: SortOptions<unknown>,
): [NodeId, Order][] {
  const model = transaction.model() as TapeModel;
  const { settings } = transaction.parsed;
  const tree = new NodeTree(settings);
  const { tape, node } = match;
  const isMapping = model.kind(match) === "mapping";
  // With `deep` and no `by`, a list keeps its order, and only the mappings in it are sorted.
  const orders: [NodeId, Order][] =
    isMapping || by !== undefined || !deep ? [[node, orderOf(model, match, by, tree, settings)]] : [];
  const byKeys = isMapping && typeof by === "function" ? by : undefined;
  for (const inner of deep ? tape.nodesIn(firstChild(node), tape.after(node)) : [])
    if (tape.kindOf(inner) === Kind.Mapping)
      orders.push([inner, orderOf(model, { ...match, node: inner }, byKeys, tree, settings)]);
  return orders;
}

/** See `YamlDocument.sort`. */
export function sort(transaction: Transaction, segments: readonly Segment[], options: SortOptions<unknown>): number {
  const found = transaction.model()?.select(segments) ?? [];
  const isSingle = segments.every(isSingular);
  if (found.length === 0 && isSingle) throw notFound(transaction.model(), segments);
  const collections = found.filter(({ tape, node }) => tape.isCollection(node));
  if (collections.length < found.length && isSingle)
    throw errorAt(found[0], "bad-edit", `${pathText(found[0])} is a scalar, so it cannot be sorted`);
  const places = distinctTargets(
    collections.map((match) => ({ match, inside: true })),
    false,
  );
  // An alias is replaced with a copy only if the copy is going to differ.
  const targets = expandAliases(
    transaction,
    places.filter(
      ({ match }) => isDirect(match) || ordersAt(transaction, match, options).some(([, order]) => moves(order)),
    ),
  );
  const orders = new Map(targets.flatMap(({ match }) => ordersAt(transaction, match, options)));
  transaction.change((plan) => reorder(plan, orders));
  return [...orders.values()].filter(moves).length;
}

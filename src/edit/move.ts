// `move` and `copy`: an entry's text, with its comments, at another path.

import { ValueIds } from "../compare/value-ids.js";
import { YamlError } from "../errors/error.js";
import type { LoadSettings } from "../input/load-options.js";
import { valueAt } from "../load/load.js";
import type { Parsed } from "../load/parsed.js";
import { followed } from "../nodes/members.js";
import type { Entry, YamlNode } from "../nodes/nodes.js";
import { Mapping, nameOf, Scalar, Sequence, triviaOf } from "../nodes/nodes.js";
import { Path } from "../path/path.js";
import type { Segment } from "../path/syntax.js";
import { isSingular, keySelector, segmentOf, singleKey } from "../path/syntax.js";
import type { ResolvedNode } from "../path/tape-model.js";
import { keysTo, TapeModel } from "../path/tape-model.js";
import type { LayoutOptions } from "../represent/dump-options.js";
import { shallowNode } from "../represent/represent.js";
import { entriesOf, entryIndex } from "../rules/entries.js";
import { isJson } from "../rules/json-text.js";
import { schemaFor } from "../rules/version.js";
import type { NodeId, NodeRef } from "../tape/tape.js";
import { Kind, Style, type Tape } from "../tape/tape.js";
import { creating, isNull, keyFor, set } from "./assign.js";
import { readComments } from "./comments.js";
import { checkNoDottedKey } from "./dotted-keys.js";
import { ownEntries, rename, setComment } from "./entries.js";
import { hasSections, liftedEntry } from "./lift.js";
import type { Placement } from "./placement.js";
import { insertionIndex, isPlaced, placeFor } from "./placement.js";
import type { EditPlan } from "./plan.js";
import { reorder } from "./reorder.js";
import type { Addition } from "./reshaper.js";
import type { PathEnd } from "./targets.js";
import { errorAt, expandAliases, followPath, isInherited, notFound, pathText } from "./targets.js";
import type { Transaction } from "./transaction.js";

/** How `move` and `copy` place an entry. */
export interface MoveOptions extends Placement, LayoutOptions {
  /** Replace the value that the new path has. By default that is refused. */
  readonly overwrite?: boolean;
}

/** The one entry at a path. */
function onlyEntry(model: TapeModel | undefined, segments: readonly Segment[]): ResolvedNode {
  const [match, other] = model?.select(segments) ?? [];
  if (match === undefined) throw notFound(model, segments);
  if (other === undefined) return match;
  throw errorAt(other, "bad-edit", "the path matches more than one entry", "Move or copy them one at a time.");
}

/** The same entry under another key, or with none as an item. */
function underKey(entry: Addition, key: Scalar | undefined): Addition {
  if (key === undefined ? entry.key === undefined : entry.key !== undefined && nameOf(entry.key) === nameOf(key))
    return entry;
  const value = shallowNode(entry.value);
  const own = { before: [], inline: undefined, after: [], below: [], ...triviaOf(value) };
  const before = [...((entry.key && triviaOf(entry.key)?.before) ?? []), ...own.before];
  value.hidden.trivia = { ...own, before: key === undefined ? before : [] };
  if (key !== undefined) key.hidden.trivia = { before, inline: undefined, after: [], below: [] };
  return { ...entry, key, value };
}

/** Where an entry is to go: the collection that exists, and the segments from there on. */
function destinationOf(model: TapeModel, to: readonly Segment[]): PathEnd {
  const [{ match, rest }] = followPath(model, to.slice(0, -1));
  return { match, rest: [...rest, to[to.length - 1]] };
}

/** Plans to add an entry at its destination, in place of one that has its key. */
function put(
  transaction: Transaction,
  plan: EditPlan,
  to: readonly Segment[],
  entry: Addition,
  placement: Placement,
): void {
  const model = transaction.model() as TapeModel;
  const { match, rest } = destinationOf(model, to);
  const last = rest[rest.length - 1];
  const isItem =
    rest.length === 1 && model.kind(match) !== "scalar"
      ? model.kind(match) === "sequence"
      : singleKey(last)?.index === 0;
  const placed = underKey(entry, isItem ? undefined : keyFor(last));
  if (rest.length === 1 && model.kind(match) === "sequence") {
    plan.add(match.node, placed, insertionIndex(model, match, singleKey(last)?.index));
    return;
  }
  if (!isItem && placed.key === undefined) throw notFound(model, to);
  const holder = isItem ? new Sequence([placed.value]) : new Mapping([placed as Entry]);
  if (rest.length > 1 || model.kind(match) !== "mapping") {
    const assignment = creating(transaction, model, { match, rest: rest.slice(0, -1) }, holder, {
      sorted: placement.sorted,
    });
    if (assignment === undefined || (rest.length === 1 && !isNull(transaction, model, match)))
      throw notFound(model, to);
    if (assignment.inside) plan.add(match.node, assignment.added[0], assignment.index);
    else plan.replace(match.written.node, assignment.added[0].value);
    return;
  }
  const old = model.member(match, singleKey(last)?.name as string);
  const isOwn = old !== undefined && !isInherited(old);
  if (isOwn) plan.remove(old.written.node);
  const index = placeFor(match, placed.key as YamlNode, placement, transaction.parsed.settings);
  plan.add(
    match.node,
    { ...placed, followsEarlier: placement.after !== undefined },
    index ?? (isOwn ? entryIndex(plan.tape, match.node, old.written.node) : undefined),
  );
}

function checkDestination(to: readonly Segment[]): void {
  if (to.every(isSingular)) return;
  throw new YamlError("bad-path", "the new path must hold only keys and indexes", {
    hint: "Name the one place that the entry is to have.",
  });
}

/** Refuses a destination that has a value, unless `overwrite` is set. An index inserts, so it is always free. */
function checkFree(transaction: Transaction, to: readonly Segment[], { overwrite }: MoveOptions): void {
  const model = transaction.model();
  if (model === undefined) return;
  const [end] = followPath(model, to);
  checkNoDottedKey(model, to, end);
  const { match, rest } = end;
  if (overwrite || rest.length > 0 || (to.length > 0 && match.member === undefined)) return;
  if (isNull(transaction, model, match)) return;
  throw errorAt(
    match,
    "bad-edit",
    `${pathText(match)} has a value already`,
    "To replace it, turn on the overwrite option. To put the entry inside it, add a key to the new path.",
  );
}

/** Replaces any aliases on the way to the destination with copies, so that the edit changes no anchored value. */
function ownDestination(transaction: Transaction, to: readonly Segment[]): void {
  const { match } = destinationOf(transaction.model() as TapeModel, to);
  expandAliases(transaction, [{ match, inside: match.tape.isCollection(match.node) }]);
}

/**
 * Adds the comments that placing an entry leaves out: its own, if it went into a flow collection, and those of the
 * entry that it `replaced`, where it has none.
 */
function keepComments(
  transaction: Transaction,
  to: readonly Segment[],
  from: ResolvedNode,
  replaced: ResolvedNode | undefined,
): void {
  const { parent } = transaction.model()?.select(to)[0] ?? {};
  if (parent === undefined) return;
  const isForeignJson = transaction.writing.style.quotesAll && !isJson(from.written.tape);
  const own = from.parent === undefined || isForeignJson ? {} : readComments(from.written);
  const old = replaced?.member === undefined || isInherited(replaced) ? {} : readComments(replaced.written);
  const isFlow = parent.tape.styleOf(parent.node) === Style.Flow;
  const lost = isFlow
    ? { before: [own.before, own.after].filter(Boolean).join("\n") || undefined, inline: own.inline }
    : {};
  setComment(transaction, to, {
    before: lost.before ?? (own.before === undefined ? old.before : undefined),
    inline: lost.inline ?? (own.inline === undefined ? old.inline : undefined),
  });
}

/** How many aliases stand inside the value that they name. */
function countCycles(tape: Tape): number {
  const isInside = (alias: NodeId, { tape: own, node }: NodeRef): boolean =>
    own.slots === tape.slots && alias < tape.after(node);
  return tape.nodesOfKind(Kind.Alias).filter((alias) => isInside(alias, tape.resolve(alias))).length;
}

/** Makes the round that puts an entry in its place, unless a value would then contain itself. */
function changeWithoutCycle(transaction: Transaction, from: ResolvedNode, fill: (plan: EditPlan) => void): void {
  const cycles = countCycles(transaction.parsed.tape as Tape);
  transaction.change(fill);
  if (countCycles(transaction.parsed.tape as Tape) <= cycles) return;
  const reason = `${pathText(from)} holds an alias of the place that it would go into`;
  throw errorAt(from, "anchor-in-use", reason, "Use set with its value.");
}

/** Throws if the copy has another value here, as `yes` or `010` may under a different schema. */
function checkSameValue(
  transaction: Transaction,
  to: readonly Segment[],
  from: ResolvedNode,
  settings: LoadSettings,
): void {
  const copied = onlyEntry(transaction.model(), to);
  const ids = new ValueIds(transaction.writing.values);
  const [was, is] = [
    valueAt(from.tape, from.node, settings),
    valueAt(copied.tape, copied.node, transaction.parsed.settings),
  ];
  if (ids.numberOf(was) !== ids.numberOf(is))
    throw errorAt(
      from,
      "bad-edit",
      `the text of ${pathText(from)} has another value under this document's schema`,
      "Use set with its value.",
    );
}

/** See `YamlDocument.copy`. */
export function copy(
  transaction: Transaction,
  source: Parsed,
  from: readonly Segment[],
  to: readonly Segment[],
  placement: MoveOptions,
): number {
  checkDestination(to);
  const match = onlyEntry(source.tape && new TapeModel(source.tape, source.settings), from);
  checkFree(transaction, to, placement);
  const entry = liftedEntry(match.written, source.settings);
  if (transaction.parsed.tape === undefined && to.length > 0) transaction.start(new Scalar(null));
  if (to.length === 0) return set(transaction, to, followed(entry.value), { keepTag: false });
  ownDestination(transaction, to);
  const replaced = transaction.model()?.select(to)[0];
  changeWithoutCycle(transaction, match, (plan) => put(transaction, plan, to, entry, placement));
  keepComments(transaction, to, match, replaced);
  if (
    schemaFor(match.tape, source.settings) !== schemaFor(transaction.parsed.tape as Tape, transaction.parsed.settings)
  )
    checkSameValue(transaction, to, match, source.settings);
  return 1;
}

/** Moves an entry among its siblings, and gives it its new key. */
function moveWithin(transaction: Transaction, match: ResolvedNode, last: Segment, placement: Placement): void {
  const model = transaction.model() as TapeModel;
  const parent = match.parent as ResolvedNode;
  const { tape, node } = parent;
  const own = entryIndex(tape, node, match.written.node);
  const order = [...entriesOf(tape, node).keys()].filter((index) => index !== own);
  const key = match.member && keyFor(last);
  const wanted = key ? (placeFor(parent, key, placement, transaction.parsed.settings, own) ?? own) : undefined;
  const index = singleKey(last)?.index;
  const place =
    wanted === undefined ? insertionIndex(model, parent, index, order.length, 1) : wanted - Number(wanted > own);
  order.splice(place, 0, own);
  transaction.change((plan) => reorder(plan, new Map([[node, order]])));
  if (key !== undefined && nameOf(key) !== match.step)
    rename(transaction, Path.from(keysTo(match)).segments, key.value);
}

/** See `YamlDocument.move`. */
export function move(
  transaction: Transaction,
  from: readonly Segment[],
  given: readonly Segment[],
  placement: MoveOptions,
): number {
  checkDestination(given);
  const [target] = ownEntries([{ match: onlyEntry(transaction.model(), from), inside: false }]);
  const keys = keysTo(target.match);
  const find = (): ResolvedNode => onlyEntry(transaction.model(), Path.from(keys).segments);
  const isStep = (segment: Segment | undefined, key: string | number): boolean =>
    segment !== undefined && singleKey(segment)?.[typeof key === "number" ? "index" : "name"] === key;
  const shared = keys.findIndex((key, depth) => !isStep(given[depth], key));
  const depth = keys.length - 1;
  const isUnderParent = depth >= 0 && (shared < 0 || shared === depth) && given.length > depth;
  if (shared < 0 && given.length > keys.length && typeof keys[depth] !== "number")
    throw errorAt(target.match, "bad-edit", `${pathText(target.match)} cannot be moved into itself`);
  // As in JSON Patch, the new path assumes that the entry is removed. It is not yet, so add one to later indexes.
  const index = isUnderParent && typeof keys[depth] === "number" ? singleKey(given[depth])?.index : undefined;
  const isLater = index !== undefined && index >= (keys[depth] as number);
  const to = isLater ? given.with(depth, segmentOf(keySelector(undefined, index + 1))) : given;
  if (shared >= 0 || given.length !== keys.length) checkFree(transaction, to, placement);
  if (given.length === 0)
    return keys.length === 0
      ? 1
      : set(transaction, given, liftedEntry(target.match.written, transaction.parsed.settings).value, {
          keepTag: false,
        });
  expandAliases(transaction, [target]);

  const last = given[given.length - 1];
  const taken =
    isUnderParent &&
    target.match.member &&
    transaction.model()?.member(find().parent as ResolvedNode, singleKey(last)?.name ?? "");
  const parent = find().parent as ResolvedNode;
  const changesPlace = target.match.member ? isPlaced(placement) : (singleKey(last)?.index ?? -1) >= 0;
  const isExchange = !changesPlace || !isUnderParent || !hasSections(parent.tape, parent.node);
  if (isUnderParent && given.length === keys.length && (!taken || shared < 0) && isExchange) {
    moveWithin(transaction, find(), last, placement);
    return 1;
  }
  ownDestination(transaction, to);
  const match = find();
  const replaced = transaction.model()?.select(to)[0];
  const isInsideReplaced = replaced?.member !== undefined && shared === given.length;
  changeWithoutCycle(transaction, match, (plan) => {
    const { tape, node } = match.written;
    plan.isMoving = true;
    for (const inner of tape.nodesIn(match.member?.key ?? node, tape.after(node))) plan.noteMoved(inner);
    if (!isInsideReplaced) plan.remove(node);
    put(transaction, plan, to, liftedEntry(match.written, transaction.parsed.settings), placement);
  });
  keepComments(transaction, given, match, replaced);
  return 1;
}

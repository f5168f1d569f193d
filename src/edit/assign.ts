// The edits that write a value: set, append and insert.

import { YamlError } from "../errors/error.js";
import type { Variables } from "../input/load-options.js";
import { valueAt } from "../load/load.js";
import { Mapping, Scalar, Sequence, type YamlNode } from "../nodes/nodes.js";
import { isSingular, type Segment, singleKey } from "../path/syntax.js";
import type { ResolvedNode, TapeModel } from "../path/tape-model.js";
import { keysTo } from "../path/tape-model.js";
import type { LayoutOptions } from "../represent/dump-options.js";
import type { Member } from "../rules/members.js";
import { checkNoDottedKey } from "./dotted-keys.js";
import { underOldTag } from "./keep-tag.js";
import type { Placement } from "./placement.js";
import { insertionIndex, isPlaced, placeFor } from "./placement.js";
import type { EditPlan } from "./plan.js";
import { nodeFor } from "./render.js";
import type { Addition } from "./reshaper.js";
import {
  distinctTargets,
  type EditTarget,
  errorAt,
  expandAliases,
  follow,
  followPath,
  isInherited,
  notFound,
  outermostTargets,
  type PathEnd,
  pathText,
} from "./targets.js";
import type { Transaction } from "./transaction.js";
import { changePrepared, updateInPlace } from "./update.js";
import type { Preparation } from "./updater.js";

/** How `set` writes. */
export interface SetOptions extends Placement, LayoutOptions {
  /** With `false`, only what exists is changed, and a missing path gives 0. */
  readonly create?: boolean;
  /** Whether a new value with no tag keeps the old one's. It must be given to replace a custom tag, such as `!Sub`. */
  readonly keepTag?: boolean;
  /** The variables that the document is read with, if it was not parsed with them. */
  readonly variables?: Variables;
}

/** A value to put at a match or, with `inside`, entries to add to the collection there. */
export interface Assignment extends EditTarget {
  readonly added: readonly Addition[];
  /** Where in a sequence to add; its end by default. */
  readonly index?: number;
}

/** Puts a value at a match. */
export const replacing = (match: ResolvedNode, value: YamlNode): Assignment => ({
  match,
  inside: false,
  added: [{ value }],
});

/** The key that a missing segment creates. A number stays one, so that `200` is not put in quotes. */
export function keyFor(segment: Segment): Scalar | undefined {
  const { name, index } = singleKey(segment) ?? {};
  return name === undefined ? undefined : new Scalar(name === String(index) ? index : name);
}

/** `value` inside the parents that `segments` name. Index 0 makes a sequence, and no other index can be created. */
function nested(segments: readonly Segment[], value: YamlNode): YamlNode | undefined {
  let node = value;
  for (const segment of segments.toReversed()) {
    const key = keyFor(segment);
    if (singleKey(segment)?.index === 0) node = new Sequence([node]);
    else if (key !== undefined) node = new Mapping([{ key, value: node }]);
    else return undefined;
  }
  return node;
}

/** Whether the value at a match is null. */
export const isNull = (transaction: Transaction, model: TapeModel, match: ResolvedNode): boolean =>
  model.kind(match) === "scalar" && valueAt(match.tape, match.node, transaction.parsed.settings) === null;

/** How to put `value` at the end of a path, creating what is missing; `undefined` if that cannot be created. */
export function creating(
  transaction: Transaction,
  model: TapeModel,
  { match, rest }: PathEnd,
  value: YamlNode,
  placement: Placement,
): Assignment | undefined {
  if (rest.length === 0 || isNull(transaction, model, match)) {
    if (rest.length > 0 && (placement.before ?? placement.after) !== undefined)
      throw errorAt(match, "path-not-found", `${pathText(match)} is null, so it has no key to put the new one beside`);
    const whole = nested(rest, value);
    return whole && replacing(match, whole);
  }
  const kind = model.kind(match);
  const key = kind === "mapping" ? keyFor(rest[0]) : undefined;
  const fits = key !== undefined || (kind === "sequence" && singleKey(rest[0])?.index === model.size(match));
  const inner = nested(rest.slice(1), value);
  if (!fits || inner === undefined) return undefined;
  if (key === undefined) return { match, inside: true, added: [{ value: inner }] };
  // A partial document may lack some siblings of this parent. Throwing makes the edit run on the whole document.
  if (rest.length > 1 && isPlaced(placement) && transaction.writing.isPartial) throw notFound(model, rest);
  return {
    match,
    inside: true,
    added: [{ key, value: inner, followsEarlier: placement.after !== undefined }],
    index: placeFor(match, key, placement, transaction.parsed.settings),
  };
}

/** Whether a match already has this plain scalar value, so that its spelling or alias can stay. */
function alreadyHas(transaction: Transaction, { match, inside, added: [{ value }] }: Assignment): boolean {
  if (inside || value.kind !== "scalar" || !value.hidden.isFromValue || value.tag !== undefined) return false;
  const isScalar =
    transaction.model()?.kind(match) === "scalar" && match.tape.propertiesOf(match.node)?.tag === undefined;
  // Under `variables` the node's `value` may have been escaped, so compare the caller's original.
  const wanted = transaction.writing.variables ? value.hidden.subject : value.value;
  return isScalar && Object.is(valueAt(match.tape, match.node, transaction.writing.settings), wanted);
}

/** Makes the assignments, and returns those that were not covered by another. */
function assign(transaction: Transaction, assignments: readonly Assignment[]): Assignment[] {
  const places = outermostTargets(distinctTargets(assignments, true));
  const direct = expandAliases(
    transaction,
    places.filter((place) => !alreadyHas(transaction, place)),
  );
  const fill = (plan: EditPlan, first: Preparation, round: number): void => {
    const model = transaction.model() as TapeModel;
    for (const target of direct) {
      const { inside, added, index } = target;
      const match = round === 0 ? target.match : follow(model, keysTo(target.match), target);
      if (inside) for (const addition of added) plan.add(match.node, addition, index);
      else if (isInherited(match))
        plan.override((match.parent as ResolvedNode).node, match.member as Member, added[0].value);
      else if (!updateInPlace(plan, match.written.node, added[0].value, first, direct.length === 1))
        plan.replace(match.written.node, added[0].value);
    }
  };
  changePrepared(transaction, fill, false);
  return places;
}

/**
 * Runs an edit that creates what is missing. `atExisting` says what to do at a value that is there and not null;
 * elsewhere `fresh` is written.
 */
export function assignAlong(
  transaction: Transaction,
  segments: readonly Segment[],
  fresh: YamlNode,
  atExisting: (model: TapeModel, match: ResolvedNode) => Assignment[] | string,
  options: SetOptions = {},
): number {
  const model = transaction.model();
  const singular = segments.every(isSingular);
  const { create = true } = options;
  if (model === undefined && !create) return 0;
  if (model === undefined && (options.before ?? options.after) !== undefined) throw notFound(model, segments);
  if (model === undefined) {
    const root = singular ? nested(segments, fresh) : undefined;
    if (root !== undefined) transaction.start(root);
    else if (singular) throw notFound(model, segments);
    return singular ? 1 : 0;
  }
  const matches = followPath(model, segments).map((reached) => {
    const { match, rest } = reached;
    if (rest.length === 0 && !isNull(transaction, model, match)) {
      const found = atExisting(model, match);
      if (typeof found !== "string") return found;
      throw errorAt(
        match,
        "bad-edit",
        `${pathText(match)} is a ${model.kind(match)}, ${found}`,
        "Use set to replace it.",
      );
    }
    if (!create && rest.length > 0) return undefined;
    checkNoDottedKey(model, segments, reached);
    const assignment = creating(
      transaction,
      model,
      reached,
      options.keepTag && rest.length === 0 ? underOldTag(match, keysTo(match), fresh, true) : fresh,
      options,
    );
    // A path with several matches skips the places where the rest cannot be created, as it does when reading.
    if (assignment === undefined && singular) throw notFound(model, segments);
    return assignment && [assignment];
  });
  const made = new Set(
    assign(
      transaction,
      matches.flatMap((match) => match ?? []),
    ),
  );
  // One match of a merge may give any number of assignments, but counts once.
  return matches.filter((match) => match && (match.length === 0 || match.some(made.has, made))).length;
}

/** See `YamlDocument.set`. */
export function set(
  transaction: Transaction,
  segments: readonly Segment[],
  value: unknown,
  options: SetOptions,
): number {
  const { writing } = transaction;
  // Under `variables`, how a value is written depends on what it replaces, so each match gets its own node.
  const [first] = (writing.variables && transaction.model()?.select(segments)) || [];
  const fresh = nodeFor(value, writing, first);
  const atExisting = (_: TapeModel, match: ResolvedNode): Assignment[] => {
    const node = first === undefined ? fresh : nodeFor(value, writing, match);
    return [replacing(match, underOldTag(match, keysTo(match), node, options.keepTag))];
  };
  const count = assignAlong(transaction, segments, fresh, atExisting, options);
  // A value that does not fit the tag, such as text under `!!int`, is refused as it would be on loading.
  for (const match of (options.keepTag && transaction.model()?.select(segments)) || [])
    valueAt(match.tape, match.node, transaction.parsed.settings);
  return count;
}

/** See `YamlDocument.append`. */
export function append(transaction: Transaction, segments: readonly Segment[], value: unknown): number {
  const node = nodeFor(value, transaction.writing);
  return assignAlong(transaction, segments, new Sequence([node]), (model, match) =>
    model.kind(match) === "sequence"
      ? [{ match, inside: true, added: [{ value: node }] }]
      : "so nothing can be appended to it",
  );
}

/** See `YamlDocument.insert`. */
export function insert(transaction: Transaction, segments: readonly Segment[], value: unknown): number {
  const wanted = segments.length === 0 ? undefined : singleKey(segments[segments.length - 1])?.index;
  if (wanted === undefined)
    throw new YamlError("bad-path", "the path of an insert must end in an index", { hint: 'Write it as "list[0]".' });
  const added = [{ value: nodeFor(value, transaction.writing) }];
  const model = transaction.model();
  const lists = model?.select(segments.slice(0, -1)) ?? [];
  if (model === undefined || lists.length === 0) throw notFound(model, segments);
  const assignments = lists.map((match) => {
    if (model.kind(match) !== "sequence")
      throw errorAt(
        match,
        "bad-edit",
        `${pathText(match)} is a ${model.kind(match)}, so no item can be inserted in it`,
      );
    return { match, inside: true, added, index: insertionIndex(model, match, wanted) };
  });
  return assign(transaction, assignments).length;
}

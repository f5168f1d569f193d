// The edits that write a value: set, append, insert and merge.
import { YamlError } from "../errors/error.js";
import { valueAt } from "../load/load.js";
import { propertiesOf } from "../parse/tape.js";
import type { Spot, TapeModel } from "../path/document.js";
import { isSingular, type Segment, singleKey } from "../path/syntax.js";
import type { Member } from "../tree/members.js";
import { mergedEntries } from "../tree/merged.js";
import { type Entry, isMergeNode, Mapping, nameOf, Scalar, Sequence, type YamlNode } from "../tree/nodes.js";
import { nodeFor } from "./draft.js";
import type { Plan } from "./plan.js";
import {
  type Aim,
  distinct,
  errorAt,
  isInherited,
  makeDirect,
  nameOfSpot,
  notFound,
  outermost,
  type Reached,
  reach,
} from "./reach.js";
import type { Addition } from "./reshape.js";
import type { Revision } from "./revision.js";
import { restate } from "./update.js";

/** A value to put at a spot or, with `inside`, entries to add to the collection there. */
interface Assignment extends Aim {
  readonly added: readonly Addition[];
  /** Where in a sequence to add; its end by default. */
  readonly index?: number;
}

const replacing = (spot: Spot, value: YamlNode): Assignment => ({ spot, inside: false, added: [{ value }] });

/** The key that a missing segment creates. A number stays one, so that `200` is not put in quotes. */
function keyFor(segment: Segment): Scalar | undefined {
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

const isNull = (revision: Revision, model: TapeModel, spot: Spot): boolean =>
  model.kind(spot) === "scalar" && valueAt(spot.tape, spot.node, revision.parsed.settings) === null;

/** How to put `value` at the end of a path, creating what is missing; `undefined` if that cannot be created. */
function creating(
  revision: Revision,
  model: TapeModel,
  { spot, rest }: Reached,
  value: YamlNode,
): Assignment | undefined {
  if (rest.length === 0 || isNull(revision, model, spot)) {
    const whole = nested(rest, value);
    return whole && replacing(spot, whole);
  }
  const kind = model.kind(spot);
  const key = kind === "mapping" ? keyFor(rest[0]) : undefined;
  const fits = key !== undefined || (kind === "sequence" && singleKey(rest[0])?.index === model.size(spot));
  const inner = nested(rest.slice(1), value);
  return fits && inner ? { spot, inside: true, added: [{ key, value: inner }] } : undefined;
}

/** Whether a spot already has this plain scalar value, so that its spelling or alias can stay. */
function alreadyHas(revision: Revision, { spot, inside, added: [{ value }] }: Assignment): boolean {
  if (inside || value.kind !== "scalar" || !("subject" in value.hidden) || value.tag !== undefined) return false;
  const isScalar = revision.model()?.kind(spot) === "scalar" && propertiesOf(spot.tape, spot.node)?.tag === undefined;
  return isScalar && Object.is(valueAt(spot.tape, spot.node, revision.parsed.settings), value.value);
}

/** Makes the assignments, and returns those that were not covered by another. */
function assign(revision: Revision, assignments: readonly Assignment[]): Assignment[] {
  const places = outermost(distinct(assignments, true));
  const direct = makeDirect(
    revision,
    places.filter((place: Assignment): boolean => !alreadyHas(revision, place)),
  );
  revision.change((plan: Plan): void => {
    for (const { spot, inside, added, index } of direct) {
      if (inside) for (const addition of added) plan.add(spot.node, addition, index);
      else if (isInherited(spot)) plan.override((spot.parent as Spot).node, spot.member as Member, added[0].value);
      else if (!restate(plan, spot.written.node, added[0].value)) plan.replace(spot.written.node, added[0].value);
    }
  });
  return places;
}

/**
 * Runs an edit that creates what is missing. `atExisting` says what to do at a value that is there and not null;
 * elsewhere `fresh` is written.
 */
function assignAlong(
  revision: Revision,
  segments: readonly Segment[],
  fresh: YamlNode,
  atExisting: (model: TapeModel, spot: Spot) => Assignment[] | string,
): number {
  const model = revision.model();
  const singular = segments.every(isSingular);
  if (model === undefined) {
    const root = singular ? nested(segments, fresh) : undefined;
    if (root !== undefined) revision.start(root);
    else if (singular) throw notFound(model, segments);
    return singular ? 1 : 0;
  }
  const matches = reach(model, segments).map((reached: Reached): Assignment[] | undefined => {
    const { spot, rest } = reached;
    if (rest.length === 0 && !isNull(revision, model, spot)) {
      const found = atExisting(model, spot);
      if (typeof found !== "string") return found;
      throw errorAt(
        spot,
        "bad-edit",
        `${nameOfSpot(spot)} is a ${model.kind(spot)}, ${found}`,
        "Use set to replace it.",
      );
    }
    const assignment = creating(revision, model, reached, fresh);
    // A pattern passes over the places that cannot hold the rest of it, as it does when reading.
    if (assignment === undefined && singular) throw notFound(model, segments);
    return assignment && [assignment];
  });
  const made = new Set(
    assign(
      revision,
      matches.flatMap((match: Assignment[] | undefined): Assignment[] => match ?? []),
    ),
  );
  // One match of a merge is many assignments, or none, and counts once.
  return matches.filter(
    (match: Assignment[] | undefined): unknown => match && (match.length === 0 || match.some(made.has, made)),
  ).length;
}

/** See `YamlDocument.set`. */
export function set(revision: Revision, segments: readonly Segment[], value: unknown): number {
  const node = nodeFor(value, revision.manner());
  return assignAlong(revision, segments, node, (_: TapeModel, spot: Spot): Assignment[] => [replacing(spot, node)]);
}

/** See `YamlDocument.append`. */
export function append(revision: Revision, segments: readonly Segment[], value: unknown): number {
  const node = nodeFor(value, revision.manner());
  return assignAlong(revision, segments, new Sequence([node]), (model: TapeModel, spot: Spot): Assignment[] | string =>
    model.kind(spot) === "sequence"
      ? [{ spot, inside: true, added: [{ value: node }] }]
      : "so nothing can be appended to it",
  );
}

/** See `YamlDocument.insert`. */
export function insert(revision: Revision, segments: readonly Segment[], value: unknown): number {
  const wanted = segments.length === 0 ? undefined : singleKey(segments[segments.length - 1])?.index;
  if (wanted === undefined)
    throw new YamlError("bad-path", "the path of an insert must end in an index", { hint: 'Write it as "list[0]".' });
  const added = [{ value: nodeFor(value, revision.manner()) }];
  const model = revision.model();
  const lists = model?.select(segments.slice(0, -1)) ?? [];
  if (model === undefined || lists.length === 0) throw notFound(model, segments);
  const assignments = lists.map((spot: Spot): Assignment => {
    if (model.kind(spot) !== "sequence")
      throw errorAt(spot, "bad-edit", `${nameOfSpot(spot)} is a ${model.kind(spot)}, so no item can be inserted in it`);
    const size = model.size(spot);
    const index = wanted < 0 ? size + wanted : wanted;
    if (index < 0 || index > size)
      throw errorAt(spot, "path-not-found", `${nameOfSpot(spot)} has no index ${wanted}: its length is ${size}`);
    return { spot, inside: true, added, index };
  });
  return assign(revision, assignments).length;
}

/** The assignments that lay a mapping over the one at a spot. */
function overlay(model: TapeModel, spot: Spot, source: Mapping, deep: boolean, found: Assignment[]): Assignment[] {
  // A merge of an anchor that is known only by name can only be meant for the document, so it goes in as it is.
  const isForDocument = ({ key, value }: Entry): boolean =>
    isMergeNode(key) && value.kind === "alias" && value.target === undefined;
  const added: Addition[] = source.entries.filter(isForDocument);
  for (const entry of mergedEntries(new Mapping(source.entries.filter((own: Entry): boolean => !isForDocument(own))))) {
    const name = nameOf(entry.key);
    const child = name === undefined ? undefined : model.member(spot, name);
    const value = entry.value.kind === "alias" ? (entry.value.target ?? entry.value) : entry.value;
    if (child === undefined) added.push(entry);
    else if (deep && value.kind === "mapping" && model.kind(child) === "mapping")
      overlay(model, child, value, deep, found);
    else found.push(replacing(child, entry.value));
  }
  if (added.length > 0) found.push({ spot, inside: true, added });
  return found;
}

/** See `YamlDocument.merge`. */
export function merge(revision: Revision, segments: readonly Segment[], value: unknown, deep: boolean): number {
  const node = nodeFor(value, revision.manner());
  return assignAlong(revision, segments, node, (model: TapeModel, spot: Spot): Assignment[] | string => {
    if (node.kind === "scalar" || node.kind !== model.kind(spot)) return `so a ${node.kind} cannot be merged into it`;
    if (node.kind === "mapping") return overlay(model, spot, node, deep, []);
    const added = (node as Sequence).items.map((item: YamlNode): Addition => ({ value: item }));
    return added.length === 0 ? [] : [{ spot, inside: true, added }];
  });
}

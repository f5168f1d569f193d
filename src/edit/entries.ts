// The edits of an entry that is already there: delete, rename and setComment.
import { quoted } from "../errors/display.js";
import { YamlError } from "../errors/error.js";
import { keyName } from "../load/keys.js";
import { isMergeKey } from "../parse/content.js";
import type { NodeId } from "../parse/tape.js";
import type { Spot, TapeModel } from "../path/document.js";
import { type Segment, singleKey } from "../path/syntax.js";
import { entriesOf, type Written } from "../tree/entries.js";
import { nameOf } from "../tree/nodes.js";
import { type CommentChanges, writeComments } from "./comments.js";
import { nodeFor } from "./draft.js";
import type { Plan } from "./plan.js";
import { type Aim, distinct, errorAt, isInherited, makeDirect, nameOfSpot, notFound, outermost } from "./reach.js";
import type { Revision } from "./revision.js";

/** The entries that a path matches. An inherited one is not the mapping's to change. */
function entriesAt(
  revision: Revision,
  segments: readonly Segment[],
  narrow: (aims: Aim[]) => Aim[] = (aims: Aim[]): Aim[] => aims,
): Aim[] {
  const spots = revision.model()?.select(segments) ?? [];
  const aims = narrow(
    distinct(
      spots.map((spot: Spot): Aim => ({ spot, inside: false })),
      false,
    ),
  );
  const inherited = aims.find(({ spot }: Aim): boolean => isInherited(spot))?.spot;
  if (inherited === undefined) return aims;
  throw errorAt(
    inherited,
    "inherited-key",
    `${nameOfSpot(inherited)} comes from a merged mapping`,
    "Edit it where it is written, or set it here to override it.",
  );
}

/** A spot's key, and with `uniqueKeys` off the earlier ones that it hides. */
function keysOf(plan: Plan, spot: Spot): NodeId[] {
  const { key, name } = spot.member as NonNullable<Spot["member"]>;
  if (plan.manner.settings.uniqueKeys || name === undefined) return [key];
  const keys = plan.entriesOf(plan.parentOf(key)).map((entry: Written): NodeId => entry.key as NodeId);
  return keys.filter((other: NodeId): boolean => keyName(plan.tape, other) === name);
}

/** No path reads a `<<` that merges, but one that ends in that key deletes it. */
function removeMerges(revision: Revision, segments: readonly Segment[]): number {
  const model = revision.model();
  if (model === undefined || segments.length === 0 || singleKey(segments[segments.length - 1])?.name !== "<<") return 0;
  const mergesOf = ({ tape, node }: Spot): NodeId[] =>
    entriesOf(tape, node).flatMap(({ key }: Written): NodeId[] =>
      key !== undefined && isMergeKey(tape, key) ? [key] : [],
    );
  const mappings = model
    .select(segments.slice(0, -1))
    .filter((spot: Spot): boolean => model.kind(spot) === "mapping" && mergesOf(spot).length > 0);
  const direct = makeDirect(
    revision,
    distinct(
      mappings.map((spot: Spot): Aim => ({ spot, inside: true })),
      false,
    ),
  );
  revision.change((plan: Plan): void => {
    for (const { spot } of direct) for (const key of mergesOf(spot)) plan.remove(key);
  });
  return direct.length;
}

/** See `YamlDocument.delete`. */
export function remove(revision: Revision, segments: readonly Segment[]): number {
  const aims = entriesAt(revision, segments, outermost);
  if (aims.length === 0) return removeMerges(revision, segments);
  if (segments.length === 0)
    throw errorAt(aims[0].spot, "bad-edit", "the root cannot be deleted", "Set it to null or {} instead.");
  const direct = makeDirect(revision, aims);
  revision.change((plan: Plan): void => {
    for (const { spot } of direct)
      for (const node of spot.member ? keysOf(plan, spot) : [spot.written.node]) plan.remove(node);
  });
  return aims.length;
}

/** See `YamlDocument.rename`. */
export function rename(revision: Revision, segments: readonly Segment[], key: unknown): number {
  const node = nodeFor(key, revision.manner());
  const name = nameOf(node);
  if (name === undefined) throw new YamlError("bad-edit", "the new key must be a scalar");
  const aims = entriesAt(revision, segments);
  const model = revision.model() as TapeModel;
  if (aims.length === 0) throw notFound(model, segments);
  const changing = aims.filter(({ spot }: Aim): boolean => {
    if (spot.member === undefined) throw errorAt(spot, "bad-edit", `${nameOfSpot(spot)} has no key to rename`);
    const existing = spot.step === name ? undefined : model.member(spot.parent as Spot, name);
    if (existing === undefined) return spot.step !== name;
    throw errorAt(
      existing,
      "duplicate-key",
      `the key ${quoted(name)} is already in this mapping`,
      "Delete it first, or choose another name.",
    );
  });
  const direct = makeDirect(revision, changing);
  revision.change((plan: Plan): void => {
    for (const { spot } of direct) for (const old of keysOf(plan, spot)) plan.replace(old, node);
  });
  return aims.length;
}

/** See `YamlDocument.setComment`. */
export function setComment(revision: Revision, segments: readonly Segment[], changes: CommentChanges): number {
  const aims = entriesAt(revision, segments);
  if (aims.length === 0) throw notFound(revision.model(), segments);
  const direct = makeDirect(revision, aims);
  // Either comment may break the line that the other is on, so each takes a round. Comments move no node on the tape.
  for (const side of ["before", "inline"] as const) {
    if (changes[side] === undefined) continue;
    revision.change((plan: Plan): void => {
      for (const { spot } of direct) writeComments(plan, spot.written.node, side, changes[side] ?? "");
    });
  }
  return aims.length;
}

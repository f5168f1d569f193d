// The edits of an entry that is already there: delete, rename and setComment.

import { YamlError } from "../errors/error.js";
import { nameOf } from "../nodes/nodes.js";
import { type Segment, singleKey } from "../path/syntax.js";
import type { ResolvedNode, TapeModel } from "../path/tape-model.js";
import { parentOf } from "../rules/entries.js";
import { keyIdentity } from "../rules/keys.js";
import { mergeKeysOf } from "../rules/merge.js";
import type { NodeId } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { type CommentChanges, writeComments } from "./comments.js";
import type { EditPlan } from "./plan.js";
import { keyNodeFor } from "./render.js";
import {
  distinctTargets,
  type EditTarget,
  errorAt,
  expandAliases,
  isInherited,
  notFound,
  outermostTargets,
  pathText,
} from "./targets.js";
import type { Transaction } from "./transaction.js";

/** The entries that a path matches. */
function entriesAt(
  transaction: Transaction,
  segments: readonly Segment[],
  narrow: (targets: EditTarget[]) => EditTarget[] = (targets: EditTarget[]): EditTarget[] => targets,
): EditTarget[] {
  const matches = transaction.model()?.select(segments) ?? [];
  return ownEntries(
    narrow(
      distinctTargets(
        matches.map((match) => ({ match, inside: false })),
        false,
      ),
    ),
  );
}

/** Returns the targets, or throws if one comes from a `<<` and so is not written in its own mapping. */
export function ownEntries(targets: EditTarget[]): EditTarget[] {
  const inherited = targets.find(({ match }) => isInherited(match))?.match;
  if (inherited === undefined) return targets;
  throw errorAt(
    inherited,
    "inherited-key",
    `${pathText(inherited)} comes from a merged mapping`,
    "Edit it where it is written, or set it here to override it.",
  );
}

/** A match's key, and with `uniqueKeys` off the earlier ones that it hides. */
function writtenKeys(plan: EditPlan, match: ResolvedNode): NodeId[] {
  const { key, name } = match.member as NonNullable<ResolvedNode["member"]>;
  if (plan.writing.settings.uniqueKeys || name === undefined) return [key];
  const identityOf = (own: NodeId): unknown => keyIdentity(plan.tape, own, plan.writing.settings);
  return plan.tape.keysOf(parentOf(plan.tape, key)).filter((other) => Object.is(identityOf(other), identityOf(key)));
}

/** Deletes the `<<` entries that a path ending in `<<` names. Paths cannot otherwise select a merge key. */
function removeMerges(transaction: Transaction, segments: readonly Segment[]): number {
  const model = transaction.model();
  if (model === undefined || segments.length === 0 || singleKey(segments[segments.length - 1])?.name !== "<<") return 0;
  const mergesOf = ({ tape, node }: ResolvedNode): NodeId[] => mergeKeysOf(tape, node);
  const mappings = model
    .select(segments.slice(0, -1))
    .filter((match) => model.kind(match) === "mapping" && mergesOf(match).length > 0);
  const direct = expandAliases(
    transaction,
    distinctTargets(
      mappings.map((match) => ({ match, inside: true })),
      false,
    ),
  );
  transaction.change((plan) => {
    for (const { match } of direct) for (const key of mergesOf(match)) plan.remove(key);
  });
  return direct.length;
}

/** See `YamlDocument.delete`. */
export function remove(transaction: Transaction, segments: readonly Segment[]): number {
  const targets = entriesAt(transaction, segments, outermostTargets);
  if (targets.length === 0) return removeMerges(transaction, segments);
  if (segments.length === 0)
    throw errorAt(targets[0].match, "bad-edit", "the root cannot be deleted", "Set it to null or {} instead.");
  const direct = expandAliases(transaction, targets);
  transaction.change((plan) => {
    for (const { match } of direct)
      for (const node of match.member ? writtenKeys(plan, match) : [match.written.node]) plan.remove(node);
  });
  return targets.length;
}

/** See `YamlDocument.rename`. */
export function rename(transaction: Transaction, segments: readonly Segment[], key: unknown): number {
  const node = keyNodeFor(key, transaction.writing);
  const name = nameOf(node);
  if (name === undefined) throw new YamlError("bad-edit", "the new key must be a scalar");
  const targets = entriesAt(transaction, segments);
  const model = transaction.model() as TapeModel;
  if (targets.length === 0) throw notFound(model, segments);
  const changing = targets.filter(({ match }) => {
    if (match.member === undefined) throw errorAt(match, "bad-edit", `${pathText(match)} has no key to rename`);
    const existing = match.step === name ? undefined : model.member(match.parent as ResolvedNode, name);
    if (existing === undefined) return match.step !== name;
    throw errorAt(
      existing,
      "duplicate-key",
      `the key ${quoted(name)} is already in this mapping`,
      "Delete it first, or choose another name.",
    );
  });
  const direct = expandAliases(transaction, changing);
  transaction.change((plan) => {
    for (const { match } of direct) for (const old of writtenKeys(plan, match)) plan.replace(old, node);
  });
  return targets.length;
}

/** See `YamlDocument.setComment`. */
export function setComment(transaction: Transaction, segments: readonly Segment[], changes: CommentChanges): number {
  const targets = entriesAt(transaction, segments);
  if (targets.length === 0) throw notFound(transaction.model(), segments);
  const direct = expandAliases(transaction, targets);
  // Adding one comment may split the line of another, so each side gets its own round. Node ids stay the same.
  for (const side of ["before", "inline", "after"] as const) {
    if (changes[side] === undefined) continue;
    transaction.change((plan) => {
      for (const { match } of direct) writeComments(plan, match.written.node, side, changes[side] ?? "");
    });
  }
  return targets.length;
}

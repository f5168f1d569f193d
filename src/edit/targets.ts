// From a path to the places that an edit may change: those written in the document itself, not reached by an alias.

import { type KeyPath, YamlError } from "../errors/error.js";
import { Path } from "../path/path.js";
import { isSingular, type Segment, singleKey } from "../path/syntax.js";
import { keysTo, pathTo, type ResolvedNode, type TapeModel } from "../path/tape-model.js";
import type { Member } from "../rules/members.js";
import type { NodeRef } from "../tape/tape.js";
import { printable, quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";
import type { Transaction } from "./transaction.js";

/** A place to edit. */
export interface EditTarget {
  readonly match: ResolvedNode;
  /** Whether the edit changes what is inside the value there, rather than the entry that holds it. */
  readonly inside: boolean;
}

/** Whether the value at a match is written as an alias. */
const isAlias = (match: ResolvedNode): boolean =>
  match.written.node !== match.node || match.written.tape !== match.tape;

/** Whether the entry at a match came by `<<`. */
export const isInherited = (match: ResolvedNode): boolean => match.member?.via !== undefined;

/** Whether a match is written where its path leads, and is no alias. */
export const isDirect = (match: ResolvedNode): boolean => firstIndirection({ match, inside: true }) === undefined;

/** The outermost alias or inherited entry that an edit would have to go through. */
function firstIndirection({ match, inside }: EditTarget): ResolvedNode | undefined {
  let found: ResolvedNode | undefined;
  for (let at = inside ? match : match.parent; at !== undefined; at = at.parent)
    if (isAlias(at) || isInherited(at)) found = at;
  return found;
}

/** An error about a match, pointing at its key if it has one. */
export function errorAt(match: ResolvedNode, code: YamlError["code"], reason: string, hint?: string): YamlError {
  const { tape, node }: NodeRef =
    match.member === undefined ? match.written : { tape: match.member.tape, node: match.member.key };
  return new YamlError(code, reason, {
    hint,
    path: keysTo(match),
    at: { source: tape.source, start: tape.outerStart(node) },
  });
}

/** A match's path as messages show it. */
export const pathText = (match: ResolvedNode): string => printable(String(pathTo(match)));

/** The error for a path that matches nothing. It suggests the nearest key that exists. */
export function notFound(model: TapeModel | undefined, segments: readonly Segment[]): YamlError {
  if (model === undefined) return new YamlError("path-not-found", "the document is empty, so the path matches nothing");
  const { match, depth } = model.nearest(segments);
  const { name, index } = (depth < segments.length && singleKey(segments[depth])) || {};
  const kind = model.kind(match);
  if (kind === "mapping" && name !== undefined) {
    const keys = model.children(match).map((child) => String(child.step));
    return errorAt(
      match,
      "path-not-found",
      `${pathText(match)} has no key ${quoted(name)}`,
      didYouMean(name, keys, Infinity),
    );
  }
  const missing =
    kind === "sequence" && index !== undefined
      ? `has no index ${index}: its length is ${model.size(match)}`
      : `is a ${kind}, and the rest of the path matches nothing in it`;
  return errorAt(match, "path-not-found", `${pathText(match)} ${missing}`);
}

/** How far a path leads: to `match`, with the segments of `rest` still missing below it. */
export interface PathEnd {
  readonly match: ResolvedNode;
  readonly rest: readonly Segment[];
}

/** Follows a path. The plain keys and indexes at its end may be missing, since they can be created. */
export function followPath(model: TapeModel, segments: readonly Segment[]): PathEnd[] {
  const creatable = segments.findLastIndex((segment) => !isSingular(segment)) + 1;
  return model.select(segments.slice(0, creatable)).map((start) => {
    let match = start;
    for (let depth = creatable; depth < segments.length; depth++) {
      const [next] = model.select([segments[depth]], [match]);
      if (next === undefined) return { match, rest: segments.slice(depth) };
      match = next;
    }
    return { match, rest: [] };
  });
}

/**
 * Removes duplicate targets. If one reaches through an alias or a merge what another names directly, only the direct
 * one is kept. With `aliasesToo`, a target that is an alias of a direct one's value is dropped too.
 */
export function distinctTargets<T extends EditTarget>(targets: readonly T[], aliasesToo: boolean): T[] {
  const placeOf = ({ match, inside }: EditTarget): number => (inside ? -1 - match.node : match.written.node);
  const isOwn = (target: EditTarget): boolean => firstIndirection(target) === undefined && !isInherited(target.match);
  if (targets.length < 2) return [...targets];
  let root = targets[0].match;
  while (root.parent !== undefined) root = root.parent;
  const direct = new Set(targets.filter(isOwn).map(placeOf));
  const seen = new Set<number | string>();
  return targets.filter((target) => {
    const { match, inside } = target;
    const own = (inside ? match : match.written).tape === root.tape;
    if (aliasesToo && !inside && isAlias(match) && match.tape === root.tape && direct.has(match.node)) return false;
    const identity = isOwn(target) ? placeOf(target) : JSON.stringify([inside, keysTo(match)]);
    if (seen.has(identity) || (typeof identity === "string" && own && direct.has(placeOf(target)))) return false;
    return Boolean(seen.add(identity));
  });
}

/** Leaves out the targets that lie within a value which another target replaces or removes. */
export function outermostTargets<T extends EditTarget>(targets: readonly T[]): T[] {
  if (targets.length < 2) return [...targets];
  const replaced = new Set(
    targets.filter((target) => !target.inside).map(({ match }) => JSON.stringify(keysTo(match))),
  );
  const verdicts = new Map<ResolvedNode, boolean>();
  const isReplaced = (match: ResolvedNode | undefined): boolean => {
    if (match === undefined) return false;
    if (!verdicts.has(match))
      verdicts.set(match, isReplaced(match.parent) || replaced.has(JSON.stringify(keysTo(match))));
    return verdicts.get(match) as boolean;
  };
  return targets.filter(({ match, inside }) => !isReplaced(inside ? match : match.parent));
}

/** The match of a target in a later text, by its keys. */
export function follow(model: TapeModel, keys: KeyPath, target: EditTarget): ResolvedNode {
  const [match] = model.select(Path.from(keys).segments);
  if (match === undefined)
    throw errorAt(
      target.match,
      "bad-edit",
      "a value under a collection used as a key cannot be edited through an alias",
    );
  return match;
}

/**
 * Replaces the aliases that the targets go through with copies, overrides the inherited keys, and returns the targets
 * in the new text.
 */
export function expandAliases<T extends EditTarget>(transaction: Transaction, given: readonly T[]): readonly T[] {
  for (let targets = given; ; ) {
    const indirections = new Map<string, ResolvedNode>();
    for (const target of targets) {
      const indirection = firstIndirection(target);
      if (indirection !== undefined) indirections.set(JSON.stringify(keysTo(indirection)), indirection);
    }
    if (indirections.size === 0) return targets;
    transaction.change((plan) => {
      for (const match of indirections.values()) {
        if (isInherited(match))
          plan.override((match.parent as ResolvedNode).node, match.member as Member, plan.copyOf(match));
        else plan.replace(match.written.node, plan.copyOf(match));
      }
    });
    const model = transaction.model() as TapeModel;
    targets = targets.map((target) => ({ ...target, match: follow(model, keysTo(target.match), target) }));
  }
}

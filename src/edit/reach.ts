// From a path to the places that an edit may change: those written in the document itself, not reached by an alias.
import { printable, quoted } from "../errors/display.js";
import { type KeyPath, YamlError } from "../errors/error.js";
import { didYouMean } from "../errors/nearest.js";
import { type NodeRef, outerStart } from "../parse/tape.js";
import { keysTo, pathTo, type Spot, type TapeModel } from "../path/document.js";
import { Path } from "../path/path.js";
import { isSingular, type Segment, singleKey } from "../path/syntax.js";
import type { Member } from "../tree/members.js";
import type { Plan } from "./plan.js";
import type { Revision } from "./revision.js";

/** A place to edit. */
export interface Aim {
  readonly spot: Spot;
  /** Whether the edit changes what is inside the value there, rather than the entry that holds it. */
  readonly inside: boolean;
}

/** Whether the value at a spot is written as an alias. */
const isAlias = (spot: Spot): boolean => spot.written.node !== spot.node || spot.written.tape !== spot.tape;

/** Whether the entry at a spot came by `<<`. */
export const isInherited = (spot: Spot): boolean => spot.member?.via !== undefined;

/** The outermost alias or inherited entry that an edit would have to go through. */
function firstDetour({ spot, inside }: Aim): Spot | undefined {
  let found: Spot | undefined;
  for (let at = inside ? spot : spot.parent; at !== undefined; at = at.parent)
    if (isAlias(at) || isInherited(at)) found = at;
  return found;
}

/** An error about a spot, pointing at its key if it has one. */
export function errorAt(spot: Spot, code: YamlError["code"], reason: string, hint?: string): YamlError {
  const { tape, node }: NodeRef =
    spot.member === undefined ? spot.written : { tape: spot.member.tape, node: spot.member.key };
  return new YamlError(code, reason, {
    hint,
    path: keysTo(spot),
    at: { source: tape.source, start: outerStart(tape, node) },
  });
}

/** A spot's path as messages show it. */
export const nameOfSpot = (spot: Spot): string => printable(String(pathTo(spot)));

/** The path matches nothing. The error names the nearest key that exists. */
export function notFound(model: TapeModel | undefined, segments: readonly Segment[]): YamlError {
  if (model === undefined) return new YamlError("path-not-found", "the document is empty, so the path matches nothing");
  const { spot, depth } = model.nearest(segments);
  const { name, index } = (depth < segments.length && singleKey(segments[depth])) || {};
  const kind = model.kind(spot);
  if (kind === "mapping" && name !== undefined) {
    const keys = model.children(spot).map((child: Spot): string => String(child.step));
    return errorAt(
      spot,
      "path-not-found",
      `${nameOfSpot(spot)} has no key ${quoted(name)}`,
      didYouMean(name, keys, Infinity),
    );
  }
  const missing =
    kind === "sequence" && index !== undefined
      ? `has no index ${index}: its length is ${model.size(spot)}`
      : `is a ${kind}, and the rest of the path matches nothing in it`;
  return errorAt(spot, "path-not-found", `${nameOfSpot(spot)} ${missing}`);
}

/** How far a path leads: to `spot`, with the segments of `rest` still missing below it. */
export interface Reached {
  readonly spot: Spot;
  readonly rest: readonly Segment[];
}

/** Follows a path. The plain keys and indexes at its end may be missing, since they can be created. */
export function reach(model: TapeModel, segments: readonly Segment[]): Reached[] {
  const creatable = segments.findLastIndex((segment: Segment): boolean => !isSingular(segment)) + 1;
  return model.select(segments.slice(0, creatable)).map((start: Spot): Reached => {
    let spot = start;
    for (let depth = creatable; depth < segments.length; depth++) {
      const [next] = model.select([segments[depth]], [spot]);
      if (next === undefined) return { spot, rest: segments.slice(depth) };
      spot = next;
    }
    return { spot, rest: [] };
  });
}

/**
 * Leaves each place in once. Where an aim reaches by alias or merge what another names directly, the direct one stands
 * for both; with `aliasesToo`, it also stands for an alias of its value.
 */
export function distinct<T extends Aim>(aims: readonly T[], aliasesToo: boolean): T[] {
  const placeOf = ({ spot, inside }: Aim): number => (inside ? -1 - spot.node : spot.written.node);
  const isDirect = (aim: Aim): boolean => firstDetour(aim) === undefined && !isInherited(aim.spot);
  if (aims.length < 2) return [...aims];
  let root = aims[0].spot;
  while (root.parent !== undefined) root = root.parent;
  const direct = new Set(aims.filter(isDirect).map(placeOf));
  const seen = new Set<number | string>();
  return aims.filter((aim: T): boolean => {
    const { spot, inside } = aim;
    const own = (inside ? spot : spot.written).tape === root.tape;
    if (aliasesToo && !inside && isAlias(spot) && spot.tape === root.tape && direct.has(spot.node)) return false;
    const identity = isDirect(aim) ? placeOf(aim) : JSON.stringify([inside, keysTo(spot)]);
    if (seen.has(identity) || (typeof identity === "string" && own && direct.has(placeOf(aim)))) return false;
    return Boolean(seen.add(identity));
  });
}

/** Leaves out the aims that lie within a value which another aim replaces or removes. */
export function outermost<T extends Aim>(aims: readonly T[]): T[] {
  if (aims.length < 2) return [...aims];
  const doomed = new Set(
    aims.filter((aim: T): boolean => !aim.inside).map(({ spot }: T): string => JSON.stringify(keysTo(spot))),
  );
  const verdicts = new Map<Spot, boolean>();
  const isDoomed = (spot: Spot | undefined): boolean => {
    if (spot === undefined) return false;
    if (!verdicts.has(spot)) verdicts.set(spot, isDoomed(spot.parent) || doomed.has(JSON.stringify(keysTo(spot))));
    return verdicts.get(spot) as boolean;
  };
  return aims.filter(({ spot, inside }: T): boolean => !isDoomed(inside ? spot : spot.parent));
}

function follow(model: TapeModel, keys: KeyPath, aim: Aim): Spot {
  const [spot] = model.select(Path.from(keys).segments);
  if (spot === undefined)
    throw errorAt(aim.spot, "bad-edit", "a value under a collection used as a key cannot be edited through an alias");
  return spot;
}

/** Replaces the aliases that the aims go through with copies, overrides the inherited keys, and aims at those. */
export function makeDirect<T extends Aim>(revision: Revision, given: readonly T[]): readonly T[] {
  for (let aims = given; ; ) {
    const detours = new Map<string, Spot>();
    for (const aim of aims) {
      const detour = firstDetour(aim);
      if (detour !== undefined) detours.set(JSON.stringify(keysTo(detour)), detour);
    }
    if (detours.size === 0) return aims;
    revision.change((plan: Plan): void => {
      for (const spot of detours.values()) {
        if (isInherited(spot)) plan.override((spot.parent as Spot).node, spot.member as Member, plan.copyOf(spot));
        else plan.replace(spot.written.node, plan.copyOf(spot));
      }
    });
    const model = revision.model() as TapeModel;
    aims = aims.map((aim: T): T => ({ ...aim, spot: follow(model, keysTo(aim.spot), aim) }));
  }
}

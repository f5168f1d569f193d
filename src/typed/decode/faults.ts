// The faults that the reader records, and the errors that they become. Each level wraps the faults from below in the
// step that led to them, so no path is built unless something is wrong.

import type { ErrorCode } from "../../errors/codes.js";
import {
  capped,
  inFull,
  type KeyPath,
  placeOf,
  type RelatedPlace,
  tooManyErrors,
  YamlError,
} from "../../errors/error.js";
import { printKeys } from "../../errors/key-path.js";
import type { Member } from "../../rules/members.js";
import { Kind, type NodeRef } from "../../tape/tape.js";
import { quoted } from "../../text/display.js";
import type { Source, Span } from "../../text/source.js";

/** One thing that is wrong. */
export interface SingleFault {
  readonly code: ErrorCode;
  readonly reason: string;
  /** A function if finding the hint is costly. It is called only for the first faults. */
  readonly hint?: string | (() => string | undefined);
  /** Where to report it. By default, the key or item that holds the value being read. */
  readonly at?: NodeRef | Span;
  /** Steps to add to the path of the value being read. */
  readonly path?: KeyPath;
  readonly related?: readonly RelatedPlace[];
  readonly cause?: unknown;
}

/** The faults found by taking one step down, or by following an alias. */
export interface FaultGroup {
  readonly faults: readonly Fault[];
  readonly step?: string | number;
  /** The key of the entry, or the item of the list. */
  readonly holder?: NodeRef;
  /** The alias followed, which may be one after `<<`. */
  readonly via?: NodeRef;
  /** Whether the path from here on is complete, so that the groups above add no steps. */
  readonly restarts?: boolean;
}

/** Faults never change once made, so all the aliases of a node share those found in it. */
export type Fault = SingleFault | FaultGroup;

/** Stands for the faults that `maxErrors` left out of a list. */
export const MORE_FAULTS: FaultGroup = { faults: [] };

/** What reading gives in place of a value. */
export class Failure {
  constructor(
    readonly faults: readonly Fault[],
    /** What did decode, for a collection. */
    readonly partial: unknown = undefined,
    /** Whether the node is of another type altogether. A union reports such a failure only if it has no other. */
    readonly isMismatch = false,
  ) {}
}

/** Faults in the value of a mapping's member. */
export const underMember = ({ name, tape, key, via }: Member, faults: readonly Fault[]): FaultGroup => ({
  faults,
  step: name,
  holder: { tape, node: key },
  via,
});

/** Faults in an item of a list. */
export const underItem = (holder: NodeRef, step: number, faults: readonly Fault[]): FaultGroup => ({
  faults,
  step,
  holder,
});

/** An error that already has its place, as a fault. */
export function faultOf(error: YamlError): SingleFault {
  return { ...inFull(error), code: error.code, related: error.related, cause: error.cause };
}

/** Past this many errors, what is wrong in an anchored node is no longer repeated for each of its aliases. */
const MOST_REPEATED = 10_000;
const MOST_SEARCHED_HINTS = 200;
const MOST_ALIASES_SHOWN = 8;

/** The groups that hold a fault, innermost first. */
interface FaultPath {
  readonly group: FaultGroup;
  readonly above: FaultPath | undefined;
}

/** Gives a node's place in a real text, which a node built by hand does not have. */
export type Locate = (ref: NodeRef) => Span | undefined;

/** An error, and the input offset to sort it by. For one in a reference document, that is the offset of the alias. */
type SortableError = readonly [error: YamlError, offset: number];

function errorOf(
  fault: SingleFault,
  innermost: FaultPath | undefined,
  input: Source,
  locate: Locate,
  search: boolean,
): SortableError {
  const steps: (string | number)[] = [];
  const related = [...(fault.related ?? [])];
  let at = fault.at === undefined || "source" in fault.at ? fault.at : locate(fault.at);
  let placed = fault.at !== undefined;
  let offset: number | undefined;
  for (let level = innermost; level !== undefined; level = level.group.restarts ? undefined : level.above) {
    const { step, holder, via } = level.group;
    if (step !== undefined) steps.push(step);
    if (!placed && holder !== undefined) [at, placed] = [locate(holder), true];
    const alias =
      placed &&
      via !== undefined &&
      via.tape.kindOf(via.node) === Kind.Alias &&
      !via.tape.isEmpty(via.node) &&
      locate(via);
    if (!alias) continue;
    if (alias.source.id === input.id) offset ??= input.offset + alias.start;
    if (related.length < MOST_ALIASES_SHOWN)
      related.push(placeOf(alias, `it is used here, through ${quoted(`*${via.tape.aliasName(via.node)}`)}`));
  }
  const path = [...steps.reverse(), ...(fault.path ?? [])];
  const hint = typeof fault.hint === "function" ? (search ? fault.hint() : undefined) : fault.hint;
  // An error with no position has no excerpt, so its reason gives the path.
  const reason = at === undefined && fault.path === undefined ? `${fault.reason}, at ${printKeys(path)}` : fault.reason;
  const details = { hint, at, path, related, ...(fault.cause !== undefined && { cause: fault.cause }) };
  const error = new YamlError(fault.code, reason, details);
  return [error, (at?.source.id === input.id ? undefined : offset) ?? error.start ?? 0];
}

/** The errors for faults, in the order of `input`. */
export function errorsOf(faults: readonly Fault[], input: Source, locate: Locate, maxErrors: number): YamlError[] {
  const ranked: SortableError[] = [];
  const listed = new Set<readonly Fault[]>();
  let searches = 0;
  let hasMore = false;
  const levels = [{ faults, next: 0, path: undefined as FaultPath | undefined }];
  for (let level = levels.at(-1); level !== undefined && ranked.length <= maxErrors; level = levels.at(-1)) {
    const fault: Fault | undefined = level.faults[level.next++];
    if (fault === undefined) levels.pop();
    else if (fault === MORE_FAULTS) hasMore = true;
    else if (!("faults" in fault)) {
      const search = typeof fault.hint === "function" && ++searches <= MOST_SEARCHED_HINTS;
      ranked.push(errorOf(fault, level.path, input, locate, search));
    } else if (ranked.length < MOST_REPEATED || !listed.has(fault.faults)) {
      listed.add(fault.faults);
      levels.push({ faults: fault.faults, next: 0, path: { group: fault, above: level.path } });
    }
  }
  const errors = ranked.sort((a, b) => a[1] - b[1]).map(([error]) => error);
  return hasMore && errors.length <= maxErrors
    ? [...errors, tooManyErrors(errors.at(-1)?.at)]
    : capped(errors, maxErrors);
}

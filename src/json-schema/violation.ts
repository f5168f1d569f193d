// What is wrong with a value, and which of the things that are wrong the person needs to hear.

import { quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";

/** One way in which a value fails a schema. It serves as the issue of a Standard Schema. */
export interface Violation {
  readonly message: string;
  /** From the value that was being tested. */
  readonly path: readonly (string | number)[];
  readonly hint?: string;
  /** For a value that is not at all what is wanted: what would have done. */
  readonly choices?: readonly string[];
  /** Whether those are values rather than types. */
  readonly isConstant?: boolean;
  /** For a key that is not allowed: that key, and those that are. */
  readonly keys?: readonly [string];
  readonly known?: readonly string[];
  /** The keys of which one is missing. */
  readonly missing?: readonly string[];
  /** Whether it says only that the value fits something that it should not. */
  readonly isVague?: boolean;
}

/** An alternative of `anyOf` or `oneOf` that has failed. */
export interface Branch {
  readonly violations: readonly Violation[];
  /** How many of the value's keys it speaks of. */
  readonly knownKeys: number;
  /** The keys of the value that have one of its constants. */
  readonly matches: readonly string[];
}

const MOST_CHOICES = 12;

/** The violation of a value that is none of `all`. */
export function mismatch(all: readonly string[]): Violation {
  const choices = [...new Set(all)];
  const listed =
    choices.length > MOST_CHOICES ? `one of ${choices.slice(0, MOST_CHOICES).join(", ")}, …` : choices.join(" or ");
  return { message: choices.length === 0 ? "no value is allowed here" : `must be ${listed}`, path: [], choices };
}

/** The violation of a mapping that lacks a key. */
export const missingKey = (key: string, hint?: string): Violation => ({
  message: `the key ${quoted(key)} is missing`,
  path: [key],
  missing: [key],
  hint,
});

/** The violation of a mapping that has a key which is none of those `known`. */
export const unknownKey = (key: string, known: Iterable<string>): Violation => ({
  message: `the key ${quoted(key)} is not allowed`,
  path: [],
  keys: [key],
  known: [...known],
});

/** The violation of a mapping that has keys which exclude each other. */
export const exclusiveKeys = (keys: readonly string[]): Violation => ({
  message:
    keys.length === 1
      ? `the key ${quoted(keys[0])} is not allowed here`
      : `the keys ${keys.map(quoted).join(" and ")} cannot go together`,
  path: keys.slice(-1),
});

/** One mismatch that offers the choices of several at one place. */
function joined(mismatches: readonly Violation[]): Violation {
  const isConstant = mismatches.some((each) => each.isConstant);
  return {
    ...mismatch(mismatches.flatMap(({ choices = [] }) => choices)),
    path: mismatches[0].path,
    isConstant,
    hint: mismatches.find(({ hint }) => hint)?.hint,
  };
}

const isOwnMismatch = ({ path, choices }: Violation): boolean => path.length === 0 && choices !== undefined;
const isOwnMissing = ({ path, missing }: Violation): boolean =>
  missing !== undefined && path.length <= Number(missing.length === 1);
const wrongConstantAt = ({ violations }: Branch, key: unknown): Violation | undefined =>
  violations.find(({ path, isConstant }) => isConstant && path.length === 1 && path[0] === key);

/** How well a value fits a branch at its own level. What is wrong further down says little about which was meant. */
function fitOf({ violations, knownKeys, matches }: Branch): number {
  const misfits = violations.filter((each) => isOwnMissing(each) || (each.keys && each.path.length === 0)).length;
  const wrongTypes = violations.filter(({ path, choices }) => path.length === 1 && choices !== undefined).length;
  return 4 * (knownKeys + matches.length) - 3 * misfits - wrongTypes;
}

/** The branch that the person meant, by the value's type, constants and `keys`, and what to say of the value. */
export function meantBranch<B extends Branch>(
  branches: readonly B[],
  keys: readonly string[],
  isScalar: boolean,
): [meant: readonly B[], violations: readonly Violation[]] {
  const ofType = branches.filter(({ violations }) => !violations.some(isOwnMismatch));
  if (ofType.length === 0)
    return [
      branches,
      [
        branches.length === 0
          ? mismatch([])
          : joined(branches.flatMap(({ violations }) => violations.filter(isOwnMismatch))),
      ],
    ];
  // A scalar that fails the limits of its own type's form could as well have been meant for another.
  const others = branches
    .filter((branch) => !ofType.includes(branch))
    .flatMap(({ violations }) => violations.filter(isOwnMismatch));
  if (isScalar && branches.length > 1 && ofType.every(({ violations }) => violations[0].message.startsWith("must "))) {
    const limits = ofType.map(({ violations }) => violations[0].message.replace(/^must /, ""));
    const forms = others.length === 0 ? [] : [joined(others).message.replace(/^must /, "")];
    return [
      ofType,
      [
        {
          message: `must ${[...new Set([...limits, ...forms])].slice(0, MOST_CHOICES).join(", or ")}`,
          path: [],
          hint: others.find(({ hint }) => hint)?.hint,
        },
      ],
    ];
  }
  // Where the constants of several keys point to different branches, the key that is written first decides.
  let likely = ofType;
  for (const key of keys) {
    const isRefuted = (branch: B): boolean =>
      !branch.matches.includes(key) && wrongConstantAt(branch, key) !== undefined;
    if (likely.some(({ matches }) => matches.includes(key))) likely = likely.filter((branch) => !isRefuted(branch));
  }
  const ranked = likely.toSorted((a, b) => fitOf(b) - fitOf(a) || a.violations.length - b.violations.length);
  const [best] = ranked;

  // If the key that tells the branches apart has none of their values, nothing else about them is known.
  for (const { path, isConstant } of best.violations) {
    const wrong =
      isConstant && path.length === 1 ? likely.flatMap((branch) => wrongConstantAt(branch, path[0]) ?? []) : [];
    if (new Set(wrong.map(({ message }) => message)).size > 1) return [likely, [joined(wrong)]];
  }
  const tied = ranked.filter((branch) => fitOf(branch) === fitOf(best));
  const all = tied.flatMap(({ violations }) => violations);
  const missing = [...new Set(all.flatMap((each) => (isOwnMissing(each) ? (each.missing ?? []) : [])))];
  if (tied.length > 1 && missing.length > 1 && tied.every(({ violations }) => violations.some(isOwnMissing))) {
    const shared = missing.filter((key) =>
      tied.every(({ violations }) => violations.some((each) => isOwnMissing(each) && each.missing?.includes(key))),
    );
    const lacks =
      shared.length > 0
        ? shared.map((key) => missingKey(key))
        : [{ message: `needs the keys of one of its forms: ${missing.map(quoted).join(" or ")}`, path: [], missing }];
    return [tied, [...lacks, ...best.violations.filter((each) => !isOwnMissing(each))]];
  }
  const place = (each: Violation): string => JSON.stringify(each.path);
  if (
    tied.length > 1 &&
    all.length === tied.length &&
    all.every((each) => each.choices && place(each) === place(all[0]))
  )
    return [tied, [joined(all)]];
  return [[best], best.violations];
}

/** The violations less those that only follow from another: a misspelt key is not missing as well. */
export function dropDerived(violations: readonly Violation[]): Violation[] {
  const place = (path: Violation["path"]): string => JSON.stringify(path);
  const mismatches = new Map(
    violations.toReversed().flatMap((each) => (each.choices ? [[place(each.path), each]] : [])),
  );
  const unknown = new Map<string, string[]>();
  for (const { path, keys } of violations)
    if (keys && unknown.get(place(path))?.push(keys[0]) === undefined) unknown.set(place(path), [keys[0]]);
  const isEcho = (each: Violation): boolean => {
    const { path, missing, choices, isVague } = each;
    if (choices || isVague) return (mismatches.get(place(path)) ?? each) !== each;
    const beside = missing && unknown.get(place(missing.length === 1 ? path.slice(0, -1) : path));
    return beside?.some((key) => didYouMean(key, missing as string[]) !== undefined) ?? false;
  };
  return [
    ...new Map(
      violations.filter((each) => !isEcho(each)).map((each) => [place(each.path) + each.message, each]),
    ).values(),
  ];
}

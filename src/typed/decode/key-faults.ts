import { placeOf } from "../../errors/error.js";
import { collectionKey } from "../../rules/errors.js";
import type { Member } from "../../rules/members.js";
import { quoted } from "../../text/display.js";
import { didYouMean } from "../../text/nearest.js";
import { either } from "../types/describe.js";
import { looseKey } from "../types/field-table.js";
import { type FaultGroup, type SingleFault, underMember } from "./faults.js";
import type { KnownKeys } from "./misspelt-keys.js";
import type { Reader } from "./reader.js";

const MOST_KEYS_LISTED = 12;
const USE_MAP = "Put it in quotes if it is text, or decode with t.map.";

/** A fault in a member's key. */
export function atKey(member: Member, fault: SingleFault): FaultGroup {
  return underMember(member, [{ ...fault, at: { tape: member.tape, node: member.key } }]);
}

/** The key is a collection, which has no name. The `maps` option does not apply to types, so the hint names `t.map`. */
export function unnamedKey(member: Member): FaultGroup {
  const { code, reason, hint } = collectionKey(member.tape, member.key);
  // A template placeholder, which is read as such a key, has its own code and hint.
  return atKey(member, { code, reason, hint: code === "collection-key" ? USE_MAP : hint });
}

/** Two keys that are written differently mean the same. */
export function sameKey(reader: Reader, member: Member, first: Member): FaultGroup {
  const span = reader.context.locate({ tape: first.tape, node: first.key });
  return atKey(member, {
    code: "duplicate-key",
    reason: `${member.name === undefined ? "this key" : `the key ${quoted(member.name)}`} means the same as an earlier one`,
    hint: "Remove one of the two.",
    related: span && [placeOf(span, "it is first used here")],
  });
}

/** The key is none of those `known`. */
export function unknownKey(member: Member, known: KnownKeys): FaultGroup {
  const name = member.name as string;
  const hint = (): string | undefined => {
    const keys = [...known.keys()];
    const isShort = keys.length > 0 && keys.length <= MOST_KEYS_LISTED;
    const spelledOtherwise = keys.filter((key) => looseKey(key) === looseKey(name));
    const suggestion = didYouMean(name, spelledOtherwise, name.length) ?? didYouMean(name, keys);
    return suggestion ?? (isShort ? `Expected ${either(keys.map(quoted))}.` : undefined);
  };
  return atKey(member, { code: "unknown-key", reason: `the key ${quoted(name)} is not known`, hint });
}

/**
 * The fault for a key that the type ignores. Under `knownFields` any such key is one; by default, only a misspelt one.
 */
export function ignoredKeyFault(
  { context }: Reader,
  member: Member,
  known: KnownKeys,
  members: readonly Member[],
): FaultGroup | undefined {
  if (context.scope.knownFields)
    return context.allowsKey(member.name as string) ? undefined : unknownKey(member, known);
  const meant = context.misspeltKeys?.meantBy(member, known, members);
  if (meant === undefined) return undefined;
  const hint = `Did you mean ${quoted(meant)}? If it is another key, set knownFields to false.`;
  return atKey(member, { code: "unknown-key", reason: `the key ${quoted(member.name as string)} is not known`, hint });
}

/** The mapping being read lacks `key`. */
export function missingKey(key: string, hint: SingleFault["hint"]): SingleFault {
  return { code: "missing-key", reason: `the key ${quoted(key)} is missing`, hint, path: [key] };
}

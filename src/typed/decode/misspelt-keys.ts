// A key that the type ignores is a mistake if it is one typo away from a key that the type has and the mapping lacks.

import { cached } from "../../input/cached.js";
import type { Member } from "../../rules/members.js";
import { distance } from "../../text/nearest.js";
import { looseKey } from "../types/field-table.js";
import type { DecodeContext } from "./context.js";

/** The keys that a type wants. */
export type KnownKeys = ReadonlySet<string> | ReadonlyMap<string, unknown>;

const lettersOf = (text: string): string => [...text].sort().join("");

/**
 * Whether two keys, without case or separators, differ by one typo. Distinct words are often that close, so these do
 * not count: a digit (`ipv4`, `ipv6`), the first letter (`sort`, `port`), and a letter of a short word (`date`,
 * `data`).
 */
export function isSlip(a: string, b: string): boolean {
  if (a === b) return true;
  const longest = Math.max(a.length, b.length);
  if (Math.abs(a.length - b.length) > 1 || longest < 3 || (a[0] !== b[0] && a[0] !== b[1])) return false;
  if (a.replace(/\D/g, "") !== b.replace(/\D/g, "") || distance(a, b) > 1) return false;
  return lettersOf(a) === lettersOf(b) || (a[0] === b[0] && longest >= (a.length === b.length ? 5 : 4));
}

/** Finds misspelt keys. It caches its comparisons, since a list of records repeats the same keys. */
export class MisspeltKeys {
  private readonly similar = new Map<KnownKeys, Map<string, readonly string[]>>();

  constructor(private readonly context: DecodeContext) {}

  /** The key that an ignored member of a mapping was meant to have, if there is one. */
  meantBy(ignored: Member, known: KnownKeys, members: readonly Member[]): string | undefined {
    const name = ignored.name as string;
    const similar = cached(
      cached(this.similar, known, () => new Map()),
      name,
      () => [...known.keys()].filter((key) => isSlip(looseKey(name), looseKey(key))),
    );
    return similar.find((key: string) => !members.some((other) => this.settles(other, key, ignored)));
  }

  /**
   * Whether a member supplies `key`. One from a `<<` or an earlier layer does not: `ignored` may be meant to override
   * it.
   */
  private settles(member: Member, key: string, ignored: Member): boolean {
    const hasKey = this.context.looseKeys ? looseKey(member.name ?? "") === looseKey(key) : member.name === key;
    return hasKey && this.rankOf(member) >= this.rankOf(ignored);
  }

  private rankOf({ tape, key, via }: Member): number {
    const source = this.context.locate({ tape, node: key })?.source;
    return this.context.layers.findIndex((layer) => layer.source === source) * 2 + Number(via === undefined);
  }
}

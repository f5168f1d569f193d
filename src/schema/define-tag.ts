import { fullTag } from "./tag-names.js";

/** What a custom tag is given for each kind of node. */
export interface TagData {
  scalar: string;
  sequence: unknown[];
  /** A `Map` under `maps: "map"`. */
  mapping: Record<string, unknown>;
}

/** Where a tag is written. The line and the column count from 1. */
export interface TagPlace {
  readonly filename: string | undefined;
  readonly line: number;
  readonly column: number;
}

/** How a custom tag is read and, with `matches` and `dump`, written. */
export interface TagDefinition<T = unknown, K extends keyof TagData = keyof TagData> {
  /** The tag: `!point`, `!!js/regexp`, or in full. */
  readonly tag: string;
  /** The kind of node that it goes on. To allow several kinds, define the tag once for each. */
  readonly kind: K;
  /** Makes the value. What it throws is reported at the node. */
  load(data: TagData[K], place: TagPlace): T;
  /** Whether `dump` should write this value under the tag. It is asked about objects, functions and symbols. */
  matches?(value: unknown): boolean;
  /** The data to write for a value that matches. */
  dump?(value: T): TagData[K];
}

/**
 * Makes a custom tag for the `tags` option.
 * @example defineTag({ tag: "!url", kind: "scalar", load: (text) => new URL(text), matches: (v) => v instanceof URL, dump: (url) => url.href })
 */
export function defineTag<T, K extends keyof TagData>(
  definition: Omit<TagDefinition<T, K>, "load"> & { load(data: TagData[K], place: TagPlace): T },
): TagDefinition<T, K> {
  const { tag, kind, load, matches, dump } = definition;
  if (typeof tag !== "string" || !/^!.|:/.test(tag))
    throw new TypeError('defineTag: "tag" must be like "!name", or a URI.');
  if (!["scalar", "sequence", "mapping"].includes(kind)) {
    throw new TypeError('defineTag: "kind" must be "scalar", "sequence" or "mapping".');
  }
  if (typeof load !== "function") throw new TypeError('defineTag: "load" must be a function.');
  if ((matches !== undefined || dump !== undefined) && (typeof matches !== "function" || typeof dump !== "function")) {
    throw new TypeError('defineTag: "matches" and "dump" must both be functions, or both be left out.');
  }
  return Object.freeze({ ...definition, tag: fullTag(tag) });
}

// The directives that a document needs when it is written after other documents than those it was read after.

import type { CarriedHandles } from "../parse/parser.js";
import { STANDARD_PREFIX } from "../schema/tag-names.js";
import type { Tape } from "../tape/tape.js";

/** The handle of a tag as it is written. A verbatim tag and a lone `!` have none. */
const HANDLE = /^!(?:[\da-z-]*!|(?=[^<]))/i;
const DEFAULT_PREFIXES: Readonly<Record<string, string>> = { "!": "!", "!!": STANDARD_PREFIX };

/** The lines that a document with no directives needs for its scalars and tags to keep their meaning under `inForce`. */
export function directiveLines({ properties, handles, source, version }: Tape, inForce: CarriedHandles): string[] {
  if (version === undefined && inForce === undefined) return [];
  const used = new Set<string>();
  for (const { tagStart, tagEnd } of properties.values()) {
    const handle = tagStart < 0 ? undefined : HANDLE.exec(source.text.slice(tagStart, tagEnd))?.[0];
    if (handle !== undefined) used.add(handle);
  }
  const prefixIn = (map: CarriedHandles, handle: string): string | undefined =>
    map?.get(handle) ?? DEFAULT_PREFIXES[handle];
  const differs = (handle: string): boolean => prefixIn(handles, handle) !== prefixIn(inForce, handle);
  if (version !== undefined && inForce !== undefined && ![...used].some(differs)) return [];
  // One directive ends all that was inherited, so the version and every handle are stated.
  return [`%YAML ${version ?? "1.2"}`, ...Array.from(handles, ([handle, prefix]) => `%TAG ${handle} ${prefix}`)];
}

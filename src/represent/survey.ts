import { YamlError } from "../errors/error.js";
import { isNode } from "../nodes/nodes.js";
import { SMALLEST_NODE } from "../rules/link.js";
import type { DumpSettings } from "./dump-options.js";
import type { Represented, Representer } from "./represent.js";

/** The error for a value that is nested past `maxDepth`. */
export function tooDeep({ maxDepth }: DumpSettings): YamlError {
  return new YamlError("too-deep", `the value is nested more than ${maxDepth} levels deep`, {
    hint: "Raise maxDepth to allow it.",
  });
}

/** What is written inside a represented object, keys too. */
function partsOf(value: object, settings: DumpSettings): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (!isNode(value)) return [...Object.keys(value), ...Object.values(value)];
  if (value.kind === "mapping") return value.entries.flatMap((entry) => [entry.key, entry.value]);
  if (value.kind === "sequence") return value.items;
  return value.kind === "scalar" ? [value.text] : settings.json ? [value.target] : [];
}

const OPEN = -1;

/**
 * Measures a value in time linear in its distinct objects, and refuses it if writing out the repeated ones would pass
 * `maxExpansion`. Returns whether it contains itself.
 */
export function survey(root: unknown, values: Representer): boolean {
  const { settings } = values;
  const sizes = new Map<object, number>();
  let added = 0;
  let circular = false;

  function sizeOf(value: unknown, depth: number): number {
    if (typeof value !== "object" || value === null)
      return typeof value === "string" ? Math.max(value.length, SMALLEST_NODE) : SMALLEST_NODE;
    const known = sizes.get(value);
    if (known === OPEN) circular = true;
    if (known === OPEN || depth > settings.maxDepth) return SMALLEST_NODE;
    if (known !== undefined) {
      added += known;
      return known;
    }
    sizes.set(value, OPEN);
    const shown: Represented = values.represent(value);
    let size = SMALLEST_NODE;
    for (const part of typeof shown === "object" && shown !== null ? partsOf(shown, settings) : [shown])
      size += sizeOf(part, depth + 1);
    sizes.set(value, size);
    return size;
  }

  sizeOf(root, 0);
  if (added <= settings.maxExpansion || settings.aliases === "shared") return circular;
  const reason = `repeated objects would add more than ${settings.maxExpansion} characters if written out`;
  throw new YamlError("too-much-expansion", reason, { hint: 'Set aliases to "shared", or raise maxExpansion.' });
}

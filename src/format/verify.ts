// What `format` checks, so that it never changes a value.

import { TapeIds } from "../compare/tape-ids.js";
import { comparableText } from "../dump/document.js";
import { YamlError } from "../errors/error.js";
import { valueAt } from "../load/load.js";
import type { Parsed } from "../load/parsed.js";
import type { Representer } from "../represent/represent.js";
import { checkJsonNumber } from "../rules/octal.js";
import { Kind, Layout, Style, type Tape } from "../tape/tape.js";
import { isLooseText } from "./document.js";

/**
 * Whether two documents have the same value, for a reader of either version of YAML. JSON and the canonical form state
 * each value's type as YAML 1.2 has it, so they are compared as that loads them.
 */
export function hasSameValue(old: Parsed, fresh: Parsed, values: Representer): boolean {
  const ids = new TapeIds("loaded");
  const identity = ({ tape, settings }: Parsed): number | string | undefined => {
    if (tape === undefined) return undefined;
    if (!values.settings.json && !values.settings.canonical) return ids.numberOf({ tape, node: Layout.Root, settings });
    const value = valueAt(tape, Layout.Root, { ...settings, maps: "map", tags: [], variables: undefined });
    return comparableText(value, values, true);
  };
  return old.tape === undefined || identity(old) === identity(fresh);
}

/** The refusal of a layout under which a document reads differently. */
export const changesValue = ({ source }: Parsed, cause?: unknown): YamlError =>
  new YamlError("bad-edit", "this layout would change the value of the document", {
    hint: "Leave out the options that respell values, such as json. To convert a file, use the json command.",
    at: { source, start: 0 },
    cause,
  });

/** Refuses a document that cannot be converted to JSON without guessing at its meaning. */
export function checkFitsJson(tape: Tape, { settings }: Parsed): void {
  if (isLooseText(tape)) {
    throw new YamlError("bad-edit", "this is only lines of plain text, which JSON would join into one", {
      hint: "If it is encrypted, as an Ansible Vault file is, decrypt it first.",
      at: tape.spanOf(Layout.Root),
    });
  }
  const keys = new Set(tape.nodesOfKind(Kind.Mapping).flatMap((mapping) => tape.keysOf(mapping)));
  for (const node of tape.nodesOfKind(Kind.Scalar)) {
    const isPlain = tape.styleOf(node) === Style.Plain && tape.propertiesOf(node)?.tag === undefined;
    if (isPlain && !keys.has(node)) checkJsonNumber(tape, node, settings);
  }
}

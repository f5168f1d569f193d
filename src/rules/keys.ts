// What a key is called, and when two keys are the same.

import type { YamlError } from "../errors/error.js";
import type { LoadSettings } from "../input/load-options.js";
import { isObject } from "../input/options.js";
import { scalarText, unfilledText } from "../parse/content.js";
import { readPlain, readTagged, schemaOf } from "../schema/schemas.js";
import { STANDARD_PREFIX, shortTag } from "../schema/tag-names.js";
import { Flag, Kind, type NodeId, type NodeRef, Style, type Tape } from "../tape/tape.js";
import { duplicateKey } from "./errors.js";
import { schemaFor } from "./version.js";

/** The options that decide what a mapping's members are. */
export type KeySettings = Pick<LoadSettings, "merge" | "maps" | "schema" | "integers" | "unknownTags">;

/** The identity of every `<<` that merges. */
const MERGE_KEY: unique symbol = /* @__PURE__ */ Symbol("<<");

/** A key's name in an object: its text as written, through an alias too. A collection has none. */
export function keyName(tape: Tape, key: NodeId): string | undefined {
  if (tape.kindOf(key) === Kind.Scalar) return scalarText(tape, key);
  const target = tape.resolve(key);
  return target.tape.isCollection(target.node) ? undefined : unfilledText(target.tape, target.node);
}

/** Whether a key is written as one that merges: a plain `<<` with no tag, or a scalar tagged `!!merge`. */
export function isMergeKey(tape: Tape, key: NodeId): boolean {
  if (tape.hasFlag(key, Flag.Interned)) return false;
  const tag = tape.propertiesOf(key)?.tag;
  if (tag !== undefined) return tag === `${STANDARD_PREFIX}merge` && !tape.isCollection(key);
  const start = tape.startOf(key);
  return tape.endOf(key) - start === 2 && tape.source.text.startsWith("<<", start);
}

/** A text that two collections share only if they are written with the same structure and scalars. */
export function fingerprint({ tape, node }: NodeRef): string {
  let print = "";
  for (const inner of tape.subtreeOf(node)) {
    const name = keyName(tape, inner);
    if (name !== undefined) print += JSON.stringify(name);
    else
      print += `(${tape.kindOf(inner)} ${tape.isCollection(inner) ? tape.subtreeSize(inner) : tape.resolve(inner).node})`;
  }
  return print;
}

/**
 * A value that is the same, as a `Map` compares, for two keys that are one key. In an object that is the key's name,
 * and a collection equals no other key. In a `Map` it is the key's typed value, so `1` is `0x1` and is not `"1"`.
 */
export function keyIdentity(tape: Tape, key: NodeId, settings: KeySettings): unknown {
  if (settings.merge && isMergeKey(tape, key)) return MERGE_KEY;
  return settings.maps === "map" ? typedIdentity(tape.resolve(key), settings) : (keyName(tape, key) ?? Symbol());
}

/** The identity of a string in a `Map`. Its first character keeps it apart from that of an object. */
export const stringIdentity = (text: string): string => `"${text}`;

function typedIdentity(key: NodeRef, settings: KeySettings): unknown {
  const { tape, node } = key;
  const { integers, unknownTags } = settings;
  const schema = schemaFor(tape, settings);
  const tag = tape.propertiesOf(node)?.tag;
  const isStandard = tag?.startsWith(STANDARD_PREFIX) === true;
  const keptTag = tag === undefined || tag === "!" || isStandard || unknownTags === "ignore" ? "" : tag;
  if (!tape.isCollection(node) && keptTag === "") {
    const text = scalarText(tape, node);
    let value: unknown = text;
    if (isStandard) value = readTagged(shortTag(tag).slice(2), text, schemaOf(schema), integers) ?? null;
    else if (tag === undefined && tape.styleOf(node) === Style.Plain)
      value = readPlain(text, schemaOf(schema), integers);
    if (!isObject(value)) return typeof value === "string" ? stringIdentity(value) : value;
  }
  return `{${keptTag}${fingerprint(key)}`;
}

/** The error for a key of `mapping` that is the same as an earlier one. `first` is that one, if it is known. */
export function repeatedKey(
  tape: Tape,
  mapping: NodeId,
  key: NodeId,
  settings: KeySettings,
  first?: NodeId,
): YamlError {
  const own = new Set([keyIdentity(tape, key, settings)]);
  const earlier = first ?? tape.keysOf(mapping).find((other) => own.has(keyIdentity(tape, other, settings)));
  const name = keyName(tape, key) ?? tape.textOf(key);
  return duplicateKey(tape, key, earlier ?? key, name);
}

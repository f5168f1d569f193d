// The value of a scanned node that has a tag.

import { readTagged, SCALAR_TAGS, schemaOf } from "../schema/schemas.js";
import { fullTag, isCustomTag, STANDARD_PREFIX } from "../schema/tag-names.js";
import { Tagged } from "../schema/tagged.js";
import { positionAt } from "../text/source.js";
import type { Dialect, ScanBuilder } from "./builder.js";
import { Op } from "./ops.js";
import { decline } from "./scanner.js";

/** §6.9.1: a handle and a suffix. A verbatim tag, and one with an escape, is left to the parser. */
const SHORTHAND = /^(!(?:[\da-z-]*!)?)([\w\-#;/?:@&=+$.~*'()]+)$/i;

function resolved(written: string, { handles }: Dialect): string {
  if (written === "!") return written;
  const [, handle, suffix] = SHORTHAND.exec(written) ?? decline();
  const prefix = handles?.get(handle) ?? (handle === "!" ? handle : handle === "!!" ? STANDARD_PREFIX : undefined);
  return prefix === undefined || prefix.includes("%") ? decline() : prefix + suffix;
}

/** What a tag makes of `content`, the value of a node that starts at `start` and whose operation is `op`. */
export function taggedValue(
  builder: ScanBuilder,
  dialect: Dialect,
  written: string,
  op: Op,
  content: unknown,
  start: number,
): unknown {
  const { settings, source } = builder;
  const tag = resolved(written, dialect);
  const kind = op === Op.Mapping ? "mapping" : op === Op.Sequence ? "sequence" : "scalar";
  const custom = settings.tags.filter((definition) => fullTag(definition.tag) === tag);
  if (custom.length > 0) {
    const fitting = custom.findLast((definition) => definition.kind === kind) ?? decline();
    builder.tagCalls++;
    if (!builder.callsTags) return content;
    return fitting.load(content as string, { filename: source.filename, ...positionAt(source, start) });
  }
  const name = tag.startsWith(STANDARD_PREFIX) ? tag.slice(STANDARD_PREFIX.length) : "";
  if (kind === "scalar" && SCALAR_TAGS.includes(name)) {
    const value = readTagged(name, content as string, schemaOf(dialect.schema), settings.integers);
    return value === undefined ? decline() : value;
  }
  if (name === (kind === "mapping" ? "map" : "seq") && kind !== "scalar") return content;
  if (!isCustomTag(tag) && tag !== "!") decline();
  if (tag === "!" || settings.unknownTags === "ignore") return content;
  return settings.unknownTags === "keep" ? new Tagged(tag, content) : decline();
}

import { type KeyPath, YamlError } from "../errors/error.js";
import { printKeys } from "../errors/key-path.js";
import { followed } from "../nodes/members.js";
import type { YamlNode } from "../nodes/nodes.js";
import { shallowNode } from "../represent/represent.js";
import { isCustomTag, shortTag } from "../schema/tag-names.js";
import type { NodeRef } from "../tape/tape.js";
import { printable, quoted } from "../text/display.js";

/**
 * A value that is to replace `old`, with the old tag if `keepTag` says so. A custom tag says how its value is read, so
 * without `keepTag` a value that has no tag of its own is refused.
 */
export function underOldTag(old: NodeRef, path: KeyPath, value: YamlNode, keepTag: boolean | undefined): YamlNode {
  const tag = old.tape.propertiesOf(old.node)?.tag;
  if (tag === undefined || followed(value).tag !== undefined || keepTag === false) return value;
  if (keepTag) return value.kind === "alias" ? value : Object.assign(shallowNode(value), { tag });
  if (!isCustomTag(tag)) return value;
  throw new YamlError(
    "bad-edit",
    `${printable(printKeys(path))} has the tag ${quoted(shortTag(tag))}, and the new value has none`,
    {
      hint: "Set keepTag to true to keep the tag, or to false to drop it.",
      at: old.tape.spanOf(old.node),
      path,
    },
  );
}

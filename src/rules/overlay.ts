// What a value does to the one that it is laid over, in `merge` and in layers.

import { shortTag } from "../schema/tag-names.js";
import { KIND_NAMES, type NodeRef } from "../tape/tape.js";

/** What the rule needs to know of a value. */
export interface Outline {
  readonly kind: "scalar" | "sequence" | "mapping" | "alias";
  readonly tag: string | undefined;
  /** Whether it is written as nothing at all. */
  readonly isBlank: boolean;
}

/** The outline of a node, or of the one that it is an alias of. */
export function outlineOf(written: NodeRef): Outline {
  const { tape, node } = written.tape.resolve(written.node);
  return { kind: KIND_NAMES[tape.kindOf(node)], tag: tape.propertiesOf(node)?.tag, isBlank: tape.isBlank(node) };
}

/** Whether the lower value stays, the upper one takes its place, or the two are collections that can be combined. */
export function overlayOf(lower: Outline, upper: Outline): "keep" | "replace" | "combine" {
  if (lower.kind === "scalar") return "replace";
  // A section whose lines are all commented out says nothing. Only a written `null` removes one.
  if (upper.isBlank) return "keep";
  // A tag such as `!override` says that this collection is another kind of thing.
  const bringsTag =
    upper.tag !== undefined && upper.tag !== lower.tag && !/^(?:!|!!map|!!seq)$/.test(shortTag(upper.tag));
  return upper.kind === lower.kind && !bringsTag ? "combine" : "replace";
}

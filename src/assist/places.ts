// What is at an offset of a text.

import type { YamlDocument } from "../document/document.js";
import type { Entry, YamlNode } from "../nodes/nodes.js";

/** A stretch of a text, by its offsets. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** An entry of a mapping, or an item of a list, which has no `key`. */
export interface Member extends Stretch {
  readonly step: string | number;
  readonly key?: YamlNode;
  readonly value: YamlNode;
}

/** The stretch of a parsed node. */
export const stretchOf = (node: YamlNode): Stretch => ({ start: node.start ?? 0, end: node.end ?? 0 });

/** Whether an offset is in a stretch, or at either end of it. */
export const touches = ({ start, end }: Stretch, offset: number): boolean => start <= offset && offset <= end;

function memberOf({ key, value }: Entry): Member {
  const { start, end } = stretchOf(key);
  return {
    step: key.kind === "scalar" ? key.text : (key.source ?? ""),
    key,
    value,
    start,
    end: Math.max(end, value.end ?? 0),
  };
}

/** The members of a node, as they are written. */
export function membersOf(node: YamlNode | null): Member[] {
  if (node?.kind === "mapping") return node.entries.map(memberOf);
  return node?.kind === "sequence" ? node.items.map((value, step) => ({ step, value, ...stretchOf(value) })) : [];
}

/** The document that an offset is in. */
export const documentAt = (docs: readonly YamlDocument[], offset: number): YamlDocument | undefined =>
  docs.findLast((doc) => doc["~parsed"].source.offset <= offset);

/** The members that hold an offset, the outermost first. */
export function membersAt({ root }: YamlDocument, offset: number): Member[] {
  const chain: Member[] = [];
  for (let node = root; ; ) {
    const member = membersOf(node).findLast((each) => touches(each, offset));
    if (member === undefined) return chain;
    chain.push(member);
    node = member.value;
  }
}

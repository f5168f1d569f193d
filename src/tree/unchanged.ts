// Whether a parsed node is still as it was read, so that its source text can stand for it.

import type { Trivia } from "../nodes/comments.js";
import { triviaAt } from "../nodes/comments.js";
import type { YamlNode } from "../nodes/nodes.js";
import { isNode, isSpelled, triviaOf } from "../nodes/nodes.js";
import { styleName } from "../nodes/styles.js";
import { scalarText } from "../parse/content.js";
import type { WrittenEntry } from "../rules/entries.js";
import { entryOf } from "../rules/entries.js";
import type { NodeId, NodeRef } from "../tape/tape.js";

/** Whether a node's own content, not counting its tag, anchor, comments or children, is what is written at a place. */
export function hasSameContent(node: YamlNode, { tape, node: id }: NodeRef): boolean {
  if (node.kind === "alias") return node.name === tape.aliasName(id);
  return (
    node.kind !== "scalar" ||
    (isSpelled(node) && node.text === scalarText(tape, id) && node.style === styleName(tape, id))
  );
}

/** A collection's children in the order of the tape. They may be plain values. */
export function childNodesOf(node: YamlNode): readonly unknown[] {
  if (node.kind === "mapping") return node.entries.flatMap(({ key, value }) => [key, value]);
  return node.kind === "sequence" ? node.items : [];
}

/** Whether a node has the comments that it was read with, on one side or on all. */
export function hasSameComments(
  node: YamlNode,
  sides: readonly (keyof Trivia)[] = ["before", "inline", "after", "below"],
): boolean {
  const { origin, comments, trivia } = node.hidden;
  if (origin === undefined || (comments === undefined && trivia === undefined)) return origin !== undefined;
  const [now, was] = [triviaOf(node), triviaAt(origin)];
  return sides.every((side) => String(now?.[side] ?? "") === String(was?.[side] ?? ""));
}

/** Whether a node has the tag and the anchor that it was read with. */
export function hasSameProperties({ tag, anchor, hidden: { origin } }: YamlNode): boolean {
  const written = origin?.tape.propertiesOf(origin.node);
  return origin !== undefined && tag === written?.tag && anchor === written?.anchor;
}

/** Answers for many nodes of one tree, in time linear in its size. */
export class ChangeFinder {
  private readonly known = new Map<YamlNode, boolean>();

  /** Whether a node's content and style, and everything about its children, are as they were read. */
  isUnchangedInside(node: YamlNode): boolean {
    const { origin, build } = node.hidden;
    if (origin === undefined || !hasSameContent(node, origin)) return false;
    if (node.kind === "scalar" || node.kind === "alias") return true;
    if (!this.known.has(node)) {
      const { tape } = origin;
      const isAt = (child: unknown, id: NodeId): boolean =>
        isNode(child) &&
        child.hidden.origin?.tape === tape &&
        child.hidden.origin.node === id &&
        hasSameProperties(child) &&
        hasSameComments(child) &&
        this.isUnchangedInside(child);
      const hasSameChildren = (): boolean => {
        const [children, ids] = [childNodesOf(node), tape.childrenOf(origin.node)];
        return children.length === ids.length && children.every((child, index) => isAt(child, ids[index]));
      };
      // Children that were never built cannot have been changed.
      this.known.set(node, node.style === styleName(tape, origin.node) && (build !== undefined || hasSameChildren()));
    }
    return this.known.get(node) as boolean;
  }

  /** The source entry of a key and value, or of an item, if they are unchanged apart from the comments above. */
  entryOf(key: YamlNode | undefined, value: YamlNode): WrittenEntry | undefined {
    const { origin } = value.hidden;
    const entry = origin && entryOf(origin.tape, origin.node);
    if (entry === undefined || entry.value !== origin?.node) return undefined;
    const from = key?.hidden.origin;
    if (key === undefined ? entry.key !== undefined : from?.tape !== origin.tape || from.node !== entry.key)
      return undefined;
    const isSame = (node: YamlNode): boolean =>
      hasSameProperties(node) &&
      hasSameComments(node, node === (key ?? value) ? ["inline", "after", "below"] : undefined) &&
      this.isUnchangedInside(node);
    return isSame(value) && (key === undefined || isSame(key)) ? entry : undefined;
  }
}

// A node as the input of `decode`. An unchanged one is read from its own tape; any other gets a new one.

import { isNode, type YamlNode } from "../../nodes/nodes.js";
import { Layout, type NodeRef } from "../../tape/tape.js";
import { childNodesOf, hasSameContent } from "../../tree/unchanged.js";
import type { DecodeContext } from "./context.js";
import { TapeWriter, tapeOfValue } from "./tape-writer.js";

/** Whether a node is unchanged since it was parsed, not counting its children. */
const isAsWritten = (node: YamlNode, place: NodeRef): boolean =>
  (node.kind === "alias" || node.tag === place.tape.propertiesOf(place.node)?.tag) && hasSameContent(node, place);

/**
 * Whether a node, its children and its aliases' targets are unchanged. Children that were never built need no check.
 */
function isUnchanged(root: YamlNode, origin: NodeRef): boolean {
  const seen = new Set<YamlNode>();
  const pending: [unknown, NodeRef][] = [[root, origin]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [node, place] = next;
    if (!isNode(node) || node.hidden.origin?.tape !== place.tape || node.hidden.origin.node !== place.node)
      return false;
    if (seen.has(node)) continue;
    seen.add(node);
    if (!isAsWritten(node, place)) return false;
    const { tape } = place;
    if (node.kind === "alias") {
      if (node.target !== undefined) pending.push([node.target, tape.resolve(place.node)]);
    } else if (node.kind !== "scalar" && (node.hidden.build === undefined || tape.hasAliases)) {
      // An alias that was never built may still lead to a node that was changed.
      const [parts, children] = [childNodesOf(node), tape.childrenOf(place.node)];
      if (parts.length !== children.length) return false;
      for (const [index, part] of parts.entries()) pending.push([part, { tape, node: children[index] }]);
    }
  }
  return true;
}

/** Where to read a node from. */
export function placeOfNode(node: YamlNode, context: DecodeContext): NodeRef {
  const { origin } = node.hidden;
  if (origin !== undefined && isUnchanged(node, origin)) return origin;
  const writer = new TapeWriter();
  const tape = tapeOfValue(node, context.settings, writer, (inner) => {
    const from = inner.hidden.origin;
    return from && isAsWritten(inner, from) ? from.tape.spanOf(from.node) : undefined;
  });
  context.place(tape, (id) => writer.places.get(id));
  return { tape, node: Layout.Root };
}

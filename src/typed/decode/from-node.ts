// A node as the input of `decode`. An unchanged one is read from its own tape; any other is dumped and parsed again.

import { isNode, type YamlNode } from "../../nodes/nodes.js";
import { Kind, Layout, type NodeId, type NodeRef } from "../../tape/tape.js";
import type { Span } from "../../text/source.js";
import { childNodesOf, hasSameContent } from "../../tree/unchanged.js";
import type { DecodeContext } from "./context.js";

/** Whether a node is unchanged since it was parsed, not counting its children. */
const isAsWritten = (node: YamlNode, place: NodeRef): boolean =>
  (node.kind === "alias" || node.tag === place.tape.propertiesOf(place.node)?.tag) && hasSameContent(node, place);

/** Whether a node, its children and its aliases' targets are unchanged. Children that were never built need no check. */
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

/** The places in the user's text of those nodes on a synthetic tape that came from it unchanged. */
function placesOf(root: YamlNode, { tape, node: top }: NodeRef): Map<NodeId, Span> {
  const places = new Map<NodeId, Span>();
  const pending: [unknown, NodeId][] = [[root, top]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [given, id] = next;
    // An alias whose anchor is outside the node was written as its target.
    const node = isNode(given) && given.kind === "alias" && tape.kindOf(id) !== Kind.Alias ? given.target : given;
    if (!isNode(node)) continue;
    const { origin } = node.hidden;
    if (origin !== undefined && isAsWritten(node, origin)) places.set(id, origin.tape.spanOf(origin.node));
    const [parts, children] = [childNodesOf(node), tape.childrenOf(id)];
    if (parts.length === children.length)
      for (const [index, part] of parts.entries()) pending.push([part, children[index]]);
  }
  return places;
}

/** Where to read a node from. */
export function placeOfNode(node: YamlNode, context: DecodeContext): NodeRef {
  const { origin } = node.hidden;
  if (origin !== undefined && isUnchanged(node, origin)) return origin;
  const root = { tape: context.synthesize(node), node: Layout.Root };
  let places: Map<NodeId, Span> | undefined;
  context.place(root.tape, (id) => {
    places ??= placesOf(node, root);
    return places.get(id);
  });
  return root;
}

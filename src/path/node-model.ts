// Nodes as paths see them: aliases are followed, and the keys that `<<` brings count as a mapping's own.

import { followed, NodeMembers, targetsByName } from "../nodes/members.js";
import { type Alias, type Entry, isNode, type Mapping, nameOf, type Sequence, type YamlNode } from "../nodes/nodes.js";
import { stringIdentity } from "../rules/keys.js";
import { type Model, UNNAMED } from "./model.js";
import { keySelector, type Segment, segmentOf } from "./syntax.js";

/** A node, and the step from its parent that reached it. */
export interface NodeCursor {
  readonly node: YamlNode;
  readonly parent: NodeCursor | undefined;
  readonly step: string | number;
  readonly key: YamlNode | undefined;
  /** The step as a segment, once asked for. The paths of all the matches below share it. */
  segment?: Segment;
}

/** A key that is a collection has no name, so it is shown by its source text. */
function segmentFor({ step, key }: NodeCursor): Segment {
  if (typeof step === "string") return segmentOf(keySelector(step, undefined));
  return segmentOf(key ? keySelector(key.source ?? "", undefined) : keySelector(undefined, step));
}

/** The segments that lead from the root to a cursor. */
export function segmentsTo(cursor: NodeCursor): Segment[] {
  const segments: Segment[] = [];
  for (let at = cursor; at.parent !== undefined; at = at.parent) {
    at.segment ??= segmentFor(at);
    segments.push(at.segment);
  }
  return segments.reverse();
}

/** The model of the nodes below one root. An alias with no target reads as null. */
export class NodeModel implements Model<NodeCursor> {
  readonly root: NodeCursor;
  private targets: Map<Alias, YamlNode | undefined> | undefined;
  private readonly members = new NodeMembers((node) => this.resolve(node), true);

  constructor(root: YamlNode) {
    this.root = { node: followed(root), parent: undefined, step: UNNAMED, key: undefined };
  }

  kind({ node }: NodeCursor): "mapping" | "sequence" | "scalar" {
    return node.kind === "alias" ? "scalar" : node.kind;
  }

  member(parent: NodeCursor, name: string): NodeCursor | undefined {
    const members = this.members.of(parent.node as Mapping);
    let entry = members.get(name);
    if (parent.node.hidden.options?.maps === "map") {
      // The keys of a `Map` are known by their typed values, so the name may be that of a key which is no string.
      const isNamed = ({ key }: Entry): boolean => nameOf(this.resolve(key)) === name;
      entry = members.get(stringIdentity(name)) ?? [...members.values()].find(isNamed);
    }
    return entry && this.cursor(entry.value, parent, name, entry.key);
  }

  item(parent: NodeCursor, index: number): NodeCursor | undefined {
    const { items } = parent.node as Sequence;
    return index < items.length ? this.cursor(items[index], parent, index) : undefined;
  }

  size({ node }: NodeCursor): number {
    return node.kind === "sequence" ? node.items.length : this.members.of(node as Mapping).size;
  }

  children(parent: NodeCursor): NodeCursor[] {
    const { node } = parent;
    if (node.kind === "sequence") {
      return node.items.map((item, index) => this.cursor(item, parent, index));
    }
    return Array.from(this.members.of(node as Mapping).values(), ({ key, value }) =>
      this.cursor(value, parent, nameOf(this.resolve(key)) ?? UNNAMED, key),
    );
  }

  keyOf(child: NodeCursor): string | number {
    return child.step;
  }

  scalar({ node }: NodeCursor): unknown {
    return node.kind === "scalar" ? node.value : null;
  }

  identity({ node }: NodeCursor): YamlNode {
    return node;
  }

  private cursor(node: YamlNode, parent: NodeCursor, step: string | number, key?: YamlNode): NodeCursor {
    return { node: this.resolve(node), parent, step, key };
  }

  private resolve(node: YamlNode): YamlNode {
    if (node.kind !== "alias") return node;
    if (node.target !== undefined) return node.target;
    this.targets ??= targetsByName(this.root.node);
    return this.targets.get(node) ?? node;
  }
}

/** The model of the node that was given to a method of `Path`. */
export function modelOf(node: YamlNode, method: string): NodeModel {
  if (isNode(node)) return new NodeModel(node);
  throw new TypeError(`${method}() takes a node. Use doc.${method}() on a document, or query() on a value.`);
}

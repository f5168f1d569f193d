import type { KeyPath } from "../errors/error.js";
import { type Mapping, nameOf, type Sequence, type YamlNode } from "./nodes.js";

/** Where a visited node stands. */
export interface VisitContext {
  /** The keys and indexes from the first node visited. A key has the path of its entry. */
  readonly path: KeyPath;
  readonly parent: Mapping | Sequence | undefined;
  /** Whether the node is a key, or inside one. */
  readonly isKey: boolean;
}

/** Called for each node. It may return `"skip"` to leave out the node's children, or `"stop"` to end the walk. */
// biome-ignore lint/suspicious/noConfusingVoidType: a visitor need not return anything
export type Visitor = (node: YamlNode, context: VisitContext) => "skip" | "stop" | undefined | void;

/** A node waiting for its turn. The path is worked out only if the visitor asks. */
class Pending implements VisitContext {
  constructor(
    readonly node: YamlNode,
    private readonly above: Pending | undefined,
    private readonly step: string | number,
    readonly isKey: boolean,
  ) {}

  get parent(): Mapping | Sequence | undefined {
    return this.above?.node as Mapping | Sequence | undefined;
  }

  get path(): KeyPath {
    const steps: (string | number)[] = [];
    for (let pending: Pending = this; pending.above !== undefined; pending = pending.above) steps.push(pending.step);
    return steps.reverse();
  }
}

/** Walks a node and all under it in source order, keys too. Aliases are visited but not followed. */
export function visit(node: YamlNode | null, visitor: Visitor): void {
  const waiting = node === null ? [] : [new Pending(node, undefined, 0, false)];
  const entered = new Set<YamlNode>();
  for (let pending = waiting.pop(); pending !== undefined; pending = waiting.pop()) {
    const current = pending.node;
    const action = visitor(current, pending);
    if (action === "stop") return;
    // A collection built by hand may contain itself, so each is entered once.
    if (action === "skip" || current.kind === "scalar" || current.kind === "alias" || entered.has(current)) continue;
    entered.add(current);
    if (current.kind === "sequence") {
      for (let index = current.items.length - 1; index >= 0; index--)
        waiting.push(new Pending(current.items[index], pending, index, pending.isKey));
      continue;
    }
    for (const { key, value } of current.entries.toReversed()) {
      const name = nameOf(key) ?? key.source ?? "";
      waiting.push(new Pending(value, pending, name, pending.isKey), new Pending(key, pending, name, true));
    }
  }
}

// Paths over a tape, with no nodes built on the way.
import { type KeyPath, withoutOverflow } from "../errors/error.js";
import type { LoadSettings } from "../input/load-options.js";
import { valueAt } from "../load/load.js";
import { itemsOf, type Member, memberOf, membersOf } from "../rules/members.js";
import { Cost, tooMuchMemory } from "../rules/memory.js";
import { Tagged } from "../schema/tagged.js";
import { Kind, Layout, type NodeId, type NodeRef, type Tape } from "../tape/tape.js";
import type { Nearest } from "./locate.js";
import { nearestIn } from "./locate.js";
import { type Model, UNNAMED } from "./model.js";
import { Path } from "./path.js";
import { selectFrom } from "./select.js";
import type { Segment } from "./syntax.js";

/** Up to this many matches are not checked against `maxMemory`. */
const FEW_MATCHES = 1000;

/** A node that a path has reached, with its chain of parents. As a `NodeRef`, an alias is resolved to its target. */
export interface ResolvedNode extends NodeRef {
  readonly parent: ResolvedNode | undefined;
  /** The key or index in `parent`. */
  readonly step: string | number;
  /** The node as it is written in `parent`, which may be an alias. */
  readonly written: NodeRef;
  /** The entry, if `parent` is a mapping. */
  readonly member: Member | undefined;
}

function resolvedAt(
  tape: Tape,
  node: NodeId,
  parent: ResolvedNode | undefined,
  step: string | number,
  member: Member | undefined,
): ResolvedNode {
  const target = tape.resolve(node);
  return { tape: target.tape, node: target.node, parent, step, written: { tape, node }, member };
}

/** The keys and indexes that lead to a match. */
export function keysTo(match: ResolvedNode): KeyPath {
  const keys: (string | number)[] = [];
  for (let at = match; at.parent !== undefined; at = at.parent) keys.push(at.step);
  return keys.reverse();
}

/** The first alias that the way to a match goes through, which may be that of a `<<`. */
export function firstAliasTo(match: ResolvedNode): NodeRef | undefined {
  let first: NodeRef | undefined;
  for (let at: ResolvedNode | undefined = match; at !== undefined; at = at.parent)
    first = [at.member?.via, at.written].find((own) => own?.tape.kindOf(own.node) === Kind.Alias) ?? first;
  return first;
}

/** The path of a match. */
export function pathTo(match: ResolvedNode): Path {
  return Path.from(keysTo(match));
}

/** How paths see a linked tape. */
export class TapeModel implements Model<ResolvedNode> {
  readonly root: ResolvedNode;
  private readonly tapes: Tape[] = [];

  constructor(
    tape: Tape,
    private readonly settings: LoadSettings,
    root: NodeId = Layout.Root,
  ) {
    this.root = resolvedAt(tape, root, undefined, 0, undefined);
  }

  /** The matches that `segments` select, going on from `start`. */
  select(segments: readonly Segment[], start: ResolvedNode[] = [this.root]): ResolvedNode[] {
    try {
      const matches = selectFrom(segments, start, this.root, this);
      if (matches.length > FEW_MATCHES) this.checkRoomFor(matches);
      return matches;
    } catch (error) {
      throw withoutOverflow(error, this.root.tape.spanOf(this.root.node));
    }
  }

  /** The first match of the longest prefix of the path that matches anything, and that prefix's length. */
  nearest(segments: readonly Segment[]): Nearest<ResolvedNode> {
    return nearestIn(segments, this.root, this, this.root.tape.spanOf(this.root.node));
  }

  /** Throws if the node and the path that a caller makes for each match would exceed `maxMemory`. */
  private checkRoomFor(matches: readonly ResolvedNode[]): void {
    let left = this.settings.maxMemory;
    for (const match of matches) {
      left -= Cost.Node;
      for (let at = match.parent; at !== undefined; at = at.parent) left -= Cost.Step;
      if (left < 0) throw tooMuchMemory(match.tape.spanOf(match.node));
    }
  }

  kind({ tape, node }: ResolvedNode): "mapping" | "sequence" | "scalar" {
    const kind = tape.kindOf(node);
    return kind === Kind.Mapping ? "mapping" : kind === Kind.Sequence ? "sequence" : "scalar";
  }

  member(mapping: ResolvedNode, name: string): ResolvedNode | undefined {
    const member = memberOf(mapping.tape, mapping.node, name, this.settings);
    return member && resolvedAt(member.tape, member.value, mapping, name, member);
  }

  item(sequence: ResolvedNode, index: number): ResolvedNode | undefined {
    const item = itemsOf(sequence.tape, sequence.node)[index];
    return item === undefined ? undefined : resolvedAt(sequence.tape, item, sequence, index, undefined);
  }

  size(match: ResolvedNode): number {
    return this.kind(match) === "sequence" ? itemsOf(match.tape, match.node).length : this.children(match).length;
  }

  children(match: ResolvedNode): ResolvedNode[] {
    const { tape, node } = match;
    if (this.kind(match) === "sequence") {
      return itemsOf(tape, node).map((item, index) => resolvedAt(tape, item, match, index, undefined));
    }
    return membersOf(tape, node, this.settings).map((member) =>
      resolvedAt(member.tape, member.value, match, member.name ?? UNNAMED, member),
    );
  }

  keyOf(child: ResolvedNode): string | number {
    return child.step;
  }

  scalar({ tape, node }: ResolvedNode): unknown {
    const value = valueAt(tape, node, this.settings);
    return value instanceof Tagged ? value.value : value;
  }

  identity({ tape, node }: ResolvedNode): unknown {
    if (tape === this.root.tape) return node;
    if (!this.tapes.includes(tape)) this.tapes.push(tape);
    return `${this.tapes.indexOf(tape)} ${node}`;
  }
}

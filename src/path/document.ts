// Paths over a tape, with no nodes built on the way.
import { type KeyPath, withoutOverflow } from "../errors/error.js";
import { valueAt } from "../load/load.js";
import type { LoadSettings } from "../load/options.js";
import { Kind, kindOf, Layout, type NodeId, type NodeRef, resolve, spanOf, type Tape } from "../parse/tape.js";
import { Tagged } from "../schema/tagged.js";
import { itemsOf, type Member, memberOf, membersOf } from "../tree/members.js";
import { type Model, UNNAMED } from "./model.js";
import { Path } from "./path.js";
import { selectFrom } from "./select.js";
import type { Segment } from "./syntax.js";

/** A place in a document, and the way there. As a `NodeRef` it is the node there, through any alias. */
export interface Spot extends NodeRef {
  readonly parent: Spot | undefined;
  /** The key or index in `parent`. */
  readonly step: string | number;
  /** The node as it is written in `parent`, which may be an alias. */
  readonly written: NodeRef;
  /** The entry, if `parent` is a mapping. */
  readonly member: Member | undefined;
}

function spotAt(
  tape: Tape,
  node: NodeId,
  parent: Spot | undefined,
  step: string | number,
  member: Member | undefined,
): Spot {
  const target = resolve(tape, node);
  return { tape: target.tape, node: target.node, parent, step, written: { tape, node }, member };
}

/** The keys and indexes that lead to a spot. */
export function keysTo(spot: Spot): KeyPath {
  const keys: (string | number)[] = [];
  for (let at = spot; at.parent !== undefined; at = at.parent) keys.push(at.step);
  return keys.reverse();
}

/** The path of a spot. */
export function pathTo(spot: Spot): Path {
  return Path.from(keysTo(spot));
}

/** How paths see a linked tape. */
export class TapeModel implements Model<Spot> {
  readonly root: Spot;
  private readonly tapes: Tape[] = [];

  constructor(
    tape: Tape,
    private readonly settings: LoadSettings,
    root: NodeId = Layout.Root,
  ) {
    this.root = spotAt(tape, root, undefined, 0, undefined);
  }

  /** The spots that `segments` select, going on from `start`. */
  select(segments: readonly Segment[], start: Spot[] = [this.root]): Spot[] {
    try {
      return selectFrom(segments, start, this.root, this);
    } catch (error) {
      throw withoutOverflow(error, spanOf(this.root.tape, this.root.node));
    }
  }

  /** The first match of the longest start of the path that has one, and how many segments that took. */
  nearest(segments: readonly Segment[]): { spot: Spot; depth: number } {
    let spots = [this.root];
    for (const [depth, segment] of segments.entries()) {
      const next = this.select([segment], spots);
      if (next.length === 0) return { spot: spots[0], depth };
      spots = next;
    }
    return { spot: spots[0], depth: segments.length };
  }

  kind({ tape, node }: Spot): "mapping" | "sequence" | "scalar" {
    const kind = kindOf(tape.slots, node);
    return kind === Kind.Mapping ? "mapping" : kind === Kind.Sequence ? "sequence" : "scalar";
  }

  member(mapping: Spot, name: string): Spot | undefined {
    const member = memberOf(mapping.tape, mapping.node, name, this.settings.merge);
    return member && spotAt(member.tape, member.value, mapping, name, member);
  }

  item(sequence: Spot, index: number): Spot | undefined {
    const item = itemsOf(sequence.tape, sequence.node)[index];
    return item === undefined ? undefined : spotAt(sequence.tape, item, sequence, index, undefined);
  }

  size(spot: Spot): number {
    return this.kind(spot) === "sequence" ? itemsOf(spot.tape, spot.node).length : this.children(spot).length;
  }

  children(spot: Spot): Spot[] {
    const { tape, node } = spot;
    if (this.kind(spot) === "sequence") {
      return itemsOf(tape, node).map((item: NodeId, index: number): Spot => spotAt(tape, item, spot, index, undefined));
    }
    return membersOf(tape, node, this.settings.merge).map(
      (member: Member): Spot => spotAt(member.tape, member.value, spot, member.name ?? UNNAMED, member),
    );
  }

  keyOf(child: Spot): string | number {
    return child.step;
  }

  scalar({ tape, node }: Spot): unknown {
    const value = valueAt(tape, node, this.settings);
    return value instanceof Tagged ? value.value : value;
  }

  identity({ tape, node }: Spot): unknown {
    if (tape === this.root.tape) return node;
    if (!this.tapes.includes(tape)) this.tapes.push(tape);
    return `${this.tapes.indexOf(tape)} ${node}`;
  }
}

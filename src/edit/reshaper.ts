// What adding and removing entries has in common between block and flow collections.

import type { Entry, YamlNode } from "../nodes/nodes.js";
import { Mapping, Sequence } from "../nodes/nodes.js";
import type { WrittenEntry } from "../rules/entries.js";
import { entriesOf } from "../rules/entries.js";
import type { NodeId } from "../tape/tape.js";
import { Kind } from "../tape/tape.js";
import type { EditPlan } from "./plan.js";
import { entriesNear } from "./siblings.js";

/** A new item, or with `key` a new key and value. */
export interface Addition {
  readonly key?: YamlNode;
  readonly value: YamlNode;
  /** Whether it is an entry of a block collection that is being moved or copied. */
  readonly isFromBlock?: boolean;
  /** Whether it belongs with the entry before it, where a comment between two entries starts a section. */
  readonly followsEarlier?: boolean;
}

/** The entries from `from` up to the kept one at `to` go, and `added` takes their place. */
export interface Gap {
  readonly from: number;
  readonly to: number;
  readonly added: readonly Addition[];
}

/** Plans one collection's changes. */
export abstract class Reshaper {
  protected readonly entries: readonly WrittenEntry[];
  protected readonly text: string;
  protected readonly indent: number;

  constructor(
    protected readonly plan: EditPlan,
    protected readonly collection: NodeId,
  ) {
    this.entries = entriesOf(plan.tape, collection);
    this.text = plan.text;
    this.indent = plan.indentOf(collection);
  }

  protected splice(start: number, end: number, text: string): void {
    this.plan.splice(start, end, text, this.collection);
  }

  /** The additions of a gap as a collection of this one's kind, in the style of the entries round it. */
  protected wrap(added: readonly Addition[], { from }: Gap, style?: "flow"): YamlNode {
    const { tape, stylist } = this.plan;
    const near = entriesNear(tape, this.collection, from);
    const styled = added.map((addition) => stylist.entry(addition, near));
    if (tape.kindOf(this.collection) === Kind.Mapping) return new Mapping(styled as Entry[], { style });
    return new Sequence(
      styled.map(({ value }) => value),
      { style },
    );
  }

  /** The first node of the entry at `index`, or the one after the collection. */
  protected nodeAt(index: number): NodeId {
    const entry = this.entries[index];
    return entry === undefined ? this.plan.tape.after(this.collection) : (entry.key ?? entry.value);
  }
}

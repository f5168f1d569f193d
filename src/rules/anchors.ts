// Which anchor a name means at a place, and what a new anchor is called.

import { YamlError } from "../errors/error.js";
import type { NodeId, Tape } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { firstPassing } from "../text/search.js";

/** The anchored nodes of a tape, by name. */
export class Anchors {
  private readonly byName = new Map<string, NodeId[]>();

  constructor(tape: Tape) {
    for (const [node, { anchor }] of [...tape.properties].sort(([a], [b]) => a - b)) {
      if (anchor !== undefined && this.byName.get(anchor)?.push(node) === undefined) this.byName.set(anchor, [node]);
    }
  }

  /** The nodes that have an anchor of this name, in source order. */
  named(name: string): readonly NodeId[] {
    return this.byName.get(name) ?? [];
  }

  /** The node that an alias of this name would mean at `place`: the latest before it (YAML 1.2.2 §7.1). */
  before(name: string, place: NodeId): NodeId | undefined {
    const nodes = this.named(name);
    return nodes[firstPassing(nodes.length, (index) => nodes[index] >= place) - 1];
  }

  /** The names that an alias at `place` could use. */
  *namesBefore(place: NodeId): Generator<string> {
    for (const [name, [first]] of this.byName) if (first < place) yield name;
  }
}

/** Hands out the names of new anchors. */
export class AnchorNames {
  /** The last number put after each name, so that many uses of one name stay linear. */
  private readonly counts = new Map<string, number>();

  constructor(readonly taken: Set<unknown> = new Set()) {}

  /** `base`, or if that is taken `base2`, `base3` and so on. Add the name to `taken` once it is used. */
  unusedName(base: string): string {
    let name = base;
    while (this.taken.has(name)) {
      const count = (this.counts.get(base) ?? 1) + 1;
      this.counts.set(base, count);
      name = `${base}${count}`;
    }
    return name;
  }
}

/** An anchor's name, checked so that it can only ever be a name. */
export function anchorText(name: string): string {
  if (typeof name === "string" && /^[^ ,[\]{}\p{Cc}\p{Cs}\u2028\u2029\ufeff\ufffe\uffff]+$/u.test(name)) return name;
  throw new YamlError("bad-anchor", `${quoted(String(name))} cannot be the name of an anchor`, {
    hint: "Use a name with no spaces, commas or brackets.",
  });
}

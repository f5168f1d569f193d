// The rules for laying one value over another. `merge` turns the result into edits, and layers turn it into a tape.

import { shortTag } from "../schema/tag-names.js";
import { KIND_NAMES, type NodeRef } from "../tape/tape.js";
import { matchByKey, matchLabels } from "./items.js";
import type { Ids } from "./value-ids.js";

/** How a value is laid over another. */
export interface OverlayOptions {
  /** With `false`, a mapping under a key replaces the one that is there. */
  readonly deep?: boolean;
  /** With `false`, no key or item is added. */
  readonly create?: boolean;
  /**
   * How a list is combined with the existing one. With `{ by }`, items that have the same value under that key are
   * merged, and the others are added. The default is to replace a list under a key, and to append to one at the top.
   */
  readonly lists?: "replace" | "append" | { readonly by: string };
}

/** What the rules need to know of a value. */
export interface Outline {
  readonly kind: "scalar" | "sequence" | "mapping" | "alias";
  readonly tag: string | undefined;
  /** Whether it is written as nothing at all. */
  readonly isBlank: boolean;
}

/** How to look at the lower or the upper value. An entry of a collection stands for its value. */
export interface OverlayModel<Entry> {
  outlineOf(entry: Entry): Outline;
  entriesOf(collection: Entry): readonly Entry[];
  /** What tells an entry of a mapping from the others, if anything does. */
  nameOf(entry: Entry): unknown;
  /** An item as a value to compare. Of a mapping that has the key `by`, only that entry is needed. */
  sampleOf(item: Entry, by: string): unknown;
}

/** An upper entry that replaces a lower one or, with `inside`, is combined with it. */
export interface Overlaid<Lower, Upper> {
  readonly lower: Lower;
  readonly upper: Upper;
  readonly inside?: {
    readonly old: readonly Lower[];
    readonly changed: readonly Overlaid<Lower, Upper>[];
    readonly added: readonly Upper[];
  };
}

/** The outline of a node, or of the one that it is an alias of. */
export function outlineOf(written: NodeRef): Outline {
  const { tape, node } = written.tape.resolve(written.node);
  return { kind: KIND_NAMES[tape.kindOf(node)], tag: tape.propertiesOf(node)?.tag, isBlank: tape.isBlank(node) };
}

/** Lays values over others. */
export class Overlay<Lower, Upper> {
  constructor(
    private readonly below: OverlayModel<Lower>,
    private readonly above: OverlayModel<Upper>,
    private readonly ids: Ids,
    private readonly options: OverlayOptions,
  ) {}

  /**
   * Lays `upper` over `lower`, or returns `undefined` if that does nothing. `isTop` is false for a value under a key.
   */
  lay(lower: Lower, upper: Upper, isTop: boolean = true): Overlaid<Lower, Upper> | undefined {
    const [old, fresh] = [this.below.outlineOf(lower), this.above.outlineOf(upper)];
    // An empty value, such as a section that is all commented out, keeps the collection. Only a written `null` clears
    // it.
    if (fresh.isBlank && old.kind !== "scalar") return undefined;
    const { deep = true, create = true, lists = isTop ? "append" : "replace" } = this.options;
    // A new tag, such as `!override`, makes the upper collection replace the lower one.
    const bringsTag =
      fresh.tag !== undefined && fresh.tag !== old.tag && !/^(?:!|!!map|!!seq)$/.test(shortTag(fresh.tag));
    const combines = old.kind === "mapping" ? deep || isTop : old.kind === "sequence" && lists !== "replace";
    if (!combines || bringsTag || fresh.kind !== old.kind) return { lower, upper };

    const isList = old.kind === "sequence";
    const [existing, entries] = [this.below.entriesOf(lower), this.above.entriesOf(upper)];
    const partners =
      isList && lists === "append"
        ? []
        : this.partnersOf(existing, entries, isList ? (lists as { by: string }).by : undefined);
    const changed = entries.flatMap((entry, index) => {
      const partner = partners[index];
      // A list item that is not a mapping pairs only with an equal one, so there is nothing to combine.
      const isLaid = partner !== undefined && (!isList || this.above.outlineOf(entry).kind === "mapping");
      return (isLaid && this.lay(partner, entry, isList)) || [];
    });
    const added = create ? entries.filter((_, index) => partners[index] === undefined) : [];
    return { lower, upper, inside: { old: existing, changed, added } };
  }

  private partnersOf(old: readonly Lower[], fresh: readonly Upper[], by: string | undefined): (Lower | undefined)[] {
    const { below, above } = this;
    const origins =
      by === undefined
        ? matchLabels(old.map(below.nameOf, below), fresh.map(above.nameOf, above))
        : matchByKey(
            this.ids,
            by,
            old.map((item) => below.sampleOf(item, by)),
            fresh.map((item) => above.sampleOf(item, by)),
          );
    return origins.map((origin) => old[origin ?? -1]);
  }
}

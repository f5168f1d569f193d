// Sets a collection to a node that was read from it and then changed, by changing only the entries that differ.

import type { YamlNode } from "../nodes/nodes.js";
import { triviaOf } from "../nodes/nodes.js";
import { styleName } from "../nodes/styles.js";
import { shallowNode } from "../represent/represent.js";
import type { WrittenEntry } from "../rules/entries.js";
import { entriesOf, entryOf } from "../rules/entries.js";
import type { NodeId } from "../tape/tape.js";
import { KIND_NAMES, type Tape } from "../tape/tape.js";
import { ChangeFinder, hasSameComments, hasSameProperties } from "../tree/unchanged.js";
import type { EditPlan } from "./plan.js";
import type { Order } from "./reorder.js";
import { moves, orderAmong } from "./reorder.js";
import type { Addition } from "./reshaper.js";

/** Works out, for the collections of one plan, which written entries are still in a node. */
export class NodeUpdater {
  private readonly changes = new ChangeFinder();

  /** Collections whose remaining entries must be reordered are added to `orders`. */
  constructor(
    private readonly plan: EditPlan,
    private readonly orders: Map<NodeId, Order> | undefined,
  ) {}

  /** For each entry of a node, the index of the written one that it was read from, if any. */
  private origins(old: NodeId, entries: readonly Addition[]): (number | undefined)[] {
    const { tape } = this.plan;
    // Entries are matched by their source text, since the node may have been read before an earlier edit.
    const textOf = (own: Tape, { start, value }: WrittenEntry): string =>
      own.source.text.slice(start, own.endOf(value));
    const places = new Map<string, number[]>();
    for (const [index, entry] of [...entriesOf(tape, old).entries()].reverse())
      if (places.get(textOf(tape, entry))?.push(index) === undefined) places.set(textOf(tape, entry), [index]);
    return entries.map(({ key, value }) => {
      const { origin } = (key ?? value).hidden;
      const entry = origin && entryOf(origin.tape, origin.node);
      const same = origin && entry && places.get(textOf(origin.tape, entry));
      const own = same?.findIndex((index) => entriesOf(tape, old)[index].start === entry?.start) ?? -1;
      return same?.splice(own, 1)[0];
    });
  }

  /** Plans the changes, and returns true; or plans nothing, if `old` is better replaced as a whole. */
  update(old: NodeId, node: YamlNode): boolean {
    const { plan } = this;
    const { tape } = plan;
    const { tag, anchor } = tape.propertiesOf(old) ?? {};
    if (node.kind === "scalar" || node.kind === "alias" || node.kind !== KIND_NAMES[tape.kindOf(old)]) return false;
    const isAlike =
      node.tag === tag &&
      (node.anchor ?? anchor) === anchor &&
      (node.style ?? styleName(tape, old)) === styleName(tape, old);
    const { after } = node.hidden.comments ?? {};
    if (!isAlike || (node.hidden.origin ? !hasSameComments(node, ["after"]) : after !== undefined)) return false;
    const entries: readonly Addition[] =
      node.kind === "mapping" ? node.entries : node.items.map((value) => ({ value }));
    const origins = this.origins(old, entries);
    const kept = origins.filter((index) => index !== undefined);
    if (kept.length === 0) return false;

    const written = entriesOf(tape, old);
    const order = orderAmong(written.length, kept);
    if (moves(order) && this.orders?.set(old, order) === undefined) return false;
    const staying = new Set<number>();
    let [next] = kept;
    for (const [at, entry] of entries.entries()) {
      const index = origins[at];
      if (index !== undefined && this.keep(written[index], entry)) staying.add(index);
      else plan.add(old, index === undefined ? entry : withOwnComments(entry), index ?? next);
      if (index !== undefined) next = index + 1;
    }
    for (const [index, { value }] of written.entries()) if (!staying.has(index)) plan.remove(value);
    return true;
  }

  /** Plans the changes inside an entry, unless its key or its comments have changed. Returns whether it did. */
  private keep(written: WrittenEntry, { key, value }: Addition): boolean {
    const isSame = (node: YamlNode): boolean =>
      hasSameProperties(node) && hasSameComments(node) && this.changes.isUnchangedInside(node);
    if (key !== undefined && !isSame(key)) return false;
    const { origin } = value.hidden;
    const isOwn = origin?.tape.textOf(origin.node) === this.plan.tape.textOf(written.value);
    if (isOwn ? !hasSameComments(value, ["before", "inline", "below"]) : triviaOf(value) !== undefined) return false;
    if (!(isOwn && isSame(value)) && !this.update(written.value, value)) this.plan.replace(written.value, value);
    return true;
  }
}

/** A copy of an entry with only its own comments above it: those after the last empty line. */
function withOwnComments({ key, value }: Addition): Addition {
  const first = shallowNode(key ?? value);
  const trivia = triviaOf(first);
  first.hidden.comments = undefined;
  first.hidden.trivia = trivia && { ...trivia, before: trivia.before.slice(trivia.before.lastIndexOf("") + 1) };
  return key === undefined ? { value: first } : { key: first, value };
}

import { ItemMatcher, pairsInOrder } from "../compare/items.js";
import { nameOfKey, ValueIds, type ValueLevel } from "../compare/value-ids.js";
import { isMap } from "../input/classes.js";
import { Builder } from "../load/builder.js";
import { isNode, Scalar, type YamlNode } from "../nodes/nodes.js";
import { entriesOf, isSelfContained, type WrittenEntry } from "../rules/entries.js";
import { isMergeKey, keyName } from "../rules/keys.js";
import { memberOf } from "../rules/members.js";
import { Merger, mergeSources } from "../rules/merge.js";
import { fullTag } from "../schema/tag-names.js";
import { Kind, type NodeId, type NodeRef, type Tape } from "../tape/tape.js";
import { NodeTree } from "../tree/node-tree.js";
import type { EditPlan } from "./plan.js";
import { keyNodeFor, nodeFor } from "./render.js";
import type { Order } from "./reorder.js";
import { moves, orderAmong } from "./reorder.js";

/** The value of an anchored node that the update removes. Among a mapping's key identities, it stands for `<<`. */
const GONE = Symbol("gone");
type Wanted = readonly [key: unknown, value: unknown];

/** Changes to make first, in a round of their own, so that an update can keep more of the existing text. */
export interface Preparation {
  /** The collections whose entries have to change places. Without it, entries stay in their order. */
  readonly orders: Map<NodeId, Order> | undefined;
  /** The aliases and inherited keys that have to be written out, and are better copied first than written anew. */
  readonly copies: ((plan: EditPlan) => void)[];
}

/** How to update. */
interface Rules {
  /** Whether keys take the value's order. */
  readonly keyOrder: boolean;
  /** The first node that may change. The anchors before it keep their values. */
  readonly from: NodeId;
  readonly asMaps: boolean;
  /** Whether the new value is a parsed one, whose spellings count. */
  readonly isParsed?: boolean;
  /** Parts of the new value whose text is left as it is, even if an alias in it is about to change its value. */
  readonly untouched?: ReadonlySet<unknown>;
}

/** Whether a key is an array index, which a JavaScript object lists first whatever the insertion order. */
const isIndexName = (name: unknown): name is string =>
  typeof name === "string" && /^(?:0|[1-9]\d{0,9})$/.test(name) && Number(name) < 2 ** 32 - 1;

/** Whether a name can take the place of any key. A longer one may need a `?`. */
const isShortName = (name: unknown): boolean => typeof name === "string" && name.length <= 128;

/** Walks the document in source order beside the new value, so that each alias knows what its anchor will be. */
export class Updater {
  private readonly builder: Builder;
  private readonly tree: NodeTree;
  private readonly ids: ValueIds;
  private readonly matcher: ItemMatcher;
  /** The value that each anchored node that stays is going to have. */
  private readonly anchored = new Map<NodeId, unknown>();

  constructor(
    private readonly plan: EditPlan,
    private readonly first: Preparation,
    private readonly rules: Rules,
  ) {
    const { settings } = plan.writing;
    this.builder = new Builder(plan.tape, rules.asMaps ? { ...settings, maps: "map" } : settings);
    this.tree = new NodeTree(settings);
    this.ids = new ValueIds(plan.writing.values, rules.isParsed);
    this.matcher = new ItemMatcher(this.ids);
  }

  /** With `keepsTag`, a collection keeps its tag although the value has none. */
  update(node: NodeId, wanted: unknown, keepsTag = false): void {
    const { tape } = this.plan;
    if (this.rules.untouched?.has(wanted)) {
      for (const inner of tape.hasAliases ? tape.subtreeOf(node) : [])
        if (tape.propertiesOf(inner)?.anchor !== undefined) this.anchored.set(inner, this.read(inner));
      return;
    }
    const kind = tape.kindOf(node);
    const { anchor, tag } = tape.propertiesOf(node) ?? {};
    if (anchor !== undefined) this.anchored.set(node, wanted);
    if (kind === Kind.Alias) {
      if (this.same(this.valueOf({ tape, node }), wanted)) return;
      if (this.resembles({ tape, node }, wanted))
        this.first.copies.push((plan) => plan.replace(node, plan.copyOf(tape.resolve(node))));
      this.plan.replace(node, this.nodeOf(wanted, node));
      return;
    }
    const shape = this.ids.levelOf(wanted);
    const plainTag = tag === undefined || tag === "!" || tag === fullTag(kind === Kind.Mapping ? "!!map" : "!!seq");
    const sameTag = shape.tag === undefined ? plainTag || keepsTag || this.ignores(tag) : shape.tag === tag;
    if (kind === Kind.Mapping && shape.kind === "mapping" && sameTag)
      this.updateMapping(node, shape.entries, isMap(wanted) || isNode(wanted));
    else if (kind === Kind.Sequence && shape.kind === "sequence" && sameTag) this.updateSequence(node, shape.items);
    else if (!this.same(this.read(node), wanted) || !this.keep(node))
      this.plan.replace(node, this.nodeOf(wanted, node));
  }

  /** Whether a node is the wanted value, or a collection with some of its content. */
  resembles({ tape, node }: NodeRef, wanted: unknown): boolean {
    const value = this.read(node, tape);
    if (this.same(value, wanted)) return true;
    const [had, has] = [value, wanted].map((side) => this.ids.levelOf(side));
    if (had.kind === "sequence" && has.kind === "sequence")
      return this.matcher.match(had.items, has.items).some((index) => index !== undefined);
    if (had.kind !== "mapping" || has.kind !== "mapping") return false;
    const keys = new Set(had.entries.map(([key]) => this.identify(key)));
    return has.entries.some(([key]) => keys.has(this.identify(key)));
  }

  /** What the document has at a place, in the form that the new value has. */
  private read(node: NodeId, tape: Tape = this.plan.tape): unknown {
    return this.rules.isParsed ? this.tree.nodeAt(tape, node) : this.builder.forTape(tape).build(node);
  }

  private ignores(tag: string | undefined): boolean {
    return this.plan.writing.settings.unknownTags === "ignore" && tag?.startsWith("!") === true;
  }

  /** The node for a value that replaces `old`, or goes under a new `key`. */
  private nodeOf(value: unknown, old?: NodeId, key?: unknown): YamlNode {
    const { tape, writing } = this.plan;
    return nodeFor(value ?? null, writing, old === undefined ? undefined : { tape, node: old }, nameOfKey(key ?? {}));
  }

  private keyOf(key: unknown): YamlNode {
    return keyNodeFor(key ?? null, this.plan.writing);
  }

  private same(a: unknown, b: unknown): boolean {
    return a !== GONE && (Object.is(a, b) || this.ids.numberOf(a) === this.ids.numberOf(b));
  }

  /** The value that a node which stays as it is written is going to have. */
  private valueOf(place: NodeRef): unknown {
    const { tape, node } = place.tape.resolve(place.node);
    if (place.tape.kindOf(place.node) !== Kind.Alias || tape.slots !== this.plan.tape.slots || node < this.rules.from)
      return this.read(node, tape);
    return this.anchored.has(node) ? this.anchored.get(node) : GONE;
  }

  /** Leaves a subtree as it is, unless an alias in it would change its value. Returns whether it could. */
  private keep(top: NodeId): boolean {
    const { tape } = this.plan;
    const anchors: NodeId[] = [];
    for (const node of tape.hasAliases ? tape.subtreeOf(top) : []) {
      if (tape.propertiesOf(node)?.anchor !== undefined) anchors.push(node);
      const outside = tape.kindOf(node) === Kind.Alias && tape.resolve(node).node < top;
      if (outside && !this.same(this.valueOf({ tape, node }), this.read(node))) return false;
    }
    for (const node of anchors) this.anchored.set(node, this.read(node));
    return true;
  }

  /** What tells a key from the others: its name, or for a collection its content. */
  private identify(key: unknown): unknown {
    return nameOfKey(key) ?? this.ids.numberOf(key);
  }

  /** With `isOrdered`, the order of integer-like keys is meaningful too, as it is in a `Map`. */
  private updateMapping(mapping: NodeId, entries: readonly Wanted[], isOrdered: boolean): void {
    const { plan } = this;
    const wanted = new Map(entries.map((entry) => [this.identify(entry[0]), entry]));
    const written = entriesOf(plan.tape, mapping) as readonly (WrittenEntry & { key: NodeId })[];
    const isMerge = (key: NodeId): boolean => plan.writing.settings.merge && isMergeKey(plan.tape, key);
    const identities = written.map(({ key }) => {
      const name = isMerge(key) ? GONE : keyName(plan.tape, key);
      return name === GONE || wanted.has(name) ? name : this.identify(this.builder.build(key));
    });
    const lastUses = new Map(identities.map((identity, index) => [identity, index]));
    const inherited = new Map<unknown, unknown>();
    const merger = new Merger(inherited);
    let unplaced: Map<number, Wanted> | undefined;

    for (const [index, { key, value }] of written.entries()) {
      const identity = identities[index];
      if (identity === GONE) {
        if (!this.keepMerge(value, wanted, merger)) plan.remove(key);
      } else if (wanted.has(identity)) {
        const [newKey, newValue] = wanted.get(identity) as Wanted;
        if (!this.keep(key)) plan.replace(key, this.keyOf(newKey));
        if (lastUses.get(identity) === index) this.update(value, newValue);
        else if (!this.keep(value)) plan.remove(key);
      } else {
        // A new key with the same value as a removed one counts as a rename, which keeps its place and comments.
        unplaced ??= this.renamedCandidates(wanted, lastUses);
        const content = this.ids.numberOf(this.read(value));
        const isLarge = plan.tape.subtreeSize(value) > 1;
        const renamed = isLarge ? unplaced.get(content) : this.renamedScalar(value, index, wanted, lastUses);
        if (renamed === undefined || plan.tape.propertiesOf(key) !== undefined || keyName(plan.tape, key) === undefined)
          plan.remove(key);
        else {
          unplaced.delete(content);
          lastUses.set(this.identify(renamed[0]), index);
          plan.replace(key, this.keyOf(renamed[0]));
          this.update(value, renamed[1]);
        }
      }
    }
    // The value's order says nothing about inherited or repeated keys, which load at their `<<` or first use.
    const hasPlace = (identity: unknown): boolean => !inherited.has(identity) && (isOrdered || !isIndexName(identity));
    const followsValue = this.rules.keyOrder && new Set(identities).size === identities.length;
    const places = followsValue ? this.placeKeys(mapping, [...wanted.keys()], lastUses, hasPlace) : undefined;
    for (const [identity, [key, value]] of wanted) {
      if (
        lastUses.has(identity) ||
        (inherited.has(identity) && (this.rules.untouched?.has(value) || this.same(inherited.get(identity), value)))
      )
        continue;
      const member =
        plan.tape.hasAliases && typeof identity === "string" && lastUses.has(GONE)
          ? memberOf(plan.tape, mapping, identity, plan.writing.settings)
          : undefined;
      const source = member?.tape.resolve(member.value);
      if (member && source && this.resembles(source, value))
        this.first.copies.push((next) => next.override(mapping, member, next.copyOf(source)));
      plan.add(
        mapping,
        { key: key === undefined ? new Scalar(null) : this.keyOf(key), value: this.nodeOf(value, undefined, key) },
        places?.get(identity),
      );
    }
  }

  /** Asks for the order that the written keys are to have, and gives the index that each new one goes before. */
  private placeKeys(
    mapping: NodeId,
    wanted: readonly unknown[],
    written: ReadonlyMap<unknown, number>,
    hasPlace: (identity: unknown) => boolean,
  ): Map<unknown, number> {
    const placed = wanted.filter(hasPlace);
    const kept = placed.flatMap((identity) => written.get(identity) ?? []);
    const order = orderAmong(entriesOf(this.plan.tape, mapping).length, kept);
    if (moves(order)) this.first.orders?.set(mapping, order);
    const places = new Map<unknown, number>();
    const staying = new Set(wanted.map((identity) => written.get(identity))).add(written.get(GONE));
    let next = kept[0];
    while (next > 0 && !staying.has(next - 1)) next--;
    for (const identity of placed) {
      if (written.has(identity)) next = (written.get(identity) as number) + 1;
      else places.set(identity, next);
    }
    // A numbered key goes after the next lower one, or else before the lowest.
    const numbered = wanted.filter((identity) => !hasPlace(identity) && isIndexName(identity));
    next = written.get(numbered.find(written.has, written)) as number;
    for (const identity of numbered) {
      if (written.has(identity)) next = (written.get(identity) as number) + 1;
      else places.set(identity, next);
    }
    return places;
  }

  /**
   * The only new entry, if it has a removed one's position and scalar value. Booleans and nulls are too common to
   * count.
   */
  private renamedScalar(
    value: NodeId,
    index: number,
    wanted: Map<unknown, Wanted>,
    present: Map<unknown, number>,
  ): Wanted | undefined {
    const old = this.ids.levelOf(this.read(value));
    if (wanted.size !== present.size || old.kind !== "scalar" || old.value === null || typeof old.value === "boolean")
      return undefined;
    const identities = [...wanted.keys()];
    const added = identities.filter((identity) => !present.has(identity));
    const entry =
      added.length === 1 && added[0] === identities[index] && isShortName(added[0]) ? wanted.get(added[0]) : undefined;
    return entry && this.same(this.read(value), entry[1]) ? entry : undefined;
  }

  /** The new entries with short names, by their content. */
  private renamedCandidates(wanted: Map<unknown, Wanted>, present: Map<unknown, number>): Map<number, Wanted> {
    const candidates = new Map<number, Wanted>();
    if (present.has(GONE)) return candidates;
    for (const [identity, entry] of wanted) {
      if (!present.has(identity) && isShortName(identity)) candidates.set(this.ids.numberOf(entry[1]), entry);
    }
    return candidates;
  }

  /** Passes the entries of a `<<` to the merger and returns true, unless it would bring a key that is not wanted. */
  private keepMerge(value: NodeId, wanted: Map<unknown, Wanted>, merger: Merger<unknown, unknown>): boolean {
    const { tape } = this.plan;
    const listed = tape.kindOf(value) === Kind.Alias ? this.valueOf({ tape, node: value }) : undefined;
    const places = listed === undefined ? mergeSources(tape, value) : [];
    const sources = listed === undefined ? places.map((place) => this.valueOf(place)) : [listed].flat();
    const brought: Wanted[][] = [];
    for (const source of sources) {
      const shape: ValueLevel | undefined = source === GONE ? undefined : this.ids.levelOf(source);
      if (shape?.kind !== "mapping" || shape.tag === fullTag("!!set")) return false;
      brought.push(shape.entries.map(([key, item]) => [this.identify(key), item]));
    }
    if (!brought.flat().every(([identity]) => wanted.has(identity))) return false;
    if (!places.every(({ node }) => tape.kindOf(node) === Kind.Alias || this.keep(node))) return false;
    if (tape.propertiesOf(value)?.anchor !== undefined && tape.kindOf(value) === Kind.Sequence)
      this.anchored.set(value, sources);
    merger.merge(brought);
    return true;
  }

  private updateSequence(sequence: NodeId, items: readonly unknown[]): void {
    const { plan } = this;
    const nodes = entriesOf(plan.tape, sequence).map((entry) => entry.value);
    const origins = this.matcher.match(
      nodes.map((node) => this.read(node)),
      items,
    );
    const order = orderAmong(
      nodes.length,
      origins.filter((index) => index !== undefined),
    );
    if (this.first.orders !== undefined && moves(order)) {
      this.first.orders.set(sequence, order);
      // This round only reorders, so visit the items just to collect the orders inside them.
      const places = new Map(origins.map((from, to) => [from, to]));
      for (const [from, node] of nodes.entries())
        if (places.has(from)) this.update(node, items[places.get(from) as number]);
      return;
    }
    let [oldFrom, newFrom] = [0, 0];
    for (const [oldIndex, newIndex] of [...pairsInOrder(origins, nodes.length), [nodes.length, items.length]]) {
      for (; oldFrom < oldIndex; oldFrom++) plan.remove(nodes[oldFrom]);
      for (; newFrom < newIndex; newFrom++)
        plan.add(sequence, { value: this.itemFor(items[newFrom], nodes[origins[newFrom] ?? -1]) }, oldIndex);
      if (oldIndex < nodes.length) this.update(nodes[oldFrom++], items[newFrom++]);
    }
  }

  /** A new item. If it is the `old` one, which could not change places, that is copied with its comments. */
  private itemFor(value: unknown, old: NodeId | undefined): YamlNode {
    const { tape, writing } = this.plan;
    const isCopy = old !== undefined && isSelfContained(tape, old, tape.after(old)) && this.same(this.read(old), value);
    return isCopy ? new NodeTree(writing.settings).nodeAt(tape, old) : this.nodeOf(value);
  }
}

// The tape is the parser's one output: a document's nodes in source order, four integers each. Only this module
// knows the layout; the others ask by name.

import { YamlError } from "../errors/error.js";
import type { Source, Span } from "../text/source.js";

/** A node's place on its tape. */
export type NodeId = number;

/** The four integers of a node. Outside this folder, only the hot loops of `load` use them. */
export const enum Slot {
  /** The node's kind, style and flags. */
  Info = 0,
  Start = 1,
  End = 2,
  /** A collection's length in slots, a key's name, a block scalar's indent, or an alias's target. */
  Link = 3,
}

/** Fixed facts of the layout. */
export const enum Layout {
  /** The document's top node. */
  Root = 0,
  /** Slots per node: a collection's first child is this far after it. */
  Step = 4,
  /** A key's link holds its index in `names` above this many bits of its hash. {@link keyBit} needs exactly five. */
  NameHashBits = 5,
}

/** What a node is. */
export const enum Kind {
  Scalar = 0,
  Alias = 1,
  Mapping = 2,
  Sequence = 3,
}
/** The bits of a node's info. */
export const enum Mask {
  Kind = 3,
  Collection = 2,
  Style = 28,
}

/** The name of each {@link Kind}. */
export const KIND_NAMES = ["scalar", "alias", "mapping", "sequence"] as const;

/** How a node is written. */
export const enum Style {
  Plain = 0,
  Single = 4,
  Double = 8,
  Literal = 12,
  Folded = 16,
  Block = 20,
  Flow = 24,
}

/** What else the parser noted about a node. */
export const enum Flag {
  /** The scalar's content is not a slice of the source: it needs folding or unescaping. */
  NeedsDecoding = 32,
  /** The node has an anchor or a tag, found in `properties`. */
  Properties = 64,
  /** The key's text is in `names`. */
  Interned = 128,
  /** The key is written after `?`. */
  Explicit = 256,
  /** The value has no `:` before it, or the flow mapping is a lone pair with no braces. */
  Bare = 512,
  Strip = 1024,
  Keep = 2048,
  /** The scalar may name variables, which `filler` fills in. */
  Variable = 4096,
}

/** The link of an alias whose anchor has not been found. */
export const UNLINKED = -1;

/** A node's anchor and tag. Each offset is -1 where that one is absent. */
export interface Properties {
  anchor: string | undefined;
  anchorStart: number;
  /** The tag in full, or `!` for the non-specific tag. */
  tag: string | undefined;
  tagStart: number;
  tagEnd: number;
  /** Where the first of the two starts. */
  start: number;
  /** Where the last of the two ends. */
  end: number;
}

/** A `%YAML`, `%TAG` or reserved line before a document. */
export interface Directive {
  /** The word after `%`. */
  readonly name: string;
  readonly parameters: readonly string[];
}

/** Fills in the variables of a tape's scalars. */
export interface Filler {
  /** A scalar's text with its variables filled in, or as it is if they cannot be. */
  fill(node: NodeId): string;
  /** Why they cannot be. */
  faultOf(node: NodeId): YamlError | undefined;
  /** Whether a node is, or holds, a scalar with variables. */
  mayHoldVariables(node: NodeId): boolean;
  /** Someone else's message about a node, less the values of variables. */
  conceal(message: string, node: NodeId): string;
}

/** A node on a given tape. */
export interface NodeRef {
  readonly tape: Tape;
  readonly node: NodeId;
}

/** The next node in source order, which for a collection with entries is its first child. */
export const nextNode = (node: NodeId): NodeId => node + Layout.Step;
/** The node before this one in source order. It is negative before the root. */
export const previousNode = (node: NodeId): NodeId => node - Layout.Step;
/** A collection's first key or item. For an empty one it is the node after the collection. */
export const firstChild = (collection: NodeId): NodeId => collection + Layout.Step;
/** How many nodes come before this one. */
export const ordinalOf = (node: NodeId): number => node / Layout.Step;
/** How many slots this many nodes take. */
export const slotsFor = (nodes: number): number => nodes * Layout.Step;

/** Adds a key's text to `names`, and returns the link to it. Equal keys must be given equal hashes. */
export const addName = (names: string[], name: string, hash: number): number =>
  ((names.push(name) - 1) << Layout.NameHashBits) | (hash & ((1 << Layout.NameHashBits) - 1));

/** A list of many more items than this ends the process, whatever the size of the heap. */
const MOST_NODES = 100_000_000;
/** These are on the heap, and are made before anything can be counted. */
const MOST_PROPERTIES = 8_000_000;

/** Most documents have no anchors, tags or handles, and share this rather than each make maps. It stays empty. */
const NONE: Map<never, never> = /* @__PURE__ */ new Map<never, never>();

/** One parsed document. All offsets are into `source.text`. Once it is made and linked, it does not change. */
export class Tape {
  /** How many slots are in use. */
  size = 0;
  properties: Map<NodeId, Properties> = NONE;
  directives: readonly Directive[] = [];
  /** The version of the `%YAML` line in force. */
  version: string | undefined = undefined;
  /** The `%TAG` handles in force, with their prefixes. */
  handles: ReadonlyMap<string, string> = NONE;
  /** Where `---` stands, or -1. */
  startMarker = -1;
  /** Whether `...` stands at `end`. */
  endMarker = false;
  /** The start of the line that ends the document, or the end of the text. */
  end = 0;
  hasAliases = false;
  /** Set on the copy of a tape from which values are read under `variables`. */
  filler: Filler | undefined = undefined;
  /** The targets of aliases whose anchors are in other texts. */
  external: Map<NodeId, NodeRef> = NONE;

  /** `names` has the text of keys, each made once however often it is used. */
  constructor(
    readonly source: Source,
    public slots: Int32Array,
    readonly names: string[],
  ) {}

  /** The node's kind, style and flags in one word. It is 0 for a one-line plain scalar with no properties. */
  infoOf(node: NodeId): number {
    return this.slots[node + Slot.Info];
  }

  kindOf(node: NodeId): Kind {
    return this.slots[node + Slot.Info] & Mask.Kind;
  }

  styleOf(node: NodeId): Style {
    return this.slots[node + Slot.Info] & Mask.Style;
  }

  /** Whether the node has any of these flags. */
  hasFlag(node: NodeId, flag: number): boolean {
    return (this.slots[node + Slot.Info] & flag) !== 0;
  }

  isCollection(node: NodeId): boolean {
    return this.hasFlag(node, Mask.Collection);
  }

  /** Whether the node is a scalar written as nothing at all. */
  isEmpty(node: NodeId): boolean {
    return this.startOf(node) === this.endOf(node) && !this.isCollection(node);
  }

  /** Whether the node has no text, tag or anchor: a key with no value, or a document with no content. */
  isBlank(node: NodeId): boolean {
    return this.isEmpty(node) && !this.hasFlag(node, Flag.Properties);
  }

  isBlockScalar(node: NodeId): boolean {
    return this.styleOf(node) === Style.Literal || this.styleOf(node) === Style.Folded;
  }

  /** Where the node's content starts, after its properties. An empty node stands right after its indicator. */
  startOf(node: NodeId): number {
    return this.slots[node + Slot.Start];
  }

  /** Where the node starts, counting its properties. */
  outerStart(node: NodeId): number {
    return this.propertiesOf(node)?.start ?? this.startOf(node);
  }

  /** Where the node's content ends, before any trailing comment or line break. */
  endOf(node: NodeId): number {
    return this.slots[node + Slot.End];
  }

  /** The node's content as it is written. */
  textOf(node: NodeId): string {
    return this.source.text.slice(this.startOf(node), this.endOf(node));
  }

  /** The node's content as the place of an error. */
  spanOf(node: NodeId): Span {
    return { source: this.source, start: this.startOf(node), end: this.endOf(node) };
  }

  /** The node's anchor and tag, if it has either. */
  propertiesOf(node: NodeId): Properties | undefined {
    return this.hasFlag(node, Flag.Properties) ? this.properties.get(node) : undefined;
  }

  /** A block scalar's indent, or an alias's target. */
  linkOf(node: NodeId): number {
    return this.slots[node + Slot.Link];
  }

  /** The text of an {@link Flag.Interned} key. */
  internedName(key: NodeId): string {
    return this.names[this.slots[key + Slot.Link] >> Layout.NameHashBits];
  }

  /** One of 32 bits, the same for equal interned keys. A shift uses the low five bits of its count: the hash. */
  keyBit(key: NodeId): number {
    return 1 << this.slots[key + Slot.Link];
  }

  /** The name that an alias refers to. */
  aliasName(alias: NodeId): string {
    return this.textOf(alias).slice(1);
  }

  /** The node that an alias stands for, once linked; any other node stands for itself. */
  resolve(node: NodeId): NodeRef {
    const target = this.kindOf(node) === Kind.Alias ? this.linkOf(node) : node;
    return target === UNLINKED ? (this.external.get(node) ?? { tape: this, node }) : { tape: this, node: target };
  }

  /** The first node after this subtree, which for a key is its value. O(1), however large the subtree. */
  after(node: NodeId): NodeId {
    const { slots } = this;
    return node + (slots[node + Slot.Info] & Mask.Collection ? slots[node + Slot.Link] : Layout.Step);
  }

  /** The key of the next entry. For the last key it is the node after the mapping. */
  nextKey(key: NodeId): NodeId {
    return this.after(this.after(key));
  }

  /** How many nodes a subtree has, counting its top. */
  subtreeSize(node: NodeId): number {
    return ordinalOf(this.after(node) - node);
  }

  /** Every node from `from` up to `to`, in source order. */
  *nodesIn(from: NodeId = Layout.Root, to: NodeId = this.size): Generator<NodeId, void> {
    for (let node = from; node < to; node += Layout.Step) yield node;
  }

  /** A node and all below it, in source order. */
  subtreeOf(node: NodeId): Generator<NodeId, void> {
    return this.nodesIn(node, this.after(node));
  }

  nodesOfKind(kind: Kind): NodeId[] {
    const nodes: NodeId[] = [];
    const { slots, size } = this;
    for (let node = 0; node < size; node += Layout.Step)
      if ((slots[node + Slot.Info] & Mask.Kind) === kind) nodes.push(node);
    return nodes;
  }

  /** A collection's children in order; a mapping's alternate key and value. */
  childrenOf(node: NodeId): NodeId[] {
    const children: NodeId[] = [];
    for (let child = firstChild(node), end = this.after(node); child < end; child = this.after(child))
      children.push(child);
    return children;
  }

  /** The keys that are written in a mapping, `<<` among them. */
  keysOf(mapping: NodeId): NodeId[] {
    const keys: NodeId[] = [];
    for (let key = firstChild(mapping), end = this.after(mapping); key < end; key = this.nextKey(key)) keys.push(key);
    return keys;
  }

  /** Appends a node. */
  add(info: number, start: number, end: number, link: number): NodeId {
    const node = this.size;
    const slots = node === this.slots.length ? this.grow(start) : this.slots;
    slots[node + Slot.Info] = info;
    slots[node + Slot.Start] = start;
    slots[node + Slot.End] = end;
    slots[node + Slot.Link] = link;
    this.size = node + Layout.Step;
    return node;
  }

  private grow(start: number): Int32Array {
    if (this.size >= MOST_NODES * Layout.Step) throw this.tooMany(`${MOST_NODES} nodes`, start);
    const slots = new Int32Array(Math.min(this.size * 2, MOST_NODES * Layout.Step));
    slots.set(this.slots);
    this.slots = slots;
    return slots;
  }

  private tooMany(what: string, start: number): YamlError {
    const details = { hint: "Split the data into several documents.", at: { source: this.source, start } };
    return new YamlError("too-large", `the document has more than ${what}`, details);
  }

  /** Completes a collection once its children are written. */
  closeNode(node: NodeId, end: number): void {
    this.slots[node + Slot.End] = end;
    this.slots[node + Slot.Link] = this.size - node;
  }

  setEnd(node: NodeId, end: number): void {
    this.slots[node + Slot.End] = end;
  }

  addFlag(node: NodeId, flag: Flag): void {
    this.slots[node + Slot.Info] |= flag;
  }

  setLink(node: NodeId, link: number): void {
    this.slots[node + Slot.Link] = link;
  }

  /** Makes a key {@link Flag.Interned}, with a link from {@link addName}. */
  internKey(key: NodeId, link: number): void {
    this.addFlag(key, Flag.Interned);
    this.setLink(key, link);
  }

  setProperties(node: NodeId, properties: Properties): void {
    if (this.properties.size >= MOST_PROPERTIES)
      throw this.tooMany(`${MOST_PROPERTIES} anchors and tags`, properties.start);
    this.addFlag(node, Flag.Properties);
    this.properties = (this.properties === NONE ? new Map<NodeId, Properties>() : this.properties).set(
      node,
      properties,
    );
  }

  /** Points an alias at an anchor in another text. */
  setExternal(alias: NodeId, target: NodeRef): void {
    this.external = (this.external === NONE ? new Map<NodeId, NodeRef>() : this.external).set(alias, target);
  }

  /** Moves the collection that was added last in front of the nodes from `first` on, which become its children. */
  moveBefore(first: NodeId): void {
    const { slots, properties } = this;
    const last = this.size - Layout.Step;
    const info = slots[last + Slot.Info];
    const start = slots[last + Slot.Start];
    for (let slot = last - 1; slot >= first; slot--) slots[slot + Layout.Step] = slots[slot];
    slots[first + Slot.Info] = info;
    slots[first + Slot.Start] = slots[first + Slot.End] = start;
    for (let node = last - Layout.Step; node >= first && properties.size > 0; node -= Layout.Step) {
      const own = properties.get(node);
      if (own !== undefined && properties.delete(node)) properties.set(node + Layout.Step, own);
    }
  }

  /** The same nodes, with some fields changed. */
  with(changes: Partial<Pick<Tape, "source" | "slots" | "startMarker" | "end">>): Tape {
    return Object.assign(new Tape(this.source, this.slots, this.names), this, changes);
  }

  /** A copy that does not share the parser's reused buffer, and so can be kept. */
  detach(): Tape {
    return this.with({ slots: this.slots.slice(0, this.size) });
  }

  /** Moves a detached tape onto `source`, which holds its text from offset `cut` on. The old tape is void. */
  rebase(source: Source, cut: number): Tape {
    const moved = (offset: number): number => (offset < 0 ? offset : offset - cut);
    for (let node = 0; node < this.size && cut > 0; node += Layout.Step) {
      this.slots[node + Slot.Start] -= cut;
      this.slots[node + Slot.End] -= cut;
    }
    for (const own of this.properties.values()) {
      for (const key of ["anchorStart", "tagStart", "tagEnd", "start", "end"] as const) own[key] = moved(own[key]);
    }
    return this.with({ source, startMarker: moved(this.startMarker), end: this.end - cut });
  }
}

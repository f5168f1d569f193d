import { YamlError } from "../errors/error.js";
import { Alias, Scalar, type YamlNode } from "../nodes/nodes.js";
import { Anchors } from "../rules/anchors.js";
import { entriesOf, entryIndex, NO_PARENT, parentOf } from "../rules/entries.js";
import type { Member } from "../rules/members.js";
import { schemaFor } from "../rules/version.js";
import type { SchemaName } from "../schema/schemas.js";
import { Kind, type NodeId, type NodeRef, Style, type Tape } from "../tape/tape.js";
import { NodeTree } from "../tree/node-tree.js";
import { type Destination, emit, type Rendered, type WriteOptions } from "./render.js";
import { replaceNode } from "./replace.js";
import { type Changes, reshape } from "./reshape.js";
import type { Addition } from "./reshaper.js";
import { Stylist } from "./siblings.js";
import { blockColumnOf, SourceText } from "./source-text.js";
import type { Splice } from "./splice.js";

/**
 * The changes of one round of an edit, as splices. They are all planned against the same text, which ends in a line
 * break, and none may be inside another.
 */
export class EditPlan {
  /** How many nodes have been replaced, removed or added. */
  count = 0;
  readonly text: string;
  /** Whether what is written comes from elsewhere in this document, with its anchors and aliases as they are. */
  isMoving = false;
  /** The names of the anchors and aliases that change their places. */
  readonly movedNames = new Set<string>();
  /** The anchors that new text has brought. Other new text refers to them rather than write them again. */
  readonly newAnchors = new Map<string, YamlNode>();
  readonly anchors: Anchors;
  readonly stylist: Stylist;
  readonly schema: SchemaName;
  private splices: Splice[] = [];
  private readonly changes = new Map<NodeId, Changes>();

  constructor(
    readonly tape: Tape,
    readonly writing: WriteOptions,
  ) {
    this.text = tape.source.text;
    this.anchors = new Anchors(tape);
    this.schema = schemaFor(tape, writing.settings);
    this.stylist = new Stylist(this);
  }

  /** Forgets all that has been planned. */
  reset(): void {
    [this.count, this.splices] = [0, []];
    this.changes.clear();
    this.newAnchors.clear();
    this.writing.blockScalars?.splice(0);
  }

  /** Says that a node is written at another place. */
  noteMoved(node: NodeId): void {
    const name =
      this.tape.kindOf(node) === Kind.Alias ? this.tape.aliasName(node) : this.tape.propertiesOf(node)?.anchor;
    if (name !== undefined) this.movedNames.add(name);
  }

  /** Plans a splice. `within` is the collection or node that it belongs to. */
  splice(start: number, end: number, text: string, within: NodeId): void {
    // The node id serves as the depth: of two nodes that end at one offset, the deeper has the higher id.
    if (start < end || text !== "") this.splices.push({ start, end, text, depth: within });
  }

  isFlow(node: NodeId): boolean {
    return node !== NO_PARENT && this.tape.styleOf(node) === Style.Flow;
  }

  /** The column of a block collection, or of the nearest one round a flow collection; -1 if there is none. */
  indentOf(collection: NodeId): number {
    return blockColumnOf(this.tape, collection);
  }

  replace(old: NodeId, node: YamlNode): void {
    this.count++;
    const { anchor = "" } = node;
    const isWritten = this.newAnchors.get(anchor) === node;
    const had = this.newAnchors.has(anchor);
    replaceNode(this, old, isWritten ? new Alias(anchor) : node);
    // A copy of the node was written, but later aliases refer to the original.
    if (!had && this.newAnchors.has(anchor)) this.newAnchors.set(anchor, node);
  }

  /** Removes the entry whose key or value this is. */
  remove(node: NodeId): void {
    const parent = parentOf(this.tape, node);
    this.changesOf(parent).removed.add(entryIndex(this.tape, parent, node));
  }

  /** Adds an entry before the written one at `index`, or at the end. */
  add(collection: NodeId, addition: Addition, index: number = entriesOf(this.tape, collection).length): void {
    const { added } = this.changesOf(collection);
    if (added.get(index)?.push(addition) === undefined) added.set(index, [addition]);
  }

  /** Gives an inherited key a value of its own, in the mapping that inherits it. */
  override(mapping: NodeId, { tape, key }: Member, value: YamlNode): void {
    const { value: name, text, style, tag } = this.copyOf(tape.resolve(key)) as Scalar;
    this.add(mapping, {
      key: new Scalar(name, { text, tag, style: style === "literal" || style === "folded" ? undefined : style }),
      value,
    });
  }

  /** A node to write again elsewhere, without the comments round the original. */
  copyOf({ tape, node }: NodeRef): YamlNode {
    return Object.assign(new NodeTree(this.writing.settings).nodeAt(tape, node), { comments: {} });
  }

  /** The splices that make all the changes. */
  finish(): Splice[] {
    for (const [collection, changes] of this.changes) reshape(this, collection, changes);
    return this.splices;
  }

  private changesOf(collection: NodeId): Changes {
    this.count++;
    const changes = this.changes.get(collection) ?? {
      removed: new Set<number>(),
      added: new Map<number, Addition[]>(),
    };
    this.changes.set(collection, changes);
    return changes;
  }

  /** The text of a node for a place in this document. */
  render(node: YamlNode, target: Destination): Rendered {
    const { from, to } = target;
    const rendered = emit(node, target, this.writing, {
      handles: this.tape.handles,
      anchors: this.newAnchors,
      source: new SourceText(this.tape, this.writing, this.isMoving),
      keepsAnchor: (anchored: YamlNode): boolean => this.isMoving || this.keepsAnchor(anchored, from, to),
      reaches: (name: string, meant: YamlNode | undefined): boolean => {
        if (this.isMoving) return true;
        const found = this.anchors.before(name, from);
        if (found === undefined && this.writing.isPartial)
          throw new YamlError("unknown-alias", "the anchor is left out");
        return meant === undefined || (found !== undefined && meant.source === this.tape.textOf(found));
      },
    });
    // Do not alias a new anchor whose name is already in use: an alias placed before it would mean the old anchor.
    for (const name of this.newAnchors.keys()) if (this.anchors.named(name).length > 0) this.newAnchors.delete(name);
    return rendered;
  }

  /**
   * Whether to write a node's anchor. A copy must not capture the original's aliases, unless it replaces the original.
   */
  private keepsAnchor({ anchor, hidden: { origin } }: YamlNode, from: NodeId, to: NodeId): boolean {
    if (anchor === undefined || this.writing.style.quotesAll) return false;
    if (origin === undefined) return true;
    const { text } = origin.tape.source;
    if (
      this.writing.settings.references.some(
        (reference) => text === (typeof reference === "string" ? reference : reference.text),
      )
    )
      return false;
    const same = this.anchors.named(anchor);
    return same.length === 0 || same.some((node) => node >= from && node < to);
  }
}

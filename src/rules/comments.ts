// The comment table: it gives every comment and empty line of a document to exactly one node.

import { Flag, firstChild, Layout, type NodeId, Style, type Tape } from "../tape/tape.js";
import { columnOf, lineEnd, nextLine, type Remark, remarksIn, skipTrivia } from "../text/gaps.js";
import { entryOf, hasBrackets, linesAbove, readEntries, tailEnd } from "./entries.js";

/** The comments and empty lines of one node. */
export interface NodeRemarks {
  /** All the lines between the entry before and this one. They are on a mapping entry's key, and on a list's item. */
  readonly before: Remark[];
  /** After a value; for a block collection or a block scalar, on the line that opens it. */
  inline: Remark | undefined;
  /** Inside a collection, past its last entry. For the root, all that follows it. */
  readonly after: Remark[];
  /** Indented under an entry whose value is no block collection. */
  readonly below: Remark[];
}

const NONE = -1;

class Collector {
  readonly table = new Map<NodeId, NodeRemarks>();
  private readonly text: string;
  /** Everything before this offset has been given out. */
  private pos = 0;
  /** The node that a comment on the current line would follow. */
  private last: NodeId = NONE;

  constructor(private readonly tape: Tape) {
    this.text = tape.source.text;
  }

  collect(): void {
    const { tape, text } = this;
    // With no marker, the header ends where the first entry's own comment starts.
    const headerEnd = tape.startMarker >= 0 ? tape.startMarker : linesAbove(tape, Layout.Root)?.[1];
    this.append(Layout.Root, "before", this.take(headerEnd ?? 0));
    this.visit(Layout.Root);
    this.append(
      Layout.Root,
      "after",
      this.takeLines(tape.endMarker ? skipTrivia(text, tape.end + "...".length) : tape.end),
    );
  }

  private of(node: NodeId): NodeRemarks {
    if (!this.table.has(node)) this.table.set(node, { before: [], inline: undefined, after: [], below: [] });
    return this.table.get(node) as NodeRemarks;
  }

  private append(node: NodeId, side: "before" | "after" | "below", remarks: readonly Remark[]): void {
    for (const remark of remarks) this.of(node)[side].push(remark);
  }

  /** A node holds one inline comment, so an earlier one moves above it. */
  private setInline(node: NodeId, remark: Remark): void {
    const own = this.of(node);
    if (own.inline !== undefined) own.before.push(own.inline);
    own.inline = remark;
  }

  private take(to: number): Remark[] {
    const remarks = remarksIn(this.text, this.pos, to);
    this.pos = Math.max(to, this.pos);
    return remarks;
  }

  /** The remarks up to `to`, but for a comment that ends the current line, which goes to `owner`. */
  private takeLines(to: number, owner: NodeId = this.last): Remark[] {
    const remarks = this.take(to);
    if (remarks[0]?.column === -1 && owner !== NONE) this.setInline(owner, remarks.shift() as Remark);
    this.last = NONE;
    return remarks;
  }

  private isBlock(node: NodeId): boolean {
    return this.tape.styleOf(node) === Style.Block;
  }

  private visit(node: NodeId): void {
    const { tape } = this;
    const start = tape.startOf(node);
    const opening = this.takeLines(start, node);
    if (this.isBlock(node)) this.append(firstChild(node), "before", opening);
    else
      this.append(
        node,
        "before",
        opening.filter((remark) => remark.text !== ""),
      );

    if (tape.isCollection(node)) this.visitEntries(node);
    else if (tape.isBlockScalar(node)) this.takeLines(lineEnd(this.text, start), node);
    if (!this.isBlock(node) && (!tape.hasFlag(node, Flag.Bare) || tape.isEmpty(node))) this.last = node;
    // A kept block scalar may end on an empty line, which is its own and not the next entry's.
    const end = tape.endOf(node);
    this.pos = Math.max(this.pos, tape.hasFlag(node, Flag.Keep) ? nextLine(this.text, end) : end);
  }

  private visitEntries(collection: NodeId): void {
    const { tape, text } = this;
    const bracketed = hasBrackets(tape, collection);
    const column = this.isBlock(collection) ? columnOf(text, tape.startOf(collection)) : undefined;
    const takeTail = (node: NodeId): void => {
      if (column !== undefined)
        this.append(node, this.isBlock(node) ? "after" : "below", this.takeLines(tailEnd(tape, node, column)));
    };
    if (bracketed) this.pos++;
    for (const { start, key, value } of readEntries(tape, collection)) {
      this.append(key ?? value, "before", this.takeLines(start));
      if (key !== undefined) {
        this.visit(key);
        if (this.isBlock(key)) takeTail(key);
        if (!tape.hasFlag(value, Flag.Bare)) this.append(value, "before", this.takeLines(skipTrivia(text, this.pos)));
      }
      this.visit(value);
      takeTail(value);
    }
    if (bracketed) this.append(collection, "after", this.takeLines(tape.endOf(collection) - 1));
  }
}

const tables = /* @__PURE__ */ new WeakMap<Tape, Map<NodeId, NodeRemarks>>();

/** The comments and empty lines that belong to a node. The first call reads those of the whole document. */
export function remarksAt(tape: Tape, node: NodeId): NodeRemarks | undefined {
  let table = tables.get(tape);
  if (table === undefined) {
    const collector = new Collector(tape);
    // A generated file often has no comment and no empty line, and then need not be walked.
    if (/#|(?:^|[\n\ufeff]|\r(?!\n))[ \t]*[\r\n]/.test(tape.source.text)) collector.collect();
    table = collector.table;
    tables.set(tape, table);
  }
  return table.get(node);
}

/** The comment lines directly above the entry whose value is `node`. Those that an empty line sets apart are left out. */
export function commentsAbove(tape: Tape, node: NodeId): Remark[] {
  const [from, to] = linesAbove(tape, node) ?? [0, 0];
  const before = remarksAt(tape, entryOf(tape, node)?.key ?? node)?.before ?? [];
  return before.filter(({ text, start }) => text !== "" && start >= from && start < to);
}

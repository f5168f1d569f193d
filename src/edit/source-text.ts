// Supplies the source text of parsed nodes, to be written elsewhere instead of what the emitter would write.

import { Place } from "../dump/writer.js";
import type { YamlNode } from "../nodes/nodes.js";
import { isNode, triviaOf } from "../nodes/nodes.js";
import { scalarText } from "../parse/content.js";
import { isSelfContained, NO_PARENT, parentOf, tailEnd } from "../rules/entries.js";
import { isJson } from "../rules/json-text.js";
import type { NodeId } from "../tape/tape.js";
import { Flag, firstChild, Style, type Tape } from "../tape/tape.js";
import { blockHeaderEnd, columnOf, lineEnd, shifted } from "../text/gaps.js";
import { ChangeFinder, hasSameComments } from "../tree/unchanged.js";
import type { WriteOptions } from "./render.js";

/** The column of the block collection that a node stands in, however deep in brackets; -1 if there is none. */
export function blockColumnOf(tape: Tape, collection: NodeId): number {
  let block = collection;
  while (block !== NO_PARENT && tape.styleOf(block) === Style.Flow) block = parentOf(tape, block);
  return block === NO_PARENT ? -1 : columnOf(tape.source.text, tape.startOf(block));
}

/** Gives the emitter the source text of the nodes that are still as they were read. */
export class SourceText {
  private readonly changes = new ChangeFinder();

  /** `moved` means that entries move within one document, so their anchors and aliases can be copied as they are. */
  constructor(
    private readonly destination: Tape | undefined,
    private readonly writing: WriteOptions,
    private readonly moved: boolean,
  ) {}

  /**
   * Whether the nodes from `from` up to `to` would mean the same at the destination. If so, their block scalars are
   * recorded for `verify`.
   */
  private takes(tape: Tape, from: NodeId, to: NodeId): boolean {
    const { blockScalars, style } = this.writing;
    const isOwn = tape.source.text === this.destination?.source.text;
    const hasHandles = tape.handles.size > 0 || Boolean(this.destination?.handles.size);
    if (blockScalars === undefined || (!isOwn && (hasHandles || (style.quotesAll && !isJson(tape))))) return false;
    if (!this.moved && !isSelfContained(tape, from, to)) return false;
    for (const node of tape.nodesIn(from, to)) if (tape.isBlockScalar(node)) blockScalars.push(scalarText(tape, node));
    return true;
  }

  /**
   * An entry of a block collection, from its key or dash to the last comment under it, for a collection in `column`.
   */
  ofEntry(key: unknown, value: unknown, column: number): string | undefined {
    if (!isNode(value) || (key !== undefined && !isNode(key))) return undefined;
    const entry = this.changes.entryOf(key, value);
    const tape = value.hidden.origin?.tape;
    if (entry === undefined || tape === undefined || tape.styleOf(parentOf(tape, entry.value)) !== Style.Block)
      return undefined;
    // The emitter writes these above the entry, so they would stand twice.
    const between = key && [...(triviaOf(value)?.before ?? []), triviaOf(key)?.inline];
    if (between?.some(Boolean) || !this.takes(tape, entry.key ?? entry.value, tape.after(entry.value)))
      return undefined;
    const { text } = tape.source;
    const own = columnOf(text, entry.start);
    return shifted(text.slice(entry.start, tailEnd(tape, entry.value, own)), column - own);
  }

  /** A scalar or a flow collection, without its properties: what stands before its inline comment, and what after. */
  ofValue(node: YamlNode, place: Place, parent: number): [head: string, rest: string] | undefined {
    const { origin } = node.hidden;
    if (origin === undefined || place === Place.Key || place === Place.FlowKey) return undefined;
    const { tape, node: id } = origin;
    const style = tape.styleOf(id);
    // A plain scalar on one line is written as it was read in any case.
    if (style === Style.Block || (style === Style.Plain && !tape.hasFlag(id, Flag.NeedsDecoding))) return undefined;
    const needsBlock = style === Style.Plain || tape.isBlockScalar(id);
    if ((needsBlock && (place === Place.Flow || place === Place.Root)) || !this.changes.isUnchangedInside(node))
      return undefined;
    if (style === Style.Flow && triviaOf(node)?.after.length && !hasSameComments(node, ["after"])) return undefined;
    if (!this.takes(tape, tape.isCollection(id) ? firstChild(id) : id, tape.after(id)) || tape.hasFlag(id, Flag.Bare))
      return undefined;
    const text = shifted(tape.textOf(id), Math.max(parent, 0) - blockColumnOf(tape, parentOf(tape, id)));
    if (!tape.isBlockScalar(id)) return [text, ""];
    return [text.slice(0, blockHeaderEnd(text, 0)), text.slice(lineEnd(text, 0))];
  }
}

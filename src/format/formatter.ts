// The emitter as `fmt` uses it: it lays a parsed document out again, and copies its scalars as they are written.

import { Emitter } from "../dump/emitter.js";
import type { Collection } from "../dump/flow-writer.js";
import { readsAsOtherType } from "../dump/quoting.js";
import { singleQuoted } from "../dump/scalars.js";
import { traitsOfText } from "../dump/traits.js";
import { type NodeDecoration, Place } from "../dump/writer.js";
import type { Trivia } from "../nodes/comments.js";
import { isNode, type YamlNode } from "../nodes/nodes.js";
import { visit } from "../nodes/visit.js";
import { scalarText } from "../parse/content.js";
import { LINE_WIDTH } from "../represent/dump-options.js";
import type { Representer } from "../represent/represent.js";
import { remarksAt } from "../rules/comments.js";
import { entriesOf, entryOf, isSelfContained, leadStart, tailEnd } from "../rules/entries.js";
import {
  Flag,
  firstChild,
  Kind,
  Layout,
  type NodeId,
  type NodeRef,
  previousNode,
  Style,
  type Tape,
} from "../tape/tape.js";
import { blockHeaderEnd, columnOf, lineEnd, onOneLine, shifted, startsLine } from "../text/gaps.js";

/** The document that is being formatted. */
export interface Original {
  readonly tape: Tape;
  /** The values of the entries that stay as they are. */
  readonly ignored: ReadonlySet<NodeId>;
  /** Whether a width was asked for, so that text is folded anew. */
  readonly refolds: boolean;
  /** Whether quotes were asked for, so that quoted scalars take those. */
  readonly requotes: boolean;
}

/** The comments of a node that has none. */
export const NO_TRIVIA: Trivia = { before: [], inline: undefined, after: [], below: [] };
/** An escape that the emitter would write in another way, or as the character itself. */
const OWN_ESCAPE = /\\[xuU_/]/;

/**
 * A quoted scalar in the preferred quotes, or in the others if that saves escapes. One with any escape other than `\"`
 * is left as it is.
 */
export function requoted(text: string, prefersSingle: boolean): string {
  const inner = text.slice(1, -1);
  const isDouble = text[0] === '"';
  if (isDouble ? /\\[^"]/.test(inner) : inner.includes("\\")) return text;
  const content = isDouble ? inner.replaceAll('\\"', '"') : inner.replaceAll("''", "'");
  return content.includes('"') || (prefersSingle && !content.includes("'")) ? singleQuoted(content) : `"${content}"`;
}

/** Whether a mapping is `{name}` or `{{ name }}`, which is a template's placeholder more often than not. */
export function isPlaceholder({ tape, node }: NodeRef): boolean {
  if (tape.kindOf(node) !== Kind.Mapping || tape.styleOf(node) !== Style.Flow || tape.subtreeSize(node) === 1)
    return false;
  const value = tape.after(firstChild(node));
  return tape.after(value) === tape.after(node) && hasNoValue({ tape, node: firstChild(node) });
}

/** Whether a key is written with no colon. */
const hasNoValue = ({ tape, node }: NodeRef): boolean =>
  tape.hasFlag(tape.after(node), Flag.Bare) && tape.isEmpty(tape.after(node));

/** Whether a node's content is on one line. */
export const isOneLine = ({ tape, node }: NodeRef): boolean =>
  onOneLine(tape.source.text, tape.startOf(node), tape.endOf(node));

/** An emitter that copies some parts of the `original` document as written. Without one, it writes any value. */
export class Formatter extends Emitter {
  /** Whether the entries being written stood between brackets in the source too. */
  protected wasFlow = false;
  /** Where the last block scalar that was copied ends, and its indent. */
  protected copied = { end: -1, indent: 0 };
  /** The comments to write for a node, where they are not those that it was read with. */
  protected readonly replaced = new Map<unknown, Trivia>();

  constructor(
    values: Representer,
    protected readonly original: Original | undefined,
  ) {
    super(values, undefined);
  }

  protected originOf(node: unknown): NodeRef | undefined {
    const origin = isNode(node) ? node.hidden.origin : undefined;
    return origin !== undefined && origin.tape === this.original?.tape ? origin : undefined;
  }

  protected override propertiesOf(node: YamlNode, anchor: string | undefined, tag: string | undefined): string {
    const origin = tag === undefined ? undefined : this.originOf(node);
    const own = origin?.tape.propertiesOf(origin.node);
    if (origin === undefined || own === undefined) return super.propertiesOf(node, anchor, tag);
    const written = origin.tape.source.text.slice(own.tagStart, own.tagEnd);
    return anchor === undefined
      ? written
      : own.tagStart < own.anchorStart
        ? `${written} &${anchor}`
        : `&${anchor} ${written}`;
  }

  protected override triviaOf(child: unknown): Trivia | undefined {
    return (this.replaced.size > 0 ? this.replaced.get(child) : undefined) ?? this.ownTrivia(child);
  }

  /** The comments that a node was read with. */
  protected ownTrivia(child: unknown): Trivia | undefined {
    return super.triviaOf(child);
  }

  /** Sorting keys leaves in place the empty lines, the comments above an empty line, and the file's header. */
  protected override mappingOf(keys: unknown[], values: unknown[], decoration: NodeDecoration | undefined): Collection {
    const sorted = super.mappingOf(keys, values, decoration);
    if (sorted.keys === keys || this.originOf(keys[0]) === undefined) return sorted;
    const lines = new Map(keys.map((key) => [key, this.triviaOf(key)?.before ?? []]));
    const fixed = (key: unknown): number => {
      const { tape, node } = this.originOf(key) as NodeRef;
      const remarks = remarksAt(tape, node)?.before ?? [];
      const top = node === firstChild(Layout.Root) ? leadStart(tape, entriesOf(tape, Layout.Root)[0]) : 0;
      return (
        (lines.get(key) as string[]).length -
        remarks.length +
        remarks.findLastIndex(({ text, start }) => text === "" || start < top) +
        1
      );
    };
    const trivia = keys.map((old, index): Trivia => {
      const key = sorted.keys?.[index];
      const [stay, own] = [lines.get(old) as string[], lines.get(key) as string[]];
      return {
        ...(this.triviaOf(key) ?? NO_TRIVIA),
        before: [...stay.slice(0, Math.max(fixed(old), 0)), ...own.slice(Math.max(fixed(key), 0))],
      };
    });
    for (const [index, own] of trivia.entries()) this.replaced.set(sorted.keys?.[index], own);
    return sorted;
  }

  protected override writeEntryAsRead(key: unknown, value: unknown, indent: number, gap: number): boolean {
    const origin = this.original?.ignored.size ? this.originOf(value) : undefined;
    const entry = origin && this.original?.ignored.has(origin.node) ? entryOf(origin.tape, origin.node) : undefined;
    if (origin === undefined || entry === undefined) return false;
    const { tape, node } = origin;
    // Sorting may move an anchor to another entry.
    if (this.settings.sortKeys && !isSelfContained(tape, entry.key ?? node, tape.after(node))) return false;
    const column = columnOf(tape.source.text, entry.start);
    const end = tailEnd(tape, node, column);
    // The comments between the key and the value are in the entry's own text.
    const isAbove = (remark: { start: number }): boolean => remark.start < entry.start;
    const [first, above] = [key ?? value, remarksAt(tape, entry.key ?? node)?.before ?? []];
    const before = this.triviaOf(first)?.before ?? [];
    this.replaced.set(first, {
      ...NO_TRIVIA,
      before: before.slice(0, before.length - above.length + above.filter(isAbove).length),
    });
    this.moveToEntry(key, key === undefined ? value : undefined, indent, gap);
    this.out.append(shifted(tape.source.text.slice(entry.start, end), indent - column));
    const last = previousNode(tape.after(node));
    if (tape.hasFlag(last, Flag.Keep) && end <= lineEnd(tape.source.text, tape.endOf(last)))
      this.keptAt = this.out.length;
    for (const top of key === undefined ? [value] : [key, value])
      visit(top as YamlNode, (inner) => this.noteAnchor(inner));
    return true;
  }

  /** Lets aliases refer to a node whose anchor was copied with its text, or is in another file. */
  noteAnchor(node: YamlNode): void {
    if (node.anchor !== undefined) this.anchors = (this.anchors ?? new Map<string, YamlNode>()).set(node.anchor, node);
  }

  protected override isSimpleKey(key: unknown): boolean {
    const origin = this.originOf(key);
    if (origin === undefined) return super.isSimpleKey(key);
    const { tape, node } = origin;
    if (tape.isBlockScalar(node)) return false;
    if (!isOneLine(origin))
      return (
        !tape.isCollection(node) &&
        !this.keepsSpelling(key as YamlNode, origin, Place.Explicit) &&
        super.isSimpleKey(key)
      );
    if (isNode(key) && key.kind === "alias" && key.target !== undefined) {
      if (!tape.hasFlag(node, Flag.Explicit) && this.anchors?.get(key.name) === key.target) return true;
      return super.isSimpleKey(key.target) && this.isSimpleKey(key.target);
    }
    const canStay = !tape.hasFlag(node, Flag.Explicit) && (!tape.isCollection(node) || this.canCopy(origin));
    return (canStay && (this.wasFlow || !this.settings.flow)) || super.isSimpleKey(key);
  }

  protected override startEntry(key: unknown, value: unknown, indent: number, gap: number): Place {
    const origin = this.originOf(key);
    if (origin === undefined || !hasNoValue(origin) || this.triviaOf(key)?.inline !== undefined)
      return super.startEntry(key, value, indent, gap);
    const { tape, node } = origin;
    // Without its own colon, this key would take that of a following entry that has no key.
    const next = tape.nextKey(node);
    const canStay = next === tape.size || !tape.isEmpty(next);
    if (!canStay || !isOneLine(origin) || tape.isCollection(node) || tape.isBlockScalar(node))
      return super.startEntry(key, value, indent, gap);
    this.moveToEntry(key, value, indent, gap);
    this.out.append("?");
    this.write(key, Place.Explicit, indent);
    return Place.Value;
  }

  protected override writeFlow(collection: Collection, place: Place, parent: number): void {
    const outer = this.wasFlow;
    this.wasFlow = collection.decoration?.style === "flow";
    this.writeBrackets(collection, place, parent);
    this.wasFlow = outer;
  }

  protected writeBrackets(collection: Collection, place: Place, parent: number): void {
    super.writeFlow(collection, place, parent);
  }

  protected override writeFlowKey(key: unknown, indent: number): void {
    const origin = this.wasFlow ? this.originOf(key) : undefined;
    if (origin === undefined || !hasNoValue(origin) || origin.tape.isEmpty(origin.node))
      super.writeFlowKey(key, indent);
    else if (this.isSimpleKey(key)) this.write(key, Place.FlowKey, indent);
    else {
      this.out.append("? ");
      this.write(key, Place.Flow, indent);
    }
  }

  protected override writeBelow(lines: readonly string[] | undefined, place: Place, parent: number): void {
    const { end, indent } = this.copied;
    const isNarrow = this.out.length === end && indent < this.inner(place, parent);
    if (isNarrow && lines !== undefined) this.writeLines(lines, indent - 1);
    else super.writeBelow(lines, place, parent);
  }

  /**
   * Writes the document's `---` if the root is to stay on that line, as in Unity's files, and returns whether it did.
   */
  startOnMarkerLine(): boolean {
    return false;
  }

  /** The empty lines that are to stay below the document's `---`. */
  gapBelowMarker(): string {
    return "";
  }

  /** The comments of the root, of which its document writes those outside it. */
  rootTrivia(root: unknown): Trivia | undefined {
    return this.triviaOf(root);
  }

  /** The comment beside the `---` of a block collection, with its spaces. It is then not written with the root. */
  takeMarkerComment(root: unknown): string | undefined {
    const [origin, trivia] = [this.originOf(root), this.triviaOf(root)];
    if (origin === undefined || trivia?.inline === undefined || origin.tape.styleOf(origin.node) !== Style.Block)
      return undefined;
    if (origin.tape.propertiesOf(origin.node) !== undefined) return undefined;
    this.replaced.set(root, { ...trivia, inline: undefined });
    return this.afterValue(trivia.inline.trimStart());
  }

  /** Whether a flow collection can be copied whole. */
  private canCopy(origin: NodeRef): boolean {
    const { tape, node } = origin;
    return (
      tape.styleOf(node) === Style.Flow &&
      isOneLine(origin) &&
      isSelfContained(tape, firstChild(node), tape.after(node))
    );
  }

  protected override writeAsRead(node: YamlNode, place: Place, parent: number, decoration: NodeDecoration): boolean {
    const origin = this.originOf(node);
    if (origin === undefined) return false;
    const { tape, node: id } = origin;
    const isKey = place === Place.Key || place === Place.FlowKey;
    if (tape.isCollection(id)) {
      const isIgnored = place === Place.Flow && this.original?.ignored.has(id);
      if (!(isKey || isIgnored || isPlaceholder(origin)) || !this.canCopy(origin)) return false;
      this.writeAtom(tape.textOf(id), place, decoration);
      return true;
    }
    if (!this.keepsSpelling(node, origin, place)) return false;
    if (tape.isBlockScalar(id)) return this.writeBlockScalar(origin, place, parent, decoration);
    this.writeSpelled(origin, place, parent, decoration);
    return true;
  }

  /** Writes a scalar that is no block, with its own line breaks. */
  protected writeSpelled(origin: NodeRef, place: Place, parent: number, decoration: NodeDecoration): void {
    const text = this.spellingOf(origin);
    const indent = this.inner(place, parent);
    const lines = isOneLine(origin) ? text : text.replace(/(?:\r\n?|\n)[ \t]*/g, "\n");
    if (place === Place.Value && text !== "" && this.startsOwnLine(origin, lines, decoration)) {
      this.writeOnOwnLine(shifted(lines, indent), indent, decoration);
    } else this.writeAtom(shifted(lines, indent), place, decoration);
  }

  /** The column of a block scalar's text. */
  protected textIndent(_origin: NodeRef, place: Place, parent: number): number {
    return this.inner(place, parent);
  }

  /** Whether no option has asked for another spelling of a scalar, and its own is valid where it is to stand. */
  private keepsSpelling(node: YamlNode, { tape, node: id }: NodeRef, place: Place): boolean {
    const { unicode, quoteAll, emptyNull } = this.settings;
    const [style, text] = [tape.styleOf(id), tape.textOf(id)];
    const isString = node.kind === "scalar" && typeof node.value === "string";
    if (
      place >= Place.Key &&
      (tape.isBlockScalar(id) || (place >= Place.Flow && !this.wasFlow && style === Style.Plain))
    )
      return false;
    if (text === "") return place === Place.Flow;
    if (!unicode && /[^\0-\x7f]/.test(text)) return false;
    if (style === Style.Plain && (isString ? quoteAll : emptyNull && node.kind === "scalar" && node.value === null))
      return false;
    // At the start of a line, these would be markers.
    const mayBeMarker = style === Style.Plain && place !== Place.Value && place !== Place.Item && text < "/";
    if (mayBeMarker && /^(?:---|\.\.\.)(?:\s|$)/.test(text)) return false;
    if (place === Place.Key || place === Place.FlowKey) return isOneLine({ tape, node: id });
    if (!this.original?.refolds) return true;
    if (tape.isBlockScalar(id)) return style === Style.Literal || !/\n\s*\S/.test(text);
    return !/\s/.test(text) || (style === Style.Double && OWN_ESCAPE.test(text));
  }

  /** The text of a scalar that is no block. */
  protected spellingOf({ tape, node }: NodeRef): string {
    const text = tape.textOf(node);
    if (!this.original?.requotes || tape.styleOf(node) === Style.Plain) return text;
    const { quote } = this.settings;
    if (quote !== "legacy") return requoted(text, quote === "single");
    const content = scalarText(tape, node);
    return requoted(text, !readsAsOtherType(content, traitsOfText(content)));
  }

  /** Whether a value goes below its key. One that was put there stays if it is long, or has more lines. */
  protected startsOwnLine({ tape, node }: NodeRef, lines: string, { properties }: NodeDecoration): boolean {
    if (!startsLine(tape.source.text, tape.startOf(node))) return false;
    return (
      lines.includes("\n") ||
      this.out.columnAt(this.out.length) + ` ${properties}`.trimEnd().length + 1 + lines.length > LINE_WIDTH
    );
  }

  protected writeOnOwnLine(text: string, indent: number, decoration: NodeDecoration): void {
    this.writeAtom("", Place.Value, { ...decoration, trivia: undefined });
    this.out.newLine(indent);
    this.out.append(text);
    this.writeInline(decoration, Place.Value);
  }

  private writeBlockScalar({ tape, node }: NodeRef, place: Place, parent: number, decoration: NodeDecoration): boolean {
    const { text } = tape.source;
    const start = tape.startOf(node);
    const header = text.slice(start, blockHeaderEnd(text, start));
    const step = /\d/.exec(header)?.[0];
    // At the root, readers disagree on what the indent in a header counts from.
    if (step !== undefined && place === Place.Root) return false;
    const indent = step === undefined ? this.textIndent({ tape, node }, place, parent) : parent + Number(step);
    const own = shifted(
      text.slice(lineEnd(text, start), Math.max(tape.endOf(node), lineEnd(text, start))),
      -tape.linkOf(node),
    );
    this.writeAtom(header, place, decoration);
    this.out.append(shifted(own, indent));
    this.blockEnd = this.out.length;
    this.copied = { end: this.blockEnd, indent };
    if (tape.hasFlag(node, Flag.Keep)) this.keptAt = this.out.length;
    return true;
  }
}

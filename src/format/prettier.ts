// The layout that prettier 3 gives YAML by default, as far as it differs from what the options can say.

import type { Collection } from "../dump/flow-writer.js";
import type { StringNeeds } from "../dump/quoting.js";
import { doubleQuoted, singleQuoted } from "../dump/scalars.js";
import { type NodeDecoration, Place } from "../dump/writer.js";
import type { Trivia } from "../nodes/comments.js";
import type { YamlNode } from "../nodes/nodes.js";
import type { ScalarStyle } from "../nodes/styles.js";
import { type NodeRemarks, remarksAt } from "../rules/comments.js";
import { entriesOf } from "../rules/entries.js";
import { Flag, Layout, type NodeRef, previousNode, Style, type Tape } from "../tape/tape.js";
import { Char } from "../text/chars.js";
import { displayWidth } from "../text/display.js";
import { type Remark, shifted } from "../text/gaps.js";
import { Formatter, requoted } from "./formatter.js";
import { Brackets, type FlowEntry, FlowLayout, type FlowValue } from "./prettier-flow.js";

/** Comment lines with at most one empty line in a row. */
export const collapsed = (lines: readonly string[]): string[] =>
  lines.filter((line, at) => line !== "" || lines[at - 1] !== "");

const withoutFirstGap = (lines: readonly string[]): readonly string[] => (lines[0] === "" ? lines.slice(1) : lines);

/** Whether prettier keeps the empty line that ends a document. It does unless the root has one entry and no comment. */
export function keepsLastGap(tape: Tape): boolean {
  const last = previousNode(tape.size);
  const rest = shifted(tape.source.text.slice(tape.endOf(last), tape.end), 0);
  if (tape.endMarker || tape.hasFlag(last, Flag.Keep) || !/\n[ \t]*\n$/.test(rest.slice(-256))) return false;
  const count = tape.styleOf(Layout.Root) === Style.Block ? entriesOf(tape, Layout.Root).length : 0;
  return count > 1 || (count === 1 && (rest + tape.source.text.slice(0, tape.startOf(Layout.Root))).includes("#"));
}

/** Writes values and documents in prettier's layout. */
export class PrettierFormatter extends Formatter {
  private readonly layout = new FlowLayout(this.settings.lineWidth, this.settings.indent);
  /** Whether the next entry is the first of its block, which has no empty line above it. */
  private isFirst = false;
  /** The collection that was last written inside another's brackets. It is laid out with that one. */
  private built: Brackets | undefined = undefined;
  /** How many keys between brackets are being written. A collection in one is laid out at once. */
  private keyDepth = 0;

  protected override inner(place: Place, parent: number): number {
    if (place >= Place.Flow) return 0;
    return place === Place.Value ? parent + this.settings.indent : super.inner(place, parent);
  }

  protected override triviaOf(child: unknown): Trivia | undefined {
    const trivia = super.triviaOf(child);
    return (
      trivia && {
        ...trivia,
        before: collapsed(trivia.before),
        after: collapsed(trivia.after),
        below: collapsed(trivia.below),
      }
    );
  }

  protected override openBlock(collection: Collection, place: Place, parent: number, indent: number): number {
    this.isFirst = true;
    return super.openBlock(collection, place, parent, indent);
  }

  protected override moveToEntry(key: unknown, value: unknown, indent: number, gap: number): void {
    super.moveToEntry(key, value, indent, gap);
    this.isFirst = false;
  }

  protected override linesAbove(key: unknown, value: unknown): readonly string[] {
    const lines = collapsed(super.linesAbove(key, this.staysBelowKey(key, value) ? undefined : value));
    return this.isFirst ? withoutFirstGap(lines) : lines;
  }

  /** The first comment of a block under a dash stands beside the dash. */
  protected override writeAbove(lines: readonly string[], indent: number, gap: number): boolean {
    if (gap <= 0 || lines.length === 0) return super.writeAbove(lines, indent, gap);
    this.out.append(" ".repeat(gap));
    return super.writeAbove([lines[0], ...withoutFirstGap(lines.slice(1))], indent, 0);
  }

  /** The text between a key and a value that prettier may put below it: a scalar, or brackets with entries. */
  private gapBetween(key: unknown, value: unknown): string | undefined {
    const [from, to] = [this.originOf(key), this.originOf(value)];
    if (from === undefined || to === undefined || this.wasFlow || !this.isSimpleKey(key)) return undefined;
    const { tape, node } = to;
    if (tape.isEmpty(node) || tape.isBlockScalar(node) || tape.styleOf(node) === Style.Block) return undefined;
    return tape.source.text.slice(tape.endOf(from.node), tape.startOf(node));
  }

  /** Whether a value stays below its key, with the comments that stand between the two. */
  private staysBelowKey(key: unknown, value: unknown): boolean {
    return this.hasComments(value) && /\s#/.test(this.gapBetween(key, value) ?? "");
  }

  protected override startEntry(key: unknown, value: unknown, indent: number, gap: number): Place {
    const place = super.startEntry(key, value, indent, gap);
    const between = place === Place.Value && this.hasComments(value) ? this.gapBetween(key, value) : undefined;
    if (between === undefined) return place;
    const { tape, node } = this.originOf(value) as NodeRef;
    const trivia = this.triviaOf(value) as Trivia;
    if (/\s#/.test(between)) {
      const remarks = remarksAt(tape, node) as NodeRemarks;
      // A comment beside the key is recorded as the value's `inline`, or among its `before` if another follows the
      // value.
      const all = [...remarks.before, ...(remarks.inline ? [remarks.inline] : [])].sort((a, b) => a.start - b.start);
      const own = all.filter(({ text, start }) => text !== "" && start < tape.startOf(node));
      if (own[0]?.column === -1) this.out.append(this.afterValue((own.shift() as Remark).text));
      this.writeLines(
        own.map(({ text }) => text),
        this.inner(place, indent),
      );
      if (remarks.inline && remarks.inline.start < tape.startOf(node))
        this.replaced.set(value, { ...trivia, inline: undefined });
    } else if (!trivia.below.some(Boolean) || (tape.isCollection(node) && tape.subtreeSize(node) === 1)) return place;
    // One space short, since the value is written with a leading space.
    this.out.newLine(this.inner(place, indent) - 1);
    return place;
  }

  /** Prettier never writes `?` before a key that fits on a line. */
  protected override isSimpleKey(key: unknown): boolean {
    return super.isSimpleKey(key) || (typeof key === "string" && /^[ -~]{0,500}$/.test(key));
  }

  /** Prettier keeps the space before an empty item, as well as that before its comment. */
  protected override writeAsRead(node: YamlNode, place: Place, parent: number, decoration: NodeDecoration): boolean {
    const origin = this.originOf(node);
    const isPadded =
      place === Place.Item && decoration.trivia?.inline !== undefined && origin?.tape.isEmpty(origin.node);
    if (!isPadded) return super.writeAsRead(node, place, parent, decoration);
    this.writeHead(place, decoration);
    this.writeInline(decoration, place);
    return true;
  }

  protected override styleFor(text: string, traits: number, needs: StringNeeds, isKey: boolean): ScalarStyle {
    // Prettier can change the value of a block scalar that has an indent indicator, so avoid writing one.
    const style = super.styleFor(
      text,
      traits,
      needs.block === "yes" ? { ...needs, block: "unindented" } : needs,
      isKey,
    );
    if ((style !== "single" && style !== "double") || this.quotesAll) return style;
    const written = style === "single" ? singleQuoted(text) : doubleQuoted(text, this.settings.unicode);
    return requoted(written, this.settings.quote === "single")[0] === "'" ? "single" : "double";
  }

  protected override spellingOf(origin: NodeRef): string {
    const text = super.spellingOf(origin);
    return origin.tape.hasFlag(origin.node, Flag.NeedsDecoding)
      ? text.replace(/(?<![\\ \t])[ \t]+(?=[\r\n])/g, "")
      : text;
  }

  /** A value of several lines goes below its key if its first line does not fit beside it. */
  protected override startsOwnLine(_origin: NodeRef, lines: string, { properties }: NodeDecoration): boolean {
    const end = lines.indexOf("\n");
    if (end < 0 || this.isLineEmpty()) return false;
    const first = [properties, lines.slice(0, end)].filter(Boolean).join(" ");
    return this.out.columnAt(this.out.length) + 1 + displayWidth(first) > this.settings.lineWidth;
  }

  private isLineEmpty(): boolean {
    return this.out.codeAt(this.out.length - 1) === Char.Space;
  }

  protected override writeOnOwnLine(text: string, indent: number, decoration: NodeDecoration): void {
    this.out.newLine(indent);
    this.writeAtom(text, Place.Root, decoration);
  }

  /** Runs `write`, and takes back what it wrote: its text, or the collection that it built. */
  private taken(write: () => boolean): FlowValue | undefined {
    const start = this.out.length;
    this.built = undefined;
    const isWritten = write();
    const text = this.out.cut(start);
    const built = this.built as Brackets | undefined;
    this.built = undefined;
    return isWritten ? (built ?? text) : undefined;
  }

  private entryOf(collection: Collection, index: number, isFirst: boolean): FlowEntry[] {
    const [key, item] = [collection.keys?.[index], collection.values[index]];
    const lines = collapsed(super.linesAbove(key, item, true));
    const start = this.out.length;
    this.keyDepth++;
    if (collection.keys !== undefined) this.writeFlowKey(key, 0);
    this.keyDepth--;
    const keyText = this.out.cut(start);
    const value = this.taken(
      () => this.write(item, Place.Flow, 0) || (collection.keys === undefined && this.write(null, Place.Flow, 0)),
    );
    const { inline, below = [] } = this.triviaOf(item) ?? {};
    const above = isFirst ? withoutFirstGap(lines) : lines;
    return value === undefined
      ? []
      : [
          {
            above,
            below: below.filter(Boolean),
            key: keyText,
            value,
            inline: inline === undefined ? "" : this.afterValue(inline),
          },
        ];
  }

  protected override writeBrackets(collection: Collection, place: Place, parent: number): void {
    const { keys, values, decoration } = collection;
    const { out, layout, settings } = this;
    const entries = values.flatMap((_, index) => this.entryOf(collection, index, index === 0));
    const origin = this.originOf(keys?.[0]);
    const isPair =
      origin?.tape.hasFlag(previousNode(origin.node), Flag.Bare) &&
      entries.length === 1 &&
      !this.hasComments(keys?.[0]) &&
      !this.hasComments(values[0]);
    const pair = keys === undefined ? "[]" : isPair ? "" : "{}";
    const brackets = new Brackets(
      decoration?.properties ?? "",
      pair,
      entries,
      this.linesBelow(collection, parent),
      settings.lineWidth,
    );
    if (place >= Place.Flow && this.keyDepth === 0) {
      this.built = brackets;
      return;
    }
    const column = out.columnAt(out.length);
    if (place >= Place.Key) out.append(layout.alone(brackets, 0));
    else if (place === Place.Root) out.append(layout.alone(brackets, column));
    else if (place === Place.Value && !this.isLineEmpty()) out.append(layout.afterKey(brackets, column, parent));
    else out.append(` ${layout.alone(brackets, column + 1)}`);
    this.writeInline(decoration, place);
  }
}

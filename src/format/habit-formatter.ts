// The formatter that follows the file: whatever no option sets is laid out in the document's prevailing style.

import { OWN_LINE } from "../dump/block-writer.js";
import type { Collection } from "../dump/flow-writer.js";
import { type NodeDecoration, Place } from "../dump/writer.js";
import type { Trivia } from "../nodes/comments.js";
import type { YamlNode } from "../nodes/nodes.js";
import { visit } from "../nodes/visit.js";
import type { LayoutOptions } from "../represent/dump-options.js";
import type { Representer } from "../represent/represent.js";
import { remarksAt } from "../rules/comments.js";
import { hasBrackets } from "../rules/entries.js";
import { Kind, Layout, type NodeRef, ordinalOf, previousNode } from "../tape/tape.js";
import {
  charactersBefore,
  columnOf,
  lineEnd,
  nextLine,
  onOneLine,
  type Remark,
  shifted,
  startsLine,
} from "../text/gaps.js";
import { BracketCopier } from "./brackets.js";
import { Formatter, type Original } from "./formatter.js";
import { type Habit, habitOf, type Indent, nextLevel } from "./habit.js";

const DASH_WIDTH = "- ".length;

/** The document's indent, overridden by the options that are set. */
function imposedOn(own: Indent, { indent, compactSeqIndent }: LayoutOptions): Indent {
  if (indent === undefined && compactSeqIndent === undefined) return own;
  const listOffset = (compactSeqIndent ?? own.listOffset < 0) ? -DASH_WIDTH : 0;
  return indent === undefined ? { ...own, listOffset } : { step: indent, isOnGrid: true, listOffset, textOffset: 0 };
}

/** A comment padded with spaces to its original column, which is how that column is passed to the writer. */
const placed = ({ text }: Remark, column: number): string => " ".repeat(Math.max(column, 0)) + text;

/** Where a value that has text starts its line, with or without its properties, if it does. */
const startBelowKey = ({ tape, node }: NodeRef): number | undefined =>
  tape.isEmpty(node)
    ? undefined
    : [tape.startOf(node), tape.outerStart(node)].find((at) => startsLine(tape.source.text, at));

/** Writes a parsed document in its own prevailing style. */
export class HabitFormatter extends Formatter {
  private readonly habit: Habit;
  private readonly indent: Indent;
  private readonly brackets: BracketCopier;
  /** Whether the options leave what is between brackets as it is. */
  private readonly copiesBrackets: boolean;
  /** Whether the last entry kept its column, so that the comments next to it can keep theirs. */
  private isInPlace: boolean;
  /** Whether the last value is a block scalar, and no comment has ended it yet. */
  private isAfterText = false;
  /** The comments between the last key and its value. */
  private belowKey: Remark[] = [];

  constructor(
    values: Representer,
    original: Original,
    private readonly given: LayoutOptions,
  ) {
    super(values, original);
    const { sortKeys, quoteAll, emptyNull, unicode } = this.settings;
    this.habit = habitOf(original);
    this.indent = imposedOn(this.habit.indent, given);
    this.brackets = new BracketCopier(original.tape, this.habit, original.ignored, (ref) => this.spellingOf(ref));
    this.copiesBrackets = !(sortKeys || quoteAll || emptyNull || original.refolds) && unicode;
    this.isInPlace = !sortKeys;
  }

  private get itemStep(): number {
    return this.given.indent === undefined ? this.habit.itemStep : DASH_WIDTH;
  }

  /** The column that the block round a node had. */
  private oldParent({ node }: NodeRef): number {
    return this.habit.parentColumns[ordinalOf(node)];
  }

  protected override inner(place: Place, parent: number): number {
    if (place === Place.Item) return parent + this.itemStep;
    const column = nextLevel(this.indent, Math.max(parent, 0));
    return place === Place.Explicit ? Math.max(column, parent + DASH_WIDTH) : column;
  }

  protected override blockIndent(place: Place, parent: number, isSequence: boolean): number {
    if (!isSequence || place !== Place.Value) return super.blockIndent(place, parent, isSequence);
    return Math.max(this.inner(place, parent) + this.indent.listOffset, parent);
  }

  protected override textIndent(origin: NodeRef, place: Place, parent: number): number {
    let column = this.inner(place, parent);
    if (place === Place.Value) column = Math.max(column + this.indent.textOffset, parent + 1);
    else if (place === Place.Item && this.given.indent === undefined) column = parent + this.habit.itemTextStep;
    // A program wrote it so, as ansible-vault does under `!vault`.
    const isTagged = origin.tape.propertiesOf(origin.node)?.tag !== undefined && place !== Place.Root;
    if (isTagged && this.given.indent === undefined)
      column = Math.max(origin.tape.linkOf(origin.node) + parent - this.oldParent(origin), parent + 1);
    this.isInPlace &&= column === origin.tape.linkOf(origin.node);
    return column;
  }

  protected override writeHead(place: Place, decoration: NodeDecoration | undefined): void {
    if (place === Place.Item) this.out.append(" ".repeat(this.itemStep - DASH_WIDTH));
    super.writeHead(place, decoration);
  }

  /** An item that starts on the line below its dash stays there. */
  protected override openBlock(collection: Collection, place: Place, parent: number, indent: number): number {
    const gap = super.openBlock(collection, place, parent, indent);
    const first = place === Place.Item ? this.originOf((collection.keys ?? collection.values)[0]) : undefined;
    const isBelow = first && startsLine(first.tape.source.text, first.tape.startOf(previousNode(first.node)));
    return isBelow ? OWN_LINE : gap;
  }

  override gapBelowMarker(): string {
    const { tape } = this.original as Original;
    const { source, startMarker } = tape;
    // Below properties, the first entry writes these lines itself.
    if (tape.propertiesOf(Layout.Root) !== undefined) return "";
    const [gap] = /^(?:[ \t]*(?:\r\n?|\n))*/.exec(
      source.text.slice(nextLine(source.text, startMarker)),
    ) as RegExpExecArray;
    return shifted(gap, 0).replace(/[ \t]/g, "");
  }

  override startOnMarkerLine(): boolean {
    const { tape } = this.original as Original;
    const isBeside = onOneLine(tape.source.text, tape.startMarker, tape.outerStart(Layout.Root));
    if (isBeside) this.out.append("--- ");
    return isBeside;
  }

  protected override paddingOf({ keys }: Collection): string {
    return keys === undefined ? this.habit.bracketPadding : this.habit.bracePadding;
  }

  protected override ownTrivia(child: unknown): Trivia | undefined {
    const origin = this.originOf(child);
    const own = origin && remarksAt(origin.tape, origin.node);
    if (origin === undefined || own === undefined) return super.ownTrivia(child);
    const { tape, node } = origin;
    const lines = (remarks: readonly Remark[]): string[] => remarks.map((remark) => placed(remark, remark.column));
    const { inline } = own;
    const keepsColumn = inline && this.given.commentSpaces === undefined && this.habit.comments.isAligned(inline);
    return {
      before: lines(own.before),
      inline: inline && placed(inline, keepsColumn ? charactersBefore(tape.source.text, inline.start) : 0),
      after: lines(this.isCopied(origin) ? own.after.filter(({ start }) => start >= tape.endOf(node)) : own.after),
      below: lines(own.below),
    };
  }

  protected override afterValue(comment: string): string {
    const text = comment.trimStart();
    const column = comment.length - text.length;
    const spaces = column > 0 ? column - this.out.columnAt(this.out.length) : undefined;
    return " ".repeat(Math.max(spaces ?? this.given.commentSpaces ?? this.habit.comments.spaces, 1)) + text;
  }

  override writeLines(lines: readonly string[], indent: number): void {
    for (const line of lines) {
      const text = line.trimStart();
      const column = line.length - text.length;
      // Below a block scalar, a comment indented as far as its text would become part of it.
      const canStay = this.isInPlace && !(this.isAfterText && column >= this.copied.indent);
      super.writeLines([text], canStay ? column : indent);
      this.isAfterText &&= text === "";
    }
  }

  protected override moveToEntry(key: unknown, value: unknown, indent: number, gap: number): void {
    const origin = this.originOf(key ?? value);
    const stays = origin !== undefined && this.oldParent(origin) === indent && !this.settings.sortKeys;
    this.isInPlace &&= stays;
    if (key !== undefined && this.isSimpleKey(key)) this.takeCommentsBelowKey(value);
    super.moveToEntry(key, value, indent, gap);
    [this.isInPlace, this.isAfterText] = [stays, false];
  }

  /** Keeps the comments between a key and a value that is on a later line, for {@link writeKept} to write there. */
  private takeCommentsBelowKey(value: unknown): void {
    const origin = this.originOf(value);
    const own = origin && remarksAt(origin.tape, origin.node);
    if (origin === undefined || own === undefined || startBelowKey(origin) === undefined) return;
    const { tape, node } = origin;
    const isScalar = tape.kindOf(node) === Kind.Scalar && !tape.isBlockScalar(node) && this.given.indent === undefined;
    if (!(isScalar ? this.copiesBrackets : this.isCopied(origin))) return;
    const isAbove = own.inline !== undefined && own.inline.start < tape.startOf(node);
    const comments = [...own.before, ...(isAbove ? [own.inline as Remark] : [])].filter(({ text }) => text !== "");
    this.belowKey = comments.sort((a, b) => a.start - b.start);
    const trivia = this.triviaOf(value) as Trivia;
    this.replaced.set(value, { ...trivia, before: [], inline: isAbove ? undefined : trivia.inline });
  }

  /** Whether a node is a flow collection to copy with its own line breaks. */
  private isCopied({ tape, node }: NodeRef): boolean {
    return this.copiesBrackets && hasBrackets(tape, node);
  }

  protected override writeAsRead(node: YamlNode, place: Place, parent: number, decoration: NodeDecoration): boolean {
    const origin = this.originOf(node);
    if (origin === undefined || place >= Place.Key || !this.isCopied(origin)) {
      const isWritten = super.writeAsRead(node, place, parent, decoration);
      if (origin?.tape.isBlockScalar(origin.node))
        [this.isAfterText, this.isInPlace] = [true, this.isInPlace && isWritten];
      return isWritten;
    }
    const { tape } = origin;
    this.writeKept(origin, this.brackets.textOf(origin.node), place, parent, decoration);
    if (tape.hasAliases) visit(node, (inner) => this.noteAnchor(inner));
    return true;
  }

  protected override writeSpelled(origin: NodeRef, place: Place, parent: number, decoration: NodeDecoration): void {
    if (place >= Place.Key || this.given.indent !== undefined) super.writeSpelled(origin, place, parent, decoration);
    else this.writeKept(origin, this.spellingOf(origin), place, parent, decoration);
  }

  /** Writes a value whose later lines move sideways only with its parent. One that was below its key stays there. */
  private writeKept(origin: NodeRef, text: string, place: Place, parent: number, decoration: NodeDecoration): void {
    const { text: old } = origin.tape.source;
    const start = origin.tape.startOf(origin.node);
    const below = place === Place.Value ? startBelowKey(origin) : undefined;
    if (below !== undefined) {
      const moved = columnOf(old, below) + parent - this.oldParent(origin);
      const indent = this.given.indent === undefined ? moved : this.inner(place, parent);
      const [above, beside] = below === start ? [decoration.properties, ""] : ["", `${decoration.properties} `];
      this.writeAtom("", place, { ...decoration, properties: above, trivia: undefined });
      for (const [index, remark] of this.belowKey.splice(0).entries()) {
        if (index === 0 && remark.column < 0) this.out.append(this.afterValue(remark.text));
        else this.writeLines([placed(remark, remark.column)], indent);
      }
      this.out.newLine(indent);
      this.out.append(beside + this.withParent(text, origin, parent));
      this.writeInline(decoration, place);
      return;
    }
    const first = text.slice(0, lineEnd(text, 0));
    this.writeAtom(first, place, { ...decoration, trivia: undefined });
    if (first !== text) {
      // Lines that are indented at least to the value's first character move with it.
      const column = charactersBefore(old, start);
      const hangs = !RegExp(`[\\r\\n] {0,${Math.max(column - 1, 0)}}[^ \\r\\n]`).test(text);
      const ownMove = this.out.columnAt(this.out.length - first.length) - column;
      const rest = text.slice(first.length);
      this.out.append(hangs ? shifted(rest, ownMove) : this.withParent(rest, origin, parent));
    }
    this.writeInline(decoration, place);
  }

  /** A value's text, with its later lines as far from `parent` as they were, or with a step of `indent` for each level. */
  private withParent(text: string, origin: NodeRef, parent: number): string {
    const moved = shifted(text, parent - this.oldParent(origin));
    const { indent } = this.given;
    if (indent === undefined) return moved;
    const base = Math.max(parent, 0);
    const depths = [...new Set(Array.from(moved.matchAll(/\n( *)[^ \n]/g), ([, spaces]) => spaces.length - base))];
    const levels = depths.filter((depth) => depth > 0).sort((a, b) => a - b);
    return moved.replace(/\n( *)(?=[^ \n])/g, (line, spaces: string) => {
      const level = levels.indexOf(spaces.length - base) + 1;
      return level === 0 ? line : `\n${" ".repeat(base + level * indent)}`;
    });
  }
}

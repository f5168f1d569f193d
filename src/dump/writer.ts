import type { Trivia } from "../nodes/comments.js";
import type { YamlNode } from "../nodes/nodes.js";
import type { CollectionStyle, ScalarStyle } from "../nodes/styles.js";
import type { DumpSettings } from "../represent/dump-options.js";
import type { Representer } from "../represent/represent.js";
import { Char } from "../text/chars.js";
import { foldLine, writeFoldedLines, writeLiteralLines } from "./folding.js";
import { Output } from "./output.js";
import { canBePlain, chooseStyle, inQuotes, NOT_PLAIN, type StringNeeds } from "./quoting.js";
import { blockHeader, doubleQuoted, jsonQuoted, singleQuoted } from "./scalars.js";
import { Trait } from "./traits.js";

/** What a value comes after, which decides the forms that it may take. */
export const enum Place {
  Root,
  /** After `key:`. */
  Value,
  /** After `-`. */
  Item,
  /** After the `?` or `:` of an explicit entry. */
  Explicit,
  /** An implicit key, which stays on one line. */
  Key,
  /** Inside brackets. */
  Flow,
  FlowKey,
}

/** What a node adds to its bare content. */
export interface NodeDecoration {
  /** The anchor and tag as written, or `""`. */
  readonly properties: string;
  readonly style: ScalarStyle | CollectionStyle | undefined;
  /** See {@link StringNeeds.typed}. */
  readonly typed: boolean;
  readonly trivia: Trivia | undefined;
}

/** The style of the existing text (the host) that an edit writes into. It overrides go-yaml's layout. */
export interface HostStyle {
  /** How far a mapping, and a list's dash, stand to the right of their key. */
  readonly mappingStep: number;
  readonly sequenceStep: number;
  /** How far an item stands to the right of its dash. */
  readonly itemStep: number;
  /** What stands inside `{ }` and `[ ]`, and after a comma. */
  readonly bracePadding: string;
  readonly bracketPadding: string;
  readonly commaSpace: string;
  /** What follows a colon between brackets. */
  readonly colonSpace: string;
  /** Whether each entry between brackets has a line of its own, as in indented JSON. */
  readonly spreadsFlow: boolean;
  readonly nullText: string;
  /** Collects the strings that are written as `|` or `>` blocks. Without it, none are. */
  readonly blockScalars: string[] | undefined;
  /** Whether every string and key is to have double quotes, as in JSON. */
  readonly quotesAll: boolean;
  readonly handles: ReadonlyMap<string, string> | undefined;
  /** Whether a node's anchor is to be written. */
  keepsAnchor(node: YamlNode): boolean;
  /** Whether `*name` would find this target in the file. One built by hand may not know its target. */
  reaches(name: string, target: YamlNode | undefined): boolean;
  /** The anchors that have been written, if other new text of the same edit may use them. */
  readonly anchors?: Map<string, YamlNode>;
  /** Gives the text that parsed nodes were read from. */
  readonly source?: {
    ofEntry(key: unknown, value: unknown, column: number): string | undefined;
    ofValue(node: YamlNode, place: Place, parent: number): [head: string, rest: string] | undefined;
  };
}

const ITEM_STEP = 2;

/** The default host style, for a text that has no style to follow. */
export const PLAIN_STYLE: HostStyle = {
  mappingStep: 2,
  sequenceStep: 0,
  itemStep: ITEM_STEP,
  bracePadding: "",
  bracketPadding: "",
  commaSpace: " ",
  colonSpace: " ",
  spreadsFlow: false,
  nullText: "null",
  blockScalars: undefined,
  quotesAll: false,
  handles: undefined,
  keepsAnchor: (): boolean => true,
  reaches: (_name: string, target: YamlNode | undefined): boolean => target === undefined,
};

/**
 * The emitter's base: the text so far, indentation, comments and scalars. Collections and values are layered on it:
 * `Writer`, `FlowWriter`, `BlockWriter`, `Emitter`. Each line is written with the break before it, so the text never
 * ends in one.
 */
export class Writer {
  protected readonly out = new Output();
  /** The length of `out` at the end of a `|+` scalar, whose value an empty line would change. */
  protected keptAt = -1;
  /** The length of `out` at the end of the last block scalar. */
  protected blockEnd = -1;
  /** The traits that keep a string off the fast path for plain scalars. */
  private readonly notPlain: number;
  protected readonly quotesAll: boolean;
  protected readonly settings: DumpSettings;
  /** The width at which scalars are folded. Prettier and JSON break only collections. */
  private readonly foldWidth: number;

  constructor(
    protected readonly values: Representer,
    protected readonly host: HostStyle | undefined,
  ) {
    const { settings } = values;
    this.settings = settings;
    this.foldWidth = settings.preset === "prettier" || settings.json ? Infinity : settings.lineWidth;
    this.notPlain = settings.unicode ? NOT_PLAIN : NOT_PLAIN | Trait.NotAscii;
    this.quotesAll = settings.json || settings.canonical || host?.quotesAll === true;
  }

  /** The text, with `ending` after it. Nothing more may be written after this. */
  finish(ending: string): string {
    this.out.append(ending);
    return this.out.finish();
  }

  /** The column of what is nested in a value at `place`, under a collection in column `parent`. */
  protected inner(place: Place, parent: number): number {
    const { host } = this;
    if (place === Place.Item) return parent + (host === undefined ? ITEM_STEP : host.itemStep);
    const step = host === undefined ? this.settings.indent : host.mappingStep;
    if (place === Place.Root) return Math.max(parent, 0) + step;
    // go-yaml goes to the next multiple of the indent, not a fixed step further.
    const column = host === undefined ? parent + step - (parent % step) : parent + step;
    return place === Place.Explicit ? Math.max(column, parent + ITEM_STEP) : column;
  }

  /** The column of a block collection's entries. */
  protected blockIndent(place: Place, parent: number, isSequence: boolean): number {
    if (place === Place.Root) return Math.max(parent, 0);
    if (!isSequence || place !== Place.Value) return this.inner(place, parent);
    if (this.host !== undefined) return parent + this.host.sequenceStep;
    return Math.max(this.inner(place, parent) - (this.settings.compactSeqIndent ? ITEM_STEP : 0), parent);
  }

  /** Writes what separates a value from the indicator before it, and then its anchor and tag. */
  protected writeHead(place: Place, decoration: NodeDecoration | undefined): void {
    if (place >= Place.Value && place <= Place.Explicit) this.out.appendCode(Char.Space);
    if (decoration !== undefined && decoration.properties !== "") this.out.append(`${decoration.properties} `);
  }

  /** Writes comment lines and empty lines. */
  writeLines(lines: readonly string[], indent: number): void {
    for (const line of lines) {
      if (line === "" && this.out.length === this.keptAt) continue;
      this.out.newLine(line === "" ? 0 : indent);
      this.out.append(line);
    }
  }

  /** Writes the comment lines that are indented under an entry, whose key or dash is in column `parent`. */
  protected writeBelow(lines: readonly string[] | undefined, place: Place, parent: number): void {
    if (lines === undefined || place === Place.Root || place >= Place.Key) return;
    // A comment at the indent of a block scalar's text would become part of it, so indent it one less.
    this.writeLines(lines, this.inner(place, parent) - Number(this.out.length === this.blockEnd));
  }

  /** Writes the comment that follows a value on its line. Inside brackets it is written later, after the comma. */
  protected writeInline(decoration: NodeDecoration | undefined, place: Place): void {
    const inline = decoration?.trivia?.inline;
    if (inline !== undefined && place < Place.Key) this.out.append(this.afterValue(inline));
  }

  /** A comment with the spaces that separate it from a value. */
  protected afterValue(comment: string): string {
    return " ".repeat(this.settings.commentSpaces) + comment;
  }

  /** Writes a scalar that needs no quotes and has no spaces to fold at. It may be empty. */
  writeAtom(text: string, place: Place, decoration: NodeDecoration | undefined): void {
    const start = this.out.length;
    this.writeHead(place, decoration);
    if (text !== "") this.out.append(text);
    else
      while (place < Place.Key && this.out.length > start && this.out.codeAt(this.out.length - 1) === Char.Space)
        this.out.length--;
    this.writeInline(decoration, place);
  }

  /** Writes a value as it was read. `rest` is the text of a block scalar, which follows the comment. */
  protected writeSource([head, rest]: [string, string], place: Place, decoration: NodeDecoration): void {
    this.writeAtom(head, place, decoration);
    this.out.append(rest);
    if (rest !== "") this.blockEnd = this.out.length;
  }

  /** Writes a string. It is first copied in plain, which suits most strings, and is rewritten if it needs a style. */
  protected writeString(text: string, place: Place, parent: number, decoration: NodeDecoration | undefined): void {
    const { out } = this;
    this.writeHead(place, decoration);
    const start = out.length;
    const traits = out.appendExamined(text);
    if (decoration !== undefined || place >= Place.Key || this.settings.quoteAll || !this.staysPlain(text, traits))
      this.restyle(text, traits, start, place, parent, decoration);
    else if (this.mayFold(traits)) foldLine(out, start, "", traits, this.inner(place, parent), this.foldWidth);
  }

  /** Whether a string with no node of its own can go without quotes in a block. */
  protected staysPlain(text: string, traits: number): boolean {
    return (traits & this.notPlain) === 0 && !this.quotesAll && canBePlain(text, traits);
  }

  private mayFold(traits: number): boolean {
    return (traits & Trait.Space) !== 0 && this.mayPassWidth();
  }

  /** Puts the string that was copied in at `start` into the style that it needs. */
  protected restyle(
    text: string,
    traits: number,
    start: number,
    place: Place,
    parent: number,
    decoration: NodeDecoration | undefined,
  ): void {
    const { settings, host, out } = this;
    const indent = this.inner(place, parent);
    const noBlock = place >= Place.Key || (host !== undefined && host.blockScalars === undefined);
    const needs: StringNeeds = {
      inFlow: place >= Place.Flow,
      // An indent indicator is one digit, and at the root readers disagree on what it counts from.
      block: noBlock ? "no" : place === Place.Root || indent - parent > 9 ? "unindented" : "yes",
      typed: decoration?.typed === true,
      wanted: this.quotesAll ? "double" : (decoration?.style as ScalarStyle | undefined),
    };
    const isKey = place === Place.Key || place === Place.FlowKey;
    const style = this.styleFor(text, traits, needs, isKey);
    if (style === "literal" || style === "folded") {
      const header = blockHeader(text, style, indent - parent);
      host?.blockScalars?.push(text);
      out.length = start;
      out.append(header);
      this.writeInline(decoration, place);
      if (style === "literal") writeLiteralLines(out, text, indent);
      else writeFoldedLines(out, text, traits, indent, this.foldWidth);
      this.blockEnd = out.length;
      if (header.endsWith("+")) this.keptAt = out.length;
      return;
    }

    if (style === "single" && !(traits & Trait.Apostrophe)) out.enclose(start, Char.SingleQuote);
    else if (style !== "plain") {
      out.length = start;
      out.append(
        style === "single" ? singleQuoted(text) : (settings.json ? jsonQuoted : doubleQuoted)(text, settings.unicode),
      );
    }
    if (!isKey && this.mayFold(traits))
      foldLine(out, start, style === "plain" ? "" : style === "single" ? "'" : '"', traits, indent, this.foldWidth);
    this.writeInline(decoration, place);
  }

  protected styleFor(text: string, traits: number, needs: StringNeeds, isKey: boolean): ScalarStyle {
    const { settings } = this;
    return chooseStyle(
      text,
      traits,
      settings.quoteAll && !isKey ? inQuotes(text, traits, needs, settings) : needs,
      settings,
    );
  }

  /** Whether the line may be past its width. Only `out.columnAt` tells for sure. */
  protected mayPassWidth(): boolean {
    return this.out.length - this.out.lineStart > this.settings.lineWidth;
  }
}

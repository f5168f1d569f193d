import type { Trivia } from "../tree/comments.js";
import type { YamlNode } from "../tree/nodes.js";
import type { CollectionStyle, ScalarStyle } from "../tree/styles.js";
import type { DumpSettings } from "./options.js";
import { chooseStyle, type StringNeeds } from "./quoting.js";
import {
  blockHeader,
  blockLines,
  doubleQuoted,
  folded,
  jsonQuoted,
  newLine,
  singleQuoted,
  widthOf,
} from "./scalars.js";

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
export interface Dress {
  /** The anchor and tag as written, or `""`. */
  readonly properties: string;
  readonly style: ScalarStyle | CollectionStyle | undefined;
  /** See {@link StringNeeds.typed}. */
  readonly typed: boolean;
  readonly trivia: Trivia | undefined;
}

/** The habits of a file that new text is written into, which take the place of go-yaml's. */
export interface House {
  /** How far a mapping, and a list's dash, stand to the right of their key. */
  readonly mappingStep: number;
  readonly sequenceStep: number;
  /** How far an item stands to the right of its dash. */
  readonly itemStep: number;
  /** What stands inside `{ }` and `[ ]`, and after a comma. */
  readonly bracePadding: string;
  readonly bracketPadding: string;
  readonly commaSpace: string;
  readonly nullText: string;
  /** Collects the strings that are written as `|` or `>` blocks. Without it, none are. */
  readonly blockScalars: string[] | undefined;
  /** Whether every string and key is to have double quotes, as in JSON. */
  readonly quotesAll: boolean;
  readonly handles: ReadonlyMap<string, string>;
  /** Whether a node's anchor is to be written. */
  keepsAnchor(node: YamlNode): boolean;
  /** Whether `*name` would find this target in the file. One built by hand may not know its target. */
  reaches(name: string, target: YamlNode | undefined): boolean;
}

const ITEM_STEP = 2;

/**
 * The emitter's base: the text so far, indentation, comments and scalars. Collections and values are layered on it:
 * `Writer`, `CollectionWriter`, `Emitter`. The text never ends in a line break; each line starts with its own.
 */
export class Writer {
  out = "";
  /** Kept up to date only inside brackets. */
  protected column = 0;
  /** The length of `out` at the end of a `|+` scalar, whose value an empty line would change. */
  protected keptAt = -1;

  constructor(
    protected readonly settings: DumpSettings,
    protected readonly house: House | undefined,
  ) {}

  /** The column of what is nested in a value at `place`, under a collection in column `parent`. */
  protected inner(place: Place, parent: number): number {
    const { house } = this;
    if (place === Place.Item) return parent + (house === undefined ? ITEM_STEP : house.itemStep);
    const step = house === undefined ? this.settings.indent : house.mappingStep;
    if (place === Place.Root) return Math.max(parent, 0) + step;
    // go-yaml goes to the next multiple of the indent, not a fixed step further.
    const column = house === undefined ? parent + step - (parent % step) : parent + step;
    return place === Place.Explicit ? Math.max(column, parent + ITEM_STEP) : column;
  }

  /** The column of a block collection's entries. */
  protected blockIndent(place: Place, parent: number, isSequence: boolean): number {
    if (place === Place.Root) return Math.max(parent, 0);
    if (!isSequence || place !== Place.Value) return this.inner(place, parent);
    if (this.house !== undefined) return parent + this.house.sequenceStep;
    return Math.max(this.inner(place, parent) - (this.settings.compactSeqIndent ? ITEM_STEP : 0), parent);
  }

  /** Appends text that may hold line breaks, and keeps `column` right. */
  protected put(text: string): void {
    this.out += text;
    const lastBreak = text.lastIndexOf("\n");
    this.column = lastBreak < 0 ? this.column + widthOf(text) : widthOf(text.slice(lastBreak + 1));
  }

  /** What separates a value from the indicator before it. */
  protected gapBefore(place: Place): string {
    return place >= Place.Value && place <= Place.Explicit ? " " : "";
  }

  /** Writes comment lines and empty lines. */
  protected writeLines(lines: readonly string[], indent: number): void {
    for (const line of lines) {
      if (line !== "") this.out += newLine(indent) + line;
      else if (this.out.length !== this.keptAt) this.out += "\n";
    }
  }

  /** Writes the comment that follows a value on its line. Inside brackets it waits for the comma. */
  protected writeInline(dress: Dress | undefined, place: Place): void {
    const inline = dress?.trivia?.inline;
    if (inline !== undefined && place < Place.Key) this.out += ` ${inline}`;
  }

  /** Writes a scalar that needs no quotes and has no spaces to fold at. It may be empty. */
  protected writeAtom(text: string, place: Place, dress: Dress | undefined): void {
    const written =
      dress === undefined || dress.properties === ""
        ? text
        : `${dress.properties}${text === "" && place < Place.Key ? "" : " "}${text}`;
    if (place >= Place.Flow) {
      this.out += written;
      this.column += written.length;
    } else if (written !== "") this.out += this.gapBefore(place) + written;
    this.writeInline(dress, place);
  }

  /** Writes a string. Outside brackets, `column` is where the line stands before it. */
  protected writeString(text: string, place: Place, parent: number, column: number, dress: Dress | undefined): void {
    const { settings } = this;
    const needs: StringNeeds = {
      inFlow: place >= Place.Flow,
      // An indent indicator is one digit, and at the root readers disagree on what it counts from.
      block:
        place >= Place.Key || (this.house !== undefined && this.house.blockScalars === undefined)
          ? "no"
          : place === Place.Root || this.inner(place, parent) - parent > 9
            ? "unindented"
            : "yes",
      typed: dress?.typed === true,
      wanted: this.house?.quotesAll ? "double" : (dress?.style as ScalarStyle | undefined),
    };
    const style = chooseStyle(text, needs, settings);
    const head = this.gapBefore(place) + (dress?.properties ? `${dress.properties} ` : "");
    const indent = this.inner(place, parent);
    if (style === "literal" || style === "folded") {
      const header = blockHeader(text, style, indent - parent);
      this.house?.blockScalars?.push(text);
      this.out += head + header;
      this.writeInline(dress, place);
      this.out += blockLines(text, style, indent, settings.lineWidth);
      if (header.endsWith("+")) this.keptAt = this.out.length;
      return;
    }

    let line = text;
    if (style === "single") line = singleQuoted(text);
    else if (style === "double") line = (settings.json ? jsonQuoted : doubleQuoted)(text, settings.unicode);
    const start = (needs.inFlow ? this.column : column) + head.length;
    if (start + line.length > settings.lineWidth && place !== Place.Key && place !== Place.FlowKey) {
      line = folded(line, style === "plain" ? "" : style === "single" ? "'" : '"', {
        column: start,
        indent,
        width: settings.lineWidth,
      });
    }
    if (needs.inFlow) this.put(head + line);
    else this.out += head + line;
    this.writeInline(dress, place);
  }
}

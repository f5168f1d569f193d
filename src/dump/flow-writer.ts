import type { Trivia } from "../nodes/comments.js";
import { isNode, triviaOf } from "../nodes/nodes.js";
import { keyText } from "../represent/key-order.js";
import { atomText, mayBeNode, unsupported } from "../represent/represent.js";
import { Char } from "../text/chars.js";
import { type NodeDecoration, Place, Writer } from "./writer.js";

/** A collection to write. A mapping has a key for each value; a sequence has none. */
export interface Collection {
  readonly keys: readonly unknown[] | undefined;
  readonly values: readonly unknown[];
  readonly decoration: NodeDecoration | undefined;
}

/** go-yaml writes a key of more bytes than this after `?`. */
export const LONGEST_SIMPLE_KEY = 128;
const LINE_BREAK = /[\n\r\x85\u2028\u2029]/;
const NO_LINES: readonly string[] = [];

/** The length of a text in UTF-8. */
export const byteLength = (text: string): number =>
  /[^\0-\x7f]/.test(text) ? new TextEncoder().encode(text).length : text.length;

/** Writes keys and flow collections. */
export abstract class FlowWriter extends Writer {
  /** Writes any value, and returns false if it is one to leave out. */
  protected abstract write(value: unknown, place: Place, parent: number): boolean;

  /** The comments of a child, if it is a node that has any. */
  protected triviaOf(child: unknown): Trivia | undefined {
    return mayBeNode(child) && isNode(child) && !this.settings.json && !this.host?.quotesAll
      ? triviaOf(child)
      : undefined;
  }

  protected hasComments(child: unknown): boolean {
    const trivia = this.triviaOf(child);
    return (
      trivia !== undefined && (trivia.inline !== undefined || trivia.before.some(Boolean) || trivia.below.length > 0)
    );
  }

  /** The comment lines above an entry: the key's, then those that cannot stay between the key and its value. */
  protected linesAbove(key: unknown, value: unknown, inFlow = false): readonly string[] {
    const keyTrivia = this.triviaOf(key);
    const above = this.triviaOf(value)?.before ?? NO_LINES;
    if (keyTrivia === undefined) return above;
    const inline = keyTrivia.inline !== undefined && (inFlow || this.isSimpleKey(key)) ? [keyTrivia.inline] : [];
    return [...keyTrivia.before, ...inline, ...above];
  }

  /** The content of a child that is written as a scalar. */
  protected scalarTextOf(child: unknown): string | undefined {
    const shown = this.values.represent(child);
    if (typeof shown !== "object" || shown === null) return typeof shown === "string" ? shown : atomText(shown);
    if (!isNode(shown) || shown.kind !== "scalar") return undefined;
    return shown.hidden.spelled === undefined ? this.scalarTextOf(shown.value) : keyText(shown);
  }

  /** Whether a key can go without `?`. */
  protected isSimpleKey(key: unknown): boolean {
    const shown = this.values.represent(key);
    if (isNode(shown) && shown.kind === "alias") return this.isSimpleKey(shown.target ?? shown.name);
    const text = this.scalarTextOf(shown);
    const properties = isNode(shown) ? (shown.anchor ?? "") + (shown.tag ?? "") : "";
    return text !== undefined && !LINE_BREAK.test(text) && byteLength(properties + text) <= LONGEST_SIMPLE_KEY;
  }

  /** Writes an implicit key and its colon. An alias needs a space first, or the colon would be part of its name. */
  protected writeSimpleKey(key: unknown, place: Place.Key | Place.FlowKey): void {
    const start = this.out.length;
    this.write(key ?? null, place, 0);
    if (this.out.length > start && this.out.codeAt(start) === Char.Star) this.out.appendCode(Char.Space);
    this.out.appendCode(Char.Colon);
  }

  /** Writes a collection in brackets. With comments inside, or in canonical form, each entry has its own line. */
  protected writeFlow(collection: Collection, place: Place, parent: number): void {
    const { keys, values } = collection;
    const indent = this.inner(place, parent);
    const spread = this.openFlow(collection, place, parent);
    let count = 0;
    for (let index = 0; index < values.length; index++) {
      const start = this.out.length;
      this.leadInto(collection, index, indent, spread ? -1 : count);
      if (keys !== undefined) this.writeFlowKey(keys[index], indent);
      if (
        this.write(values[index], Place.Flow, indent) ||
        (keys === undefined && this.write(null, Place.Flow, indent))
      ) {
        if (spread) this.endFlowLine(values[index], indent);
        count++;
      } else this.out.length = start;
    }
    this.closeFlow(collection, place, parent, count === 0 ? undefined : spread);
  }

  /** The comments below a collection's last entry. Those after the root are written by its document. */
  protected linesBelow({ decoration }: Collection, parent: number): readonly string[] {
    return parent < 0 || decoration?.trivia === undefined ? NO_LINES : decoration.trivia.after.filter(Boolean);
  }

  protected paddingOf({ keys }: Collection): string {
    return (keys === undefined ? this.host?.bracketPadding : this.host?.bracePadding) ?? "";
  }

  /** Writes the opening bracket, and returns whether the entries need a line each. */
  private openFlow(collection: Collection, place: Place, parent: number): boolean {
    const { keys, values, decoration } = collection;
    this.writeHead(place, decoration);
    this.out.appendCode(keys === undefined ? Char.OpenBracket : Char.OpenBrace);
    if (this.settings.canonical || this.linesBelow(collection, parent).length > 0) return true;
    return values.some(this.hasComments, this) || keys?.some(this.hasComments, this) === true;
  }

  /** Writes what comes before an entry, given how many are already on the line; -1 if each has its own. */
  private leadInto(collection: Collection, index: number, indent: number, count: number): void {
    const { out } = this;
    if (count < 0)
      this.writeLines(
        this.linesAbove(collection.keys?.[index], collection.values[index], true).filter(Boolean),
        indent,
      );
    else if (count > 0) out.appendCode(Char.Comma);
    if (
      count < 0 ||
      this.host?.spreadsFlow ||
      (this.mayPassWidth() && out.columnAt(out.length) > this.settings.lineWidth)
    )
      out.newLine(indent);
    else out.append(count > 0 ? (this.host?.commaSpace ?? " ") : this.paddingOf(collection));
  }

  private endFlowLine(value: unknown, indent: number): void {
    const { inline, below = NO_LINES } = this.triviaOf(value) ?? {};
    this.out.append(inline === undefined ? "," : `,${this.afterValue(inline)}`);
    this.writeLines(below.filter(Boolean), indent);
  }

  /** `spread` is `undefined` if no entry was written. */
  private closeFlow(collection: Collection, place: Place, parent: number, spread: boolean | undefined): void {
    const indent = this.inner(place, parent);
    const below = this.linesBelow(collection, parent);
    this.writeLines(below, indent);
    // The spec forbids a closing bracket in its key's column, though many parsers allow it, so indent it further.
    if (spread || below.length > 0)
      this.out.newLine(this.settings.canonical || parent < 0 ? Math.max(parent, 0) : indent);
    else if (spread === false && this.host?.spreadsFlow) this.out.newLine(Math.max(parent, 0));
    else if (spread === false) this.out.append(this.paddingOf(collection));
    this.out.appendCode(collection.keys === undefined ? Char.CloseBracket : Char.CloseBrace);
    this.writeInline(collection.decoration, place);
  }

  protected writeFlowKey(key: unknown, indent: number): void {
    const { out, settings } = this;
    if (settings.json) {
      const text = this.scalarTextOf(isNode(key) && key.kind === "alias" ? key.target : key);
      if (text === undefined) throw unsupported("in JSON, a collection as a key");
      this.writeSimpleKey(text, Place.FlowKey);
    } else if (!settings.canonical && this.isSimpleKey(key)) this.writeSimpleKey(key, Place.FlowKey);
    else {
      out.append("? ");
      this.write(key ?? null, Place.Flow, indent);
      if (settings.canonical) out.newLine(indent);
      out.append(settings.canonical ? ":" : " :");
    }
    out.append(this.host?.colonSpace ?? " ");
  }
}

import type { Trivia } from "../tree/comments.js";
import { isNode, triviaOf } from "../tree/nodes.js";
import { keyText } from "./key-order.js";
import { LINE_WIDTH } from "./options.js";
import { isSimplyPlain } from "./quoting.js";
import { atomText, represent, unsupported } from "./represent.js";
import { newLine, widthOf } from "./scalars.js";
import { tooDeep } from "./survey.js";
import { type Dress, Place, Writer } from "./writer.js";

/** go-yaml writes a key of more bytes than this after `?`. */
const LONGEST_SIMPLE_KEY = 128;
const MOST_CACHED_KEYS = 4096;
const LINE_BREAK = /[\n\r\x85\u2028\u2029]/;

/** A string key as it is written in a block mapping, with its colon. */
interface KeyForm {
  readonly text: string;
  readonly width: number;
}

const byteLength = (text: string): number =>
  /[^\0-\x7f]/.test(text) ? new TextEncoder().encode(text).length : text.length;

/** Block and flow collections. A mapping comes as two lists, of keys and of values; a sequence has no keys. */
export abstract class CollectionWriter extends Writer {
  /** The column of the whole value's entries, if it is a block collection that has nothing before them. */
  topColumn = -1;
  protected depth = 0;
  private readonly keyForms = new Map<string, KeyForm>();

  /** Writes any value, and returns false if it is one to leave out. */
  abstract write(value: unknown, place: Place, parent: number, column: number): boolean;

  /** The comments of a child, if it is a node that has any. */
  protected triviaOf(child: unknown): Trivia | undefined {
    return typeof child === "object" && !this.settings.json && isNode(child) ? triviaOf(child) : undefined;
  }

  protected writeCollection(
    keys: readonly unknown[] | undefined,
    values: readonly unknown[],
    place: Place,
    parent: number,
    column: number,
    dress: Dress | undefined,
  ): void {
    if (++this.depth > this.settings.maxDepth) throw tooDeep(this.settings);
    const inBrackets = place >= Place.Key || values.length === 0 || this.prefersFlow(keys, values, dress);
    if (inBrackets || !this.writeBlock(keys, values, place, parent, dress)) {
      if (place < Place.Flow) this.column = column;
      this.put(this.gapBefore(place) + (dress?.properties ? `${dress.properties} ` : ""));
      this.writeFlow(keys, inBrackets ? values : [], this.inner(place, parent), parent, dress);
      this.writeInline(dress, place);
    }
    this.depth--;
  }

  private prefersFlow(
    keys: readonly unknown[] | undefined,
    values: readonly unknown[],
    dress: Dress | undefined,
  ): boolean {
    const { flow, flowSimpleCollections, lineWidth } = this.settings;
    if (flow || dress?.style === "flow") return true;
    if (!flowSimpleCollections) return false;
    // go-yaml's estimate: the scalars' bytes, and two for the brackets and for each separator.
    let room = lineWidth === Infinity ? LINE_WIDTH : lineWidth;
    for (const child of keys === undefined ? values : [...keys, ...values]) {
      const text = this.scalarTextOf(child);
      const trivia = this.triviaOf(child);
      if (text === undefined || trivia?.inline !== undefined || trivia?.before.some(Boolean)) return false;
      room -= byteLength(text) + 2;
      if (room < 0) return false;
    }
    return true;
  }

  /** The content of a child that is written as a scalar. */
  private scalarTextOf(child: unknown): string | undefined {
    const shown = represent(child, this.settings);
    if (typeof shown !== "object" || shown === null) return typeof shown === "string" ? shown : atomText(shown);
    if (!isNode(shown) || shown.kind !== "scalar") return undefined;
    return shown.hidden.spelled === undefined ? this.scalarTextOf(shown.value) : keyText(shown);
  }

  /** Whether a key can go without `?`. */
  private isSimpleKey(key: unknown): boolean {
    if (isNode(key) && key.kind === "alias")
      return key.target === undefined || key.target.kind === "scalar"
        ? this.isSimpleKey(key.target ?? key.name)
        : false;
    const text = this.scalarTextOf(key);
    if (text === undefined) return false;
    const shown = typeof key === "object" ? represent(key, this.settings) : undefined;
    const properties = isNode(shown) ? (shown.anchor ?? "") + (shown.tag ?? "") : "";
    return !LINE_BREAK.test(text) && byteLength(properties + text) <= LONGEST_SIMPLE_KEY;
  }

  /** The text of an implicit key. An alias gets a space after it, or its name would take in the colon. */
  private simpleKeyText(key: unknown, place: Place.Key | Place.FlowKey): string {
    const { out, column } = this;
    this.out = "";
    this.write(key ?? null, place, 0, 0);
    const text = this.out;
    this.out = out;
    this.column = column;
    return text.startsWith("*") ? `${text} ` : text;
  }

  /** Keys repeat, so each string's form is worked out once. */
  private keyForm(key: unknown): KeyForm | undefined {
    let form = typeof key === "string" ? this.keyForms.get(key) : undefined;
    if (form !== undefined) return form;
    if (typeof key === "string" && key.length <= LONGEST_SIMPLE_KEY && isSimplyPlain(key))
      form = { text: `${key}:`, width: key.length + 1 };
    else if (this.isSimpleKey(key)) {
      const text = `${this.simpleKeyText(key, Place.Key)}:`;
      form = { text, width: widthOf(text) };
    } else return undefined;
    if (typeof key === "string" && this.keyForms.size < MOST_CACHED_KEYS) this.keyForms.set(key, form);
    return form;
  }

  /** Writes a block collection. If every entry is left out, it writes nothing and returns false. */
  private writeBlock(
    keys: readonly unknown[] | undefined,
    values: readonly unknown[],
    place: Place,
    parent: number,
    dress: Dress | undefined,
  ): boolean {
    const before = this.out;
    const indent = this.blockIndent(place, parent, keys === undefined);
    let opening = place === Place.Value ? newLine(indent) : place === Place.Root ? "" : " ".repeat(indent - parent - 1);
    if (this.depth === 1 && !dress?.properties) this.topColumn = indent;
    if (dress !== undefined) {
      const head = [dress.properties, dress.trivia?.inline].filter(Boolean).join(" ");
      if (head !== "") this.out += this.gapBefore(place) + head;
      if (head !== "") opening = newLine(indent);
    }
    if (keys === undefined) this.writeItems(values, indent, opening);
    else if (!this.writeEntries(keys, values, indent, opening)) {
      this.out = before;
      return false;
    }
    if (dress?.trivia !== undefined && place !== Place.Root) this.writeLines(dress.trivia.after, indent);
    return true;
  }

  /** Writes the comments above an entry, and returns what must then come before the entry itself. */
  private writeAbove(lines: readonly string[] | undefined, indent: number, lead: string): string {
    const first = lead.startsWith("\n") ? 0 : (lines?.findIndex(Boolean) ?? -1);
    if (lines === undefined || first < 0) return lead;
    if (lead === "") this.out += lines[first];
    this.writeLines(lines.slice(lead === "" ? first + 1 : first), indent);
    return newLine(indent);
  }

  private writeItems(items: readonly unknown[], indent: number, opening: string): void {
    const next = newLine(indent);
    let lead = opening;
    for (const item of items) {
      if (typeof item === "object") lead = this.writeAbove(this.triviaOf(item)?.before, indent, lead);
      this.out += `${lead}-`;
      if (!this.write(item, Place.Item, indent, indent + 1)) this.write(null, Place.Item, indent, indent + 1);
      lead = next;
    }
  }

  private writeEntries(keys: readonly unknown[], values: readonly unknown[], indent: number, opening: string): boolean {
    const next = newLine(indent);
    let lead = opening;
    let wroteAny = false;
    for (let index = 0; index < keys.length; index++) {
      const before = this.out;
      const key = keys[index];
      const value = values[index];
      const own =
        typeof key === "string" && typeof value !== "object"
          ? lead
          : this.writeAbove(this.linesAbove(key, value), indent, lead);
      const form = this.keyForm(key);
      let written: boolean;
      if (form !== undefined) {
        this.out += own + form.text;
        written = this.write(value, Place.Value, indent, indent + form.width);
      } else {
        this.out += `${own}?`;
        this.write(key, Place.Explicit, indent, indent + 1);
        this.out += `${next}:`;
        written = this.write(value, Place.Explicit, indent, indent + 1);
      }
      if (written) [lead, wroteAny] = [next, true];
      else this.out = before;
    }
    return wroteAny;
  }

  /** An entry's comment lines: its key's, then those that have no place of their own once it is on one line. */
  private linesAbove(key: unknown, value: unknown): string[] | undefined {
    const [keyTrivia, valueTrivia] = [this.triviaOf(key), this.triviaOf(value)];
    if (keyTrivia === undefined) return valueTrivia?.before;
    const inline = keyTrivia.inline !== undefined && this.isSimpleKey(key) ? [keyTrivia.inline] : [];
    return [...keyTrivia.before, ...inline, ...(valueTrivia?.before ?? [])];
  }

  /** Writes a collection in brackets. With comments inside, or in canonical form, each entry has its own line. */
  private writeFlow(
    keys: readonly unknown[] | undefined,
    values: readonly unknown[],
    indent: number,
    parent: number,
    dress: Dress | undefined,
  ): void {
    const { house, settings } = this;
    const commented = (child: unknown): boolean => {
      const trivia = this.triviaOf(child);
      return trivia !== undefined && (trivia.inline !== undefined || trivia.before.some(Boolean));
    };
    // The comments after the root are written by its document.
    const last = parent < 0 ? [] : (dress?.trivia?.after ?? []);
    const spread = settings.canonical || last.some(Boolean) || values.some(commented) || keys?.some(commented);
    const padding = (keys === undefined ? house?.bracketPadding : house?.bracePadding) ?? "";
    this.put(keys === undefined ? "[" : "{");
    let count = 0;
    for (let index = 0; index < values.length; index++) {
      const { out, column } = this;
      const value = values[index];
      if (spread) {
        const lines = keys === undefined ? this.triviaOf(value)?.before : this.linesAbove(keys[index], value);
        this.writeLines(lines?.filter(Boolean) ?? [], indent);
        this.put(newLine(indent));
      } else {
        if (count > 0) this.put(",");
        this.put(this.column > settings.lineWidth ? newLine(indent) : count > 0 ? (house?.commaSpace ?? " ") : padding);
      }
      if (keys !== undefined) this.writeFlowKey(keys[index], indent);
      if (this.write(value, Place.Flow, indent, 0) || (keys === undefined && this.write(null, Place.Flow, indent, 0))) {
        const inline = spread ? this.triviaOf(value)?.inline : undefined;
        if (spread) this.out += inline === undefined ? "," : `, ${inline}`;
        count++;
      } else [this.out, this.column] = [out, column];
    }
    this.writeLines(last.filter(Boolean), indent);
    // A closing bracket may share its key's column only by a widespread allowance, so it stands further in.
    const closing = settings.canonical || parent < 0 ? Math.max(parent, 0) : indent;
    if (spread && (count > 0 || last.some(Boolean))) this.put(newLine(closing));
    else if (count > 0) this.put(padding);
    this.put(keys === undefined ? "]" : "}");
  }

  private writeFlowKey(key: unknown, indent: number): void {
    const { json, canonical } = this.settings;
    if (json) {
      const text = isNode(key) && key.kind === "alias" ? this.scalarTextOf(key.target) : this.scalarTextOf(key);
      if (text === undefined) throw unsupported("in JSON, a collection as a key");
      this.put(`${this.simpleKeyText(text, Place.FlowKey)}: `);
    } else if (!canonical && this.isSimpleKey(key)) this.put(`${this.simpleKeyText(key, Place.FlowKey)}: `);
    else {
      this.put("? ");
      this.write(key ?? null, Place.Flow, indent, 0);
      this.put(canonical ? `${newLine(indent)}: ` : " : ");
    }
  }
}

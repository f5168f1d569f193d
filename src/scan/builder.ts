// Builds values from the scanner's operations. Wherever the parser's builder would throw, this one declines.

import type { LoadSettings } from "../input/load-options.js";
import { setOwn } from "../input/own-keys.js";
import { decodeScalar } from "../parse/content.js";
import { expansionLimit } from "../rules/link.js";
import { Merger, objectTarget } from "../rules/merge.js";
import { readPlain, type SchemaName, schemaOf } from "../schema/schemas.js";
import { losesDigits } from "../schema/spelling.js";
import type { Source } from "../text/source.js";
import { unshared } from "../text/strings.js";
import { fillIn, hasVariables } from "../variables/template.js";
import { valueOfVariable } from "../variables/variables.js";
import { objectFor } from "./objects.js";
import { Head, Op, Result, Size } from "./ops.js";
import { decline, type Scanner } from "./scanner.js";
import { taggedValue } from "./tags.js";

/** An anchored value, and no less than its size if written out. The size is -1 until the value is whole. */
interface Anchored {
  value: unknown;
  size: number;
}

/** What a document's directives say. */
export interface Dialect {
  readonly schema: SchemaName;
  readonly handles: ReadonlyMap<string, string> | undefined;
}

type Entries = Record<string, unknown>;

/** Builds the documents of one text, each after it has been scanned. */
export class ScanBuilder {
  /** No less than what aliases have added so far, as `maxExpansion` counts. */
  expansion = 0;
  /** The anchors of the current document. */
  anchors: Map<string, Anchored> | undefined = undefined;
  /** How many nodes of the current document have a custom tag, and whether those are being called. */
  tagCalls = 0;
  callsTags = false;
  private readonly text: string;
  private names: string[];
  /** Whether a slice of the source is a finished value, and a mapping an object. */
  private readonly isDirect: boolean;
  private ops: Int32Array;
  private at = 0;
  private decoded = "";
  private dialect: Dialect = { schema: "core", handles: undefined };
  private variables: Map<string, string | undefined> | undefined = undefined;

  constructor(
    private readonly scanner: Scanner,
    readonly source: Source,
    readonly settings: LoadSettings,
    nameCount: number,
  ) {
    this.text = source.text;
    this.names = new Array(nameCount).fill("");
    this.ops = scanner.words;
    this.isDirect = !source.isTransient && settings.variables === undefined && settings.maps !== "map";
  }

  /** The value of the document that was scanned last. */
  document(dialect: Dialect): unknown {
    const { expansion } = this;
    const names = this.settings.tags.length > 0 ? this.names.slice() : this.names;
    this.variables = undefined;
    const value = this.build(dialect, false);
    if (this.tagCalls === 0) return value;
    // As under the parser, no tag is called for a document that has a bad tag or alias.
    [this.expansion, this.names] = [expansion, names];
    return this.build(dialect, true);
  }

  private build(dialect: Dialect, callsTags: boolean): unknown {
    this.tagCalls = 0;
    this.callsTags = callsTags;
    const { bytes, words } = this.scanner;
    const [start, end] = [words[Result.DecodedStart], words[Result.DecodedEnd]];
    this.decoded = start === end ? "" : bytes.toString("latin1", start, end);
    this.ops = words;
    this.at = words[Result.OpsStart] >> 2;
    this.dialect = dialect;
    this.anchors = undefined;
    return this.next();
  }

  /** The value of the next node. This stays small, so that the runtime inlines it into the loops. */
  private next(): unknown {
    const { ops, at } = this;
    const kind = ops[at] & (Head.Kind | Head.Untyped);
    this.at = at + Size.Op;
    if (this.isDirect) {
      if (kind === Op.Text) return this.text.slice(ops[at + 1], ops[at + 2]);
      if (kind === Op.Mapping) return this.fillObject(ops[at + 1]);
    }
    return kind === Op.Sequence ? this.fillArray(ops[at + 1]) : this.other(kind, at);
  }

  private fillArray(count: number): unknown[] {
    const array = new Array(count);
    for (let index = 0; index < count; index++) array[index] = this.next();
    return array;
  }

  /** Most of a load is spent here, so a key and a slice of the source are read with no call. */
  private fillObject(count: number): Entries {
    const { ops, names, text, isDirect } = this;
    const object = objectFor(count);
    let merger: Merger<unknown, unknown> | undefined;
    let { at } = this;
    for (let left = count; left > 0; left--) {
      const head = ops[at];
      if ((head & Head.Kind) === Op.Key) {
        if (ops[at + 2] >= ops[at + 1]) names[head >> Head.NameShift] = text.slice(ops[at + 1], ops[at + 2]);
        at += Size.Op;
      }
      const name = names[head >> Head.NameShift];
      if ((ops[at] & (Head.Kind | Head.Untyped)) === Op.Text && (head & Head.CheckedKey) === 0 && isDirect) {
        object[name] = text.slice(ops[at + 1], ops[at + 2]);
        at += Size.Op;
      } else {
        this.at = at;
        if (head & Head.CheckedKey) merger = this.addChecked(object, name, head, merger);
        else object[name] = this.next();
        at = this.at;
      }
    }
    this.at = at;
    return object;
  }

  /** Adds an entry whose key may be a repeat or special, and returns the mapping's merger if it has one by now. */
  private addChecked(
    object: Entries,
    name: string,
    head: number,
    merger: Merger<unknown, unknown> | undefined,
  ): Merger<unknown, unknown> | undefined {
    if (head & Head.SpecialKey && this.merges(head, name)) return this.merge(merger, new Merger(objectTarget(object)));
    if (Object.hasOwn(object, name)) this.checkRepeat(name, merger);
    if (head & Head.SpecialKey) setOwn(object, name, this.next());
    else object[name] = this.next();
    return merger;
  }

  private fillMap(count: number): Map<unknown, unknown> {
    const map = new Map<unknown, unknown>();
    let merger: Merger<unknown, unknown> | undefined;
    for (let left = count; left > 0; left--) {
      const head = this.ops[this.at];
      const name = (head & Head.Kind) === Op.Key ? this.readKey() : this.names[head >> Head.NameShift];
      if (this.merges(head, name)) merger = this.merge(merger, new Merger(map));
      else {
        const key = head & Head.PlainKey ? this.typed(name) : name;
        // Two dates can be one key.
        if (typeof key === "object" && key !== null) decline();
        if (map.has(key)) this.checkRepeat(key, merger);
        map.set(key, this.next());
      }
    }
    return map;
  }

  private readKey(): string {
    const { ops, at, names } = this;
    const place = ops[at] >> Head.NameShift;
    this.at = at + Size.Op;
    if (ops[at + 2] >= ops[at + 1]) names[place] = this.kept(this.text.slice(ops[at + 1], ops[at + 2]));
    return names[place];
  }

  private checkRepeat(key: unknown, merger: Merger<unknown, unknown> | undefined): void {
    if (!merger?.override(key) && this.settings.uniqueKeys) decline();
  }

  private merges(head: number, name: string): boolean {
    return name === "<<" && (head & Head.PlainKey) !== 0 && this.settings.merge;
  }

  /** Brings in the mappings that the next node lists. A tag may have made one of something else, so none may be called. */
  private merge(earlier: unknown, merger: Merger<unknown, unknown>): Merger<unknown, unknown> {
    if (earlier !== undefined || (this.ops[this.at] & Head.Kind) === Op.Properties) decline();
    const value = this.next();
    if (this.tagCalls > 0) decline();
    merger.merge(
      (Array.isArray(value) ? value : [value]).map((source) => {
        if (source instanceof Map) return source;
        return source?.constructor === Object ? Object.entries(source) : decline();
      }),
    );
    return merger;
  }

  private other(kind: number, at: number): unknown {
    const { ops } = this;
    switch (kind) {
      case Op.Integer:
        return ops[at + 1];
      case Op.Float:
        return this.scanner.view.getFloat64((at + 1) << 2, true);
      case Op.Null:
        return null;
      case Op.True:
        return true;
      case Op.False:
        return false;
      case Op.Mapping:
        return this.settings.maps === "map" ? this.fillMap(ops[at + 1]) : this.fillObject(ops[at + 1]);
      case Op.Properties:
        return this.withProperties(at);
      case Op.Alias:
        return this.alias(this.text.slice(ops[at + 1], ops[at + 2]));
      default:
        return this.scalar(kind, at);
    }
  }

  private scalar(kind: number, at: number): unknown {
    const { ops } = this;
    let text = ((kind & Head.Kind) === Op.Decoded ? this.decoded : this.text).slice(ops[at + 1], ops[at + 2]);
    if ((kind & Head.Kind) === Op.Written) {
      text = decodeScalar(text, ops[at + Size.Op], ops[at + Size.Op + 1]);
      this.at += Size.Op;
    }
    const isFilled = this.settings.variables !== undefined && hasVariables(text);
    text = this.kept(isFilled ? fillIn(text, (name) => this.variable(name)).text : text);
    if ((kind & Head.Untyped) === 0) return text;
    const value = this.typed(text);
    return isFilled && losesDigits(text, value) ? text : value;
  }

  private typed(text: string): unknown {
    return readPlain(text, schemaOf(this.dialect.schema), this.settings.integers);
  }

  private kept(text: string): string {
    return this.source.isTransient ? unshared(text) : text;
  }

  /** Each variable is asked for once in a document. */
  private variable(name: string): string | undefined {
    this.variables ??= new Map();
    if (!this.variables.has(name)) this.variables.set(name, valueOfVariable(this.settings.variables ?? {}, name));
    return this.variables.get(name);
  }

  private withProperties(at: number): unknown {
    const [, anchorStart, anchorEnd, tagStart, tagEnd, end] = this.ops.subarray(at, at + 2 * Size.Op);
    const start = Math.min(anchorEnd > 0 ? anchorStart - 1 : end, tagEnd > 0 ? tagStart : end);
    const anchored: Anchored = { value: undefined, size: -1 };
    if (anchorEnd > 0)
      this.anchors = (this.anchors ?? new Map()).set(this.text.slice(anchorStart, anchorEnd), anchored);
    this.at += Size.Op;
    const { expansion } = this;
    const kind = this.ops[this.at] & Head.Kind;
    anchored.value = this.next();
    if (tagEnd > 0)
      anchored.value = taggedValue(this, this.dialect, this.text.slice(tagStart, tagEnd), kind, anchored.value, start);
    // A node counts as its length, or as 2 if that is more, and each has an operation of three integers or is a key.
    anchored.size = end - start + 2 * (this.at - at) + (this.expansion - expansion);
    return anchored.value;
  }

  private alias(name: string): unknown {
    const anchored = this.anchors?.get(name);
    if (anchored === undefined || anchored.size < 0) decline();
    this.expansion += anchored.size;
    if (this.expansion > expansionLimit(this.settings, this.text.length)) decline();
    return anchored.value;
  }
}

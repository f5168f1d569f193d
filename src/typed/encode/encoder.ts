// Turns a typed value into what `dump` writes: nodes for collections, with plain values wherever those will do.

import { comparableText } from "../../dump/document.js";
import type { ErrorCode } from "../../errors/codes.js";
import { isStackOverflow } from "../../errors/error.js";
import { cached } from "../../input/cached.js";
import { thrownText } from "../../input/classes.js";
import { isObject } from "../../input/options.js";
import { Alias, type Entry, isNode, Mapping, Sequence, type YamlNode } from "../../nodes/nodes.js";
import { keyOrder, keyText } from "../../represent/key-order.js";
import type { Representer } from "../../represent/represent.js";
import { shallowNode } from "../../represent/represent.js";
import { convert, escapeScalar } from "../../represent/to-node.js";
import { printable, quoted } from "../../text/display.js";
import type { EncodeOptions, Encoder } from "../decode/options.js";
import { described, expected, rangeOf } from "../types/describe.js";
import { fieldValue, isDefault } from "../types/empty.js";
import { type FieldTable, type FieldTables, fieldTablesFor, type StructField } from "../types/field-table.js";
import { FORMS, fits } from "../types/forms.js";
import { breachOf } from "../types/limits.js";
import {
  type EntriesShape,
  Form,
  type Modifiers,
  type Shape,
  type StructShape,
  type UnionShape,
  type UnwrappedType,
  unwrapLazy,
} from "../types/shape.js";
import { type AnyType, lineageOf, Type } from "../types/type.js";
import { writeByteSize, writeDuration } from "../types/units.js";
import { type Issue, keyOf, ThrownIssue, validate } from "../validators/standard.js";
import { type AnchoredValue, type TypedValue, WrittenAnchors } from "./anchors.js";
import { entryOf, isLeftOut, keysWritten, MappingDraft } from "./mapping-draft.js";
import { candidatesFor } from "./union-candidates.js";
import { inputFor } from "./write-validator.js";

/** Thrown for a value that is not of its type. It is not an `Error`, as unions throw many and stacks are slow. */
export class EncodeFailure {
  constructor(
    readonly code: ErrorCode,
    readonly reason: string,
    readonly cause: unknown = undefined,
  ) {}
}

/** The node made for a collection under one shape. Reusing it lets `dump` see shared and cyclic values. */
class WrittenCollection {
  failure: EncodeFailure | undefined = undefined;

  constructor(
    readonly shape: Shape,
    readonly modifiers: Modifiers,
    readonly node: YamlNode,
  ) {}
}

const isCollection = ({ form }: Shape): boolean => form >= Form.Array && form <= Form.Struct;

function mismatchOf(type: AnyType, shape: Shape, value: unknown): EncodeFailure {
  const isWhole = shape.form === Form.Int ? Number.isInteger(value) : typeof value === "bigint";
  if (isWhole && "min" in shape)
    return new EncodeFailure("out-of-range", `expected ${rangeOf(shape)}, found ${described(value)}`);
  const wanted = FORMS[shape.form]?.valueWords ?? expected(type);
  return new EncodeFailure("wrong-type", `expected ${wanted}, found ${described(value)}`);
}

/** The member chosen from a union, under the union's own modifiers. */
function chosenMember(type: AnyType, union: UnwrappedType, member: AnyType | undefined, value: unknown): UnwrappedType {
  if (member === undefined) throw mismatchOf(type, union.shape, value);
  const { shape, modifiers } = unwrapLazy(member);
  return { shape, modifiers: { ...modifiers, ...union.modifiers } };
}

/**
 * What the encoder writes.
 * - `"whole"`: everything.
 * - `"data"`: no anchors, styles or comments. For trying a union's members and comparing values.
 * - `"full"`: `"data"`, plus the structs that `omitEmpty` would leave out, since a document may have other keys in
 * them.
 * - `"partial"`: `"full"`, without the fields that do not fit their types.
 * - `"lean"`: no anchors, and no field that has its default value.
 */
export type Mode = "whole" | "data" | "full" | "partial" | "lean";

/** Writes the values of one document. If it throws, `path` is left at the fault. */
export class ValueEncoder {
  readonly path: (string | number)[] = [];
  private readonly written = new Map<unknown, WrittenCollection[]>();
  private readonly unfinished = new Set<YamlNode>();
  /** Undefined if no alias may be written. */
  private readonly anchors: WrittenAnchors | undefined;
  private readonly fieldTables: FieldTables;
  private readonly isDataOnly: boolean;
  private dataOnly: ValueEncoder | undefined = undefined;
  private readonly chosen = new Map<UnionShape, Map<unknown, AnyType>>();

  constructor(
    private readonly representer: Representer,
    private readonly options: EncodeOptions,
    private readonly mode: Mode = "whole",
  ) {
    this.fieldTables = fieldTablesFor(options);
    this.isDataOnly = mode !== "whole" && mode !== "lean";
    this.anchors =
      mode !== "whole" || representer.settings.aliases === "never"
        ? undefined
        : new WrittenAnchors((typed) => this.print(typed));
  }

  /**
   * What to write for a value. `key` is the nearest key above it, which names an automatic anchor. Each level of
   * nesting takes few calls, because 1,000 levels have to fit on the stack.
   */
  write(type: AnyType, value: unknown, key: unknown, encodersAsked = 0): unknown {
    const custom = this.options.encoders && value !== null ? this.encodersOf(type)[encodersAsked] : undefined;
    if (custom !== undefined) return this.writeByEncoder(custom, type, value, key, encodersAsked);
    let target: UnwrappedType = unwrapLazy(type);
    while (target.shape.form === Form.Union && !(value === null && target.modifiers.nullable))
      target = chosenMember(type, target, this.dataEncoder().choose(target.shape, value), value);
    const written = this.begin(type, target, value, key);
    if (!(written instanceof WrittenCollection)) {
      if (target.modifiers.checks !== undefined) this.check(type, value);
      return written;
    }
    const { shape, node } = written;
    try {
      if (shape.form === Form.Struct) {
        const draft = new MappingDraft(node as Mapping, this.fieldTables.of(shape), value as object);
        this.addFields(draft, draft.table, value as object, undefined);
        if (draft.last.length > 0) draft.node.entries = draft.node.entries.concat(draft.last);
      } else if ("value" in shape) (node as Mapping).entries = this.entriesOf(shape, value as object);
      else if ("items" in shape) this.fillList((node as Sequence).items, shape.items, value as unknown[], key);
    } catch (error) {
      if (error instanceof EncodeFailure) written.failure = error;
      throw error;
    }
    this.unfinished.delete(node);
    if (target.modifiers.checks !== undefined) this.check(type, value);
    return node;
  }

  private encodersOf(type: AnyType): Encoder[] {
    return lineageOf(type).flatMap((from) => this.options.encoders?.get(from) ?? []);
  }

  private writeByEncoder(encoder: Encoder, type: AnyType, value: unknown, key: unknown, index: number): unknown {
    let passed: { readonly result: unknown } | undefined;
    const next = (): unknown => {
      passed ??= { result: this.write(type, value, key, index + 1) };
      return passed.result;
    };
    let result: unknown;
    try {
      result = encoder(value as never, next);
    } catch (cause) {
      if (isStackOverflow(cause) || cause instanceof EncodeFailure) throw cause;
      throw new EncodeFailure("invalid-value", printable(thrownText(cause)), cause);
    }
    if (result === undefined || result === passed?.result) return next();
    return this.writeLeaf({ form: Form.Unknown }, unwrapLazy(type).modifiers, result, key);
  }

  /** As {@link write}, but under `"partial"` a value that is not of its type is written as `undefined`. */
  private writePart(type: AnyType, value: unknown, key: unknown): unknown {
    const depth = this.path.length;
    try {
      return this.write(type, value, key);
    } catch (error) {
      if (!(error instanceof EncodeFailure)) throw error;
      this.path.length = depth;
      return undefined;
    }
  }

  /** Runs the checks that reading would run, innermost first. */
  private check({ shape, modifiers, takesNull }: AnyType, value: unknown): void {
    const isOwnNull = value === null && takesNull;
    if (shape.form === Form.Lazy && !isOwnNull) this.check(shape.target(), value);
    const member = shape.form === Form.Union && !isOwnNull ? this.dataEncoder().choose(shape, value) : undefined;
    if (member !== undefined) this.check(member, value);
    const breach = breachOf(modifiers.limits, value);
    if (breach !== undefined)
      throw new EncodeFailure(breach.code, `expected ${breach.expected}, found ${described(value)}`);
    for (const { validator, seesNull } of modifiers.checks ?? []) {
      const issues = isOwnNull && !seesNull ? undefined : validate(validator, value).issues;
      if (issues !== undefined) throw this.issueFailure(issues);
    }
  }

  /** The failure for the first of a validator's issues. It adds the issue's own path to `path`. */
  private issueFailure([issue]: readonly Issue[]): EncodeFailure {
    for (const key of Array.from(issue?.path ?? [], keyOf)) this.path.push(typeof key === "number" ? key : String(key));
    const reason = printable(String(issue?.message ?? "the value is not valid"));
    return new EncodeFailure("invalid-value", reason, issue instanceof ThrownIssue ? issue.cause : undefined);
  }

  /** What to write, or a new collection that has yet to be filled. */
  private begin(type: AnyType, { shape: own, modifiers }: UnwrappedType, value: unknown, key: unknown): unknown {
    const isNull = value === null && modifiers.nullable === true;
    const shape: Shape = isNull ? { form: Form.Unknown } : own;
    if (!fits(shape, value) || (value === null && shape.form === Form.Custom)) throw mismatchOf(type, shape, value);
    const anchor = this.anchorFor(shape, value, isNull ? undefined : modifiers.alias);
    if (anchor !== undefined) return new Alias(anchor.node, { comments: modifiers.comment });
    if (!isCollection(shape)) return this.writeLeaf(shape, modifiers, value, key);

    const earlier = cached(this.written, value, () => []);
    const known = earlier.findLast((written) => this.isReusable(written, shape, modifiers));
    if (known?.failure !== undefined) throw known.failure;
    if (known !== undefined) return known.node;
    const written = new WrittenCollection(shape, modifiers, "items" in shape ? new Sequence() : new Mapping());
    earlier.push(written);
    this.unfinished.add(this.decorate(written.node, shape, modifiers, value, key));
    return written;
  }

  /**
   * Whether a node made earlier for this value can be used again. An unfinished one must be, as the value is cyclic.
   */
  private isReusable(written: WrittenCollection, shape: Shape, { anchor, flow, comment }: Modifiers): boolean {
    if (written.shape !== shape) return false;
    if (this.isDataOnly || this.unfinished.has(written.node)) return true;
    const isUnanchored = anchor === undefined || this.anchors === undefined;
    return isUnanchored && flow === written.modifiers.flow && comment === written.modifiers.comment;
  }

  /** The anchor to write an alias of. An anchored object always becomes an alias; other values only with `alias()`. */
  private anchorFor(shape: Shape, value: unknown, alias: Modifiers["alias"]): AnchoredValue | undefined {
    if (alias !== undefined) return this.anchors?.find({ shape, value }, alias);
    const anchor = typeof value === "object" && value !== null ? this.anchors?.of({ shape, value }) : undefined;
    // An inline field's anchor is on the outer mapping, which has other keys too, so it cannot be aliased here.
    return anchor?.node.hidden.subject === value ? anchor : undefined;
  }

  private decorate(node: YamlNode, shape: Shape, modifiers: Modifiers, value: unknown, key: unknown): YamlNode {
    node.hidden.subject = value;
    if (this.isDataOnly) return node;
    if (modifiers.flow && (node.kind === "mapping" || node.kind === "sequence")) node.style = "flow";
    if (modifiers.comment !== undefined) node.comments = { ...node.comments, ...modifiers.comment };
    if (modifiers.anchor !== undefined && node.kind !== "alias") {
      node.anchor = undefined;
      this.anchors?.add({ node, shape, value }, modifiers.anchor, key);
    }
    return node;
  }

  private writeLeaf(shape: Shape, modifiers: Modifiers, value: unknown, key: unknown): unknown {
    let plain = value;
    if (shape.form === Form.Int) plain = (value as number) + 0;
    else if (shape.form === Form.Duration) plain = writeDuration(value as number);
    else if (shape.form === Form.ByteSize) plain = writeByteSize((value as number) + 0);
    else if (shape.form === Form.Validator) {
      const verdict = inputFor(shape.validator, value, this.representer);
      if (verdict.issues !== undefined) throw this.issueFailure(verdict.issues);
      plain = verdict.value ?? null;
    } else if (shape.form === Form.Custom && shape.codec.encode !== undefined) {
      try {
        plain = shape.codec.encode(value) ?? null;
      } catch (cause) {
        if (isStackOverflow(cause)) throw cause;
        throw new EncodeFailure("invalid-value", printable(thrownText(cause)), cause);
      }
    }
    // Sort the keys here: `dump` runs without `sortKeys`, so that structs keep the order of their fields.
    if (this.representer.settings.sortKeys !== false && typeof plain === "object" && shape.form >= Form.Unknown)
      plain = convert(plain, this.representer.with({ anchorName: undefined }));
    if (modifiers.flow === undefined && modifiers.comment === undefined && modifiers.anchor === undefined) return plain;
    const node = shallowNode(this.representer.represent(plain));
    if (!isNode(plain)) escapeScalar(node, this.representer.settings);
    return this.decorate(node, shape, modifiers, value, key);
  }

  private fillList(items: unknown[], types: readonly AnyType[], list: readonly unknown[], key: unknown): void {
    for (let index = 0; index < list.length; index++) {
      this.path.push(index);
      items.push(this.write(types[index] ?? types[0], list[index], key));
      this.path.pop();
    }
  }

  /** A record's or a map's entries. A record leaves out `undefined`, as `dump` does. */
  private entriesOf(shape: EntriesShape, collection: object): Entry[] {
    const pairs = shape.key === undefined ? Object.entries(collection) : [...(collection as Map<unknown, unknown>)];
    const entries: Entry[] = [];
    const keys = pairs.map(([key]) => key);
    for (const index of keyOrder(keys, this.representer.settings.sortKeys)) {
      const [key, value] = pairs[index];
      if (value === undefined && shape.key === undefined) continue;
      this.path.push(typeof key === "number" ? key : typeof key === "object" ? index : String(key));
      const writtenKey = shape.key === undefined ? key : this.write(shape.key, key, undefined);
      entries.push(entryOf(writtenKey, this.write(shape.value, value, key)));
      this.path.pop();
    }
    return entries;
  }

  /** Writes a struct's fields, except those whose keys are `taken` by the struct that it is merged into. */
  private addFields(
    draft: MappingDraft,
    table: FieldTable,
    object: object,
    taken: ReadonlySet<string> | undefined,
  ): void {
    for (let index = 0; index < table.fields.length; index++) {
      const field = table.fields[index];
      if (field.modifiers.skip || (!field.isInline && taken?.has(field.key))) continue;
      const value = fieldValue(object, field.name);
      this.path.push(field.name);
      const isKept =
        (this.mode === "full" || this.mode === "partial") && field.shape.form === Form.Struct && isObject(value);
      if ((isKept || !isLeftOut(field, value)) && !(this.mode === "lean" && isDefault(value, field.modifiers))) {
        if (!field.isInline) {
          const written =
            this.mode === "partial"
              ? this.writePart(field.type, value, field.key)
              : this.write(field.type, value, field.key);
          draft.node.entries.push(entryOf(field.key, written));
        } else if (value !== null || !field.modifiers.nullable) {
          const first = draft.entriesFor(field).length;
          if (!this.addInline(draft, field, value)) {
            const inner = field.isMerged ? keysWritten(table, object, taken) : taken;
            this.addFields(draft, this.fieldTables.of(field.shape as StructShape), value as object, inner);
          }
          this.finishInline(draft, field, value, first);
        }
      }
      this.path.pop();
    }
  }

  /** Writes an inline record, map or merge. It gives `false` for a struct whose fields have yet to be written. */
  private addInline(draft: MappingDraft, field: StructField, value: unknown): boolean {
    const { shape } = field;
    if (!fits(shape, value)) throw mismatchOf(field.type, shape, value);
    if (shape.form === Form.Struct) return field.isMerged && this.addMerge(draft, field, value);
    for (const entry of this.entriesOf(shape as EntriesShape, value as object)) {
      const name = keyText(entry.key);
      if (draft.table.byKey.has(name))
        throw new EncodeFailure("duplicate-key", `the key ${quoted(name)} belongs to a field`);
      draft.last.push(entry);
    }
    return true;
  }

  /** Applies the modifiers of an inline field whose entries start at `first`. */
  private finishInline(draft: MappingDraft, field: StructField, value: unknown, first: number): void {
    const { shape, modifiers } = field;
    const { node } = draft;
    const entries = draft.entriesFor(field);
    if (modifiers.checks !== undefined) this.check(field.type, value);
    if (this.isDataOnly) return;
    if (modifiers.flow) node.style = "flow";
    if (modifiers.anchor !== undefined) this.anchors?.add({ node, shape, value }, modifiers.anchor, field.key);
    if (modifiers.comment !== undefined && first < entries.length) {
      const key = shallowNode(this.representer.represent(entries[first].key));
      key.comments = { ...modifiers.comment };
      entries[first].key = key;
    }
  }

  /** Writes `<<: *name` for a field, if there is an anchor that reads back as its value. */
  private addMerge(draft: MappingDraft, field: StructField, value: unknown): boolean {
    const node = this.anchorFor(field.shape, value, field.modifiers.alias)?.node;
    if (node?.kind !== "mapping" || this.unfinished.has(node)) return false;
    if (draft.bringsOtherKeys(node, this.fieldTables.of(field.shape as StructShape))) return false;
    draft.addMerge(new Alias(node));
    return true;
  }

  private dataEncoder(): ValueEncoder {
    this.dataOnly ??= this.mode === "data" ? this : new ValueEncoder(this.representer, this.options, "data");
    return this.dataOnly;
  }

  private print({ shape, value }: TypedValue): string {
    try {
      return comparableText(this.dataEncoder().write(new Type(shape), value, undefined), this.representer, false);
    } catch (error) {
      // Such a value matches no anchor. Writing it in full then reports the fault at its path.
      if (error instanceof EncodeFailure) return "";
      throw error;
    }
  }

  /** The first likely member that can write the whole value, or else the likeliest, whose fault is then reported. */
  private choose(union: UnionShape, value: unknown): AnyType | undefined {
    const chosen = this.chosen.get(union) ?? new Map<unknown, AnyType>();
    if (chosen.has(value)) return chosen.get(value);
    const candidates = candidatesFor(union.members, value);
    let choice = candidates[0];
    for (let index = 0; index < candidates.length && candidates.length > 1; index++) {
      try {
        this.write(candidates[index], value, undefined);
        choice = candidates[index];
        break;
      } catch (error) {
        if (!(error instanceof EncodeFailure)) throw error;
      }
    }
    if (typeof value === "object") this.chosen.set(union, chosen.set(value, choice));
    return choice;
  }
}

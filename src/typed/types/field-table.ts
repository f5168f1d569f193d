// Which key of a mapping belongs to which field of a struct.

import { cached } from "../../input/cached.js";
import { quoted } from "../../text/display.js";
import { Form, type Modifiers, type Shape, type StructShape, unwrapLazy } from "./shape.js";
import { type AnyType, checkArgument } from "./type.js";

/** How a field's name becomes its key. */
export type KeyNaming = "raw" | "lower" | "camel" | "snake" | "kebab" | ((name: string) => string);

/** The options of a call that bear on the fields of every struct. */
interface FieldOptions {
  readonly keyNaming?: KeyNaming;
  readonly omitEmpty?: boolean;
}

/** A field under one `keyNaming`. Its shape and modifiers are those behind any `t.lazy`. */
export interface StructField {
  readonly index: number;
  readonly name: string;
  readonly key: string;
  readonly type: AnyType;
  readonly shape: Shape;
  readonly modifiers: Modifiers;
  readonly isInline: boolean;
  /** Whether it is an inline struct written as `<<: *name`. The outer struct may have the same keys. */
  readonly isMerged: boolean;
  /** Whether a missing key simply leaves it out. */
  readonly isOptional: boolean;
}

/** A struct's fields, and the keys that lead to them. The keys of an inline struct lead to the field that holds it. */
export interface FieldTable {
  readonly fields: readonly StructField[];
  readonly byName: ReadonlyMap<string, StructField>;
  readonly byKey: ReadonlyMap<string, StructField>;
  /** By {@link looseKey}, for the keys that were not given with `key()`. */
  readonly byLooseKey: ReadonlyMap<string, StructField>;
  /** The inline field that takes all other keys. */
  readonly rest: StructField | undefined;
  readonly merged: readonly StructField[];
}

const wordPattern = (): RegExp => /\p{Lu}+(?!\p{Ll})\p{N}*|\p{Lu}?[^\p{Lu}\s_-]+/gu;

/** A key with what `looseKeys` ignores taken out. */
export const looseKey = (key: string): string => key.replace(/[-_]/g, "").toLowerCase();

function keyFor(name: string, naming: KeyNaming): string {
  if (typeof naming === "function") {
    const key = naming(name);
    checkArgument(
      typeof key === "string",
      `The keyNaming function must return a string, and did not for ${quoted(name)}.`,
    );
    return key;
  }
  if (naming === "raw") return name;
  if (naming === "lower") return name.toLowerCase();
  const [lead] = /^[_$-]*/.exec(name) as RegExpExecArray;
  const words = (name.slice(lead.length).match(wordPattern()) ?? []).map((word) => word.toLowerCase());
  if (naming !== "camel") return lead + words.join(naming === "snake" ? "_" : "-");
  const capital = (word: string, index: number): string => (index > 0 ? word[0].toUpperCase() + word.slice(1) : word);
  return lead + words.map(capital).join("");
}

function fieldOf(
  name: string,
  type: AnyType,
  index: number,
  { keyNaming: naming = "raw", omitEmpty }: FieldOptions,
): StructField {
  const { shape, modifiers: own } = unwrapLazy(type);
  const modifiers: Modifiers = omitEmpty && !own.inline ? { omitEmpty, ...own } : own;
  const isInline = modifiers.inline === true && !modifiers.skip;
  const canInline = shape.form === Form.Struct || shape.form === Form.Record || shape.form === Form.Map;
  if (isInline && !canInline)
    throw new TypeError(`The field ${quoted(name)} cannot be inline: only a struct, a record or a map can.`);
  const isMerged = isInline && modifiers.alias !== undefined && shape.form === Form.Struct;
  const isOptional = (modifiers.optional || modifiers.skip) === true && modifiers.default === undefined;
  const key = modifiers.key ?? keyFor(name, naming);
  return { index, name, key, type, shape, modifiers, isInline, isMerged, isOptional };
}

/** `outer` lists the structs that this one is inline in. With `skipsLazy`, fields behind `t.lazy` are left out. */
function buildTable(
  struct: StructShape,
  options: FieldOptions,
  outer: readonly Shape[],
  skipsLazy: boolean,
): FieldTable {
  const fields: StructField[] = [];
  for (const [name, type] of struct.fields)
    if (!skipsLazy || type.form !== Form.Lazy) fields.push(fieldOf(name, type, fields.length, options));
  const byKey = new Map<string, StructField>();
  const byLooseKey = new Map<string, StructField>();
  let rest: StructField | undefined;
  const addKey = (key: string, field: StructField): void => {
    const other = byKey.get(key);
    if (other === undefined) byKey.set(key, field);
    else if (!field.isMerged || other.isMerged)
      throw new TypeError(`The fields ${quoted(other.name)} and ${quoted(field.name)} share the key ${quoted(key)}.`);
  };
  const addLooseKey = (key: string, field: StructField): void => {
    if (!byLooseKey.has(key)) byLooseKey.set(key, field);
  };
  const setRest = (field: StructField): void => {
    checkArgument(rest === undefined || field.isMerged, "A struct can have only one inline record or map.");
    rest ??= field;
  };

  // Merged fields go last, as they get only the keys that no other field has.
  for (const field of fields.toSorted((a, b) => Number(a.isMerged) - Number(b.isMerged))) {
    const { shape, modifiers } = field;
    if (modifiers.skip) continue;
    if (!field.isInline) {
      addKey(field.key, field);
      if (modifiers.key === undefined) addLooseKey(looseKey(field.key), field);
    } else if (shape.form !== Form.Struct) setRest(field);
    else if (shape === struct || outer.includes(shape))
      checkArgument(
        field.isMerged,
        `The field ${quoted(field.name)} puts a struct inline in itself, which needs alias().`,
      );
    else {
      const inner = buildTable(shape, options, [...outer, struct], skipsLazy);
      for (const key of inner.byKey.keys()) addKey(key, field);
      for (const key of inner.byLooseKey.keys()) addLooseKey(key, field);
      if (inner.rest !== undefined) setRest(field);
    }
  }
  const byName = new Map(fields.map((field) => [field.name, field]));
  return { fields, byName, byKey, byLooseKey, rest, merged: fields.filter((field) => field.isMerged) };
}

/** Throws a `TypeError` if a struct's fields conflict. Those behind `t.lazy` are checked on first use instead. */
export function checkFields(struct: StructShape): void {
  buildTable(struct, {}, [], true);
}

/** The field tables of structs under one `keyNaming`, each worked out once. */
export class FieldTables {
  private readonly known = new WeakMap<StructShape, FieldTable>();

  constructor(private readonly options: FieldOptions) {}

  of(struct: StructShape): FieldTable {
    return cached(this.known, struct, () => buildTable(struct, this.options, [], false));
  }
}

const shared: Partial<Record<string, FieldTables>> = {};

/** The field tables for a `keyNaming`. Those of a function last for one call, since its answers may change. */
export function fieldTablesFor({ keyNaming = "raw", omitEmpty = false }: FieldOptions = {}): FieldTables {
  if (typeof keyNaming === "function") return new FieldTables({ keyNaming, omitEmpty });
  const name = omitEmpty ? `${keyNaming} omitEmpty` : keyNaming;
  shared[name] ??= new FieldTables({ keyNaming, omitEmpty });
  return shared[name];
}

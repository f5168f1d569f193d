// What a type is, as plain data, so that a type made by the ES module build works in the CommonJS build too.

import type { YamlNode } from "../../nodes/nodes.js";
import type { SchemaHint } from "../validators/schema-hint.js";
import type { StandardSchema } from "../validators/standard.js";
import type { Limits } from "./limits.js";
import type { AnyType } from "./type.js";

/** Which function of `t` made a type. */
export const enum Form {
  String,
  Boolean,
  Int,
  Float,
  BigInt,
  Date,
  Bytes,
  Duration,
  ByteSize,
  Enum,
  Array,
  Tuple,
  Record,
  Map,
  Struct,
  // The reader's rules for tags apply only to the forms before this one.
  Unknown,
  Node,
  Custom,
  Validator,
  /** A part of a validator's input, read as its JSON Schema expects. No function of `t` makes this. */
  Hinted,
  // These pass the node on to another type.
  Union,
  Lazy,
}

/** What an enum may list. */
export type Literal = string | number | boolean;

/** The units of a duration. */
export type DurationUnit = "ns" | "us" | "ms" | "s" | "m" | "h" | "d";

/** How a custom type is read and written. */
export interface Codec<T> {
  /** Makes the value from a node, which is never an alias or a null. What it throws is reported at the node. */
  decode(node: YamlNode): T;
  /** Gives the value or node to write. Left out, the value is written as `dump` writes it. */
  encode?(value: T): unknown;
}

/** `t.int` and `t.bigint`. A bound that is left out is open. */
export interface IntegerShape {
  readonly form: Form.Int | Form.BigInt;
  readonly min: number | bigint;
  readonly max: number | bigint;
}

/** `t.struct`. */
export interface StructShape {
  readonly form: Form.Struct;
  readonly fields: readonly (readonly [name: string, type: AnyType])[];
  readonly into: (new () => object) | undefined;
}

/** `t.record`, and `t.map`, which also has a type for its keys. */
export interface EntriesShape {
  readonly form: Form.Record | Form.Map;
  readonly key: AnyType | undefined;
  readonly value: AnyType;
}

/** `t.array`, whose one type serves every item, and `t.tuple`. */
export interface ListShape {
  readonly form: Form.Array | Form.Tuple;
  readonly items: readonly AnyType[];
}

/** `t.union`. */
export interface UnionShape {
  readonly form: Form.Union;
  readonly members: readonly AnyType[];
  /** Where the reader keeps the order in which to try them, for each kind of value. */
  readonly orders: unknown[];
}

/** A part of a validator's input. */
export interface HintedShape {
  readonly form: Form.Hinted;
  readonly hint: SchemaHint;
}

/** A type without its modifiers. Types that differ only in those share one shape. */
export type Shape =
  | {
      readonly form:
        | Form.String
        | Form.Boolean
        | Form.Float
        | Form.Date
        | Form.Bytes
        | Form.ByteSize
        | Form.Unknown
        | Form.Node;
    }
  | { readonly form: Form.Duration; readonly unit: DurationUnit | undefined }
  | { readonly form: Form.Enum; readonly values: readonly Literal[] }
  | { readonly form: Form.Custom; readonly codec: Codec<unknown> }
  | { readonly form: Form.Validator; readonly validator: StandardSchema }
  | { readonly form: Form.Lazy; readonly target: () => AnyType }
  | HintedShape
  | IntegerShape
  | StructShape
  | EntriesShape
  | ListShape
  | UnionShape;

/** A validator given to `check`. */
export interface Check {
  readonly validator: StandardSchema;
  /** Whether it came after `nullable`, and so is asked about null too. */
  readonly seesNull: boolean;
}

/** What the modifiers have set. One that was not called has no key here. */
export interface Modifiers {
  readonly optional?: true;
  readonly nullable?: true;
  readonly default?: () => unknown;
  readonly key?: string;
  readonly omitEmpty?: true | ((value: unknown) => boolean);
  readonly flow?: true;
  readonly inline?: true;
  readonly skip?: true;
  readonly anchor?: true | string;
  readonly alias?: true | string;
  readonly label?: string;
  readonly comment?: { readonly before?: string; readonly inline?: string };
  /** It is there, if only as an empty list, whenever `limits` is. */
  readonly checks?: readonly Check[];
  readonly limits?: Limits;
}

/** A shape, and the modifiers that apply to it. */
export interface UnwrappedType {
  readonly shape: Shape;
  readonly modifiers: Modifiers;
}

/** The shape behind any `t.lazy`, with the modifiers met on the way. The outer ones win. */
export function unwrapLazy(type: AnyType): UnwrappedType {
  let { shape, modifiers } = type;
  while (shape.form === Form.Lazy) {
    const target = shape.target();
    modifiers = { ...target.modifiers, ...modifiers };
    shape = target.shape;
  }
  return { shape, modifiers };
}

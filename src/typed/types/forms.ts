// What each form of type accepts, in YAML and in JavaScript.
import { classOf, isBytes } from "../../input/classes.js";
import { isNode } from "../../nodes/nodes.js";
import { hintOf } from "../validators/schema-hint.js";
import { ValueKind, valueKindOf } from "../validators/value-kinds.js";
import { Form, type Literal, type Shape, unwrapLazy } from "./shape.js";
import type { AnyType } from "./type.js";

/** What all the types of one form have in common. */
interface FormTraits {
  /** The YAML that it expects, in words. */
  readonly words: string;
  /** The JavaScript value that it expects, where that is described differently. */
  readonly valueWords?: string;
  /** The {@link ValueKind}s that it reads without converting them. */
  readonly kinds: number;
  /** Makes its empty value, which is Go's zero value. */
  readonly empty?: () => unknown;
}

function traitTable(): Partial<Record<Form, FormTraits>> {
  const quantity = { kinds: ValueKind.String | ValueKind.Number, empty: () => 0 };
  const mapping = { words: "a mapping", kinds: ValueKind.Mapping };
  return {
    [Form.String]: { words: "a string", kinds: ValueKind.String, empty: () => "" },
    [Form.Boolean]: { words: "a boolean", kinds: ValueKind.Boolean, empty: () => false },
    [Form.Int]: { words: "an integer", kinds: ValueKind.Number, empty: () => 0 },
    [Form.Float]: { words: "a number", kinds: ValueKind.Number, empty: () => 0 },
    [Form.BigInt]: { words: "an integer", valueWords: "a bigint", kinds: ValueKind.Number, empty: () => 0n },
    [Form.Date]: { words: "a date", kinds: ValueKind.String | ValueKind.Other, empty: () => new Date(0) },
    [Form.Bytes]: {
      words: "bytes in base64",
      valueWords: "a Uint8Array",
      kinds: ValueKind.Other,
      empty: () => new Uint8Array(0),
    },
    [Form.Duration]: { ...quantity, words: "a duration such as 1m30s", valueWords: "a number of milliseconds" },
    [Form.ByteSize]: { ...quantity, words: "a size such as 10MiB", valueWords: "a whole number of bytes" },
    [Form.Array]: { words: "a list", kinds: ValueKind.Sequence, empty: () => [] },
    [Form.Tuple]: { words: "a list", kinds: ValueKind.Sequence },
    [Form.Record]: { ...mapping, empty: () => ({}) },
    [Form.Map]: { ...mapping, valueWords: "a Map", empty: () => new Map() },
    [Form.Struct]: mapping,
    [Form.Unknown]: { words: "a value", kinds: ValueKind.Any, empty: () => null },
    [Form.Node]: { words: "a node", kinds: ValueKind.Any },
    [Form.Custom]: { words: "a value", kinds: ValueKind.Any & ~ValueKind.Null },
  };
}

/** The traits of each form. Enums, unions and validators have none, since theirs depend on their arguments. */
export const FORMS: Partial<Record<Form, FormTraits>> = /* @__PURE__ */ traitTable();

/** The kinds of value that a type reads without converting them, as {@link ValueKind} bits. */
export function acceptedKinds(type: AnyType): number {
  const { shape, modifiers } = unwrapLazy(type);
  const nulls: number = modifiers.nullable ? ValueKind.Null : 0;
  if (shape.form === Form.Enum) return shape.values.reduce<number>((kinds, value) => kinds | valueKindOf(value), nulls);
  if (shape.form === Form.Union) return shape.members.reduce((kinds, member) => kinds | acceptedKinds(member), nulls);
  const traits = shape.form === Form.Validator ? hintOf(shape.validator) : FORMS[shape.form];
  return nulls | (traits?.kinds ?? ValueKind.Any);
}

/** Whether a value has the kind and range of a shape. Its parts are not looked at. */
export function fits(shape: Shape, value: unknown): boolean {
  switch (shape.form) {
    case Form.String:
      return typeof value === "string";
    case Form.Boolean:
      return typeof value === "boolean";
    case Form.Int:
      return Number.isInteger(value) && (value as number) >= shape.min && (value as number) <= shape.max;
    case Form.BigInt:
      return typeof value === "bigint" && value >= shape.min && value <= shape.max;
    case Form.Float:
      return typeof value === "number";
    case Form.Duration:
      return Number.isFinite(value);
    case Form.ByteSize:
      return Number.isSafeInteger(value) && (value as number) >= 0;
    case Form.Date:
      return classOf(value) === "Date";
    case Form.Bytes:
      return isBytes(value);
    case Form.Enum:
      return shape.values.includes(value as Literal);
    case Form.Array:
      return Array.isArray(value);
    case Form.Tuple:
      return Array.isArray(value) && value.length === shape.items.length;
    case Form.Map:
      return classOf(value) === "Map";
    case Form.Record:
      return classOf(value) === "Object" && !isNode(value);
    case Form.Struct:
      return classOf(value) === "Object" || (shape.into !== undefined && value instanceof shape.into);
    case Form.Node:
      return isNode(value);
    default:
      return value !== undefined;
  }
}

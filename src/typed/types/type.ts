import { cached } from "../../input/cached.js";
import { anchorText } from "../../rules/anchors.js";
import { isStandardSchema, type StandardSchema, type Verdict } from "../validators/standard.js";
import { copyOf } from "./copy.js";
import { Form, type Modifiers, type Shape } from "./shape.js";

/** What a missing key means: an error, no value, or the default. */
export type Presence = "required" | "optional" | "defaulted";

/** A `t` type of any value. */
export type AnyType = Type<unknown, Presence>;

/** A `t` type or any Standard Schema. */
export type Decodable = AnyType | StandardSchema;

/** The value that a `t` type or a Standard Schema decodes to. */
export type Infer<D extends Decodable> = D extends { readonly "~type": Inferred<infer T, infer P> }
  ? P extends "optional"
    ? T | undefined
    : T
  : D extends StandardSchema
    ? NonNullable<D["~standard"]["types"]>["output"]
    : never;

/** The presence of a field. A validator's key is optional if its value may be `undefined`. */
export type PresenceOf<D extends Decodable> = D extends { readonly "~type": Inferred<unknown, infer P> }
  ? P
  : undefined extends Infer<D>
    ? "optional"
    : "required";

interface Inferred<T, P extends Presence> {
  readonly value?: T;
  readonly presence: P;
}

/** A default outranks `optional` and `skip`, since the value is then always there. */
type Loosened<P extends Presence> = P extends "defaulted" ? P : "optional";

/** Throws a `TypeError` unless a condition on an argument holds. */
export function checkArgument(holds: boolean, message: string): void {
  if (!holds) throw new TypeError(message);
}

function named(modifier: string, name: string): string {
  checkArgument(typeof name === "string", `${modifier}() takes a string.`);
  return name;
}

function anchorName(modifier: string, name: string | undefined): string | true {
  return name === undefined || anchorText(named(modifier, name));
}

/** What is asked of a JSON Schema. `libraryOptions` takes `decode`'s `keyNaming`, `omitEmpty` and `knownFields`. */
export interface JsonSchemaTarget {
  /** `"draft-07"` or `"draft-2020-12"`. */
  readonly target: string;
  readonly libraryOptions?: Readonly<Record<string, unknown>> | undefined;
}

/** A type as a Standard Schema and a Standard JSON Schema. Its input is data as YAML has it. */
export interface StandardProps<Output> {
  readonly version: 1;
  readonly vendor: string;
  readonly validate: (value: unknown) => Verdict<Output>;
  readonly jsonSchema: {
    readonly input: (options: JsonSchemaTarget) => Record<string, unknown>;
    readonly output: (options: JsonSchemaTarget) => Record<string, unknown>;
  };
  readonly types?: { readonly input: unknown; readonly output: Output } | undefined;
}

/** Gives a type's standard side. `t` supplies it, since it needs the decoder, which is built on this folder. */
type StandardOf = (type: AnyType) => StandardProps<unknown>;

/** How a value of type `T` maps to YAML, both ways. It never changes: each modifier gives a new type. */
export class Type<T = unknown, P extends Presence = "required"> {
  /** Carries the type for {@link Infer}. It does not exist at run time. */
  declare readonly "~type": Inferred<T, P>;
  /** @internal */
  readonly shape: Shape;
  /** @internal */
  readonly modifiers: Modifiers;
  /** @internal The type that a modifier was called on, or the validator that this stands for. */
  readonly parent: Decodable | undefined;
  /** @internal These three are copied from `shape` and `modifiers`, since the reader asks for them at every node. */
  readonly form: Form;
  /** @internal */
  readonly takesNull: boolean;
  /** @internal */
  readonly isChecked: boolean;
  /** @internal */
  readonly standardOf: StandardOf | undefined;

  /** @internal */
  constructor(
    shape: Shape,
    modifiers: Modifiers = {},
    parent: Decodable | undefined = undefined,
    standardOf?: StandardOf,
  ) {
    this.standardOf = standardOf;
    this.shape = shape;
    this.modifiers = modifiers;
    this.parent = parent;
    this.form = shape.form;
    this.takesNull = modifiers.nullable === true;
    this.isChecked = modifiers.checks !== undefined;
  }

  /** For other libraries: it validates data, and gives its JSON Schema. */
  get "~standard"(): StandardProps<P extends "optional" ? T | undefined : T> {
    return this.standardOf?.(this as AnyType) as never;
  }

  /** The key may be missing, and is not written when the value is `undefined`. */
  optional(): Type<T, Loosened<P>> {
    return modified(this, { optional: true });
  }

  /** Null is allowed. Without this a null is a mistake, even for an optional key. */
  nullable(): Type<T | null, P> {
    return modified(this, { nullable: true });
  }

  /** A missing key reads as a copy of `value`, or as what the function returns. */
  default(value: T | (() => T)): Type<T, "defaulted"> {
    return modified(this, { default: typeof value === "function" ? (value as () => T) : (): unknown => copyOf(value) });
  }

  /** The field's key in YAML. `keyNaming` and `looseKeys` leave it alone. */
  key(name: string): Type<T, P> {
    return modified(this, { key: named("key", name) });
  }

  /** An empty value is not written, and a missing key reads as the empty value. `isEmpty` replaces the usual test. */
  omitEmpty(isEmpty?: (value: T) => boolean): Type<T, P> {
    checkArgument(isEmpty === undefined || typeof isEmpty === "function", "omitEmpty() takes a function, or nothing.");
    return modified(this, { omitEmpty: (isEmpty as Modifiers["omitEmpty"]) ?? true });
  }

  /** The value and all below it are written in brackets. */
  flow(): Type<T, P> {
    return modified(this, { flow: true });
  }

  /** A struct's keys stand among its parent's. A record or map takes the keys that no field has. */
  inline(): Type<T, P> {
    return modified(this, { inline: true });
  }

  /** The field is neither read nor written. */
  skip(): Type<T, Loosened<P>> {
    return modified(this, { skip: true });
  }

  /** Writes `&name`, by default the field's key. Later uses of the same object become aliases. */
  anchor(name?: string): Type<T, P> {
    return modified(this, { anchor: anchorName("anchor", name) });
  }

  /** Writes an alias of the earlier anchor that has this value. With `inline` it writes `<<: *name`. */
  alias(name?: string): Type<T, P> {
    return modified(this, { alias: anchorName("alias", name) });
  }

  /** The decoder of this name in the `labels` option reads the value. */
  label(name: string): Type<T, P> {
    return modified(this, { label: named("label", name) });
  }

  /** Writes a comment above the field, or with `{ inline }` after it. */
  comment(text: string | { readonly before?: string; readonly inline?: string }): Type<T, P> {
    const { before, inline } = typeof text === "object" && text !== null ? text : { before: text, inline: undefined };
    named("comment", (before ?? inline) as string);
    return modified(this, { comment: { before, inline } });
  }

  /** A value that has decoded must also pass this validator. The validator's own output is not used. */
  check(validator: StandardSchema): Type<T, P> {
    checkArgument(
      isStandardSchema(validator),
      "check() takes a Standard Schema, such as one from Zod, Valibot or ArkType.",
    );
    return modified(this, { checks: [...(this.modifiers.checks ?? []), { validator, seesNull: this.takesNull }] });
  }
}

function modified<T, P extends Presence>(type: AnyType, change: Modifiers): Type<T, P> {
  return new Type(type.shape, { ...type.modifiers, ...change }, type, type.standardOf);
}

/** Whether a value is a `t` type, from either build. */
export function isType(value: unknown): value is AnyType {
  const { form, shape } = (value ?? {}) as Partial<AnyType>;
  return typeof form === "number" && shape?.form === form;
}

const wrappers = /* @__PURE__ */ new WeakMap<StandardSchema, AnyType>();

/** A `t` type as it is, or the type that stands for a validator. `where` names the argument in an error. */
export function typeOf(given: Decodable, where: string): AnyType {
  if (isType(given)) return given;
  checkArgument(isStandardSchema(given), `${where} must be a t type, such as t.string(), or a Standard Schema.`);
  return cached(wrappers, given, () => new Type({ form: Form.Validator, validator: given }, {}, given));
}

/** A type, and then each type or validator that it was made from. */
export function lineageOf(type: AnyType): Decodable[] {
  const lineage: Decodable[] = [];
  for (let from: Decodable | undefined = type; from !== undefined; from = isType(from) ? from.parent : undefined)
    lineage.push(from);
  return lineage;
}

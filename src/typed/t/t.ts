import { classOf } from "../../input/classes.js";
import type { YamlNode } from "../../nodes/nodes.js";
import { quoted } from "../../text/display.js";
import { checkFields } from "../types/field-table.js";
import type { Limits } from "../types/limits.js";
import type { Shape } from "../types/shape.js";
import {
  type Codec,
  type DurationUnit,
  Form,
  type IntegerShape,
  type Literal,
  type StructShape,
  unwrapLazy,
} from "../types/shape.js";
import {
  type AnyType,
  checkArgument,
  type Decodable,
  type Infer,
  type Presence,
  type PresenceOf,
  Type,
  typeOf,
} from "../types/type.js";
import { isDurationUnit } from "../types/units.js";
import type { StandardSchema } from "../validators/standard.js";
import { standardOf } from "./standard.js";

type FieldTypes = Readonly<Record<string, Decodable>>;
type OptionalNames<F extends FieldTypes> = { [K in keyof F]: PresenceOf<F[K]> extends "optional" ? K : never }[keyof F];
type Flat<T> = { [K in keyof T]: T[K] } & {};
type StructValue<F extends FieldTypes> = Flat<
  { -readonly [K in keyof F as Exclude<K, OptionalNames<F>>]: Infer<F[K]> } & {
    -readonly [K in keyof F as Extract<K, OptionalNames<F>>]?: Infer<F[K]>;
  }
>;

/** A field's own type. It stays one of the two kinds of `Decodable`, so that a program can still test which it is. */
type FieldType<D> = D extends AnyType
  ? D & Decodable
  : D extends StandardSchema
    ? D & (Type<Infer<D>, PresenceOf<D>> | StandardSchema)
    : never;

/** The least and the most that a number may be, or the length of a string or a list. */
export interface Bounds<N = number> {
  readonly min?: N;
  readonly max?: N;
}

/** The bounds of an integer, and its width as in Go's `int8` to `uint64`. */
export interface IntegerOptions extends Bounds<number | bigint> {
  readonly bits?: number;
  /** Default `true`. */
  readonly signed?: boolean;
}

/** One field of a struct, and what its modifiers say. */
export interface FieldInfo<D extends Decodable = Decodable> {
  readonly name: string;
  /** The key given with `key()`, or else the name. */
  readonly key: string;
  readonly type: D;
  readonly optional: boolean;
  readonly nullable: boolean;
  readonly omitEmpty: boolean;
  readonly flow: boolean;
  readonly inline: boolean;
  readonly skip: boolean;
  /** The name given, `true` for an automatic one, or `false`. */
  readonly anchor: string | boolean;
  /** The name given, `true` for an automatic one, or `false`. */
  readonly alias: string | boolean;
  readonly label: string | undefined;
}

/** The type of a mapping with known keys. */
export interface StructType<T, Name extends PropertyKey = string, F = Record<Name, Decodable>> extends Type<T> {
  /** The fields by name, in the order given. */
  readonly fields: { readonly [K in Name]: FieldInfo<K extends keyof F ? FieldType<F[K]> : Decodable> };
}

const MOST_BITS = 1024;

function checkNames(where: string, options: object, known: readonly string[]): void {
  checkArgument(typeof options === "object" && options !== null, `${where} takes { ${known.join(", ")} }.`);
  for (const name of Object.keys(options))
    checkArgument(known.includes(name), `${where} has no option ${quoted(name)}. It takes { ${known.join(", ")} }.`);
}

const made = <T, P extends Presence = "required">(shape: Shape, limits?: Limits): Type<T, P> =>
  new Type(shape, limits === undefined ? {} : { limits, checks: [] }, undefined, standardOf);

/** The limits among a type's options, if it has any. `others` names the rest of its options. */
function limitsOf(
  where: string,
  options: Omit<Limits, "pattern"> & { readonly pattern?: RegExp | string },
  others: readonly string[],
  isLength: boolean,
): Limits | undefined {
  checkNames(where, options, ["min", "max", ...others]);
  const { min, max, pattern } = options;
  for (const [name, bound] of Object.entries({ min, max })) {
    const isValid = isLength
      ? Number.isSafeInteger(bound) && (bound as number) >= 0
      : typeof bound === "bigint" || Number.isFinite(bound);
    checkArgument(
      bound === undefined || isValid,
      `${where}: "${name}" must be a ${isLength ? "length" : "finite number"}.`,
    );
  }
  checkArgument(min === undefined || max === undefined || min <= max, `${where}: "min" must not be more than "max".`);
  checkArgument(
    pattern === undefined || typeof pattern === "string" || classOf(pattern) === "RegExp",
    `${where}: "pattern" must be a RegExp or a string.`,
  );
  // With `g` or `y`, a pattern would go on from its last match.
  const own =
    typeof pattern === "string"
      ? new RegExp(pattern, "u")
      : pattern && new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, ""));
  return (min ?? max ?? own) === undefined ? undefined : { min, max, pattern: own };
}

/** Makes a type that takes no options, and throws if any are given. */
function only<T>(where: string, rest: readonly unknown[], shape: Shape): Type<T> {
  checkArgument(rest.length === 0, `${where} takes no options. For a rule of your own, use .check().`);
  return made(shape);
}

function integer<T>(form: IntegerShape["form"], where: string, options: IntegerOptions): Type<T> {
  const limits = limitsOf(where, options, ["bits", "signed"], false);
  const { bits, signed = true } = options;
  checkArgument(typeof signed === "boolean", `${where}: "signed" must be true or false.`);
  const isWidth = bits === undefined || (Number.isInteger(bits) && bits > 0 && bits <= MOST_BITS);
  checkArgument(isWidth, `${where}: "bits" must be a whole number from 1 to ${MOST_BITS}.`);
  const limit = bits === undefined ? undefined : 1n << BigInt(signed ? bits - 1 : bits);
  const min = signed ? (limit === undefined ? -Infinity : -limit) : 0;
  const max = limit === undefined ? Infinity : limit - 1n;
  if (form === Form.BigInt) return made({ form, min, max }, limits);
  const safe = Number.MAX_SAFE_INTEGER;
  return made({ form, min: Math.max(Number(min), -safe), max: Math.min(Number(max), safe) }, limits);
}

function typesOf(list: readonly Decodable[], where: string): AnyType[] {
  checkArgument(Array.isArray(list), `${where} takes a list of types.`);
  return list.map((item) => typeOf(item, `Each item given to ${where}`));
}

function infoOf([name, type]: StructShape["fields"][number]): [string, FieldInfo] {
  const { key = name, anchor = false, alias = false, label, ...flags } = unwrapLazy(type).modifiers;
  const info: FieldInfo = {
    name,
    key,
    type: type.form === Form.Validator ? (type.parent as Decodable) : type,
    optional: "optional" in flags,
    nullable: "nullable" in flags,
    omitEmpty: "omitEmpty" in flags,
    flow: "flow" in flags,
    inline: "inline" in flags,
    skip: "skip" in flags,
    anchor,
    alias,
    label,
  };
  return [name, info];
}

/** Resolves each `t.lazy` that a type reaches without entering a collection, so that an endless loop is found early. */
function resolveLazies({ shape }: AnyType): void {
  if (shape.form === Form.Lazy) shape.target();
  else if (shape.form === Form.Union) shape.members.forEach(resolveLazies);
}

class Struct extends Type<unknown> {
  get fields(): Record<string, FieldInfo> {
    return Object.fromEntries((this.shape as StructShape).fields.map(infoOf));
  }
}

/** A mapping with known keys, as a plain object. */
function struct<F extends FieldTypes>(fields: F): StructType<StructValue<F>, keyof F, F>;
/** A mapping with known keys, whose values are assigned to a `new into()`. */
function struct<F extends FieldTypes, T extends StructValue<F>>(
  fields: F,
  into: new () => T,
): StructType<T, keyof F, F>;
function struct(fields: FieldTypes, into?: new () => object): StructType<unknown> {
  checkArgument(
    typeof fields === "object" && fields !== null && !Array.isArray(fields),
    "t.struct takes an object of types.",
  );
  checkArgument(into === undefined || typeof into === "function", "The second argument of t.struct must be a class.");
  const typed = Object.keys(fields).map((name): [string, AnyType] => [
    name,
    typeOf(fields[name], `The field ${quoted(name)}`),
  ]);
  const shape: StructShape = { form: Form.Struct, fields: typed, into };
  checkFields(shape);
  return new Struct(shape, {}, undefined, standardOf);
}

/** Makes the types that `decode` and `encode` follow. */
export const t = {
  /** Any scalar but null, as it is written: `1.10` is `"1.10"`. */
  string: (options: Bounds & { readonly pattern?: RegExp | string } = {}): Type<string> =>
    made({ form: Form.String }, limitsOf("t.string", options, ["pattern"], true)),

  /** `true` and `false`, and also `yes`, `no`, `on`, `off`, `y` and `n`. */
  boolean: (...none: never[]): Type<boolean> => only("t.boolean", none, { form: Form.Boolean }),

  /** A whole number that a `number` holds exactly. */
  int: (options: IntegerOptions = {}): Type<number> => integer(Form.Int, "t.int", options),

  /** Any number. */
  float: (options: Bounds = {}): Type<number> => made({ form: Form.Float }, limitsOf("t.float", options, [], false)),

  /** A whole number of any size. */
  bigint: (options: IntegerOptions = {}): Type<bigint> => integer(Form.BigInt, "t.bigint", options),

  /** A timestamp, such as `2024-05-01` or `2024-05-01T12:00:00Z`. */
  date: (...none: never[]): Type<Date> => only("t.date", none, { form: Form.Date }),

  /** Base64, with or without `!!binary`, or a list of numbers from 0 to 255. */
  bytes: (...none: never[]): Type<Uint8Array> => only("t.bytes", none, { form: Form.Bytes }),

  /** A length of time such as `1m30s`, as milliseconds. A bare number other than 0 needs a `unit`. */
  duration(options: { readonly unit?: DurationUnit } = {}): Type<number> {
    checkNames("t.duration", options, ["unit"]);
    const { unit } = options;
    checkArgument(
      unit === undefined || isDurationUnit(unit),
      't.duration: "unit" must be one of "ns", "us", "ms", "s", "m", "h", "d".',
    );
    return made({ form: Form.Duration, unit });
  },

  /** A size such as `10MiB` or `1.5 GB`, as bytes. */
  byteSize: (...none: never[]): Type<number> => only("t.byteSize", none, { form: Form.ByteSize }),

  /** One of the listed strings, numbers or booleans. */
  enum<const V extends Literal>(values: readonly V[]): Type<V> {
    const isLiteral = (value: unknown): boolean => ["string", "number", "boolean"].includes(typeof value);
    const isList = Array.isArray(values) && values.length > 0 && values.every(isLiteral);
    checkArgument(isList, "t.enum takes a list of strings, numbers or booleans, with at least one.");
    return made({ form: Form.Enum, values: [...values] });
  },

  /** A list. */
  array: <D extends Decodable>(item: D, options: Bounds = {}): Type<Infer<D>[]> =>
    made(
      { form: Form.Array, items: [typeOf(item, "The argument of t.array")] },
      limitsOf("t.array", options, [], true),
    ),

  /** A list with exactly these items. */
  tuple: <const L extends readonly Decodable[]>(items: L): Type<{ -readonly [K in keyof L]: Infer<L[K]> }> =>
    made({ form: Form.Tuple, items: typesOf(items, "t.tuple") }),

  /** A mapping with any keys, as an object. Each key is its text as written. */
  record<D extends Decodable>(value: D, ...more: never[]): Type<Record<string, Infer<D>>> {
    checkArgument(more.length === 0, "t.record takes only the type of the values. For typed keys, use t.map.");
    return made({ form: Form.Record, key: undefined, value: typeOf(value, "The argument of t.record") });
  },

  /** A mapping as a `Map`, in source order and with typed keys. */
  map: <K extends Decodable, V extends Decodable>(key: K, value: V): Type<Map<Infer<K>, Infer<V>>> =>
    made({ form: Form.Map, key: typeOf(key, "The key of t.map"), value: typeOf(value, "The value of t.map") }),

  struct,

  /** Whichever of the types fits. */
  union<const L extends readonly Decodable[]>(members: L): Type<Infer<L[number]>> {
    const types = typesOf(members, "t.union");
    checkArgument(types.length > 0, "t.union needs at least one type.");
    return made({ form: Form.Union, members: types, orders: [] });
  },

  /** A type that is resolved on first use, so that it can contain itself. Wrap a validator in it to use modifiers. */
  lazy<D extends Decodable>(get: () => D): Type<Exclude<Infer<D>, undefined>, PresenceOf<D>> {
    checkArgument(typeof get === "function", "t.lazy takes a function that returns a type.");
    let known: AnyType | undefined;
    let isResolving = false;
    const target = (): AnyType => {
      if (known !== undefined) return known;
      checkArgument(!isResolving, "t.lazy leads only to itself.");
      isResolving = true;
      try {
        const type = typeOf(get(), "What the function of t.lazy returns");
        resolveLazies(type);
        known = type;
        return type;
      } finally {
        isResolving = false;
      }
    };
    return made({ form: Form.Lazy, target });
  },

  /** Anything, as `load` reads it. */
  unknown: (...none: never[]): Type<unknown> => only("t.unknown", none, { form: Form.Unknown }),

  /** The node itself, with its comments and position, to be decoded later or written back. */
  node: (...none: never[]): Type<YamlNode> => only("t.node", none, { form: Form.Node }),

  /** A value that your own functions read from a node and write. */
  custom<T>(codec: Codec<T>): Type<T> {
    const isCodec = typeof codec?.decode === "function" && ["function", "undefined"].includes(typeof codec.encode);
    checkArgument(isCodec, "t.custom takes { decode(node), encode(value) }.");
    return made({ form: Form.Custom, codec });
  },
};

// What a plain scalar means in each schema. Every reader returns `undefined` for text that is not of its type.
import { readBase64 } from "./binary.js";
import { readTimestamp } from "./timestamp.js";

/** The rules for giving plain scalars a type. */
export type SchemaName = "core" | "json" | "failsafe" | "yaml-1.1" | "go-yaml" | "kubectl";

/** Which integers become a `bigint`: those a number cannot hold, none, or all. */
export type IntegerMode = "auto" | "number" | "bigint";

/** The spellings of one schema. */
export interface Schema {
  /** The words that are null or a boolean. */
  readonly words: ReadonlyMap<string, boolean | null>;
  readonly integer: RegExp;
  readonly float: RegExp;
  /** Whether a leading zero means base 8. */
  readonly octal: boolean;
  readonly timestamps: boolean;
}

/** The length of the longest null or boolean word in any schema. */
export const LONGEST_WORD = 5;

const WORD_STARTS = (1 << 6) | (1 << 14) | (1 << 15) | (1 << 20) | (1 << 25) | (1 << 30);

/** Each word in lower case, capitalised and in upper case. */
function spellings(nulls: string, trues: string, falses: string): Map<string, boolean | null> {
  const words = new Map<string, boolean | null>([["", null]]);
  for (const [list, value] of [
    [nulls, null],
    [trues, true],
    [falses, false],
  ] as const) {
    for (const word of list.split(" ")) {
      words
        .set(word, value)
        .set(word[0].toUpperCase() + word.slice(1), value)
        .set(word.toUpperCase(), value);
    }
  }
  return words;
}

function define(name: SchemaName): Schema {
  const core: Schema = {
    words: spellings("~ null", "true", "false"),
    integer: /^(?:[-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/,
    float: /^(?:[-+]?(?:(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?|\.(?:inf|Inf|INF))|\.(?:nan|NaN|NAN))$/,
    octal: false,
    timestamps: false,
  };
  switch (name) {
    case "core":
      return core;
    case "failsafe":
      return { ...core, words: new Map(), integer: /(?!)/, float: /(?!)/ };
    case "json":
      return {
        ...core,
        words: new Map([
          ["null", null],
          ["true", true],
          ["false", false],
        ]),
        integer: /^-?(?:0|[1-9]\d*)$/,
        float: /^-?(?:0|[1-9]\d*)(?:\.\d*)?(?:[eE][-+]?\d+)?$/,
      };
    case "yaml-1.1":
      return {
        words: spellings("~ null", "true yes y on", "false no n off"),
        integer: /^[-+]?(?:0b_*[01][01_]*|0[0-7_]*|0x_*[\da-fA-F][\da-fA-F_]*|[1-9][\d_]*(?::[0-5]?\d){0,64})$/,
        float:
          /^(?:[-+]?(?:(?:\d[\d_]*\.[\d_]*|\.\d[\d_]*)(?:[eE][-+]\d+)?|\d[\d_]*(?::[0-5]?\d){1,64}\.[\d_]*|\.(?:inf|Inf|INF))|\.(?:nan|NaN|NAN))$/,
        octal: true,
        timestamps: true,
      };
    case "kubectl":
      return { ...define("go-yaml"), words: define("yaml-1.1").words, timestamps: false };
    case "go-yaml":
      return {
        words: core.words,
        integer: /^[-+]?(?:0[bB]_*[01][01_]*|0[oO]_*[0-7][0-7_]*|0[0-7_]*|0[xX]_*[\da-fA-F][\da-fA-F_]*|[1-9][\d_]*)$/,
        float:
          /^(?:[-+]?(?:(?:\.\d[\d_]*|\d[\d_]*(?:\.[\d_]*)?)(?:[eE][-+]?\d+)?|\.(?:inf|Inf|INF))|\.(?:nan|NaN|NAN))$/,
        octal: true,
        timestamps: true,
      };
  }
}

const schemas: Partial<Record<SchemaName, Schema>> = {};

/** The schema of this name. */
export function schemaOf(name: SchemaName): Schema {
  schemas[name] ??= define(name);
  return schemas[name];
}

/** Reads an integer. Under `"auto"` it is a number whenever that number prints as the same digits. */
export function readInteger(text: string, schema: Schema, mode: IntegerMode): number | bigint | undefined {
  if (!schema.integer.test(text)) return undefined;
  const negative = text[0] === "-";
  let digits = text.replace(/^[-+]|_/g, "");
  if (schema.octal && /^0\d/.test(digits)) digits = `0o${digits}`;
  if (digits.includes(":")) {
    digits = String(digits.split(":").reduce((sum, part) => sum * 60n + BigInt(part), 0n));
  }
  const number = Number(digits);
  if (mode === "number" && number === Infinity) return undefined;
  if (mode === "number" || (mode === "auto" && number <= Number.MAX_SAFE_INTEGER)) return negative ? -number : number;
  const big = BigInt(digits);
  if (mode === "auto" && number < 1e21 && String(number) === String(big)) return negative ? -number : number;
  return negative ? -big : big;
}

/** Reads a float. One that is too large to hold is more likely a hash, such as `72e8431`, and is not read. */
export function readFloat(text: string, schema: Schema): number | undefined {
  if (!schema.float.test(text)) return undefined;
  const digits = text.replace(/^[-+]|_/g, "");
  const isInfinite = /^\.i/i.test(digits);
  const size = isInfinite ? Infinity : digits.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
  if (size === Infinity && !isInfinite) return undefined;
  return text[0] === "-" ? -size : size;
}

/** Whether a character can start a number or a timestamp. */
export const startsNumber = (code: number): boolean => code <= 0x39 && code >= 0x2b && code !== 0x2c && code !== 0x2f;

/** Whether a character can start a null or a boolean in any schema: one of `fnoty~`, in either case. */
export const startsWord = (code: number): boolean => code >> 6 === 1 && ((WORD_STARTS >> code) & 1) !== 0;

/** The value of a plain scalar that has no tag. */
export function readPlain(text: string, schema: Schema, mode: IntegerMode): unknown {
  if (text !== "" && startsNumber(text.charCodeAt(0))) {
    return (
      readInteger(text, schema, mode) ??
      readFloat(text, schema) ??
      (schema.timestamps ? readTimestamp(text) : undefined) ??
      text
    );
  }
  const word = text.length <= LONGEST_WORD ? schema.words.get(text) : undefined;
  return word === undefined ? text : word;
}

/** The names, after `!!`, of the standard tags for scalars. */
export const SCALAR_TAGS: readonly string[] = ["str", "null", "bool", "int", "float", "binary", "timestamp", "merge"];

/** The value of a scalar under one of {@link SCALAR_TAGS}. Core schema spellings are accepted in every schema. */
export function readTagged(name: string, text: string, schema: Schema, mode: IntegerMode): unknown {
  const core = schemaOf("core");
  switch (name) {
    case "null":
      return core.words.get(text) === null ? null : undefined;
    case "bool":
      return schema.words.get(text) ?? core.words.get(text) ?? undefined;
    case "int":
      return readInteger(text, schema, mode) ?? readInteger(text, core, mode);
    case "float":
      return readInteger(text, schema, "number") ?? readFloat(text, schema) ?? readFloat(text, core);
    case "binary":
      return readBase64(text);
    case "timestamp":
      return readTimestamp(text);
    default:
      return text;
  }
}

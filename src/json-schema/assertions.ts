// The keywords of JSON Schema that test a value without looking at its parts.

import { fullFormats } from "ajv-formats/dist/formats.js";
import { quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";
import { isKeywords, type Keywords } from "./registry.js";
import { mismatch, type Violation } from "./violation.js";

const patterns = new Map<string, RegExp>();

/** A schema's pattern. One such as `[\w-.]`, which most validators take, is valid only without the Unicode flag. */
export function patternOf(text: string): RegExp {
  let pattern = patterns.get(text);
  if (pattern !== undefined) return pattern;
  // RE2, and so Kubernetes, writes this flag into the pattern.
  const [source, flags] = text.startsWith("(?i)") ? [text.slice("(?i)".length), "i"] : [text, ""];
  try {
    pattern = new RegExp(source, `${flags}u`);
  } catch {
    pattern = new RegExp(source, flags);
  }
  patterns.set(text, pattern);
  return pattern;
}

/** A text that two JSON values share only if they are equal. */
export const canonical = (value: unknown): string =>
  typeof value === "number"
    ? String(value)
    : JSON.stringify(value, (_, inner) =>
        isKeywords(inner) ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1))) : inner,
      );

const isEqual = (a: unknown, b: unknown): boolean =>
  a === b || (typeof a === "object" && typeof b === "object" && canonical(a) === canonical(b));

/** The values that a schema's `const` or `enum` allows, if it has either. */
export const constantsOf = (schema: Keywords): readonly unknown[] | undefined =>
  Object.hasOwn(schema, "const") ? [schema.const] : Array.isArray(schema.enum) ? schema.enum : undefined;

function isOfType(value: unknown, type: unknown): boolean {
  if (type === "integer") return Number.isInteger(value);
  return type === (value === null ? "null" : Array.isArray(value) ? "array" : typeof value);
}

/** Why a value is not the kind of thing that a schema is about. Nothing else is then worth saying. */
export function mismatchOf(schema: Keywords, value: unknown): Violation | undefined {
  const lists = [Object.hasOwn(schema, "const") ? [schema.const] : undefined, schema.enum].filter(Array.isArray);
  const allowed = lists.find((list) => !list.some((each) => isEqual(each, value)));
  if (allowed !== undefined) {
    const hint = typeof value === "string" ? didYouMean(value, allowed.map(String)) : undefined;
    return {
      ...mismatch(allowed.map((each) => (typeof each === "string" ? quoted(each) : JSON.stringify(each)))),
      isConstant: true,
      hint,
    };
  }
  if (schema.type === undefined) return undefined;
  // OpenAPI 3.0 and Kubernetes have "nullable".
  const types = [schema.type, ...(schema.nullable === true ? ["null"] : [])].flat() as string[];
  return types.some((type) => isOfType(value, type)) ? undefined : mismatch(types);
}

/** Whether one number is a multiple of another as they are written in decimal, so that 19.99 is one of 0.01. */
function isMultiple(value: number, factor: number): boolean {
  if (!Number.isFinite(value) || factor === 0) return false;
  const [a, b] = [value, factor].map((number) => {
    const [mantissa, exponent] = number.toExponential().split("e");
    return {
      digits: BigInt(mantissa.replace(".", "")),
      scale: Number(exponent) - (mantissa.split(".")[1]?.length ?? 0),
    };
  });
  const least = Math.min(a.scale, b.scale);
  return (a.digits * 10n ** BigInt(a.scale - least)) % (b.digits * 10n ** BigInt(b.scale - least)) === 0n;
}

function numberFault(schema: Keywords, value: number): string | undefined {
  // In draft 4 the exclusive keywords are flags on the other two.
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = schema;
  const [above, below] = [
    exclusiveMinimum === true ? minimum : exclusiveMinimum,
    exclusiveMaximum === true ? maximum : exclusiveMaximum,
  ];
  if (typeof above === "number" && !(value > above)) return `must be > ${above}`;
  if (typeof below === "number" && !(value < below)) return `must be < ${below}`;
  if (typeof minimum === "number" && !(value >= minimum)) return `must be >= ${minimum}`;
  if (typeof maximum === "number" && !(value <= maximum)) return `must be <= ${maximum}`;
  return typeof multipleOf === "number" && !isMultiple(value, multipleOf)
    ? `must be multiple of ${multipleOf}`
    : undefined;
}

function sizeFault(least: unknown, most: unknown, size: () => number, unit: string): string | undefined {
  if (typeof least === "number" && size() < least) return `must NOT have fewer than ${least} ${unit}`;
  return typeof most === "number" && size() > most ? `must NOT have more than ${most} ${unit}` : undefined;
}

/** A format that is not known, or is for another type, allows anything. */
function hasFormat(value: unknown, name: string): boolean {
  type Test = RegExp | boolean | ((value: unknown) => boolean);
  const format = (Object.hasOwn(fullFormats, name) ? fullFormats[name as keyof typeof fullFormats] : true) as
    | Test
    | { type?: string; validate: Test };
  const { type = "string", validate } =
    typeof format === "object" && "validate" in format ? format : { validate: format };
  if (typeof value !== type || typeof validate === "boolean") return true;
  return validate instanceof RegExp ? validate.test(value as string) : validate(value);
}

/** The first limit of a schema that a value of the right type is outside. */
export function limitFault(schema: Keywords, value: unknown, checksFormats: boolean): string | undefined {
  if (Array.isArray(value)) return sizeFault(schema.minItems, schema.maxItems, () => value.length, "items");
  if (isKeywords(value))
    return sizeFault(schema.minProperties, schema.maxProperties, () => Object.keys(value).length, "properties");
  const { pattern, format } = schema;
  const fault =
    typeof value === "number"
      ? numberFault(schema, value)
      : typeof value === "string"
        ? sizeFault(schema.minLength, schema.maxLength, () => [...value].length, "characters")
        : undefined;
  if (fault !== undefined) return fault;
  if (typeof value === "string" && typeof pattern === "string" && !patternOf(pattern).test(value))
    return `must match pattern "${pattern}"`;
  return checksFormats && typeof format === "string" && !hasFormat(value, format)
    ? `must match format "${format}"`
    : undefined;
}

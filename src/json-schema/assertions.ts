// The keywords of JSON Schema that test a value without looking at its parts.

import { quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";
import type { Dialect } from "./dialect.js";
import { isKeywords, type Keywords } from "./registry.js";
import { mismatch, type Violation } from "./violation.js";

/** A number, or an integer too large for one. */
type Numeric = number | bigint;

const isNumeric = (value: unknown): value is Numeric => typeof value === "number" || typeof value === "bigint";

/** A text that two JSON values share only if they are equal. */
export function canonical(value: unknown): string {
  if (isNumeric(value)) return String(Number.isInteger(value) ? BigInt(value) : value);
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (!isKeywords(value)) return String(JSON.stringify(value));
  return `{${Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`)}}`;
}

const isEqual = (a: unknown, b: unknown): boolean =>
  a === b ||
  ((isNumeric(a) ? isNumeric(b) : typeof a === "object" && typeof b === "object") && canonical(a) === canonical(b));

/** The values that a schema's `const` or `enum` allows, if it has either. */
export const constantsOf = (schema: Keywords): readonly unknown[] | undefined =>
  Object.hasOwn(schema, "const") ? [schema.const] : Array.isArray(schema.enum) ? schema.enum : undefined;

function isOfType(value: unknown, type: unknown): boolean {
  if (typeof value === "bigint") return type === "integer" || type === "number";
  if (type === "integer") return Number.isInteger(value);
  return type === (value === null ? "null" : Array.isArray(value) ? "array" : typeof value);
}

/** Why a value is not the kind of thing that a schema is about. Nothing else is then worth saying. */
export function mismatchOf(schema: Keywords, value: unknown): Violation | undefined {
  const lacks = (list: unknown): list is unknown[] => Array.isArray(list) && !list.some((each) => isEqual(each, value));
  const constant = Object.hasOwn(schema, "const") ? [schema.const] : undefined;
  const allowed = lacks(constant) ? constant : lacks(schema.enum) ? schema.enum : undefined;
  if (allowed !== undefined) {
    const hint = typeof value === "string" ? didYouMean(value, allowed.map(String)) : undefined;
    return {
      ...mismatch(allowed.map((each) => (typeof each === "string" ? quoted(each) : canonical(each)))),
      isConstant: true,
      hint,
    };
  }
  if (schema.type === undefined || isOfType(value, schema.type)) return undefined;
  // OpenAPI 3.0 and Kubernetes have "nullable".
  const types = [schema.type, ...(schema.nullable === true ? ["null"] : [])].flat() as string[];
  return types.some((type) => isOfType(value, type)) ? undefined : mismatch(types);
}

/** Whether one number is a multiple of another as they are written in decimal, so that 19.99 is one of 0.01. */
function isMultiple(value: Numeric, factor: Numeric): boolean {
  if (!Number.isFinite(Number(value)) || factor === 0) return false;
  const [a, b] = [value, factor].map((number) => {
    if (typeof number === "bigint") return { digits: number, scale: 0 };
    const [mantissa, exponent] = number.toExponential().split("e");
    return {
      digits: BigInt(mantissa.replace(".", "")),
      scale: Number(exponent) - (mantissa.split(".")[1]?.length ?? 0),
    };
  });
  const least = Math.min(a.scale, b.scale);
  return (a.digits * 10n ** BigInt(a.scale - least)) % (b.digits * 10n ** BigInt(b.scale - least)) === 0n;
}

function numberFault(schema: Keywords, value: Numeric): string | undefined {
  // In draft 4 the exclusive keywords are flags on the other two.
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = schema;
  const [above, below] = [
    exclusiveMinimum === true ? minimum : exclusiveMinimum,
    exclusiveMaximum === true ? maximum : exclusiveMaximum,
  ];
  if (isNumeric(above) && !(value > above)) return `must be > ${above}`;
  if (isNumeric(below) && !(value < below)) return `must be < ${below}`;
  if (isNumeric(minimum) && !(value >= minimum)) return `must be >= ${minimum}`;
  if (isNumeric(maximum) && !(value <= maximum)) return `must be <= ${maximum}`;
  return isNumeric(multipleOf) && !isMultiple(value, multipleOf) ? `must be multiple of ${multipleOf}` : undefined;
}

function sizeFault(least: unknown, most: unknown, size: () => number, unit: string): string | undefined {
  if (typeof least === "number" && size() < least) return `must NOT have fewer than ${least} ${unit}`;
  return typeof most === "number" && size() > most ? `must NOT have more than ${most} ${unit}` : undefined;
}

/** The first limit of a schema that a value of the right type is outside. */
export function limitFault(schema: Keywords, value: unknown, dialect: Dialect): string | undefined {
  if (Array.isArray(value)) return sizeFault(schema.minItems, schema.maxItems, () => value.length, "items");
  if (isKeywords(value))
    return sizeFault(schema.minProperties, schema.maxProperties, () => Object.keys(value).length, "properties");
  const { pattern, format } = schema;
  const fault = isNumeric(value)
    ? numberFault(schema, value)
    : typeof value === "string"
      ? sizeFault(schema.minLength, schema.maxLength, () => [...value].length, "characters")
      : undefined;
  if (fault !== undefined) return fault;
  if (typeof value === "string" && typeof pattern === "string" && !dialect.patternOf(pattern)(value))
    return `must match pattern "${pattern}"`;
  return typeof format === "string" && !dialect.hasFormat(value, format) ? `must match format "${format}"` : undefined;
}

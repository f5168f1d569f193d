// The bounds and patterns of numbers, strings and lists.

import { printable } from "../../text/display.js";

/** What a value must keep to. For a string or a list, `min` and `max` are about its length. */
export interface Limits {
  readonly min?: number | bigint;
  readonly max?: number | bigint;
  readonly pattern?: RegExp;
}

/** A limit that a value breaks, and what was expected in its place. */
export interface Breach {
  readonly code: "out-of-range" | "invalid-value";
  readonly expected: string;
}

/** The first limit that a value of the right type breaks. */
export function breachOf(limits: Limits | undefined, value: unknown): Breach | undefined {
  if (limits === undefined || value === null) return undefined;
  const { min, max, pattern } = limits;
  const [noun, unit, size] =
    typeof value === "string"
      ? ["a string", " character", [...value].length]
      : Array.isArray(value)
        ? ["a list", " item", value.length]
        : ["a number", "", value as number];
  if ((min !== undefined && !(size >= min)) || (max !== undefined && !(size <= max))) {
    const range =
      max === undefined
        ? `of at least ${min}`
        : min === undefined
          ? `of at most ${max}`
          : `${unit ? "of" : "from"} ${min} to ${max}`;
    return { code: "out-of-range", expected: `${noun} ${range}${unit}${unit && (max ?? min) !== 1 ? "s" : ""}` };
  }
  if (pattern === undefined || pattern.test(value as string)) return undefined;
  return { code: "invalid-value", expected: `a string that matches ${printable(String(pattern))}` };
}

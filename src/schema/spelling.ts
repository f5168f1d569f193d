// What the text of a plain scalar says beyond its value. Other programs read the same file, many as YAML 1.1.

import { readPlain, schemaOf } from "./schemas.js";

/** Leading zeros, trailing zeros in a fraction, or digits around an `e`: likely a code, a version or a hash. */
const IDENTIFIER = /^(?:0\d+|\d+\.\d*0|\d+[eE]\d+)$/;
const DECIMAL = /^[-+]?[\d.]+(?:[eE][-+]?\d+)?$/;

const significantDigits = (text: string): string =>
  /[1-9](?:\d*[1-9])?/.exec(text.replace(/[eE].*|\D/g, ""))?.[0] ?? "";

/** Whether a decimal text has more digits than the number that it was read as can hold. */
export const isRounded = (text: string, value: number | bigint): boolean =>
  DECIMAL.test(text) && significantDigits(text) !== significantDigits(String(value));

/** Whether `value` is a number that lacks digits of the text it was read from, as with `3.10`, `007` and `12e45`. */
export const losesDigits = (text: string, value: unknown): boolean =>
  (typeof value === "number" || typeof value === "bigint") && (IDENTIFIER.test(text) || isRounded(text, value));

/** Whether YAML 1.2 and YAML 1.1 give a plain scalar the same value. */
export const readsAlike = (text: string): boolean =>
  Object.is(readPlain(text, schemaOf("core"), "auto"), readPlain(text, schemaOf("yaml-1.1"), "auto"));

/** Whether a text is one integer in YAML 1.2 and another in YAML 1.1, as `0644` is 644 or 420. */
export const isAmbiguousOctal = (text: string): boolean => /^[-+]?0[0-7]+$/.test(text) && !readsAlike(text);

/** A scalar as it is written. */
export interface Spelling {
  readonly text: string;
  /** Whether its type is left to the reader: it is plain, has no tag, and no schema is named. */
  readonly isUntyped: boolean;
}

const describe = (value: unknown): string =>
  typeof value === "string" ? `"${value}` : Object.is(value, -0) ? "-0" : String(value);

/**
 * A key for comparing scalars. Two scalars get the same key only if they are equal under both versions of YAML, and
 * also when taken as a version number or a hash. So `3.1` differs from `3.10` and `"yes"` from `yes`, while `'a'`
 * equals `a` and `0x2` equals `2`.
 */
export function meaningOf(value: unknown, spelling?: Spelling): string {
  const isMore = spelling && (losesDigits(spelling.text, value) || (spelling.isUntyped && !readsAlike(spelling.text)));
  return isMore ? `=${spelling.text}` : describe(value);
}

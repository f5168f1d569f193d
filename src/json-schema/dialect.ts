// What `pattern` and `format` mean, which Kubernetes and JSON Schema answer differently.

import { fullFormats } from "ajv-formats/dist/formats.js";
import { cached } from "../input/cached.js";
import { compilePattern } from "./patterns.js";

/** The keywords that depend on who reads the schema. */
export interface Dialect {
  /** The test for a pattern. It throws for one that is not valid. */
  patternOf(pattern: string): (text: string) => boolean;
  /** A format that is not known, or is for another type, allows anything. */
  hasFormat(value: unknown, name: string): boolean;
}

const patterns = new Map<string, (text: string) => boolean>();

function hasFormat(value: unknown, name: string): boolean {
  // The package's test refuses local and private hosts, which configs are full of.
  if (name === "url")
    return typeof value !== "string" || (/^[a-z][a-z\d+.-]*:\/\/\S+$/i.test(value) && URL.canParse(value));
  type Test = RegExp | boolean | ((value: unknown) => boolean);
  const format = (Object.hasOwn(fullFormats, name) ? fullFormats[name as keyof typeof fullFormats] : true) as
    | Test
    | { type?: string; validate: Test };
  const { type = "string", validate } =
    typeof format === "object" && "validate" in format ? format : { validate: format };
  if (typeof value !== type || typeof validate === "boolean") return true;
  return validate instanceof RegExp ? validate.test(value as string) : validate(value);
}

/** JSON Schema, with its formats checked. */
export const STANDARD: Dialect = {
  patternOf: (pattern: string) => cached(patterns, pattern, () => compilePattern(pattern)),
  hasFormat,
};

/** JSON Schema, with formats as mere notes. */
export const WITHOUT_FORMATS: Dialect = { patternOf: STANDARD.patternOf, hasFormat: (): boolean => true };

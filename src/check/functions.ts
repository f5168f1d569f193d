// `check` and `fix`, for a whole text.

import { parseDocuments } from "../document/parse-document.js";
import { YamlError } from "../errors/error.js";
import { type Input, readInput } from "../input/decode.js";
import { loadSettings } from "../input/load-options.js";
import { isObject } from "../input/options.js";
import { WARNING_CODES, type WarningCode } from "../report/warning.js";
import { isEmptyDocument } from "../rules/empty-document.js";
import type { DecodeOptions } from "../typed/decode/options.js";
import { checkArgument, type Decodable } from "../typed/types/type.js";
import { diagnosticsOf } from "./check.js";
import { asDiagnostic, type Diagnostic } from "./diagnostic.js";
import { mending } from "./mend.js";
import { asProblem, type Problem } from "./problem.js";
import { asMisuse, type JsonSchema, validatorOf } from "./schema.js";

/** How a text is checked. It is read, and its schemas are applied, as `decode` would. */
export interface CheckOptions extends DecodeOptions {
  /** What each document must fit: `jsonSchema(…)`, `t` types or Standard Schemas. */
  readonly schemas?: readonly (JsonSchema | Decodable)[];
  /** The codes of the warnings to leave out. */
  readonly disable?: readonly WarningCode[];
}

/** How a text is mended. */
export interface FixOptions extends CheckOptions {
  /** Apply the likeliest fix even where another meaning is possible. Default `false`. */
  readonly guess?: boolean;
}

/** What `fix` gives. */
export interface FixResult {
  readonly text: string;
  /** The problems that were mended, each with the fix that was used. */
  readonly fixed: Problem[];
  /** The problems of the new text. */
  readonly remaining: Problem[];
}

/** Checks the options, and gives the function that lists a text's diagnostics under them. */
function checker(options: FixOptions, isFixing: boolean): (input: Input) => Diagnostic[] {
  checkArgument(isObject(options), "The options must be an object.");
  const { schemas = [], disable = [], guess = false, ...reading } = options;
  checkArgument(Array.isArray(schemas), 'The option "schemas" must be a list.');
  checkArgument(
    Array.isArray(disable) && disable.every((code) => WARNING_CODES.includes(code)),
    'The option "disable" must be a list of the codes of warnings.',
  );
  checkArgument(typeof guess === "boolean", 'The option "guess" must be true or false.');
  const { frontMatter: _frontMatter, ...decoding } = reading;
  const validators = schemas.map((schema) => validatorOf(schema, decoding));
  return (input: Input): Diagnostic[] => {
    try {
      const docs = parseDocuments(input, { ...reading, recover: true });
      return docs
        .flatMap((doc) =>
          diagnosticsOf(doc, docs.length > 1 && isEmptyDocument(doc["~parsed"].tape) ? [] : validators, isFixing),
        )
        .filter(({ severity, code }) => severity === "error" || !disable.includes(code as WarningCode));
    } catch (error) {
      if (error instanceof YamlError) return [asDiagnostic(error)];
      throw asMisuse(error);
    }
  };
}

/**
 * Every error and warning of a text, in order, with the ways to mend each. Nothing in them is masked.
 * @example check("port:80\nhost: a\n")[0].code // "missing-space-after-colon"
 */
export function check(input: Input, options: CheckOptions = {}): Problem[] {
  checkArgument(!(isObject(options) && options.guess), 'The option "guess" does not apply here. Give it to fix.');
  return checker(options, false)(input).map(asProblem);
}

/**
 * Applies the safe fixes of a text, or with `guess` the likeliest of each problem, until nothing more can be mended.
 * @example fix("port:80\nhost: a\n").text // "port: 80\nhost: a\n"
 */
export function fix(input: Input, options: FixOptions = {}): FixResult {
  const diagnose = checker(options, true);
  const { filename, maxSize } = options;
  const rounds = mending(readInput(input, loadSettings({ filename, maxSize })).text, options.guess ?? false);
  let step = rounds.next();
  while (!step.done) step = rounds.next(diagnose(step.value));
  const { text, fixed, remaining } = step.value;
  return { text, fixed: fixed.map(asProblem), remaining: remaining.map(asProblem) };
}

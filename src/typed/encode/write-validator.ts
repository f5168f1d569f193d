// `encode` is given a validator's output, and must write its input. Zod can compute that; with other validators the
// value is written as it is, if reading it back gives the same value.

import { comparableText } from "../../dump/document.js";
import { isStackOverflow, YamlError } from "../../errors/error.js";
import type { Representer } from "../../represent/represent.js";
import { safeDecode } from "../decode/decode.js";
import { type Issue, type StandardSchema, ThrownIssue, type Verdict, validate } from "../validators/standard.js";
import { runZod } from "../validators/zod.js";

/** How Zod runs a schema backwards. The standard has no such thing. */
interface Reversible {
  safeEncode?(value: unknown): { readonly data?: unknown; readonly error?: { readonly issues: readonly Issue[] } };
}

const IRREVERSIBLE =
  "the validator would read this back as another value, and cannot be reversed: use t.custom or z.codec";

/** Zod's verdict on a value going backwards, unless the schema has a step that goes only forwards. */
function reversed(validator: StandardSchema, value: unknown): Verdict | undefined {
  if (validator["~standard"].vendor !== "zod") return undefined;
  try {
    const early = runZod(validator, value, "backward");
    if (early !== undefined && !("then" in early)) return early;
    early?.catch(() => {});
    if (early !== undefined) return { issues: [{ message: "the validator is asynchronous, and encoding is not" }] };
    const result = (validator as Reversible).safeEncode?.(value);
    return result && (result.error === undefined ? { value: result.data } : { issues: result.error.issues });
  } catch (cause) {
    if (isStackOverflow(cause)) throw cause;
    return (cause as Error | undefined)?.name === "ZodEncodeError" ? undefined : { issues: [new ThrownIssue(cause)] };
  }
}

/** What to write so that a validator reads `value` back, or why there is no such thing. */
export function inputFor(validator: StandardSchema, value: unknown, representer: Representer): Verdict {
  const backwards = reversed(validator, value);
  if (backwards !== undefined) return backwards;
  const verdict = validate(validator, value);
  if (verdict.issues === undefined && Object.is(verdict.value, value)) return verdict;
  const { tags, maxDepth } = representer.settings;
  const text = comparableText(value, representer, true);
  const isSame = (other: unknown): boolean => {
    try {
      return comparableText(other, representer, true) === text;
    } catch (error) {
      if (error instanceof YamlError) return false;
      throw error;
    }
  };
  if (verdict.issues === undefined && isSame(verdict.value)) return { value };
  // Writing may itself undo a transform, as when a URL becomes its text.
  const back = safeDecode(text, validator, { tags, maxDepth });
  if (back.ok && isSame(back.value)) return { value };
  return verdict.issues === undefined ? { issues: [{ message: IRREVERSIBLE }] } : verdict;
}

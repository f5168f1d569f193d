// The parts of Standard Schema and Standard JSON Schema (https://standardschema.dev) that decoding uses.

import { isStackOverflow } from "../../errors/error.js";
import { isPlainObject, thrownText } from "../../input/classes.js";
import { runZod } from "./zod.js";

/** One complaint of a validator. */
export interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** What a validator answers. */
export type Verdict<T = unknown> =
  { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** A validator from Zod, Valibot, ArkType or any other library that follows Standard Schema. */
export interface StandardSchema<Output = unknown> {
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => Verdict<Output> | Promise<Verdict<Output>>;
    readonly types?: { readonly output: Output } | undefined;
  };
}

/** Whether a value is a Standard Schema. ArkType's are functions. */
export function isStandardSchema(value: unknown): value is StandardSchema {
  return typeof (value as StandardSchema | undefined)?.["~standard"]?.validate === "function";
}

/** An error that a validator threw, as an issue. */
export class ThrownIssue implements Issue {
  readonly message: string;

  constructor(
    readonly cause: unknown,
    readonly path: readonly string[] = [],
  ) {
    this.message = thrownText(cause) || "the value is not valid";
  }
}

/** The key that a step of an issue's path stands for. */
export const keyOf = (step: NonNullable<Issue["path"]>[number]): unknown =>
  typeof step === "object" && step !== null ? step.key : step;

/** What a validator answers or throws, or `undefined` if it is asynchronous. */
function attempt(validator: StandardSchema, value: unknown): Verdict | ThrownIssue | undefined {
  const standard = validator["~standard"];
  try {
    const early = runZod(validator, value, "forward");
    const verdict = early ?? standard.validate(value);
    if (!("then" in verdict)) return verdict;
    // The promise is dropped, so its failure must not end the process as an unhandled rejection.
    verdict.then(undefined, () => {});
    // Zod answers with a promise after any throw. Its `safeParse` throws the error itself.
    if (standard.vendor === "zod" && !early) (validator as { safeParse?(value: unknown): unknown }).safeParse?.(value);
    return undefined;
  } catch (cause) {
    if (isStackOverflow(cause)) throw cause;
    const thrown = new ThrownIssue(cause);
    return standard.vendor === "zod" && /synchronous parse/i.test(thrown.message) ? undefined : thrown;
  }
}

/** How many levels down the cause of a throw is looked for. */
const DEEPEST_SEARCH = 32;

/** A thrown error has no path. This bisects the value to find the one part that causes the same error alone. */
function pathOfThrow(value: unknown, throwsOn: (value: unknown) => boolean, depth: number): string[] {
  const isList = Array.isArray(value);
  if (depth === DEEPEST_SEARCH || !(isList || isPlainObject(value))) return [];
  type Entries = [string, unknown][];
  const throwsWith = (kept: Entries): boolean =>
    throwsOn(isList ? Object.assign(new Array(value.length), Object.fromEntries(kept)) : Object.fromEntries(kept));
  let suspects: Entries | undefined = throwsWith([]) ? undefined : Object.entries(value as object);
  while (suspects !== undefined && suspects.length > 1) {
    const middle: number = suspects.length >> 1;
    suspects = [suspects.slice(0, middle), suspects.slice(middle)].find(throwsWith);
  }
  if (suspects?.length !== 1) return [];
  const [[key, part]] = suspects;
  return [key, ...pathOfThrow(part, (inner) => throwsWith([[key, inner]]), depth + 1)];
}

/** Runs a validator, which must answer at once. What it throws is an issue with the value. */
export function validate(validator: StandardSchema, value: unknown): Verdict {
  const verdict = attempt(validator, value);
  if (verdict === undefined)
    throw new TypeError("The validator is asynchronous, and decoding is not. Decode first, then await its checks.");
  if (!(verdict instanceof ThrownIssue)) return verdict;
  const throwsOn = (part: unknown): boolean => {
    const again = attempt(validator, part);
    return again instanceof ThrownIssue && again.message === verdict.message;
  };
  return { issues: [new ThrownIssue(verdict.cause, pathOfThrow(value, throwsOn, 0))] };
}

/** The JSON Schema of what a validator takes or gives, if it offers one. */
export function jsonSchemaOf(
  validator: StandardSchema,
  target = "draft-2020-12",
  side: "input" | "output" = "input",
): unknown {
  const { jsonSchema } = validator["~standard"] as { jsonSchema?: Record<typeof side, (options: object) => unknown> };
  try {
    return jsonSchema?.[side]({
      target,
      libraryOptions: { unrepresentable: "any", errorMode: "ignore" },
    });
  } catch {
    // The standard lets a library throw for what JSON Schema cannot say. Scalars then read as `load` reads them.
    return undefined;
  }
}

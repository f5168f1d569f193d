// The parts of Standard Schema and Standard JSON Schema (https://standardschema.dev) that decoding uses.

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

/** Runs a validator, which must answer at once. */
export function validate(validator: StandardSchema, value: unknown): Verdict {
  const verdict = validator["~standard"].validate(value);
  if (!("then" in verdict)) return verdict;
  // Nobody will wait for it, so its failure must not end the process as an unhandled rejection.
  verdict.then(undefined, (): void => {});
  throw new TypeError(
    "The validator is asynchronous, or threw an error, and decoding is synchronous. Decode first, then await its checks.",
  );
}

/** The JSON Schema of what a validator takes, if it offers one. */
export function jsonSchemaOf(validator: StandardSchema): unknown {
  const { jsonSchema } = validator["~standard"] as { jsonSchema?: { input(options: object): unknown } };
  try {
    return jsonSchema?.input({
      target: "draft-2020-12",
      libraryOptions: { unrepresentable: "any", errorMode: "ignore" },
    });
  } catch {
    // The standard lets a library throw for what JSON Schema cannot say. Scalars then read as `load` reads them.
    return undefined;
  }
}

import { expect } from "vitest";
import { safeDecode } from "yamlwright";

/** The errors of an input that must have some. */
export function errorsIn(input, type, options) {
  const result = safeDecode(input, type, options);
  expect(result.ok).toBe(false);
  return result.errors;
}

/** Each error as `line:column code path`. */
export const placesIn = (input, type, options) =>
  errorsIn(input, type, options).map(({ line, column, code, path }) =>
    `${line ?? "-"}:${column ?? "-"} ${code} ${path?.join(".") ?? ""}`.trim(),
  );

// All the problems of a document.

import type { YamlDocument } from "../document/document.js";
import { YamlError } from "../errors/error.js";
import { valueErrors } from "../report/value-errors.js";
import { asProblem, type Problem } from "./problem.js";
import type { Validate } from "./schema.js";

/** A document's errors: those of its text, or else of its value, or else against the schemas. */
function errorsOf(doc: YamlDocument, schemas: readonly Validate[]): readonly YamlError[] {
  const errors = doc.errors.length > 0 ? doc.errors : valueErrors(doc["~parsed"]);
  try {
    return errors.length > 0 ? errors : schemas.flatMap((validate) => validate(doc) ?? []);
  } catch (error) {
    if (error instanceof YamlError) return [error];
    throw error;
  }
}

/** The errors and warnings of a document that was read with `recover`, in order. */
export function problemsOf(doc: YamlDocument, schemas: readonly Validate[]): Problem[] {
  const errors = errorsOf(doc, schemas);
  const lines = new Set(errors.map((error) => error.line));
  // A line that is in error needs no warning as well.
  const warnings = doc.warnings.filter(({ line }) => !lines.has(line));
  return [...errors, ...warnings].sort((a, b) => (a.start ?? 0) - (b.start ?? 0)).map(asProblem);
}

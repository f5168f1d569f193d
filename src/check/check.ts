// All the problems of a document, with their fixes.

import { lineAt, runOf } from "../diagnose/outline.js";
import { YamlDocument } from "../document/document.js";
import { YamlError } from "../errors/error.js";
import { nameFixes } from "../fix/names.js";
import { syntaxFixes } from "../fix/syntax.js";
import { movedBy } from "../report/edits.js";
import { valueErrors } from "../report/value-errors.js";
import { asDiagnostic, type Diagnostic } from "./diagnostic.js";
import { identityOf, type Validate } from "./schema.js";

/** Trying the fixes of a syntax error takes a millisecond, and nobody reads so many. */
const MOST_WITH_FIXES = 500;

function violationsOf(doc: YamlDocument, schemas: readonly Validate[]): readonly YamlError[] {
  try {
    return schemas.flatMap((validate) => validate(doc) ?? []);
  } catch (error) {
    if (error instanceof YamlError) return [error];
    throw error;
  }
}

/** The violations in the parts of a broken document that no mistake has touched. */
function violationsBeside(doc: YamlDocument, schemas: readonly Validate[]): readonly YamlError[] {
  const parsed = doc["~parsed"];
  const { source, tape } = parsed;
  if (schemas.length === 0 || tape === undefined || doc.errors.some(({ start }) => start === undefined)) return [];
  // A line that was misread takes those under it, and the one above it, with it.
  const doubtful = doc.errors.map(({ start }) => {
    const line = lineAt(source, Math.max(Math.min((start as number) - source.offset, source.text.length), 0));
    const last = runOf(source, line, 1, ({ indent, dash }) => indent + Number(dash) > line.indent).at(-1) ?? line;
    return [line.start, last.start + last.text.length].map((at) => at + source.offset);
  });
  const whole = new YamlDocument({ ...parsed, errors: [] }, "utf-8");
  const isApart = ({ code, start = 0, end = 0, path = [] }: YamlError): boolean => {
    // A key that seems to be missing may be on a broken line of its mapping.
    const { node } = code === "missing-key" ? whole.locate(path.slice(0, -1)) : { node: undefined };
    const [from, to] = [Math.min(start, node?.start ?? start), code === "missing-key" ? Infinity : end];
    return doubtful.every(([first, last]) => last < from || first > to);
  };
  return valueErrors({ ...parsed, errors: [] }).length > 0 ? [] : violationsOf(whole, schemas).filter(isApart);
}

/** The errors and warnings of a document that was read with `recover`, in order. Only `isFixing` tries all fixes. */
export function diagnosticsOf(doc: YamlDocument, schemas: readonly Validate[], isFixing = false): Diagnostic[] {
  const parsed = doc["~parsed"];
  const own = doc.errors.length > 0 ? doc.errors : valueErrors(parsed);
  const others =
    doc.errors.length > 0 ? violationsBeside(doc, schemas) : own.length > 0 ? [] : violationsOf(doc, schemas);
  const known = own.length === 0 ? undefined : syntaxFixes(own, parsed.settings, isFixing ? Infinity : MOST_WITH_FIXES);
  const errors = [...own, ...others].flatMap((error) => {
    const fixes = known?.has(error)
      ? known.get(error)
      : nameFixes(error, parsed).map((fix) => movedBy(fix, parsed.source.offset));
    return fixes === undefined ? [] : { start: error.start, diagnostic: { ...asDiagnostic(error), fixes } };
  });
  const lines = new Set([...own, ...others].map((error) => error.line));
  // A resource that passes its schema has the types that kubectl gives it, which quotes would change.
  const isAmbiguous = ({ code }: { readonly code: string }): boolean => code.startsWith("ambiguous-");
  const keepsTypes = schemas.length > 0 && doc.warnings.some(isAmbiguous) && identityOf(doc).kind !== undefined;
  // A line that is in error needs no warning as well. Beside a syntax error, a value may have been misread.
  const warnings = doc.warnings
    .filter(({ line }) => !lines.has(line))
    .map((warning) => ({
      start: warning.start,
      diagnostic: {
        ...asDiagnostic(warning),
        fixes: (keepsTypes && isAmbiguous(warning) ? warning.fixes.slice(1) : warning.fixes).map((fix) => ({
          ...fix,
          safe: fix.safe && doc.errors.length === 0,
        })),
      },
    }));
  return [...errors, ...warnings].sort((a, b) => (a.start ?? 0) - (b.start ?? 0)).map(({ diagnostic }) => diagnostic);
}

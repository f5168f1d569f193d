import type { KeyPath, RelatedPlace, YamlError } from "../errors/error.js";
import type { Fix } from "../report/edits.js";
import { noticeOf } from "../report/format-error.js";
import { YamlWarning } from "../report/warning.js";
import type { Span } from "../text/source.js";

/** Something wrong with a text, with what it takes to draw it. */
export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly code: string;
  readonly reason: string;
  readonly filename?: string;
  readonly hint?: string;
  readonly line?: number;
  readonly column?: number;
  readonly at?: Span;
  readonly path?: KeyPath;
  readonly related?: readonly RelatedPlace[];
  readonly fixes?: readonly Fix[];
}

/** An error or a warning as a problem, with nothing masked. */
export function asDiagnostic(found: YamlError | YamlWarning): Diagnostic {
  const severity = found instanceof YamlWarning ? "warning" : "error";
  return { ...noticeOf(found), severity, code: found.code, filename: found.filename };
}

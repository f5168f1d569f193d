import type { KeyPath, RelatedPlace, YamlError } from "../errors/error.js";
import { noticeOf } from "../report/format-error.js";
import { YamlWarning } from "../report/warning.js";
import type { Span } from "../text/source.js";

/** Something wrong with a text. */
export interface Problem {
  readonly severity: "error" | "warning";
  readonly code: string;
  readonly reason: string;
  readonly filename?: string;
  readonly hint?: string;
  readonly line?: number;
  readonly column?: number;
  /** @internal */
  readonly at?: Span;
  readonly path?: KeyPath;
  readonly related?: readonly RelatedPlace[];
}

/** An error or a warning as a problem, with nothing masked. */
export function asProblem(found: YamlError | YamlWarning): Problem {
  const severity = found instanceof YamlWarning ? "warning" : "error";
  return { ...noticeOf(found), severity, code: found.code, filename: found.filename };
}

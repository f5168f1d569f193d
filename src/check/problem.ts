import { printKeys } from "../errors/key-path.js";
import type { Fix } from "../report/edits.js";
import { extentOf } from "../text/source.js";
import type { Diagnostic } from "./diagnostic.js";

/** Another place that matters to a problem, such as the first use of a repeated key. */
export interface ProblemPlace {
  readonly reason: string;
  readonly filename?: string;
  readonly line: number;
  readonly column: number;
}

/** An error or a warning, as `check -f json` lists it. Lines and columns count from 1, columns in UTF-16 code units. */
export interface Problem {
  readonly filename?: string;
  readonly line?: number;
  readonly column?: number;
  readonly endLine?: number;
  readonly endColumn?: number;
  readonly severity: "error" | "warning";
  /** The code of an error or a warning. */
  readonly code: string;
  readonly reason: string;
  readonly hint?: string;
  /** The path of the value at fault, such as `$.spec.replicas`. */
  readonly path?: string;
  readonly related: readonly ProblemPlace[];
  /** The ways to mend it, the likeliest first. */
  readonly fixes: readonly Fix[];
}

/** A diagnostic as plain data. */
export function asProblem({
  filename,
  line,
  column,
  at,
  severity,
  code,
  reason,
  hint,
  path,
  related = [],
  fixes = [],
}: Diagnostic): Problem {
  const { endLine, endColumn } = at === undefined ? { endLine: undefined, endColumn: undefined } : extentOf(at);
  const places = related.map(({ start: _start, end: _end, ...place }) => place);
  const fields = {
    filename,
    line,
    column,
    endLine,
    endColumn,
    severity,
    code,
    reason,
    hint,
    path: path && printKeys(path),
    related: places,
    fixes,
  };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as unknown as Problem;
}

import type { ErrorCode } from "../errors/codes.js";
import { placeOf, YamlError } from "../errors/error.js";
import type { Source } from "../text/source.js";

/** What is wrong with a text, and where. */
export interface Cause {
  readonly code: ErrorCode;
  readonly at: number;
  readonly reason: string;
  readonly hint?: string;
  /** The indent that the line should have. */
  readonly column?: number;
}

/** Makes a cause. */
export const cause = (code: ErrorCode, at: number, reason: string, hint?: string): Cause => ({
  code,
  at,
  reason,
  hint,
});

/** The error for a cause. If the parser stopped on a later line, at `stop`, that place is listed in `related`. */
export function errorFor(source: Source, { code, at, reason, hint }: Cause, stop: number = at): YamlError {
  const span = { source, start: at, end: Math.min(at + 1, source.text.length) };
  const later = placeOf({ source, start: stop }, "reading stopped here");
  const related = later.line > placeOf(span, "").line && stop < source.text.length ? [later] : [];
  return new YamlError(code, reason, { hint, at: span, related });
}

import type { ErrorCode } from "../errors/codes.js";
import { isListing, placeOf, YamlError } from "../errors/error.js";
import type { Source } from "../text/source.js";
import type { Line } from "./outline.js";

/** The new text of some lines. */
export type NewLines = ReadonlyMap<Line, string>;

/** What is wrong with a text, and where. */
export interface Cause {
  readonly code: ErrorCode;
  readonly at: number;
  readonly reason: string;
  readonly hint?: string;
  /** The indent that the line should have. */
  readonly column?: number;
  /** The same, for a line of a block scalar's text. */
  readonly textColumn?: number;
  /** The new text of the lines that it takes to mend it, where the diagnosis has worked that out. */
  readonly lines?: NewLines;
}

/** Makes a cause. */
export const cause = (code: ErrorCode, at: number, reason: string, hint?: string): Cause => ({
  code,
  at,
  reason,
  hint,
});

/** The cause behind an error, the text that its offsets are in, and where the parser stopped. */
export interface Account {
  readonly source: Source;
  readonly cause: Cause;
  readonly stop: number;
}

/** The account of each error that was listed. One that is thrown has none, since it must not keep its text alive. */
export const ACCOUNTS: WeakMap<YamlError, Account> = /* @__PURE__ */ new WeakMap();

/** The error for a cause. If the parser stopped on a later line, at `stop`, that place is listed in `related`. */
export function errorFor(source: Source, cause: Cause, stop: number = cause.at): YamlError {
  const { code, at, reason, hint } = cause;
  const span = { source, start: at, end: Math.min(at + 1, source.text.length) };
  const later = placeOf({ source, start: stop }, "reading stopped here");
  const related = later.line > placeOf(span, "").line && stop < source.text.length ? [later] : [];
  const error = new YamlError(code, reason, { hint, at: span, related });
  if (isListing()) ACCOUNTS.set(error, { source, cause, stop });
  return error;
}

import type { Cause } from "../diagnose/cause.js";
import type { Line } from "../diagnose/outline.js";
import type { Fix, TextEdit } from "../report/edits.js";
import { lineEnd } from "../text/gaps.js";
import type { Source } from "../text/source.js";

/** A mistake, and its line. */
export interface Mistake {
  readonly source: Source;
  readonly text: string;
  readonly cause: Cause;
  readonly line: Line;
  /** The line on which the parser stopped. */
  readonly stopLine: Line;
}

/**
 * Gives the fixes to try for a mistake, the likeliest first. One that is `safe` is so only if it mends the text, and no
 * other of them mends it to another meaning.
 */
export type Candidates = (mistake: Mistake) => Fix[];

/** A fix to try. */
export const candidate = (title: string, edits: readonly TextEdit[], safe = false): Fix => ({ title, edits, safe });

/** Where the text from `from` ends on its line, before any comment and the blanks before that. */
export function contentEnd(text: string, from: number): number {
  const rest = text.slice(from, lineEnd(text, from));
  return from + rest.slice(0, rest.search(/[ \t]#|$/)).trimEnd().length;
}

import { brand } from "./brand.js";
import type { ErrorCode } from "./codes.js";
import { printable } from "./display.js";
import { excerptAt } from "./excerpt.js";
import { positionAt, type Source } from "./source.js";

/** The keys and indexes that lead from the root to a value. */
export type KeyPath = readonly (string | number)[];

/** Another place that matters to an error, such as the first use of a repeated key. */
export interface RelatedPlace {
  /** What is at this place. */
  readonly reason: string;
  readonly filename: string | undefined;
  readonly line: number;
  readonly column: number;
  readonly start: number;
  readonly end: number;
}

/** A stretch of a text. The offsets are into `source.text`. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end?: number;
}

/** What an error may carry beside its code and reason. */
export interface ErrorDetails {
  readonly hint?: string;
  /** @internal */
  readonly at?: Span;
  readonly path?: KeyPath;
  readonly related?: readonly RelatedPlace[];
  readonly cause?: unknown;
}

/** Works out the line, column and whole-input offsets of a span. */
export function placeOf({ source, start, end = start }: Span, reason: string): RelatedPlace {
  const { filename, offset } = source;
  return { reason, filename, ...positionAt(source, start), start: offset + start, end: offset + end };
}

/** `file:line:column`, or `line:column` for a text with no name. */
export function placeName({ filename, line, column }: Partial<RelatedPlace>): string {
  return `${filename === undefined ? "" : `${printable(filename)}:`}${line}:${column}`;
}

/** Every deliberate refusal: of a text, a value to dump, a path or an edit. */
export class YamlError extends Error {
  /** A stable kebab-case word for the kind of error. */
  readonly code: ErrorCode;
  /** What is wrong, in one plain sentence. */
  readonly reason: string;
  /** The way out. */
  readonly hint: string | undefined;
  readonly filename: string | undefined;
  /** The line, counted from 1. */
  readonly line: number | undefined;
  /** The column, counted from 1 in UTF-16 code units. */
  readonly column: number | undefined;
  /** The offset in the input where the fault starts. */
  readonly start: number | undefined;
  /** The offset just past the fault. */
  readonly end: number | undefined;
  /** The keys and indexes that lead to the value at fault. */
  readonly path: KeyPath | undefined;
  /** Other places that matter. */
  readonly related: readonly RelatedPlace[];
  /** @internal The text at fault, for drawing the excerpt again. Not enumerable, so that logs leave it out. */
  declare readonly at: Span | undefined;

  constructor(code: ErrorCode, reason: string, details: ErrorDetails = {}) {
    const { hint, at, path, related = [] } = details;
    const place = at && placeOf(at, reason);
    const lines = [place ? `${placeName(place)}: ${reason}` : reason];
    if (hint) lines.push(hint);
    if (at) lines.push(excerptAt(at.source, at.start));
    for (const other of related) lines.push(`${placeName(other)}: ${other.reason}`);
    super(lines.join("\n"), "cause" in details ? { cause: details.cause } : undefined);
    this.code = code;
    this.reason = reason;
    this.hint = hint;
    this.filename = place?.filename;
    this.line = place?.line;
    this.column = place?.column;
    this.start = place?.start;
    this.end = place?.end;
    this.path = path;
    this.related = related;
    Object.defineProperty(this, "at", { value: at });
  }

  /** @internal */
  static readonly brand: symbol = /* @__PURE__ */ brand(YamlError, "YamlError");
}

/** Whether an error is the runtime running out of call stack (Firefox has its own class for that). */
export function isStackOverflow(error: unknown): boolean {
  return (
    error instanceof Error && /call stack|too much recursion/i.test(error.message) && !(error instanceof YamlError)
  );
}

/** What to throw in place of `error`: a stack overflow becomes a `too-deep` refusal, anything else stays. */
export function withoutOverflow(error: unknown, at?: Span): unknown {
  if (!isStackOverflow(error)) return error;
  const hint = "Flatten the data, or give the runtime a larger stack as well as a larger maxDepth.";
  return new YamlError("too-deep", "the nesting is deeper than the call stack allows", { hint, at });
}

import { printable } from "../text/display.js";
import { extentOf, type Span } from "../text/source.js";
import { unshared } from "../text/strings.js";
import { brand } from "./brand.js";
import type { ErrorCode } from "./codes.js";
import { excerptAt, excerptSpan } from "./excerpt.js";
import { forLog, type Wording } from "./mask.js";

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

/** What an error may carry beside its code and reason. */
export interface ErrorDetails {
  readonly hint?: string;
  /** @internal */
  readonly at?: Span;
  /** @internal The name of an input that has no text. */
  readonly filename?: string;
  readonly path?: KeyPath;
  readonly related?: readonly RelatedPlace[];
  readonly cause?: unknown;
}

/** Works out the line, column and whole-input offsets of a span. */
export function placeOf(span: Span, reason: string): RelatedPlace {
  const { line, column, start, end } = extentOf(span);
  return { reason: unshared(reason), filename: span.source.filename, line, column, start, end };
}

/** `file:line:column`, or `line:column` for a text with no name. */
export function placeName({ filename, line, column }: Partial<RelatedPlace>): string {
  return `${filename === undefined ? "" : `${printable(filename)}:`}${line}:${column}`;
}

/** @internal The place and reason, the hint, an excerpt, and the related places. */
export function messageOf({ reason, hint, at }: Wording, related: readonly RelatedPlace[] = [], label = ""): string {
  const lines = [(at ? `${placeName(placeOf(at, ""))}: ` : "") + label + reason];
  if (hint) lines.push(hint);
  if (at) lines.push(excerptAt(at.source, at.start));
  for (const other of related) lines.push(`${placeName(other)}: ${other.reason}`);
  return lines.join("\n");
}

/** @internal An error or a warning. */
export interface Reported extends Wording {
  /** Its reason and hint with nothing masked, where they may differ. */
  readonly unmasked?: Wording;
  readonly related: readonly RelatedPlace[];
}

/** @internal What an error or a warning says, with nothing masked. */
export function inFull(report: Reported): Wording {
  const { reason, hint } = report.unmasked ?? report;
  return { reason, hint, at: report.at, path: report.path };
}

/** @internal Getters that mask the text on demand, for the reports of a list past {@link MOST_COMPLETE}. */
export function lazyFields(label: string, isMessageListed: boolean): PropertyDescriptorMap {
  const field = (name: string, get: (logged: Wording, report: Reported) => unknown): PropertyDescriptorMap => ({
    [name]: {
      configurable: true,
      enumerable: name !== "message" || isMessageListed,
      get(this: Reported): unknown {
        return get(forLog(inFull(this)), this);
      },
      set(value: unknown): void {
        Object.defineProperty(this, name, { value, writable: true });
      },
    },
  });
  return {
    ...field("reason", ({ reason }) => reason),
    ...field("hint", ({ hint }) => hint),
    ...field("message", (logged, { related }) => messageOf(logged, related, label)),
  };
}

/** @internal Sets a report's reason and hint from `logged`, or, if that is undefined, defines the `lazy` getters. */
export function setWording(
  report: object,
  full: Wording,
  logged: Wording | undefined,
  lazy: PropertyDescriptorMap,
): void {
  const copyOf = ({ reason, hint }: Wording): Wording => ({ reason: unshared(reason), hint: hint && unshared(hint) });
  if (logged === undefined) Object.defineProperties(report, lazy);
  else Object.assign(report, copyOf(logged));
  if (logged?.reason !== full.reason || logged.hint !== full.hint)
    Object.defineProperty(report, "unmasked", { value: copyOf(full) });
}

/** How many errors of a list are built in full. Later ones keep the source text and build their message on demand. */
export const MOST_COMPLETE = 1000;

/** How many errors the list that is being made has so far, or -1. */
const listed = { count: -1 };
const NO_PLACES: readonly RelatedPlace[] = /* @__PURE__ */ Object.freeze([]);

/** Runs work that makes errors to list rather than to throw. Only the first of them takes a stack trace. */
export function listingErrors<T>(work: () => T): T {
  if (listed.count >= 0) return work();
  listed.count = 0;
  try {
    return work();
  } finally {
    listed.count = -1;
  }
}

/** Whether errors are being made to list. */
export const isListing = (): boolean => listed.count >= 0;

const LAZY_FIELDS: PropertyDescriptorMap = /* @__PURE__ */ lazyFields("", false);

/** The error for any text, value to dump, path or edit that is rejected. */
export class YamlError extends Error {
  /** A stable kebab-case word for the kind of error. */
  readonly code: ErrorCode;
  /** What is wrong, in one plain sentence. Like `hint` and `message`, it shows no secret. */
  declare readonly reason: string;
  /** How to fix it. */
  declare readonly hint: string | undefined;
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
  /** @internal The lines at fault, for drawing the excerpt again. Not enumerable, so that logs leave it out. */
  declare readonly at: Span | undefined;
  /** @internal */
  declare readonly unmasked: Wording | undefined;

  constructor(code: ErrorCode, reason: string, details: ErrorDetails = {}) {
    const { hint, at, path, related } = details;
    const index = listed.count < 0 ? 0 : listed.count++;
    const isLazy = index >= MOST_COMPLETE;
    const kept = isLazy ? at : at && excerptSpan(at);
    const logged = isLazy ? undefined : forLog({ reason, hint, at: kept, path });
    const traceLimit: unknown = index > 0 ? Reflect.get(Error, "stackTraceLimit") : undefined;
    if (traceLimit !== undefined) Reflect.set(Error, "stackTraceLimit", 0);
    super(logged && messageOf(logged, related), "cause" in details ? { cause: details.cause } : undefined);
    if (traceLimit !== undefined) Reflect.set(Error, "stackTraceLimit", traceLimit);
    const place = at && placeOf(at, "");
    this.code = code;
    setWording(this, { reason, hint }, logged, LAZY_FIELDS);
    this.filename = place?.filename ?? details.filename;
    this.line = place?.line;
    this.column = place?.column;
    this.start = place?.start;
    this.end = place?.end;
    this.path = isLazy ? path : path?.map((step) => (typeof step === "string" ? unshared(step) : step));
    this.related = related ?? (isLazy ? NO_PLACES : []);
    Object.defineProperty(this, "at", { value: kept });
    // Until it is read, the stack trace holds the objects of its frames, and with them the whole text.
    if (index === 0) Reflect.get(this, "stack");
  }

  /** @internal */
  static readonly brand: symbol = /* @__PURE__ */ brand(YamlError, "YamlError");
}

/** Whether an error is the runtime running out of call stack (Firefox has its own class for that). */
export function isStackOverflow(error: unknown): boolean {
  // No regular expression here: V8 ends the process if it has to compile one with the stack nearly full.
  const message = error instanceof Error && !(error instanceof YamlError) ? String(error.message) : "";
  return message.includes("call stack") || message.includes("too much recursion");
}

/** Overflows again unless the stack has room for this many more calls. */
const needRoom = (calls: number): number => (calls === 0 ? 0 : needRoom(calls - 1) + 1);
const ROOM_FOR_AN_ERROR = 1000;

/** How runtimes say that a string, a list, a `Map` or a buffer cannot be as large as asked. */
const SIZE_LIMIT = /string length|string longer|array length|maximum size|allocation failed/i;

/** Turns a stack overflow or a size limit of the runtime into a `YamlError`. Any other error is returned as it is. */
export function withoutOverflow(error: unknown, at?: Span): unknown {
  if (isStackOverflow(error)) {
    // Wording an error takes regular expressions, so a call within a user's decoder leaves that to one further out.
    needRoom(ROOM_FOR_AN_ERROR);
    const hint = "Flatten the data, or give the runtime a larger stack as well as a larger maxDepth.";
    return new YamlError("too-deep", "the nesting is deeper than the call stack allows", { hint, at });
  }
  if (!(error instanceof Error) || error instanceof YamlError || !SIZE_LIMIT.test(error.message)) return error;
  const hint = "Split the data into several documents.";
  return new YamlError("too-large", "the data is larger than the runtime can hold", { hint, at, cause: error });
}

/** The last error of a list that `maxErrors` has cut short. */
export function tooManyErrors(at: Span | undefined): YamlError {
  return new YamlError("too-many-errors", "there are more mistakes than are listed", {
    hint: "Raise maxErrors to list them.",
    at,
  });
}

/** At most `maxErrors` of the errors, followed by a `too-many-errors` error if any were left out. */
export function capped(errors: YamlError[], maxErrors: number): YamlError[] {
  return errors.length > maxErrors ? [...errors.slice(0, maxErrors), tooManyErrors(errors[maxErrors].at)] : errors;
}

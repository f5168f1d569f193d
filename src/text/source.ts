import { firstPassing } from "./search.js";

/** A text being read, and where it stands in the file or stream that it came from. */
export interface Source {
  readonly text: string;
  readonly filename: string | undefined;
  /** How many lines of the whole input come before `text`. */
  readonly linesBefore: number;
  /** How many characters of the whole input come before `text`. */
  readonly offset: number;
  /** Identifies a text without keeping it in memory. An error's excerpt has the `id` of the text it was cut from. */
  readonly id: object;
  /** Whether the text is one part of a stream, which the strings that are read from it must not keep alive. */
  readonly isTransient: boolean;
  /** Filled in when a line number is first asked for. */
  lineStarts: Int32Array | undefined;
}

/** A line and a column, both counted from 1. Columns count UTF-16 code units, as editors do. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Where a stretch starts and ends in the whole input. */
export interface Extent extends Position {
  readonly endLine: number;
  readonly endColumn: number;
  readonly start: number;
  readonly end: number;
}

/** A stretch of a text. The offsets are into `source.text`. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end?: number;
  /** The true place, where `source` is only an excerpt. */
  readonly extent?: Extent;
  /** For an excerpt, whether it is near the `kind` of a Kubernetes Secret. */
  readonly isInSecret?: boolean;
}

/** Describes `text` as a whole input, or as the part of one that follows `linesBefore` and `offset`. */
export function sourceOf(text: string, filename?: string, linesBefore = 0, offset = 0, isTransient = false): Source {
  return { text, filename, linesBefore, offset, id: {}, isTransient, lineStarts: undefined };
}

/** Another text at the same place in the input. */
export const withText = ({ filename, linesBefore, offset, isTransient }: Source, text: string): Source =>
  sourceOf(text, filename, linesBefore, offset, isTransient);

/** How many line breaks a text has. */
export function countLineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  for (let at = text.indexOf("\r"); at >= 0; at = text.indexOf("\r", at + 1)) if (text[at + 1] !== "\n") count++;
  return count;
}

/** The offset at which each line of the text starts. A plain array could not hold those of the longest texts. */
export function lineStartsOf(source: Source): Int32Array {
  if (source.lineStarts === undefined) {
    const { text } = source;
    const starts = new Int32Array(countLineBreaks(text) + 1);
    const lineBreak = /\r\n?|\n/g;
    starts[0] = text.startsWith("\ufeff") ? 1 : 0;
    for (let line = 1; lineBreak.test(text); line++) starts[line] = lineBreak.lastIndex;
    source.lineStarts = starts;
  }
  return source.lineStarts;
}

/** The index in {@link lineStartsOf} of the line that holds `offset`. */
export function lineIndexAt(source: Source, offset: number): number {
  const starts = lineStartsOf(source);
  return Math.max(firstPassing(starts.length, (index) => starts[index] > offset) - 1, 0);
}

/** The place in the whole input of an offset into `source.text`. */
export function positionAt(source: Source, offset: number): Position {
  const index = lineIndexAt(source, offset);
  return { line: source.linesBefore + index + 1, column: Math.max(offset - lineStartsOf(source)[index], 0) + 1 };
}

/** The place of a span in the whole input. */
export function extentOf({ source, start, end = start, extent }: Span): Extent {
  if (extent !== undefined) return extent;
  const { line, column } = positionAt(source, start);
  const last = positionAt(source, Math.min(end, source.text.length));
  const { offset } = source;
  return { line, column, endLine: last.line, endColumn: last.column, start: offset + start, end: offset + end };
}

/** A text being read, and where it stands in the file or stream that it came from. */
export interface Source {
  readonly text: string;
  readonly filename: string | undefined;
  /** How many lines of the whole input come before `text`. */
  readonly linesBefore: number;
  /** How many characters of the whole input come before `text`. */
  readonly offset: number;
  /** Filled in when a line number is first asked for. */
  lineStarts: number[] | undefined;
}

/** A line and a column, both counted from 1. Columns count UTF-16 code units, as editors do. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Describes `text` as a whole input, or as the part of one that follows `linesBefore` and `offset`. */
export function sourceOf(text: string, filename?: string, linesBefore = 0, offset = 0): Source {
  return { text, filename, linesBefore, offset, lineStarts: undefined };
}

/** The offset at which each line of the text starts. */
export function lineStartsOf(source: Source): number[] {
  if (source.lineStarts === undefined) {
    const starts = [source.text.startsWith("\ufeff") ? 1 : 0];
    const lineBreak = /\r\n?|\n/g;
    while (lineBreak.test(source.text)) starts.push(lineBreak.lastIndex);
    source.lineStarts = starts;
  }
  return source.lineStarts;
}

/** The index in {@link lineStartsOf} of the line that holds `offset`. */
export function lineIndexAt(source: Source, offset: number): number {
  const starts = lineStartsOf(source);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The place in the whole input of an offset into `source.text`. */
export function positionAt(source: Source, offset: number): Position {
  const index = lineIndexAt(source, offset);
  return { line: source.linesBefore + index + 1, column: Math.max(offset - lineStartsOf(source)[index], 0) + 1 };
}

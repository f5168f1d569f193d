// The text between nodes. The tape leaves it out, since it can hold only white space, comments, indicators and
// properties, and so is easy to read forwards from the end of any node.
import { Char, isBlank, isBreak } from "./chars.js";

/** Skips spaces and tabs. */
export function skipBlanks(text: string, from: number): number {
  let at = from;
  while (isBlank(text.charCodeAt(at))) at++;
  return at;
}

/** Moves back over spaces and tabs. */
export function skipBlanksBack(text: string, from: number): number {
  let at = from;
  while (isBlank(text.charCodeAt(at - 1))) at--;
  return at;
}

/** Where the line that holds `from` ends, before its break. */
export function lineEnd(text: string, from: number): number {
  let at = from;
  while (at < text.length && !isBreak(text.charCodeAt(at))) at++;
  return at;
}

/** Where the line after the one that holds `from` starts, or the end of the text. */
export function nextLine(text: string, from: number): number {
  const end = lineEnd(text, from);
  return Math.min(end + (text.startsWith("\r\n", end) ? 2 : 1), text.length);
}

/** Where the line that holds `from` starts, after any byte order mark. */
export function lineStart(text: string, from: number): number {
  let at = from;
  while (at > 0 && !isBreak(text.charCodeAt(at - 1))) at--;
  while (at < from && text.charCodeAt(at) === Char.ByteOrderMark) at++;
  return at;
}

/** Where the line break before `start`, which starts a line, begins. */
export function breakBefore(text: string, start: number): number {
  return start >= 2 && text.startsWith("\r\n", start - 2) ? start - 2 : start - 1;
}

/** The start of the first line that is not empty, from the one that starts at `from`. */
export function skipEmptyLines(text: string, from: number): number {
  let at = from;
  while (isBreak(text.charCodeAt(skipBlanks(text, at)))) at = nextLine(text, at);
  return at;
}

/** The column of an offset, counted from 0. */
export const columnOf = (text: string, at: number): number => at - lineStart(text, at);

/** The column of an offset in code points, for aligning text that follows an emoji. */
export const charactersBefore = (text: string, at: number): number => [...text.slice(lineStart(text, at), at)].length;

/** Whether only blanks stand before `at` on its line. */
export function startsLine(text: string, at: number): boolean {
  const before = skipBlanksBack(text, at);
  return before === 0 || isBreak(text.charCodeAt(before - 1)) || text.charCodeAt(before - 1) === Char.ByteOrderMark;
}

/** Whether no line break stands between two offsets. */
export function onOneLine(text: string, from: number, to: number): boolean {
  for (let at = from; at < to; at++) if (isBreak(text.charCodeAt(at))) return false;
  return true;
}

/** Where the header of the block scalar that starts at `start` ends: its `|` or `>`, and at most two indicators. */
export const blockHeaderEnd = (text: string, start: number): number =>
  start + text.slice(start, start + 4).search(/\s|$/);

/** Skips white space, line breaks and comments, starting outside any token. */
export function skipTrivia(text: string, from: number): number {
  for (let at = from; ; at++) {
    if (text.charCodeAt(at) === Char.Hash) at = lineEnd(text, at);
    if (!isBlank(text.charCodeAt(at)) && !isBreak(text.charCodeAt(at))) return at;
  }
}

/** A comment, or with no text an empty line. */
export interface Remark {
  readonly text: string;
  readonly start: number;
  /** The column of a comment that has its line to itself, or -1 for one that follows something. */
  readonly column: number;
}

/** The comments and empty lines of the gap from `from` to `to`. */
export function remarksIn(text: string, from: number, to: number): Remark[] {
  const remarks: Remark[] = [];
  const before = text.charCodeAt(from - 1);
  /** The start of the current line, as long as it has held only blanks. */
  let line = from === 0 || isBreak(before) || before === Char.ByteOrderMark ? from : -1;
  for (let at = from; at < to; ) {
    const code = text.charCodeAt(at);
    if (isBreak(code)) {
      if (line >= 0) remarks.push({ text: "", start: at, column: 0 });
      line = at = nextLine(text, at);
    } else if (code === Char.Hash && (line >= 0 || at === from || isBlank(text.charCodeAt(at - 1)))) {
      const end = lineEnd(text, at);
      remarks.push({ text: text.slice(at, skipBlanksBack(text, end)), start: at, column: line < 0 ? -1 : at - line });
      [at, line] = [end, -1];
    } else {
      at++;
      if (code === Char.ByteOrderMark) line = at;
      else if (!isBlank(code)) line = -1;
    }
  }
  return remarks;
}

/** A text whose lines after the first are moved sideways. Its line breaks become `\n`. */
export function shifted(text: string, columns: number): string {
  const lines = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  if (columns === 0 || !lines.includes("\n")) return lines;
  return columns > 0
    ? lines.replace(/\n(?=[^\n])/g, `\n${" ".repeat(columns)}`)
    : lines.replace(new RegExp(`\\n {0,${-columns}}`, "g"), "\n");
}

// What a scalar holds, worked out from its source on demand. The parser has already checked that source.

import { type Filler, Flag, Mask, type NodeId, Style, type Tape } from "../tape/tape.js";
import { Char, isBlank, isBreak } from "../text/chars.js";
import { replaceEach, TextBuilder, unshared } from "../text/strings.js";

/** One escape of a double-quoted scalar (§5.7), at `lastIndex`. */
export const ESCAPE = /\\(?:[0abt\tnvfre "/\\N_LP]|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})/y;

/** The letters that follow a backslash, and the characters that they stand for, in the same order. */
export const ESCAPE_LETTERS = '0abtnvfre"\\N_LP';
/** See {@link ESCAPE_LETTERS}. */
export const ESCAPED_CHARACTERS = '\0\x07\b\t\n\v\f\r\x1b"\\\x85\xa0\u2028\u2029';

/** The text of a scalar before it is given a type. */
export const scalarText = (tape: Tape, node: NodeId): string =>
  tape.hasFlag(node, Flag.Variable) ? (tape.filler as Filler).fill(node) : unfilledText(tape, node);

/** The same, with any variables as they are written. */
export function unfilledText(tape: Tape, node: NodeId): string {
  const text = contentOf(tape, node);
  return tape.source.isTransient ? unshared(text) : text;
}

function contentOf(tape: Tape, node: NodeId): string {
  const { text } = tape.source;
  const info = tape.infoOf(node);
  if (info & Flag.Interned) return tape.internedName(node);
  const style = tape.styleOf(node);
  const quote = style === Style.Single || style === Style.Double ? 1 : 0;
  const written = text.slice(tape.startOf(node) + quote, tape.endOf(node) - quote);
  return info & Flag.NeedsDecoding ? decodeScalar(written, info, tape.linkOf(node)) : written;
}

/** Unfolds and unescapes a scalar that is written so, without its quotes. `indent` is for a block scalar. */
export function decodeScalar(written: string, info: number, indent: number): string {
  const style = info & Mask.Style;
  const raw = written.includes("\r") ? replaceEach(written, /\r\n?/g, () => "\n") : written;
  if (style === Style.Plain) return fold(raw);
  if (style === Style.Single) return replaceEach(fold(raw), /''/g, () => "'");
  if (style === Style.Double) return unescaped(raw);
  return blockText(raw, indent, style === Style.Folded, info);
}

/** Skips the blanks and empty lines from `from`. */
function skipWhite(raw: string, from: number): number {
  let at = from;
  while (at < raw.length && (isBlank(raw.charCodeAt(at)) || isBreak(raw.charCodeAt(at)))) at++;
  return at;
}

/** How many line feeds the white space from `from` to `to` has. */
function breaksIn(raw: string, from: number, to: number): number {
  let count = 0;
  for (let at = from; at < to; at++) if (raw.charCodeAt(at) === Char.LineFeed) count++;
  return count;
}

/** §6.5: a line break and the blanks round it read as a space; with empty lines after it, as one break for each. */
function fold(raw: string): string {
  let lineEnd = raw.indexOf("\n");
  if (lineEnd < 0) return raw;
  const text = new TextBuilder();
  let from = 0;
  for (; lineEnd >= 0; lineEnd = raw.indexOf("\n", from)) {
    let end = lineEnd;
    while (end > from && isBlank(raw.charCodeAt(end - 1))) end--;
    text.add(raw.slice(from, end));
    from = skipWhite(raw, lineEnd + 1);
    const emptyLines = breaksIn(raw, lineEnd + 1, from);
    text.add(emptyLines === 0 ? " " : "\n".repeat(emptyLines));
  }
  return text.finish() + raw.slice(from);
}

/** Folds the stretches between escapes one by one, so that an escaped blank is never trimmed. */
function unescaped(raw: string): string {
  const text = new TextBuilder();
  let from = 0;
  for (let at = raw.indexOf("\\"); at >= 0; at = raw.indexOf("\\", from)) {
    text.add(fold(raw.slice(from, at)));
    const letter = raw[at + 1];
    const digits = letter === "x" ? 2 : letter === "u" ? 4 : letter === "U" ? 8 : 0;
    from = at + 2 + digits;
    if (digits > 0) text.add(String.fromCodePoint(Number.parseInt(raw.slice(at + 2, from), 16)));
    else if (letter === "\n") {
      from = skipWhite(raw, from);
      text.add("\n".repeat(breaksIn(raw, at + 2, from)));
    } else text.add(ESCAPED_CHARACTERS[ESCAPE_LETTERS.indexOf(letter)] ?? letter);
  }
  return text.finish() + fold(raw.slice(from));
}

/** §8.1: the lines under a block header, less their indent. `raw` stops before the last line's break. */
function blockText(raw: string, indent: number, folded: boolean, info: number): string {
  const text = new TextBuilder();
  /** The line breaks since the last line with text. */
  let breaks = 0;
  let lastFolds = false;
  for (let line = raw.indexOf("\n") + 1; line > 0; ) {
    const next = raw.indexOf("\n", line) + 1;
    const end = next > 0 ? next - 1 : raw.length;
    if (end - line > indent) {
      // §8.1.3: a break folds only between two lines that do not start with a blank.
      const folds = folded && !isBlank(raw.charCodeAt(line + indent));
      const gap = folds && lastFolds ? lineFeeds(breaks - 1) || " " : lineFeeds(breaks);
      text.add(gap + raw.slice(line + indent, end));
      breaks = 1;
      lastFolds = folds;
    } else breaks++;
    line = next;
  }
  return info & Flag.Strip ? text.finish() : text.finish() + lineFeeds(breaks);
}

const lineFeeds = (count: number): string => (count === 1 ? "\n" : "\n".repeat(count));

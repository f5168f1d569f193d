// Breaks a scalar into lines. It is copied into the output whole, and the breaks are then inserted in place.

import { Char, isBlank } from "../text/chars.js";
import type { Output } from "./output.js";
import { Trait } from "./traits.js";

/** The offset that lies `count` code points after `from`. */
function advance(out: Output, from: number, count: number): number {
  let at = from;
  for (let left = count; left > 0 && at < out.length; left--) at += (out.codeAt(at) & 0xfc00) === 0xd800 ? 2 : 1;
  return at;
}

/**
 * Folds the one-line scalar that runs from `start` to the end of the output, with its `quote` if it has one. As in
 * go-yaml, a space becomes a line break once the line holds more than `width` characters.
 */
export function foldLine(
  out: Output,
  start: number,
  quote: "" | "'" | '"',
  traits: number,
  indent: number,
  width: number,
): void {
  const column = out.columnAt(start);
  if (column + out.length - start <= width) return;
  const last = out.length - 1 - quote.length;
  const escapes = quote === '"';
  const breaks: number[] = [];
  for (let from = start, room = width - column + 1; ; ) {
    let space = Math.max(
      traits & Trait.Surrogate ? advance(out, from, room) : from + room,
      from + 1,
      start + quote.length + 1,
    );
    // Blanks beside a break would be lost. Only double quotes can keep those after it, with an escape.
    while (
      space < last &&
      (out.codeAt(space) !== Char.Space ||
        isBlank(out.codeAt(space - 1)) ||
        (!escapes && isBlank(out.codeAt(space + 1))))
    )
      space++;
    if (space >= last) break;
    breaks.push(space);
    from = space + 1;
    room = width - indent + Number(out.codeAt(from) !== Char.Space);
  }
  out.breakLines(breaks, indent, escapes);
}

/** Writes the lines of a `|` scalar, each after a line break. The break that ends the last is left to what follows. */
export function writeLiteralLines(out: Output, text: string, indent: number): void {
  const start = out.length;
  out.appendCode(Char.LineFeed);
  out.append(text);
  if (text.charCodeAt(text.length - 1) === Char.LineFeed) out.length--;
  const breaks: number[] = [];
  for (let from = 0; from < text.length; from = text.indexOf("\n", from) + 1 || text.length)
    if (text.charCodeAt(from) !== Char.LineFeed) breaks.push(start + from);
  out.breakLines(breaks, indent, false);
}

/** The same for a `>` scalar. */
export function writeFoldedLines(out: Output, text: string, traits: number, indent: number, width: number): void {
  let lastFolds = false;
  for (let from = 0; from < text.length; ) {
    const found = text.indexOf("\n", from);
    const end = found < 0 ? text.length : found;
    if (end === from) out.newLine(0);
    else {
      // §8.1.3: a lone break between two lines that do not start with a blank would read as a space.
      const folds = !isBlank(text.charCodeAt(from));
      if (folds && lastFolds) out.newLine(0);
      out.newLine(indent);
      out.append(text.slice(from, end));
      if (folds) foldLine(out, out.length - (end - from), "", traits, indent, width);
      lastFolds = folds;
    }
    from = end + 1;
  }
}

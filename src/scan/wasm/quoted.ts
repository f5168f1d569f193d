// Scalars in single and double quotes.

import { Char } from "../../text/char-codes";
import { Form, Op } from "../ops";
import { atMarker, skipBlanks, skipBlanksBack, skipBreak, skipSpaces } from "./lines";
import { decodedEnd, emitDecoded, emitSpan, put, putBreaks, putChar, putFold } from "./output";
import { charAt, controlsIn, decline, equalTo, isBreak, LANES } from "./text";

/** §5.7: pairs of the letter after a backslash and the character that it stands for. */
const ESCAPES: usize = memory.data<u16>([
  0x30, 0, 0x61, 7, 0x62, 8, 0x74, 9, 9, 9, 0x6e, 10, 0x76, 11, 0x66, 12, 0x72, 13, 0x65, 27, 0x20, 0x20, 0x22, 0x22,
  0x2f, 0x2f, 0x5c, 0x5c, 0x4e, 0x85, 0x5f, 0xa0, 0x4c, 0x2028, 0x50, 0x2029, 0,
]);

/** Whether a character is a quote. */
export function isQuote(char: i32): bool {
  return char === Char.SingleQuote || char === Char.DoubleQuote;
}

/** Skips to the next quote, line break or, in double quotes, backslash. */
function skipQuoted(from: usize, quote: i32): usize {
  const escaper: i32 = quote === Char.DoubleQuote ? Char.Backslash : quote;
  let at = from;
  while (true) {
    const chars = v128.load(at);
    const marks = v128.or(equalTo(chars, quote), equalTo(chars, escaper));
    const found = i8x16.bitmask(v128.or(marks, controlsIn(chars)));
    if (found === 0) at += LANES;
    else {
      at += ctz(found);
      if (charAt(at) !== Char.Tab) return at;
      at++;
    }
  }
}

function closes(at: usize, quote: i32): bool {
  return charAt(at) === quote && (quote === Char.DoubleQuote || charAt(at + 1) !== quote);
}

/** The end of the quoted scalar at `start` if it is one line with nothing to decode, or else 0. */
export function endOfSimple(start: usize): usize {
  const stop = skipQuoted(start + 1, charAt(start));
  return closes(stop, charAt(start)) ? stop + 1 : 0;
}

function hexAt(from: usize, count: usize): i32 {
  let code: u32 = 0;
  for (let at = from; at < from + count; at++) {
    const digit = (charAt(at) - Char.Zero) as u32;
    const letter = ((charAt(at) | 0x20) - 0x61) as u32;
    if (digit > 9 && letter > 5) decline();
    code = code * 16 + (digit <= 9 ? digit : letter + 10);
  }
  if (code > 0x10ffff) decline();
  return code;
}

/** Decodes the escape at a backslash, and returns its end. */
function readEscape(backslash: usize): usize {
  const letter = charAt(backslash + 1);
  const digits: usize = letter === 0x78 ? 2 : letter === 0x75 ? 4 : letter === 0x55 ? 8 : 0;
  let pair = ESCAPES;
  for (; digits === 0 && (load<u16>(pair) as i32) !== letter; pair += 4) if (load<u16>(pair) === 0) decline();
  if (letter === Char.Nul) decline();
  putChar(digits > 0 ? hexAt(backslash + 2, digits) : load<u16>(pair, 2));
  return backslash + 2 + digits;
}

/** Folds the line break at `from`, and returns where the next text starts. Each line needs `least` spaces. */
function readBreak(from: usize, least: i32, isEscaped: bool): usize {
  let at = from;
  let emptyLines = -1;
  for (; isBreak(charAt(at)); emptyLines++) {
    const line = skipBreak(at);
    at = skipSpaces(line);
    if (((at - line) as i32) < least && !isBreak(charAt(at))) decline();
    if (atMarker(line)) decline();
    at = skipBlanks(at);
  }
  if (isEscaped) putBreaks(emptyLines);
  else putFold(emptyLines);
  return at;
}

/** Reads a quoted scalar whose later lines have at least `least` spaces, and returns its end. */
export function readQuoted(start: usize, least: i32): usize {
  const quote = charAt(start);
  let at = start + 1;
  let stop = skipQuoted(at, quote);
  if (closes(stop, quote)) {
    emitSpan(Op.Text, at, stop);
    return stop + 1;
  }
  const from = decodedEnd;
  for (; !closes(stop, quote); stop = skipQuoted(at, quote)) {
    const char = charAt(stop);
    if (char === Char.Nul) decline();
    put(at, isBreak(char) ? skipBlanksBack(stop, at) : char === quote ? stop + 1 : stop);
    if (isBreak(char)) at = readBreak(stop, least, false);
    else if (char === quote) at = stop + 2;
    else at = isBreak(charAt(stop + 1)) ? readBreak(stop + 1, least, true) : readEscape(stop);
  }
  put(at, stop);
  emitDecoded(0, from, start + 1, stop, quote === Char.DoubleQuote ? Form.Double : Form.Single, 0);
  return stop + 1;
}

// Collections in brackets. Each `least` is the indent that a later line must have, and each read returns its end.

import { Char } from "../../text/char-codes";
import { Op } from "../ops";
import { keyBit, nameKey } from "./keys";
import { endsLine, indent, lineStart, moveToContent, pos, skipBlanks, skipBlanksBack, skipRestOfLine } from "./lines";
import { addToHead, close, open, out } from "./output";
import { atPlain, emitPlain, skipPlain } from "./plain";
import { closeProperties, hasTag, openProperties, readAlias, readProperty, startsProperty } from "./properties";
import { endOfSimple, isQuote, readQuoted } from "./quoted";
import { atSeparator, charAt, decline } from "./text";

/** Whether a character is `[` or `{`. */
export function isOpener(char: i32): bool {
  return (char | 0x20) === Char.OpenBrace;
}

function isCloser(char: i32): bool {
  return (char | 0x20) === Char.CloseBrace;
}

function endsEntry(char: i32): bool {
  return char === Char.Comma || isCloser(char);
}

/** Skips blanks, comments and line breaks. */
function skipWhite(from: usize, least: i32): usize {
  const at = skipBlanks(from);
  if (!endsLine(charAt(at))) return at;
  moveToContent(skipRestOfLine(at), true);
  // Beyond §7.4: a closing bracket may stand in its key's column.
  const isCloserOfKey = indent >= 0 && indent === least - 1 && isCloser(charAt(lineStart + indent));
  if (indent < least && !isCloserOfKey) decline();
  return pos;
}

/** Reads a node, and returns where what follows it starts. A plain scalar of several lines is declined there. */
function readNode(start: usize, least: i32): usize {
  let at = start;
  const properties = startsProperty(charAt(at)) ? openProperties() : 0;
  while (startsProperty(charAt(at))) at = skipWhite(readProperty(properties, at), least);
  const char = charAt(at);
  let end = at;
  if (isQuote(char)) end = readQuoted(at, least);
  else if (isOpener(char)) end = readFlow(at, least);
  else if (char === Char.Star && properties === 0) end = readAlias(at);
  else {
    if (atPlain(at, true)) end = skipBlanksBack(skipPlain(at, true), at);
    else if (!endsEntry(char)) decline();
    emitPlain(at, end, hasTag(properties));
  }
  if (properties !== 0) closeProperties(properties, end);
  return skipWhite(end, least);
}

/** Reads a key of one line and its value. `seen` is for {@link nameKey}. */
function readEntry(start: usize, least: i32, seen: u64): usize {
  const isPlain = atPlain(start, true);
  const end = isPlain ? skipBlanksBack(skipPlain(start, true), start) : isQuote(charAt(start)) ? endOfSimple(start) : 0;
  if (end === 0) decline();
  const bits = nameKey(start, end, isPlain, seen);
  const ownBit = keyBit;
  const value = out;
  let at = skipBlanks(end);
  // After a quoted key the colon needs no space, as in JSON.
  if (charAt(at) === Char.Colon && (!isPlain || atSeparator(at + 1))) at = skipWhite(at + 1, least);
  else if (!endsEntry(charAt(at))) decline();
  at = readNode(at, least);
  addToHead(value, bits);
  entryBit = ownBit;
  return at;
}

/** The {@link keyBit} of the entry that was last read whole. */
let entryBit: u64 = 0;

/** Reads a collection from its opening bracket. */
export function readFlow(start: usize, least: i32): usize {
  const isMapping = charAt(start) === Char.OpenBrace;
  const closer: i32 = isMapping ? Char.CloseBrace : Char.CloseBracket;
  const op = open(isMapping ? Op.Mapping : Op.Sequence);
  let seen: u64 = 0;
  let count = 0;
  let at = skipWhite(start + 1, least);
  for (; charAt(at) !== closer; count++) {
    if (endsEntry(charAt(at))) decline();
    at = isMapping ? readEntry(at, least, seen) : readNode(at, least);
    seen |= entryBit;
    if (charAt(at) === Char.Comma) at = skipWhite(at + 1, least);
    else if (charAt(at) !== closer) decline();
  }
  close(op, count);
  return at + 1;
}

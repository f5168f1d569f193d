// Block collections. Each read ends at the first content of a later line.

import { Char } from "../../text/char-codes";
import { Op } from "../ops";
import { readBlockScalar } from "./block-scalar";
import { isOpener, readFlow } from "./flow";
import { keyBit, nameKey } from "./keys";
import { endsLine, finishLine, indent, lineStart, pos, skipBlanks, skipBlanksBack } from "./lines";
import { addToHead, close, open, out } from "./output";
import { atPlain, emitPlain, readPlain, skipPlain } from "./plain";
import { closeProperties, hasTag, openProperties, readAlias, readProperty, startsProperty } from "./properties";
import { endOfSimple, isQuote, readQuoted } from "./quoted";
import { atSeparator, charAt, decline, isLetter } from "./text";

/** What the indicator before a block node lets it be. */
export const enum Allows {
  Nothing = 0,
  /** A collection may start on the indicator's own line: `- a: 1`. */
  Compact = 1,
  /** A sequence may stand in its parent's column. */
  LevelSequence = 2,
}

/** §7.4.2: an implicit key has at most this many characters. */
const LONGEST_KEY: usize = 1024;

function atIndicator(at: usize, indicator: i32): bool {
  return charAt(at) === indicator && atSeparator(at + 1);
}

/** Reads the node that follows an indicator, from `from` on, in a collection indented by `parent`. */
export function readNode(from: usize, parent: i32, allows: i32): void {
  let at = from;
  while (charAt(at) === Char.Space) at++;
  /** Whether a block collection may start here: only spaces can indent one, and properties must be above it. */
  let opens = (allows & Allows.Compact) !== 0 && charAt(at) !== Char.Tab;
  let properties: usize = 0;
  let isEmpty = false;
  while (true) {
    at = skipBlanks(at);
    if (endsLine(charAt(at))) {
      finishLine(at);
      at = pos;
      opens = true;
      const isLevel = indent === parent && (allows & Allows.LevelSequence) !== 0 && atIndicator(at, Char.Dash);
      isEmpty = indent <= parent && !isLevel;
    }
    if (isEmpty || !startsProperty(charAt(at))) break;
    if (properties === 0) properties = openProperties();
    at = readProperty(properties, at);
    opens = false;
  }
  if (isEmpty) emitPlain(from, from, hasTag(properties));
  else readContent(at, parent, opens, properties);
  if (properties !== 0) closeProperties(properties, pos);
}

function readContent(at: usize, parent: i32, opens: bool, properties: usize): void {
  const char = charAt(at);
  if (atPlain(at, false)) {
    const stop = skipPlain(at, false);
    if (charAt(stop) === Char.Colon) readMapping(at, stop, opens);
    else readPlain(at, stop, parent, hasTag(properties));
  } else if (isQuote(char)) {
    const end = opens ? endOfSimple(at) : 0;
    if (end !== 0 && charAt(skipBlanks(end)) === Char.Colon) readMapping(at, 0, opens);
    else finishLine(readQuoted(at, parent + 1));
  } else if (char === Char.Dash && opens) readSequence(at);
  else if (char === Char.Pipe || char === Char.Greater) readBlockScalar(at, parent);
  else if (isOpener(char)) finishLine(readFlow(at, parent + 1));
  else if (char === Char.Star && properties === 0) finishLine(readAlias(at));
  else readMapping(at, 0, opens && char === Char.Question);
}

/** As {@link readNode} after a key's colon. The commonest line is told apart first, which the benchmark shows. */
function readValue(from: usize, parent: i32): void {
  if (charAt(from) === Char.Space && isLetter(charAt(from + 1)))
    readPlain(from + 1, skipPlain(from + 1, false), parent, false);
  else readNode(from, parent, Allows.LevelSequence);
}

function readSequence(start: usize): void {
  const column = (start - lineStart) as i32;
  const op = open(Op.Sequence);
  let count = 1;
  readNode(start + 1, column, Allows.Compact);
  for (; indent === column && atIndicator(pos, Char.Dash); count++) readNode(pos + 1, column, Allows.Compact);
  if (indent > column) decline();
  close(op, count);
}

/** Reads a mapping whose keys are scalars of one line. A generator writes a long one after `?`. `firstStop` is where a plain first key stops. */
function readMapping(start: usize, firstStop: usize, opens: bool): void {
  if (!opens) decline();
  const column = (start - lineStart) as i32;
  const op = open(Op.Mapping);
  let seen: u64 = 0;
  let count = 0;
  let key = start;
  do {
    const isWord = isLetter(charAt(key));
    const isExplicit = !isWord && atIndicator(key, Char.Question);
    if (isExplicit) key = skipBlanks(key + 1);
    const isPlain = isWord || atPlain(key, false);
    let end: usize = 0;
    if (isPlain) end = skipBlanksBack(key === start ? firstStop : skipPlain(key, false), key);
    else if (isQuote(charAt(key))) end = endOfSimple(key);
    if (end === 0) decline();
    if (isExplicit) finishLine(end);
    const colon = isExplicit ? pos : skipBlanks(end);
    if (!atIndicator(colon, Char.Colon) || (isExplicit ? indent !== column : colon - key > LONGEST_KEY)) decline();

    const bits = nameKey(key, end, isPlain, seen);
    const value = out;
    seen |= keyBit;
    if (isExplicit) readNode(colon + 1, column, Allows.LevelSequence | Allows.Compact);
    else readValue(colon + 1, column);
    addToHead(value, bits);
    count++;
    key = pos;
  } while (indent === column);
  if (indent > column) decline();
  close(op, count);
}

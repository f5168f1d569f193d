// The scanner's place in the text, and the white space and comments between nodes.

import { Char } from "../../text/char-codes";
import { atSeparator, charAt, controlsIn, decline, equalTo, isBlank, isBreak, LANES, textEnd } from "./text";

/** The indent of a marker's line, or of the end of the text. */
export const BOUNDARY: i32 = -1;

/** Where the next content starts, where its line starts, and that line's leading spaces. */
export let pos: usize = 0;
export let lineStart: usize = 0;
export let indent: i32 = 0;
/** The empty lines that the last move passed, or -1 if it passed a comment or a tab. */
export let emptyLines: i32 = 0;

/** Skips spaces. */
export function skipSpaces(from: usize): usize {
  let at = from;
  while (true) {
    const others = ~i8x16.bitmask(equalTo(v128.load(at), Char.Space)) & 0xffff;
    if (others !== 0) return at + ctz(others);
    at += LANES;
  }
}

/** Skips spaces and tabs, of which there are seldom many. */
export function skipBlanks(from: usize): usize {
  let at = from;
  while (isBlank(charAt(at))) at++;
  return at;
}

/** Moves back over spaces and tabs, but not past `least`. */
export function skipBlanksBack(from: usize, least: usize): usize {
  let at = from;
  while (at > least && isBlank(charAt(at - 1))) at--;
  return at;
}

function controlBits(at: usize): u64 {
  return i8x16.bitmask(controlsIn(v128.load(at))) as u64;
}

/** Skips to the line's break, or the end. Most lines fit one step, so the processor seldom guesses the branch wrong. */
export function skipText(from: usize): usize {
  let at = from;
  while (true) {
    const controls =
      controlBits(at) | (controlBits(at + 16) << 16) | (controlBits(at + 32) << 32) | (controlBits(at + 48) << 48);
    if (controls === 0) at += 4 * LANES;
    else {
      at += ctz(controls) as usize;
      if (charAt(at) !== Char.Tab) return at;
      at++;
    }
  }
}

/** Skips the line break at `at`. At the end it stays there. */
export function skipBreak(at: usize): usize {
  const char = charAt(at);
  return char === Char.LineFeed ? at + 1 : char === Char.Return ? at + 2 : at;
}

/** Whether a line break, a comment or the end comes at a character that follows white space. */
export function endsLine(char: i32): bool {
  return char === Char.Hash || (char < Char.Space && char !== Char.Tab);
}

/** Whether `---` or `...` stands at the start of a line. */
export function atMarker(at: usize): bool {
  const three = load<u32>(at) & 0xffffff;
  if (three !== 0x2d2d2d && three !== 0x2e2e2e) return false;
  // A zero that stands for a character does not end the document before it.
  if (charAt(at + 3) === Char.Nul && at + 3 !== textEnd) decline();
  return atSeparator(at + 3);
}

/** Moves from the start of a line to the next content. Only between brackets may a tab stand before that. */
export function moveToContent(from: usize, allowsTab: bool): void {
  let line = from;
  let passed = 0;
  while (true) {
    let at = skipSpaces(line);
    let spaces = (at - line) as i32;
    if (charAt(at) <= Char.Hash) {
      if (charAt(at) === Char.Tab) {
        at = skipBlanks(at);
        passed = i32.MIN_VALUE;
        if (!allowsTab && !endsLine(charAt(at))) decline();
      }
      const char = charAt(at);
      if (char === Char.Hash || isBreak(char)) {
        passed = char === Char.Hash ? i32.MIN_VALUE : passed + 1;
        line = skipBreak(char === Char.Hash ? skipText(at) : at);
        continue;
      }
      if (char === Char.Nul) {
        if (at !== textEnd) decline();
        spaces = BOUNDARY;
      }
    } else if (at === line && atMarker(at)) spaces = BOUNDARY;
    pos = at;
    lineStart = line;
    indent = spaces;
    emptyLines = max(passed, -1);
    return;
  }
}

/** Skips the blanks, comment and line break that must be all that is left of the line. */
export function skipRestOfLine(from: usize): usize {
  if (charAt(from) === Char.LineFeed) return from + 1;
  const at = skipBlanks(from);
  if (!endsLine(charAt(at)) || (charAt(at) === Char.Hash && !isBlank(charAt(at - 1)))) decline();
  return skipBreak(skipText(at));
}

/** Moves to the content of the next line that has any. */
export function finishLine(from: usize): void {
  moveToContent(skipRestOfLine(from), false);
}

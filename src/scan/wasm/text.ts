// The text in the scanner's memory: one byte for each character, so that offsets agree with the string's.

import { Char } from "../../text/char-codes";
import { Size } from "../ops";

/** Hands the document back to JavaScript. It throws, and so does not return. */
export declare function decline(): void;

/** The bytes in a vector. Loads and stores may pass the end of what they want by this much. */
export const LANES: usize = 16;
/** Where JavaScript writes a window of UTF-16. */
export const WINDOW: usize = memory.data(Size.Window * 2 + 32, 16);
/** The address of the text's first character. */
export const TEXT: usize = (__heap_base + 31) & ~15;

/** The address of the text's end. */
export let textEnd: usize = 0;
/** Whether the byte `Char.Wide` stands for any character that needs two bytes. */
export let hasWide = false;

/** The character at an address. */
export function charAt(at: usize): i32 {
  return load<u8>(at);
}

/** The lanes that hold this character. */
export function equalTo(chars: v128, char: i32): v128 {
  return i8x16.eq(chars, i8x16.splat(char as i8));
}

/** Whether a character is a space or a tab. */
export function isBlank(char: i32): bool {
  return char === Char.Space || char === Char.Tab;
}

/** Whether a character is a line break. */
export function isBreak(char: i32): bool {
  return char === Char.LineFeed || char === Char.Return;
}

/** Whether white space or the end stands here. No other character below a space is left in the text. */
export function atSeparator(at: usize): bool {
  return charAt(at) <= Char.Space;
}

/** Whether a character is one of `,[]{}`. */
export function isFlowIndicator(char: i32): bool {
  return char === Char.Comma || (char | 0x20) === Char.OpenBrace || (char | 0x20) === Char.CloseBrace;
}

/** Copies the window to the text at `offset`. JavaScript never ends a window inside a surrogate pair. */
export function narrowWindow(offset: usize, count: usize): void {
  const widest = i16x8.splat(Char.Wide as i16);
  const firstSurrogate = i16x8.splat(0xd800 as i16);
  for (let index: usize = 0; index < count; index += LANES) {
    const low = v128.load(WINDOW + index * 2);
    const high = v128.load(WINDOW + index * 2 + LANES);
    v128.store(TEXT + offset + index, i8x16.narrow_i16x8_u(i16x8.min_u(low, widest), i16x8.min_u(high, widest)));
    if (!v128.any_true(i16x8.ge_u(i16x8.max_u(low, high), firstSurrogate))) continue;
    for (let each = index; each < min(index + LANES, count); each++)
      if (!isPrintableWide(each, count)) store<u8>(TEXT + offset + each, Char.Nul);
  }
}

function unitAt(index: usize): i32 {
  return load<u16>(WINDOW + index * 2);
}

/** Whether a unit of the window is not a lone surrogate, a byte order mark or a non-character. */
function isPrintableWide(index: usize, count: usize): bool {
  const unit = unitAt(index);
  if ((unit & 0xfc00) === 0xd800) return index + 1 < count && (unitAt(index + 1) & 0xfc00) === 0xdc00;
  if ((unit & 0xfc00) === 0xdc00) return index > 0 && (unitAt(index - 1) & 0xfc00) === 0xd800;
  return unit !== Char.ByteOrderMark && unit < 0xfffe;
}

/**
 * Ends the text with zeros, and puts a zero in place of each control character and each return with no line feed.
 * Every scan stops at a zero, so none needs another test for those, or for the end.
 */
export function sealText(length: usize, isWide: bool): void {
  textEnd = TEXT + length;
  hasWide = isWide;
  memory.fill(textEnd, 0, 2 * LANES);
  const space = i8x16.splat(Char.Space as i8);
  const firstHigh = i8x16.splat(0x7f);
  const highCount = i8x16.splat((0xa0 - 0x7f) as i8);
  const lineFeed = i8x16.splat(Char.LineFeed as i8);
  for (let at = TEXT; at < textEnd; at += LANES) {
    const chars = v128.load(at);
    const low = v128.andnot(i8x16.lt_u(chars, space), i8x16.eq(chars, lineFeed));
    const controls = v128.or(low, i8x16.lt_u(i8x16.sub(chars, firstHigh), highCount));
    if (!v128.any_true(controls)) continue;
    const breaks = v128.and(equalTo(chars, Char.Return), i8x16.eq(v128.load(at + 1), lineFeed));
    v128.store(at, v128.andnot(chars, v128.andnot(controls, v128.or(breaks, equalTo(chars, Char.Tab)))));
  }
}

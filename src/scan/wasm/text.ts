// The text in the scanner's memory: one byte for each character, so that offsets agree with the string's.

import { Char } from "../../text/char-codes";
import { Size } from "../ops";

/** Hands the document back to JavaScript, by a trap. To call JavaScript, the runtime would first have to compile a bridge. */
export function decline(): void {
  unreachable();
}

/** The bytes in a vector. Loads and stores may pass the end of what they want by this much. */
export const LANES: usize = 16;
/** Where JavaScript writes a window of UTF-16. */
export const WINDOW: usize = memory.data(Size.Window * 2 + 64, 16);
const REPEATED: usize = memory.data(256 * 16, 16);
for (let char = 0; char < 256; char++) v128.store(REPEATED + (char as usize) * LANES, i8x16.splat(char as i8));
/** The address of the text's first character. */
export const TEXT: usize = (__heap_base + 31) & ~15;

/** The address of the text's end. */
export let textEnd: usize = 0;

/** The character at an address. */
export function charAt(at: usize): i32 {
  return load<u8>(at);
}

/** A character in every lane. Loading it is quicker than the three instructions with which a runtime would make it. */
export function repeated(char: i32): v128 {
  return v128.load(REPEATED + (char as usize) * LANES);
}

/** The lanes that hold this character. */
export function equalTo(chars: v128, char: i32): v128 {
  return i8x16.eq(chars, repeated(char));
}

/** The lanes that hold a tab, a line break or the end. */
export function controlsIn(chars: v128): v128 {
  return i8x16.eq(v128.and(chars, repeated(0xe0)), i8x16.splat(0));
}

/** Whether a character is a space or a tab. */
export function isBlank(char: i32): bool {
  return char <= Char.Space && (char === Char.Space || char === Char.Tab);
}

/** Whether a character is an ASCII letter. */
export function isLetter(char: i32): bool {
  return (((char | 0x20) - 0x61) as u32) < 26;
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

/** Sixteen units of the window as bytes, with `Char.Wide` for each from that code up. */
function narrowedAt(index: usize): v128 {
  const widest = i16x8.extend_low_i8x16_u(repeated(Char.Wide));
  const low = i16x8.min_u(v128.load(WINDOW + index * 2), widest);
  return i8x16.narrow_i16x8_u(low, i16x8.min_u(v128.load(WINDOW + index * 2 + LANES), widest));
}

/**
 * Copies the window to the text at `offset`, and ends the text there. A zero takes the place of each character that the
 * scanner does not read, such as a control or a lone return. Every scan stops at a zero, so none needs another test for
 * those, or for the end. JavaScript never ends a window inside a surrogate pair or a line break.
 */
export function copyWindow(offset: usize, count: usize): void {
  memory.fill(WINDOW + count * 2, 0, 2 * LANES + 2);
  for (let index: usize = 0; index < count; index += LANES) {
    const to = TEXT + offset + index;
    const chars = narrowedAt(index);
    v128.store(to, chars);
    // Adding one brings the characters from 0x7f up to the negative numbers, but for `Char.Wide`, which becomes 0.
    const next = i8x16.add(chars, repeated(1));
    if (!v128.any_true(v128.andnot(i8x16.lt_s(next, repeated(Char.Space + 1)), equalTo(chars, Char.LineFeed))))
      continue;
    const breaks = v128.and(equalTo(chars, Char.Return), equalTo(narrowedAt(index + 1), Char.LineFeed));
    const white = v128.or(v128.or(equalTo(chars, Char.LineFeed), equalTo(chars, Char.Tab)), breaks);
    const controls = v128.or(controlsIn(chars), i8x16.lt_s(next, repeated(0xa1)));
    v128.store(to, v128.andnot(chars, v128.andnot(controls, white)));
    const highest = i16x8.max_u(v128.load(WINDOW + index * 2), v128.load(WINDOW + index * 2 + LANES));
    if (!v128.any_true(i16x8.ge_u(highest, i16x8.splat(0xd800 as i16)))) continue;
    for (let lane: usize = 0; lane < LANES; lane++) if (!isPrintable(index + lane)) store<u8>(to + lane, Char.Nul);
  }
  textEnd = TEXT + offset + count;
  memory.fill(textEnd, 0, 2 * LANES);
}

function unitAt(index: usize): i32 {
  return load<u16>(WINDOW + index * 2);
}

/** Whether a unit of the window is not a lone surrogate, a byte order mark or a non-character. */
function isPrintable(index: usize): bool {
  const unit = unitAt(index);
  if ((unit & 0xfc00) === 0xd800) return (unitAt(index + 1) & 0xfc00) === 0xdc00;
  if ((unit & 0xfc00) === 0xdc00) return index > 0 && (unitAt(index - 1) & 0xfc00) === 0xd800;
  return unit !== Char.ByteOrderMark && unit < 0xfffe;
}

// Makes each key's string once. Most keys repeat, and the runtime stores a property much faster under a string that it
// has met before. The table has one key for each hash, and a new key takes an old one's place.

import { Char } from "../../text/char-codes";
import { Head, Op, Size } from "../ops";
import { emitSpan } from "./output";
import { charAt, equalTo, hasWide, LANES } from "./text";

/** Each entry has the round in which it was written, and its key's address and length. */
const ENTRY_BYTES: usize = 16;
const TABLE: usize = memory.data(Size.Names * 16, 16);
const MULTIPLIER: u64 = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15;

let round = 0;
let placeMask = 0;

/** One of 64 bits for the last key, the same for equal keys. All are set after a key that may bring in others. */
export let keyBit: u64 = 0;

/** Forgets all keys. The table then has `count` places, a power of two. */
export function forgetKeys(count: i32): void {
  if (++round === i32.MAX_VALUE) {
    memory.fill(TABLE, 0, Size.Names * ENTRY_BYTES);
    round = 1;
  }
  placeMask = count - 1;
}

/** A hash of a key's length and its first and last eight bytes. */
function hashOf(start: usize, length: usize): u64 {
  const first = load<u64>(start);
  const ends =
    length < 8 ? first & ~((-1 as u64) << ((length as u64) * 8)) : (first * MULTIPLIER) ^ load<u64>(start + length - 8);
  return (ends + length) * MULTIPLIER;
}

/** Whether two keys have the same bytes, of which none stands for several characters. */
function isSameKey(one: usize, other: usize, length: usize): bool {
  for (let index: usize = 0; index < length; index += LANES) {
    const chars = v128.load(one + index);
    let differing = ~i8x16.bitmask(i8x16.eq(chars, v128.load(other + index))) & 0xffff;
    if (hasWide) differing |= i8x16.bitmask(equalTo(chars, Char.Wide));
    if (differing !== 0) return index + ctz(differing) >= length;
  }
  return true;
}

/** Whether a key may be `__proto__`, or a number for which the runtime would allocate a long array. */
function isUnusual(start: usize, length: usize): bool {
  const first = charAt(start);
  return length === 9
    ? load<u16>(start) === 0x5f5f
    : length >= 2 && length <= 4 && first > Char.Zero && first <= Char.Nine;
}

/** Notes a key, and returns the bits for its value's head. `seen` has the {@link keyBit} of each earlier key. */
export function nameKey(start: usize, end: usize, isPlain: bool, seen: u64): i32 {
  const length = end - start;
  const hash = hashOf(start, length);
  const place = ((hash >> 46) as i32) & placeMask;
  const bits = (place << Head.NameShift) | (isPlain ? Head.PlainKey : 0);
  const mayMerge = length === 2 && load<u16>(start) === 0x3c3c;
  keyBit = mayMerge ? -1 : (1 as u64) << (hash >> 58);
  const isChecked = mayMerge || (seen & keyBit) !== 0 || isUnusual(start, length);

  const entry = TABLE + place * ENTRY_BYTES;
  const isKnown =
    load<i32>(entry) === round && load<u32>(entry, 8) === length && isSameKey(start, load<u32>(entry, 4), length);
  // An end before the start says that the name has been made.
  if (isKnown && isChecked) emitSpan(Op.Key | bits | Head.CheckedKey, start, start - 1);
  else if (!isKnown) {
    store<i32>(entry, round);
    store<u32>(entry, start, 4);
    store<u32>(entry, length, 8);
    emitSpan(Op.Key | bits | (isChecked ? Head.CheckedKey : 0), start, end);
  }
  return bits;
}

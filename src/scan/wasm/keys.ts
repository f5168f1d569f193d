// Makes each key's string once. Most keys repeat, and the runtime stores a property much faster under a string that it
// has met before. The table has one key for each hash, and a new key takes an old one's place.

import { Char } from "../../text/char-codes";
import { Head, Op, Size } from "../ops";
import { emitSpan } from "./output";
import { charAt, equalTo, LANES } from "./text";

/** Each entry has its key's first sixteen bytes, its length with the round in which it was written, and its address. */
const ENTRY_BYTES: usize = 32;
const TABLE: usize = memory.data(Size.Names * 32, 16);
/** Sixteen ones and then zeros, from which a load takes as many ones as it needs. */
const MASKS: usize = memory.data<i64>([-1, -1, 0, 0]);
const MULTIPLIER: u64 = ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15;

/** Counted in the high half, beside a length in the low one. */
let round: u64 = 0;
let placeMask = 0;

/** One of 64 bits for the last key, the same for equal keys. All are set after a key that may bring in others. */
export let keyBit: u64 = 0;

/** Forgets all keys. The table then has `count` places, a power of two. */
export function forgetKeys(count: i32): void {
  round += (1 as u64) << 32;
  if (round === 0) {
    memory.fill(TABLE, 0, Size.Names * ENTRY_BYTES);
    round = (1 as u64) << 32;
  }
  placeMask = count - 1;
}

/** Whether two keys have the same bytes after their first sixteen. */
function haveSameRest(one: usize, other: usize, length: usize): bool {
  for (let index = LANES; index < length; index += LANES) {
    const chars = v128.load(one + index);
    const same = v128.andnot(i8x16.eq(chars, v128.load(other + index)), equalTo(chars, Char.Wide));
    const differing = ~i8x16.bitmask(same) & 0xffff;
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
export function nameKey(from: usize, to: usize, isPlain: bool, seen: u64): i32 {
  const start = isPlain ? from : from + 1;
  const end = isPlain ? to : to - 1;
  const length = end - start;
  const first = v128.and(v128.load(start), v128.load(MASKS + LANES - min(length, LANES)));
  const last = select<u64>(load<u64>(end - 8), 0, length > LANES);
  const hash =
    (i64x2.extract_lane(first, 0) * MULTIPLIER + rotl<u64>(i64x2.extract_lane(first, 1) ^ last, 23) + length) *
    MULTIPLIER;
  const place = ((hash >> 46) as i32) & placeMask;
  const bits = (place << Head.NameShift) | (isPlain ? Head.PlainKey : 0);
  const entry = TABLE + (place as usize) * ENTRY_BYTES;
  keyBit = (1 as u64) << (hash >> 58);

  const isLike = load<u64>(entry, 16) === (round | length) && !v128.any_true(v128.xor(first, v128.load(entry)));
  if (isLike && (length <= LANES || haveSameRest(start, load<u32>(entry, 24), length))) {
    // An end before the start says that the name has been made.
    if ((seen & keyBit) !== 0) emitSpan(Op.Key | bits | Head.CheckedKey, start, start - 1);
  } else addKey(entry, start, end, first, (seen & keyBit) === 0 ? bits : bits | Head.CheckedKey);
  return bits;
}

/** Has JavaScript make a key's name. One that needs a closer look is never known, and so gets that look each time. */
function addKey(entry: usize, start: usize, end: usize, first: v128, bits: i32): void {
  const length = end - start;
  const mayMerge = length === 2 && load<u16>(start) === 0x3c3c;
  const isSpecial = mayMerge || isUnusual(start, length);
  if (mayMerge) keyBit = -1;
  v128.store(entry, first);
  // `Char.Wide` stands for many characters, so a key that has it cannot be known by its bytes.
  store<u64>(entry, isSpecial || v128.any_true(equalTo(first, Char.Wide)) ? 0 : round | length, 16);
  store<u32>(entry, start, 24);
  emitSpan(Op.Key | bits | (isSpecial ? Head.CheckedKey | Head.SpecialKey : 0), start, end);
}

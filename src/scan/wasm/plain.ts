// Plain scalars: where they end, and the types that the scanner can give them.

import { Char } from "../../text/char-codes";
import { Form, Head, Op, Typing } from "../ops";
import { emptyLines, finishLine, indent, pos, skipBlanksBack } from "./lines";
import { decodedEnd, emit, emitDecoded, emitSpan, put, putFold } from "./output";
import {
  atSeparator,
  charAt,
  controlsIn,
  decline,
  equalTo,
  isBlank,
  isBreak,
  isFlowIndicator,
  LANES,
  repeated,
} from "./text";

/** Up to this many digits, and up to this power of ten, both are exact, so one rounding gives the right float. */
const MOST_DIGITS: usize = 15;
const HIGHEST_POWER = 22;
const POWERS_OF_TEN: usize = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);
const MOST_INTEGER_DIGITS: usize = 9;
const LONGEST_WORD: usize = 5;
/** From a space to "_", a bit for each character that cannot start a plain scalar by itself. */
const INDICATORS: u64 = ((0x28000001 as u64) << 32) | (0xc40034ef as u32);

let typing = 0;

/** Sets which scalars get their type here, as bits of {@link Typing}. */
export function setTyping(bits: i32): void {
  typing = bits;
}

/** §7.3.3: whether a plain scalar starts here. "-", "?" and ":" start one only when more of it follows. */
export function atPlain(at: usize, inFlow: bool): bool {
  const first = charAt(at);
  if (first >= 0x60) return first !== 0x60 && (first < Char.OpenBrace || first > Char.CloseBrace);
  if (first < Char.Space) return false;
  if (((INDICATORS >> ((first - Char.Space) as u64)) & 1) === 0) return true;
  const mayStart = first === Char.Dash || first === Char.Question || first === Char.Colon;
  return mayStart && !atSeparator(at + 1) && !(inFlow && isFlowIndicator(charAt(at + 1)));
}

/** Skips to whatever ends this line of a plain scalar. */
export function skipPlain(start: usize, inFlow: bool): usize {
  let at = start;
  while (true) {
    const chars = v128.load(at);
    let stops = v128.or(v128.or(equalTo(chars, Char.Colon), equalTo(chars, Char.Hash)), controlsIn(chars));
    if (inFlow) {
      // "[" and "]" differ from "{" and "}" in one bit.
      const braces = v128.or(chars, repeated(0x20));
      stops = v128.or(
        v128.or(stops, equalTo(chars, Char.Comma)),
        v128.or(equalTo(braces, Char.OpenBrace), equalTo(braces, Char.CloseBrace)),
      );
    }
    const found = i8x16.bitmask(stops);
    if (found === 0) {
      at += LANES;
      continue;
    }
    at += ctz(found);
    const stop = charAt(at);
    if (stop === Char.Colon) {
      if (atSeparator(at + 1) || (inFlow && isFlowIndicator(charAt(at + 1)))) return at;
    } else if (stop === Char.Hash ? isBlank(charAt(at - 1)) : stop !== Char.Tab) return at;
    at++;
  }
}

function isDigit(char: i32): bool {
  return ((char - Char.Zero) as u32) <= 9;
}

/** Appends `12`, `-0.5` or `1.5e-07`, and returns whether the scalar is such a number. */
function emitNumber(start: usize, end: usize): bool {
  const isNegative = charAt(start) === Char.Dash;
  const first = isNegative ? start + 1 : start;
  let digits: i64 = 0;
  let at = first;
  for (; isDigit(charAt(at)); at++) digits = digits * 10 + (charAt(at) - Char.Zero);
  if (at === first || (at - first > 1 && charAt(first) === Char.Zero)) return false;
  if (at === end && at - first <= MOST_INTEGER_DIGITS && !(isNegative && digits === 0)) {
    emit(Op.Integer, (isNegative ? -digits : digits) as usize, 0);
    return true;
  }
  let power = 0;
  if (charAt(at) === Char.Dot) {
    for (at++; isDigit(charAt(at)); at++, power--) digits = digits * 10 + (charAt(at) - Char.Zero);
    // YAML 1.1 needs a dot before an exponent, and a sign in it.
    const sign = charAt(at + 1);
    if (end === at + 4 && charAt(at) === 0x65 && (sign === Char.Plus || sign === Char.Dash)) {
      if (!isDigit(charAt(at + 2)) || !isDigit(charAt(at + 3))) return false;
      const size = (charAt(at + 2) - Char.Zero) * 10 + charAt(at + 3) - Char.Zero;
      power += sign === Char.Dash ? -size : size;
    } else if (at !== end) return false;
  } else if (at !== end) return false;
  if (at - first > MOST_DIGITS || abs(power) > HIGHEST_POWER) return false;
  const scale = load<f64>(POWERS_OF_TEN + (abs(power) as usize) * 8);
  const size = power < 0 ? (digits as f64) / scale : (digits as f64) * scale;
  store<f64>(emit(Op.Float, 0, 0), isNegative ? -size : size, 4);
  return true;
}

/** Whether a scalar has two dots, as a version has. No number or timestamp does. */
function hasTwoDots(start: usize, end: usize): bool {
  const inside = end - start < LANES ? (1 << ((end - start) as i32)) - 1 : 0xffff;
  return popcnt(i8x16.bitmask(equalTo(v128.load(start), Char.Dot)) & inside) > 1;
}

/** Whether the letters are a word in lower case, capitalised or in upper case. `lower` has its first letter lowest. */
function spells(letters: u64, lower: u64, length: u64): bool {
  const caseBits: u64 = 0x2020202020 >> ((5 - length) * 8);
  return letters === lower || letters === (lower ^ 0x20) || letters === (lower ^ caseBits);
}

/** The operation for a scalar of at most five characters under the core schema. */
function wordOf(start: usize, length: usize): i32 {
  const letters = load<u64>(start) & ~((-1 as u64) << ((length as u64) * 8));
  if (length === 0 || letters === 0x7e || spells(letters, 0x6c6c756e, 4)) return Op.Null;
  return spells(letters, 0x65757274, 4) ? Op.True : spells(letters, 0x65736c6166, 5) ? Op.False : Op.Text;
}

/** Appends a plain scalar of one line, which may be empty. Under a tag it is only text. */
export function emitPlain(start: usize, end: usize, isTagged: bool): void {
  const first = charAt(start);
  let head: i32 = Op.Text;
  if (isTagged || (typing & Typing.Texts) === 0) head = isTagged ? Op.Text : Head.Untyped;
  else if (first <= Char.Nine && first >= Char.Plus && start < end) {
    if (typing & Typing.Numbers && emitNumber(start, end)) return;
    if (first !== 0x2f && !hasTwoDots(start, end)) head = Head.Untyped;
  } else if (end - start <= LONGEST_WORD) head = typing & Typing.Words ? wordOf(start, end - start) : Head.Untyped;
  emitSpan(head, start, end);
}

/** Whether the line that was moved to goes on with a plain scalar that stopped at `stop`. */
function continues(stop: usize, parent: i32): bool {
  return indent > parent && emptyLines >= 0 && isBreak(charAt(stop));
}

/** Reads a plain value in a block, whose first line ends at `firstStop`, and moves to the next content. */
export function readPlain(start: usize, firstStop: usize, parent: i32, isTagged: bool): void {
  let stop = firstStop;
  let end = skipBlanksBack(stop, start);
  finishLine(stop);
  if (!continues(stop, parent)) {
    emitPlain(start, end, isTagged);
    return;
  }
  const from = decodedEnd;
  put(start, end);
  while (continues(stop, parent)) {
    const line = pos;
    stop = skipPlain(line, false);
    if (charAt(stop) === Char.Colon) decline();
    end = skipBlanksBack(stop, line);
    putFold(emptyLines);
    put(line, end);
    finishLine(stop);
  }
  // A timestamp may have a space in it, and a variable anything.
  const mayHaveType = !isTagged && (isDigit(charAt(start)) || (typing & Typing.Texts) === 0);
  emitDecoded(mayHaveType ? Head.Untyped : 0, from, start, end, Form.Plain, 0);
}

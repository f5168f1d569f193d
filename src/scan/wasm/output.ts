// What the scanner writes for one document: operations, and the text of the scalars that it decodes.

import { Char } from "../../text/char-codes";
import { Op, Result, Size } from "../ops";
import { decline, equalTo, LANES, TEXT, textEnd } from "./text";

const PAGE_BITS: usize = 16;
const OP_BYTES: usize = Size.Op * 4;

/** Where the next operation goes. */
export let out: usize = 0;
let outLimit: usize = 0;
/** Where the next decoded character goes. A scalar's text is never longer than it is written. */
export let decodedEnd: usize = 0;
let decodedStart: usize = 0;
/** Whether an escape in the current scalar stands for a character that needs two bytes. */
let hasWideEscape = false;
let collections = 0;
let levelsLeft = 0;

/** Leaves a figure for JavaScript. */
export function report(result: i32, value: usize): void {
  store<u32>(result * 4, value);
}

/** Grows the memory to reach an address. */
export function reach(address: usize): void {
  const missing = ((address >> PAGE_BITS) as i32) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing) < 0) decline();
  outLimit = ((memory.size() as usize) << PAGE_BITS) - OP_BYTES;
}

/** Where the operations of a text of this length start: after it, and after the room for its decoded scalars. */
export function opsStartFor(length: usize): usize {
  return (TEXT + 2 * length + 4 * LANES + 3) & ~3;
}

/** Starts a document, whose output takes the place of the last one's. */
export function startOutput(maxDepth: i32): void {
  decodedStart = decodedEnd = textEnd + 2 * LANES;
  out = opsStartFor(textEnd - TEXT);
  hasWideEscape = false;
  collections = 0;
  levelsLeft = maxDepth;
  report(Result.OpsStart, out);
  report(Result.DecodedStart, decodedStart);
}

/** Ends a document. */
export function finishOutput(): void {
  report(Result.OpsEnd, out);
  report(Result.DecodedEnd, decodedEnd);
  report(Result.Collections, collections);
}

/** Appends an operation, and returns its address. */
export function emit(head: i32, first: usize, second: usize): usize {
  const op = out;
  if (op > outLimit) reach(op + (op >> 2));
  store<i32>(op, head);
  store<u32>(op, first, 4);
  store<u32>(op, second, 8);
  out = op + OP_BYTES;
  return op;
}

/** Appends an operation on a stretch of the text. */
export function emitSpan(head: i32, start: usize, end: usize): usize {
  return emit(head, start - TEXT, end - TEXT);
}

/** Adds bits to the head of an operation. */
export function addToHead(op: usize, bits: i32): void {
  store<i32>(op, load<i32>(op) | bits);
}

/** Starts a collection. */
export function open(kind: i32): usize {
  if (--levelsLeft < 0) decline();
  collections++;
  return emit(kind, 0, 0);
}

/** Ends a collection. */
export function close(op: usize, count: i32): void {
  levelsLeft++;
  store<i32>(op, count, 4);
}

/** Adds a stretch of the source to the decoded text. */
export function put(start: usize, end: usize): void {
  for (let at = start; at < end; at += LANES) v128.store(decodedEnd + (at - start), v128.load(at));
  decodedEnd += end - start;
}

/** Adds a character to the decoded text. */
export function putChar(char: i32): void {
  if (char > 0xff) hasWideEscape = true;
  store<u8>(decodedEnd++, char);
}

/** Adds line feeds to the decoded text. */
export function putBreaks(count: i32): void {
  for (let left = count; left > 0; left--) putChar(Char.LineFeed);
}

/** §6.5: adds what a line break reads as, given the empty lines after it. */
export function putFold(emptyLines: i32): void {
  if (emptyLines === 0) putChar(Char.Space);
  else putBreaks(emptyLines);
}

function holdsWide(from: usize): bool {
  for (let at = from; at < decodedEnd; at += LANES) {
    const found = i8x16.bitmask(equalTo(v128.load(at), Char.Wide));
    if (found !== 0) return at + ctz(found) < decodedEnd;
  }
  return false;
}

/** Appends the scalar that was decoded from `from` on. If one byte a character cannot hold it, JavaScript decodes it. */
export function emitDecoded(bits: i32, from: usize, start: usize, end: usize, form: i32, indent: i32): void {
  if (hasWideEscape || holdsWide(from)) {
    hasWideEscape = false;
    decodedEnd = from;
    emitSpan(Op.Written | bits, start, end);
    emit(form, indent, 0);
  } else emit(Op.Decoded | bits, from - decodedStart, decodedEnd - decodedStart);
}

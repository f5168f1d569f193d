// Anchors, tags and aliases. The scanner finds where each ends, and JavaScript reads the names.

import { Char } from "../../text/char-codes";
import { Op } from "../ops";
import { emit, emitSpan } from "./output";
import { atSeparator, charAt, decline, isFlowIndicator, TEXT } from "./text";

/** The byte offsets of the anchor's start, the tag's start and the node's end, in the two operations. */
const ANCHOR: usize = 4;
const TAG: usize = 12;
const NODE_END: usize = 20;

/** Whether a character starts an anchor or a tag. */
export function startsProperty(char: i32): bool {
  return char === Char.Ampersand || char === Char.Bang;
}

function skipName(from: usize): usize {
  let at = from;
  while (!atSeparator(at) && !isFlowIndicator(charAt(at))) at++;
  return at;
}

/** Starts a node that has properties. */
export function openProperties(): usize {
  const op = emit(Op.Properties, 0, 0);
  emit(0, 0, 0);
  return op;
}

/** Reads an anchor or a tag, which white space must follow, and returns its end. */
export function readProperty(op: usize, start: usize): usize {
  const end = skipName(start + 1);
  const isAnchor = charAt(start) === Char.Ampersand;
  const field = op + (isAnchor ? ANCHOR : TAG);
  if (!atSeparator(end) || load<u32>(field, 4) !== 0 || (isAnchor && end === start + 1)) decline();
  store<u32>(field, (isAnchor ? start + 1 : start) - TEXT);
  store<u32>(field, end - TEXT, 4);
  return end;
}

/** Whether the properties include a tag. */
export function hasTag(op: usize): bool {
  return op !== 0 && load<u32>(op + TAG, 4) !== 0;
}

/** Ends a node that has properties. `end` may be past its true end. */
export function closeProperties(op: usize, end: usize): void {
  store<u32>(op + NODE_END, end - TEXT);
}

/** Reads an alias, and returns its end. A colon at the end of its name is a key's under `lenient`. */
export function readAlias(start: usize): usize {
  const end = skipName(start + 1);
  if (end === start + 1 || charAt(end - 1) === Char.Colon) decline();
  emitSpan(Op.Alias, start + 1, end);
  return end;
}

import type { KeyPath } from "../errors/error.js";
import { entriesOf } from "../rules/entries.js";
import { keyName } from "../rules/keys.js";
import { Flag, Layout, type NodeId, Style, type Tape } from "../tape/tape.js";
import { columnOf, lineEnd, lineStart, skipBlanks, startsLine } from "../text/gaps.js";
import { firstPassing } from "../text/search.js";

/** Whether `offset` belongs to the entry from `start` to `end`, which does not start after it. */
function holds(text: string, start: number, end: number, offset: number): boolean {
  if (offset <= lineEnd(text, start) || (offset <= lineEnd(text, end) && !startsLine(text, offset))) return true;
  // On a later line, an offset belongs to the entry if it and the line's content are right of the entry's column.
  const lineContent = skipBlanks(text, lineStart(text, offset));
  return columnOf(text, Math.min(offset, lineContent)) > columnOf(text, start);
}

/** Whether `offset` is on a key that has no colon yet. */
function isHalfTyped(tape: Tape, key: NodeId, offset: number): boolean {
  const { text } = tape.source;
  const end = tape.endOf(key);
  return offset <= end && text[skipBlanks(text, end)] !== ":" && !tape.hasFlag(key, Flag.Explicit);
}

/** The path of the innermost entry at an offset into the tape's text. On a line with no entry, the column decides. */
export function keysAt(tape: Tape, offset: number): KeyPath {
  const { text } = tape.source;
  const keys: (string | number)[] = [];
  for (let node: NodeId = Layout.Root; tape.isCollection(node); ) {
    const entries = entriesOf(tape, node);
    const index = firstPassing(entries.length, (at) => entries[at].start > offset) - 1;
    if (index < 0) break;
    const { start, key, value } = entries[index];
    const end = tape.endOf(value);
    if (tape.styleOf(node) !== Style.Block) {
      if (offset > skipBlanks(text, end)) break;
    } else if (!holds(text, start, end, offset)) break;
    else if (key !== undefined && isHalfTyped(tape, key, offset)) break;
    const step = key === undefined ? index : keyName(tape, key);
    if (step === undefined) break;
    keys.push(step);
    node = value;
  }
  return keys;
}

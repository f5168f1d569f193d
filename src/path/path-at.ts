import type { KeyPath } from "../errors/error.js";
import { keyName } from "../load/keys.js";
import { endOf, isCollection, Layout, type NodeId, Style, styleOf, type Tape } from "../parse/tape.js";
import { entriesOf, type Written } from "../tree/entries.js";
import { columnOf, lineEnd, skipBlanks, startsLine } from "../tree/gaps.js";

/** Whether `offset`, which is not before the entry, belongs to it. */
function holds(tape: Tape, collection: NodeId, entry: Written, offset: number): boolean {
  const { text } = tape.source;
  const end = endOf(tape.slots, entry.value);
  if (styleOf(tape.slots, collection) !== Style.Block) return offset <= skipBlanks(text, end);
  if (offset <= lineEnd(text, end)) {
    // The indent of a later line belongs to the entries that it lies to the right of.
    return (
      !startsLine(text, offset) ||
      offset <= lineEnd(text, entry.start) ||
      columnOf(text, offset) > columnOf(text, entry.start)
    );
  }
  return startsLine(text, offset) && columnOf(text, offset) > columnOf(text, entry.start);
}

/** The path of the innermost entry at an offset into the tape's text. On an empty line, the column decides. */
export function keysAt(tape: Tape, offset: number): KeyPath {
  const keys: (string | number)[] = [];
  for (let node: NodeId = Layout.Root; isCollection(tape.slots, node); ) {
    const entries = entriesOf(tape, node);
    const index = entries.findLastIndex((entry: Written): boolean => entry.start <= offset);
    if (index < 0 || !holds(tape, node, entries[index], offset)) break;
    const { key, value } = entries[index];
    const step = key === undefined ? index : keyName(tape, key);
    if (step === undefined) break;
    keys.push(step);
    node = value;
  }
  return keys;
}

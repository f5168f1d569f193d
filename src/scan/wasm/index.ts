// The WebAssembly scanner, in AssemblyScript. It reads the common forms of YAML, and declines any document that has
// another form or a mistake. The parser in `parse/` defines the language. Offsets here count from the text's start.

import { Char } from "../../text/char-codes";
import { Result } from "../ops";
import { Allows, readNode } from "./block";
import { forgetKeys } from "./keys";
import { BOUNDARY, finishLine, indent, moveToContent, pos } from "./lines";
import { finishOutput, opsStartFor, reach, report, startOutput } from "./output";
import { setTyping } from "./plain";
import { charAt, copyWindow, decline, TEXT, WINDOW } from "./text";

export { copyWindow, forgetKeys };

/** Makes room for a text. */
export function reserve(length: usize): void {
  reach(opsStartFor(length) + (length >> 2));
  report(Result.Text, TEXT);
  report(Result.Window, WINDOW);
}

/** Moves from the start of a line to where a document or its directives start, or to the end, and returns that place. */
export function seek(from: usize): usize {
  moveToContent(TEXT + from, false);
  while (indent === BOUNDARY && charAt(pos) === Char.Dot) finishLine(pos + 3);
  return pos - TEXT;
}

/** Reads the document that {@link seek} has moved to, and returns where it ends. */
export function scan(typing: i32, maxDepth: i32): usize {
  setTyping(typing);
  startOutput(maxDepth);
  if (indent === BOUNDARY) readNode(pos + 3, BOUNDARY, Allows.Nothing);
  else readNode(pos, BOUNDARY, Allows.Compact);
  if (indent !== BOUNDARY) decline();
  finishOutput();
  return pos - TEXT;
}

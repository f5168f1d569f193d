// Scalars that start with `|` or `>`.

import { Char } from "../../text/char-codes";
import { Form } from "../ops";
import { moveToContent, skipBreak, skipRestOfLine, skipSpaces, skipText } from "./lines";
import { decodedEnd, emitDecoded, put, putBreaks, putFold } from "./output";
import { atSeparator, charAt, decline, isBlank, isBreak } from "./text";

/** §8.1.1.1: the indent of the first line with text, or of the longest empty line if there is none. */
function detectIndent(from: usize, parent: i32): i32 {
  let widest = parent + 1;
  let line = from;
  while (true) {
    const at = skipSpaces(line);
    const spaces = (at - line) as i32;
    if (charAt(at) === Char.Nul) return max(widest, spaces);
    if (!isBreak(charAt(at))) {
      if (spaces > parent && spaces < widest) decline();
      return max(widest, spaces);
    }
    widest = max(widest, spaces);
    line = skipBreak(at);
  }
}

/** Reads a block scalar under a collection indented by `parent`, and moves to the next content. */
export function readBlockScalar(start: usize, parent: i32): void {
  const isFolded = charAt(start) === Char.Greater;
  let chomping = 0;
  let indent = -1;
  let end = start + 1;
  for (; !atSeparator(end); end++) {
    const char = charAt(end);
    if (char > Char.Zero && char <= Char.Nine && indent < 0) indent = parent + char - Char.Zero;
    else if ((char === Char.Dash || char === Char.Plus) && chomping === 0)
      chomping = char === Char.Dash ? Form.Strip : Form.Keep;
    else decline();
  }
  let line = skipRestOfLine(end);
  if (indent < 0) indent = detectIndent(line, parent);
  // Text at the margin may end at a marker.
  if (indent === 0) decline();

  const from = decodedEnd;
  /** The line breaks since the last line with text. */
  let breaks = 0;
  let lastFolds = false;
  while (charAt(line) !== Char.Nul) {
    let at = skipSpaces(line);
    const spaces = (at - line) as i32;
    if (spaces <= indent && (isBreak(charAt(at)) || charAt(at) === Char.Nul)) {
      breaks++;
      if (chomping === Form.Keep) end = at;
    } else if (spaces < indent) {
      // §8.1.1.2: what follows starts with an entry or a comment, never with a tab.
      if (charAt(at) === Char.Tab) decline();
      break;
    } else {
      // §8.1.3: a break folds only between two lines that do not start with a blank.
      const folds = isFolded && !isBlank(charAt(line + indent));
      if (folds && lastFolds) putFold(breaks - 1);
      else putBreaks(breaks);
      end = at = skipText(at);
      put(line + indent, end);
      breaks = 1;
      lastFolds = folds;
    }
    line = skipBreak(at);
  }
  if (chomping === Form.Keep) putBreaks(breaks);
  else if (chomping === 0 && decodedEnd > from) putBreaks(1);
  emitDecoded(0, from, start, end, (isFolded ? Form.Folded : Form.Literal) | chomping, indent);
  moveToContent(line, false);
}

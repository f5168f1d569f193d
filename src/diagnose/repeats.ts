// A key that is there twice is often the sign of another mistake: one that has joined two mappings.

import type { Source } from "../text/source.js";
import { type Cause, cause } from "./cause.js";
import { wrongIndent } from "./lines.js";
import { lineAt, lineOf, neighbour, runOf } from "./outline.js";

/** The mistake that has put the key at `at` into the mapping that has it at `first`, if one is likely. */
export function joinedMappings(source: Source, at: number, first: number): Cause | undefined {
  const [line, earlier] = [lineAt(source, at), lineAt(source, first)];
  if (line.start + line.indent !== at || line.index === earlier.index) return undefined;
  const above = neighbour(source, line, -1);
  if (line.indent === 0 && above !== undefined && /[^\s-]---$/.test(above.text)) {
    const found = cause(
      "unexpected-text",
      above.start + above.text.length - 3,
      'this "---" is part of the value, and starts no document',
      "Put it on a line of its own.",
    );
    return { ...found, lines: new Map([[above, `${above.text.slice(0, -3)}\n---`]]) };
  }
  if (
    line.indent === 0 &&
    /^(?:apiVersion|kind):$/.test(line.key) &&
    !neighbour(source, earlier, -1) &&
    above !== earlier
  ) {
    // The comments directly above the key are the second document's.
    let top = line;
    while (lineOf(source, top.index - 1)?.text[0] === "#") top = lineOf(source, top.index - 1) ?? top;
    const found = cause(
      "duplicate-key",
      at,
      "a second resource starts here, in the same document",
      'Put a "---" line above it.',
    );
    return { ...found, lines: new Map([[top, `---\n${top.text}`]]) };
  }
  // A name with no value, after an empty line and above keys that come again, belongs one level further out.
  const parent = neighbour(source, line, -1, line.indent - 1);
  const name = runOf(source, line, -1, ({ index }) => index > earlier.index).find(
    (each) =>
      each.indent === line.indent && each.opens && each.key !== "" && neighbour(source, each, 1)?.inner === each.indent,
  );
  const isApart = name !== undefined && lineOf(source, name.index - 1)?.blank;
  return isApart && parent?.opens && parent.key ? wrongIndent(name, parent.inner) : undefined;
}

// The edits that an editor is sent: the smallest that give a new text, and the one that silences a warning.

import { hunksOf, linesOf, numbered } from "../compare/lines.js";
import type { YamlDocument } from "../document/document.js";
import { YamlError } from "../errors/error.js";
import { diff } from "../merge/diff.js";
import { difference, insertion, type TextEdit, withEdits } from "../report/edits.js";
import { IGNORE } from "../rules/ignore.js";
import { firstLineBreak } from "../text/line-breaks.js";
import type { Reader } from "./completion.js";
import type { Stretch } from "./places.js";

/** The smallest edits that turn one text into another, each within a line where that can be. */
export function editsBetween(old: string, fresh: string): TextEdit[] {
  const [before, after] = [linesOf(old), linesOf(fresh)];
  const starts = [0];
  for (const line of before) starts.push(starts[starts.length - 1] + line.length);
  // Lines are paired by their words, so that one which only moves sideways gets an edit of its own.
  const [a, b] = numbered(...[before, after].map((lines) => lines.map((line) => line.replace(/\s+/g, ""))));
  const edits: TextEdit[] = [];
  let [from, to] = [0, 0];
  for (const hunk of [...hunksOf(a, b), { oldFrom: a.length, oldTo: a.length, newFrom: b.length, newTo: b.length }]) {
    for (; from < hunk.oldFrom; from++, to++) edits.push(difference(starts[from], before[from], after[to]));
    edits.push(
      difference(starts[from], old.slice(starts[from], starts[hunk.oldTo]), after.slice(to, hunk.newTo).join("")),
    );
    [from, to] = [hunk.oldTo, hunk.newTo];
  }
  // An editor has no place between the two characters of a line break.
  return edits
    .filter(({ start, end, text }) => start < end || text !== "")
    .map((edit) =>
      old[edit.end - 1] === "\r" && old[edit.end] === "\n"
        ? { ...edit, end: edit.end + 1, text: `${edit.text}\n` }
        : edit,
    );
}

function hasSameValue(old: string, fresh: string, reader: Reader): boolean {
  try {
    const [before, after] = [reader.parse(old), reader.parse(fresh)];
    return after.every(({ errors }) => errors.length === 0) && diff(before, after).length === 0;
  } catch (error) {
    if (error instanceof YamlError) return false;
    throw error;
  }
}

/**
 * The edits of a formatting that are on the lines of a stretch. If those alone would change the value, as half of an
 * indent would, they are the edits of the whole top-level entries there.
 */
export function editsWithin(
  text: string,
  edits: readonly TextEdit[],
  { start, end }: Stretch,
  reader: Reader,
): TextEdit[] {
  for (const pattern of [/^/gm, /^[^\s#-]|^---/gm]) {
    const starts = Array.from(text.matchAll(pattern), ({ index }) => index);
    const from = starts.findLast((at) => at <= start) ?? 0;
    const to = starts.find((at) => at >= Math.max(end, start + 1)) ?? Infinity;
    const own = edits.filter((edit) => edit.start >= from && edit.start < to);
    if (own.length === 0 || hasSameValue(text, withEdits(text, own), reader)) return own;
  }
  return [];
}

/** The comment that silences the warning at an offset, if one above its line does. */
export function silencing(text: string, offset: number, code: string, reader: Reader): TextEdit | undefined {
  const start = Math.max(text.lastIndexOf("\n", offset - 1) + 1, Number(text[0] === "\ufeff"));
  const indent = /^ */.exec(text.slice(start, offset))?.[0];
  const edit = insertion(start, `${indent}# ${IGNORE}: ${code}${firstLineBreak(text) ?? "\n"}`);
  const count = (docs: readonly YamlDocument[]): number =>
    docs.flatMap((doc) => [...doc.errors, ...doc.warnings]).length;
  return count(reader.parse(withEdits(text, [edit]))) < count(reader.parse(text)) ? edit : undefined;
}

// Which entries a `# yamlwright-ignore` comment is about.

import { Layout, type NodeId, type Tape } from "../tape/tape.js";
import type { Remark } from "../text/gaps.js";
import { remarksAt } from "./comments.js";
import { readEntries } from "./entries.js";

/** A stretch of a document that is to be left alone. */
export interface Ignored {
  /** The entry's value, or the root for the whole document. */
  readonly node: NodeId;
  readonly start: number;
  readonly end: number;
  /** The warnings that are silenced. With none, all are. */
  readonly codes: readonly string[];
}

/** The word of our own comments. */
export const IGNORE = "yamlwright-ignore";

/**
 * The entries that have one of these words as a comment directly above them or beside them. One that an empty line or
 * a `---` sets apart from the first entry is about the whole document. The codes end at `--` or `#`, before a reason.
 */
export function ignoredIn(tape: Tape, words: readonly string[] = [IGNORE]): Ignored[] {
  const { text } = tape.source;
  if (!words.some((word) => text.includes(word))) return [];
  const pattern = new RegExp(`#\\s*(?:${words.join("|")})(?![\\w-]):?(.*?)(?:\\s--|#|$)`);
  const found: Ignored[] = [];
  const add = (remarks: readonly (Remark | undefined)[], node: NodeId, start: number, end: number): void => {
    for (const remark of remarks) {
      const codes = remark && pattern.exec(remark.text)?.[1];
      if (codes !== undefined) found.push({ node, start, end, codes: codes.match(/[^\s,]+/g) ?? [] });
    }
  };
  const top = remarksAt(tape, Layout.Root);
  add([...(top?.before ?? []), top?.inline], Layout.Root, 0, text.length);
  for (const collection of tape.nodesIn()) {
    for (const { start, key, value, previousEnd } of tape.isCollection(collection)
      ? readEntries(tape, collection)
      : []) {
      const above = remarksAt(tape, key ?? value)?.before ?? [];
      const split = above.findLastIndex((remark) => remark.text === "") + 1;
      if (collection === Layout.Root && previousEnd < 0) add(above.slice(0, split), Layout.Root, 0, text.length);
      const own = [...above.slice(split), remarksAt(tape, value)?.inline];
      add(own, value, start, Math.max(tape.endOf(value), remarksAt(tape, value)?.inline?.start ?? 0));
    }
  }
  return found;
}

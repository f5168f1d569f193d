// Where the entries of a collection are written: the dashes, question marks and comment lines that the tape omits.

import { Flag, firstChild, Kind, Layout, type NodeId, Style, type Tape } from "../tape/tape.js";
import { isBreak } from "../text/chars.js";
import { breakBefore, lineEnd, lineStart, nextLine, skipBlanks, skipTrivia, startsLine } from "../text/gaps.js";
import { firstPassing } from "../text/search.js";

/** A line that speaks of the whole file: a shebang, a format's marker, a schema, a licence's name or an editor's mode. */
const HEADER_LINE = /^[ \t]*#(?:!|cloud-config|%RAML|.*(?:yaml-language-server:|SPDX-License|-\*-|\bvim:)).*\r?\n?/gm;
/** A licence has many lines, so all the comment lines that touch these words are taken as part of it. */
const LICENCE = /\bCopyright\b|\bLicensed\b/;

/** The parent of the root. */
export const NO_PARENT = -1;

/** An item of a sequence, or a key and its value, as it is written. */
export interface WrittenEntry {
  /** Where its dash, its `?` or its key starts. */
  readonly start: number;
  /** Where the entry before it ends, or -1 for the first. */
  readonly previousEnd: number;
  readonly key: NodeId | undefined;
  readonly value: NodeId;
}

/** Whether a collection has brackets, as a flow collection does unless it is a lone pair. */
export const hasBrackets = (tape: Tape, collection: NodeId): boolean =>
  tape.styleOf(collection) === Style.Flow && !tape.hasFlag(collection, Flag.Bare);

/** Whether a stretch of a tape has no anchor or alias to tie it to the rest of its document. */
export function isSelfContained(tape: Tape, from: NodeId, to: NodeId): boolean {
  for (const node of tape.nodesIn(from, to)) {
    if (tape.kindOf(node) === Kind.Alias || tape.propertiesOf(node)?.anchor !== undefined) return false;
  }
  return true;
}

/** Where an entry starts. In a recovered document, lines that could not be read may lie before it. */
function entryStart(tape: Tape, collection: NodeId, first: NodeId, previousEnd: number): number {
  const { text } = tape.source;
  const content = tape.outerStart(first);
  const indicator = tape.kindOf(collection) === Kind.Sequence ? "-" : "?";
  if (indicator === "?" && !tape.hasFlag(first, Flag.Explicit)) return content;
  const isBlock = tape.styleOf(collection) === Style.Block;
  let at = skipTrivia(
    text,
    previousEnd < 0 ? tape.startOf(collection) + Number(hasBrackets(tape, collection)) : previousEnd,
  );
  if (!isBlock && previousEnd >= 0) at = skipTrivia(text, at + ",".length);
  while (isBlock && at < content && text[at] !== indicator) at = skipTrivia(text, nextLine(text, at));
  return Math.min(at, content);
}

/** The entries that a collection itself holds, `<<` among them. {@link entriesOf} keeps them for the next call. */
export function readEntries(tape: Tape, collection: NodeId): WrittenEntry[] {
  const isMapping = tape.kindOf(collection) === Kind.Mapping;
  let end = -1;
  return (isMapping ? tape.keysOf(collection) : tape.childrenOf(collection)).map((first) => {
    const previousEnd = end;
    const value = isMapping ? tape.after(first) : first;
    end = tape.endOf(value);
    return {
      start: entryStart(tape, collection, first, previousEnd),
      previousEnd,
      key: isMapping ? first : undefined,
      value,
    };
  });
}

const entryLists = /* @__PURE__ */ new WeakMap<Tape, Map<NodeId, WrittenEntry[]>>();

/** The entries that a collection on a detached tape holds. */
export function entriesOf(tape: Tape, collection: NodeId): readonly WrittenEntry[] {
  const lists = entryLists.get(tape) ?? new Map<NodeId, WrittenEntry[]>();
  if (!lists.has(collection)) entryLists.set(tape, lists.set(collection, readEntries(tape, collection)));
  return lists.get(collection) as WrittenEntry[];
}

/** The index, among the entries of `collection`, of the one that holds a node at any depth. */
export function entryIndex(tape: Tape, collection: NodeId, node: NodeId): number {
  const entries = entriesOf(tape, collection);
  return firstPassing(entries.length, (index) => tape.after(entries[index].value) > node);
}

/** The collection that holds a node as a key, a value or an item; for the root, {@link NO_PARENT}. */
export function parentOf(tape: Tape, node: NodeId): NodeId {
  let parent = NO_PARENT;
  for (let inner: NodeId = Layout.Root; inner !== node; ) {
    parent = inner;
    const { key, value } = entriesOf(tape, parent)[entryIndex(tape, parent, node)];
    inner = node < value ? (key as NodeId) : value;
  }
  return parent;
}

/** The entry whose key or value a node is. The root has none. */
export function entryOf(tape: Tape, node: NodeId): WrittenEntry | undefined {
  const parent = parentOf(tape, node);
  return parent === NO_PARENT ? undefined : entriesOf(tape, parent)[entryIndex(tape, parent, node)];
}

/** How much of the comment lines above a document's first entry is the file's header. */
function headerLength(lines: string): number {
  const last = [...lines.matchAll(HEADER_LINE)].at(-1);
  return LICENCE.test(lines) ? lines.length : last === undefined ? 0 : last.index + last[0].length;
}

/**
 * Where an entry's lines start, counting the comment lines directly above it; or -1 if it does not start a line.
 * A comment that is indented further than the entry is not counted, and nor is the file's header.
 */
export function leadStart(tape: Tape, { start, previousEnd, key, value }: WrittenEntry): number {
  const { text } = tape.source;
  if (!startsLine(text, start)) return -1;
  const own = lineStart(text, start);
  const floor = previousEnd < 0 ? 1 : nextLine(text, previousEnd);
  let lead = own;
  while (lead > floor && text[lead - 1] !== "\ufeff") {
    const above = lineStart(text, breakBefore(text, lead));
    const first = skipBlanks(text, above);
    if (text[first] !== "#" || first - above > start - own) break;
    lead = above;
  }
  const opensDocument = (key ?? value) === firstChild(Layout.Root) && tape.styleOf(Layout.Root) === Style.Block;
  return opensDocument ? lead + headerLength(text.slice(lead, own)) : lead;
}

/** Where the last line of an entry in `column` ends, counting the comment lines that are indented under it. */
export function tailEnd(tape: Tape, value: NodeId, column: number): number {
  const { text } = tape.source;
  let end = lineEnd(text, tape.endOf(value));
  for (let line = nextLine(text, end); line < text.length; line = nextLine(text, line)) {
    const first = skipBlanks(text, line);
    if (text[first] === "#" && first - line > column) end = lineEnd(text, first);
    else if (!isBreak(text.charCodeAt(first))) break;
  }
  return end;
}

/**
 * The whole lines for the comment above the entry whose value is `node`, or `undefined` if it does not start a line.
 * For the root they are the lines that open the document.
 */
export function linesAbove(tape: Tape, node: NodeId): [start: number, end: number] | undefined {
  const { text } = tape.source;
  const entry = entryOf(tape, node);
  if (entry !== undefined)
    return startsLine(text, entry.start) ? [leadStart(tape, entry), lineStart(text, entry.start)] : undefined;
  const top = text.startsWith("\ufeff") ? 1 : 0;
  const first = skipTrivia(text, top);
  const touches = tape.styleOf(node) === Style.Block && first === tape.startOf(node);
  return [top, touches ? leadStart(tape, entriesOf(tape, node)[0]) : lineStart(text, first)];
}

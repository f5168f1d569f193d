// Joins the texts of documents, adding only the markers and directives that each needs to keep its meaning.

import { type Parsed, parsedOf } from "../load/parsed.js";
import type { CarriedHandles } from "../parse/parser.js";
import { carriedBy } from "../parse/parser.js";
import { directiveLines } from "../rules/directives.js";
import { linesAbove } from "../rules/entries.js";
import { Flag, Layout, previousNode, type Tape } from "../tape/tape.js";
import { lineEnd, lineStart, nextLine, skipTrivia } from "../text/gaps.js";
import { BOM, firstLineBreak } from "../text/line-breaks.js";
import type { YamlDocument } from "./document.js";

/** A stretch outside any document: comments, empty lines, byte order marks and `...` lines. */
interface Outside {
  readonly end: number;
  /** Whether it has a `...` line. */
  readonly closes: boolean;
  /** Where its last byte order mark ends, or else where it starts. */
  readonly afterMarks: number;
}

function outsideFrom(text: string, from: number): Outside {
  let [closes, afterMarks] = [false, from];
  for (let at = skipTrivia(text, from); ; at = skipTrivia(text, at)) {
    const startsLine = at === 0 || "\r\n\ufeff".includes(text[at - 1]);
    if (text[at] === BOM) afterMarks = ++at;
    else if (startsLine && /^\.\.\.(?![^ \t\r\n])/.test(text.slice(at, at + 4)))
      [closes, at] = [true, lineEnd(text, at)];
    else return { end: at, closes, afterMarks };
  }
}

/** A line that is neither empty nor a comment. */
export const FIRST_CONTENT_LINE = /^(?![ \t]*(?:#|$)).*/m;

/** The marker that keeps a text's first document apart from an open one before it. */
export function separatorBefore(text: string): string {
  const line = FIRST_CONTENT_LINE.exec(text)?.[0];
  if (line === undefined || /^---(?:[ \t]|$)/.test(line)) return "";
  return (line.startsWith("%") ? "..." : "---") + (firstLineBreak(text) || "\n");
}

/** Where a `---` is added to a document: below the file's header, and above the comments of the first entry. */
function markerPlace(tape: Tape, { afterMarks }: Outside): number {
  const [, headerEnd] = linesAbove(tape, Layout.Root) as [number, number];
  return tape.source.text.slice(afterMarks, headerEnd).includes("#") ? headerEnd : afterMarks;
}

/** Whether a document ends in a block scalar that no comment or marker has ended. */
function endsInBlockScalar(tape: Tape): boolean {
  const last = previousNode(tape.size);
  if (!tape.isBlockScalar(last)) return false;
  const { text } = tape.source;
  return /^[ \t\r\n]*$/.test(text.slice(nextLine(text, tape.endOf(last))));
}

/** Whether the block scalar that ends a document would take in, or be broken by, comment and empty lines after it. */
function takesIn(tape: Tape, lines: string): boolean {
  const last = previousNode(tape.size);
  const first = lines.search(/[^\r\n]|$/);
  if (first > 0 && tape.hasFlag(last, Flag.Keep)) return true;
  if (lines[first] !== "#") return lines[first] === " " || lines[first] === "\t";
  // Only a root block scalar can have text in column 0, and only if it is unindented or has no text yet.
  return last === Layout.Root && (tape.linkOf(last) === 0 || !/[\r\n] *[^ \r\n]/.test(tape.textOf(last)));
}

/** The stream so far, and what a parser would know at its end. */
export class Joiner {
  text = "";
  /** Whether the last document has no `...` after it. */
  private isOpen = false;
  /** The last document, while the block scalar that ends it could go on. */
  private unended: Tape | undefined = undefined;
  private handles: CarriedHandles = undefined;
  private lacksBreak = false;

  /** `lineBreak` is used for documents that have none, until a document with its own is added. */
  constructor(private lineBreak: string) {}

  add({ source, tape }: Parsed): void {
    const { text, offset } = source;
    // Drop a file's leading byte order mark in mid-stream, where many readers reject it.
    const start = this.text !== "" && offset === 0 && text.startsWith(BOM) ? 1 : 0;
    if (start === text.length) return;
    if (this.lacksBreak) this.text += this.lineBreak;
    const own = firstLineBreak(text) || this.lineBreak;
    const prefix = outsideFrom(text, start);
    const isOpen = this.isOpen && !prefix.closes;

    const directives = tape?.directives.length === 0 ? directiveLines(tape, this.handles) : [];
    const needsMarker = tape !== undefined && tape.startMarker < 0 && (isOpen || directives.length > 0);
    const at = needsMarker ? (prefix.closes ? lineStart(text, prefix.end) : markerPlace(tape, prefix)) : prefix.end;
    const hasDirectives = directives.length > 0 || Boolean(tape?.directives.length);
    const above = text.slice(start, at);
    if ((isOpen && hasDirectives) || (this.unended && takesIn(this.unended, above))) this.close();
    const added = needsMarker ? [...directives, "---"] : directives;
    this.text += above + added.map((line) => line + own).join("") + text.slice(at);

    this.lineBreak = own;
    this.lacksBreak = lineStart(text, text.length) < text.length;
    if (tape !== undefined) this.pass(tape, hasDirectives);
    else {
      this.isOpen &&= !prefix.closes;
      if (/[^\r\n]/.test(above)) this.unended = undefined;
    }
  }

  private close(): void {
    this.text += `...${this.lineBreak}`;
    [this.isOpen, this.unended] = [false, undefined];
  }

  /** Records the state that a document leaves for the next. */
  private pass(tape: Tape, hasDirectives: boolean): void {
    this.isOpen = !outsideFrom(tape.source.text, tape.end).closes;
    this.unended = endsInBlockScalar(tape) ? tape : undefined;
    if (hasDirectives) this.handles = carriedBy(tape);
  }
}

/**
 * Joins any documents, in any order, into one text. Each is written as it stands, with only the markers and directives
 * that it needs in its new place, so the documents of a text in their own order give that text.
 * @example joinDocuments(parseDocuments("a:   1\n---\nb: 2\n").reverse()) // "---\nb: 2\n---\na:   1\n"
 */
export function joinDocuments(docs: Iterable<YamlDocument>): string {
  const list = typeof docs === "object" && docs !== null && Symbol.iterator in docs ? [...docs] : undefined;
  const all = list?.map(parsedOf);
  if (list === undefined || !all?.every((parsed) => parsed !== undefined))
    throw new TypeError("joinDocuments takes a list of documents, as parseDocuments gives. For values, use dumpAll.");
  if (all.some(({ settings }) => settings.frontMatter)) {
    if (list.length === 1) return String(list[0]);
    throw new TypeError("A document that was read with frontMatter is a whole file, and cannot be joined to others.");
  }
  const joiner = new Joiner(all.map(({ source }) => firstLineBreak(source.text)).find(Boolean) ?? "\n");
  for (const parsed of all) joiner.add(parsed);
  return joiner.text;
}

import { displayWidth, printable } from "../text/display.js";
import { extentOf, lineIndexAt, lineStartsOf, type Source, type Span } from "../text/source.js";
import { unshared } from "../text/strings.js";

const CONTEXT_LINES = 3;
const LONGEST_LINE = 120;
const TAB = "    ";

/** One line of an excerpt. The caret's line has an empty gutter. */
export interface ExcerptLine {
  readonly gutter: string;
  readonly text: string;
}

/** Tabs become spaces, so that the caret lines up whatever the terminal's tab stops. */
export function shown(text: string): string {
  return printable(text.replaceAll("\t", TAB));
}

/** Moves an offset off the middle of a surrogate pair. */
function wholeCharacter(text: string, offset: number): number {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff ? offset + 1 : offset;
}

/** The lines round `offset`, with a caret under it. Long lines are cut to the part round the caret. */
export function excerptLines(
  source: Source,
  offset: number,
  show = (from: number, to: number): string => shown(source.text.slice(from, to)),
): ExcerptLine[] {
  const { text } = source;
  const starts = lineStartsOf(source);
  const marked = lineIndexAt(source, offset);
  const lineCount = starts.at(-1) === text.length ? starts.length - 1 : starts.length;
  const last = Math.max(marked, Math.min(marked + CONTEXT_LINES, lineCount - 1));
  const numberWidth = Math.max(2, String(source.linesBefore + last + 1).length);
  const column = offset - starts[marked];
  const lines: ExcerptLine[] = [];

  for (let index = Math.max(marked - CONTEXT_LINES, 0); index <= last; index++) {
    let end = starts[index + 1] ?? text.length;
    while (end > starts[index] && (text[end - 1] === "\n" || text[end - 1] === "\r")) end--;
    const skipped = index === marked && column > LONGEST_LINE - 20 ? column - LONGEST_LINE / 2 : 0;
    const from = wholeCharacter(text, starts[index] + skipped);
    const to = Math.min(end, wholeCharacter(text, from + LONGEST_LINE));
    const lead = skipped > 0 ? "…" : "";
    const body = lead + show(from, to) + (to < end ? "…" : "");
    if (lines.length === 0 && index < marked && text.slice(from, to).trim() === "") continue;

    const number = String(source.linesBefore + index + 1).padStart(numberWidth);
    const gutter = `${index === marked ? ">" : " "} ${number} | `;
    lines.push({ gutter, text: body });
    if (index === marked) {
      const indent = gutter.length + displayWidth(lead + shown(text.slice(from, offset)));
      lines.push({ gutter: "", text: `${" ".repeat(indent)}^` });
    }
  }
  return lines;
}

/** The excerpt round `offset` as plain text, with no final line break. */
export function excerptAt(source: Source, offset: number): string {
  return excerptLines(source, offset)
    .map((line) => line.gutter + line.text)
    .join("\n");
}

/** How much is kept of the start of a line that is cut. */
export const LINE_HEAD = 80;
/** How far from an excerpt its document's `kind` is looked for. */
const NEAR = 4096;
/** How far up the entries that hold an excerpt are looked for. */
const MOST_LINES_SEARCHED = 2000;

/**
 * The lines above `first` that open the entries round it, outermost first. Colouring and masking an excerpt need them.
 */
function enclosingLines({ text }: Source, starts: Int32Array, first: number): number[] {
  const found: number[] = [];
  let least = Infinity;
  for (let index = first; index >= Math.max(first - MOST_LINES_SEARCHED, 0) && least > 0; index--) {
    let at = starts[index];
    while (text[at] === " ") at++;
    // A list item at its parent key's column is still inside that key, so a dash counts as half a level deeper.
    const level = (at - starts[index]) * 2 + Number(text[at] === "-");
    if (level >= least || "#\r\n".includes(text[at] ?? "")) continue;
    least = level;
    if (index < first) found.unshift(index);
  }
  return found;
}

/** The same place, on a copy of only those lines that its excerpt needs. Keeping it does not keep the whole text. */
export function excerptSpan(span: Span): Span {
  if (span.extent !== undefined) return span;
  const { source, start } = span;
  const starts = lineStartsOf(source);
  const marked = lineIndexAt(source, start);
  const first = Math.max(marked - CONTEXT_LINES, 0);
  const indexes = enclosingLines(source, starts, first);
  const linesBefore = source.linesBefore + first - indexes.length;
  for (let index = first; index <= marked + CONTEXT_LINES && index < starts.length; index++) indexes.push(index);
  let text = "";
  let caret = 0;
  for (const index of indexes) {
    const next = starts[index + 1] ?? source.text.length;
    const middle = Math.max(index === marked ? start : 0, starts[index]);
    // A long line keeps its start, which has its key, and the part round the caret.
    const isCut = middle - starts[index] > 2 * LONGEST_LINE + LINE_HEAD;
    const from = isCut ? middle - 2 * LONGEST_LINE : starts[index];
    if (isCut) text += source.text.slice(starts[index], starts[index] + LINE_HEAD);
    const to = middle + 2 * LONGEST_LINE;
    if (index === marked) caret = text.length + middle - from;
    text += to < next ? `${source.text.slice(from, to)}\n` : source.text.slice(from, next);
  }
  const excerpt = { ...source, text: unshared(text), linesBefore, lineStarts: undefined };
  const near = source.text.slice(Math.max(start - NEAR, 0), start + NEAR);
  return { source: excerpt, start: caret, extent: extentOf(span), isInSecret: /kind: *Secret\b/.test(near) };
}

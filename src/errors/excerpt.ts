import { displayWidth, printable } from "./display.js";
import { lineIndexAt, lineStartsOf, type Source } from "./source.js";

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
    .map((line: ExcerptLine): string => line.gutter + line.text)
    .join("\n");
}

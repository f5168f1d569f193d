import { YamlError } from "../errors/error.js";
import { lineEnd, nextLine } from "../text/gaps.js";

/** Text to put in place of a stretch of the source. Its line breaks are `\n` until it is applied. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** Of two insertions at one offset, the one into the deeper collection goes first. */
  readonly depth: number;
}

/** A splice that has been applied, and where its text now stands. */
export interface Applied {
  readonly start: number;
  readonly end: number;
  readonly newStart: number;
  readonly newEnd: number;
}

/** The line break that ends the line at `at`, or else the text's first. */
export function lineBreakAt(text: string, at: number): string {
  const own = lineEnd(text, at > 0 && text.startsWith("\r\n", at - 1) ? at - 1 : at);
  const end = own < text.length ? own : lineEnd(text, 0);
  return text.slice(end, nextLine(text, end)) || "\n";
}

/** Applies splices in source order. Deletions may overlap; nothing else may. */
export function applySplices(source: string, splices: readonly Splice[]): { text: string; applied: Applied[] } {
  const ordered = splices.toSorted((a, b) => a.start - b.start || a.end - b.end || b.depth - a.depth);
  const applied: Applied[] = [];
  let text = "";
  let from = 0;
  for (const splice of ordered) {
    if (splice.start < from && splice.text !== "" && splice.end > splice.start) {
      throw new YamlError("bad-edit", "two parts of this edit would change the same text", {
        hint: "Make them one at a time.",
      });
    }
    const start = Math.max(splice.start, from);
    const end = Math.max(splice.end, from);
    text += source.slice(from, start);
    const newStart = text.length;
    text += splice.text.includes("\n")
      ? splice.text.replaceAll("\n", lineBreakAt(source, Math.max(start - 1, 0)))
      : splice.text;
    // Under `lenient` a comment may directly follow a quote or a bracket. After other text it needs a space.
    if (source[end] === "#" && end > start && /["'\]}]/.test(source[end - 1]) && /\S/.test(text.at(-1) ?? ""))
      text += " ";
    applied.push({ start, end, newStart, newEnd: text.length });
    from = end;
  }
  return { text: text + source.slice(from), applied };
}

/** A line break and `indent` spaces. */
export const newLine = (indent: number): string => `\n${" ".repeat(indent)}`;

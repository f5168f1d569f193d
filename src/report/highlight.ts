import type { Input } from "../input/decode.js";
import { checkOptions } from "../input/options.js";
import { printableLine } from "../text/display.js";
import { type TokenType, tokens } from "../tree/tokens.js";
import { Color, paint } from "./paint.js";

/** How `highlight` lays out a text. */
export interface HighlightOptions {
  /** Put each line's number before it. Default `false`. */
  readonly lineNumbers?: boolean;
  /** With `false`, there are only the numbers and the escapes. Default `true`. */
  readonly color?: boolean;
}

const COLORS: Partial<Record<TokenType, Color>> = {
  key: Color.Key,
  string: Color.Green,
  number: Color.Constant,
  boolean: Color.Constant,
  anchor: Color.Anchor,
  alias: Color.Anchor,
  comment: Color.Comment,
};

/** Text in the colour of its token type, if that has one. */
export const paintToken = (text: string, type: TokenType): string => paint(text, COLORS[type]);

/**
 * The text with ANSI colours. It need not be valid. Each colour ends with its line, and control characters show as
 * escapes.
 */
export function highlight(input: Input, options?: HighlightOptions): string {
  checkOptions(options);
  const color = options?.color ?? true;
  const lines: string[] = [];
  let line = "";
  for (const { type, text } of tokens(input)) {
    if (type === "byte-order-mark") continue;
    for (const [index, part] of text.split(/(\r\n?|\n)/).entries()) {
      if (index % 2 === 0) line += paint(printableLine(part), color ? COLORS[type] : undefined);
      else {
        // After a lone carriage return, a terminal would write the next line over this one.
        lines.push(line + (part === "\r" ? "\n" : part));
        line = "";
      }
    }
  }
  if (line !== "") lines.push(line);
  if (!options?.lineNumbers) return lines.join("");
  const width = Math.max(2, String(lines.length).length);
  return lines
    .map((text, index) => paint(`${String(index + 1).padStart(width)} | `, color ? Color.Gutter : undefined) + text)
    .join("");
}

// Line breaks and the byte order mark.

/** The byte order mark, as a character. */
export const BOM = "\ufeff";

/** The line break that ends a text's first line, if it has one. */
export function firstLineBreak(text: string): "\n" | "\r\n" | "\r" | undefined {
  return /\r\n?|\n/.exec(text)?.[0] as "\n" | "\r\n" | "\r" | undefined;
}

/** The ANSI codes of the colours in reports. They suit a light terminal and a dark one. */
export const enum Color {
  Error = "91",
  Warning = "33",
  Gutter = "2",
  Key = "36",
  /** A string, or an added line. */
  Green = "32",
  Constant = "35",
  Anchor = "1;34",
  Comment = "90",
  /** A removed line. */
  Red = "31",
  Heading = "1",
}

/** The text in a colour, or as it is if there is none. */
export const paint = (text: string, color: Color | undefined): string =>
  color === undefined || text === "" ? text : `\x1b[${color}m${text}\x1b[0m`;

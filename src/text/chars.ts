/** The character codes that the grammar names. */
export const enum Char {
  Nul = 0x00,
  Tab = 0x09,
  LineFeed = 0x0a,
  Return = 0x0d,
  Space = 0x20,
  Bang = 0x21,
  DoubleQuote = 0x22,
  Hash = 0x23,
  Percent = 0x25,
  Ampersand = 0x26,
  SingleQuote = 0x27,
  Star = 0x2a,
  Plus = 0x2b,
  Comma = 0x2c,
  Dash = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  Greater = 0x3e,
  Question = 0x3f,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  OpenBrace = 0x7b,
  Pipe = 0x7c,
  CloseBrace = 0x7d,
  /** Stands in the byte copy for a character above U+00FF that is allowed only inside quotes. */
  Unprintable = 0x80,
  /** Stands in the byte copy for any other character above U+00FF. */
  Wide = 0xff,
  ByteOrderMark = 0xfeff,
}

/** What the grammar asks about a character, as bits of {@link CLASSES}. */
export const enum Is {
  /** A space, a tab, a line break or the end: what must follow an indicator. */
  Separator = 1,
  /** A line break, the end, or the `#` of a comment. */
  LineEnd = 2,
  FlowIndicator = 4,
  /** A control character other than a tab. Line breaks are included. */
  Control = 8,
  /** May end a plain scalar in any context. */
  PlainStop = 16,
  /** Needs special handling inside double quotes. */
  DoubleQuotedStop = 32,
  /** Cannot start a plain scalar, or only before certain characters. */
  Indicator = 64,
  /** Needs special handling inside single quotes. */
  SingleQuotedStop = 128,
}

function classTable(): Uint8Array {
  const table = new Uint8Array(256);
  const mark = (chars: string, bits: number): void => {
    for (const char of chars) table[char.charCodeAt(0)] |= bits;
  };
  // §5.1: DEL and the C1 controls (but for NEL) may appear only inside quotes; the C0 controls nowhere.
  table.fill(Is.Control | Is.PlainStop | Is.Indicator | Is.DoubleQuotedStop | Is.SingleQuotedStop, 0, 0x20);
  table.fill(Is.Control | Is.PlainStop | Is.Indicator, 0x7f, 0xa0);
  table[Char.Tab] = table[0x85] = 0;
  mark(" \t\n\r\0", Is.Separator);
  mark("\n\r\0#", Is.LineEnd);
  mark(",[]{}", Is.FlowIndicator);
  mark(":#", Is.PlainStop);
  mark('"\\', Is.DoubleQuotedStop);
  mark("'", Is.SingleQuotedStop);
  mark("-?:,[]{}#&*!|>'\"%@`", Is.Indicator);
  return table;
}

/** The {@link Is} bits of each byte. */
export const CLASSES: Uint8Array = /* @__PURE__ */ classTable();

/** Whether a character is a space or a tab. */
export const isBlank = (code: number): boolean => code === Char.Space || code === Char.Tab;

/** Whether a character starts a line break. */
export const isBreak = (code: number): boolean => code === Char.LineFeed || code === Char.Return;

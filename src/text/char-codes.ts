// This file has nothing else, so that the WebAssembly scanner's compiler can read it too.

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

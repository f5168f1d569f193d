import { Char } from "./char-codes.js";

export { Char };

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

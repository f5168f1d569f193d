/** Controls, line separators, direction overrides and lone surrogates: what could garble or command a terminal. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const LONGEST_QUOTE = 40;

/** The escape `\xHH` or `\uHHHH` for one UTF-16 code unit. */
export function hexEscape(char: string): string {
  const digits = char.charCodeAt(0).toString(16).toUpperCase();
  return digits.length <= 2 ? `\\x${digits.padStart(2, "0")}` : `\\u${digits.padStart(4, "0")}`;
}

/** The text on one line, with every character that a terminal would act on shown as an escape. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (char) => SHORT_ESCAPES[char] ?? hexEscape(char));
}

/** As {@link printable}, but tabs stay. */
export const printableLine = (text: string): string => text.split("\t").map(printable).join("\t");

/** A user's text, cut short if it is too long for a message. */
export const shortened = (text: string): string =>
  text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 1).replace(/\p{Cs}$/u, "")}…` : text;

/** A user's text as a message shows it: in double quotes, printable, and cut short if long. */
export const quoted = (text: string): string => `"${printable(shortened(text))}"`;

/** How many terminal cells printable text takes. A joined emoji is one character, of two cells. */
export function displayWidth(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  // These are made here, not on import, since Unicode properties take milliseconds to compile.
  const zeroWidth = /^[\p{Mn}\p{Me}\p{Cf}]+$/u;
  const doubleWidth =
    /\ufe0f|[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;
  let width = 0;
  for (const { segment } of new Intl.Segmenter().segment(text))
    width += zeroWidth.test(segment) ? 0 : doubleWidth.test(segment) ? 2 : 1;
  return width;
}

/** A character that looks like a space, or like nothing, but is text to YAML. */
export const ODD_SPACE = /[^\S \t\n-\r]|\u200b/;

/** A character as Unicode names it, such as U+00A0. */
export const codePoint = (char: string): string =>
  `U+${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;

// The text of a scalar in each style.

import { ESCAPE_LETTERS, ESCAPED_CHARACTERS } from "../parse/content.js";
import { shortTag } from "../schema/tag-names.js";
import { hexEscape } from "../text/display.js";
import { replaceEach } from "../text/strings.js";
import { needsIndicator } from "./quoting.js";

const TO_ESCAPE = /["\\\p{Cc}\u2028\u2029\ufeff\ufffe\uffff\p{Cs}]/gu;
const TO_ESCAPE_IN_ASCII = /["\\]|[^ -~]/gu;

function escapeOf(char: string): string {
  const letter = ESCAPE_LETTERS[ESCAPED_CHARACTERS.indexOf(char)];
  if (letter !== undefined) return `\\${letter}`;
  if (char.length === 1) return hexEscape(char);
  return `\\U${(char.codePointAt(0) as number).toString(16).toUpperCase().padStart(8, "0")}`;
}

/** A string in double quotes, on one line. */
export const doubleQuoted = (text: string, unicode: boolean): string =>
  `"${replaceEach(text, unicode ? TO_ESCAPE : TO_ESCAPE_IN_ASCII, escapeOf)}"`;

/** A string as JSON, with escapes also for what a YAML reader might refuse or alter. */
export function jsonQuoted(text: string, unicode: boolean): string {
  const unsafe = unicode ? /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g : /[^ -~]/g;
  return replaceEach(JSON.stringify(text), unsafe, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** From this length on, use `replaceEach`, which is slower but does not build a list of all matches. */
const LONG_TEXT = 4096;

/** A string in single quotes, on one line. */
export const singleQuoted = (text: string): string =>
  `'${text.length < LONG_TEXT ? text.replaceAll("'", "''") : replaceEach(text, /'/g, () => "''")}'`;

/** A block scalar's header: `|` or `>`, its indent of `step` if that must be stated, and its chomping. */
export function blockHeader(text: string, style: "literal" | "folded", step: number): string {
  const chomping = !text.endsWith("\n") ? "-" : text.endsWith("\n\n") ? "+" : "";
  return (style === "literal" ? "|" : ">") + (needsIndicator(text) ? step : "") + chomping;
}

function percentEncoded(text: string, unsafe: RegExp): string {
  const encoder = new TextEncoder();
  const hex = (byte: number): string => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  return text.replace(unsafe, (char) => Array.from(encoder.encode(char), hex).join(""));
}

/** A tag as it is written, with the first of `handles` whose prefix matches. */
export function tagText(tag: string, handles: ReadonlyMap<string, string> | undefined): string {
  if (tag === "!") return tag;
  const suffixed = (handle: string, suffix: string): string =>
    handle + percentEncoded(suffix, /[^\w\-#;/?:@&=+$.~*'()]/gu);
  for (const [handle, prefix] of handles ?? []) {
    if (tag.startsWith(prefix) && tag.length > prefix.length) return suffixed(handle, tag.slice(prefix.length));
  }
  const short = shortTag(tag);
  const handle = short !== tag && short !== "!!" ? "!!" : "!";
  if (short.startsWith(handle) && short !== "!!" && !handles?.has(handle))
    return suffixed(handle, short.slice(handle.length));
  return `!<${percentEncoded(tag, /%(?![\da-f]{2})|[^\w\-#;/?:@&=+$,.!~*'()[\]%]/giu)}>`;
}

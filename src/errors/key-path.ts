// How a key is written in a path. It lives here because messages of every layer name paths.

import { printable } from "../text/display.js";

/** What a quoted name escapes. A lone surrogate stays as it is, because RFC 9535 has no escape for one. */
const ESCAPED = /['\\\p{Cc}\u2028-\u202e\u2066-\u2069\ufeff]/gu;

/** Whether a UTF-16 code unit may stand in a name without quotes: RFC 9535's set, with `-`, `/` and `$`. */
export function isNameCharacter(code: number): boolean {
  const letter = code | 0x20;
  if (letter >= 0x61 && letter <= 0x7a) return true;
  return (code >= 0x2f && code <= 0x39) || code === 0x5f || code === 0x2d || code === 0x24 || code >= 0x80;
}

/** The index that a name without quotes also stands for, if it is a whole number. */
export function indexOfName(name: string): number | undefined {
  if (name.charCodeAt(0) > 0x39 || !/^(?:\d+|-[1-9]\d*)$/.test(name)) return undefined;
  const index = Number(name);
  return Number.isSafeInteger(index) ? index : undefined;
}

/** Whether a name reads back the same after a dot. */
export function isBareName(name: string): boolean {
  if (name === "" || indexOfName(name) !== undefined || printable(name) !== name) return false;
  for (let at = 0; at < name.length; at++) if (!isNameCharacter(name.charCodeAt(at))) return false;
  return true;
}

function escapeCharacter(char: string): string {
  if (char < " ") return JSON.stringify(char).slice(1, -1);
  return char <= "\\" ? `\\${char}` : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** A key or an index as it stands between brackets. */
export const printKey = (key: string | number): string =>
  typeof key === "number" ? String(key) : `'${key.replace(ESCAPED, escapeCharacter)}'`;

/** The text of a path of keys and indexes, such as `$.a[2]['b c']`. */
export const printKeys = (keys: readonly (string | number)[]): string =>
  `$${keys.map((key) => (typeof key === "string" && isBareName(key) ? `.${key}` : `[${printKey(key)}]`)).join("")}`;

// JSON Pointer (RFC 6901).

import type { KeyPath } from "../errors/error.js";
import { YamlError } from "../errors/error.js";
import { sourceOf } from "../text/source.js";

/** The names that a pointer leads through. Whether one is a key or an index depends on the data. */
export function pointerTokens(pointer: string): string[] {
  const mistake = /^[^/]|~(?![01])/.exec(pointer);
  if (mistake === null)
    return pointer
      .split("/")
      .slice(1)
      .map((token) => token.replaceAll("~1", "/").replaceAll("~0", "~"));
  const [reason, hint] =
    mistake[0] === "~" && pointer[0] === "/"
      ? ['"~" in a pointer must be followed by 0 or 1', 'Write "~0" for "~", and "~1" for "/".']
      : ['a pointer must start with "/"', 'Write it as "/a/0", or "" for the root.'];
  throw new YamlError("bad-path", reason, { hint, at: { source: sourceOf(pointer), start: mistake.index } });
}

/** The index that a token stands for in a list, if it is one. */
export const indexOfToken = (token: string): number | undefined =>
  /^(?:0|[1-9]\d{0,14})$/.test(token) ? Number(token) : undefined;

/** The pointer for a path of keys and indexes. */
export function printPointer(keys: KeyPath | undefined): string {
  if (keys === undefined || keys.some((key) => typeof key === "number" && key < 0)) {
    throw new YamlError("bad-path", "a pointer can hold only keys and indexes from the start", {
      hint: "Select from the data, and take the pointers of the matches.",
    });
  }
  return keys.map((key) => `/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
}

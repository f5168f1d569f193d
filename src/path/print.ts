import { printable } from "../errors/display.js";
import { indexOfName, isNameCharacter, type Segment, type Selector } from "./syntax.js";

/** What a quoted name escapes. A lone surrogate stays as it is, because RFC 9535 has no escape for one. */
const ESCAPED = /['\\\p{Cc}\u2028-\u202e\u2066-\u2069\ufeff]/gu;

/** The text of a path, with dots wherever a name allows them. */
export function printSegments(segments: readonly Segment[]): string {
  let text = "$";
  for (const { descendant, selectors } of segments) {
    const bare = selectors.length === 1 ? bareName(selectors[0]) : undefined;
    if (bare !== undefined) text += (descendant ? ".." : ".") + bare;
    else text += `${descendant ? ".." : ""}[${selectors.map(printSelector).join(",")}]`;
  }
  return text;
}

/** The name of a selector, if it reads back the same after a dot. */
function bareName(selector: Selector): string | undefined {
  if (selector.kind !== "key") return undefined;
  const { name, dotted } = selector;
  if (dotted) return name;
  if (!name || indexOfName(name) !== undefined || printable(name) !== name) return undefined;
  for (let at = 0; at < name.length; at++) if (!isNameCharacter(name.charCodeAt(at))) return undefined;
  return name;
}

function printSelector(selector: Selector): string {
  switch (selector.kind) {
    case "key":
      return selector.index?.toString() ?? `'${selector.name?.replace(ESCAPED, escapeCharacter)}'`;
    case "wildcard":
      return "*";
    case "slice":
      return `${selector.start ?? ""}:${selector.end ?? ""}${selector.step === 1 ? "" : `:${selector.step}`}`;
    case "filter":
      return `?${selector.text}`;
  }
}

function escapeCharacter(char: string): string {
  if (char < " ") return JSON.stringify(char).slice(1, -1);
  return char <= "\\" ? `\\${char}` : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

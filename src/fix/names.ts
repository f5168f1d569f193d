// The fixes of errors about one word: a misspelt key, value or alias, a value with the wrong quotes, and a repeated key.

import { inFull, type YamlError } from "../errors/error.js";
import type { Parsed } from "../load/parsed.js";
import { type Fix, insertion, quoting, replacements } from "../report/edits.js";
import { lineEnd, lineStart, nextLine } from "../text/gaps.js";
import { suggestionIn } from "../text/nearest.js";
import { looseKey } from "../typed/types/field-table.js";
import { candidate } from "./candidate.js";

/** The name that the hint suggests, in place of the written one. Only a slip of case or separators is beyond doubt. */
function misspelt(error: YamlError, text: string, start: number, end: number): Fix[] {
  const meant = suggestionIn(inFull(error).hint);
  const [, lead, name] = /^(["'*]?)(.*?)["']?$/.exec(text.slice(start, end)) ?? [];
  // The name takes the old one's quotes, so it must be one that needs none.
  if (meant === undefined || name === undefined || !/^[\p{L}_$][\p{L}\d_./$-]*$/u.test(meant)) return [];
  const written = lead === "" && /^(?:true|false|null)$/i.test(meant) ? `"${meant}"` : meant;
  const at = start + lead.length;
  const isSafe = looseKey(name) === looseKey(meant) && !text.includes(`${meant}:`);
  return [candidate(`Write "${meant}"`, [{ start: at, end: at + name.length, text: written }], isSafe && lead !== "*")];
}

/** A scalar that has the wrong type for its quotes, or that only one value may stand in for. */
function retyped(error: YamlError, text: string, start: number, end: number): Fix[] {
  const [{ reason }, written] = [inFull(error), text.slice(start, end)];
  const only = /^must be "([\w./-]*[a-z][\w./-]*\d)"$/.exec(reason)?.[1];
  if (!/^(["']?)[\w./+-]+\1$/.test(written) || text[end] === ":") return [];
  if (only !== undefined) return [candidate(`Write "${only}"`, [{ start, end, text: only }])];
  if (reason === "must be string" && /^(?!null$)[^"']/i.test(written))
    return [candidate("Put the value in quotes", quoting(text, start, end), true)];
  const pattern = /^must be (?:integer|number)$/.test(reason)
    ? /^["']-?(?:0|[1-9]\d*)["']$/
    : reason === "must be boolean"
      ? /^["'](?:true|false)["']$/
      : undefined;
  return pattern?.test(written)
    ? [candidate("Remove the quotes", replacements(text, start, end, /["']/g, ""), true)]
    : [];
}

/** Two `<<` in a row become one list, and a line that repeats another goes. Which of two values is wanted, nobody knows. */
function repeated(text: string, start: number, first: number): Fix[] {
  const [own, other] = [start, first].map((at) => text.slice(lineStart(text, at), lineEnd(text, at)));
  const removal = { start: lineStart(text, start), end: nextLine(text, start), text: "" };
  const isLeaf = (at: number): boolean =>
    text
      .slice(nextLine(text, at), nextLine(text, at) + 200)
      .trimEnd()
      .replace(/^\s*\n/, "")
      .search(/\S|$/) <= own.search(/\S/);
  if (own === other && /^ *[\w.-]+: +[^\s|>&[{"'#]/.test(own) && isLeaf(start) && isLeaf(first))
    return [candidate("Remove the repeated line", [removal], true)];
  const [later, earlier] = [own, other].map((line) => /^ *<<: +(\*[\w.-]+) *$/.exec(line)?.[1]);
  if (later === undefined || earlier === undefined) return [];
  // In a list the first wins, and of two keys the last.
  const at = lineStart(text, first) + other.indexOf("*");
  return [
    candidate("Merge both in one list", [insertion(at, `[${later}, `), insertion(at + earlier.length, "]"), removal]),
  ];
}

/** The fixes of an error of a document. Their offsets count from the start of that document. */
export function nameFixes(error: YamlError, { source }: Parsed): Fix[] {
  const { code, start, end, related, filename } = error;
  if (start === undefined || end === undefined || filename !== source.filename) return [];
  const { text, offset } = source;
  if (code !== "duplicate-key")
    return [misspelt, retyped].flatMap((fixesOf) => fixesOf(error, text, start - offset, end - offset)).slice(0, 1);
  return related.length > 0 ? repeated(text, start - offset, related[0].start - offset) : [];
}

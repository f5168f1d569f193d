// Mistakes that look like others where the parser stops. Each is named only if its fix is seen to mend the text.

import type { ParseFault } from "../parse/fault.js";
import { previousNode } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { type Cause, cause } from "./cause.js";
import { HEREDOC_START } from "./lines.js";
import { type Line, lineAt, lineOf, linesFrom, neighbour } from "./outline.js";
import { type Fix, mends, moved } from "./trial.js";

/** A cause and its fix, given the line of the fault and the line with content above it. */
type Guess = (fault: ParseFault, line: Line, above: Line | undefined) => readonly [Cause, Fix] | undefined;

/** How many nodes the parser may have made of text that has slipped out of a block scalar, and how many lines that may have. */
const MOST_SLIPPED = 200;

const rewritten = (line: Line, from: string | RegExp, to: string): Fix =>
  new Map([[line, line.text.replace(from, () => to)]]);
const valueStart = ({ start, text, value }: Line): number => start + text.length - value.length;

/** The colon at `at` has been read as part of an alias's name. */
export const aliasAsKey = (at: number): Cause =>
  cause("bad-alias", at, "this colon is read as part of the alias's name", "Put a space before the colon.");

const entriesUnderEmpty: Guess = (_, line, above) => {
  const pair = above && /^(?:\{ *\}|\[ *\])(?= *(?:#|$))/.exec(above.value)?.[0];
  // A sibling that has slipped is seldom a whole step further in, and is no list item.
  const step = above === undefined ? -1 : line.indent - above.inner;
  if (!above || !pair || !line.entry || step < 0 || (!line.dash && (step === 0 || step % 2 === 1))) return undefined;
  const reason = `${quoted(pair)} is the whole value, so the entries under it have no place`;
  return [
    cause("unexpected-text", valueStart(above), reason, `Remove the ${quoted(pair)}.`),
    rewritten(above, above.value, ""),
  ];
};

/** A script's here-document, or its quoted text of several lines, that is not indented with the script. */
const slippedText: Guess = ({ source, tape, lastNode }, line) => {
  let node = lastNode;
  for (let count = 0; node >= 0 && !tape.isBlockScalar(node); node = previousNode(node))
    if (++count > MOST_SLIPPED) return undefined;
  if (node < 0) return undefined;
  const [script, last] = [tape.textOf(node).slice(-2000), lineAt(source, tape.endOf(node))];
  const word = [...script.matchAll(HEREDOC_START)].at(-1)?.[1];
  const isOpen = word !== undefined && !new RegExp(`\\n\\s*${word}\\b`).test(script.slice(script.lastIndexOf("<<")));
  const hasOddQuotes = (text: string): boolean => text.replace(/\\./g, "").split('"').length % 2 === 0;
  if (!isOpen && !hasOddQuotes(script)) return undefined;
  const slipped: Line[] = [];
  for (let index = last.index + 1; slipped.length < MOST_SLIPPED; index++) {
    const each = lineOf(source, index);
    if (each === undefined) return undefined;
    if (each.text.trim() !== "") slipped.push(each);
    if (isOpen ? each.text.trim() === word : hasOddQuotes(each.text)) break;
  }
  if (slipped.length < 2 || line.index > (neighbour(source, slipped[slipped.length - 1], 1) ?? line).index)
    return undefined;
  const [first] = slipped;
  const indent = tape.linkOf(node);
  const hint = `Indent it, and the lines up to ${isOpen ? quoted(word) : "the closing quote"}, by ${indent} spaces.`;
  const least = Math.min(...slipped.map((each) => each.indent));
  if (slipped.filter((each) => each.indent < indent).length < 2) return undefined;
  return [
    cause(
      "block-scalar-indent",
      first.start + first.indent,
      "this line is indented less than the text of its block",
      hint,
    ),
    moved(slipped, indent - least),
  ];
};

const aliasBeforeColon: Guess = ({ source }, line, above) => {
  for (const each of above === undefined ? [line] : [line, above]) {
    const match = /(?<=^|[\s{,])\*([^\s,[\]{}]+):(?=\s|$)/.exec(each.text);
    if (match !== null && source.text.includes(`&${match[1]}`))
      return [aliasAsKey(each.start + match.index + match[0].length - 1), rewritten(each, match[0], `*${match[1]} :`)];
  }
  return undefined;
};

const misplacedMarker: Guess = ({ source }, line, above) => {
  const indented = [line, above].find((each) => each !== undefined && /^ +--- *(?:#|$)/.test(each.text));
  if (indented !== undefined) {
    const found = cause(
      "over-indent",
      indented.start + indented.indent,
      'an indented "---" is text, and starts no document',
      "Remove its indent.",
    );
    return [found, moved([indented], -indented.indent)];
  }
  const [marker] = /^--- +/.exec(line.text) ?? [];
  if (marker === undefined || !/^- |:(?: |$)/.test(line.text.slice(marker.length))) return undefined;
  const found = cause(
    "unexpected-text",
    line.start + marker.length,
    'a mapping or a list cannot start on the line of "---"',
    "Move it to the next line.",
  );
  const column = neighbour(source, line, 1)?.indent === marker.length ? marker.length : 0;
  return [found, rewritten(line, marker, `---\n${" ".repeat(column)}`)];
};

const commentInsidePlain: Guess = ({ source, tape, lastNode, bracket }, line, above) => {
  const node = lastNode >= 0 && tape.startOf(lastNode) >= line.start ? previousNode(lastNode) : lastNode;
  if (bracket >= 0 || node < 0 || tape.isBlockScalar(node)) return undefined;
  if (!above || line.entry || !/^[^"'[{|>*#]/.test(above.value) || line.indent < above.inner + Number(above.key !== ""))
    return undefined;
  const lines = Array.from({ length: line.index - above.index }, (_, at) => lineOf(source, above.index + at) as Line);
  const comments = lines.filter(({ text }) => /(?:^|\s)#/.test(text));
  if (comments.length === 0) return undefined;
  const at = comments[0].start + comments[0].text.search(/(?<=^|\s)#/);
  const found = cause(
    "unexpected-text",
    at,
    "a comment ends a value that has no quotes, but the value goes on below",
    "Move the comment above the key.",
  );
  return [found, new Map(comments.map((each) => [each, each.text.replace(/(?:^|\s)#.*/, "")]))];
};

const listBesideKey: Guess = (_, line) => {
  if (line.key === "" || !line.value.startsWith("- ")) return undefined;
  const found = cause(
    "reserved-start",
    valueStart(line),
    'a list cannot start on the line of its key, and text with no quotes cannot start with "-"',
    "Move the item to the next line, or put the whole value in quotes.",
  );
  return [
    found,
    new Map([[line, `${line.text.slice(0, -line.value.length)}\n${" ".repeat(line.inner + 2)}${line.value}`]]),
  ];
};

const commentedParent: Guess = ({ source }, line, above) => {
  const comment = lineOf(source, line.index - 1);
  const key = comment && line.entry ? /^ *# ?([\w-]+:) *$/.exec(comment.text)?.[1] : undefined;
  if (!comment || !above || key === undefined) return undefined;
  const found = cause(
    "over-indent",
    comment.start + comment.indent,
    `the key ${quoted(key.slice(0, -1))} is commented out, but the lines under it are not`,
    'Remove its "#", or comment them out too.',
  );
  const column = [...linesFrom(source, line, -1)].find((each) => each.inner < line.indent && each.key !== "")?.inner;
  return column === undefined ? undefined : [found, new Map([[comment, " ".repeat(column) + key]])];
};

const dashBeforeKey: Guess = ({ source }, line, above) => {
  if (
    !above?.dash ||
    above.opens ||
    !above.key ||
    !line.dash ||
    !line.key ||
    line.indent !== above.inner ||
    line.key === above.key
  )
    return undefined;
  // An item that has slipped has its own keys, or siblings that start as it does.
  const next = neighbour(source, line, 1);
  if (next !== undefined && next.indent > above.indent && !(next.dash && next.indent === line.indent)) return undefined;
  if (
    neighbour(source, above, -1, above.indent)?.key === line.key ||
    (next?.indent === above.indent && next.key === line.key)
  )
    return undefined;
  const found = cause(
    "unexpected-text",
    line.start + line.indent,
    "this dash starts a list among the keys of an item",
    "Remove the dash: only an item's first key has one.",
  );
  const lines = next?.dash && next.indent === line.indent ? [line, next] : [line];
  return [found, new Map(lines.map((each) => [each, each.text.replace(/- +/, "")]))];
};

const itemsWithoutDashes: Guess = ({ source }, line, above) => {
  const isBare = (each: Line): boolean => !each.entry && /^["'[{]/.test(each.value);
  if (!above || !isBare(above) || !isBare(line) || above.indent !== line.indent || !neighbour(source, above, -1)?.opens)
    return undefined;
  const found = cause(
    "missing-dash",
    above.start + above.indent,
    "these list items have no dashes",
    'Start each with "- ".',
  );
  return [found, new Map([above, line].map((each) => [each, each.text.replace(/^ */, "$&- ")]))];
};

const GUESSES: readonly Guess[] = [
  slippedText,
  aliasBeforeColon,
  misplacedMarker,
  entriesUnderEmpty,
  commentInsidePlain,
  listBesideKey,
  commentedParent,
  dashBeforeKey,
  itemsWithoutDashes,
];

/** The first guess whose fix mends the text. */
export function provenCause(fault: ParseFault): Cause | undefined {
  const line = lineAt(fault.source, fault.at);
  const above = neighbour(fault.source, line, -1);
  for (const guess of GUESSES) {
    const [found, fix] = guess(fault, line, above) ?? [];
    if (fix !== undefined && mends(fault, fix)) return found;
  }
  return undefined;
}

// Mistakes that look like others where the parser stops. Each is named only if its fix is seen to mend the text.

import type { ParseFault } from "../parse/fault.js";
import { previousNode } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { type Cause, cause, type NewLines } from "./cause.js";
import { wrongIndent } from "./lines.js";
import { type Line, lineAt, lineOf, linesFrom, neighbour, runOf, textNear } from "./outline.js";
import { mends, moved } from "./trial.js";

/** A cause and its fix, given the line of the fault and the line with content above it. */
export type Guess = (fault: ParseFault, line: Line, above: Line | undefined) => readonly [Cause, NewLines] | undefined;

/** A line with its first match of `from` replaced. */
export const rewritten = (line: Line, from: string | RegExp, to: string): NewLines =>
  new Map([[line, line.text.replace(from, () => to)]]);
/** Where a line's value starts. */
export const valueStart = ({ start, text, value }: Line): number => start + text.length - value.length;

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

const envWithoutDashes: Guess = ({ source }, line, above) => {
  const isEnv = (each: Line | undefined): each is Line => /^[A-Z_][A-Z\d_]*=/.test(each?.text.trimStart() ?? "");
  const own = [above, line].find(isEnv);
  if (own === undefined) return undefined;
  const [before, after] = [-1, 1].map((step) =>
    runOf(source, own, step, (each) => isEnv(each) && each.indent === own.indent),
  );
  const lines = [...before.reverse(), own, ...after];
  const beside = [neighbour(source, lines[0], -1), neighbour(source, lines[lines.length - 1], 1)];
  if (!beside.some((each) => each?.dash && each.indent === own.indent && each.value.includes("="))) return undefined;
  return [
    cause("missing-dash", lines[0].start + own.indent, "this list item has no dash", 'Start it with "- ".'),
    new Map(lines.map((each) => [each, each.text.replace(/^ */, "$&- ")])),
  ];
};

/** All the lines after an entry are indented, as when a text is pasted after its first line. */
const restIndented: Guess = ({ source }, line, above) => {
  if (!above?.key || above.opens || above.indent > 0 || above.text[0] === "-" || !line.key || line.indent === 0)
    return undefined;
  const before = neighbour(source, above, -1);
  const rest = [line, ...runOf(source, line, 1, (each) => each.indent >= line.indent)];
  const isWhole =
    rest.some((each) => each !== line && each.indent === line.indent) && !neighbour(source, rest[rest.length - 1], 1);
  if (!isWhole || before?.opens || (before?.indent ?? 0) > 0) return undefined;
  const hint = "Remove that indent from it, and from all the lines below.";
  return [{ ...wrongIndent(line, 0), hint }, moved(rest, -line.indent)];
};

const blockComment: Guess = ({ source }, line) => {
  if (!textNear(source, line).includes("/*")) return undefined;
  const lines = [line, ...linesFrom(source, line, -1)];
  const first = lines.find(({ value }) => value.startsWith("/*"));
  if (first === undefined || first.entry) return undefined;
  const all = [first, ...linesFrom(source, first, 1)];
  const comment = all.slice(0, all.findIndex(({ text }) => text.includes("*/")) + 1);
  return [
    cause("lookalike", first.start + first.indent, "this is not a YAML comment", 'Start each of its lines with "#".'),
    new Map(comment.map((each) => [each, `# ${each.text}`])),
  ];
};

/** The guesses about single lines and their neighbours, in the order that they are tried. */
export const LINE_GUESSES: readonly Guess[] = [
  aliasBeforeColon,
  misplacedMarker,
  entriesUnderEmpty,
  commentInsidePlain,
  listBesideKey,
  commentedParent,
  dashBeforeKey,
  itemsWithoutDashes,
  envWithoutDashes,
  restIndented,
  blockComment,
];

/** The first of the guesses whose fix mends the text. */
export function provenCause(fault: ParseFault, guesses: readonly Guess[]): Cause | undefined {
  const line = lineAt(fault.source, fault.at);
  const above = neighbour(fault.source, line, -1);
  for (const guess of guesses) {
    const [found, lines] = guess(fault, line, above) ?? [];
    if (found !== undefined && lines?.size && mends(fault, lines)) return { ...found, lines };
  }
  return undefined;
}

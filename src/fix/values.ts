// Fixes for mistakes inside a value: quotes, brackets, commas and text that needs quotes.

import { type Line, lineAt, neighbour, runOf } from "../diagnose/outline.js";
import { type Fix, insertion, quoting, replacements, type TextEdit } from "../report/edits.js";
import { lineEnd } from "../text/gaps.js";
import { type Candidates, candidate, contentEnd, type Mistake } from "./candidate.js";

const QUOTE_IT = "Put the value in quotes";
const QUOTED = /"(?:[^"\\]|\\.)*"|'[^']*'/g;
const CLOSERS: Readonly<Record<string, string>> = { "[": "]", "{": "}" };

/** The line on which the value that holds the mistake starts, and where. */
function valueAround({ source, cause, line }: Mistake): [Line, number] {
  const isContinued = cause.at < line.start + line.inner + line.key.length && cause.at > line.start + line.inner;
  const own = (isContinued && neighbour(source, line, -1, line.indent - 1)) || line;
  const afterKey = own.start + own.inner + own.key.length;
  const start = afterKey + (/^[ \t]*(?:&[\w-]+ +)?/.exec(own.text.slice(afterKey - own.start))?.[0].length ?? 0);
  return [own, Math.min(start, Math.max(cause.at, own.start + own.inner))];
}

/** Where a value that starts at `start` may end: on its line, or on the last line that is indented under it. */
function endsOf({ source, text }: Mistake, own: Line, start: number): number[] {
  const whole = start + text.slice(start, lineEnd(text, start)).trimEnd().length;
  const cut = contentEnd(text, start);
  // A "#" between quotes starts no comment.
  const isOpen =
    /["']/.test(text.slice(start, cut).replace(QUOTED, "")) &&
    !/["']/.test(text.slice(start, whole).replace(QUOTED, ""));
  const last = runOf(
    source,
    own,
    1,
    ({ indent }) => indent > (own.key ? own.inner : own.indent) || (!own.entry && indent === own.indent),
  ).at(-1);
  return [isOpen ? whole : cut, ...(last === undefined ? [] : [contentEnd(text, last.start + last.indent)])];
}

/** The fixes for a value that ends with a quote or a bracket which nothing in it opens. */
function lostOpeners(value: string, start: number): Fix[] {
  const count = (char: string): number => value.split(char).length - 1;
  const lost = [...`"'`].filter((quote) => value.endsWith(quote) && value[0] !== quote && count(quote) % 2 === 1);
  for (const [opener, closer] of Object.entries(CLOSERS))
    if (value.endsWith(closer) && count(closer) > count(opener)) lost.push(opener);
  return lost.map((opener) => candidate(`Add the opening ${opener}`, [insertion(start, opener)]));
}

/** Text that needs quotes round it, or that has lost its opening quote or bracket. */
export const unquoted: Candidates = (mistake) => {
  const { text, cause, line } = mistake;
  const [own, start] = valueAround(mistake);
  if (start < own.start + own.inner + own.key.length && start > own.start + own.inner) return [];
  const ends = endsOf(mistake, own, start);
  const value = text.slice(start, ends[0]);
  const bare = value.replace(QUOTED, "").replace(/\$\{\{.*?\}\}/g, "");
  const fixes = lostOpeners(value, start);
  const isWhole = fixes.length === 0;
  // A key written twice on a line, or one that is glued to a value, may be two lines that were joined.
  if (cause.code === "unquoted-colon" && /^\S*\w:\S+: /.test(value) && isWhole) return [];
  if (cause.code === "template" && /\{%-? ?raw\b/.test(value)) return [];
  const isText =
    cause.code === "unquoted-colon"
      ? !/:(?: |$)/.test(bare) || /^:+$/.test(value)
      : /^[@`%]/.test(value) && cause.at === start;
  const isSafe = isText && isWhole && ends.length === 1 && !/["']/.test(bare) && own === line;
  const isKey = line.key !== "" && cause.at === line.start + line.inner;
  if (isKey) fixes.push(candidate("Put the key in quotes", quoting(text, cause.at, cause.at + line.key.length - 1)));
  fixes.push(...ends.map((end) => candidate(QUOTE_IT, quoting(text, start, end), isSafe)));
  // Between brackets, the value is one item.
  const item = /[^,[{]*$/.exec(text.slice(start, cause.at))?.[0].replace(/^\s*(?:[\w-]+: +)?/, "") ?? "";
  const [rest] = /^(?:\{\{.*?\}\}|\$\{.*?\}|[^,\]}\r\n])*/.exec(text.slice(cause.at, ends[0])) as RegExpExecArray;
  const inner = candidate(QUOTE_IT, quoting(text, cause.at - item.length, cause.at + rest.trimEnd().length));
  const isFlow = /^(?:\[|\{(?![{%]))/.test(value) && cause.at > start && /[\]}]$/.test(value);
  return isFlow ? [inner, ...fixes] : [...fixes, inner];
};

/** A quote that is never closed. */
export const unclosedQuote: Candidates = (mistake) => {
  const { source, text, cause, line } = mistake;
  const { at } = cause;
  const quote = text[at];
  const end = lineEnd(text, at);
  const rest = text.slice(at + 1, end);
  const closing = (where: number, safe = false): Fix =>
    candidate(`Add the closing ${quote}`, [insertion(where, quote)], safe);
  const before = line.text.slice(0, at - line.start);
  if (/[[{]/.test(before.replace(QUOTED, "")) || (!line.entry && /[,\]}]\s*$/.test(rest))) {
    const stops = Array.from(rest.matchAll(/,(?= *(?:["']|[\w-]+: |$))|:(?= )| ?[\]}]|,/g), ({ 0: stop, index }) => ({
      stop,
      index,
    }));
    // Text in quotes seldom ends at a comma that more words follow.
    const rank = ({ stop, index }: (typeof stops)[number]): number =>
      Number(stop === "," && !/^, *(?:["']|[\w-]+: |$)/.test(rest.slice(index))) +
      Number(stop === ":" && !/[{,] *$/.test(before));
    return [
      ...stops
        .sort((a, b) => rank(a) - rank(b))
        .slice(0, 12)
        .map(({ index }) => closing(at + 1 + index)),
      closing(end),
    ];
  }
  const below = runOf(source, line, 1, ({ indent }) => indent > (line.key ? line.inner : line.indent));
  const colon = at === line.start + line.inner ? rest.search(/:(?: |$)/) : -1;
  const sibling = [-1, 1]
    .map((step) => neighbour(source, line, step, line.inner))
    .find((each) => each?.inner === line.inner);
  const asKey = colon < 0 ? [] : [closing(at + 1 + colon)];
  const isKey = !line.dash || sibling?.key || rest.endsWith(":");
  const other = quote === '"' ? "'" : '"';
  const isMismatched = rest.endsWith(other) && rest.split(other).length === 2;
  const comment = rest.search(/[ \t]+#(?: |$)/);
  const fixes = [
    ...(isMismatched ? [candidate(`End it with ${quote}`, [{ start: end - 1, end, text: quote }])] : []),
    ...(comment < 0 ? [] : [closing(at + 1 + comment)]),
    closing(end, below.length === 0 && colon < 0 && !/#|\s$|\\$/.test(rest) && rest !== ""),
    ...below.slice(-1).map(({ start }) => closing(lineEnd(text, start))),
  ];
  return isKey ? [...asKey, ...fixes] : [...fixes, ...asKey];
};

/** A bracket that is never closed. */
export const unclosedBracket: Candidates = ({ source, text, cause, line }) => {
  const closer = CLOSERS[text[cause.at]];
  if (closer === undefined) return [];
  const end = contentEnd(text, cause.at);
  const inside = text.slice(cause.at + 1, end);
  const bare = inside.replace(QUOTED, (quoted) => "x".repeat(quoted.length));
  const padded = (/^ \S/.test(inside) ? " " : "") + closer;
  const closing = (where: number, written: string, safe = false): Fix =>
    candidate(`Add the closing ${closer}`, [insertion(where, written)], safe);
  const own =
    line.entry || neighbour(source, line, -1) === undefined
      ? line
      : (neighbour(source, line, -1, line.indent - 1) ?? line);
  const last = runOf(source, line, 1, ({ indent }) => indent > (line.entry ? own.indent : line.indent)).at(-1);
  const isFlat = !/[[\]{}#]/.test(bare) && !/[[{]/.test(line.text.slice(0, cause.at - line.start)) && line.entry;
  const inner = Array.from(bare.matchAll(/,(?= *[[{])| ?[\]}]|,/g), ({ index }) =>
    closing(cause.at + 1 + index, padded),
  );
  const ownEnd = closing(
    end - Number(!line.entry && inside.endsWith(",")),
    padded,
    isFlat && last === undefined && !inside.endsWith(","),
  );
  if (last === undefined) return isFlat ? [ownEnd] : [ownEnd, ...inner.slice(0, 12)];
  const lastEnd = contentEnd(text, last.start + last.indent);
  const onOwnLine = inside === "" ? `\n${" ".repeat(line.inner)}${closer}` : padded;
  return [closing(inside === "" ? lineEnd(text, lastEnd) : lastEnd, onOwnLine), ownEnd, ...inner.slice(0, 12)];
};

/** A quote inside a quoted value ends it early. */
export const innerQuote: Candidates = (mistake) => {
  const { text, cause, line } = mistake;
  const quote = text[cause.at];
  const [own, start] = valueAround(mistake);
  const [end] = endsOf(mistake, own, start);
  const escaped = (from: number, to: number): Fix =>
    candidate(
      "Escape the quotes inside",
      replacements(text, from + 1, to - 1, quote === "'" ? /(?<!')'(?!')/g : /(?<!\\)"/g, quote === "'" ? "''" : '\\"'),
    );
  const whole = candidate(QUOTE_IT, quoting(text, start, end));
  // Between brackets, this quote may open the next item, and the one before has lost its own.
  const gap = /,\s*(?:[\w-]+: )?$|: $/.exec(line.text.slice(0, cause.at - line.start));
  const closed = gap ? [candidate(`Add the closing ${quote}`, [insertion(line.start + gap.index, quote)])] : [];
  if (text[start] !== quote) return closed;
  const isWrapped =
    text[end - 1] === quote && !/^ (?:[=!]=|in|not in|or|and|\|\||&&) /.test(text.slice(cause.at + 1, end));
  // The first and the last word are each in quotes of their own.
  const isCommand = /^(["'])(?:(?!\1).)*[^\s"']\1 (?:.*[ =])?\1[^\s"'](?:(?!\1).)*\1$/.test(text.slice(start, end));
  return [
    ...lostOpeners(text.slice(start, end), start),
    ...closed,
    ...(isWrapped ? (isCommand ? [whole, escaped(start, end)] : [escaped(start, end), whole]) : [whole]),
  ];
};

/** A backslash between double quotes that is no escape. */
export const strayBackslash: Candidates = ({ text, cause, line }) => {
  const start = text.lastIndexOf('"', cause.at);
  const end = lineEnd(text, cause.at);
  if (start < line.start) return [candidate("Double the backslash", [insertion(cause.at, "\\")])];
  const close = text.indexOf('"', cause.at);
  const value = text.slice(start, close < 0 || close > end ? end : close);
  const isPath = /^"(?:[A-Za-z]:|\.{1,2})\\/.test(value);
  const pattern = isPath ? /\\\\?/g : /\\\\|\\(?![nt"/])/g;
  const isSafe = isPath ? !value.includes("\\\\") : !/\\(?:[0abtnvfre /\\N_LPxuU]|$)/.test(value);
  return [
    candidate("Double the backslashes", replacements(text, start, start + value.length, pattern, "\\\\"), isSafe),
  ];
};

/** Typographic quotes round a value. */
export const smartQuotes: Candidates = ({ source, text, cause }) => {
  const { start, inner } = lineAt(source, cause.at);
  const edits = (pattern: RegExp, by: string): TextEdit[] =>
    replacements(text, start + inner, lineEnd(text, start), pattern, by);
  const straight = [...edits(/[“”„«»]/g, '"'), ...edits(/(?<!\p{L})[‘’]|[‘’](?!\p{L})/gu, "'")];
  return [
    candidate(
      "Use straight quotes",
      straight.sort((a, b) => a.start - b.start),
    ),
  ];
};

/** Two items between brackets have no comma between them. */
export const missingComma: Candidates = ({ text, cause: { at } }) => [
  candidate(
    "Add a comma",
    [insertion(at, ",")],
    /^["'\]}]\s+["'[{]/.test(text.slice(at - 1, at + 80)) &&
      !/^["'\]}]\s+["'][^"']*["'] *[^\s,\]}:]/.test(text.slice(at - 1, at + 400)),
  ),
  candidate("Add a colon", [insertion(at, ":")]),
];

// Scripts and templates of several lines, which have slipped out of their block scalar or have none.

import { quoted } from "../text/display.js";
import { cause } from "./cause.js";
import { type Guess, valueStart } from "./guesses.js";
import { HEREDOC_START } from "./lines.js";
import { type Line, lineOf, linesFrom, neighbour, runOf } from "./outline.js";
import { moved } from "./trial.js";

/** How many lines of a script are looked at. */
const MOST_LINES = 200;

const hasOddQuotes = (text: string): boolean => text.replace(/\\./g, "").split('"').length % 2 === 0;

/** A script's here-document, or its quoted text of several lines, that is not indented with the script. */
export const slippedText: Guess = ({ source }, line) => {
  let header: Line | undefined = line;
  while (header && !(header.entry && /^[|>][-+]? *(?:#|$)/.test(header.value)))
    header = line.index - header.index < MOST_LINES ? lineOf(source, header.index - 1) : undefined;
  const indent = header && neighbour(source, header, 1)?.indent;
  if (!header || !indent || indent <= header.indent) return undefined;
  const below = Array.from({ length: 2 * MOST_LINES }, (_, count) => lineOf(source, header.index + 1 + count) ?? [])
    .flat()
    .filter(({ text }) => text.trim() !== "");
  const count = below.findIndex((each) => each.indent < indent);
  const script = below
    .slice(0, count)
    .map(({ text }) => text)
    .join("\n");
  const word = [...script.matchAll(HEREDOC_START)].at(-1)?.[1];
  const isOpen = word !== undefined && !new RegExp(`\\n\\s*${word}\\b`).test(script.slice(script.lastIndexOf("<<")));
  if (count < 0 || (!isOpen && !hasOddQuotes(script))) return undefined;
  const rest = below.slice(count);
  const slipped = rest.slice(0, rest.findIndex(({ text }) => (isOpen ? text.trim() === word : hasOddQuotes(text))) + 1);
  // After a marker the parser reads on for longer.
  const isNear = line.index <= (rest[slipped.length] ?? line).index || slipped.some(({ text }) => text === "---");
  if (!isNear || slipped.filter((each) => each.indent < indent).length < 2) return undefined;
  const [first] = slipped;
  const hint = `Indent it, and the lines up to ${isOpen ? quoted(word) : "the closing quote"}, by ${indent} spaces.`;
  return [
    cause(
      "block-scalar-indent",
      first.start + first.indent,
      "this line is indented less than the text of its block",
      hint,
    ),
    moved(slipped, indent - Math.min(...slipped.map((each) => each.indent))),
  ];
};

/** A command with an open quote, or a template, that starts beside its key and goes on below. */
export const scriptBesideKey: Guess = ({ source }, line) => {
  const isScript = ({ key, value }: Line): boolean =>
    key !== "" && (/^\{%/.test(value) || (/^\w.* "/.test(value) && hasOddQuotes(value)));
  let own = isScript(line) ? line : undefined;
  let least = line.indent;
  for (const above of linesFrom(source, line, -1)) {
    if (own !== undefined || least === 0) break;
    if (least > above.inner && isScript(above)) own = above;
    least = Math.min(least, above.indent);
  }
  const below = own ? runOf(source, own, 1, ({ indent }) => indent > own.inner) : [];
  if (!own || below.length === 0) return undefined;
  const header = own.value[0] === "{" ? ">-" : "|";
  const indent = " ".repeat(Math.min(...below.map((each) => each.indent)));
  return [
    cause(
      "unquoted-colon",
      valueStart(own),
      "this text of several lines is read as YAML",
      `Make it a block: write "${header}" after the key, and the text below that.`,
    ),
    new Map([[own, `${own.text.slice(0, -own.value.length)}${header}\n${indent}${own.value}`]]),
  ];
};

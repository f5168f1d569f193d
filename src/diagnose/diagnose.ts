// The parser stops where the grammar allows nothing more, which is often after the mistake and for another reason.
// This finds the line that has to be edited, and says why in the writer's terms. Valid text never comes here.

import type { YamlError } from "../errors/error.js";
import type { ParseFault } from "../parse/fault.js";
import { type NodeId, previousNode } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import type { Source } from "../text/source.js";
import { type Cause, cause, errorFor } from "./cause.js";
import { LINE_GUESSES, provenCause } from "./guesses.js";
import {
  badDash,
  JOINED_KEY,
  misplacedEntry,
  nonYamlLine,
  notAnEntry,
  oddSpace,
  QUOTE_IT,
  strayBlockText,
  TEMPLATE,
  tabIndent,
  wrongIndent,
} from "./lines.js";
import { type Line, lineAt, linesFrom, neighbour, textAfter } from "./outline.js";
import { scriptBesideKey, slippedText } from "./scripts.js";
import { tested } from "./trial.js";

/** How many characters, and how many inner brackets, are searched for the end of a bracket. */
const LONGEST_SEARCH = 20_000;
const DEEPEST_SEARCH = 20;
/** How many characters of the item next to a fault are looked at. */
const LONGEST_ITEM = 1000;
/** How many characters before a quote are searched for the indicator that it follows. */
const LONGEST_INDENT = 80;
/** How many nodes the parser may have made of a line that is indented too little for its block scalar. */
const MOST_STRAY_NODES = 16;
const CLOSERS: Readonly<Record<string, string | undefined>> = { "[": "]", "{": "}" };
const SMART_QUOTE = /[“”„‘’«»]/;
/** The text from an opening bracket up to a comment that holds a closing bracket. */
const BEFORE_HIDDEN_CLOSER = /^(?:"[^"]*"|'[^']*'|[^"'#])*[[{, ](?=#[^[{]*[\]}])/;

/** A node that the parser read before it stopped. */
interface ReadNode {
  readonly start: number;
  readonly end: number;
  /** Its opening quote, or an empty string. */
  readonly quote: string;
  /** The line where it starts. */
  readonly line: Line;
}

function readNodeAt({ source, tape }: ParseFault, node: NodeId): ReadNode | undefined {
  if (node < 0) return undefined;
  const start = tape.startOf(node);
  const first = source.text[start];
  return {
    start,
    end: tape.endOf(node),
    quote: first === '"' || first === "'" ? first : "",
    line: lineAt(source, start),
  };
}

/** The value at `at` starts with an indicator, or with a template tag. */
export function reservedStart(text: string, at: number): Cause {
  if (text.slice(at, at + 2).search(TEMPLATE) === 0) return template(at);
  const isName = /^[*&] +[\w-]+ *(?:[\r\n,\]}#]|$)/.test(text.slice(at, at + LONGEST_ITEM));
  const hint = isName ? "Remove the space after it, or put the value in quotes if it is text." : QUOTE_IT;
  return cause("reserved-start", at, `a value with no quotes cannot start with ${quoted(text[at] ?? "")}`, hint);
}

/** A template placeholder at `at` has no quotes round it. */
export const template = (at: number): Cause =>
  cause(
    "template",
    at,
    "this template placeholder is read as YAML",
    "Put the whole value in quotes, or render it first.",
  );

const smartQuote = (at: number): Cause =>
  cause("smart-quotes", at, "typographic quotes do not quote a value", "Replace them with straight quotes.");

function unclosed(text: string, at: number): Cause {
  const closer = CLOSERS[text[at]];
  const kind = closer ? "bracket" : "quote";
  return cause(
    `unclosed-${kind}`,
    at,
    `this ${kind} is never closed`,
    `Add the closing ${closer ?? text[at]} after the value.`,
  );
}

const backslash = (at: number, reason: string): Cause =>
  cause("backslash-in-double-quotes", at, reason, "Use single quotes, or write each backslash as \\\\.");

/** A line of a quoted scalar or a flow collection is not indented under its key. */
const shallowContinuation = ({ start, indent }: Line): Cause =>
  cause(
    "under-indent",
    start + indent,
    "this line continues a value, but is not indented under its key",
    "Indent it further.",
  );

/** Why the quote at `at` is never closed. */
function unclosedQuote({ source }: ParseFault, at: number): Cause {
  const line = lineAt(source, at);
  const quote = source.text[at];
  const rest = line.text
    .slice(at - line.start)
    .split(" #")[0]
    .trimEnd();
  const end = at + rest.length;
  if (quote === '"' && rest.endsWith('\\"')) return backslash(end - 2, "this backslash escapes the closing quote");
  if (SMART_QUOTE.test(rest.slice(-1))) return smartQuote(end - 1);
  let first: Line | undefined;
  for (const below of linesFrom(source, line, 1)) {
    if (below.indent <= (line.key ? line.inner : line.indent)) first ??= below;
    if (below.entry && first) break;
    if (first && below.text.indexOf(quote) === Math.max(below.text.trimEnd().length - 1, 0))
      return nonYamlLine(source, first) ?? shallowContinuation(first);
  }
  return unclosed(source.text, at);
}

/** Why text follows the closing quote of `scalar`. */
function afterQuote(fault: ParseFault, scalar: ReadNode): Cause {
  const { text } = fault.source;
  const { start, end, quote } = scalar;
  // A quote that stands where a value starts was meant to open that value, so the earlier quote is unclosed.
  const opensNext = /(?:[:-] |[,[{\n] *)$/.test(text.slice(Math.max(start, end - LONGEST_INDENT), end - 1));
  if (opensNext && (fault.bracket >= 0 || lineAt(fault.source, end) !== scalar.line))
    return unclosedQuote(fault, start);
  const reason = "the value goes on after this quote, which ends it early";
  const inner = quote === "'" ? "write each apostrophe inside as ''" : 'escape each quote inside as \\"';
  return cause("quote-inside-quotes", end - 1, reason, `Quote the whole value, and ${inner}.`);
}

/** The offset of the bracket, from `bracket` on, that is left open, or -1 if they all pair up nearby. */
function unclosedBracket(source: Source, bracket: number): number {
  const { text } = source;
  const open: number[] = [];
  let suspect = bracket;
  for (const match of textAfter(text, bracket, LONGEST_SEARCH).matchAll(/"[^"\n]*"|([[{])|(\n *)?([\]}])/g)) {
    const [, opener, lead, closer] = match;
    if (opener && open.push(bracket + match.index) > DEEPEST_SEARCH) break;
    if (!closer) continue;
    const inner = open.pop() as number;
    if (CLOSERS[text[inner]] !== closer) return inner;
    if (open.length === 0) return -1;
    // A closing bracket to the left of its opener's line was meant for an outer one.
    if (lead && lead.length <= lineAt(source, inner).indent && suspect === bracket) suspect = inner;
  }
  return suspect;
}

/** A value on `line` that starts with `#`, so that the bracket at `bracket` seems closed and is not. */
function hiddenCloser(bracket: number, { start, text }: Line): Cause | undefined {
  const from = Math.max(bracket, start);
  const lead = BEFORE_HIDDEN_CLOSER.exec(text.slice(from - start));
  if (!lead) return undefined;
  return cause(
    "reserved-start",
    from + lead[0].length,
    '"#" starts a comment, which hides the closing bracket',
    QUOTE_IT,
  );
}

/** The cause of a fault inside a flow collection. */
function inFlow(fault: ParseFault, last: ReadNode): Cause {
  const { source, code, at, bracket, pos } = fault;
  const { text } = source;
  if (text.slice(bracket, bracket + 2).search(TEMPLATE) === 0) return template(bracket);
  if (text[bracket] === "{" && text[bracket - 1] === "{") return template(bracket - 1);
  if (text[at] === "{" && at > bracket && at === last.end && !last.quote)
    return template(at - Number(text[at - 1] === "$"));
  if (code === "reserved-start" && text[at] !== "-") return reservedStart(text, at);
  const stop = lineAt(source, pos);
  const from = Math.max(at - LONGEST_ITEM, bracket);
  const marker = text.slice(from, at).lastIndexOf("\n<<<<<<< ");
  if (marker >= 0) return nonYamlLine(source, lineAt(source, from + marker + 1)) ?? fault;

  if (code === "unclosed-bracket") {
    const open = unclosedBracket(source, bracket);
    const goesOn = !stop.dash && !stop.opens && pos < text.length && open < 0;
    return goesOn ? (nonYamlLine(source, stop) ?? shallowContinuation(stop)) : unclosed(text, Math.max(open, bracket));
  }
  if (code === "missing-comma" && at === last.end && last.quote && !/[\]}"']/.test(text[at]))
    return afterQuote(fault, last);
  if (!last.quote && SMART_QUOTE.test(text[last.start])) return smartQuote(last.start);
  const isCutShort = textAfter(text, bracket, LONGEST_SEARCH).length === LONGEST_SEARCH;
  if (/[\]}]/.test(text[at]) || (!isCutShort && unclosedBracket(source, bracket) >= 0)) return unclosed(text, bracket);
  if (code === "reserved-start") return reservedStart(text, at);
  if (code !== "missing-comma" && code !== "bad-key") return fault;

  // The comma belongs after the previous item. If that item is plain, the parser has read the next key as part of it.
  let gap = from + text.slice(from, at).trimEnd().length;
  if (last.line !== stop && last.end > last.line.start + last.line.text.length && !last.quote)
    gap = last.line.start + last.line.text.trimEnd().length;
  else if (text[at] === ":") {
    gap = text.lastIndexOf(" ", last.end - 1);
    if (gap < last.start || last.quote) return unquotedColon(at);
  } else if (text.slice(last.end, at).includes("#")) gap = last.end;
  return cause("missing-comma", gap, "a comma is missing between two items", "Add one here.");
}

const unquotedColon = (at: number): Cause =>
  cause("unquoted-colon", at, "a colon in a value with no quotes is read as the end of a key", QUOTE_IT);

/** The cause of a fault inside or after the value that starts on `line`. */
function inValue(fault: ParseFault, line: Line, last: ReadNode | undefined): Cause {
  const { source, code, at } = fault;
  const { text } = source;
  const start = line.start + line.text.length - line.value.length;
  if (code === "unquoted-colon") {
    // In `-a: b: c`, `a:{b: c: d}` and `a {b: c: d}` the mistake is earlier, in what was read as the first key.
    if (/^-|:[[{"']/.test(line.key) || (!line.dash && /^[\w-]+ \{/.test(line.key))) return notAnEntry(source, line);
    if (SMART_QUOTE.test(line.value[0])) return smartQuote(start);
    return line.value.search(TEMPLATE) === 0 ? template(start) : unquotedColon(at);
  }

  if (/^,\s*(?:#|$)/.test(line.text.slice(at - line.start)))
    return cause("unexpected-text", at, "a comma separates items only between brackets", "Remove it.");
  // In `*.js: x` the colon is read as part of an alias's name.
  if (line.key[0] === "*" && at <= start) return reservedStart(text, line.start + line.inner);
  if (last?.quote && text.slice(last.end, at).trim() === "") {
    const isKey = last.start === line.start + line.inner && text[at] === ":";
    return isKey ? notAnEntry(source, line) : afterQuote(fault, last);
  }
  if (line.entry && /^[[{*]/.test(line.value) && !/^[\]}]\s*$/.test(line.text.slice(at - line.start)))
    return reservedStart(text, start);
  return cause("unexpected-text", at, `${quoted(text[at])} comes after the end of the value`, "Remove it.");
}

/** A line indented too little for its block scalar. It may have been read as a few nodes before the parser stopped. */
function afterBlockScalar({ source, tape, lastNode }: ParseFault, stop: Line): Cause | undefined {
  for (let node = lastNode, count = 0; node >= 0 && count < MOST_STRAY_NODES; node = previousNode(node), count++) {
    if (!tape.isBlockScalar(node)) continue;
    const [header, last] = [lineAt(source, tape.startOf(node)), lineAt(source, tape.endOf(node))];
    return strayBlockText(source, header, last, tape.linkOf(node), stop);
  }
  return undefined;
}

/** The cause when the parser could not place a line, or took it for more of the plain value above. */
function onLine(fault: ParseFault, line: Line): Cause {
  const { source, code, at, tape } = fault;
  let node = fault.lastNode;
  if (node >= 0 && tape.startOf(node) >= line.start) node = previousNode(node);
  const above = readNodeAt(fault, node);
  const stray = afterBlockScalar(fault, line);
  if (stray) return stray;
  if (code === "reserved-start") return reservedStart(source.text, at);
  if (above) {
    const first = above.line;
    const nonYamlAbove = nonYamlLine(source, first);
    if (nonYamlAbove) return nonYamlAbove;
    const isPlain = /^[^"'[{|>*]/.test(first.value) && above.start === first.start + first.inner && !first.key;
    // Wrapped prose with a colon in it has a key of several words, or a capitalised one under a long value.
    const startsSentence = /^[A-Z]/.test(line.key) && /^[a-z]/.test(first.key) && first.value.split(" ").length > 4;
    const isProse = (startsSentence || /^[^"'].* /.test(line.key)) && line.indent > 0 && !line.dash;
    const isBrokenEntry = JOINED_KEY.test(first.value) || badDash(first);
    // An item after others that have no key is unlikely to have lost its colon.
    const before = neighbour(source, first, -1);
    const isItem =
      first.dash &&
      (line.dash || (line.indent === first.inner && before?.indent === first.indent && before.dash && !before.key));
    const swallowed = neighbour(source, first, 1) ?? line;
    if (
      isPlain &&
      first.dash &&
      before?.dash &&
      !before.key &&
      before.indent === first.indent &&
      swallowed.dash &&
      !swallowed.key &&
      swallowed !== line
    )
      return wrongIndent(swallowed, first.indent);
    if (isPlain && line.indent >= first.inner && (isBrokenEntry || !(isProse || isItem)))
      return notAnEntry(source, first);
    if (code === "bad-key" && (isProse || !neighbour(source, line, -1)?.entry))
      return SMART_QUOTE.test(source.text[above.start]) ? smartQuote(above.start) : unquotedColon(at);
  }
  const previous = neighbour(source, line, -1);
  if (line.entry && code === "missing-colon") return reservedStart(source.text, line.start + line.inner);
  if (line.entry && (line.indent !== previous?.indent || previous.entry || previous.indent > 0))
    return misplacedEntry(source, line);
  if (code === "missing-colon" || (!line.entry && badDash(line)) || (previous?.entry && line.indent <= previous.inner))
    return notAnEntry(source, line);
  if (previous?.entry) return misplacedEntry(source, line);
  const hint = 'Remove it, or put a "---" line above it to start another document.';
  return cause("unexpected-text", at, "this line is not part of the value above it", hint);
}

/** The likeliest mistake behind a fault, going by the lines round it. */
function likeliestCause(fault: ParseFault): Cause {
  const { source, code, at, bracket } = fault;
  const line = lineAt(source, at);
  const last = readNodeAt(fault, fault.lastNode);
  const nonYaml = nonYamlLine(source, line);
  if (nonYaml?.code === "template" || (nonYaml?.code === "lookalike" && bracket < 0))
    return afterBlockScalar(fault, line) ?? nonYaml;
  // Between brackets and inside quotes, a tab or an odd space does no harm.
  const enclosed = bracket >= 0 || code === "unclosed-quote" || code === "backslash-in-double-quotes";
  if (nonYaml && (!enclosed || nonYaml.code === "merge-conflict")) return nonYaml;
  const odd = oddSpace(source.text, at + Number(code === "reserved-start"));
  if (odd) return odd;
  if (code === "tab-indent") return tabIndent(at);
  if (code === "unclosed-quote") return unclosedQuote(fault, at);
  if (code === "backslash-in-double-quotes")
    return backslash(at, `a backslash before ${quoted(source.text[at + 1])} is not a valid escape`);
  const hidden =
    bracket >= 0 && (hiddenCloser(bracket, lineAt(source, bracket)) ?? hiddenCloser(bracket, (last as ReadNode).line));
  if (hidden) return hidden;
  if (
    /^\S#/.test(source.text.slice(at - 1, at + 1)) &&
    !(last?.quote && bracket < 0 && line.text.includes(last.quote, at - line.start))
  )
    return cause("unexpected-text", at, 'a comment needs a space before "#"', "Add one.");
  if (bracket >= 0) return inFlow(fault, last as ReadNode);
  if (fault.reason) return fault;

  const content = line.start + line.indent;
  if (code === "bad-key" && last?.quote && last.line !== line) return unclosedQuote(fault, last.start);
  if (code === "reserved-start" && at > content) return reservedStart(source.text, at);
  const inside = at > content && (code === "unexpected-text" || code === "unquoted-colon");
  // Where a key is due, the parser reads a quoted one to its end before it misses the colon.
  if (inside || (code === "missing-colon" && last?.quote && last.line !== line && last.end > content))
    return inValue(fault, line, last);
  return onLine(fault, line);
}

/** The mistake behind a fault. */
export function diagnose(fault: ParseFault): Cause {
  if (fault.hint !== undefined || fault.code === "bad-directive") return fault;
  const page = fault.source.text.slice(0, LONGEST_ITEM).search(/(?<=^\s*)<(?:!doctype html|html)\b/i);
  if (page >= 0) return cause("lookalike", page, "this is an HTML page, not YAML", "Download the raw file instead.");
  return tested(fault, provenCause(fault, [slippedText, scriptBesideKey, ...LINE_GUESSES]) ?? likeliestCause(fault));
}

/** The error for a fault. This is all that the parser uses of `diagnose/`, and only after it has failed. */
export const syntaxError = (fault: ParseFault): YamlError =>
  errorFor(fault.source, diagnose(fault), Math.max(fault.at, fault.pos));

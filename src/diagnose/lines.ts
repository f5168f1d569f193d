// The mistakes that can be told from the text of one line and the indents of its neighbours.
import { codePoint, ODD_SPACE, quoted } from "../text/display.js";
import type { Source } from "../text/source.js";
import { type Cause, cause } from "./cause.js";
import {
  isKeyNearby,
  type Line,
  likeliestMove,
  lineOf,
  linesFrom,
  neighbour,
  runOf,
  surroundings,
  textNear,
} from "./outline.js";

/** The hint for text that is read as syntax. */
export const QUOTE_IT = "Put the whole value in quotes.";
/** A line that Git writes round or between the sides of a conflict. */
export const CONFLICT_MARKER = /^([<=>|])\1{6}(?: |$)/;
/** What opens a tag of Jinja, Liquid, Go templates, Handlebars, ERB or EJS. */
export const TEMPLATE = /\{[{%#]|<%/;
/** A word with a colon or an equals sign straight after it, and so a key. A URL is none. */
export const JOINED_KEY = /^("[^"]*"|'[^']*'|[^\s:=]+)(?::(?!\/\/)| ?=)/;
/** The text before an {@link ODD_SPACE} that stands where a real space is needed: an indent, a dash, or a key. */
const BEFORE_ODD_SPACE = /^(?:[ \t-]*|(?:[^:#]|:(?=\S))*?:)(?=[^\S \t\n-\r]|\u200b)/;

/** The header of a block scalar after a key that lacks its colon or its space, as in `run |` or `run:|`. */
const BLOCK_HEADER = /^[\w-]+:? ?[|>][-+\d]*$/;
/** Two or three words and a colon that touches what follows, as in `first name:Ann` and `base nginx:latest`. */
const JOINED_WORDS = /^([a-z]+(?: [a-z]+){1,2}):(?=[a-z"'[{][^:]*$)/i;
/** The start of a value that cannot be the second half of a name such as `nginx:latest` or `iam:PassRole`. */
const SEPARATE_VALUE = /^(?:["'[{]|[A-Z][a-z]+\b)/;
/** An article or a possessive, which starts a phrase and is no key by itself. */
const DETERMINER = /^(?:an|the|my|your|our|their|its) /i;
/** A template tag that writes whole lines: a statement, or an expression that indents its result. */
const WRITES_LINES = /^(?:[{<]%|\{\{(?:-| ?(?:if|range|with) ))|\{\{.*\bn?indent\b/;
/** What opens a shell's here-document, with the word that ends it. */
export const HEREDOC_START = /<<[-~]? ?["'\\]?(\w+)/g;
/** What a word processor makes of a list dash. */
export const DASH_LOOKALIKE = /[–—•−]/;

const spaces = (count: number): string => `${count} space${count === 1 ? "" : "s"}`;

/** A line from another format: a Markdown fence, an INI section, or a rule that is meant as `---`. */
export function otherFormat(source: Source, line: Line): Cause | undefined {
  const [, fence, rule, section] = /^(?:(```\w*)|(--|-{4,})|\[([\w.-]+)\])\s*$/.exec(line.text) ?? [];
  if (fence) return cause("lookalike", line.start, "this Markdown code fence is not YAML", "Remove the fence lines.");
  const next = (rule || section) && neighbour(source, line, 1);
  if (rule && (next || neighbour(source, line, -1)))
    return cause("lookalike", line.start, "a document marker has three dashes", 'Write "---".');
  if (!next || !(next.key || JOINED_KEY.test(next.value))) return undefined;
  const hint = `Write ${quoted(`${section}:`)}, and indent its keys.`;
  return cause("lookalike", line.start, "this INI section is not YAML", hint);
}

/** Something on the line that has no place in YAML: a conflict marker, a template tag, a tab, an odd space and so on. */
export function nonYamlLine(source: Source, line: Line): Cause | undefined {
  const { text, start, indent } = line;
  if (CONFLICT_MARKER.test(text)) {
    let first = line;
    for (const above of linesFrom(source, line, -1)) {
      if (first.text[0] === "<") break;
      if (above.text.startsWith("<<<<<<<")) first = above;
    }
    const hint = "Keep the side that you want, and delete the other side and the marker lines.";
    return cause("merge-conflict", first.start, "a Git merge conflict is left in the text", hint);
  }
  if (!line.entry && text.search(TEMPLATE) === indent) {
    // Under a key, with no entries among them, such lines are a value that another program renders.
    const above = neighbour(source, line, -1);
    const isValue =
      above?.opens &&
      indent > above.inner &&
      !runOf(source, line, 1, (each) => each.indent >= indent).some(({ entry }) => entry);
    if (isValue && above.key && text[indent + 1] === "%") {
      const lines = new Map([[above, above.text.replace(/:(?= *$| +#)/, ": >-")]]);
      return {
        ...cause(
          "template",
          start + indent,
          "this template is read as YAML",
          'Write ">-" after the key above, or render it first.',
        ),
        lines,
      };
    }
    const hint = "Render the template first, or put the text in quotes.";
    return cause("template", start + indent, "this line is a template tag, not YAML", hint);
  }
  const tab = text.indexOf("\t");
  if (tab >= 0 && tab < indent && !line.blank) return tabIndent(start + tab);
  const odd = BEFORE_ODD_SPACE.exec(text)?.[0].length;
  return odd === undefined ? otherFormat(source, line) : oddSpace(source.text, start + odd);
}

/** The character at `at`, if it looks like a space and is none. */
export function oddSpace(text: string, at: number): Cause | undefined {
  if (!ODD_SPACE.test(text[at] ?? "")) return undefined;
  const kind = /[\xa0\u2007\u202f]/.test(text[at]) ? "a non-breaking" : "an invisible";
  const reason = `this is ${kind} space (${codePoint(text[at])}), which YAML reads as text`;
  return cause("non-breaking-space", at, reason, "Replace it with an ordinary space.");
}

/** There is a tab at `at`, in an indent. */
export const tabIndent = (at: number): Cause =>
  cause("tab-indent", at, "this line is indented with a tab", "Indent it with spaces.");

/** A list dash that touches its item, or a character that only looks like a dash. */
export function badDash({ text, start, indent, inner }: Line): Cause | undefined {
  if (DASH_LOOKALIKE.test(text[indent]) && text[indent + 1] === " ") {
    return cause("lookalike", start + indent, `${quoted(text[indent])} is not a list dash`, 'Replace it with "-".');
  }
  if (inner > indent || text[indent] !== "-") return undefined;
  const hint = `Write ${quoted(`- ${text.slice(indent + 1)}`)}.`;
  return cause("missing-space-after-dash", start + indent, "a space is missing after the dash", hint);
}

function missingDash({ start, indent, text }: Line, column?: number): Cause {
  const hint = `Write ${quoted(`- ${text.split(" #")[0].trim()}`)}${column === indent || column === undefined ? "" : `, indented by ${spaces(column)}`}.`;
  return { ...cause("missing-dash", start + indent, "this list item has no dash", hint), column };
}

/**
 * The key and colon of `first name:Ann`, if `text` is such an entry. Values often hold a colon, as in `base nginx:latest`,
 * so the first word alone is taken for the key unless something shows that the key is a phrase.
 */
function joinedPhrase(source: Source, line: Line, text: string): RegExpExecArray | undefined {
  const match = JOINED_WORDS.exec(text);
  if (match === null || isKeyNearby(source, line, text.split(" ")[0])) return undefined;
  const siblings = [-1, 1].map((step) => neighbour(source, line, step, line.inner));
  const hasPhraseSibling = siblings.some((sibling) => sibling?.inner === line.inner && sibling.key.includes(" "));
  const isPhrase = hasPhraseSibling || DETERMINER.test(text) || isKeyNearby(source, line, match[1]);
  return isPhrase || SEPARATE_VALUE.test(text.slice(match[0].length)) ? match : undefined;
}

/** Why a line that should hold a key or an item holds neither. */
export function notAnEntry(source: Source, line: Line): Cause {
  const at = line.start + line.inner;
  const text = line.text.slice(line.inner).split(" #")[0].trimEnd();
  const dash = badDash(line);
  if (dash) return dash;
  if (/^(?:\/[/*] |;)/.test(text)) return cause("lookalike", at, "this is not a YAML comment", 'Start it with "#".');
  const wide = text.indexOf("：");
  if (wide > 0) return cause("lookalike", at + wide, "this is a full-width colon", 'Replace it with ": ".');
  const [word] = text.split(/[ ;]/);
  const [joined, key = word] = JOINED_KEY.exec(text) ?? joinedPhrase(source, line, text) ?? [];
  const value = text.slice((joined ?? key).length).replace(/^ ?;/, "");
  const hint = `Write ${quoted(`${key}: ${value.trim()}`.trim())}.`;
  if (joined?.endsWith(":"))
    return cause("missing-space-after-colon", at + key.length, "a space is missing after the colon", hint);
  const isOutsideList = (above: Line): boolean => above.indent < line.indent + Number(!above.dash);
  const above = neighbour(source, line, -1, line.indent);
  if (above?.dash && above.indent === line.indent && !line.dash && !joined) {
    // Beside a list that shares its key's column, the line may as well be the next key.
    const isItem = [...linesFrom(source, line, -1)].find(isOutsideList)?.indent !== line.indent;
    if (isItem) return missingDash(line);
  }
  const next = neighbour(source, line, 1);
  const isUnknown = !joined && !isKeyNearby(source, line, word);
  if (
    isUnknown &&
    line.dash &&
    text === word &&
    next?.key &&
    next.indent === line.inner &&
    /\W/.test(word.replace(/-/g, ""))
  )
    return cause(
      "unexpected-text",
      at,
      "this item is a value, but has keys under it",
      "Give the value a key, as the other lines of the item have.",
    );
  // Among keys in lower case, a capitalised line under a value in words is more of those words.
  const isWrapped =
    above?.inner === line.indent && /^[a-z]/.test(above.key) && /^\p{Lu}[^"'[{]*\p{L}$/u.test(above.value);
  if (
    isUnknown &&
    isWrapped &&
    /^\p{Lu}\p{Ll}+(?: |$)/u.test(text) &&
    above === neighbour(source, line, -1) &&
    !(Number(next?.indent) > line.indent) &&
    !next?.dash
  ) {
    const found = cause(
      "under-indent",
      at,
      "this line has no key",
      "Indent it if it continues the value above, or else add a colon.",
    );
    return { ...found, lines: new Map([[line, `  ${line.text}`]]) };
  }
  const reason = joined ? 'a key takes a colon, not "="' : `a colon is missing after the key ${quoted(key)}`;
  // In `a b:c` the key may be `a` or `a b`, so the hint first gives the rule that covers both.
  return cause(
    "missing-colon",
    at + key.length,
    reason,
    text.includes(":") ? `End the key with a colon and a space after it. ${hint}` : hint,
  );
}

/** The line should be indented by `column`. */
export function wrongIndent({ start, indent }: Line, column: number): Cause {
  const deep = indent > column;
  const reason = `this line is indented ${spaces(Math.abs(indent - column))} too ${deep ? "far" : "little"}`;
  const hint = column ? `Indent it by ${spaces(column)}, to line up with its siblings.` : "Remove its indent.";
  return { ...cause(deep ? "over-indent" : "under-indent", start + indent, reason, hint), column };
}

/** Whether a key in the column of a list's dashes repeats a key of the item beside it, and so lacks a dash of its own. */
function startsItem(source: Source, line: Line, stop: Line): boolean {
  if (line.dash || !line.key) return false;
  return (line.opens ? [-1] : [-1, 1]).some((step) => {
    const item = neighbour(source, line, step, line.indent);
    if (!item?.dash || item.indent !== line.indent || (line !== stop && stop !== item && stop.indent !== item.inner))
      return false;
    for (const row of linesFrom(source, line, step)) {
      if (row.key === line.key && row.inner === item.inner) return true;
      if (row === item) break;
    }
    return false;
  });
}

/** Why an entry does not fit under the lines above it. The line that is wrong may be one of those. */
export function misplacedEntry(source: Source, line: Line): Cause {
  const { rows, suspects } = surroundings(source, line);
  for (const suspect of suspects) {
    const found = nonYamlLine(source, suspect) ?? badDash(suspect);
    if (found) return found;
  }
  for (const suspect of suspects) if (startsItem(source, suspect, line)) return missingDash(suspect, suspect.indent);
  const [moved, column, helps] = likeliestMove(rows, suspects);
  if (helps || !line.dash) return wrongIndent(moved, column);

  // The item fits at no indent, so either the keys above it lack a dash, or it should be a key itself.
  const parent = neighbour(source, line, -1, line.indent);
  const first = parent?.opens && neighbour(source, parent, 1);
  if (first && first.indent === line.inner && !first.dash) return missingDash(first, line.indent);
  if (!parent?.key || parent.opens) return wrongIndent(moved, column);
  if (parent.key === "<<:")
    return cause(
      "bad-merge",
      parent.start + parent.inner,
      '"<<" merges mappings, and cannot add to a list',
      "Write the items out, or make both of them mappings.",
    );
  const hint = 'Write it as "key: value", or put the list under a key that has no other value.';
  return cause("unexpected-text", line.start + line.indent, "this list item stands among keys", hint);
}

/** Whether `line`, which follows the block scalar from `header` to `last`, was meant as more of its text. */
function isBlockText(
  source: Source,
  header: Line,
  last: Line,
  line: Line,
  next: Line | undefined,
  indent: number,
): boolean {
  const goesOn = next !== undefined && next.indent >= indent;
  const deeper = line.indent > header.inner;
  // An empty block is rarely meant, so the next line is its text, unless that is a template tag that writes the text.
  if (
    last === header &&
    !WRITES_LINES.test(line.text) &&
    (!line.entry || (!line.opens && !line.dash && Number(next?.indent) > line.inner && !BLOCK_HEADER.test(line.value)))
  )
    return true;
  // A template tag with no indent is more likely to be meant for rendering this file than to be text of the block.
  if (line.value.search(TEMPLATE) === 0 && !line.entry) return line.indent > 0 && (deeper || (goesOn && !next.entry));
  if (line.entry) {
    const holdsYaml = last.entry && last !== header;
    if (deeper && (holdsYaml || line.key.includes(" ") || last === header)) return true;
    return goesOn && !line.opens && !BLOCK_HEADER.test(line.value) && (holdsYaml || !next.entry);
  }
  if (BLOCK_HEADER.test(line.value)) return false;
  if (deeper || (goesOn && !(next.entry && /^[\w"'-]/.test(line.value)))) return true;

  // In the column of a key it may as well be a key that has lost its colon, or the space after that.
  const [word] = line.value.split(/[ =]/);
  const hasChildren = next?.entry && next.indent >= line.indent + Number(!next.dash) && line.value === word;
  const endsHeredoc = Array.from(textNear(source, line).matchAll(HEREDOC_START), (match) => match[1]).includes(word);
  const isKey = hasChildren ? !endsHeredoc : isKeyNearby(source, line, word) || /^(?:[\w.-]+:(?!\/\/)|-\w)/.test(word);
  return !isKey && (goesOn || line.index === last.index + 1 || line.value.split(" ").length > 2);
}

/**
 * The line, if any, that is indented wrongly for the block scalar from `header` to `last`, whose text
 * is indented by `indent`. The parser stopped on the line `stop`.
 */
export function strayBlockText(
  source: Source,
  header: Line,
  last: Line,
  indent: number,
  stop: Line,
): Cause | undefined {
  let line = neighbour(source, last, 1) ?? stop;
  const next = neighbour(source, line, 1);
  if (stop.index > (next ?? line).index || !isBlockText(source, header, last, line, next, indent)) return undefined;

  let column = last === header ? Math.max(header.inner + 2, line.indent) : indent;
  const first = neighbour(source, header, 1);
  if (line.indent >= indent) {
    // This line is indented enough, so the block was ended above it, by a less indented line that starts with "#".
    let { index } = last;
    do line = lineOf(source, ++index) ?? stop;
    while (line.value === "" && line.blank && line !== stop);
  } else if (line.indent > header.inner && first?.indent === indent && neighbour(source, first, 1, indent) === line) {
    // The first line sets the indent, so if no other line shares that indent it is the one that is wrong.
    const isOdd = (indent - header.inner) % 2 === 1 && next?.indent !== indent;
    if (isOdd || next?.indent === line.indent) [line, column] = [first, line.indent];
  }
  const reason = `this line is indented ${line.indent > column ? "more" : "less"} than the text of its block`;
  const mayBeKey = line.indent === header.inner && /^[\w-]+[ =]\S+$/.test(line.value) && !line.entry;
  const hint = `Indent it by ${spaces(column)}${mayBeKey ? ", or add a colon if it is a key" : ""}.`;
  return { ...cause("block-scalar-indent", line.start + line.indent, reason, hint), textColumn: column };
}

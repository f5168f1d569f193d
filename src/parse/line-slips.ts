// The slips that show in the shape of a line, and in how it stands among its neighbours.
import { hexEscape, quoted } from "../errors/display.js";
import type { Source } from "../errors/source.js";
import { type Cause, cause } from "./fault.js";
import { type Line, likeliestMove, lineAt, linesFrom, neighbour, surroundings } from "./outline.js";

/** The hint for text that is read as syntax. */
export const QUOTE_IT = "Put the whole value in quotes.";
/** A line that Git writes round or between the sides of a conflict. */
export const CONFLICT_MARKER = /^([<=>|])\1{6}(?: |$)/;
/** What opens a tag of Jinja, Liquid, Go templates, Handlebars, ERB or EJS. */
export const TEMPLATE = /\{[{%#]|<%/;
/** A word with a colon or an equals sign straight after it, and so a key. A URL is none. */
export const JOINED_KEY = /^("[^"]*"|'[^']*'|[^\s:=]+)(?::(?!\/\/)| ?=)/;
/** A space that is not U+0020, where the grammar needs one: in the indent, after a dash or after the key's colon. */
const ODD_SPACE = /^(?:[ \t-]*|(?:[^:#]|:(?=\S))*?:)(?=[^\S \t\n-\r]|\u200b)/;

const spaces = (count: number): string => `${count} space${count === 1 ? "" : "s"}`;

/** Something on the line that has no place in YAML: a conflict marker, a template tag, a tab or an odd space. */
export function foreignMatter(source: Source, line: Line): Cause | undefined {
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
    const hint = "Render the template first, or put the text in quotes.";
    return cause("template", start + indent, "this line is a template tag, not YAML", hint);
  }
  const tab = text.indexOf("\t");
  if (tab >= 0 && tab < indent && !line.blank) return tabIndent(start + tab);
  const odd = ODD_SPACE.exec(text)?.[0].length;
  if (odd === undefined) return undefined;
  const kind = /[\xa0\u2007\u202f]/.test(text[odd]) ? "a non-breaking" : "an invisible Unicode";
  const reason = `this is ${kind} space (${hexEscape(text[odd])}), which YAML reads as text`;
  return cause("non-breaking-space", start + odd, reason, "Replace it with an ordinary space.");
}

/** There is a tab at `at`, in an indent. */
export const tabIndent = (at: number): Cause =>
  cause("tab-indent", at, "this line is indented with a tab", "Indent it with spaces.");

/** A list dash that touches its item, or a character that only looks like a dash. */
export function badDash({ text, start, indent, inner }: Line): Cause | undefined {
  if (/^[–—•−] /.test(text.slice(indent))) {
    return cause("lookalike", start + indent, `${quoted(text[indent])} is not a list dash`, 'Replace it with "-".');
  }
  if (inner > indent || text[indent] !== "-") return undefined;
  const hint = `Write ${quoted(`- ${text.slice(indent + 1)}`)}.`;
  return cause("missing-space-after-dash", start + indent, "a space is missing after the dash", hint);
}

/** Why a line that should hold a key or an item holds neither. */
export function notAnEntry(source: Source, line: Line): Cause {
  const at = line.start + line.inner;
  const text = line.text.slice(line.inner).split(" #")[0].trimEnd();
  const dash = badDash(line);
  if (dash) return dash;
  const wide = text.indexOf("：");
  if (wide > 0) return cause("lookalike", at + wide, "this is a full-width colon", 'Replace it with ": ".');
  const [joined, key = text.split(" ")[0]] = JOINED_KEY.exec(text) ?? [];
  const hint = `Write ${quoted(`${key}: ${text.slice((joined ?? key).length).trim()}`.trim())}.`;
  if (joined?.endsWith(":"))
    return cause("missing-space-after-colon", at + key.length, "a space is missing after the colon", hint);
  // In a list that shares its key's column, only the next item shows that the list goes on.
  const [above, below] = [-1, 1].map((step: number): Line | undefined => neighbour(source, line, step, line.indent));
  const inList = !line.dash && above?.dash && above.indent === line.indent;
  const next = neighbour(source, line, 1);
  if (inList && !joined && (next?.indent ?? 0) <= line.indent) {
    let first: Line | undefined;
    for (first of linesFrom(source, line, -1)) if (first.indent < line.indent + Number(!first.dash)) break;
    if (first?.indent !== line.indent || (below?.dash && below.indent === line.indent && text.includes(" ") === false))
      return cause("missing-dash", at, "this list item has no dash", `Write ${quoted(`- ${text}`)}.`);
  }
  const reason = joined ? 'a key takes a colon, not "="' : `a colon is missing after the key ${quoted(key)}`;
  return cause("missing-colon", at + key.length, reason, hint);
}

/** The line should be indented by `column`. */
export function wrongIndent({ start, indent }: Line, column: number): Cause {
  const deep = indent > column;
  const reason = `this line is indented ${spaces(Math.abs(indent - column))} too ${deep ? "far" : "little"}`;
  const hint = column ? `Indent it by ${spaces(column)}, to line up with its siblings.` : "Remove its indent.";
  return { ...cause(deep ? "over-indent" : "under-indent", start + indent, reason, hint), column };
}

/** Why an entry does not fit under the lines above it. The line to mend may be one of those. */
export function misfit(source: Source, line: Line): Cause {
  const { rows, suspects } = surroundings(source, line);
  for (const suspect of suspects) {
    const slip = foreignMatter(source, suspect) ?? badDash(suspect);
    if (slip) return slip;
  }
  return wrongIndent(...likeliestMove(rows, suspects));
}

/**
 * A line that was meant as text of the block scalar from `header` to `last`, but whose indent is not `indent`.
 * The parser stopped on the line `stop`.
 */
export function strayText(source: Source, header: Line, last: Line, indent: number, stop: Line): Cause | undefined {
  let line = neighbour(source, last, 1) ?? stop;
  const next = neighbour(source, line, 1);
  if (stop.index > (next ?? line).index) return undefined;
  const goesOn = next !== undefined && next.indent >= indent && next.indent > header.inner;
  const deeper = line.indent > header.inner;
  const word = /[^\s:=]*/y;
  word.lastIndex = line.inner;
  const key = word.exec(line.text)?.[0] as string;
  const plainKey = /^[\w./-]+:$/.test(line.key) || line.dash;
  let isText: boolean;
  if (line.entry) {
    const nested = last.entry && last !== header;
    isText = goesOn && !line.opens ? nested || !next.entry : deeper && (nested || !plainKey);
    isText ||= nested && deeper;
  } else if (deeper || (goesOn && !next.entry)) isText = !/^[|>]/.test(line.text.slice(line.inner + key.length + 1));
  else {
    // In the column of a key it may as well be a key that has lost its colon, or the space after that.
    const nearby = source.text.slice(Math.max(line.start - 2000, 0), line.start + 2000);
    const hasChildren = next?.entry && next.indent >= line.indent + Number(!next.dash) && line.value === key;
    const isKey = hasChildren ? !nearby.includes("<<") || /[a-z]/.test(key) : nearby.includes(` ${key}: `);
    isText = !isKey && !/^(?:[\w.-]+:(?!\/\/)|-\w)/.test(line.value) && (line.index === last.index + 1 || goesOn);
  }
  if (!isText) return undefined;

  let column = last === header ? header.inner + 2 : indent;
  const first = neighbour(source, header, 1) as Line;
  if (line.indent >= indent && last !== header) {
    // Only a comment can have ended the text above a line that is indented enough.
    line = lineAt(source, source.text.indexOf("#", last.start + last.text.length));
  } else if (deeper && first.indent === indent && neighbour(source, first, 1, indent) === line) {
    // The first line sets the indent, so if it stands alone it is the one that is wrong.
    if (next?.indent === line.indent || (!goesOn && (indent - header.inner) % 2)) [line, column] = [first, line.indent];
  }
  const reason = `this line is indented ${line.indent > column ? "more" : "less"} than the text of its block`;
  return cause("block-scalar-indent", line.start + line.indent, reason, `Indent it by ${spaces(column)}.`);
}

// Valid YAML that is probably a mistake, and how to mend it. Each rule is narrow on purpose: a warning that fires on
// ordinary files gets ignored. Offsets here count from the start of the scalar.

import { isSecretName } from "../errors/secret-names.js";
import { readPlain, schemaOf } from "../schema/schemas.js";
import { codePoint, ODD_SPACE, quoted } from "../text/display.js";
import { type Fix, insertion, quoting, replacements, type TextEdit } from "./edits.js";
import type { WarningCode } from "./warning.js";

/** A warning about a scalar. */
export interface Finding {
  readonly code: WarningCode;
  readonly reason: string;
  readonly hint: string;
  readonly at?: number;
  readonly fixes?: readonly Fix[];
}

/** Where a scalar stands. */
export interface Role {
  readonly isKey: boolean;
  readonly isItem?: boolean;
  readonly inFlow: boolean;
  /** Whether it has a value: a key in braces may have none. */
  readonly hasValue: boolean;
  /** The key that it is the value of, or that holds its list. */
  readonly under: string;
  /** Whether it starts a line below its key. */
  readonly isBelowKey?: boolean;
}

/** A later line of a plain scalar that looks like a list item, or like a key with no space after its colon. */
const SWALLOWED = /[\r\n][ \t]*(- |[A-Za-z_][\w-]*:(?![:/])\S+[ \t]*$)/m;
/** An odd space where a value seems to end: last of all, or before what looks like a comment. */
const ODD_SPACE_AT_END = /(?:[^\S \t\n-\r]|\u200b)(?:$|#(?!\d))/;
/** A tag that is a glob, a file's name or a dotted expression. Ruby's and PHP's tags have slashes too. */
const NEGATED = /^!(?!ruby\/|php\/|python\/)[^:!]*[*./][^:]*$/;
/** The keys of conditions and of lists of patterns. */
const NEGATING_KEY = /^(?:if|when|unless|(?:paths|branches|tags)(?:-ignore)?|files|packages|include|exclude|ignore)$/;
const MOST_WORDS = 5;
const VERSION_WORD = /^(?!(?:con|in|re|di|a|per)version)(?:\w*version|tag|release)s?$/i;
const QUANTITY_WORD = /^(?:\w*(?:price|cost|amount|weight|total)|rate|ratio)s?$/i;
const BOOLEAN_WORD = /^(?:[Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF)$/;

/** A password that was generated, or made to pass a rule: it has a letter, and a digit or a sign. */
const PASSWORD = /^(?=.*[a-z])(?=.*[\d$%^&*+=@?~])\S{5,}$/i;
/** The keys of command lines, whose values start with a dash. */
export const ARGUMENTS_KEY: RegExp = /arg|opt|flag|command|cmd|param|run|switch/i;
const LONGEST_LIST = 2000;
const QUOTE_IT = "Put the whole value in quotes.";

const fixOf = (title: string, edits: readonly TextEdit[], safe = false): Fix => ({ title, edits, safe });
const inQuotes = (text: string, safe = false, start = 0): Fix =>
  fixOf("Put the value in quotes", quoting(text, start, text.trimEnd().length), safe);

function oddSpace(text: string, at: number): Finding {
  // After a dash or a key's colon it stands for a plain space. Elsewhere it may be meant.
  const isSeparator = /^(?:-|[\w.-]+:)$/.test(text.slice(0, at));
  return {
    code: "non-breaking-space",
    reason: `this is a non-breaking or invisible space (${codePoint(text[at])}), which YAML reads as text`,
    hint: "Replace it with an ordinary space, or put the text in quotes.",
    at,
    fixes: [
      fixOf(
        "Use ordinary spaces",
        replacements(text, 0, text.length, RegExp(ODD_SPACE, "g"), " "),
        isSeparator && !text.includes("\n") && !ODD_SPACE.test(text.slice(at + 1)),
      ),
    ],
  };
}

/**
 * A `!` that is meant as "not", or is the first character of a password. Before a number or a boolean, a lone one is the
 * way to ask for text. `written` is the value from its tag on.
 */
export function strayTag(
  tag: string,
  anchor: string | undefined,
  text: string,
  written: string,
  under: string,
): Finding | undefined {
  const isWholeValue = text === "" || anchor === "&";
  const isNegation = isWholeValue && tag[0] === "!" && (NEGATED.test(tag) || NEGATING_KEY.test(under));
  const isPassword = written.trim() === tag && isSecretName(under) && PASSWORD.test(tag);
  const isStray =
    tag === "!"
      ? typeof readPlain(text, schemaOf("core"), "number") === "string"
      : isNegation || isPassword || /^![\w.]*\(/.test(tag);
  if (!isStray) return undefined;
  const fixes = /[\r\n]/.test(written) ? [] : [inQuotes(written, isPassword)];
  return { code: "stray-tag", reason: 'this "!" starts a tag, and is not part of the value', hint: QUOTE_IT, fixes };
}

/** A comment that is the value, such as a colour or a password, or that is the rest of it. `line` goes on to the line's end. */
export function strayComment(text: string, line: string, under: string): Finding | undefined {
  const [, space, comment] = /^([ \t]+)(#.*)/.exec(line.slice(text.length)) ?? [];
  if (comment === undefined) return undefined;
  const at = text.length + space.length;
  if (text !== "") {
    // The comment closes a quote that a word of the value has opened.
    const quote = /(?<![^\s(=,[])["'](?=[^"']*$)/.exec(text.replace(/"[^"]*"|'[^']*'/g, "x"))?.[0];
    if (quote === undefined || comment.split(quote).length % 2 === 1 || /^#\s.*\w'\w/.test(comment)) return undefined;
    const fixes = [inQuotes(line, !/\s#/.test(comment))];
    return {
      code: "stray-comment",
      reason: 'this "#" starts a comment, which cuts the value short',
      hint: QUOTE_IT,
      at,
      fixes,
    };
  }
  const [whole, word] = /^#([^\s#]+)(?=[ \t]*(?:#|$))/.exec(comment) ?? [];
  if (whole === undefined) return undefined;
  const isHex =
    /^(?:[\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.test(word) &&
    (/\d|^(.)\1+$/.test(word) || word.length > 4 || /colou?r/i.test(under));
  const isPassword = isSecretName(under) && PASSWORD.test(word) && /^[^$<{]/.test(word);
  // With only a digit in it, the word may be a password that was commented out.
  const isClear = isPassword && /[$%^&*+=@?~]/.test(word);
  const isPointer = under === "$ref" && word[0] === "/";
  if (!isHex && !isPassword && !isPointer && !/channels?$/i.test(under)) return undefined;
  const isWhole = whole === comment.trimEnd();
  const fixes = [inQuotes(line.slice(0, at + whole.length), isWhole && (isClear || isPointer), at)];
  return {
    code: "stray-comment",
    reason: 'this "#" starts a comment, so the value is empty',
    hint: "Put the value in quotes.",
    at,
    fixes,
  };
}

/** A character that looks like a space or a quote, and is none. */
export function oddCharacters(text: string, { isKey }: Role): Finding | undefined {
  const odd = text.search(ODD_SPACE);
  const before = text.slice(0, odd);
  // Inside prose such a space is meant. At the edge of a key, or after a dash or a colon, it stands for a plain one.
  if (odd >= 0 && (isKey || /^-?$|^[\w.-]+:$/.test(before) || /[\r\n]/.test(before.slice(before.trimEnd().length))))
    return oddSpace(text, odd);
  const last = text.search(ODD_SPACE_AT_END);
  if (last >= 0) return oddSpace(text, last);
  if (!/^(?:[“”„][^“”"]*[“”"]|[‘’][^‘’]*[‘’'])$/.test(text) && !(isKey && /^[“‘][^”’]*$/.test(text))) return undefined;
  const edits = replacements(text, 0, text.length, /^.|[”’“‘"']$/g, /^[‘’]/.test(text) ? "'" : '"');
  return {
    code: "smart-quotes",
    reason: "typographic quotes do not quote, and stay part of the text",
    hint: "Replace them with straight quotes, or put those round them.",
    fixes: edits.length === 2 ? [fixOf("Use straight quotes", edits)] : [],
  };
}

/** Entries that are read as text. `column` is that of the scalar's own dash or key. */
export function lostStructure(
  text: string,
  { isKey, isItem, inFlow, hasValue, isBelowKey, under }: Role,
  column: () => number,
): Finding | undefined {
  const marker = text.search(/^<{7} /m);
  if (marker >= 0 && text.includes("=======")) {
    const hint = "Keep the side that you want, and delete the other side and the marker lines.";
    return { code: "merge-conflict", reason: "a Git merge conflict is read as one string", hint, at: marker };
  }
  if (isKey && inFlow && !hasValue && /^[\w.-]+:(?!\/\/)\S/.test(text)) {
    const reason = `with no space after its colon, ${quoted(text)} is one key with no value`;
    const at = text.indexOf(":");
    const fixes = [fixOf("Add a space after the colon", [insertion(at + 1, " ")], text.lastIndexOf(":") === at)];
    return { code: "missing-space-after-colon", reason, hint: "Add a space after the colon.", at, fixes };
  }
  const spacing = (): Fix[] => [
    fixOf("Add a space after the dash", replacements(text, 0, text.length, /(?<=^ *-)(?=\S)/gm, " ")),
  ];
  if (/^-\w[^\s=]*\r?\n *-[\w ]/.test(text) && !inFlow) {
    const reason = "with no space after the dash, these items are read as one string";
    return { code: "swallowed-entry", reason, hint: "Add a space after each dash.", fixes: spacing() };
  }
  if (isBelowKey && /^-(?:[a-z]|\d+:)[\w./:@-]{2,}$/i.test(text) && !ARGUMENTS_KEY.test(under)) {
    const reason = "with no space after the dash, this is text and no list";
    return { code: "missing-space-after-dash", reason, hint: "Add a space, or put it in quotes.", fixes: spacing() };
  }
  if (isBelowKey && /^([–—•]) .*\r?\n *\1 /.test(text)) {
    const fixes = [fixOf("Use ordinary dashes", replacements(text, 0, text.length, /(?<=^ *)[–—•](?= )/gm, "-"))];
    const reason = `${quoted(text[0])} is no dash of a list, so these items are read as one string`;
    return { code: "swallowed-entry", reason, hint: 'Start each item with "-".', fixes };
  }
  if (!isKey && /^(?:-?\d+(?:\.\d+)?|true|false|null),$/.test(text)) {
    const at = text.length - 1;
    const fixes = [fixOf("Remove the comma", [{ start: at, end: at + 1, text: "" }])];
    return {
      code: "stray-comma",
      reason: "this comma makes the value text",
      hint: "Remove it, or put the value in quotes.",
      at,
      fixes,
    };
  }
  const match = SWALLOWED.exec(text);
  if (match === null) return undefined;
  // Prose may break before a dash, or hold a list of its own. It has many words, and is seldom a list item itself.
  if (!isItem && text.slice(0, match.index).split(/\s+/, MOST_WORDS + 1).length > MOST_WORDS) return undefined;
  const isDash = match[1] === "- ";
  const at = match.index + match[0].length - match[1].length;
  return {
    code: "swallowed-entry",
    reason: `this ${isDash ? "list item" : "key"} is read as more text of the value above`,
    hint: isDash
      ? "Line it up with its siblings, or add a colon to the line above."
      : "Line it up with its siblings, and add a space after its colon.",
    at,
    fixes: isDash
      ? itemFixes(text, at - match.index - 1, { isItem, isBelowKey }, column())
      : keyFixes(text, isBelowKey, column()),
  };
}

/** The ways to part a value from the items that it has taken in, which are indented by `indent`. */
function itemFixes(
  text: string,
  indent: number,
  { isItem, isBelowKey }: Pick<Role, "isItem" | "isBelowKey">,
  column: number,
): Fix[] {
  const first = text.slice(0, text.search(/[\r\n]/)).trimEnd();
  const colon = fixOf("Add a colon to the line above", [insertion(first.length, ":")]);
  const linedUp = fixOf(
    "Line it up with its siblings",
    replacements(text, 0, text.length, /(?<=\n) +(?=- )/g, " ".repeat(Math.max(column, 0))),
  );
  if (isItem)
    return indent >= column + 2 && /^[\w-]+$/.test(first) && indent % 2 === column % 2 ? [colon, linedUp] : [linedUp];
  if (!isBelowKey) return [];
  const isEnv = /^(?:[A-Z_][A-Z\d_]*=.*\s+)+(?:- [A-Z_][A-Z\d_]*=.*\s*)+$/.test(text.slice(0, LONGEST_LIST));
  if (!isEnv) return /^[\w-]+$/.test(first) ? [colon] : [];
  return [
    fixOf(
      "Add the missing dash",
      replacements(text, 0, text.length, /(?<=^ *)(?=[A-Z_])/gm, "- "),
      text.length < LONGEST_LIST,
    ),
  ];
}

/** The way to part a value from the keys that it has taken in. */
function keyFixes(text: string, isBelowKey: boolean | undefined, column: number): Fix[] {
  const spaces = replacements(text, 0, text.length, /(?<=^ *[A-Za-z_][\w-]*:)(?![:/\s])/gm, " ");
  if (isBelowKey || column < 0)
    return spaces[0]?.start < text.search(/[\r\n]/) ? [fixOf("Add a space after each colon", spaces)] : [];
  const indents = replacements(text, 0, text.length, /(?<=\n) +(?=[A-Za-z_][\w-]*:)/g, " ".repeat(column));
  const edits = [...indents, ...spaces.filter(({ start }) => start > indents[0]?.start)];
  return [
    fixOf(
      "Line it up, and add a space after its colon",
      edits.sort((a, b) => a.start - b.start),
    ),
  ];
}

/** A Windows path in double quotes, whose backslashes are escapes. */
export function escapedPath(text: string): Finding | undefined {
  if (!/^"[A-Za-z]:\\[^\\"]/.test(text) || /\\[\\"]|[\r\n]/.test(text)) return undefined;
  return {
    code: "escaped-path",
    reason: "between double quotes, the backslashes of this path are escapes",
    hint: "Use single quotes, or write each backslash as \\\\.",
    at: 3,
    fixes: [fixOf("Double the backslashes", replacements(text, 0, text.length, /\\/g, "\\\\"), true)],
  };
}

/** Between braces, words after a comma have become a key. `text` runs from the value before that comma to the key's end. */
export function strayComma(text: string, at: number): Finding {
  const reason = "this comma ends the value, so the words after it are a key";
  return { code: "stray-comma", reason, hint: QUOTE_IT, at, fixes: [inQuotes(text)] };
}

/** A placeholder that is read as a mapping. */
export function placeholder(text: string, inFlow: boolean): Finding {
  const fixes = inFlow || /[\r\n]/.test(text) ? [] : [inQuotes(text)];
  return { code: "template", reason: "this template placeholder is read as a mapping", hint: QUOTE_IT, fixes };
}

/** The words of a key in snake, kebab or camel case. */
const wordsOf = (key: string): string[] => key.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? [];

function describe(value: unknown): string {
  return typeof value === "string" ? "text" : `the number ${value}`;
}

/** A plain value that the two versions of YAML read differently, or that loses digits as a number. */
export function ambiguity(text: string, { under }: Role, isOld: boolean): Finding | undefined {
  if (BOOLEAN_WORD.test(text)) {
    const meaning = schemaOf("yaml-1.1").words.get(text);
    const reason = `${quoted(text)} is text in YAML 1.2, but ${meaning} in YAML 1.1`;
    const hint = `Write ${meaning}, or put it in quotes if it is text.`;
    const fixes = [inQuotes(text), fixOf(`Write ${meaning}`, [{ start: 0, end: text.length, text: String(meaning) }])];
    return isOld ? undefined : { code: "ambiguous-boolean", reason, hint, fixes };
  }
  if (!/^[-+.\d]/.test(text) || text.length > 64) return undefined;
  const modern = readPlain(text, schemaOf("core"), "number");
  const old = readPlain(text, schemaOf("yaml-1.1"), "number");
  if (!Object.is(modern, old) && !(old instanceof Date) && !isOld) {
    const reason = `${quoted(text)} is ${describe(modern)} in YAML 1.2, but ${describe(old)} in YAML 1.1`;
    const hint = "Put it in quotes if it is text, or write the number in plain decimal.";
    const decimal =
      typeof old === "number" && typeof modern === "number"
        ? [fixOf(`Write ${old}`, [{ start: 0, end: text.length, text: String(old) }])]
        : [];
    return { code: "ambiguous-number", reason, hint, fixes: [inQuotes(text), ...decimal] };
  }
  // 1.10 is a version wherever it stands; 0.50 and 2.0 are usually just numbers.
  if (!/^\d+\.[1-9]\d*0$/.test(text)) return undefined;
  // The last word of a key that says either decides: `rate_version` is a version, and `release_rate` a number.
  const word = wordsOf(under).findLast((each) => VERSION_WORD.test(each) || QUANTITY_WORD.test(each));
  if (word === undefined ? !/^[1-9]\d?\.[1-3]0$/.test(text) : QUANTITY_WORD.test(word)) return undefined;
  const reason = `${quoted(text)} is read as the number ${modern}`;
  return {
    code: "lost-zero",
    reason,
    hint: "Put it in quotes if it is a version.",
    fixes: [inQuotes(text, word !== undefined)],
  };
}

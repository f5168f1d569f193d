// Valid YAML that is probably a mistake. Each rule is narrow on purpose: a warning that fires on ordinary files gets ignored.

import { MOST_COMPLETE } from "../errors/error.js";
import type { Parsed } from "../load/parsed.js";
import { type Ignored, ignoredIn } from "../rules/ignore.js";
import { schemaFor } from "../rules/version.js";
import { readPlain, schemaOf } from "../schema/schemas.js";
import {
  firstChild,
  Kind,
  Layout,
  type NodeId,
  nextNode,
  type Properties,
  previousNode,
  Style,
  type Tape,
} from "../tape/tape.js";
import { codePoint, ODD_SPACE, quoted } from "../text/display.js";
import { positionAt } from "../text/source.js";
import { type WarningCode, YamlWarning } from "./warning.js";

/** A warning about a scalar: its code, reason and hint, and how far into the scalar it starts. */
type Finding = readonly [code: WarningCode, reason: string, hint: string, offset?: number];

/** Where a scalar stands. */
interface Role {
  readonly isKey: boolean;
  readonly isItem?: boolean;
  readonly inFlow: boolean;
  /** Whether it has a value: a key in braces may have none. */
  readonly hasValue: boolean;
  /** The key that it is the value of, or that holds its list. */
  readonly under: string;
}

/** A later line of a plain scalar that looks like a list item, or like a key with no space after its colon. */
const SWALLOWED = /[\r\n][ \t]*(- |[A-Za-z_][\w-]*:(?![:/])\S+[ \t]*$)/m;
/** An odd space where a value seems to end: last of all, or before what looks like a comment. */
const ODD_SPACE_AT_END = /(?:[^\S \t\n-\r]|\u200b)(?:$|#(?!\d))/;
/** A tag that is a glob, a file's name or a dotted expression. Ruby's and PHP's tags have slashes too. */
const NEGATED = /^!(?!ruby\/|php\/|python\/)[^:!]*[*./][^:]*$/;
/** The keys of conditions and of lists of patterns. */
const NEGATING_KEY = /^(?:if|when|unless|(?:paths|branches|tags)(?:-ignore)?|files|packages|include|exclude|ignore)$/;
/** How much of the line after an empty value is looked at. */
const LONGEST_COMMENT = 200;
const MOST_WORDS = 5;
const VERSION_WORD = /^(?:\w*version|tag|release)s?$/i;
const QUANTITY_WORD = /^(?:\w*(?:price|cost|amount|weight|total)|rate|ratio)s?$/i;
const BOOLEAN_WORD = /^(?:[Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF)$/;

function oddSpace(text: string, at: number): Finding {
  const reason = `this is a non-breaking or invisible space (${codePoint(text[at])}), which YAML reads as text`;
  return ["non-breaking-space", reason, "Replace it with an ordinary space, or put the text in quotes.", at];
}

/**
 * A `!` that is meant as "not", before a call, a glob or an expression. Before a number or a boolean, a lone one is the
 * way to ask for text.
 */
function strayTag({ tag = "", anchor }: Properties, text: string, under: string): Finding | undefined {
  const isWholeValue = text === "" || anchor === "&";
  const isNegation = isWholeValue && tag[0] === "!" && (NEGATED.test(tag) || NEGATING_KEY.test(under));
  const isStray =
    tag === "!"
      ? typeof readPlain(text, schemaOf("core"), "number") === "string"
      : isNegation || /^![\w.]*\(/.test(tag);
  if (!isStray) return undefined;
  return ["stray-tag", 'this "!" starts a tag, and is not part of the value', "Put the whole value in quotes."];
}

/** A comment in place of a value that is the value: a colour, a number, a pointer, or a chat's channel. */
function strayComment(rest: string, under: string): Finding | undefined {
  const [, space, word] = /^([ \t]+)#([^\s#]+)[ \t]*(?:[\r\n#]|$)/.exec(rest) ?? [];
  if (word === undefined) return undefined;
  const isHex =
    /^(?:[\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.test(word) &&
    (/\d|^(.)\1+$/.test(word) || word.length > 4 || /colou?r/i.test(under));
  if (!isHex && !(under === "$ref" && word[0] === "/") && !/channels?$/i.test(under)) return undefined;
  return [
    "stray-comment",
    'this "#" starts a comment, so the value is empty',
    "Put the value in quotes.",
    space.length,
  ];
}

function oddCharacters(text: string, { isKey }: Role): Finding | undefined {
  const odd = text.search(ODD_SPACE);
  const before = text.slice(0, odd);
  // Inside prose such a space is meant. At the edge of a key, or after a dash or a colon, it stands for a plain one.
  if (odd >= 0 && (isKey || /^-?$|^[\w.-]+:$/.test(before) || /[\r\n]/.test(before.slice(before.trimEnd().length))))
    return oddSpace(text, odd);
  const last = text.search(ODD_SPACE_AT_END);
  if (last >= 0) return oddSpace(text, last);
  if (/^(?:[“”„][^“”"]*[“”"]|[‘’][^‘’]*[‘’'])$/.test(text) || (isKey && /^[“‘][^”’]*$/.test(text))) {
    const hint = "Replace them with straight quotes, or put those round them.";
    return ["smart-quotes", "typographic quotes do not quote, and stay part of the text", hint];
  }
  return undefined;
}

function lostStructure(text: string, { isKey, isItem, inFlow, hasValue }: Role): Finding | undefined {
  const marker = text.search(/^<{7} /m);
  if (marker >= 0 && text.includes("=======")) {
    const hint = "Keep the side that you want, and delete the other side and the marker lines.";
    return ["merge-conflict", "a Git merge conflict is read as one string", hint, marker];
  }
  if (isKey && inFlow && !hasValue && /^[\w.-]+:(?!\/\/)\S/.test(text)) {
    const reason = `with no space after its colon, ${quoted(text)} is one key with no value`;
    return ["missing-space-after-colon", reason, "Add a space after the colon.", text.indexOf(":")];
  }
  if (/^-\w[^\s=]*\r?\n *-[\w ]/.test(text) && !inFlow) {
    const reason = "with no space after the dash, these items are read as one string";
    return ["swallowed-entry", reason, "Add a space after each dash."];
  }
  const match = SWALLOWED.exec(text);
  if (match === null) return undefined;
  // Prose may break before a dash, or hold a list of its own. It has many words, and is seldom a list item itself.
  if (!isItem && text.slice(0, match.index).split(/\s+/, MOST_WORDS + 1).length > MOST_WORDS) return undefined;
  const isDash = match[1] === "- ";
  return [
    "swallowed-entry",
    `this ${isDash ? "list item" : "key"} is read as more text of the value above`,
    isDash
      ? "Line it up with its siblings, or add a colon to the line above."
      : "Line it up with its siblings, and add a space after its colon.",
    match.index + match[0].length - match[1].length,
  ];
}

/** The words of a key in snake, kebab or camel case. */
const wordsOf = (key: string): string[] => key.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? [];

function describe(value: unknown): string {
  return typeof value === "string" ? "text" : `the number ${value}`;
}

/** A plain value that the two versions of YAML read differently, or that loses digits as a number. */
function ambiguity(text: string, { under }: Role, isOld: boolean): Finding | undefined {
  if (BOOLEAN_WORD.test(text)) {
    const meaning = schemaOf("yaml-1.1").words.get(text);
    const reason = `${quoted(text)} is text in YAML 1.2, but ${meaning} in YAML 1.1`;
    return isOld ? undefined : ["ambiguous-boolean", reason, `Write ${meaning}, or put it in quotes if it is text.`];
  }
  if (!/^[-+.\d]/.test(text) || text.length > 64) return undefined;
  const modern = readPlain(text, schemaOf("core"), "number");
  const old = readPlain(text, schemaOf("yaml-1.1"), "number");
  if (!Object.is(modern, old) && !(old instanceof Date) && !isOld) {
    const reason = `${quoted(text)} is ${describe(modern)} in YAML 1.2, but ${describe(old)} in YAML 1.1`;
    return ["ambiguous-number", reason, "Put it in quotes if it is text, or write the number in plain decimal."];
  }
  // 1.10 is a version wherever it stands; 0.50 and 2.0 are usually just numbers.
  if (!/^\d+\.[1-9]\d*0$/.test(text)) return undefined;
  // The last word of a key that says either decides: `rate_version` is a version, and `release_rate` a number.
  const word = wordsOf(under).findLast((each) => VERSION_WORD.test(each) || QUANTITY_WORD.test(each));
  if (word === undefined ? !/^[1-9]\d?\.[1-3]0$/.test(text) : QUANTITY_WORD.test(word)) return undefined;
  return ["lost-zero", `${quoted(text)} is read as the number ${modern}`, "Put it in quotes if it is a version."];
}

/** The warnings of a document, in source order. */
function findWarnings(tape: Tape, { settings, errors }: Parsed): YamlWarning[] {
  const { source } = tape;
  const warnings: YamlWarning[] = [];
  const textOf = (node: NodeId): string => tape.textOf(node);
  // Whoever asks for the old schema has settled which version is meant.
  const isOld = schemaFor(tape, settings) === "yaml-1.1";
  const isTyped = settings.schema !== "failsafe";
  const broken = new Set(errors.map((error) => error.line));

  let ignored: Ignored[] | undefined;
  const isIgnored = (code: WarningCode, at: number): boolean => {
    ignored ??= ignoredIn(tape);
    return ignored.some(
      ({ start, end, codes }) => start <= at && at <= end && (codes.length === 0 || codes.includes(code)),
    );
  };
  const warn = (node: NodeId, [code, reason, hint, offset = 0]: Finding, from: number = tape.startOf(node)): void => {
    const start = from + offset;
    if (warnings.length >= settings.maxErrors || broken.has(positionAt(source, start).line)) return;
    if (isIgnored(code, start)) return;
    const at = { source, start, end: Math.max(tape.endOf(node), start) };
    warnings.push(new YamlWarning(code, reason, hint, at, warnings.length >= MOST_COMPLETE));
  };
  const check = (node: NodeId, role: Role): void => {
    if (tape.kindOf(node) !== Kind.Scalar || tape.styleOf(node) !== Style.Plain) return;
    const text = textOf(node);
    const properties = tape.propertiesOf(node);
    const after =
      text === "" && !role.isKey ? source.text.slice(tape.endOf(node), tape.endOf(node) + LONGEST_COMMENT) : "";
    const stray = properties ? strayTag(properties, text, role.under) : strayComment(after, role.under);
    if (stray !== undefined) warn(node, stray, properties?.tagStart);
    const isValue = !role.isKey && isTyped && properties?.tag === undefined;
    const finding =
      oddCharacters(text, role) ?? lostStructure(text, role) ?? (isValue ? ambiguity(text, role, isOld) : undefined);
    if (finding !== undefined) warn(node, finding);
  };

  /** The key that each list is the value of. */
  const listKeys = new Map<NodeId, string>();
  check(Layout.Root, { isKey: false, inFlow: false, hasValue: true, under: "" });
  for (let node: NodeId = Layout.Root; node < tape.size; node = nextNode(node)) {
    const kind = tape.kindOf(node);
    if (kind !== Kind.Mapping && kind !== Kind.Sequence) continue;
    const inFlow = tape.styleOf(node) === Style.Flow;
    if (inFlow && source.text.startsWith("{{", tape.startOf(node))) {
      warn(node, ["template", "this template placeholder is read as a mapping", "Put the whole value in quotes."]);
      node = previousNode(tape.after(node));
      continue;
    }
    let under = listKeys.get(node) ?? "";
    for (let child = firstChild(node); child < tape.after(node); child = tape.after(child)) {
      if (kind === Kind.Mapping) {
        const key = child;
        child = tape.after(key);
        check(key, { isKey: true, inFlow, hasValue: !tape.isEmpty(child), under: "" });
        under = tape.kindOf(key) === Kind.Scalar ? textOf(key).slice(0, 80) : "";
        if (tape.kindOf(child) === Kind.Sequence) listKeys.set(child, under);
      }
      check(child, { isKey: false, isItem: kind === Kind.Sequence, inFlow, hasValue: true, under });
    }
  }
  return warnings.sort((a, b) => a.start - b.start);
}

const known = /* @__PURE__ */ new WeakMap<Parsed, readonly YamlWarning[]>();

/** The warnings of a document, worked out when they are first asked for. */
export function warningsOf(parsed: Parsed): readonly YamlWarning[] {
  const warnings = known.get(parsed) ?? (parsed.tape === undefined ? [] : findWarnings(parsed.tape, parsed));
  known.set(parsed, warnings);
  return warnings;
}

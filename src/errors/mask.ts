// Messages end up in logs, so they hide the values on the lines around a mistake, and any value whose key is named like
// a secret. The text may be invalid, so lines are matched by pattern, and all that is not clearly structure is hidden.

import type { Span } from "../text/source.js";
import { excerptSpan, LINE_HEAD } from "./excerpt.js";
import { isSecretName, URL_PASSWORD } from "./secret-names.js";

const MASK = "***";

/** What may precede a key: a document or conflict marker, a directive, the indent, and `-`, `?` or `:` indicators. */
const LEAD = /^\ufeff?(?:(?:---|\.\.\.|[<=>|]{7})(?!\S)|%[A-Z].*)?\s*(?:[-?:](?:\s+|$))*/;
const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'/.source;
const KEY = /* @__PURE__ */ new RegExp(`^(?:(?:${QUOTED})\\s*:|[^\\s"'#[{=](?:(?! #)[^=])*?:(?!\\S))\\s*`);
const FLOW_TOKEN = /* @__PURE__ */ new RegExp(
  `((?:${QUOTED})\\s*:|[\\w./-]+:(?!\\S)|[\\s,[\\]{}])|${QUOTED}|["'#].*|[^,[\\]{}]*[^\\s,[\\]{}]`,
  "g",
);
/** Tags and anchors, and then an alias. */
const PROPERTIES = /^(?:[&!]\S*\s+|&\S+$)*(?:\*\S+$)?/;
const BLOCK_HEADER = /(?:^|\s)[|>][-+\d]{0,2}\s*(?:#.*)?$/;
/** A name and its separator (`:` or `=`), anywhere in a line. After the first name, a space alone is enough. */
const NAMED = /([\w.-]+)["'”]?(?:\s*[:=：]\s*|(?<=^[\w.-]+)\s+)/g;
/** A value between brackets runs up to the next key, or to the closing brackets. */
const FLOW_VALUE = /* @__PURE__ */ new RegExp(
  `^(?:[[{].*|(?:${QUOTED})?.*?(?=[\\]}]*,\\s*[[{]*["']?[\\w.-]+["']?:|[\\s,\\]}]*$))`,
);

/** A part of a line, from one column up to another. */
type Stretch = readonly [from: number, to: number];

/** An entry that later lines may be inside. */
interface OpenEntry {
  readonly level: number;
  readonly isSecret: boolean;
  /** Whether those lines are the text of its scalar. */
  readonly isText: boolean;
}

/** What a report says, and about which place. */
export interface Wording {
  readonly reason: string;
  readonly hint?: string;
  readonly at?: Span;
  readonly path?: readonly (string | number)[];
}

/** The values of a line, from where its key ends. */
function valuesIn(line: string, from: number): Stretch[] {
  const start = from + (PROPERTIES.exec(line.slice(from)) as string[])[0].length;
  const rest = line.slice(start);
  if (/^[|>][-+\d]{0,2}\s*$/.test(rest)) return [];
  if (!/^[[\]{}]/.test(rest)) return [[start + (/^#\s*/.exec(rest)?.[0].length ?? 0), line.length]];
  return [...rest.matchAll(FLOW_TOKEN)].flatMap(({ 0: token, 1: structure, index }): Stretch[] =>
    structure === undefined ? [[start + index, start + index + token.length]] : [],
  );
}

/** The secrets within a line: values that follow a secret-like name, and passwords in URLs. */
function secretsIn(line: string, from: number): Stretch[] {
  const rest = line.slice(from);
  const named = [...rest.matchAll(NAMED)].flatMap(({ 0: head, 1: name, index }): Stretch[] => {
    const start = from + index + head.length;
    const isFlow = /[[{,]/.test(rest.slice(0, index));
    const end = isFlow ? start + (FLOW_VALUE.exec(line.slice(start))?.[0].length ?? line.length) : line.length;
    return isSecretName(name) ? [[start, end]] : [];
  });
  const passwords = [...line.matchAll(URL_PASSWORD)].map(({ 0: text, index }): Stretch => [index, index + text.length]);
  return [...named, ...passwords];
}

/** Reads the lines of an excerpt in turn. */
class Masker {
  /** The text of each secret that has been hidden. */
  readonly secrets: string[] = [];
  private readonly open: OpenEntry[] = [];
  private followsSecret = false;
  private followsSecretName = false;

  /** With `isSecretData`, the document is a Kubernetes Secret, so everything under `data` is hidden. */
  constructor(private readonly isSecretData: boolean) {}

  /** What to hide of a line. The one at fault shows its values, unless they are secret. */
  hiddenIn(line: string, fault?: { readonly isSecret: boolean; readonly isCut: boolean }): Stretch[] {
    const indent = line.search(/\S/);
    if (indent < 0) return [];
    const { open } = this;
    // A list item at its parent key's column is still inside that key, so a dash counts as half a level deeper.
    const level = indent * 2 + Number(line[indent] === "-");
    while (line[indent] !== "#" && open.length > 0 && open[open.length - 1].level >= level) open.pop();
    const isText = open.some((entry) => entry.isText);
    const lead = isText ? indent : (LEAD.exec(line) as string[])[0].length;
    const key = isText ? "" : (KEY.exec(line.slice(lead))?.[0] ?? "");
    const value = line.slice(lead + key.length);
    const isSecret =
      open.some((entry) => entry.isSecret) ||
      isSecretName(key) ||
      fault?.isSecret === true ||
      (this.isSecretData && key.startsWith("data:")) ||
      (this.followsSecretName && /^"?value"?:/.test(key)) ||
      // A line with no key may be a wrongly indented continuation of the secret above.
      (this.followsSecret && key === "" && lead === indent);
    const isOpenQuote = /^["']/.test(value) && !new RegExp(`^(?:${QUOTED})`).test(value);
    if (!isText && line[indent] !== "#")
      open.push({ level: key === "" ? level : lead * 2, isSecret, isText: isOpenQuote || BLOCK_HEADER.test(value) });
    this.followsSecret = isSecret;
    this.followsSecretName = /^"?name"?:/.test(key) && isSecretName(value);

    const all: Stretch = [lead + key.length, line.length];
    const isBare = /^[[\]{}]|^[|>][-+\d]{0,2}\s*$/.test(value) && !isText;
    const secrets = isSecret ? (isBare ? valuesIn(line, all[0]) : [all]) : secretsIn(line, lead);
    // A long flow line may have been cut inside a value whose key is lost, so hide up to the next comma.
    if (fault?.isCut && /^[[{]/.test(value)) secrets.push([LINE_HEAD, `${line},`.indexOf(",", LINE_HEAD)]);
    for (const [from, to] of secrets) this.secrets.push(line.slice(from, to));
    return fault !== undefined || isSecret ? secrets : [...secrets, ...(isText ? [all] : valuesIn(line, all[0]))];
  }
}

/** A line up to a column, with a mask for each hidden stretch. */
function masked(line: string, hidden: readonly Stretch[], upTo: number = line.length): string {
  let [text, at] = ["", 0];
  for (const [from, to] of hidden.toSorted((a, b) => a[0] - b[0])) {
    if (from >= to || from >= upTo) continue;
    if (from >= at) text += line.slice(at, from) + (to <= upTo ? MASK : "");
    at = Math.max(at, to);
  }
  return text + line.slice(at, upTo);
}

/** A sentence with any part of a secret masked. Short matches count as ordinary words, unless they are quoted. */
function withoutSecret(sentence: string, written: string): string {
  const secret = written.replace(/\s#.*/, "").replace(/^[\s"']+|[\s"',]+$/g, "");
  const words = secret.split(/\W+/);
  let text = "";
  for (let at = 0, isQuoted = false; at < sentence.length; ) {
    let end = at;
    while (end < sentence.length && secret.includes(sentence.slice(at, end + 1))) end++;
    const part = sentence.slice(at, end);
    // The letter of an escape such as `\n` is no part of the word after it.
    const isWord = !/(?<!\\)\w$|\\$/.test(sentence.slice(Math.max(at - 2, 0), at)) && !/\w/.test(sentence[end] ?? "");
    const isWhole = part === secret || words.includes(part);
    const least = isQuoted ? (isWord && isWhole ? 1 : 4) : part === secret ? 4 : 8;
    const isShown = part.length >= least && /[^\s!-/:-@[-`{-~]/.test(part) && (isWord || part.length >= 6);
    if (!isShown && sentence[at] === '"') isQuoted = !isQuoted;
    text += isShown ? MASK : sentence[at];
    at = isShown ? end : at + 1;
  }
  return /^[-+.]?\d/.test(secret) ? text.replace(/(?<=(?:number|is|but|received) )[-+]?\d[\w.+-]*\b/g, MASK) : text;
}

/** A report as a log may show it. */
export function forLog({ reason, hint, at, path = [] }: Wording): Wording {
  const isSecret = path.some((key) => typeof key === "string" && isSecretName(key));
  if (at === undefined)
    return { reason: isSecret ? reason.replace(/(?<=found the \w+ ).*?(?=, at \$|$)/, MASK) : reason, hint };
  const span = excerptSpan(at);
  const masker = new Masker(span.isInSecret === true);
  let [text, start] = ["", 0];
  for (const { 1: line, 2: lineBreak, index } of span.source.text.matchAll(/([^\r\n]*)(\r\n?|\n|$)/g)) {
    const column = span.start - index;
    const isAtFault = column >= 0 && column < line.length + Math.max(lineBreak.length, 1);
    const isCut = column + 1 < (span.extent?.column ?? 0);
    const hidden = masker.hiddenIn(line, isAtFault ? { isSecret, isCut } : undefined);
    if (isAtFault) start = text.length + masked(line, hidden, column).length;
    text += masked(line, hidden) + lineBreak;
    if (lineBreak === "") break;
  }
  return {
    reason: masker.secrets.reduce(withoutSecret, reason),
    hint: hint && masker.secrets.reduce(withoutSecret, hint),
    at: { ...span, source: { ...span.source, text, lineStarts: undefined }, start },
  };
}

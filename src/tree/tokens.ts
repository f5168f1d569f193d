// A text cut into tokens for colouring. The scalars and aliases come from the tape; what lies between them is only
// white space, comments, indicators and properties, or else a line that could not be read.

import { isBytes } from "../input/classes.js";
import { checkLength, decodeBytes, detectEncoding, type Input, looseText, readInput } from "../input/decode.js";
import { MAX_DEPTH, MAX_ERRORS, MAX_MEMORY } from "../input/load-options.js";
import { parseTolerant } from "../recover/recover.js";
import { readPlain, schemaOf } from "../schema/schemas.js";
import { Kind, type NodeId, ordinalOf, Style, type Tape } from "../tape/tape.js";
import { blockHeaderEnd, lineEnd, nextLine } from "../text/gaps.js";
import { sourceOf } from "../text/source.js";

/** What a token is. A scalar that is not a key has its type under the core schema. */
export type TokenType =
  | "key"
  | "string"
  | "number"
  | "boolean"
  | "null"
  | "alias"
  | "anchor"
  | "tag"
  | "block-header"
  | "indicator"
  | "marker"
  | "directive"
  | "comment"
  | "space"
  | "line-break"
  | "byte-order-mark"
  | "invalid";

/** A stretch of a text. It is never empty. */
export interface Token {
  readonly type: TokenType;
  readonly text: string;
  /** The offset in the text where it starts. */
  readonly start: number;
  /** The offset just past it. */
  readonly end: number;
}

/** What can stand between nodes, each in the group that has its index in `GAP_TYPES`. */
const GAP =
  /([ \t]+)|(\r\n?|\n)|(\ufeff)|(#[^\r\n]*)|((?<![^\r\n\ufeff])(?:---|\.\.\.)(?!\S))|((?<![^\r\n\ufeff])%(?:[^\r\n \t]|[ \t]+(?=[^\r\n \t#]))*)|(&[^ \t\r\n,[\]{}]+)|(!<[^ \t\r\n>]*>|![^ \t\r\n,[\]{}]*)|([-?:,[\]{}])|([^\r\n]+)/y;
const GAP_TYPES: readonly TokenType[] = [
  "space",
  "line-break",
  "byte-order-mark",
  "comment",
  "marker",
  "directive",
  "anchor",
  "tag",
  "indicator",
  "invalid",
];

const token = (type: TokenType, text: string, start: number, end: number): Token => ({
  type,
  text: text.slice(start, end),
  start,
  end,
});

function* gapTokens(text: string, from: number, to: number): Generator<Token> {
  // The character before the gap shows whether it starts a line.
  const base = Math.max(from - 1, 0);
  const gap = text.slice(base, to);
  for (let at = from; at < to; ) {
    GAP.lastIndex = at - base;
    const match = GAP.exec(gap) as RegExpExecArray;
    const start = at;
    at += match[0].length;
    yield { type: GAP_TYPES[match.indexOf(match[0], 1) - 1], text: match[0], start, end: at };
  }
}

function valueType(tape: Tape, node: NodeId): TokenType {
  if (tape.styleOf(node) !== Style.Plain) return "string";
  const tag = tape.propertiesOf(node)?.tag;
  if (tag !== undefined && !/^tag:yaml.org,2002:(?:int|float|bool|null)$/.test(tag)) return "string";
  const text = tape.textOf(node);
  const value = readPlain(text, schemaOf("core"), "number");
  return value === null ? "null" : (typeof value as TokenType);
}

function* tokensOf(text: string): Generator<Token, void> {
  let at = 0;
  for (const tape of parseTolerant(
    sourceOf(text),
    { lenient: false, maxDepth: MAX_DEPTH, maxMemory: MAX_MEMORY, maxErrors: MAX_ERRORS },
    "all",
  ).tapes) {
    const isKey = new Uint8Array(ordinalOf(tape.size));
    for (const node of tape.nodesIn()) {
      const kind = tape.kindOf(node);
      if (kind === Kind.Mapping) for (const key of tape.keysOf(node)) isKey[ordinalOf(key)] = 1;
      let start = tape.startOf(node);
      if (tape.isCollection(node) || tape.isEmpty(node) || start < at) continue;
      yield* gapTokens(text, at, start);
      at = tape.endOf(node);
      if (tape.isBlockScalar(node)) {
        const headerEnd = blockHeaderEnd(text, start);
        yield token("block-header", text, start, headerEnd);
        start = at > lineEnd(text, start) ? nextLine(text, start) : at;
        yield* gapTokens(text, headerEnd, start);
      }
      const type = kind === Kind.Alias ? "alias" : isKey[ordinalOf(node)] ? "key" : valueType(tape, node);
      if (start < at) yield token(type, text, start, at);
    }
  }
  yield* gapTokens(text, at, text.length);
}

/** The text of any input. Bytes that are not valid show as U+FFFD. */
function textOf(input: Input): string {
  if (!isBytes(input)) return readInput(input, { filename: undefined, maxSize: Infinity }).text;
  checkLength(input, { filename: undefined, maxSize: Infinity });
  const encoding = detectEncoding(input);
  if (encoding === "utf-8") return looseText(input);
  const { text, valid } = decodeBytes(input, encoding);
  return valid ? text : `${text}\ufffd`;
}

/**
 * Cuts any text, valid or not, into tokens whose texts add up to the input.
 * @example [...tokens("a: 1")].map((token) => token.type) // ["key", "indicator", "space", "number"]
 */
export function tokens(input: Input): Iterable<Token> {
  return tokensOf(textOf(input));
}

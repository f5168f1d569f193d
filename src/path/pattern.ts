// I-Regexp (RFC 9485), the patterns of match() and search(). A pattern becomes a graph of states that are all followed
// at once, so nothing backtracks. RegExp is only ever asked about one character.

import { YamlError } from "../errors/error.js";
import { quoted } from "../text/display.js";
import { Scanner } from "./scanner.js";
import { MAX_NESTING } from "./syntax.js";

/** A code point, a set of them, or an end of the text. */
type Atom = number | RegExp | "^" | "$";

type Expression =
  | { readonly kind: "atom"; readonly atom: Atom }
  | { readonly kind: "choice"; readonly branches: readonly (readonly Expression[])[] }
  | { readonly kind: "repeat"; readonly body: Expression; readonly min: number; readonly max: number };

/** A state of a compiled pattern. One with no atom leads straight on to all of `next`. */
export interface State {
  readonly atom: Atom | "accept" | undefined;
  readonly next: State[];
  /** The last round of matching that reached it. */
  round: number;
}

/** The matching that one query may still do, and how many rounds it has done. */
export interface MatchBudget {
  steps: number;
  round: number;
}

/** The steps that a query may spend on patterns, plus an allowance for each character that it reads. */
export const PATTERN_STEPS = 20_000_000;
const STEPS_PER_CHARACTER = 200;
const MAX_STATES = 20_000;

const CATEGORY = /\\[pP]\{(?:L[lmotu]?|M[cen]?|N[dlo]?|P[c-fios]?|Z[lps]?|S[ckmo]?|C[cfno]?)\}/y;
const CHARACTER = /\\[(-+\-.?[-^nrt{-}]|[^(-+.?[-\]{-}\p{Cs}]/uy;
const CLASS_CHARACTER = /\\[(-+\-.?[-^nrt{-}]|[^\-[-\]\p{Cs}]/uy;
const QUANTIFIER = /[*+?]|\{\d+(?:,\d*)?\}/y;
const ANY = /[^\n\r]/uy;
const ESCAPES: Readonly<Record<string, number>> = { "\\n": 10, "\\r": 13, "\\t": 9 };

function readCharacter(scanner: Scanner, form: RegExp): number | undefined {
  const written = scanner.read(form);
  return ESCAPES[written] ?? written.codePointAt(written[0] === "\\" ? 1 : 0);
}

/** Reads a class from after its `[`. Like every reader here, it gives undefined for what is not I-Regexp. */
function readClass(scanner: Scanner): RegExp | undefined {
  const negation = scanner.skip("^") ? "^" : "";
  let members = scanner.skip("-") ? "\\-" : "";
  while (!scanner.skip("]")) {
    const member = scanner.skip("-") ? scanner.peek() === "]" && "\\-" : scanner.read(CATEGORY) || readRange(scanner);
    if (!member) return undefined;
    members += member;
  }
  return members === "" ? undefined : new RegExp(`[${negation}${members}]`, "uy");
}

function readRange(scanner: Scanner): string | undefined {
  const low = readCharacter(scanner, CLASS_CHARACTER);
  const isRange = scanner.text[scanner.pos + 1] !== "]" && scanner.skip("-");
  const high = isRange ? readCharacter(scanner, CLASS_CHARACTER) : low;
  if (low === undefined || high === undefined || low > high) return undefined;
  return `\\u{${low.toString(16)}}-\\u{${high.toString(16)}}`;
}

function readAtom(scanner: Scanner): Atom | undefined {
  if (scanner.skip(".")) return ANY;
  if (scanner.skip("[")) return readClass(scanner);
  // RFC 9485's grammar has these two as plain characters, but its mapping to other dialects leaves them anchors.
  if (scanner.skip("^")) return "^";
  if (scanner.skip("$")) return "$";
  const category = scanner.read(CATEGORY);
  return category ? new RegExp(category, "uy") : readCharacter(scanner, CHARACTER);
}

function readPiece(scanner: Scanner, depth: number): Expression | undefined {
  let body: Expression | undefined;
  if (scanner.skip("(")) {
    body = readChoice(scanner, depth + 1);
    if (body === undefined || !scanner.skip(")")) return undefined;
  } else {
    const atom = readAtom(scanner);
    if (atom === undefined) return undefined;
    body = { kind: "atom", atom };
  }
  const quantifier = scanner.read(QUANTIFIER);
  if (quantifier === "") return body;
  if (quantifier.length === 1) {
    return { kind: "repeat", body, min: quantifier === "+" ? 1 : 0, max: quantifier === "?" ? 1 : Infinity };
  }
  const [low, high = low] = quantifier.slice(1, -1).split(",");
  const min = Number(low);
  const max = high === "" ? Infinity : Number(high);
  return min > max ? undefined : { kind: "repeat", body, min, max };
}

function readChoice(scanner: Scanner, depth: number): Expression | undefined {
  if (depth > MAX_NESTING) {
    const reason = `the pattern ${quoted(scanner.text)} nests more than ${MAX_NESTING} levels deep`;
    throw new YamlError("too-deep", reason, { hint: "Use fewer nested groups." });
  }
  const branches: Expression[][] = [];
  do {
    const pieces: Expression[] = [];
    while (scanner.peek() !== "" && scanner.peek() !== "|" && scanner.peek() !== ")") {
      const piece = readPiece(scanner, depth);
      if (piece === undefined) return undefined;
      pieces.push(piece);
    }
    branches.push(pieces);
  } while (scanner.skip("|"));
  return { kind: "choice", branches };
}

function tooCostly(reason: string): YamlError {
  return new YamlError("too-large", reason, { hint: "Use a shorter pattern, or smaller counts in {n,m}." });
}

/** The first state of a pattern, or undefined if it is not I-Regexp. */
export function compilePattern(pattern: string, effort: MatchBudget): State | undefined {
  const scanner = new Scanner(pattern);
  const whole = readChoice(scanner, 0);
  if (whole === undefined || scanner.pos < pattern.length) return undefined;
  let size = 0;

  function state(atom: State["atom"], next: State[]): State {
    size += next.length || 1;
    if (size > MAX_STATES) throw tooCostly(`the pattern ${quoted(pattern)} is too large`);
    return { atom, next, round: 0 };
  }

  /** Built from the end backwards, so that each state is made after those it leads to. */
  function before(next: State, expression: Expression): State {
    if (expression.kind === "atom") return state(expression.atom, [next]);
    if (expression.kind === "choice") {
      const starts = expression.branches.map((pieces) => pieces.reduceRight(before, next));
      return state(undefined, starts);
    }
    const { body, min, max } = expression;
    let first = state(undefined, [next]);
    if (max === Infinity) first.next.push(before(first, body));
    else for (let count = min; count < max; count++) first = state(undefined, [before(first, body), next]);
    for (let count = 0; count < min; count++) first = before(first, body);
    return first;
  }

  const start = before(state("accept", []), whole);
  effort.steps -= size;
  return start;
}

function accepts(atom: number | RegExp, text: string, at: number): boolean {
  if (typeof atom === "number") return atom === text.codePointAt(at);
  atom.lastIndex = at;
  return atom.test(text);
}

/** Whether a pattern matches all of `text` or, if `whole` is false, any part of it. */
export function runPattern(start: State, text: string, whole: boolean, effort: MatchBudget): boolean {
  let current = [start];
  let following: State[] = [];
  for (let at = 0; at <= text.length && current.length > 0; at += (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1) {
    if (effort.steps < 0) throw tooCostly("the patterns in the path take too long to match");
    const round = ++effort.round;
    effort.steps += STEPS_PER_CHARACTER;
    for (let state = current.pop(); state !== undefined; state = current.pop()) {
      effort.steps--;
      if (state.round === round) continue;
      state.round = round;
      const { atom, next } = state;
      if (atom === undefined) for (const each of next) current.push(each);
      else if (typeof atom !== "string") {
        if (accepts(atom, text, at)) following.push(next[0]);
      } else if (atom === "accept") {
        if (!whole || at === text.length) return true;
      } else if (at === (atom === "^" ? 0 : text.length)) current.push(next[0]);
    }
    [current, following] = [following, current];
    if (!whole) current.push(start);
  }
  return false;
}

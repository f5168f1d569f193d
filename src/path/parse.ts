// The grammar of RFC 9535, with the short forms that YAML users type. None of those is a valid RFC query.

import { indexOfName } from "../errors/key-path.js";
import { quoted } from "../text/display.js";
import { Scanner } from "./scanner.js";
import {
  type Comparison,
  isSingular,
  keySelector,
  type Operand,
  type Query,
  type Segment,
  type Selector,
  segmentOf,
  type Test,
  WILDCARD,
} from "./syntax.js";

/** A term of a filter, before its context decides whether it must be a value or a test. */
type Term = Operand | Extract<Test, { readonly kind: "match" | "search" }>;

const COMPARISONS: readonly Comparison[] = ["==", "!=", "<=", ">=", "<", ">"];
const QUOTE_HINT = "Put a key that holds spaces or punctuation in quotes, as in a.'b c' or a['b.c'].";
const FILTER_HINT = "A filter compares with == != < <= > >= and joins tests with && and ||, as in [?@.name == 'app'].";

/** Reads the text of a path, or throws a `YamlError` that points into it. */
export function parseSegments(text: string): Segment[] {
  const scanner = new Scanner(text);
  if (text === "") throw scanner.error("the path is empty", `Write $ for the root, or [''] for the empty key.`);
  const segments: Segment[] = [];
  if (text === ".") return segments;
  if (!scanner.isShort) scanner.pos++;
  else if (text[0] !== "." && text[0] !== "[") segments.push(segmentOf(readShorthand(scanner)));
  readSegments(scanner, segments);
  if (scanner.pos < text.length) throw scanner.expected('"." or "["', QUOTE_HINT);
  return segments;
}

/** Sets `isAfterDot`. It is not enumerable, so that `a.b` and `a['b']` stay deeply equal. */
const afterDot = (segment: Segment): Segment => Object.defineProperty(segment, "isAfterDot", { value: true });

function readSegments(scanner: Scanner, segments: Segment[]): Segment[] {
  for (;;) {
    const end = scanner.pos;
    scanner.skipBlanks();
    const dotted = scanner.skip(".");
    const descendant = dotted && scanner.skip(".");
    if (scanner.peek() === "[" && (dotted === descendant || scanner.takesYqForms())) {
      segments.push({ descendant, selectors: readBrackets(scanner) });
    } else if (dotted) {
      // The dot of `$.a` cannot be part of a key, and nor can one before a quote.
      const mayBeInKey = !scanner.atQuote() && (segments.length > 0 || end === 0);
      const segment = segmentOf(readShorthand(scanner), descendant);
      segments.push(mayBeInKey ? afterDot(segment) : segment);
    } else {
      scanner.pos = end;
      return segments;
    }
  }
}

/** Reads what follows a dot. */
function readShorthand(scanner: Scanner): Selector {
  if (scanner.skip("*")) return WILDCARD;
  if (scanner.atQuote()) return keySelector(scanner.readString(), undefined);
  const name = scanner.readKey();
  if (name === "") throw scanner.expected("a key", missingKeyHint(scanner));
  const index = indexOfName(name);
  return keySelector(name, index, index !== undefined);
}

function missingKeyHint(scanner: Scanner): string {
  if (scanner.peek() === "[") return "Leave out the dot before a bracket, as in a[0].";
  return scanner.peek() === "" ? "Add a key or * after the dot, or remove the dot." : QUOTE_HINT;
}

function readBrackets(scanner: Scanner): Selector[] {
  if (scanner.takesYqForms() && scanner.skip("[]")) return [WILDCARD];
  const open = scanner.pos++;
  const selectors: Selector[] = [];
  scanner.skipBlanks();
  do selectors.push(readSelector(scanner));
  while (scanner.skipSpaced(","));
  scanner.skipBlanks();
  if (scanner.skip("]")) return selectors;
  if (scanner.peek() === "") throw scanner.error('this "[" in the path is never closed', 'Add the closing "]".', open);
  const hint = selectors.at(-1)?.kind === "filter" ? FILTER_HINT : "Separate selectors with commas, as in [0, 2].";
  throw scanner.expected('"," or "]"', hint);
}

function readSelector(scanner: Scanner): Selector {
  if (scanner.skip("*")) return WILDCARD;
  if (scanner.atQuote()) return keySelector(scanner.readString(), undefined);
  if (scanner.skip("?")) {
    scanner.skipBlanks();
    const from = scanner.pos;
    const test = readTest(scanner);
    return { kind: "filter", test, text: scanner.text.slice(from, scanner.pos) };
  }
  const start = scanner.readInteger();
  if (scanner.skipSpaced(":")) {
    const end = scanner.readInteger();
    const step = scanner.skipSpaced(":") ? scanner.readInteger() : undefined;
    return { kind: "slice", start, end, step: step ?? 1 };
  }
  if (start !== undefined) return keySelector(undefined, start);
  throw scanner.expected(
    "a selector",
    "Brackets hold a quoted key, an index, a slice, * or a filter that starts with ?.",
  );
}

function readTest(scanner: Scanner): Test {
  const readConjunction = (): Test => readJoined(scanner, "and", () => readBasicTest(scanner));
  return scanner.nested(() => readJoined(scanner, "or", readConjunction));
}

function readJoined(scanner: Scanner, kind: "and" | "or", readPart: () => Test): Test {
  const tests = [readPart()];
  while (scanner.skipSpaced(kind === "and" ? "&&" : "||")) tests.push(readPart());
  return tests.length === 1 ? tests[0] : { kind, tests };
}

function readBasicTest(scanner: Scanner): Test {
  const negated = scanner.skipSpaced("!");
  const test = scanner.skipSpaced("(") ? readGroup(scanner) : readComparisonOrTerm(scanner, negated);
  return negated ? { kind: "not", test } : test;
}

function readGroup(scanner: Scanner): Test {
  const test = readTest(scanner);
  scanner.skipBlanks();
  if (!scanner.skip(")")) throw scanner.expected('")"', FILTER_HINT);
  return test;
}

function readComparisonOrTerm(scanner: Scanner, negated: boolean): Test {
  const start = scanner.pos;
  const term = readTerm(scanner);
  const operator = COMPARISONS.find((each) => scanner.skipSpaced(each));
  if (operator === undefined) {
    if (term.kind === "query" || term.kind === "match" || term.kind === "search") return term;
    throw scanner.error("this value in the filter is not compared with anything", FILTER_HINT, start);
  }
  if (negated) throw scanner.error('"!" cannot stand right before a comparison', "Write !(a == b).", start);
  return { kind: "compare", operator, left: asOperand(scanner, term, start), right: readOperand(scanner) };
}

function readOperand(scanner: Scanner): Operand {
  const start = scanner.pos;
  return asOperand(scanner, readTerm(scanner), start);
}

/** RFC 9535 §2.4.3: only a literal, a singular query or a function that gives a value is a value. */
function asOperand(scanner: Scanner, term: Term, start: number): Operand {
  if ("pattern" in term) {
    throw scanner.error(`${term.kind}() is a test, not a value`, 'Use it alone, or after "!".', start);
  }
  if (term.kind === "query" && !term.segments.every(isSingular)) {
    const hint = "Use only keys and indexes here, or test the matches with a filter, as in @.tags[?@ == 'x'].";
    throw scanner.error("this path can match several values, but one is needed", hint, start);
  }
  return term;
}

function readQuery(scanner: Scanner): Query {
  const absolute = scanner.skip("$");
  if (!absolute && !scanner.skip("@")) throw scanner.expected("a path", "Start it with @ or $, as in @.items[*].");
  return { kind: "query", absolute, segments: readSegments(scanner, []) };
}

function readTerm(scanner: Scanner): Term {
  if (scanner.peek() === "@" || scanner.peek() === "$") return readQuery(scanner);
  const value = scanner.atQuote() ? scanner.readString() : scanner.readNumber();
  if (value !== undefined) return { kind: "literal", value };
  const start = scanner.pos;
  const word = scanner.readName();
  if (word === "") throw scanner.expected("a value", FILTER_HINT);
  if (word === "null") return { kind: "literal", value: null };
  if (word === "true" || word === "false") return { kind: "literal", value: word === "true" };
  if (!scanner.skip("(")) {
    const hint = 'Put text in quotes, start a path with "@.", and put "(" right after the name of a function.';
    throw scanner.error(`the filter has the bare word ${quoted(word)}`, hint, start);
  }
  scanner.skipBlanks();
  const call = scanner.nested(() => readArguments(scanner, word, start));
  scanner.skipBlanks();
  if (scanner.skip(")")) return call;
  throw scanner.expected('")"', `${word}() takes ${"pattern" in call ? "two arguments" : "one argument"}.`);
}

function readArguments(scanner: Scanner, name: string, start: number): Term {
  if (name === "length") return { kind: name, operand: readOperand(scanner) };
  if (name === "count" || name === "value") return { kind: name, query: readQuery(scanner) };
  if (name !== "match" && name !== "search") {
    const hint = "The functions are length, count, value, match and search.";
    throw scanner.error(`the filter calls the unknown function ${quoted(name)}`, hint, start);
  }
  const subject = readOperand(scanner);
  if (!scanner.skipSpaced(",")) throw scanner.expected('","', `${name}() takes a value and a pattern.`);
  return { kind: name, subject, pattern: readOperand(scanner) };
}

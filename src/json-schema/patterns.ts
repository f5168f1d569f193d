// A schema's patterns. The runtime's matcher backtracks, and `^(a+-?)*$` can keep it busy for years, so it gets only the
// work that is sure to be short. The rest is matched by following all the places that a pattern can reach at once.

import { SchemaError } from "./registry.js";

/** The places in a text that some part of a pattern leads to, from those given. */
type Step = (from: ReadonlySet<number>, run: Run) => Set<number>;

interface Run {
  readonly text: string;
  stepsLeft: number;
}

const TOKEN =
  /\\(?:[pP]\{[^}]*\}|u\{[\da-fA-F]+\}|u[dD][89abAB][\da-fA-F]{2}\\u[\da-fA-F]{4}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|k<[^>]*>|.)|\[(?:\\.|[^\]\\])*\]|\((?:\?(?:[:=!]|<[=!]|<[^>]*>))?|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gsu;
const QUANTIFIER = /^(?:([*+?])|\{(\d+)(,?)(\d*)\})/;
/** The most steps of backtracking that the runtime may need, and the most that are taken here for one text. */
const MOST_STEPS = 20_000_000;

function rangeOf(token: string | undefined): [least: number, most: number] | undefined {
  const [whole, sign, least, comma, most] = QUANTIFIER.exec(token ?? "") ?? [];
  if (whole === undefined) return undefined;
  if (sign !== undefined) return [Number(sign === "+"), sign === "?" ? 1 : Infinity];
  return [Number(least), comma ? Number(most || Infinity) : Number(least)];
}

function repeated(step: Step, [least, most]: [number, number]): Step {
  return (from, run) => {
    let last: ReadonlySet<number> = from;
    for (let count = 0; count < least && last.size > 0; count++) last = step(last, run);
    const reached = new Set(last);
    for (let count = least; count < most && last.size > 0; count++)
      last = new Set([...step(last, run)].filter((at) => !reached.has(at) && reached.add(at)));
    return reached;
  };
}

/** One character, or a test such as `^` or `\b`, which the runtime can answer at once. */
function atom(token: string, flags: string): Step {
  if (/^\\[1-9k]/.test(token)) throw new SchemaError("a pattern that repeats a group cannot also refer back to one");
  const pattern = new RegExp(token, `${flags}y`);
  return (from, run) => {
    run.stepsLeft -= from.size + 1;
    if (run.stepsLeft < 0) throw new SchemaError("one of its patterns takes too long");
    const reached = new Set<number>();
    for (const at of from) {
      pattern.lastIndex = at;
      if (pattern.test(run.text)) reached.add(pattern.lastIndex);
    }
    return reached;
  };
}

const everywhere = ({ text }: Run): Set<number> => new Set(Array(text.length + 1).keys());

function group(opener: string, inner: Step): Step {
  const [, behind, sign] = /^\(\?(<?)([=!])/.exec(opener) ?? [];
  if (sign === undefined) return inner;
  return (from, run) => {
    const ends = behind ? inner(everywhere(run), run) : undefined;
    return new Set([...from].filter((at) => (ends?.has(at) ?? inner(new Set([at]), run).size > 0) === (sign === "=")));
  };
}

/** Reads alternatives up to a closing parenthesis. `tokens` is in reverse order. */
function readChoice(tokens: string[], flags: string): Step {
  const choices: Step[][] = [[]];
  for (let token = tokens.pop(); token !== undefined && token !== ")"; token = tokens.pop()) {
    if (token === "|") choices.push([]);
    else {
      const step = token[0] === "(" ? group(token, readChoice(tokens, flags)) : atom(token, flags);
      const range = rangeOf(tokens.at(-1));
      if (range !== undefined) tokens.pop();
      choices[choices.length - 1].push(range === undefined ? step : repeated(step, range));
    }
  }
  const follow = (steps: Step[], from: ReadonlySet<number>, run: Run): ReadonlySet<number> =>
    steps.reduce((places, step) => (places.size === 0 ? places : step(places, run)), from);
  return (from, run) => new Set(choices.flatMap((steps) => [...follow(steps, from, run)]));
}

/** The length of the longest text on which backtracking is sure to be short. */
function longestQuick(tokens: readonly string[]): number {
  /** For each open group, whether it has a choice in it. */
  const open = [false];
  let [loops, choices, isClosed] = [tokens[0] === "^" ? 0 : 1, 1, false];
  for (const token of tokens) {
    const [least, most] = rangeOf(token) ?? [1, 1];
    if (most > 1 && isClosed) return 0;
    if (most - least > 1) loops++;
    else if (most > least) choices *= 2;
    isClosed = token === ")" && open.pop() === true;
    if (isClosed) choices *= 2;
    if (token[0] === "(") open.push(false);
    else if (token === "|" || most > least || isClosed) open[open.length - 1] = true;
  }
  return (MOST_STEPS / choices) ** (1 / Math.max(loops, 1));
}

/** Compiles a pattern. One such as `[\w-.]`, which most validators take, is valid only without the Unicode flag. */
export function compilePattern(written: string): (text: string) => boolean {
  // Schemas that come from Go write this flag into the pattern.
  const [source, flags] = written.startsWith("(?i)") ? [written.slice("(?i)".length), "i"] : [written, ""];
  let pattern: RegExp;
  try {
    pattern = new RegExp(source, `${flags}u`);
  } catch {
    pattern = new RegExp(source, flags);
  }
  const tokens = source.match(TOKEN) ?? [];
  const longest = longestQuick(tokens);
  let whole: Step | undefined;
  return (text: string): boolean => {
    if (text.length <= longest) return pattern.test(text);
    whole ??= readChoice(tokens.toReversed(), pattern.flags);
    const run = { text, stepsLeft: MOST_STEPS };
    return whole(everywhere(run), run).size > 0;
  };
}

// Runs CEL as the API server does. The package lets nothing of its own be replaced, so an expression is written out
// again with calls of the functions here wherever the package would give another answer.

import { type ASTNode, Environment, EvaluationError, Optional } from "@marcbachmann/cel-js";
import { cached } from "../../input/cached.js";
import { KUBERNETES } from "../kubernetes/formats.js";

type Program = (context: Readonly<Record<string, unknown>>) => unknown;
type List = readonly unknown[];

/** The lists whose order does not count, each with the keys that tell its items apart. A set has none. */
export const unordered: WeakMap<List, readonly string[] | undefined> = new WeakMap();

const FAILURES =
  /^(?:no_such_key|(?:division|modulo)_by_zero|index_out_of_(?:range|bounds)|int_conversion_error|invalid_duration)$/;

/** Whether the server meets an error too, and fails the rule for it. Any other may be the package's own. */
export const isFailure = (error: unknown): error is EvaluationError =>
  error instanceof EvaluationError && FAILURES.test(error.code);

function isEqual(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b))
    return (
      a.length === b.length && (unordered.has(a) ? hasAll(b, a) : a.every((item, index) => isEqual(item, b[index])))
    );
  if (a instanceof Map && b instanceof Map)
    return a.size === b.size && [...a].every(([key, part]) => isEqual(part, b.get(key)));
  if (a instanceof Optional && b instanceof Optional) return isEqual(a.orValue(undefined), b.orValue(undefined));
  if (typeof a === "string" || a === undefined || b === undefined) return a === b;
  // Times and durations are equal if they come to the same number.
  if (typeof a === "object" && typeof a?.valueOf() === "number") return a.valueOf() === b?.valueOf();
  return run("self[0] == self[1]", [a, b], false) === true;
}

const indexIn = (list: List, item: unknown): number => list.findIndex((each) => isEqual(item, each));
const hasAll = (list: List, items: List): boolean => items.every((item) => indexIn(list, item) >= 0);

function sum(a: unknown, b: unknown): unknown {
  if (!Array.isArray(a) || !Array.isArray(b)) return run("self[0] + self[1]", [a, b], false);
  if (!unordered.has(a)) return [...a, ...b];
  const [keys, all] = [unordered.get(a), [...a]];
  const identity = (item: unknown): unknown => (keys && item instanceof Map ? keys.map((key) => item.get(key)) : item);
  for (const item of b) {
    const index = indexIn(all.map(identity), identity(item));
    all[index < 0 ? all.length : index] = item;
  }
  unordered.set(all, keys);
  return all;
}

/** The characters of a text from one place to another. CEL counts code points. */
function substring(text: string, start: bigint, end?: bigint): string {
  const chars = [...text];
  const last = Number(end ?? chars.length);
  if (start < 0 || start > last || last > chars.length)
    throw new EvaluationError({ code: "index_out_of_range", message: "index out of range" });
  return chars.slice(Number(start), last).join("");
}

/** A double as Go writes it, with an exponent of two digits or more if it is very small or from a million up. */
function textOf(value: unknown): unknown {
  const isPlain =
    typeof value !== "number" ||
    value === 0 ||
    !Number.isFinite(value) ||
    (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e6);
  return isPlain ? run("string(self)", value, false) : value.toExponential().replace(/(?<=[-+])\d$/, "0$&");
}

const pointsBefore = (text: string, index: number): bigint => BigInt(index < 0 ? -1 : [...text.slice(0, index)].length);
const split = (text: string, separator: string): string[] => (separator === "" ? [...text] : text.split(separator));
const matches = (text: string, pattern: string): boolean => KUBERNETES.patternOf(pattern)(text);

/** Unlike the formats, these take no zero before a number, and no IPv4 address in the form of IPv6. */
const isAddress = (text: string, ...formats: string[]): boolean =>
  formats.some((name) => KUBERNETES.hasFormat(text, name)) &&
  !/(?:^|[./])0\d+(?:[./]|$)|^[0:]+:ffff:(?:[\d.]+|\w+:\w+)(?:\/|$)/i.test(text);

/** By signature. The package knows each by its name with `_` before it. */
const FUNCTIONS: Readonly<Record<string, (...values: never[]) => unknown>> = {
  "equal(dyn, dyn): bool": isEqual,
  "plus(dyn, dyn): dyn": sum,
  "string(dyn): string": textOf,
  "isIP(string): bool": (text: string) => isAddress(text, "ipv4", "ipv6"),
  "isCIDR(string): bool": (text: string) => isAddress(text, "cidr"),
  "isURL(string): bool": (text: string) => KUBERNETES.hasFormat(text, "uri"),
  "duration(dyn): google.protobuf.Duration": (text: unknown) =>
    typeof text === "string" ? run("duration(self)", text.replace(/^[-+]?0$/, "0s").replaceAll("μ", "u"), false) : text,
  "matches(string, string): bool": matches,
  "string.matches(string): bool": matches,
  "string.lowerAscii(): string": (text: string) => text.replace(/[A-Z]+/g, (part) => part.toLowerCase()),
  "string.upperAscii(): string": (text: string) => text.replace(/[a-z]+/g, (part) => part.toUpperCase()),
  "string.indexOf(string): int": (text: string, part: string) => pointsBefore(text, text.indexOf(part)),
  "string.lastIndexOf(string): int": (text: string, part: string) => pointsBefore(text, text.lastIndexOf(part)),
  "string.substring(int): string": substring,
  "string.substring(int, int): string": substring,
  "string.charAt(int): string": (text: string, at: bigint) => [...substring(text, at)][0] ?? "",
  "string.split(string): list<string>": split,
  "string.replace(string, string): string": (text: string, old: string, fresh: string) =>
    text.replaceAll(old, () => fresh),
  "list.indexOf(dyn): int": (list: List, item: unknown) => BigInt(indexIn(list, item)),
  "list.lastIndexOf(dyn): int": (list: List, item: unknown) =>
    BigInt(list.findLastIndex((each) => isEqual(item, each))),
  "list.isSorted(): bool": (list: number[]) => list.every((item, index) => index === 0 || list[index - 1] <= item),
  "list.sum(): dyn": (list: List) => (list.length === 0 ? 0n : list.reduce(sum)),
  "contains(list, list): bool": hasAll,
  "equivalent(list, list): bool": (a: List, b: List) => hasAll(a, b) && hasAll(b, a),
  "intersects(list, list): bool": (a: List, b: List) => a.some((item) => indexIn(b, item) >= 0),
};

/** Each of those as `.name/1` if it is a method of one argument, or as `name/1` if it is a function. */
const OWN_CALLS = new Set(
  Object.keys(FUNCTIONS).map((signature) => {
    const [, name, parameters] = /(\.?\w+)\((.*)\)/.exec(signature) as string[];
    return `${name}/${parameters === "" ? 0 : parameters.split(",").length}`;
  }),
);

function call(name: string, values: readonly ASTNode[]): string {
  const own = OWN_CALLS.has(`${name}/${values.length}`) ? name.replace(/\w+/, "_$&") : name;
  return `${own}(${values.map(written)})`;
}

const isPath = (node: ASTNode): boolean =>
  node.op === "id" || ((node.op === "." || node.op === ".?") && isPath(node.args[0]));

/** An expression's text for the package. */
function written(node: ASTNode): string {
  switch (node.op) {
    case "value":
      return `(${node.input.slice(node.start, node.end)})`;
    case "id":
      // A new resource has no older self.
      return node.args === "oldSelf" ? "dyn(optional.none())" : node.args;
    case ".":
    case ".?":
      return `${written(node.args[0])}${node.op}${node.args[1]}`;
    case "[]":
    case "[?]":
      return `${written(node.args[0])}${node.op.slice(0, -1)}${written(node.args[1])}]`;
    case "list":
      return `[${node.args.map(written)}]`;
    case "map":
      return `{${node.args.map((entry) => entry.map(written).join(": "))}}`;
    case "?:":
      return `(${written(node.args[0])} ? ${written(node.args[1])} : ${written(node.args[2])})`;
    case "!_":
    case "-_":
      return `(${node.op[0]}${written(node.args)})`;
    case "call": {
      const [name, [first]] = node.args;
      // The package's `has` takes only names with dots between them.
      return name === "has" && first.op === "." && !isPath(first)
        ? `cel.bind(_it, dyn(${written(first.args[0])}), has(_it.${first.args[1]}))`
        : call(...node.args);
    }
    case "rcall": {
      const [name, target, values] = node.args;
      return target.op === "id" && target.args === "sets"
        ? call(name, values)
        : written(target) + call(`.${name}`, values);
    }
    default: {
      const isPlain = node.args.some(({ op }) => op === "value");
      if (node.op === "+" && !isPlain) return call("plus", node.args);
      if ((node.op === "==" || node.op === "!=") && !isPlain)
        return `(${node.op === "!=" ? "!" : ""}${call("equal", node.args)})`;
      return `(${node.args.map(written).join(` ${node.op} `)})`;
    }
  }
}

function newEnvironment(): Environment {
  const environment = new Environment({
    unlistedVariablesAreDyn: true,
    homogeneousAggregateLiterals: false,
    enableOptionalTypes: true,
  });
  for (const [signature, own] of Object.entries(FUNCTIONS))
    environment.registerFunction(signature.replace(/\w+\(/, "_$&"), (...values: unknown[]) => {
      try {
        return own(...(values as never[]));
      } catch (error) {
        if (!isFailure(error)) made.gap = error;
        throw error;
      }
    });
  return environment;
}

/** `gap` is the error of a call that only the server could have answered. `||` and `exists` may throw another in its place. */
const made: { environment?: Environment; gap?: unknown } = {};
const programs = new Map<string, Program>();

/** The value of an expression. Unless `asServer`, it has the meaning that the package gives it. */
export function run(expression: string, self: unknown, asServer = true): unknown {
  made.environment ??= newEnvironment();
  const { environment } = made;
  const program = cached(programs, `${asServer} ${expression}`, () => {
    const parsed = environment.parse(expression);
    return (asServer ? environment.parse(written(parsed.ast)) : parsed) as Program;
  });
  if (!asServer) return program({ self });
  made.gap = undefined;
  try {
    return program({ self });
  } catch (error) {
    throw made.gap ?? error;
  }
}

// The CEL rules of a CRD. This folder is a part of its own in the build, so that the package is read only for them.

import { Environment } from "@marcbachmann/cel-js";
import { cached } from "../../input/cached.js";
import { readBase64 } from "../../schema/binary.js";
import { printable } from "../../text/display.js";
import { KUBERNETES } from "../kubernetes/formats.js";
import { isKeywords, type Keywords } from "../registry.js";
import type { Violation } from "../violation.js";

/** A value whose schema has rules. */
export interface Site {
  readonly schema: Keywords;
  readonly value: unknown;
  readonly path: Violation["path"];
}

type Program = (context: Readonly<Record<string, unknown>>) => unknown;

const RESERVED =
  /^(?:true|false|null|in|as|break|const|continue|else|for|function|if|import|let|loop|package|namespace|return|var|void|while)$/;
const ESCAPES: Readonly<Record<string, string>> = { __: "underscores", ".": "dot", "-": "dash", "/": "slash" };
/** A string literal, or a call of `matches`, which the package would give to JavaScript's matcher. */
const LITERAL_OR_MATCHES =
  /[rR]?(?:'{3}[\s\S]*?'{3}|"{3}[\s\S]*?"{3}|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")|\.matches\(/g;

function newEnvironment(): Environment {
  const environment = new Environment({
    unlistedVariablesAreDyn: true,
    homogeneousAggregateLiterals: false,
    enableOptionalTypes: true,
  });
  const hasFormat =
    (...names: string[]) =>
    (text: string): boolean =>
      names.some((name) => KUBERNETES.hasFormat(text, name));
  // Unlike the formats, these take no zero before a number.
  const isStrict =
    (test: (text: string) => boolean) =>
    (text: string): boolean =>
      test(text) && !/(?:^|\.)0\d+(?:[./]|$)/.test(text);
  return environment
    .registerFunction("string.matchesRe2(string): bool", (text: string, pattern: string) =>
      KUBERNETES.patternOf(pattern)(text),
    )
    .registerFunction("isIP(string): bool", isStrict(hasFormat("ipv4", "ipv6")))
    .registerFunction("isCIDR(string): bool", isStrict(hasFormat("cidr")))
    .registerFunction("isURL(string): bool", hasFormat("uri"));
}

const made: { environment?: Environment } = {};
const programs = new Map<string, Program>();

function run(expression: string, self: unknown): unknown {
  made.environment ??= newEnvironment();
  const { environment } = made;
  const source = (): string =>
    expression.replace(LITERAL_OR_MATCHES, (token) => (token[0] === "." ? ".matchesRe2(" : token));
  return cached(programs, expression, () => environment.parse(source()) as Program)({ self });
}

/** A value with the types that its schema gives it in CEL. */
function typed(schema: unknown, value: unknown): unknown {
  const own = isKeywords(schema) ? schema : {};
  if (typeof value === "number") return own.type !== "number" && Number.isInteger(value) ? BigInt(value) : value;
  if (typeof value === "string") {
    if (own.format === "duration") return run("duration(self)", value);
    return own.format === "date-time" || own.format === "date"
      ? new Date(value)
      : own.format === "byte"
        ? readBase64(value)
        : value;
  }
  if (Array.isArray(value)) return value.map((item) => typed(own.items, item));
  if (!isKeywords(value)) return value;
  const properties = isKeywords(own.properties) ? own.properties : undefined;
  const entries = Object.entries(value).flatMap(([key, part]): [string, unknown][] => {
    if (properties === undefined) return [[key, typed(own.additionalProperties, part)]];
    // A field that is null counts as not there.
    if (part === null) return [];
    const escaped = RESERVED.test(key) ? `__${key}__` : key.replace(/__|[./-]/g, (sign) => `__${ESCAPES[sign]}__`);
    const inner = typed(Object.hasOwn(properties, key) ? properties[key] : undefined, part);
    return [
      [key, inner],
      [escaped, inner],
    ];
  });
  return new Map(entries);
}

function messageOf({ rule, message, messageExpression }: Keywords, self: unknown): string {
  try {
    if (typeof messageExpression === "string") return String(run(messageExpression, self));
  } catch {
    // The server too falls back on the fixed message.
  }
  return typeof message === "string" ? message : `must pass the rule ${String(rule).trim().replace(/\s+/g, " ")}`;
}

/** The violations of the rules at some values. A rule that cannot be evaluated here is added to `unchecked`. */
export function ruleViolations(sites: readonly Site[], unchecked: Set<string>, hasWildcard: boolean): Violation[] {
  const found: Violation[] = [];
  for (const { schema, value, path } of sites) {
    let self: unknown;
    for (const own of (schema["x-kubernetes-validations"] as unknown[]).filter(isKeywords)) {
      const rule = String(own.rule);
      const isTransition = /\boldSelf\b/.test(rule);
      // A rule about a change does not apply to a new resource.
      if (isTransition && own.optionalOldSelf !== true) continue;
      try {
        if (hasWildcard) throw new Error("a value is not known");
        self ??= typed(schema, value);
        if (run(isTransition ? rule.replace(/\boldSelf\b/g, "dyn(optional.none())") : rule, self) !== false) continue;
        const steps = Array.from(
          String(own.fieldPath ?? "").matchAll(/\.([^.[]+)|\['([^']*)'\]/g),
          ([, name, key]) => name ?? key,
        );
        const isThere = steps.reduce((outer, key) => (isKeywords(outer) ? outer[key] : undefined), value) !== undefined;
        found.push({ message: printable(messageOf(own, self)), path: isThere ? [...path, ...steps] : path });
      } catch (error) {
        const key = /no such key: (\S+)/i.exec((error as Error).message)?.[1];
        if (key === undefined) unchecked.add(rule);
        else
          found.push({
            message: printable(
              `${messageOf({ ...own, messageExpression: undefined }, self)} (it needs the key "${key}")`,
            ),
            path,
          });
      }
    }
  }
  return found;
}

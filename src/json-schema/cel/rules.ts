// The CEL rules of a CRD. This folder is a part of its own in the build, so that the package is read only for them.

import { readBase64 } from "../../schema/binary.js";
import { printable } from "../../text/display.js";
import { isKeywords, type Keywords } from "../registry.js";
import type { Violation } from "../violation.js";
import { isFailure, run, unordered } from "./programs.js";

/** A value whose schema has rules. */
export interface Site {
  readonly schema: Keywords;
  readonly value: unknown;
  readonly path: Violation["path"];
}

const RESERVED =
  /^(?:true|false|null|in|as|break|const|continue|else|for|function|if|import|let|loop|package|namespace|return|var|void|while)$/;
const ESCAPES: Readonly<Record<string, string>> = { __: "underscores", ".": "dot", "-": "dash", "/": "slash" };
const STRING_OR_COMMENT = /\/\/.*|'{3}[\s\S]*?'{3}|"{3}[\s\S]*?"{3}|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"/g;

const fieldName = (key: string): string =>
  RESERVED.test(key) ? `__${key}__` : key.replace(/__|[./-]/g, (sign) => `__${ESCAPES[sign]}__`);

/** The format also allows units such as days, which CEL does not read. A rule that gets such a text cannot be evaluated. */
function durationOf(text: string): unknown {
  try {
    return run("duration(self)", text);
  } catch {
    throw new Error("a duration is not in Go's form");
  }
}

/** A value with the types that its schema gives it in CEL. */
function typed(schema: unknown, value: unknown): unknown {
  const own = isKeywords(schema) ? schema : {};
  if (typeof value === "number") return own.type !== "number" && Number.isInteger(value) ? BigInt(value) : value;
  if (typeof value === "string") {
    if (own.format === "duration") return durationOf(value);
    return own.format === "date-time" || own.format === "date"
      ? new Date(value)
      : own.format === "byte"
        ? readBase64(value)
        : value;
  }
  if (Array.isArray(value)) {
    const list = value.map((item) => typed(own.items, item));
    if ((own["x-kubernetes-list-type"] ?? "atomic") !== "atomic")
      unordered.set(list, own["x-kubernetes-list-map-keys"] as string[] | undefined);
    return list;
  }
  if (!isKeywords(value)) return value;
  const properties = isKeywords(own.properties) ? own.properties : undefined;
  const entries = Object.entries(value).flatMap(([key, part]): [string, unknown][] => {
    if (properties === undefined) return [[key, typed(own.additionalProperties, part)]];
    // A field that is null counts as not there.
    if (part === null) return [];
    const inner = typed(Object.hasOwn(properties, key) ? properties[key] : undefined, part);
    return [
      [key, inner],
      [fieldName(key), inner],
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
      const isTransition = /\boldSelf\b/.test(rule.replace(STRING_OR_COMMENT, ""));
      // A rule about a change does not apply to a new resource.
      if (isTransition && own.optionalOldSelf !== true) continue;
      try {
        if (hasWildcard) throw new Error("a value is not known");
        self ??= typed(schema, value);
        if (run(rule, self) !== false) continue;
        const steps = Array.from(
          String(own.fieldPath ?? "").matchAll(/\.([^.[]+)|\['([^']*)'\]/g),
          ([, name, key]) => name ?? key,
        );
        const isThere = steps.reduce((outer, key) => (isKeywords(outer) ? outer[key] : undefined), value) !== undefined;
        found.push({ message: printable(messageOf(own, self)), path: isThere ? [...path, ...steps] : path });
      } catch (error) {
        if (isFailure(error)) {
          const cause = error.message.split("\n")[0].replace(/^no such key: (.+)/i, 'it needs the key "$1"');
          found.push({
            message: printable(`${messageOf({ ...own, messageExpression: undefined }, self)} (${cause})`),
            path,
          });
        } else unchecked.add(rule);
      }
    }
  }
  return found;
}

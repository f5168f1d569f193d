// The keys that a validator ignores, where it has no JSON Schema to say so. It is run on a copy of its input that
// notes each key that is read.

import { isPlainObject } from "../../input/classes.js";
import { isObject } from "../../input/options.js";
import { setOwn } from "../../input/own-keys.js";
import { keyOf, type StandardSchema, validate } from "./standard.js";
import { type DroppedKey, keysDroppedByValibot } from "./valibot.js";

/** A mapping of the input, and what was asked of it. */
interface Watched {
  readonly path: readonly string[];
  readonly keys: readonly string[];
  readonly asked: Set<string>;
  readonly proxy: object;
}

/** What libraries ask of any object to learn its type. */
const PROBES = /^(?:then|catch|constructor|toJSON|toString|valueOf|length|_tag|_op|__proto__)$/;

function watch(value: unknown, path: readonly string[], all: Watched[], outer: readonly unknown[]): unknown {
  if ((!Array.isArray(value) && !isPlainObject(value)) || outer.includes(value)) return value;
  const inner = (part: unknown, key: string | number): unknown =>
    watch(part, [...path, String(key)], all, [...outer, value]);
  if (Array.isArray(value)) return value.map(inner);
  const copy: Record<string, unknown> = {};
  for (const [key, part] of Object.entries(value as object)) setOwn(copy, key, inner(part, key));
  const asked = new Set<string>();
  const note = (key: string | symbol): void => {
    if (typeof key === "string" && (Object.hasOwn(copy, key) || !PROBES.test(key))) asked.add(key);
  };
  const proxy = new Proxy(copy, {
    get(target: object, key: string | symbol): unknown {
      note(key);
      return Reflect.get(target, key);
    },
    has(target: object, key: string | symbol): boolean {
      note(key);
      return Reflect.has(target, key);
    },
    // `Object.keys` triggers this trap for each existing key, which does not count as reading it.
    getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
      if (!Object.hasOwn(target, key)) note(key);
      return Reflect.getOwnPropertyDescriptor(target, key);
    },
  });
  all.push({ path, keys: Object.keys(copy), asked, proxy });
  return proxy;
}

/** The watched mappings that have passed into a validator's output as they are. */
function passedOn(output: unknown, all: readonly Watched[]): Set<unknown> {
  const proxies = new Set(all.map(({ proxy }) => proxy));
  const reached = new Set<unknown>([output]);
  for (const value of reached) {
    if (!isObject(value)) continue;
    const parts = value instanceof Map || value instanceof Set ? value.values() : Object.values(value);
    for (const part of parts) reached.add(part);
  }
  return new Set([...reached].filter((value) => proxies.has(value as object)));
}

/** Each key of the input that the validator neither reads nor passes on. */
export function ignoredKeys(validator: StandardSchema, input: unknown): DroppedKey[] {
  const described = keysDroppedByValibot(validator, input);
  if (described !== undefined) return described;
  const all: Watched[] = [];
  const verdict = validate(validator, watch(input, [], all, []));
  const unread = all.map(({ path, keys, asked, proxy }) => ({
    path,
    proxy,
    known: [...asked],
    keys: keys.filter((key) => !asked.has(key)),
  }));
  const kept = passedOn(verdict.issues === undefined ? verdict.value : undefined, all);
  const visited = new Set(unread.flatMap(({ path, known }) => known.map((key) => JSON.stringify([...path, key]))));
  // A validator may stop reading a mapping at a mistake in it, or above it.
  const stops = new Set(
    (verdict.issues ?? []).map(({ path = [] }) => JSON.stringify(Array.from(path, (step) => String(keyOf(step))))),
  );
  const isCutShort = (path: readonly string[], keys: readonly string[]): boolean =>
    [...path.map((_, depth) => path.slice(0, depth)), path, ...keys.map((key) => [...path, key])].some((each) =>
      stops.has(JSON.stringify(each)),
    );
  return unread.flatMap(({ path, proxy, known, keys }) => {
    // If no key of a mapping was read, its type has no fields, or else it was passed through or never reached.
    const isEmptyType = verdict.issues === undefined && (path.length === 0 || visited.has(JSON.stringify(path)));
    if (kept.has(proxy) || (known.length === 0 && !isEmptyType) || isCutShort(path, known)) return [];
    return keys.map((key): DroppedKey => ({ message: "unknown key", path, keys: [key], known }));
  });
}

import { isBytes, isDate, isMap, isSet } from "../input/classes.js";
import { setOwn } from "../input/own-keys.js";
import { writeBase64 } from "../schema/binary.js";
import { Tagged } from "../schema/tagged.js";

/** Stands for a value under a tag such as `!include`, which another program will make into anything. */
export const ANYTHING: unique symbol = Symbol("anything");

/** Whether a value is {@link ANYTHING} or has it somewhere inside. */
export function hasWildcard(value: unknown): boolean {
  const parts = new Set([value]);
  for (const part of parts)
    if (typeof part === "object" && part !== null) for (const inner of Object.values(part)) parts.add(inner);
  return parts.has(ANYTHING);
}

/** A value as JSON would have it, which is all that a JSON Schema can speak of. A large integer stays exact. */
export function asJsonData(value: unknown, copies: Map<unknown, unknown> = new Map()): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Tagged) return ANYTHING;
  if (isDate(value)) return value.toISOString();
  if (isBytes(value)) return writeBase64(value);
  if (copies.has(value)) return copies.get(value);
  const copy = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
  copies.set(value, copy);
  const entries = isMap(value) || isSet(value) ? value.entries() : Object.entries(value);
  for (const [key, item] of entries) setOwn(copy, String(key), isSet(value) ? null : asJsonData(item, copies));
  return copy;
}

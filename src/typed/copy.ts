import { isBytes } from "../input/decode.js";
import { setOwn } from "../load/builder.js";

/** A deep copy of plain data, so that two results never share a default. Instances of other classes are shared. */
export function copyOf(value: unknown, copies: Map<unknown, unknown> | undefined = undefined): unknown {
  if (typeof value !== "object" || value === null) return value;
  const made = copies ?? new Map<unknown, unknown>();
  if (made.has(value)) return made.get(value);
  if (value instanceof Date) return new Date(value);
  if (isBytes(value)) return Uint8Array.prototype.slice.call(value);
  if (value instanceof Set) return new Set(value);
  if (value instanceof Map) {
    const map = new Map<unknown, unknown>();
    made.set(value, map);
    for (const [key, item] of value) map.set(key, copyOf(item, made));
    return map;
  }
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return value;
  const copy = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
  made.set(value, copy);
  for (const [key, item] of Object.entries(value)) setOwn(copy, key, copyOf(item, made));
  return copy;
}

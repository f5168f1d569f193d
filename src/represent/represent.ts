// Converts one level of a JavaScript value to its YAML form. The children of the result may still be plain values.

import { type KeyPath, YamlError } from "../errors/error.js";
import { printKeys } from "../errors/key-path.js";
import { classOf, isBytes } from "../input/classes.js";
import { Alias, type Entry, isNode, Mapping, Scalar, Sequence, type YamlNode } from "../nodes/nodes.js";
import { writeBase64 } from "../schema/binary.js";
import type { TagDefinition } from "../schema/define-tag.js";
import { fullTag, shortTag } from "../schema/tag-names.js";
import { Tagged } from "../schema/tagged.js";
import { printable, quoted, shortened } from "../text/display.js";
import type { Span } from "../text/source.js";
import type { DumpSettings } from "./dump-options.js";

/** A value that needs no more representing: a primitive, an array, an object read by its own keys, or a node. */
export type Represented = undefined | null | string | number | bigint | boolean | object;

const BASE64_LINE = 70;
const MOST_STEPS_SHOWN = 12;
/** How many times `toYAML` may hand over to another `toYAML`. */
const MOST_HANDOVERS = 100;

/** The error for a value that has no YAML form. */
export function unsupported(what: string, hint?: string): YamlError {
  return new YamlError("unsupported-value", `${what} cannot be written`, { hint });
}

/** The error for a value that contains itself and is to be written as JSON. */
export const circularInJson = (at: Span | undefined): YamlError =>
  new YamlError("circular-value", "the value contains itself", { hint: "JSON has no aliases.", at });

/** The same error, saying at which path of the value it arose. */
export function atPath(error: YamlError, path: KeyPath): YamlError {
  const steps = path.slice(0, MOST_STEPS_SHOWN).map((key) => (typeof key === "string" ? shortened(key) : key));
  const shown = printable(printKeys(steps)) + (path.length > steps.length ? "…" : "");
  return new YamlError(error.code, `${error.reason}, at ${shown}`, { hint: error.hint, path });
}

/** A quick test that rules out most non-nodes: whether a value is an object other than an array or a plain object. */
export const mayBeNode = (value: unknown): boolean =>
  typeof value === "object" &&
  value !== null &&
  !Array.isArray(value) &&
  Object.getPrototypeOf(value) !== Object.prototype;

/** Whether an object is written by its own keys or items, since it has no `toYAML` or `toJSON`. */
export function isOrdinary(value: object): boolean {
  if (Array.isArray(value)) return !("toYAML" in value || "toJSON" in value);
  if (Object.getPrototypeOf(value) !== Object.prototype || "toYAML" in Object.prototype || "toJSON" in Object.prototype)
    return false;
  // Inherited look-ups miss the runtime's caches when objects have many shapes, so `hasOwn` is faster than `in`.
  return !Object.hasOwn(value, "toYAML") && !Object.hasOwn(value, "toJSON");
}

/**
 * Whether a value is a `Map` that can be written without making nodes. Object keys rule that out: one may be a `<<`.
 */
export function isPlainMap(value: unknown): value is Map<unknown, unknown> {
  if (!(value instanceof Map) || Object.getPrototypeOf(value) !== Map.prototype || "toYAML" in value) return false;
  for (const key of value.keys()) if (typeof key === "object") return false;
  return true;
}

/** Represents the values of one call. The results of user code are cached, so that it runs once for each object. */
export class Representer {
  /**
   * `results` is that cache, keyed by the tag whose `dump` ran (`undefined` for an object's method), then by object.
   */
  constructor(
    readonly settings: DumpSettings,
    private readonly results: Map<TagDefinition | undefined, Map<unknown, unknown>> = new Map(),
  ) {}

  /** A representer for the same call, under other settings. */
  with(changes: Partial<DumpSettings>): Representer {
    return new Representer({ ...this.settings, ...changes }, this.results);
  }

  /** One level of a value. `undefined` comes back for one that is to be left out. */
  represent(value: unknown): Represented {
    return this.representAfter(0, value, this.settings.tags);
  }

  private representAfter(handovers: number, value: unknown, tags: DumpSettings["tags"]): Represented {
    if (value === null || (typeof value !== "object" && typeof value !== "function" && typeof value !== "symbol")) {
      return value as Represented;
    }
    if (isNode(value)) return value;
    if (handovers === MOST_HANDOVERS) throw unsupported("a value whose toYAML or toJSON never gives plain data");
    const definition = tags.find((each) => each.matches?.(value));
    if (definition !== undefined)
      return this.withTag(
        definition.tag,
        this.once(definition, value, () => definition.dump?.(value)),
      );
    if (typeof value !== "object") throw unsupported(`a ${typeof value}`, "Leave it out, or give it a custom tag.");
    const { toYAML, toJSON } = value as { toYAML?: unknown; toJSON?: unknown };
    if (typeof toYAML !== "function") {
      const builtIn =
        value instanceof Tagged ? this.withTag(value.tag, value.value) : representBuiltIn(value, this.settings);
      if (builtIn !== undefined) return builtIn;
    }
    const method = typeof toYAML === "function" ? toYAML : toJSON;
    if (typeof method !== "function") return checkHasData(value);
    const substitute = this.once(undefined, value, () => method.call(value));
    return substitute === value ? checkHasData(value) : this.representAfter(handovers + 1, substitute, tags);
  }

  private once(tag: TagDefinition | undefined, value: unknown, call: () => unknown): unknown {
    const results = this.results.get(tag) ?? new Map<unknown, unknown>();
    if (!results.has(value)) this.results.set(tag, results.set(value, call()));
    return results.get(value);
  }

  private withTag(tag: string, content: unknown): YamlNode {
    const name = quoted(shortTag(tag));
    if (this.settings.json) throw unsupported(`in JSON, the tag ${name}`);
    // The content is not offered to the custom tags, or one that matches its own data would never end.
    const inner = content instanceof Tagged ? undefined : this.representAfter(0, content ?? null, []);
    if (inner === undefined || (isNode(inner) && (inner.tag !== undefined || inner.kind === "alias"))) {
      throw unsupported(`a second tag or an alias under ${name}`);
    }
    return Object.assign(shallowNode(inner), { tag: fullTag(tag) });
  }
}

/** Classes that keep their data in internal slots, so that writing their keys would lose it. */
const OPAQUE = /^(?:Error|RegExp|Promise|Weak\w+|(?:Shared)?ArrayBuffer|DataView|Symbol|\w*Generator|\w+ Iterator)$/;

/** Refuses {@link OPAQUE} classes, and any other built-in that would be written as `{}`, such as `Headers`. */
function checkHasData(value: object): object {
  const name = value instanceof Error ? "Error" : classOf(value);
  const isKeyless = !/^(?:Object|Array|Module)$/.test(name) && Object.keys(value).length === 0;
  if (!OPAQUE.test(name) && !isKeyless) return value;
  throw unsupported(`this ${name}`, "Convert it to plain data, or give it a custom tag.");
}

function representBuiltIn(value: object, settings: DumpSettings): Represented {
  if (isBytes(value)) return settings.json ? writeBase64(value) : new Scalar(binaryText(value), { tag: "!!binary" });
  switch (classOf(value)) {
    case "Date": {
      const text = timestampText(value as Date);
      return settings.json ? text : new Scalar(value, { text, style: "plain" });
    }
    case "Map":
      return new Mapping(Array.from(value as Map<YamlNode, YamlNode>, ([key, item]) => ({ key, value: item })));
    case "Set": {
      if (settings.json) return [...(value as Set<unknown>)];
      return new Mapping(
        Array.from(value as Set<YamlNode>, (key) => ({ key, value: new Scalar(null) })),
        { tag: "!!set" },
      );
    }
    case "Number":
    case "String":
    case "Boolean":
    case "BigInt":
      return value.valueOf();
    default:
      return ArrayBuffer.isView(value) && "length" in value ? Array.from(value as Int8Array) : undefined;
  }
}

function binaryText(bytes: Uint8Array): string {
  const text = writeBase64(bytes);
  return text.length < BASE64_LINE ? text : text.replace(new RegExp(`.{1,${BASE64_LINE}}`, "g"), "$&\n");
}

/** RFC 3339 in UTC, with the fraction's trailing zeros dropped as go-yaml drops them. */
function timestampText(date: Date): string {
  const year = date.getUTCFullYear();
  if (!(year >= 0 && year <= 9999))
    throw unsupported(Number.isNaN(year) ? "an invalid Date" : `a Date in the year ${year}`);
  return date.toISOString().replace(/\.?0*Z$/, "Z");
}

/** A represented value as a new node, whose children are those of the value. */
export function shallowNode(value: Represented): YamlNode {
  if (typeof value !== "object" || value === null) return new Scalar(value ?? null);
  if (Array.isArray(value)) return new Sequence(value);
  if (!isNode(value))
    return new Mapping(Object.entries(value).map(([key, item]: unknown[]): Entry => ({ key, value: item }) as Entry));
  const copy = bareCopy(value);
  Object.assign(copy.hidden, value.hidden, { comments: value.hidden.comments && { ...value.hidden.comments } });
  return Object.assign(copy, value);
}

/** A new node of the same kind. */
function bareCopy({ kind }: YamlNode): YamlNode {
  if (kind === "scalar") return new Scalar(null);
  return kind === "alias" ? new Alias("") : kind === "mapping" ? new Mapping() : new Sequence();
}

/** A value that is not a string or an object, as it is written. */
export function atomText(value: null | undefined | number | bigint | boolean): string {
  return typeof value === "number" ? numberText(value) : String(value ?? null);
}

/** A number as JavaScript prints it, adjusted only so that YAML 1.1 reads it as the same number. */
export function numberText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? ".nan" : value > 0 ? ".inf" : "-.inf";
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0";
  const text = `${value}`;
  const size = Math.abs(value);
  return (size >= 1e21 || size < 1e-6) && !text.includes(".") ? text.replace("e", ".0e") : text;
}

// What a validator's JSON Schema expects at each place. A hint only decides how scalars are read and which keys are
// known; the validator judges the value. Where the schema says nothing or has too many alternatives there is no hint.

import { cached } from "../../input/cached.js";
import { isObject } from "../../input/options.js";
import { jsonSchemaOf, type StandardSchema } from "./standard.js";
import { ValueKind, valueKindOf } from "./value-kinds.js";

/** The keywords that matter here. */
interface JsonSchema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly unknown[];
  readonly oneOf?: readonly unknown[];
  readonly allOf?: readonly unknown[];
  readonly properties?: Readonly<Record<string, unknown>>;
  readonly patternProperties?: Readonly<Record<string, unknown>>;
  readonly additionalProperties?: unknown;
  readonly required?: readonly string[];
  readonly prefixItems?: readonly unknown[];
  readonly items?: unknown;
  readonly additionalItems?: unknown;
}

/** One way to satisfy a schema: all of these at once. The empty list allows anything. */
type Alternative = readonly JsonSchema[];

const ANYTHING: readonly Alternative[] = [[]];
const MOST_ALTERNATIVES = 1024;
const KINDS_BY_TYPE: Readonly<Record<string, ValueKind>> = {
  null: ValueKind.Null,
  boolean: ValueKind.Boolean,
  integer: ValueKind.Integer,
  number: ValueKind.Number,
  string: ValueKind.String,
  object: ValueKind.Mapping,
  array: ValueKind.Sequence,
};

const listOf = <T>(value: readonly T[] | undefined): readonly T[] => (Array.isArray(value) ? value : []);
const literalsOf = (schema: JsonSchema): readonly unknown[] | undefined =>
  "const" in schema ? [schema.const] : Array.isArray(schema.enum) ? schema.enum : undefined;

function ownKinds(schema: JsonSchema): number {
  const literals = literalsOf(schema);
  if (literals !== undefined && !literals.some(isObject))
    return literals.reduce<number>((kinds, value) => kinds | valueKindOf(value), 0);
  if (schema.type === undefined) return ValueKind.Any;
  return [schema.type].flat().reduce((kinds, name) => kinds | (KINDS_BY_TYPE[name] ?? ValueKind.Any), 0);
}

const kindsIn = (alternative: Alternative): number =>
  alternative.reduce((kinds, schema) => kinds & ownKinds(schema), ValueKind.Any);

/** Whether an alternative takes a string and no number, or has a list of types with the string first. */
const startsWithString = (alternative: Alternative): boolean =>
  (kindsIn(alternative) & ValueKind.Number) === 0 ||
  alternative.some(
    ({ type }) => Array.isArray(type) && type.find((name) => /^(?:string|number|integer)$/.test(name)) === "string",
  );

/** Whether a schema has constraints of its own, apart from those of the schemas that it refers to. */
const hasConstraints = (schema: JsonSchema): boolean =>
  /\b(?:type|const|enum|required|\w*[pP]roperties|\w*[iI]tems)\b/.test(Object.keys(schema).join(" "));

/** The ways to satisfy both. */
function intersect(first: readonly Alternative[], second: readonly Alternative[]): readonly Alternative[] {
  if (first.length * second.length > MOST_ALTERNATIVES) return ANYTHING;
  return first.flatMap((a) => second.map((b) => [...new Set([...a, ...b])]));
}

function matches(pattern: string, name: string): boolean {
  try {
    return new RegExp(pattern, "u").test(name);
  } catch {
    return false;
  }
}

/** The schemas that apply to the value under a key. */
function schemasForKey(schema: JsonSchema, name: string): unknown[] {
  const { properties = {}, patternProperties = {}, additionalProperties } = schema;
  const schemas = Object.hasOwn(properties, name) ? [properties[name]] : [];
  for (const [pattern, inner] of Object.entries(patternProperties)) if (matches(pattern, name)) schemas.push(inner);
  return schemas.length === 0 && isObject(additionalProperties) ? [additionalProperties] : schemas;
}

/** The schemas of a list's first items. Before draft 2020-12 they were a list under `items`. */
const prefixOf = (schema: JsonSchema): readonly unknown[] =>
  Array.isArray(schema.items) ? schema.items : listOf(schema.prefixItems);

function schemasForItem(schema: JsonSchema, index: number): unknown[] {
  const inner = prefixOf(schema)[index] ?? (Array.isArray(schema.items) ? schema.additionalItems : schema.items);
  return inner === undefined ? [] : [inner];
}

/** One JSON Schema, and the hints made from it. Equal hints are one object, so a recursive schema has finitely many. */
class SchemaIndex {
  private readonly ids = new Map<JsonSchema, number>();
  private readonly expanded = new Map<unknown, readonly Alternative[]>();
  private readonly hints = new Map<string, SchemaHint>();

  constructor(private readonly root: unknown) {}

  /** The ways to satisfy a schema, with `$ref`, `allOf`, `anyOf` and `oneOf` multiplied out. */
  alternativesOf(given: unknown): readonly Alternative[] {
    if (!isObject(given)) return given === false ? [] : ANYTHING;
    const known = this.expanded.get(given);
    if (known !== undefined) return known;
    // This ends the recursion if the schema refers to itself: the inner use adds no constraint.
    this.expanded.set(given, ANYTHING);
    const schema: JsonSchema = given;
    let alternatives = hasConstraints(schema) ? [[schema]] : ANYTHING;
    if (typeof schema.$ref === "string")
      alternatives = intersect(alternatives, this.alternativesOf(this.target(schema.$ref)));
    for (const part of listOf(schema.allOf)) alternatives = intersect(alternatives, this.alternativesOf(part));
    for (const parts of [schema.anyOf, schema.oneOf])
      if (Array.isArray(parts)) alternatives = intersect(alternatives, parts.flatMap(this.alternativesOf, this));
    this.expanded.set(given, alternatives);
    return alternatives;
  }

  hintFor(alternatives: readonly Alternative[]): SchemaHint | undefined {
    if (alternatives.length === 0 || alternatives.some((alternative) => alternative.length === 0)) return undefined;
    const idOf = (schema: JsonSchema): number => cached(this.ids, schema, () => this.ids.size);
    const distinct = new Map(alternatives.map((alternative) => [alternative.map(idOf).join(), alternative]));
    return cached(this.hints, [...distinct.keys()].join("|"), () => new SchemaHint(this, [...distinct.values()]));
  }

  /** What a JSON Pointer within the schema leads to. */
  private target(reference: string): unknown {
    if (reference !== "#" && !reference.startsWith("#/")) return undefined;
    let target = this.root;
    for (const step of reference.split("/").slice(1)) {
      const name = step.replaceAll("~1", "/").replaceAll("~0", "~");
      if (!isObject(target)) return undefined;
      target = target[name] ?? target[name.replace(/(?:%[0-7][\da-f])+/gi, decodeURIComponent)];
    }
    return target;
  }
}

/** What a schema expects at one place. */
export class SchemaHint {
  /** The {@link ValueKind}s that it allows. */
  readonly kinds: number;
  /** The keys that the schema names. */
  readonly keys: ReadonlySet<string>;
  /** Whether the schema names its keys and says nothing of others, so that its validator ignores them. */
  readonly ignoresOtherKeys: boolean;
  /** Whether it allows only listed values, as an enum or a literal does. */
  readonly listsValues: boolean;
  /** Whether it lists a string before any number. */
  readonly listsStringFirst: boolean;
  /** Where `hintedType` keeps the type that stands for this hint. It is asked for at every node. */
  type: unknown = undefined;
  private readonly schemas: readonly JsonSchema[];
  private readonly hasPatterns: boolean;
  private readonly prefixLength: number;
  private readonly children = new Map<string | number | undefined, SchemaHint | undefined>();
  private mappings: SchemaHint[] | undefined = undefined;

  constructor(
    private readonly index: SchemaIndex,
    private readonly alternatives: readonly Alternative[],
  ) {
    const schemas = alternatives.flat();
    this.schemas = schemas;
    this.kinds = alternatives.reduce((kinds, alternative) => kinds | kindsIn(alternative), 0);
    this.keys = new Set(schemas.flatMap((schema) => Object.keys(schema.properties ?? {})));
    this.hasPatterns = schemas.some((schema) => schema.patternProperties !== undefined);
    this.ignoresOtherKeys =
      this.keys.size > 0 && !this.hasPatterns && schemas.every((schema) => schema.additionalProperties === undefined);
    this.listsValues = alternatives.every((alternative) => alternative.some(literalsOf));
    const first = alternatives.find((own) => kindsIn(own) & (ValueKind.String | ValueKind.Number));
    this.listsStringFirst = first !== undefined && startsWithString(first);
    this.prefixLength = Math.max(0, ...schemas.map((schema) => prefixOf(schema).length));
  }

  /** Whether a scalar's value is of an allowed kind and, if the schema lists values, is one of them. */
  allows(value: unknown): boolean {
    const kind = valueKindOf(value);
    if ((this.kinds & kind) === 0) return false;
    const isListed = (schema: JsonSchema): boolean => literalsOf(schema)?.includes(value) ?? true;
    return this.alternatives.length === 1
      ? this.schemas.every(isListed)
      : this.alternatives.some((alternative) => (kindsIn(alternative) & kind) !== 0 && alternative.every(isListed));
  }

  /** The hint for the value under a key. All the keys that the schema does not name share one. */
  forKey(name: string): SchemaHint | undefined {
    const descend = (): SchemaHint | undefined =>
      this.descend(ValueKind.Mapping, (schema) => schemasForKey(schema, name));
    if (this.keys.has(name)) return cached(this.children, name, descend);
    return this.hasPatterns ? descend() : cached(this.children, undefined, descend);
  }

  /** The hint for an item of a list. */
  forItem(index: number): SchemaHint | undefined {
    const place = Math.min(index, this.prefixLength);
    return cached(this.children, place, () =>
      this.descend(ValueKind.Sequence, (schema) => schemasForItem(schema, place)),
    );
  }

  /** A hint for each alternative that allows a mapping. */
  mappingAlternatives(): readonly SchemaHint[] {
    this.mappings ??= this.alternatives
      .filter((alternative) => kindsIn(alternative) & ValueKind.Mapping)
      .flatMap((alternative) => this.index.hintFor([alternative]) ?? []);
    return this.mappings;
  }

  /** The keys that any of its schemas requires. */
  requiredKeys(): string[] {
    return this.schemas.flatMap((schema) => listOf(schema.required));
  }

  /** This hint with only some of its alternatives, or with all if none is given. */
  restrictedTo(kept: readonly SchemaHint[]): SchemaHint {
    return this.index.hintFor(kept.flatMap((hint) => hint.alternatives)) ?? this;
  }

  /** The hint for a child. Alternatives that say nothing of it are left out, since they would allow anything. */
  private descend(kind: ValueKind, find: (schema: JsonSchema) => unknown[]): SchemaHint | undefined {
    const { index } = this;
    const alternatives = this.alternatives.flatMap((alternative) => {
      const parts = kindsIn(alternative) & kind ? alternative.flatMap(find) : [];
      return parts.length === 0 ? [] : parts.map(index.alternativesOf, index).reduce(intersect);
    });
    return alternatives.length > MOST_ALTERNATIVES ? undefined : index.hintFor(alternatives);
  }
}

const hints = /* @__PURE__ */ new WeakMap<StandardSchema, SchemaHint | undefined>();

/** The hint for the whole input of a validator. Its JSON Schema is asked for once. */
export function hintOf(validator: StandardSchema): SchemaHint | undefined {
  return cached(hints, validator, () => {
    const root = jsonSchemaOf(validator);
    const index = new SchemaIndex(root);
    return index.hintFor(index.alternativesOf(root));
  });
}

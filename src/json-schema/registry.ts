// The documents of a JSON Schema, and what each `$ref` in them means.

import metaSchemas from "meta-schemas";
import { isObject } from "../input/options.js";
import { pointerTokens } from "../path/pointer.js";

/** A schema that cannot be used. */
export class SchemaError extends Error {}

/**
 * Gives the schema at an address and the address that it was found at, or `undefined`. For each folder in an `$id`,
 * `homes` has the address of the schema with that `$id`.
 */
export type SchemaReader = (
  uri: string,
  homes: ReadonlyMap<string, string>,
) => { readonly uri: string; readonly schema: unknown } | undefined;

/** A schema that is not `true` or `false`. */
export type Keywords = Readonly<Record<string, unknown>>;

/** The drafts, by number or year. */
export type Draft = 4 | 6 | 7 | 2019 | 2020;

/** A file, or a part of one that has its own `$id`. */
export interface Resource {
  readonly uri: string;
  readonly root: unknown;
  readonly draft: Draft;
  readonly anchors: Map<string, Keywords>;
  readonly dynamicAnchors: Map<string, Keywords>;
}

/** A schema, and the resource that it is part of. */
export interface Placed {
  readonly schema: unknown;
  readonly resource: Resource;
}

/** The keywords that refer to another schema. */
export const REFERENCES: readonly string[] = ["$ref", "$dynamicRef", "$recursiveRef"];
/** The keywords whose value is a schema or a list of them, and those whose value is a mapping of schemas. */
const HOLDERS: readonly string[] =
  "allOf anyOf oneOf not if then else items prefixItems additionalItems unevaluatedItems contains additionalProperties unevaluatedProperties propertyNames".split(
    " ",
  );
const TABLES: readonly string[] = ["properties", "patternProperties", "dependentSchemas", "dependencies"];
/** The keywords whose values are data, in which an `$id` means nothing. */
const DATA: readonly string[] = ["const", "enum", "default", "examples", "example"];

/** A keyword's list, or none if it has something else. */
export const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);

/** Whether a value is a mapping. */
export const isKeywords = (value: unknown): value is Keywords => isObject(value) && !Array.isArray(value);

/** The schemas that take part when a schema is applied. */
export const subschemasOf = (schema: Keywords): Keywords[] =>
  [
    ...HOLDERS.flatMap((key) => schema[key]),
    ...TABLES.flatMap((key) => (isKeywords(schema[key]) ? Object.values(schema[key]) : [])),
  ].filter(isKeywords);

/** The draft that a schema names, or else `usual`. OpenAPI 3.1's dialect is that of 2020. */
export function draftOf(schema: unknown, usual: Draft): Draft {
  const name = isKeywords(schema) && typeof schema.$schema === "string" ? schema.$schema : "";
  const found = /draft-0([3467])|\/draft\/(2019|2020)-/.exec(name);
  return found ? (Math.max(Number(found[1] ?? found[2]), 4) as Draft) : /\/oas\/3\.[1-9]\//.test(name) ? 2020 : usual;
}

/** The address of a draft's own schema. */
export const metaUriOf = (draft: Draft): string =>
  draft < 2019
    ? `http://json-schema.org/draft-0${draft}/schema`
    : `https://json-schema.org/draft/${draft === 2019 ? "2019-09" : "2020-12"}/schema`;

/** A reference as an address and a fragment. */
function resolved(reference: string, base: string): [uri: string, fragment: string] {
  const [address, fragment = ""] = reference.split(/#(.*)/s);
  const text = fragment.replace(/(?:%[\da-f]{2})+/gi, (escapes) =>
    new TextDecoder().decode(Uint8Array.from(escapes.slice(1).split("%"), (hex) => Number.parseInt(hex, 16))),
  );
  return [address === "" ? base : URL.canParse(address, base) ? new URL(address, base).href : address, text];
}

/** Holds the resources of one schema. */
export class Registry {
  private readonly byUri = new Map<string, Resource>();
  private readonly byRoot = new Map<unknown, Resource>();
  private readonly targets = new Map<Keywords, Map<string, Placed>>();
  private readonly linked = new Set<Keywords>();
  private readonly homes = new Map<string, string>();

  constructor(private readonly reader: SchemaReader) {}

  /** Adds the schema at an address. One that names no draft has the `usual` one. */
  add(schema: unknown, uri: string, usual: Draft): Resource {
    const resource = this.addAt(schema, uri, usual);
    this.homes.set(resource.uri.slice(0, resource.uri.lastIndexOf("/") + 1), uri);
    return resource;
  }

  private addAt(schema: unknown, uri: string, usual: Draft): Resource {
    const file = { uri, root: schema, draft: draftOf(schema, usual), anchors: new Map(), dynamicAnchors: new Map() };
    this.index(schema, file, new Set());
    const resource = this.byRoot.get(schema) ?? file;
    this.byUri.set(uri, resource);
    return resource;
  }

  /** Notes the ids and anchors at and under a schema. Any keyword that is not known to hold data may hold schemas. */
  private index(schema: unknown, outer: Resource, seen: Set<unknown>): void {
    if (!isObject(schema) || seen.has(schema)) return;
    seen.add(schema);
    let resource = outer;
    const id = schema[outer.draft === 4 ? "id" : "$id"] ?? (schema === outer.root ? schema.$id : undefined);
    if (typeof id === "string") {
      const [uri, fragment] = resolved(id, outer.uri);
      if (!id.startsWith("#") && id !== "") {
        resource = {
          uri,
          root: schema,
          draft: draftOf(schema, outer.draft),
          anchors: new Map(),
          dynamicAnchors: new Map(),
        };
        if (!this.byUri.has(uri)) this.byUri.set(uri, resource);
        this.byRoot.set(schema, resource);
      }
      if (fragment !== "") resource.anchors.set(fragment, schema);
    }
    for (const name of [schema.$anchor, schema.$dynamicAnchor])
      if (typeof name === "string") resource.anchors.set(name, schema);
    if (typeof schema.$dynamicAnchor === "string") resource.dynamicAnchors.set(schema.$dynamicAnchor, schema);
    if (schema.$recursiveAnchor === true && schema === resource.root) resource.dynamicAnchors.set("", schema);
    for (const [key, value] of Object.entries(schema)) {
      const isTable = (TABLES.includes(key) || key === "definitions" || key === "$defs") && isKeywords(value);
      if (!DATA.includes(key))
        for (const inner of isTable ? Object.values(value) : [value]) this.index(inner, resource, seen);
    }
  }

  /** The resource that a schema within `outer` is part of. */
  resourceOf(schema: unknown, outer: Resource): Resource {
    return this.byRoot.get(schema) ?? outer;
  }

  /** What a schema's `$ref`, or another of the {@link REFERENCES}, names. */
  targetOf(schema: Keywords, keyword: string): Placed | undefined {
    return this.targets.get(schema)?.get(keyword);
  }

  /** Resolves every reference that can be reached from a schema, and gives `check` each schema that is reached. */
  link(start: Placed, check: (schema: Keywords) => void): void {
    for (const pending = [start]; pending.length > 0; ) {
      const { schema, resource: outer } = pending.pop() as Placed;
      if (!isKeywords(schema) || this.linked.has(schema)) continue;
      this.linked.add(schema);
      check(schema);
      const resource = this.resourceOf(schema, outer);
      const references = REFERENCES.filter((keyword) => typeof schema[keyword] === "string");
      const targets = new Map(references.map((keyword) => [keyword, this.find(schema[keyword] as string, resource)]));
      if (targets.size > 0) this.targets.set(schema, targets);
      for (const inner of [...subschemasOf(schema), ...resource.dynamicAnchors.values()])
        pending.push({ schema: inner, resource });
      pending.push(...targets.values());
    }
  }

  /** Refuses linked schemas that apply themselves to the same value, directly or as a branch or a condition. */
  checkLoops(): void {
    const done = new Set<unknown>();
    const visit = (schema: unknown, above: Set<unknown>): void => {
      if (above.has(schema)) throw new SchemaError("its references go round in a loop");
      if (!isKeywords(schema) || done.has(schema)) return;
      above.add(schema);
      const { allOf, anyOf, oneOf, not, if: condition } = schema;
      for (const inner of [this.targetOf(schema, "$ref")?.schema, allOf, anyOf, oneOf, not, condition].flat())
        visit(inner, above);
      above.delete(schema);
      done.add(schema);
    };
    for (const schema of this.targets.keys()) visit(schema, new Set());
  }

  /** The schema that a reference names. */
  find(reference: string, from: Resource): Placed {
    const [uri, fragment] = resolved(reference, from.uri);
    let resource = uri === from.uri ? from : (this.byUri.get(uri) ?? this.read(uri, from.draft));
    const isPointer = fragment === "" || fragment.startsWith("/");
    let schema: unknown = isPointer ? resource.root : resource.anchors.get(fragment);
    for (const token of isPointer && fragment !== "/" ? pointerTokens(fragment) : []) {
      resource = this.resourceOf(schema, resource);
      schema = isObject(schema) && Object.hasOwn(schema, token) ? schema[token] : undefined;
    }
    if (typeof schema === "boolean" || isKeywords(schema)) return { schema, resource };
    throw new SchemaError(`its reference ${reference} leads to no schema`);
  }

  private read(uri: string, usual: Draft): Resource {
    const bare = (address: unknown): string => String(address).replace(/^https?:|#$/g, "");
    const wanted = bare(uri) === "//json-schema.org/schema" ? metaUriOf(7) : uri;
    const meta = metaSchemas.find((each) => bare(each.$id ?? each.id) === bare(wanted));
    if (meta !== undefined) return this.byRoot.get(meta) ?? this.addAt(meta, uri, usual);
    const found = this.reader(uri, this.homes);
    if (found === undefined) throw new SchemaError(`it refers to ${uri}, and schemas are not fetched`);
    const resource = this.byUri.get(found.uri) ?? this.add(found.schema, found.uri, usual);
    this.byUri.set(uri, resource);
    return resource;
  }
}

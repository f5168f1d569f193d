// A JSON Schema, or a file of Kubernetes CRDs, as a Standard Schema.

import { printKeys } from "../errors/key-path.js";
import { isBytes, isDate, isMap, isSet } from "../input/classes.js";
import { setOwn } from "../input/own-keys.js";
import { writeBase64 } from "../schema/binary.js";
import { Tagged } from "../schema/tagged.js";
import { quoted } from "../text/display.js";
import type { Decodable } from "../typed/types/type.js";
import { patternOf } from "./assertions.js";
import { type ResourceSchema, resourceSchemasOf } from "./crd.js";
import { Evaluator } from "./evaluator.js";
import type { SchemaReader } from "./registry.js";
import { isKeywords, type Keywords, metaUriOf, type Placed, Registry, SchemaError } from "./registry.js";
import { dropDerived, mismatch, type Violation } from "./violation.js";

/** The type for a document of some `apiVersion` and `kind`, if the schema is for such documents. */
export type TypeFor = (apiVersion: unknown, kind: unknown) => Decodable | undefined;

/** The keywords that can make a value fail. */
const ASSERTS =
  /^(?:\$(?:ref|dynamicRef|recursiveRef)|type|enum|const|required|format|pattern|multipleOf|contains|not|if|(?:all|any|one)Of|(?:min|max|exclusiveM)\w+|dependen\w+|\w*(?:[pP]roperties|[iI]tems)|propertyNames)$/;
const ANNOTATES = /^(?:\$(?:schema|id|comment)|id|title|description)$/;

/** A value as JSON would have it, which is all that a JSON Schema can speak of. */
function asJsonData(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (typeof value === "bigint") return Number(value);
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Tagged) return asJsonData(value.value, copies);
  if (isDate(value)) return value.toISOString();
  if (isBytes(value)) return writeBase64(value);
  if (copies.has(value)) return copies.get(value);
  const copy = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
  copies.set(value, copy);
  const entries = isMap(value) || isSet(value) ? value.entries() : Object.entries(value);
  for (const [key, item] of entries) setOwn(copy, String(key), isSet(value) ? null : asJsonData(item, copies));
  return copy;
}

function asType(violationsOf: (data: unknown) => Violation[]): Decodable {
  const validate = (value: unknown): { value: unknown } | { issues: Violation[] } => {
    const issues = dropDerived(violationsOf(asJsonData(value, new Map())));
    return issues.length === 0 ? { value } : { issues };
  };
  return { "~standard": { version: 1, vendor: "yamlwright", validate } };
}

function checkPatterns({ pattern, patternProperties }: Keywords): void {
  for (const text of [pattern, ...(isKeywords(patternProperties) ? Object.keys(patternProperties) : [])])
    if (typeof text === "string") patternOf(text);
}

/** Refuses a schema that its own draft's schema refuses, or that could refuse nothing. */
function checkSchema(registry: Registry, { schema, resource }: Placed): void {
  const keys = isKeywords(schema) ? Object.keys(schema) : [];
  if (!keys.some((key) => ASSERTS.test(key)) && !keys.every((key) => ANNOTATES.test(key))) {
    const table = ["$defs", "definitions"].find((key) => keys.includes(key));
    const hint = table === undefined ? "" : `. Name one of its definitions, as in FILE#/${table}/NAME`;
    throw new SchemaError(
      `it checks nothing, since it has no keyword such as "type" or "properties" at its root${hint}`,
    );
  }
  const meta = registry.find(metaUriOf(resource.draft), resource);
  registry.link(meta, checkPatterns);
  const [fault] = typeof schema === "boolean" ? [] : new Evaluator(registry, false).evaluate(meta, schema);
  if (fault !== undefined) throw new SchemaError(`${printKeys(fault.path)} ${fault.message}`);
}

function typeOf(registry: Registry, placed: Placed): Decodable {
  registry.link(placed, checkPatterns);
  const evaluator = new Evaluator(registry, true);
  return asType((data) => evaluator.evaluate(placed, data));
}

function resourceTypes(uri: string, schemas: readonly ResourceSchema[], reader: SchemaReader): TypeFor {
  const types = schemas.map(({ schema }) => {
    const registry = new Registry(reader);
    return typeOf(registry, { schema, resource: registry.add(schema, uri, 7) });
  });
  return (apiVersion: unknown, kind: unknown): Decodable | undefined => {
    const own = schemas.filter((each) => each.kind === kind && String(apiVersion).startsWith(`${each.group}/`));
    const names = own.map(({ group, version }) => `${group}/${version}`);
    if (own.length === 0) return undefined;
    return (
      types[schemas.indexOf(own[names.indexOf(String(apiVersion))])] ??
      asType(() => [{ ...mismatch(names.map(quoted)), path: ["apiVersion"] }])
    );
  };
}

/** Compiles the documents at an address: CRDs, or one JSON Schema, or the part of it that the fragment names. */
export function compileSchema(documents: readonly unknown[], address: string, reader: SchemaReader): TypeFor {
  const [uri, fragment = ""] = address.split(/(#.*)/s);
  const resources = documents.flatMap(resourceSchemasOf);
  if (resources.length > 0) return resourceTypes(uri, resources, reader);
  const [schema] = documents;
  if (documents.length !== 1 || !(isKeywords(schema) || typeof schema === "boolean"))
    throw new SchemaError("it must be one mapping");
  const registry = new Registry(reader);
  const placed = registry.find(fragment, registry.add(schema, uri, 7));
  checkSchema(registry, placed);
  const type = typeOf(registry, placed);
  return (): Decodable => type;
}

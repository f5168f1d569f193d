// A JSON Schema, or a file of Kubernetes CRDs, as a Standard Schema.

import { dirname } from "node:path";
import { printable, quoted } from "../../errors/display.js";
import { YamlError } from "../../errors/error.js";
import { printKeys } from "../../errors/key-path.js";
import { isBytes, isDate, isMap, isSet } from "../../input/classes.js";
import { setOwn } from "../../input/own-keys.js";
import { systemCode } from "../../node/system.js";
import { Tagged } from "../../schema/tagged.js";
import type { Decodable } from "../../typed/types/type.js";
import { FileError } from "../command.js";
import { guardFor, type PathGuard, workTreeOf } from "../project.js";
import { patternOf } from "./assertions.js";
import { type ResourceSchema, resourceSchemasOf } from "./crd.js";
import { Evaluator } from "./evaluator.js";
import { documentsOfFile, isKeywords, type Keywords, metaUriOf, type Placed, Registry } from "./registry.js";
import { mismatch, type Violation, withoutEchoes } from "./violation.js";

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
  if (isBytes(value)) return Buffer.from(value).toString("base64");
  if (copies.has(value)) return copies.get(value);
  const copy = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
  copies.set(value, copy);
  const entries = isMap(value) || isSet(value) ? value.entries() : Object.entries(value);
  for (const [key, item] of entries) setOwn(copy, String(key), isSet(value) ? null : asJsonData(item, copies));
  return copy;
}

function asType(violationsOf: (data: unknown) => Violation[]): Decodable {
  const validate = (value: unknown): { value: unknown } | { issues: Violation[] } => {
    const issues = withoutEchoes(violationsOf(asJsonData(value, new Map())));
    return issues.length === 0 ? { value } : { issues };
  };
  return { "~standard": { version: 1, vendor: "yamlwright", validate } };
}

/** Runs what reads or links a schema, and tells its faults as the schema's. */
function usable<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof YamlError || error instanceof FileError) throw error;
    const { message, path } = error as NodeJS.ErrnoException;
    const reason = systemCode(error) === undefined ? message : `it refers to ${path}, which cannot be read`;
    throw new FileError(`this JSON Schema cannot be used: ${printable(reason)}`);
  }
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
    throw new FileError(
      `this is no JSON Schema that checks anything: it has no keyword such as "type" or "properties" at its root${hint}`,
    );
  }
  const meta = registry.find(metaUriOf(resource.draft), resource);
  registry.link(meta, checkPatterns);
  const [fault] = typeof schema === "boolean" ? [] : new Evaluator(registry, false).evaluate(meta, schema);
  if (fault !== undefined) throw new Error(`${printKeys(fault.path)} ${fault.message}`);
}

function typeOf(registry: Registry, placed: Placed): Decodable {
  registry.link(placed, checkPatterns);
  const evaluator = new Evaluator(registry, true);
  return asType((data) => evaluator.evaluate(placed, data));
}

function resourceTypes(file: string, schemas: readonly ResourceSchema[], guard: PathGuard | undefined): TypeFor {
  const types = schemas.map(({ schema }) => {
    const registry = new Registry(guard);
    return usable(() => typeOf(registry, { schema, resource: registry.add(schema, file, 7) }));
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

/** Reads a JSON Schema that is written in JSON or YAML, or the part of it that `fragment` names. */
export function readJsonSchema(file: string, fragment: string, guard: PathGuard | undefined): TypeFor {
  const documents = documentsOfFile(file, guard);
  // The caller has named the schema, but if it is in a checkout, a stranger may have written its references.
  const inner = guard ?? (workTreeOf(dirname(file)) === undefined ? undefined : guardFor(dirname(file)));
  const resources = documents.flatMap(resourceSchemasOf);
  if (resources.length > 0) return resourceTypes(file, resources, inner);
  const [schema] = documents;
  if (documents.length !== 1 || !(isKeywords(schema) || typeof schema === "boolean"))
    throw new FileError("a JSON Schema must be one mapping");
  const registry = new Registry(inner);
  const type = usable(() => {
    const placed = registry.find(fragment, registry.add(schema, file, 7));
    checkSchema(registry, placed);
    return typeOf(registry, placed);
  });
  return (): Decodable => type;
}

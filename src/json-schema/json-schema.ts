// Compiles a JSON Schema, or the definitions of Kubernetes' resources.

import { printKeys } from "../errors/key-path.js";
import { STANDARD, WITHOUT_FORMATS } from "./dialect.js";
import { Evaluator } from "./evaluator.js";
import { definitionsIn, Resources } from "./kubernetes/resources.js";
import {
  isKeywords,
  type Keywords,
  metaUriOf,
  type Placed,
  REFERENCES,
  Registry,
  SchemaError,
  type SchemaReader,
} from "./registry.js";
import type { DocumentSchema, SchemaSet } from "./schema-set.js";

/** The keywords that can make a value fail. */
const ASSERTS =
  /^(?:\$(?:ref|dynamicRef|recursiveRef)|type|enum|const|required|format|pattern|multipleOf|contains|not|if|(?:all|any|one)Of|(?:min|max|exclusiveM)\w+|dependen\w+|\w*(?:[pP]roperties|[iI]tems)|propertyNames)$/;
const ANNOTATES = /^(?:\$(?:schema|id|comment)|id|title|description)$/;

function checkPatterns({ pattern, patternProperties }: Keywords): void {
  for (const text of [pattern, ...(isKeywords(patternProperties) ? Object.keys(patternProperties) : [])])
    if (typeof text === "string") STANDARD.patternOf(text);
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
  const [fault] = typeof schema === "boolean" ? [] : new Evaluator(registry, WITHOUT_FORMATS).evaluate(meta, schema);
  if (fault !== undefined) throw new SchemaError(`${printKeys(fault.path)} ${fault.message}`);
}

/** Compiles the documents at an address: Kubernetes' definitions, or one JSON Schema, or the part that the fragment names. */
export function compileSchema(documents: readonly unknown[], address: string, reader: SchemaReader): SchemaSet {
  const [uri, fragment = ""] = address.split(/(#.*)/s);
  const definitions = fragment === "" ? definitionsIn(documents) : [];
  if (definitions.length > 0) return new Resources(definitions);
  const [schema] = documents;
  if (documents.length !== 1 || !(isKeywords(schema) || typeof schema === "boolean"))
    throw new SchemaError("it must be one mapping");
  const registry = new Registry(reader);
  const placed = registry.find(fragment, registry.add(schema, uri, 7));
  checkSchema(registry, placed);
  let speaksOfKinds = false;
  registry.link(placed, (each) => {
    checkPatterns(each);
    speaksOfKinds ||= isKeywords(each.properties) && "apiVersion" in each.properties;
  });
  registry.checkLoops();
  const evaluator = new Evaluator(registry, STANDARD);
  const own: DocumentSchema = {
    root: placed.schema,
    violationsOf: (data) => evaluator.evaluate(placed, data),
    targetsOf: (each) => REFERENCES.flatMap((keyword) => registry.targetOf(each, keyword)?.schema ?? []),
  };
  return { schemaFor: (): DocumentSchema => own, speaksOfKinds, uncheckedRules: new Set() };
}

// Every kind of schema becomes a type that `decode` takes, which then places the violations.

import type { YamlDocument } from "../document/document.js";
import type { YamlError } from "../errors/error.js";
import { isObject } from "../input/options.js";
import { compileSchema, SchemaError, type TypeFor } from "../json-schema/index.js";
import { schemaFor } from "../rules/version.js";
import { safeDecode } from "../typed/decode/decode.js";
import type { DecodeOptions } from "../typed/decode/options.js";
import { checkArgument, type Decodable, typeOf } from "../typed/types/type.js";

/** A document's violations of a schema, or `undefined` if the schema is not for such a document. */
export type Validate = (doc: YamlDocument) => readonly YamlError[] | undefined;

/** Validates with a `t` type or a Standard Schema. */
export function validatorOfType(type: Decodable, options: DecodeOptions): Validate {
  return (doc: YamlDocument): readonly YamlError[] => {
    const result = safeDecode(doc, type, options);
    return result.ok ? [] : result.errors;
  };
}

/** Validates with a compiled JSON Schema. */
export function validatorOfSchema(typeFor: TypeFor, options: DecodeOptions): Validate {
  return (doc: YamlDocument): readonly YamlError[] | undefined => {
    const scalarAt = (key: string): unknown => (doc.root?.kind === "mapping" ? doc.get([key]) : undefined);
    const type = typeFor(scalarAt("apiVersion"), scalarAt("kind"));
    const { tape, settings } = doc["~parsed"];
    // A JSON Schema itself says which keys are allowed, and `0644` has a warning of its own.
    const own = { ...options, knownFields: options.knownFields ?? false, schema: tape && schemaFor(tape, settings) };
    return type && validatorOfType(type, own)(doc);
  };
}

/** A compiled JSON Schema, or a set of Kubernetes definitions, for the `schemas` of `check` and `fix`. */
export interface JsonSchema {
  readonly "~jsonSchema": unknown;
}

/** What a JSON Schema may refer to. */
export interface JsonSchemaOptions {
  /** Other schemas, by their addresses. */
  readonly refs?: Readonly<Record<string, unknown>>;
}

/** The address of a schema that has no `$id`, against which its relative references are resolved. */
const BASE = "schema:/";

/**
 * Compiles a JSON Schema, a Kubernetes CRD or a list of them, or Kubernetes' OpenAPI document. It reads no file and fetches
 * nothing. A schema that cannot be used is a `TypeError`.
 * @example check("port: x", { schemas: [jsonSchema({ properties: { port: { type: "integer" } } })] })[0].reason // "must be integer"
 */
export function jsonSchema(schema: unknown, options: JsonSchemaOptions = {}): JsonSchema {
  const { refs = {}, ...others } = options;
  checkArgument(
    isObject(refs) && Object.keys(others).length === 0,
    "jsonSchema takes only { refs }, an object of schemas by address.",
  );
  const byUri = new Map(
    Object.entries(refs).map(([address, each]) => [new URL(address, BASE).href.replace(/#$/, ""), each]),
  );
  try {
    const typeFor = compileSchema(Array.isArray(schema) ? schema : [schema], BASE, (uri) =>
      byUri.has(uri) ? { uri, schema: byUri.get(uri) } : undefined,
    );
    return { "~jsonSchema": typeFor };
  } catch (error) {
    if (!(error instanceof SchemaError || error instanceof SyntaxError)) throw error;
    throw new TypeError(`This JSON Schema cannot be used: ${error.message.replace(BASE, "")}.`);
  }
}

/** Validates with any kind of schema. */
export function validatorOf(schema: JsonSchema | Decodable, options: DecodeOptions): Validate {
  if (isObject(schema) && "~jsonSchema" in schema) return validatorOfSchema(schema["~jsonSchema"] as TypeFor, options);
  typeOf(schema as Decodable, "Each of the schemas, unless it is from jsonSchema(),");
  return validatorOfType(schema as Decodable, options);
}

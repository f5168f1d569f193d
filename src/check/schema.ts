// Every kind of schema becomes a type that `decode` takes, which then places the violations.

import type { YamlDocument } from "../document/document.js";
import type { YamlError } from "../errors/error.js";
import { isObject } from "../input/options.js";
import {
  asJsonData,
  compileSchema,
  dropDerived,
  type Identity,
  SchemaError,
  type SchemaSet,
} from "../json-schema/index.js";
import { followed, mergedEntries } from "../nodes/members.js";
import { nameOf, type YamlNode } from "../nodes/nodes.js";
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

/** What a document says that it is. */
export function identityOf({ root }: YamlDocument): Identity {
  const outline = (node: YamlNode | null | undefined, isTop: boolean): Identity => {
    const entries = node?.kind === "mapping" ? mergedEntries(node) : [];
    const at = (name: string): YamlNode | undefined => {
      const value = entries.find(({ key }) => nameOf(key) === name)?.value;
      return value && followed(value);
    };
    const [apiVersion, kind] = [at("apiVersion"), at("kind")].map((each) =>
      each?.kind === "scalar" ? each.value : undefined,
    );
    const items = isTop && typeof kind === "string" && kind.endsWith("List") ? at("items") : undefined;
    return {
      keys: entries.map(({ key }) => String(nameOf(key))),
      apiVersion,
      kind,
      items: items?.kind === "sequence" ? items.items.map((item) => outline(followed(item), false)) : undefined,
    };
  };
  return outline(root, true);
}

/** Validates with a JSON Schema, or with the schema of a resource's kind. */
export function validatorOfSchema(set: SchemaSet, options: DecodeOptions): Validate {
  return (doc: YamlDocument): readonly YamlError[] | undefined => {
    const own = set.schemaFor(set.speaksOfKinds ? identityOf(doc) : {});
    if (own === undefined) return undefined;
    let fault: SchemaError | undefined;
    const validate = (value: unknown): { value: unknown } | { issues: ReturnType<typeof dropDerived> } => {
      try {
        const issues = dropDerived(own.violationsOf(asJsonData(value)));
        return issues.length === 0 ? { value } : { issues };
      } catch (error) {
        if (!(error instanceof SchemaError)) throw error;
        // `decode` would take it for a fault of the document.
        fault = error;
        return { value };
      }
    };
    const { tape, settings } = doc["~parsed"];
    // A JSON Schema itself says which keys are allowed, and `0644` has a warning of its own.
    const reading = {
      ...options,
      knownFields: options.knownFields ?? false,
      schema: own.readsAs ?? (tape && schemaFor(tape, settings)),
    };
    const errors = validatorOfType({ "~standard": { version: 1, vendor: "yamlwright", validate } }, reading)(doc);
    if (fault !== undefined) throw fault;
    return errors;
  };
}

/** A compiled JSON Schema, or a set of Kubernetes definitions, for the `schemas` of `check` and `fix`. */
export interface JsonSchema {
  readonly "~jsonSchema": unknown;
  /** The CEL rules that applied to a document that was checked, and could not be evaluated offline. */
  readonly uncheckedRules: ReadonlySet<string>;
}

/** What a JSON Schema may refer to. */
export interface JsonSchemaOptions {
  /** Other schemas, by their addresses. */
  readonly refs?: Readonly<Record<string, unknown>>;
}

/** The address of a schema that has no `$id`, against which its relative references are resolved. */
const BASE = "schema:/";

/** A bad schema as the `TypeError` that it is for a program. Any other error stays as it is. */
export const asMisuse = (error: unknown): unknown =>
  error instanceof SchemaError
    ? new TypeError(`This JSON Schema cannot be used: ${error.message.replace(BASE, "")}.`)
    : error;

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
    const set = compileSchema(Array.isArray(schema) ? schema : [schema], BASE, (uri) =>
      byUri.has(uri) ? { uri, schema: byUri.get(uri) } : undefined,
    );
    return { "~jsonSchema": set, uncheckedRules: set.uncheckedRules };
  } catch (error) {
    throw asMisuse(error instanceof SyntaxError ? new SchemaError(error.message) : error);
  }
}

/** Validates with any kind of schema. */
export function validatorOf(schema: JsonSchema | Decodable, options: DecodeOptions): Validate {
  if (isObject(schema) && "~jsonSchema" in schema)
    return validatorOfSchema(schema["~jsonSchema"] as SchemaSet, options);
  typeOf(schema as Decodable, "Each of the schemas, unless it is from jsonSchema(),");
  return validatorOfType(schema as Decodable, options);
}

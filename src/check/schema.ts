// Every kind of schema becomes a type that `decode` takes, which then places the violations.

import type { YamlDocument } from "../document/document.js";
import type { YamlError } from "../errors/error.js";
import type { TypeFor } from "../json-schema/index.js";
import { schemaFor } from "../rules/version.js";
import { safeDecode } from "../typed/decode/decode.js";
import type { DecodeOptions } from "../typed/decode/options.js";
import type { Decodable } from "../typed/types/type.js";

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

// A Kubernetes CustomResourceDefinition as the JSON Schemas of its resources.

import { isKeywords, type Keywords } from "./registry.js";

/** The schema for one version of one kind. */
export interface ResourceSchema {
  readonly group: string;
  readonly version: string;
  readonly kind: string;
  readonly schema: Keywords;
}

const field = (value: unknown, ...keys: string[]): unknown =>
  keys.reduce((outer, key) => (isKeywords(outer) ? outer[key] : undefined), value);

const TEXTS: Keywords = { type: ["object", "null"], additionalProperties: { type: ["string", "null"] } };

/** The fields of every resource's `metadata`. */
const METADATA: Keywords = {
  type: "object",
  additionalProperties: false,
  properties: {
    ...Object.fromEntries(
      `name generateName namespace selfLink uid resourceVersion generation creationTimestamp deletionTimestamp
      deletionGracePeriodSeconds ownerReferences finalizers managedFields`
        .split(/\s+/)
        .map((name) => [name, true]),
    ),
    labels: TEXTS,
    annotations: TEXTS,
  },
};

/**
 * A structural schema as the API server applies it under `kubectl`'s strict validation: an unknown field is an error,
 * a field with a default may be left out, and a null one counts as left out.
 */
function asApplied(schema: unknown, isResource: boolean, isOptional: boolean): unknown {
  if (!isKeywords(schema)) return schema;
  const own: Record<string, unknown> = { ...schema };
  if (schema["x-kubernetes-int-or-string"] === true) [own.type, own.anyOf] = [["integer", "string"], undefined];
  // Kubernetes means Go's durations, such as 1h30m, and JSON Schema means those of ISO 8601.
  if (schema.format === "duration") own.format = undefined;
  if (schema.items !== undefined) own.items = asApplied(schema.items, false, false);
  if (isKeywords(schema.additionalProperties))
    own.additionalProperties = asApplied(schema.additionalProperties, false, true);
  if (isKeywords(schema.properties)) {
    const required = (Array.isArray(schema.required) ? schema.required : []).filter(
      (key) => field(schema.properties, key, "default") === undefined,
    );
    const properties = Object.entries(schema.properties).map(([key, inner]) => [
      key,
      asApplied(inner, false, !required.includes(key)),
    ]);
    const isWhole = isResource || schema["x-kubernetes-embedded-resource"] === true;
    own.properties = {
      ...Object.fromEntries(properties),
      ...(isWhole && { apiVersion: { type: "string" }, kind: { type: "string" }, metadata: METADATA }),
    };
    own.required = required;
    if (schema["x-kubernetes-preserve-unknown-fields"] !== true) own.additionalProperties ??= false;
  }
  return isOptional || schema.nullable === true ? { if: { type: "null" }, else: { ...own, nullable: false } } : own;
}

/** The schemas that a document defines, if it is a CRD. */
export function resourceSchemasOf(document: unknown): ResourceSchema[] {
  if (field(document, "kind") !== "CustomResourceDefinition") return [];
  const spec = field(document, "spec");
  const versions = field(spec, "versions") ?? [{ name: field(spec, "version") }];
  return (Array.isArray(versions) ? versions : []).map((version) => ({
    group: String(field(spec, "group")),
    version: String(field(version, "name")),
    kind: String(field(spec, "names", "kind")),
    schema: asApplied(
      field(version, "schema", "openAPIV3Schema") ?? field(spec, "validation", "openAPIV3Schema") ?? {},
      true,
      false,
    ) as Keywords,
  }));
}

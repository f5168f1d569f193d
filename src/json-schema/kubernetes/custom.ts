// A custom resource, as the API server takes it in: unknown fields are refused, nulls pruned and defaults applied; then
// come the schema, the list types, and last the CEL rules.

import { setOwn } from "../../input/own-keys.js";
import { canonical } from "../assertions.js";
import { ruleViolations, type Site } from "../cel/rules.js";
import { ANYTHING } from "../data.js";
import { Evaluator } from "../evaluator.js";
import { isKeywords, type Keywords, type Placed, Registry } from "../registry.js";
import { unknownKey, type Violation } from "../violation.js";
import { Definitions } from "./built-in.js";
import { KUBERNETES } from "./formats.js";
import { embeddedFaults, METADATA } from "./metadata.js";

type Path = Violation["path"];

const RESOURCE_FIELDS: readonly string[] = ["apiVersion", "kind", "metadata"];

/** The structural schema as JSON Schema has it. */
function translated(schema: unknown): unknown {
  if (Array.isArray(schema)) return schema.map(translated);
  if (!isKeywords(schema)) return schema;
  const own: Record<string, unknown> = { ...schema, $ref: undefined, id: undefined };
  for (const key of ["items", "additionalProperties", "allOf", "anyOf", "oneOf", "not"])
    own[key] = translated(schema[key]);
  if (isKeywords(schema.properties))
    own.properties = Object.fromEntries(
      Object.entries(schema.properties).map(([key, inner]) => [key, translated(inner)]),
    );
  if (schema["x-kubernetes-int-or-string"] === true) {
    own.type = ["integer", "string"];
    own.anyOf = undefined;
  }
  // The server holds a number to no format, but one that 64 bits cannot hold is no integer to it.
  if (schema.type === "number") own.format = undefined;
  else if ([own.type].flat().includes("integer")) own.format = "int64";
  // Of all its limits, only `enum` applies to a null that a field allows.
  return schema.nullable === true ? { enum: schema.enum, if: { type: "null" }, else: own } : own;
}

/** A resource with a name such as the server makes from `generateName`, if it has no other. */
function withName(resource: Keywords): Keywords {
  const { metadata } = resource;
  if (!isKeywords(metadata) || metadata.name || typeof metadata.generateName !== "string") return resource;
  return { ...resource, metadata: { ...metadata, name: `${metadata.generateName.slice(0, 58)}xxxxx` } };
}

/** One reading of one resource. */
class Intake {
  readonly found: Violation[] = [];
  /** The values that have rules. */
  readonly sites: Site[] = [];
  hasWildcard = false;

  /** The value as it would be stored. */
  stored(schema: unknown, value: unknown, path: Path, isResource: boolean, keepsUnknown = false): unknown {
    this.hasWildcard ||= value === ANYTHING;
    if (typeof value === "number" && !Number.isFinite(value)) this.found.push({ message: "must be finite", path });
    // `additionalProperties: true` allows any key, but none below it.
    if (schema === true) return this.stored({ items: true }, value, path, false);
    if (!isKeywords(schema) || value === null) return value;
    const keeps = keepsUnknown || schema["x-kubernetes-preserve-unknown-fields"] === true;
    let own = value;
    if (Array.isArray(value)) own = this.storedList(schema, value, path, keeps);
    else if (isKeywords(value) && (schema.type ?? "object") === "object")
      own = this.storedFields(schema, value, path, isResource, keeps);
    if (Array.isArray(schema["x-kubernetes-validations"])) this.sites.push({ schema, value: own, path });
    return own;
  }

  private storedList(schema: Keywords, list: readonly unknown[], path: Path, keepsUnknown: boolean): unknown[] {
    const { items } = schema;
    const usual = isKeywords(items) && items.nullable !== true ? items.default : undefined;
    const stored = list.map((item, index) =>
      this.stored(items, item ?? usual ?? null, [...path, index], false, keepsUnknown),
    );
    const [type, keys] = [schema["x-kubernetes-list-type"], schema["x-kubernetes-list-map-keys"]];
    const firsts = new Map<string, number>();
    for (const [index, item] of type === "set" || type === "map" ? stored.entries() : []) {
      const names = type === "map" && Array.isArray(keys) ? keys : undefined;
      if (item === ANYTHING || (names && !isKeywords(item))) continue;
      const identity = canonical(names?.map((key) => (item as Keywords)[key]) ?? item);
      const message = `must NOT repeat ${names ? `the ${names.join(" and ")} of ` : ""}item ${firsts.get(identity)}`;
      if (firsts.has(identity)) this.found.push({ message, path: [...path, index] });
      else firsts.set(identity, index);
    }
    return stored;
  }

  private storedFields(
    schema: Keywords,
    value: Keywords,
    path: Path,
    isRoot: boolean,
    keepsUnknown: boolean,
  ): Keywords {
    const properties = isKeywords(schema.properties) ? schema.properties : {};
    const isEmbedded = schema["x-kubernetes-embedded-resource"] === true;
    const stored: Record<string, unknown> = {};
    for (const key of new Set([...Object.keys(value), ...Object.keys(properties)])) {
      const inner = Object.hasOwn(properties, key) ? properties[key] : schema.additionalProperties;
      const { nullable, default: usual } = isKeywords(inner) ? inner : ({} as Keywords);
      const given = Object.hasOwn(value, key) ? value[key] : undefined;
      const part = given === null && (nullable === true || !isKeywords(inner)) ? null : (given ?? usual);
      const isOwn = (isRoot || isEmbedded) && RESOURCE_FIELDS.includes(key);
      if (inner === undefined && !keepsUnknown && !isOwn)
        this.found.push({
          ...unknownKey(key, [...Object.keys(properties), ...(isRoot || isEmbedded ? RESOURCE_FIELDS : [])]),
          path,
        });
      else if (part !== undefined) setOwn(stored, key, this.stored(inner, part, [...path, key], false, isOwn));
    }
    if (isRoot || isEmbedded)
      new Definitions({}).check(METADATA, stored.metadata ?? null, [...path, "metadata"], this.found);
    for (const fault of isEmbedded && !isRoot ? embeddedFaults(stored) : [])
      this.found.push({ ...fault, path: [...path, ...fault.path] });
    return stored;
  }
}

/** One version of a custom kind. */
export class CustomKind {
  private compiled: { readonly evaluator: Evaluator; readonly placed: Placed } | undefined = undefined;

  constructor(
    private readonly schema: Keywords,
    private readonly hasStatus: boolean,
  ) {}

  /** The violations of a resource. The rules that could not be evaluated are added to `unchecked`. */
  violationsOf(resource: Keywords, unchecked: Set<string>): Violation[] {
    const intake = new Intake();
    const stored = { ...(intake.stored(this.schema, withName(resource), [], true) as Keywords) };
    // With that subresource, a status is written by another request.
    if (this.hasStatus) delete stored.status;
    if (this.compiled === undefined) {
      const [registry, schema] = [new Registry(() => undefined), translated(this.schema)];
      this.compiled = {
        evaluator: new Evaluator(registry, KUBERNETES),
        placed: { schema, resource: registry.add(schema, "crd:", 4) },
      };
    }
    const isKept = ({ path, keys }: Pick<Violation, "path" | "keys">): boolean =>
      !this.hasStatus || path[0] !== "status" || keys !== undefined;
    const found = [...intake.found.filter(isKept), ...this.compiled.evaluator.evaluate(this.compiled.placed, stored)];
    const sites = intake.sites
      .filter(isKept)
      .map((site) => (site.path.length === 0 ? { ...site, value: stored } : site));
    return found.length > 0 || sites.length === 0 ? found : ruleViolations(sites, unchecked, intake.hasWildcard);
  }
}

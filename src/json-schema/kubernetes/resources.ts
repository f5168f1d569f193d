// The kinds that a cluster knows: built-in ones from its OpenAPI document, and custom ones from CRDs.

import { cached } from "../../input/cached.js";
import { quoted } from "../../text/display.js";
import { didYouMean, nearest } from "../../text/nearest.js";
import { isKeywords, type Keywords, listOf } from "../registry.js";
import type { DocumentSchema, Identity, SchemaSet } from "../schema-set.js";
import { mismatch, missingKey, unknownKey, type Violation } from "../violation.js";
import { Definitions } from "./built-in.js";
import { CustomKind } from "./custom.js";
import { LONG_NAME, METADATA, metadataFaults, missingName, type NameRule, PATH_NAME, SHORT_NAME } from "./metadata.js";

/** One version of one kind. */
export interface Definition {
  readonly apiVersion: string;
  readonly kind: string;
  readonly schema: Keywords;
  readonly rules: Definitions | CustomKind;
  readonly hasNamespace: boolean;
}

/** The built-in kinds whose names need not be domain names, and those that are requests and need no name. */
const ANY_NAME =
  /Role(?:Binding)?$|^(?:CertificateSigningRequest|ClusterTrustBundle|CSIDriver|Event|IPAddress|APIService|LeaseCandidate|PodDisruptionBudget)$/;
const NO_NAME =
  /Review$|^(?:TokenRequest|Status|DeleteOptions|WatchEvent|API(?:Group|Versions|GroupList|ResourceList))$/;
/** An OpenAPI document's definitions do not say which kinds belong to no namespace. */
const NO_NAMESPACE =
  /^Cluster|^(?:Mutating|Validating)|Class$|^(?:APIService|CertificateSigningRequest|CSIDriver|CSINode|CustomResourceDefinition|FlowSchema|IPAddress|Namespace|Node|PersistentVolume|PriorityLevelConfiguration|ResourceSlice|ServiceCIDR|VolumeAttachment)$/;

const nameRuleOf = (kind: string): NameRule =>
  ANY_NAME.test(kind) ? PATH_NAME : kind === "Namespace" || kind === "Service" ? SHORT_NAME : LONG_NAME;
const field = (value: unknown, ...keys: string[]): unknown =>
  keys.reduce((outer, key) => (isKeywords(outer) ? outer[key] : undefined), value);
const listAt = (value: unknown, ...keys: string[]): readonly unknown[] => listOf(field(value, ...keys));
const groupOf = (apiVersion: string): string => apiVersion.slice(0, Math.max(apiVersion.indexOf("/"), 0));
const isList = ({ kind, items }: Identity): boolean =>
  typeof kind === "string" && kind.endsWith("List") && Array.isArray(items);

function customDefinitions(crd: unknown): Definition[] {
  const spec = field(crd, "spec");
  const versions =
    field(spec, "versions") === undefined ? [{ name: field(spec, "version") }] : listAt(spec, "versions");
  return versions
    .filter((version) => field(version, "served") !== false)
    .map((version) => {
      const given = field(version, "schema", "openAPIV3Schema") ?? field(spec, "validation", "openAPIV3Schema");
      const schema = isKeywords(given) ? given : { "x-kubernetes-preserve-unknown-fields": true };
      const hasStatus = [version, spec].some((each) => field(each, "subresources", "status") !== undefined);
      const apiVersion = `${field(spec, "group")}/${field(version, "name")}`;
      return {
        apiVersion,
        kind: String(field(spec, "names", "kind")),
        schema,
        rules: new CustomKind(schema, hasStatus),
        hasNamespace: field(spec, "scope") !== "Cluster",
      };
    });
}

function builtInDefinitions(table: Keywords): Definition[] {
  const rules = new Definitions(table);
  return Object.values(table).flatMap((schema) => {
    const kinds = listAt(schema, "x-kubernetes-group-version-kind");
    // `DeleteOptions` and `WatchEvent` are listed under every group that there ever was.
    return (kinds.length > 1 ? [] : kinds).map((each) => ({
      apiVersion: [field(each, "group"), field(each, "version")].filter(Boolean).join("/"),
      kind: String(field(each, "kind")),
      schema: schema as Keywords,
      rules,
      hasNamespace: !NO_NAMESPACE.test(String(field(each, "kind"))),
    }));
  });
}

/** The kinds that some documents define: CRDs, lists of them, and Kubernetes' OpenAPI documents. */
export function definitionsIn(documents: readonly unknown[]): Definition[] {
  return documents.flatMap((document) => {
    if (!isKeywords(document)) return [];
    if (isList(document)) return definitionsIn(document.items as unknown[]);
    if (document.kind === "CustomResourceDefinition") return customDefinitions(document);
    const table = document.swagger === undefined ? field(document, "components", "schemas") : document.definitions;
    return isKeywords(table) ? builtInDefinitions(table) : [];
  });
}

const refusing = (violation: Violation): DocumentSchema => ({
  root: {},
  violationsOf: () => [violation],
  targetsOf: () => [],
});

/** Refuses a document that has `metadata`, and only one of `apiVersion` and `kind`. */
function withoutIdentity({ keys }: Identity): DocumentSchema | undefined {
  const own = Array.isArray(keys) ? (keys as string[]) : [];
  const lacked = ["apiVersion", "kind"].filter((key) => !own.includes(key));
  if (lacked.length !== 1 || !own.includes("metadata")) return undefined;
  const misspelt = nearest(lacked[0], own);
  return refusing(misspelt === undefined ? { ...missingKey(lacked[0]), path: lacked } : unknownKey(misspelt, lacked));
}

/** Finds the schema of a resource. Of two definitions of one kind, the later counts. */
export class Resources implements SchemaSet {
  readonly speaksOfKinds = true;
  readonly uncheckedRules = new Set<string>();
  private readonly byKind = new Map<string, Definition[]>();
  /** The groups of the built-in kinds, all of whose kinds are known. */
  private readonly builtInGroups = new Set<string>();

  constructor(readonly definitions: readonly Definition[]) {
    for (const definition of definitions) {
      cached(this.byKind, definition.kind, () => []).unshift(definition);
      if (definition.rules instanceof Definitions) this.builtInGroups.add(groupOf(definition.apiVersion));
    }
  }

  schemaFor(identity: Identity): DocumentSchema | undefined {
    const { apiVersion, kind } = identity;
    if (typeof apiVersion !== "string" || typeof kind !== "string") return withoutIdentity(identity);
    const own = this.byKind.get(kind)?.find((each) => each.apiVersion === apiVersion);
    if (isList(identity) && (own === undefined || own.rules instanceof Definitions)) return this.listSchema(identity);
    if (own === undefined) return this.unknownKind(apiVersion, kind);
    const { schema, rules, hasNamespace } = own;
    const isCustom = rules instanceof CustomKind;
    return {
      root: isCustom ? { allOf: [schema, { properties: { apiVersion: {}, kind: {}, metadata: METADATA } }] } : schema,
      readsAs: "kubectl",
      targetsOf: (each) => (isCustom ? [] : rules.targetsOf(each)),
      violationsOf: (data) => {
        const resource = data as Keywords;
        const found = isCustom ? rules.violationsOf(resource, this.uncheckedRules) : [];
        if (!isCustom) rules.check(schema, resource, [], found, kind);
        if (!isCustom && NO_NAME.test(kind)) return found;
        const { metadata } = resource;
        return [
          ...found,
          ...missingName(metadata),
          ...metadataFaults(metadata, isCustom ? LONG_NAME : nameRuleOf(kind), hasNamespace),
        ];
      },
    };
  }

  headerFor(identity: Identity): DocumentSchema {
    const choices = (key: "apiVersion" | "kind", other: "apiVersion" | "kind"): Keywords => {
      const fitting = this.definitions.filter((each) => each[other] === identity[other]);
      return { enum: [...new Set((fitting.length > 0 ? fitting : this.definitions).map((each) => each[key]))] };
    };
    const properties = {
      apiVersion: choices("apiVersion", "kind"),
      kind: choices("kind", "apiVersion"),
      metadata: METADATA,
    };
    return { root: { properties }, violationsOf: () => [], targetsOf: () => [] };
  }

  private listSchema({ apiVersion, kind, items }: Identity): DocumentSchema | undefined {
    // The items of a list of one kind need not name it.
    const schemas = (items as unknown[]).map((item) =>
      isKeywords(item)
        ? this.schemaFor({
            ...item,
            apiVersion: item.apiVersion ?? apiVersion,
            kind: item.kind ?? (kind as string).slice(0, -"List".length),
          })
        : undefined,
    );
    if (schemas.every((schema) => schema === undefined)) return undefined;
    return {
      root: { properties: { items: { items: schemas.map((schema) => schema?.root ?? {}) } } },
      readsAs: "kubectl",
      targetsOf: (each) => schemas.find((schema) => schema?.targetsOf(each).length)?.targetsOf(each) ?? [],
      violationsOf: (data) =>
        listAt(data, "items").flatMap((item, index) =>
          (isKeywords(item) ? (schemas[index]?.violationsOf(item) ?? []) : []).map((each) => ({
            ...each,
            path: ["items", index, ...each.path],
          })),
        ),
    };
  }

  /** A kind that is not defined is a mistake only where no other definition could have it. */
  private unknownKind(apiVersion: string, kind: string): DocumentSchema | undefined {
    const group = groupOf(apiVersion);
    // A custom group must have a dot in its name.
    const isBuiltIn = this.builtInGroups.has(group) || (this.builtInGroups.size > 0 && !group.includes("."));
    const versions = (this.byKind.get(kind) ?? []).filter(
      (each) => groupOf(each.apiVersion) === group || (isBuiltIn && each.rules instanceof Definitions),
    );
    if (versions.length > 0)
      return refusing({ ...mismatch(versions.map((each) => quoted(each.apiVersion))), path: ["apiVersion"] });
    const kinds = this.definitions.filter((each) => groupOf(each.apiVersion) === group).map((each) => each.kind);
    const hint = didYouMean(kind, kinds, this.builtInGroups.has(group) ? undefined : 1);
    // A kubeconfig is "v1" too, and is sent to no server.
    const isComplete =
      (this.builtInGroups.has(group) || (isBuiltIn && group === "extensions")) &&
      kind !== "Config" &&
      !kind.endsWith("List");
    if (kind === "" || (!isComplete && (hint === undefined || isBuiltIn))) return undefined;
    return refusing({ message: `${quoted(apiVersion)} has no kind ${quoted(kind)}`, hint, path: ["kind"] });
  }
}

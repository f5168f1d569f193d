// What the API server asks of every resource's `metadata`.

import { quoted } from "../../text/display.js";
import { ANYTHING } from "../data.js";
import { isKeywords, type Keywords } from "../registry.js";
import { missingKey, type Violation } from "../violation.js";
import { isLongName, isShortName } from "./formats.js";

const typed = (type: string, names: string): Keywords =>
  Object.fromEntries(names.split(" ").map((name) => [name, { type }]));
const TEXTS: Keywords = { type: "object", additionalProperties: { type: "string" } };

/** The fields of `metadata`, as a definition of a built-in kind would have them. */
export const METADATA: Keywords = {
  type: "object",
  properties: {
    ...typed("string", "name generateName namespace selfLink uid resourceVersion"),
    ...typed("integer", "generation deletionGracePeriodSeconds"),
    creationTimestamp: { type: "string", format: "date-time" },
    deletionTimestamp: { type: "string", format: "date-time" },
    labels: TEXTS,
    annotations: TEXTS,
    finalizers: { type: "array", items: { type: "string" } },
    managedFields: { type: "array", items: { type: "object" } },
    ownerReferences: {
      type: "array",
      items: {
        type: "object",
        required: ["apiVersion", "kind", "name", "uid"],
        properties: {
          ...typed("string", "apiVersion kind name uid"),
          ...typed("boolean", "controller blockOwnerDeletion"),
        },
      },
    },
  },
};

const LABEL_RULE = 'at most 63 letters, digits, "-", "_" and ".", with a letter or a digit at each end';

/** What a name must be. */
export interface NameRule {
  readonly test: (name: string) => boolean;
  readonly message: string;
}

/** The rule of most kinds. */
export const LONG_NAME: NameRule = {
  test: isLongName,
  message: 'must be lower-case letters, digits, "-" and ".", with a letter or a digit at each end',
};
/** The rule of namespaces and services. */
export const SHORT_NAME: NameRule = {
  test: isShortName,
  message: 'must be at most 63 lower-case letters, digits and "-", with a letter or a digit at each end',
};
/** The rule of the kinds whose names need only fit into an address. */
export const PATH_NAME: NameRule = {
  test: (name: string): boolean => !/[/%]|^\.\.?$/.test(name),
  message: 'must NOT have "/" or "%" in it, nor be "." or ".."',
};

const isLabelValue = (text: string): boolean => text.length <= 63 && /^[a-z\d](?:[\w.-]*[a-z\d])?$/i.test(text);

function isQualifiedName(text: string): boolean {
  const parts = text.split("/");
  return parts.length <= 2 && isLabelValue(parts[parts.length - 1]) && (parts.length === 1 || isLongName(parts[0]));
}

/** The faults in the keys and values of a resource's labels and annotations. */
function labelFaults(metadata: Keywords): Violation[] {
  return ["labels", "annotations"].flatMap((field) =>
    Object.entries(isKeywords(metadata[field]) ? metadata[field] : {}).flatMap(([key, value]): Violation[] => {
      const path = ["metadata", field, key];
      if (!isQualifiedName(field === "labels" ? key : key.toLowerCase()))
        return [{ message: `the key ${quoted(key)} must be ${LABEL_RULE}, after any domain and "/"`, path }];
      const isBad = field === "labels" && typeof value === "string" && value !== "" && !isLabelValue(value);
      return isBad ? [{ message: `must be ${LABEL_RULE}`, path }] : [];
    }),
  );
}

/** The faults in the texts of a resource's metadata. The server drops the namespace of a kind that has none. */
export function metadataFaults(metadata: unknown, rule: NameRule, hasNamespace: boolean): Violation[] {
  if (!isKeywords(metadata)) return [];
  const { name, generateName, namespace, finalizers } = metadata;
  const faultsOf = (text: unknown, { test, message }: NameRule, ...path: Violation["path"]): Violation[] =>
    typeof text === "string" && text !== "" && !test(text) ? [{ message, path: ["metadata", ...path] }] : [];
  const finalizer = { test: isQualifiedName, message: `must be ${LABEL_RULE}, after any domain and "/"` };
  return [
    ...faultsOf(name, rule, "name"),
    ...faultsOf(typeof generateName === "string" && generateName.replace(/.-$/, "x"), rule, "generateName"),
    ...faultsOf(hasNamespace && namespace, SHORT_NAME, "namespace"),
    ...(Array.isArray(finalizers) ? finalizers : []).flatMap((each, index) =>
      faultsOf(each, finalizer, "finalizers", index),
    ),
    ...labelFaults(metadata),
  ];
}

/** The fault of a resource that has no name, and nothing to make one from. */
export function missingName(metadata: unknown): Violation[] {
  if (metadata === undefined || metadata === null) return [missingKey("metadata")];
  const isMissing = isKeywords(metadata) && (metadata.name ?? "") === "" && !metadata.generateName;
  return isMissing ? [{ ...missingKey("name"), path: ["metadata", "name"] }] : [];
}

/** The faults of a resource within another, which needs no name. */
export function embeddedFaults(resource: Keywords): Violation[] {
  const forms = { apiVersion: /^[^/]*\/?[^/]*$/, kind: /^[a-z](?:[a-z\d-]{0,61}[a-z\d])?$/i };
  const faults = Object.entries(forms).flatMap(([key, form]): Violation[] => {
    const value = resource[key];
    if (!value) return [missingKey(key)];
    const isValid = value === ANYTHING || (typeof value === "string" && form.test(value));
    return isValid ? [] : [{ message: `must be a valid ${key}`, path: [key] }];
  });
  return [...faults, ...metadataFaults(resource.metadata, PATH_NAME, true)];
}

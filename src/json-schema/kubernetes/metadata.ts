// What the API server asks of every resource's `metadata`.

import { quoted } from "../../text/display.js";
import { isKeywords, type Keywords } from "../registry.js";
import type { Violation } from "../violation.js";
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
const NAME_RULE = 'must be lower-case letters, digits, "-" and ".", with a letter or a digit at each end';

const isLabelValue = (text: string): boolean => text.length <= 63 && /^[a-z\d](?:[\w.-]*[a-z\d])?$/i.test(text);

function isQualifiedName(text: string): boolean {
  const parts = text.split("/");
  return parts.length <= 2 && isLabelValue(parts[parts.length - 1]) && (parts.length === 1 || isLongName(parts[0]));
}

/** The faults in the keys and values of a resource's labels and annotations. */
export function labelFaults(metadata: Keywords): Violation[] {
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

/** The faults in a resource's name and namespace. Some built-in kinds take any name. */
export function nameFaults(metadata: unknown, takesAnyName: boolean): Violation[] {
  if (metadata !== undefined && metadata !== null && !isKeywords(metadata)) return [];
  const { name, generateName, namespace } = metadata ?? {};
  const faults: Violation[] = [];
  if ((name ?? generateName ?? "") === "") {
    const path = isKeywords(metadata) ? ["metadata", "name"] : ["metadata"];
    faults.push({ message: `the key ${quoted(path[path.length - 1])} is missing`, path, missing: path.slice(-1) });
  }
  if (typeof name === "string" && name !== "" && !takesAnyName && !isLongName(name))
    faults.push({ message: NAME_RULE, path: ["metadata", "name"] });
  if (typeof namespace === "string" && namespace !== "" && !isShortName(namespace))
    faults.push({ message: NAME_RULE.replace(', "-" and "."', ' and "-"'), path: ["metadata", "namespace"] });
  return faults;
}

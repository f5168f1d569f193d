// The identities of Kubernetes resources.

import type { TapeIds, TapeValue } from "./tape-ids.js";

/** What tells a resource from others. */
interface Resource {
  readonly group: string | undefined;
  readonly kind: string;
  readonly namespace: string | undefined;
  readonly name: string;
}

function resourceOf(ids: TapeIds, value: TapeValue): Resource | undefined {
  const kind = ids.textAt(value, "kind");
  const metadata = kind === undefined ? undefined : ids.memberOf(value, "metadata");
  const prefix = ids.textAt(metadata, "generateName");
  const name = ids.textAt(metadata, "name") ?? (prefix && `${prefix}*`);
  if (kind === undefined || name === undefined) return undefined;
  const group = ids.textAt(value, "apiVersion")?.replace(/\/?[^/]*$/, "");
  return { group, kind, namespace: ids.textAt(metadata, "namespace"), name };
}

/** A resource's `kind/namespace/name`, for people. */
export function resourceName(ids: TapeIds, value: TapeValue): string | undefined {
  const resource = resourceOf(ids, value);
  return resource && [resource.kind, resource.namespace, resource.name].filter(Boolean).join("/");
}

/**
 * For each item of each version of a list, its identity if it is a resource. One that gains or loses its namespace or
 * its API group is still the same, if no other has its kind and name.
 */
export function resourceLabels(ids: TapeIds, lists: readonly (readonly TapeValue[])[]): (string | undefined)[][] {
  const all = lists.map((items) => items.map((item) => resourceOf(ids, item)));
  const shortLabel = ({ kind, name }: Resource): string => JSON.stringify([kind, name]);
  /** What the versions state of the resources that have one kind and name. */
  const stated = new Map<string, { list: number; group?: string; namespace?: string }>();
  const shared = new Set<string>();
  for (const [list, resources] of all.entries()) {
    for (const own of resources) {
      if (own === undefined) continue;
      const seen = stated.get(shortLabel(own));
      const { group = own.group, namespace = own.namespace } = seen ?? {};
      if (seen?.list === list || group !== (own.group ?? group) || namespace !== (own.namespace ?? namespace))
        shared.add(shortLabel(own));
      stated.set(shortLabel(own), { list, group, namespace });
    }
  }
  return all.map((resources) =>
    resources.map((own) => own && (shared.has(shortLabel(own)) ? JSON.stringify(own) : shortLabel(own))),
  );
}

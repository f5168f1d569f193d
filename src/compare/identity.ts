// Identifies list items across versions by their keys and names, never by similarity or position.

import { keyName } from "../rules/keys.js";
import { resourceLabels } from "./resources.js";
import type { TapeIds, TapeValue } from "./tape-ids.js";
import { nameOfKey } from "./value-ids.js";

/** The versions of a list. */
export type Lists = readonly (readonly TapeValue[])[];

/** For each item of each version, a label that is the same for that item in every version, if it has one. */
export type Labels = (string | undefined)[][];

/** The name of a `NAME=value` item. */
const VARIABLE = /^[A-Za-z_][\w.-]*=/;

/** Whether no value stands twice in a list. */
export const areDistinct = (values: readonly unknown[]): boolean => new Set(values).size === values.length;

/** Whether every item of every version has `key`. */
const isEverywhere = (ids: TapeIds, lists: Lists, key: string): boolean =>
  lists.every((items) => items.every((item) => ids.memberOf(item, key) !== undefined));

function keysOfFirst(ids: TapeIds, lists: Lists): string[] {
  const first = lists.find((items) => items.length > 0)?.[0];
  const level = first && ids.levelOf(first);
  return level?.kind === "mapping" ? level.entries.flatMap(([key]) => nameOfKey(key) ?? []) : [];
}

/** For each key that every item has, the ids of its values in each version. */
export function commonColumns(ids: TapeIds, lists: Lists): number[][][] {
  return keysOfFirst(ids, lists)
    .filter((key) => isEverywhere(ids, lists, key))
    .map((key) => lists.map((items) => items.map((item) => ids.numberOf(ids.memberOf(item, key) as TapeValue))));
}

/** Whether the values of a key tell the items of every version apart. */
export const isDistinguishing = (column: readonly number[][]): boolean => column.every(areDistinct);

/** A label for an item's value under an identifying key. The `@version` of a `uses` value is ignored. */
function knownValue(ids: TapeIds, item: TapeValue, key: string): string | undefined {
  const value = ids.memberOf(item, key);
  if (value === undefined || value.tape.isEmpty(value.node)) return undefined;
  return `${key}\0${(key === "uses" && ids.textAt(item, key)?.replace(/(?<=.)@.*/, "")) || ids.numberOf(value)}`;
}

const firstKeyOf = (ids: TapeIds, listKeys: readonly string[], item: TapeValue): string | undefined =>
  listKeys.find((key) => knownValue(ids, item, key) !== undefined);

/** The items to identify by `key` since some version has no better one, as when a `uses` step gains a `name`. */
function withKeyGained(ids: TapeIds, listKeys: readonly string[], lists: Lists, key: string): [TapeValue, string][] {
  const values = uniqueLabels(lists.map((items) => items.map((item) => knownValue(ids, item, key)))).flat();
  const items = lists.flat();
  const firsts = items.map((item) => knownValue(ids, item, firstKeyOf(ids, listKeys, item) ?? key));
  const bare = new Set(values.filter((value, at) => value !== undefined && value === firsts[at]));
  // Skip an item whose new name also identifies another item.
  const taken = new Set(firsts.filter((_, at) => !bare.has(values[at])));
  return items.flatMap((item, at): [TapeValue, string][] =>
    bare.has(values[at]) && !taken.has(firsts[at]) ? [[item, key]] : [],
  );
}

/** Labels items by resource identity, identifying key, or the name in `NAME=value`. Labels may repeat in a version. */
export function statedLabels(ids: TapeIds, listKeys: readonly string[], lists: Lists): Labels {
  // Where every item has a `name` and an `id`, the two must agree.
  const everywhere = listKeys.filter((key) => isEverywhere(ids, lists, key));
  const firstKeys = new Set(lists.flatMap((items) => items.map((item) => firstKeyOf(ids, listKeys, item))));
  const formerKeys = new Map(
    listKeys
      .filter((key) => firstKeys.has(key) && key !== listKeys.find(firstKeys.has, firstKeys))
      .flatMap((key) => withKeyGained(ids, listKeys, lists, key)),
  );
  const labelOf = (item: TapeValue): string | undefined => {
    if (!item.tape.isCollection(item.node)) return VARIABLE.exec(keyName(item.tape, item.node) ?? "")?.[0];
    const first = formerKeys.get(item) ?? firstKeyOf(ids, listKeys, item);
    return first && [...new Set([first, ...everywhere])].map((key) => knownValue(ids, item, key)).join();
  };
  return resourceLabels(ids, lists).map((labels, list) => labels.map((label, at) => label ?? labelOf(lists[list][at])));
}

/** The labels, with `undefined` for any that is repeated within some version. */
export function uniqueLabels<T>(labels: readonly (readonly T[])[]): (T | undefined)[][] {
  const repeated = new Set<T>();
  for (const own of labels) {
    const seen = new Set<T>();
    for (const label of own) (seen.has(label) ? repeated : seen).add(label);
  }
  return labels.map((own) => own.map((label) => (repeated.has(label) ? undefined : label)));
}

/** Labels items by the keys whose values are unique in each version, if all such keys agree on the pairing. */
function inferredLabels(ids: TapeIds, lists: Lists): Labels | undefined {
  const columns = commonColumns(ids, lists).filter(isDistinguishing);
  const labels = lists.map((items, list) => items.map((_, at) => columns.map((own) => own[list][at]).join()));
  const count = new Set(labels.flat()).size;
  return columns.length > 0 && columns.every((own) => new Set(own.flat()).size === count) ? labels : undefined;
}

/** Each item's identity, if it has one that is unique in every version. */
export function identitiesOf(ids: TapeIds, listKeys: readonly string[], lists: Lists): Labels {
  const stated = uniqueLabels(statedLabels(ids, listKeys, lists));
  const inferred = stated.some((own) => own.includes(undefined)) ? inferredLabels(ids, lists) : undefined;
  return stated.map((own, list) => own.map((label, at) => label ?? inferred?.[list][at]));
}

/** The identities of documents. If no version has more than one, they pair, unless they are different resources. */
export function documentIdentities(ids: TapeIds, listKeys: readonly string[], lists: Lists): Labels {
  if (lists.some((roots) => roots.length > 1)) return identitiesOf(ids, listKeys, lists);
  const labels = resourceLabels(ids, lists);
  return labels.map((own) => own.map((label) => (labels[0][0] === undefined ? "" : (label ?? ""))));
}

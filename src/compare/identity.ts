// The evidence that an item of one version of a list is an item of another. Likeness and position are none.

import { keyName } from "../rules/keys.js";
import { resourceLabels } from "./resources.js";
import type { TapeIds, TapeValue } from "./tape-ids.js";
import { nameOfKey } from "./value-ids.js";

/** The versions of a list. */
export type Lists = readonly (readonly TapeValue[])[];

/** For each item of each version, what is the same for that item in every version. */
export type Labels = (string | undefined)[][];

/** The name of a `NAME=value` item. */
const VARIABLE = /^[A-Za-z_][\w.-]*=/;

/** Whether no value stands twice in a list. */
export const areDistinct = (values: readonly unknown[]): boolean => new Set(values).size === values.length;

/** Whether every item of every version has a key. */
const isEverywhere = (ids: TapeIds, lists: Lists, key: string): boolean =>
  lists.every((items) => items.every((item) => ids.memberOf(item, key) !== undefined));

function keysOfFirst(ids: TapeIds, lists: Lists): string[] {
  const first = lists.find((items) => items.length > 0)?.[0];
  const level = first && ids.levelOf(first);
  return level?.kind === "mapping" ? level.entries.flatMap(([key]) => nameOfKey(key) ?? []) : [];
}

/** For each key that every item has, the numbers of its values in each version. */
export function commonColumns(ids: TapeIds, lists: Lists): number[][][] {
  return keysOfFirst(ids, lists)
    .filter((key) => isEverywhere(ids, lists, key))
    .map((key) => lists.map((items) => items.map((item) => ids.numberOf(ids.memberOf(item, key) as TapeValue))));
}

/** Whether the values of a key tell the items of every version apart. */
export const isDistinguishing = (column: readonly number[][]): boolean => column.every(areDistinct);

/** An item's value under a known key. What `uses` names stays the same when its version changes. */
function knownValue(ids: TapeIds, item: TapeValue, key: string): string | undefined {
  const value = ids.memberOf(item, key);
  if (value === undefined || value.tape.isEmpty(value.node)) return undefined;
  return `${key}\0${(key === "uses" && ids.textAt(item, key)?.replace(/(?<=.)@.*/, "")) || ids.numberOf(value)}`;
}

const firstKeyOf = (ids: TapeIds, listKeys: readonly string[], item: TapeValue): string | undefined =>
  listKeys.find((key) => knownValue(ids, item, key) !== undefined);

/** The items that another version knows by `key` alone, such as a step with `uses` that has been given a `name`. */
function withKeyGained(ids: TapeIds, listKeys: readonly string[], lists: Lists, key: string): [TapeValue, string][] {
  const values = uniqueLabels(lists.map((items) => items.map((item) => knownValue(ids, item, key)))).flat();
  const items = lists.flat();
  const firsts = items.map((item) => knownValue(ids, item, firstKeyOf(ids, listKeys, item) ?? key));
  const bare = new Set(values.filter((value, at) => value !== undefined && value === firsts[at]));
  // A name that another item has too is that item's.
  const taken = new Set(firsts.filter((_, at) => !bare.has(values[at])));
  return items.flatMap((item, at): [TapeValue, string][] =>
    bare.has(values[at]) && !taken.has(firsts[at]) ? [[item, key]] : [],
  );
}

/** The labels by a resource's identity, a known key or a variable's name. Two items of a version may have the same. */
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

/** The labels less those that stand twice in any version. */
export function uniqueLabels<T>(labels: readonly (readonly T[])[]): (T | undefined)[][] {
  const repeated = new Set<T>();
  for (const own of labels) {
    const seen = new Set<T>();
    for (const label of own) (seen.has(label) ? repeated : seen).add(label);
  }
  return labels.map((own) => own.map((label) => (repeated.has(label) ? undefined : label)));
}

/** The labels by the distinguishing keys, if there are any and they all pair the items alike. */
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

/** The identities of documents. One that is alone in each version needs none, unless it is a resource that was replaced. */
export function documentIdentities(ids: TapeIds, listKeys: readonly string[], lists: Lists): Labels {
  if (lists.some((roots) => roots.length > 1)) return identitiesOf(ids, listKeys, lists);
  const labels = resourceLabels(ids, lists);
  return labels.map((own) => own.map((label) => (labels[0][0] === undefined ? "" : (label ?? ""))));
}

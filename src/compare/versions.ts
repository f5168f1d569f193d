// The versions that `diff` and `merge3` compare: how they are read, and which document or entry of one is which of another.

import { dumpSettings } from "../dump/options.js";
import { Representer } from "../dump/represent.js";
import { shortTag } from "../errors/tag-names.js";
import type { Input } from "../input/decode.js";
import type { LoadOptions, LoadSettings } from "../input/load-options.js";
import { readYaml } from "../load/load.js";
import { type Parsed, parsedOf, readParsed, soundOf } from "../load/parsed.js";
import { keyIdentity } from "../rules/keys.js";
import type { NodeRef } from "../tape/tape.js";
import type { YamlNode } from "../tree/nodes.js";
import { IDENTIFYING_KEYS, ItemMatcher, matchLabels } from "./items.js";
import { nameOfKey, ValueIds, type ValueLevel } from "./value-ids.js";

/** How two or three versions are read and lined up. */
export interface DiffOptions extends LoadOptions {
  /** The keys that identify a list's items, tried in order. Default `["name", "id", "key", "uses"]`. */
  readonly listKeys?: readonly string[];
}

/** For each item of a new list, the index of the old item that it is, if any. */
export type Origins = (number | undefined)[];

/** The tags that say no more than the value itself does. */
const PLAIN_TAG = /^(?:!|!!(?:str|int|float|bool|null|map|seq))$/;

/** Numbers nodes by what they load as. */
class LoadedIds extends ValueIds {
  protected override levelOfNode(node: YamlNode): ValueLevel {
    const level = super.levelOfNode(node);
    return level.tag !== undefined && PLAIN_TAG.test(shortTag(level.tag)) ? { ...level, tag: undefined } : level;
  }
}

/** Numbers nodes by their own text alone: an alias is its name, and `<<` is a key like any other. */
class WrittenIds extends LoadedIds {
  protected override levelOfNode(node: YamlNode): ValueLevel {
    if (node.kind === "alias") return { tag: "*", kind: "scalar", value: node.name };
    // 3.10 loads as 3.1, but whoever writes the zero means another version.
    if (node.kind === "scalar" && /^\d+\.\d*[1-9]0+$/.test(node.text) && typeof node.value === "number")
      return { tag: "version", kind: "scalar", value: node.text };
    if (node.kind !== "mapping") return super.levelOfNode(node);
    return { tag: node.tag, kind: "mapping", entries: node.entries.map(({ key, value }) => [key, value]) };
  }
}

/** A matcher for parsed nodes, which sees them as they load or as they are written. */
export function matcherFor(view: "loaded" | "written", { listKeys = IDENTIFYING_KEYS }: DiffOptions = {}): ItemMatcher {
  const values = new Representer(dumpSettings());
  return new ItemMatcher(view === "loaded" ? new LoadedIds(values) : new WrittenIds(values), listKeys);
}

/** What a document, or each of a list of documents, was read from. */
export function parsedIn(version: unknown): Parsed[] | undefined {
  const all = (Array.isArray(version) ? version : [version]).map(parsedOf);
  return all.every((parsed) => parsed !== undefined) ? all.map(soundOf) : undefined;
}

/** The documents of a text, of a document, or of a list of documents. */
export function readVersion(version: unknown, settings: LoadSettings): Parsed[] {
  // Three versions and a result have to fit in memory together.
  const share = { ...settings, maxMemory: settings.maxMemory / 4 };
  return (
    parsedIn(version) ??
    readParsed(readYaml(version as Input, settings), share, "all").map((own) => ({ ...own, settings }))
  );
}

/** What is the same for a parsed key in every version. A key that is a collection is known by its value. */
export function keyLabel(key: YamlNode, ids: ValueIds): unknown {
  const { tape, node } = key.hidden.origin as NodeRef;
  if (nameOfKey(key) === undefined) return `\0${ids.numberOf(key)}`;
  return keyIdentity(tape, node, key.hidden.options as LoadSettings);
}

/** A Kubernetes object's `kind/namespace/name`. */
export function documentLabel(matcher: ItemMatcher, root: YamlNode): string | undefined {
  const level = matcher.ids.levelOf(root);
  const metadata = level.kind === "mapping" ? level.entries.find(([key]) => nameOfKey(key) === "metadata") : undefined;
  const [kind, name] = [matcher.identity(root, "kind"), metadata && matcher.identity(metadata[1], "name")];
  if (metadata === undefined || kind === undefined || name === undefined) return undefined;
  return [kind, matcher.identity(metadata[1], "namespace"), name].filter((part) => part !== undefined).join("/");
}

/** Pairs documents by their labels, and those with none as list items. Two that are each alone are always a pair. */
export function matchDocuments(matcher: ItemMatcher, old: readonly YamlNode[], fresh: readonly YamlNode[]): Origins {
  if (old.length === 1 && fresh.length === 1) return [0];
  const labels = [old, fresh].map((roots) => roots.map((root) => documentLabel(matcher, root)));
  const origins = matchLabels(labels[0], labels[1]);
  // An object that has gained or lost its namespace is still that object.
  const taken = new Set(origins);
  const [oldLeft, newLeft] = [
    labels[0].map((label, at) => (taken.has(at) ? undefined : label)),
    labels[1].map((label, at) => (origins[at] === undefined ? label : undefined)),
  ];
  const short = (label: string | undefined): string | undefined =>
    label?.split("/").length === 3 ? label.replace(/\/[^/]*/, "") : undefined;
  for (const found of [matchLabels(oldLeft, newLeft.map(short)), matchLabels(oldLeft.map(short), newLeft)]) {
    for (const [at, origin] of found.entries()) {
      if (origin === undefined || taken.has(origin) || origins[at] !== undefined) continue;
      origins[at] = origin;
      taken.add(origin);
    }
  }
  const [from, to] = labels.map((own) => [...own.keys()].filter((index) => own[index] === undefined));
  const others = matcher.match(
    from.map((index) => old[index]),
    to.map((index) => fresh[index]),
  );
  for (const [at, origin] of others.entries()) origins[to[at]] = origin === undefined ? undefined : from[origin];
  return origins;
}

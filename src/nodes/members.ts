// The members of a mapping node, by the rules that `load` follows.

import { badMerge } from "../rules/errors.js";
import { keyIdentity } from "../rules/keys.js";
import { Merger } from "../rules/merge.js";
import {
  type Alias,
  type Entry,
  isMergeNode,
  isNode,
  isSpelled,
  type Mapping,
  nameOf,
  type YamlNode,
} from "./nodes.js";
import { visit } from "./visit.js";

/** The latest anchor of its name before each alias below `root`, as a reader of the dumped text would find it. */
export function targetsByName(root: YamlNode): Map<Alias, YamlNode | undefined> {
  const anchors = new Map<string | undefined, YamlNode>();
  const targets = new Map<Alias, YamlNode | undefined>();
  visit(root, (node) => {
    if (node.kind === "alias") targets.set(node, anchors.get(node.name));
    else anchors.set(node.anchor, node);
  });
  return targets;
}

/** The node that an alias stands for, if that is known; any other node stands for itself. */
export const followed = (node: YamlNode): YamlNode => (node.kind === "alias" ? (node.target ?? node) : node);

/** A key's identity within its mapping. The keys of a `Map` that is being written may be plain values, not nodes. */
function identityOf(key: YamlNode, entry: Entry): unknown {
  if (!isNode(key)) return typeof key === "string" ? key : entry;
  const { origin, options } = key.hidden;
  const isAsRead = key.kind !== "scalar" || isSpelled(key);
  if (origin !== undefined && options?.maps === "map" && isAsRead)
    return keyIdentity(origin.tape, origin.node, options);
  return nameOf(key) ?? entry;
}

/** Works out the members of mappings, each once. A mapping built by hand may merge itself, which brings nothing. */
export class NodeMembers {
  private readonly known = new Map<Mapping, Map<unknown, Entry>>();

  /** A `<<` source that is not a mapping is an error, unless `skipsBadSources` is set. */
  constructor(
    private readonly follow: (node: YamlNode) => YamlNode = followed,
    private readonly skipsBadSources: boolean = false,
  ) {}

  /** The entries by the identities of their keys, with the merged ones where their `<<` stands. */
  of(mapping: Mapping): ReadonlyMap<unknown, Entry> {
    // The sources are worked out first, from a list rather than by recursion, so that a long chain needs no stack.
    const opened = new Set<Mapping>();
    for (const pending = [mapping]; pending.length > 0; ) {
      const next = pending.pop() as Mapping;
      if (this.known.has(next)) continue;
      if (opened.has(next)) this.known.set(next, this.collect(next));
      else {
        opened.add(next);
        pending.push(next);
        for (const entry of next.entries)
          for (const source of this.sourcesOf(entry) ?? []) if (!opened.has(source)) pending.push(source);
      }
    }
    return this.known.get(mapping) as Map<unknown, Entry>;
  }

  private collect(mapping: Mapping): Map<unknown, Entry> {
    const members = new Map<unknown, Entry>();
    const merger = new Merger(members);
    for (const entry of mapping.entries) {
      const { key } = entry;
      const sources = this.sourcesOf(entry);
      if (sources !== undefined) merger.merge(sources.map((source) => this.known.get(source) ?? []));
      else {
        const identity = identityOf(isNode(key) ? this.follow(key) : key, entry);
        merger.override(identity);
        members.set(identity, entry);
      }
    }
    return members;
  }

  /** The mappings that an entry merges, if it is a `<<`. */
  private sourcesOf({ key, value }: Entry): Mapping[] | undefined {
    if (!isNode(key) || !isMergeNode(key)) return undefined;
    const list = this.follow(value);
    const sources = list.kind === "sequence" ? list.items.map(this.follow) : [list];
    const mappings = sources.filter((source) => source.kind === "mapping");
    if (mappings.length < sources.length && !this.skipsBadSources) throw badMerge(undefined);
    return mappings;
  }
}

/** A mapping's entries with its merges expanded, for output that cannot have `<<`, such as JSON. */
export const mergedEntries = (mapping: Mapping): Entry[] => [...new NodeMembers().of(mapping).values()];

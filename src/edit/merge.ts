// `merge`: lays a value over the one at a path.

import { matchByKey } from "../compare/items.js";
import { ValueIds } from "../compare/value-ids.js";
import type { Variables } from "../input/load-options.js";
import { valueAt } from "../load/load.js";
import { followed, mergedEntries } from "../nodes/members.js";
import type { Entry, YamlNode } from "../nodes/nodes.js";
import { isMergeNode, Mapping, nameOf, type Sequence } from "../nodes/nodes.js";
import type { Segment } from "../path/syntax.js";
import { keySelector, segmentOf } from "../path/syntax.js";
import type { ResolvedNode, TapeModel } from "../path/tape-model.js";
import { outlineOf, overlayOf } from "../rules/overlay.js";
import { fullTag } from "../schema/tag-names.js";
import { NodeTree } from "../tree/node-tree.js";
import type { Assignment } from "./assign.js";
import { assignAlong, replacing } from "./assign.js";
import { AT_END } from "./partial-document.js";
import type { WriteOptions } from "./render.js";
import { nodeFor } from "./render.js";
import type { Addition } from "./reshaper.js";
import type { Transaction } from "./transaction.js";

/** How `merge` combines values. */
export interface MergeOptions {
  /** With `false`, a mapping under a key replaces the one that is there. */
  readonly deep?: boolean;
  /** With `false`, no key or item is added. */
  readonly create?: boolean;
  /** The variables that the document is read with, if it was not parsed with them. */
  readonly variables?: Variables;
  /**
   * What a list does to the one that is there. With `{ by }`, items that have the same value under that key are merged,
   * and the others are added. The default is to replace a list under a key, and to append to the one at the path itself.
   */
  readonly lists?: "replace" | "append" | { readonly by: string };
}

/** What a node does to the value at a match. */
function effectOf(match: ResolvedNode, node: YamlNode): ReturnType<typeof overlayOf> {
  const value = followed(node);
  const tag = value.tag && fullTag(value.tag);
  const isBlank = value.kind === "scalar" && value.value === null && value.source === "" && tag === undefined;
  return overlayOf(outlineOf(match), { kind: value.kind, tag, isBlank });
}

/** Collects the assignments of one match. */
class Overlay {
  readonly found: Assignment[] = [];

  constructor(
    private readonly model: TapeModel,
    private readonly writing: WriteOptions,
    private readonly options: MergeOptions,
  ) {}

  private add(match: ResolvedNode, added: readonly Addition[]): void {
    if (added.length > 0 && this.options.create !== false) this.found.push({ match, inside: true, added });
  }

  mapping(match: ResolvedNode, source: Mapping): void {
    const { model } = this;
    const { deep = true, lists = "replace" } = this.options;
    // A merge of an anchor that is known only by name can only be meant for the document, so it goes in as it is.
    const isForDocument = ({ key, value }: Entry): boolean =>
      isMergeNode(key) && value.kind === "alias" && value.target === undefined;
    const added: Addition[] = source.entries.filter(isForDocument);
    for (const entry of mergedEntries(new Mapping(source.entries.filter((own) => !isForDocument(own))))) {
      const name = nameOf(entry.key);
      const child = name === undefined ? undefined : model.member(match, name);
      const value = followed(entry.value);
      const effect = child && effectOf(child, value);
      if (child === undefined) added.push(entry);
      else if (effect === "combine" && deep && value.kind === "mapping") this.mapping(child, value);
      else if (effect === "combine" && lists !== "replace" && value.kind === "sequence") this.list(child, value, lists);
      else if (effect !== "keep") this.found.push(replacing(child, entry.value));
    }
    this.add(match, added);
  }

  list(match: ResolvedNode, source: Sequence, rule: NonNullable<MergeOptions["lists"]>): void {
    if (rule === "replace") this.found.push(replacing(match, source));
    else
      this.add(
        match,
        (rule === "append" ? source.items : this.pairItems(match, source, rule.by)).map((value) => ({ value })),
      );
  }

  /** Merges the items that have a partner, and returns the others. */
  private pairItems(match: ResolvedNode, source: Sequence, by: string): YamlNode[] {
    const { model, writing } = this;
    const old = model.children(match);
    const tree = new NodeTree(writing.settings);
    const samples = old.map((item) => {
      const named = model.kind(item) === "mapping" ? model.member(item, by) : undefined;
      const { tape, node } = named ?? item;
      const value = valueAt(tape, node, writing.settings);
      // A program's string has no spelling to compare, but its 3.1 is not the version 3.10.
      const sample = source.hidden.origin || typeof value === "number" ? tree.nodeAt(tape, node) : value;
      return named === undefined ? sample : { [by]: sample };
    });
    const origins = matchByKey(new ValueIds(writing.values, true), by, samples, source.items);
    return source.items.filter((item, index) => {
      const partner = old[origins[index] ?? -1];
      const value = followed(item);
      if (partner === undefined || value.kind !== "mapping") return partner === undefined;
      if (effectOf(partner, value) === "combine") this.mapping(partner, value);
      else this.found.push(replacing(partner, item));
      return false;
    });
  }
}

/** See `YamlDocument.merge`. */
export function merge(
  transaction: Transaction,
  segments: readonly Segment[],
  value: unknown,
  options: MergeOptions,
): number {
  const [first] = (transaction.writing.variables && transaction.model()?.select(segments)) || [];
  const node = nodeFor(value, transaction.writing, first);
  const atExisting = (model: TapeModel, match: ResolvedNode): Assignment[] | string => {
    if (node.kind === "scalar" || node.kind !== model.kind(match)) return `so a ${node.kind} cannot be merged into it`;
    if (effectOf(match, node) === "replace") return [replacing(match, node)];
    const overlay = new Overlay(model, transaction.writing, options);
    if (node.kind === "mapping") overlay.mapping(match, node);
    else overlay.list(match, node as Sequence, options.lists ?? "append");
    return overlay.found;
  };
  return assignAlong(transaction, segments, node, atExisting, { create: options.create });
}

/** The paths, from `path` on, that a merge of `node` reads. */
export function mergedPaths(path: readonly Segment[], node: YamlNode, options: MergeOptions): (readonly Segment[])[] {
  if (node.tag !== undefined) return [path];
  if (node.kind !== "mapping") return [(options.lists ?? "append") === "append" ? [...path, AT_END] : path];
  if (node.entries.length === 0) return [[...path, AT_END]];
  if (node.entries.some(({ key }) => isMergeNode(key) || nameOf(key) === undefined)) return [path];
  return node.entries.flatMap(({ key, value }) => {
    const inner = [...path, segmentOf(keySelector(nameOf(key), undefined))];
    return options.deep !== false && value.kind === "mapping" ? mergedPaths(inner, value, options) : [inner];
  });
}

// `merge`: lays a value over the one at a path.

import type { Outline, Overlaid, OverlayModel, OverlayOptions } from "../compare/overlay.js";
import { Overlay, outlineOf } from "../compare/overlay.js";
import { ValueIds } from "../compare/value-ids.js";
import type { LoadSettings, Variables } from "../input/load-options.js";
import { valueAt } from "../load/load.js";
import { followed, mergedEntries } from "../nodes/members.js";
import type { Entry, YamlNode } from "../nodes/nodes.js";
import { isMergeNode, Mapping, nameOf, type Sequence } from "../nodes/nodes.js";
import type { Segment } from "../path/syntax.js";
import { keySelector, segmentOf } from "../path/syntax.js";
import type { ResolvedNode, TapeModel } from "../path/tape-model.js";
import type { LayoutOptions } from "../represent/dump-options.js";
import { fullTag } from "../schema/tag-names.js";
import { NodeTree } from "../tree/node-tree.js";
import type { Assignment } from "./assign.js";
import { assignAlong, replacing } from "./assign.js";
import { AT_END } from "./partial-document.js";
import { nodeFor } from "./render.js";
import type { Addition } from "./reshaper.js";
import type { Transaction } from "./transaction.js";

/** How `merge` combines values. */
export interface MergeOptions extends OverlayOptions, LayoutOptions {
  /** The variables that the document is read with, if it was not parsed with them. */
  readonly variables?: Variables;
}

/** The entries of the value that is merged. */
const NODES: OverlayModel<Addition> = {
  outlineOf({ value }: Addition): Outline {
    const node = followed(value);
    const tag = node.tag && fullTag(node.tag);
    const isBlank = node.kind === "scalar" && node.value === null && node.source === "" && tag === undefined;
    return { kind: node.kind, tag, isBlank };
  },
  entriesOf({ value }: Addition): Addition[] {
    const node = followed(value) as Mapping | Sequence;
    if (node.kind === "sequence") return node.items.map((item) => ({ value: item }));
    // A `<<` of an alias with no known target must refer to an anchor in the document, so it is added unexpanded.
    const isForDocument = (own: Entry): boolean =>
      isMergeNode(own.key) && own.value.kind === "alias" && own.value.target === undefined;
    return [
      ...node.entries.filter(isForDocument),
      ...mergedEntries(new Mapping(node.entries.filter((own) => !isForDocument(own)))),
    ];
  },
  nameOf: ({ key }: Addition): unknown => nameOf(key as YamlNode),
  sampleOf: ({ value }: Addition): unknown => value,
};

/** The entries of the document. `isParsed` says that the merged value has spellings to compare theirs with. */
function matchesOf(model: TapeModel, settings: LoadSettings, isParsed: boolean): OverlayModel<ResolvedNode> {
  const tree = new NodeTree(settings);
  return {
    outlineOf,
    entriesOf: (match: ResolvedNode): ResolvedNode[] => model.children(match),
    nameOf: ({ member }: ResolvedNode): unknown => member?.name,
    sampleOf(item: ResolvedNode, by: string): unknown {
      const named = model.kind(item) === "mapping" ? model.member(item, by) : undefined;
      const { tape, node } = named ?? item;
      const value = valueAt(tape, node, settings);
      // Compare a number by its node, so that the caller's 3.1 does not match a written 3.10.
      const sample = isParsed || typeof value === "number" ? tree.nodeAt(tape, node) : value;
      return named === undefined ? sample : { [by]: sample };
    },
  };
}

function assignmentsOf({ lower, upper, inside }: Overlaid<ResolvedNode, Addition>): Assignment[] {
  if (inside === undefined) return [replacing(lower, upper.value)];
  const { changed, added } = inside;
  return [...changed.flatMap(assignmentsOf), ...(added.length > 0 ? [{ match: lower, inside: true, added }] : [])];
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
    const { settings, values } = transaction.writing;
    const below = matchesOf(model, settings, node.hidden.origin !== undefined);
    const overlaid = new Overlay(below, NODES, new ValueIds(values, true), options).lay(match, { value: node });
    return overlaid === undefined ? [] : assignmentsOf(overlaid);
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

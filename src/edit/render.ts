import { Emitter } from "../dump/emitter.js";
import type { HostStyle, Place } from "../dump/writer.js";
import { PLAIN_STYLE } from "../dump/writer.js";
import { YamlError } from "../errors/error.js";
import { isPlainObject } from "../input/classes.js";
import type { LoadSettings } from "../input/load-options.js";
import { refuseOptions } from "../input/options.js";
import type { YamlNode } from "../nodes/nodes.js";
import type { LayoutOptions } from "../represent/dump-options.js";
import { dumpSettings } from "../represent/dump-options.js";
import { Representer } from "../represent/represent.js";
import { convert } from "../represent/to-node.js";
import type { TagDefinition } from "../schema/define-tag.js";
import { isCustomTag } from "../schema/tag-names.js";
import type { Tagged } from "../schema/tagged.js";
import type { NodeId, NodeRef, Tape } from "../tape/tape.js";
import { NodeTree } from "../tree/node-tree.js";
import type { DetectedStyle } from "./detect-style.js";
import { SourceText } from "./source-text.js";
import type { VariableWriter } from "./variable-writer.js";

// The new text of an edit.

/** How new text is to be written. */
export interface WriteOptions {
  readonly style: DetectedStyle;
  /** The options that were given, which overrule the document's style. */
  readonly layout: LayoutOptions;
  readonly settings: LoadSettings;
  readonly values: Representer;
  /** Set if the document is read with variables. */
  readonly variables?: VariableWriter;
  /** Whether the text leaves out some of the document, and so may lack an anchor that the document has. */
  readonly isPartial: boolean;
  /** The strings written as `|` blocks so far. Left out where such a block would swallow the lines after it. */
  readonly blockScalars?: string[];
}

/** `structuredClone` and JSON turn a `Tagged` into a plain `{ tag, value }`. These write it as the tag that it was. */
export function clonedTags(tape: Tape | undefined): TagDefinition[] {
  const tags = new Set(Array.from(tape?.properties.values() ?? [], ({ tag }) => tag).filter(isCustomTag));
  return Array.from(tags, (tag) => ({
    tag,
    kind: "scalar",
    load: (data: unknown): unknown => data,
    matches: (value: unknown): boolean =>
      isPlainObject(value) && value.tag === tag && "value" in value && Object.keys(value).length === 2,
    dump: (value: unknown): string => (value as Tagged<string>).value,
  }));
}

/** What represents the values of one edit. */
export function representerFor(
  style: DetectedStyle,
  layout: LayoutOptions,
  settings: LoadSettings,
  cloned: readonly TagDefinition[],
): Representer {
  refuseOptions(layout, ["json", "canonical"], "It is the form of a whole text. Give it to format or dump.");
  return new Representer({
    ...dumpSettings({ lineWidth: -1, quote: layout.preset ? undefined : style.quote, ...layout }),
    // The wrapper of new entries must stay in block style, so `Stylist` applies these options to each value instead.
    flow: false,
    flowSimpleCollections: false,
    tags: [...settings.tags, ...cloned],
    maxDepth: settings.maxDepth,
  });
}

/** Converts a caller's value or node to a new node that the edit may change. `old` is the node that it replaces. */
export function nodeFor(value: unknown, writing: WriteOptions, old?: NodeRef, key?: string): YamlNode {
  const node = convert(value, writing.values);
  if (node !== undefined) {
    writing.variables?.rewrite(node, { key }, old && new NodeTree(writing.settings).nodeAt(old.tape, old.node));
    return node;
  }
  throw new YamlError("bad-edit", "undefined is not a value to write", {
    hint: "Pass null, or use delete to remove the entry.",
  });
}

/** A caller's key as a node. Variables are never filled in there. */
export function keyNodeFor(key: unknown, writing: WriteOptions): YamlNode {
  const node = nodeFor(key, { ...writing, variables: undefined });
  writing.variables?.checkKey(node);
  return node;
}

/** Where new text goes. */
export interface Destination {
  readonly place: Place;
  /** The column of the block collection round it, or -1. */
  readonly indent: number;
  /** The stretch of the tape that it replaces; empty for an insertion. Aliases can reach only anchors before it. */
  readonly from: NodeId;
  readonly to: NodeId;
  readonly style?: Partial<DetectedStyle>;
  /** The width to wrap strings at. By default none is wrapped. */
  readonly lineWidth?: number;
}

/** New text. */
export interface Rendered {
  readonly text: string;
  /** The column of its entries if it is a block collection with no anchor or tag before them; otherwise -1. */
  readonly blockColumn: number;
}

/** What new text needs to know of the document round it. */
type Surroundings = Pick<HostStyle, "handles" | "keepsAnchor" | "reaches" | "anchors" | "source">;

/** The indents that the options ask for. Unless they say otherwise, lists keep the document's style of indent. */
function imposedSteps({ layout, style, values: { settings } }: WriteOptions): Partial<HostStyle> | undefined {
  if ((layout.indent ?? layout.compactSeqIndent ?? layout.preset) === undefined) return undefined;
  const step = (layout.indent ?? layout.preset) === undefined ? style.mappingStep : settings.indent;
  const isCompact =
    (layout.compactSeqIndent ?? layout.preset) === undefined
      ? style.sequenceStep < style.mappingStep
      : settings.compactSeqIndent;
  return { mappingStep: step, sequenceStep: isCompact ? Math.max(step - "- ".length, 0) : step };
}

/** Writes a node for a place in a document, by default one that has nothing else. */
export function emit(
  node: YamlNode,
  { place, indent, style, lineWidth }: Pick<Destination, "place" | "indent" | "style" | "lineWidth">,
  writing: WriteOptions,
  around: Partial<Surroundings> = { source: new SourceText(undefined, writing, false) },
): Rendered {
  // Spreading these would give each call an object of a new shape, which is many times slower.
  const house: HostStyle = Object.assign(
    {},
    PLAIN_STYLE,
    { blockScalars: writing.blockScalars },
    writing.style,
    style,
    imposedSteps(writing),
    around,
  );
  const emitter = new Emitter(
    lineWidth === undefined || "lineWidth" in writing.layout ? writing.values : writing.values.with({ lineWidth }),
    house,
  );
  emitter.emit(node, place, indent);
  return { text: emitter.finish(""), blockColumn: emitter.topColumn };
}

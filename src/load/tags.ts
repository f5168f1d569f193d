// The value of a node that is written with a tag.

import { type ErrorDetails, isStackOverflow, YamlError } from "../errors/error.js";
import { thrownText } from "../input/classes.js";
import { scalarText, unfilledText } from "../parse/content.js";
import { duplicateKey } from "../rules/errors.js";
import type { TagDefinition } from "../schema/define-tag.js";
import { readTagged, SCALAR_TAGS } from "../schema/schemas.js";
import { fullTag, shortTag } from "../schema/tag-names.js";
import { Tagged } from "../schema/tagged.js";
import { firstChild, KIND_NAMES, Kind, type NodeId, type Properties, type Tape } from "../tape/tape.js";
import { printable, quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";
import { positionAt } from "../text/source.js";
import { mayHoldVariables } from "../variables/variables.js";
import type { Builder } from "./builder.js";

/** The kind of node that a standard tag goes on, by its name after `!!`. */
export function standardKind(name: string): Kind | undefined {
  if (SCALAR_TAGS.includes(name)) return Kind.Scalar;
  if (name === "map" || name === "set") return Kind.Mapping;
  return name === "seq" || name === "omap" || name === "pairs" ? Kind.Sequence : undefined;
}

/** The node does not fit its tag. */
export function tagError(tape: Tape, node: NodeId, reason: string, details?: ErrorDetails): YamlError {
  const at = { source: tape.source, start: tape.outerStart(node), end: tape.endOf(node) };
  return new YamlError("bad-tagged-value", reason, { ...details, at });
}

/** Builds a node under `tag`: by a custom definition, as a standard type, or as `unknownTags` says. */
export function buildTagged(builder: Builder, node: NodeId, tag: string, anchor: Properties | undefined): unknown {
  const { tape, settings } = builder;
  const kind = tape.kindOf(node);
  const short = shortTag(tag);
  const content = (own?: Properties): unknown =>
    kind === Kind.Scalar ? scalarText(tape, node) : builder.buildContent(node, own);

  const custom = settings.tags.filter((definition) => fullTag(definition.tag) === tag);
  const fitting = custom.findLast((definition) => definition.kind === KIND_NAMES[kind]);
  if (fitting !== undefined) return loadCustom(tape, node, fitting, content());

  const standard = short === tag ? undefined : standardKind(short.slice(2));
  if (standard === kind) return buildStandard(builder, node, short.slice(2), anchor);
  if (custom.length > 0 || standard !== undefined) {
    const wanted = custom[0]?.kind ?? KIND_NAMES[standard as Kind];
    throw tagError(tape, node, `the tag ${quoted(short)} goes on a ${wanted}, not on a ${KIND_NAMES[kind]}`);
  }

  if (tag === "!" || settings.unknownTags === "ignore") return content(anchor);
  if (settings.unknownTags === "error") {
    const known = settings.tags.map((definition) => shortTag(definition.tag));
    const hint = didYouMean(short, known) ?? 'Define it in the tags option, or set unknownTags to "keep" or "ignore".';
    const at = { source: tape.source, start: tape.outerStart(node) };
    throw new YamlError("unknown-tag", `the tag ${quoted(short)} is not known`, { hint, at });
  }
  const tagged = builder.register(anchor, new Tagged<unknown>(tag, null));
  tagged.value = content();
  return tagged;
}

function loadCustom(tape: Tape, node: NodeId, definition: TagDefinition, data: unknown): unknown {
  try {
    const place = { filename: tape.source.filename, ...positionAt(tape.source, tape.outerStart(node)) };
    return definition.load(data as string, place);
  } catch (cause) {
    if (isStackOverflow(cause)) throw cause;
    const message = thrownText(cause);
    const detail = printable((tape.filler?.conceal(message, node) ?? message).split("\n", 1)[0]);
    const reason = `the tag ${quoted(shortTag(definition.tag))} refused this value: ${detail}`;
    throw tagError(tape, node, reason, mayHoldVariables(tape, node) ? {} : { cause });
  }
}

function buildStandard(builder: Builder, node: NodeId, name: string, anchor: Properties | undefined): unknown {
  const { tape } = builder;
  switch (name) {
    case "map":
    case "seq":
      return builder.buildContent(node, anchor);
    case "set": {
      const set = builder.register(anchor, new Set());
      for (const [member, value] of builder.fillMap(new Map(), node)) {
        if (value !== null && value !== "") throw tagError(tape, node, "the keys of a !!set cannot have values");
        set.add(member);
      }
      return set;
    }
    case "pairs":
      pairsOf(tape, node, name);
      return builder.buildContent(node, anchor);
    case "omap":
      return fillOrderedMap(builder, builder.register(anchor, new Map()), node);
    default: {
      const text = scalarText(tape, node);
      const value = readTagged(name, text, builder.schema, builder.settings.integers);
      if (value !== undefined) return value;
      throw tagError(tape, node, `${quoted(unfilledText(tape, node))} is not a valid !!${name}`, {
        hint: "Correct the value, or remove the tag.",
      });
    }
  }
}

/** The items of a sequence, each checked to be a mapping with one key. */
function pairsOf(tape: Tape, sequence: NodeId, name: string): NodeId[] {
  const items = tape.childrenOf(sequence);
  for (const item of items) {
    const pair = tape.resolve(item);
    if (pair.tape.kindOf(pair.node) !== Kind.Mapping || pair.tape.childrenOf(pair.node).length !== 2) {
      throw tagError(tape, item, `each item of !!${name} must be a mapping with one key`);
    }
  }
  return items;
}

function fillOrderedMap(builder: Builder, map: Map<unknown, unknown>, sequence: NodeId): Map<unknown, unknown> {
  const places = new Map<unknown, NodeId>();
  for (const item of pairsOf(builder.tape, sequence, "omap")) {
    const { tape, node } = builder.tape.resolve(item);
    const inner = builder.forTape(tape);
    const key = inner.build(firstChild(node));
    const first = places.get(key);
    if (first !== undefined && builder.settings.uniqueKeys)
      throw duplicateKey(builder.tape, item, first, typeof key === "object" ? "" : String(key));
    places.set(key, item);
    map.set(key, inner.build(tape.after(firstChild(node))));
  }
  return map;
}

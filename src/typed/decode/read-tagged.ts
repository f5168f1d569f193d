// What a written tag means to the scalar and collection types.

import { standardKind } from "../../load/tags.js";
import { fullTag, shortTag } from "../../schema/tag-names.js";
import { Kind, Layout, type NodeId, type Tape } from "../../tape/tape.js";
import { quoted } from "../../text/display.js";
import { keepUnfilled } from "../../variables/variables.js";
import { expected } from "../types/describe.js";
import type { AnyType } from "../types/type.js";
import { Stage } from "./context.js";
import { Failure } from "./faults.js";
import type { Reader } from "./reader.js";
import { tapeOfValue } from "./tape-writer.js";

/** Decodes the value that a custom tag makes. Whatever is wrong with it is reported at the tagged node. */
function readDefined(reader: Reader, type: AnyType, node: NodeId): unknown {
  const { context, tape } = reader;
  const value = reader.load(node);
  if (value instanceof Failure) return value;
  try {
    const synthetic = tapeOfValue(value, context.settings);
    keepUnfilled(synthetic, (message) => tape.filler?.conceal(message, node) ?? message);
    // The tag may have read another file under the same variables.
    if (context.settings.variables !== undefined)
      context.redactedLabels = (context.redactedLabels ?? new Map<Tape, string>()).set(
        synthetic,
        `what the tag made of ${reader.describe(node)}`,
      );
    context.place(synthetic, () => context.locate({ tape, node }));
    return reader.forTape(synthetic).read(type, Layout.Root, undefined, Stage.Content);
  } catch (error) {
    return reader.thrownFailure(node, error);
  }
}

/** `!Ref Vpc` is not the string "Vpc", so a tag with no definition is not dropped unless `unknownTags` says so. */
function undefinedTag(reader: Reader, type: AnyType, node: NodeId, tag: string): Failure {
  const content = reader.tape.isCollection(node) ? reader.describe(node) : "a value";
  const reason = `expected ${expected(type)}, found ${content} with the tag ${quoted(shortTag(tag))}`;
  const hint = 'Remove the tag, define it in the tags option, or set unknownTags to "ignore".';
  return reader.fail(node, { code: "wrong-type", reason, hint }, true);
}

const isDefined = ({ context }: Reader, tag: string): boolean =>
  context.settings.tags.some((definition) => fullTag(definition.tag) === tag);

const isStandard = (tag: string): boolean =>
  tag !== shortTag(tag) && standardKind(shortTag(tag).slice(2)) !== undefined;

/** Whether a node has no tag, or one that changes nothing about how it is read. */
export function isUntagged(reader: Reader, node: NodeId): boolean {
  const tag = reader.tagOf(node);
  if (tag === undefined || isDefined(reader, tag)) return tag === undefined;
  const kind = reader.tape.kindOf(node);
  if (tag === fullTag(kind === Kind.Mapping ? "!!map" : kind === Kind.Sequence ? "!!seq" : "!")) return true;
  return tag === "!" || (reader.context.settings.unknownTags === "ignore" && !isStandard(tag));
}

/** The outcome for a node, if its tag decides it. With `undefined`, its content is to be read as usual. */
export function readByTag(reader: Reader, type: AnyType, node: NodeId, tag: string): unknown {
  if (isUntagged(reader, node)) return undefined;
  if (isDefined(reader, tag)) return readDefined(reader, type, node);
  if (reader.context.settings.unknownTags === "keep" && !isStandard(tag)) return undefinedTag(reader, type, node, tag);
  // Loading the node shows whether it fits its tag.
  const value = reader.load(node);
  return value instanceof Failure ? value : undefined;
}

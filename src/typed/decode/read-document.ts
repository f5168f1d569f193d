// One document, or the part of it that `path` selects, as a typed value and its errors.

import { withoutOverflow, type YamlError } from "../../errors/error.js";
import { Builder } from "../../load/builder.js";
import { tapesOf } from "../../parse/parser.js";
import { Path } from "../../path/path.js";
import { isSingular, singleKey } from "../../path/syntax.js";
import { type ResolvedNode, TapeModel } from "../../path/tape-model.js";
import { checkKeys } from "../../rules/check-keys.js";
import { isEmptyDocument } from "../../rules/empty-document.js";
import { keyName } from "../../rules/keys.js";
import { Kind, Layout, type NodeId, type NodeRef, type Tape } from "../../tape/tape.js";
import { didYouMean } from "../../text/nearest.js";
import { type Source, sourceOf } from "../../text/source.js";
import { expected } from "../types/describe.js";
import { absentValue, NONE } from "../types/empty.js";
import { acceptedKinds } from "../types/forms.js";
import type { AnyType } from "../types/type.js";
import { ValueKind } from "../validators/value-kinds.js";
import type { DecodeContext } from "./context.js";
import { errorsOf, Failure, type Fault, faultOf, type SingleFault, underMember } from "./faults.js";
import { overlaid } from "./overlay.js";
import { Reader } from "./reader.js";
import { tapeOfValue } from "./tape-writer.js";

/** A document's value. With errors, it is what did decode. */
export interface DecodedDocument {
  readonly value: unknown;
  readonly errors: readonly YamlError[];
}

/** The repeated keys of a tape, each under its path. Anything else that is wrong with its keys is thrown. */
function repeatedKeys(tape: Tape, context: DecodeContext): Fault[] {
  const byOffset = new Map<number | undefined, SingleFault>();
  const report = (error: YamlError): void => {
    if (error.code !== "duplicate-key") throw error;
    if (byOffset.size <= context.settings.maxErrors) byOffset.set(error.start, faultOf(error));
  };
  checkKeys(tape, context.settings, report);
  const within = (node: NodeId): Fault[] => {
    const faults: Fault[] = [];
    const children = tape.childrenOf(node);
    const isMapping = tape.kindOf(node) === Kind.Mapping;
    for (let index = 0; index < children.length; index++) {
      const step = isMapping ? keyName(tape, children[index - (index % 2)]) : index;
      const start = tape.source.offset + tape.startOf(children[index]);
      const fault = isMapping && index % 2 === 0 ? byOffset.get(start) : undefined;
      const inner = fault !== undefined && step !== undefined ? [fault] : within(children[index]);
      if (inner.length > 0) faults.push({ faults: inner, step });
    }
    return faults;
  };
  return byOffset.size === 0 ? [] : within(Layout.Root);
}

/** Wraps the faults at a match in the steps from the root to it. */
function fromRoot(match: ResolvedNode, found: readonly Fault[]): Fault {
  let faults = found;
  let at = match;
  for (; at.parent !== undefined; at = at.parent) {
    faults = [{ faults, via: at.written }];
    faults = [at.member ? underMember(at.member, faults) : { faults, step: at.step, holder: at.written }];
  }
  return { faults, holder: at.written, restarts: true };
}

/** Reads the matches of a path as a list, from a synthetic tape that has an alias for each match. */
function readMatches(reader: Reader, type: AnyType, matches: readonly ResolvedNode[], root: ResolvedNode): unknown {
  const { context } = reader;
  const [list] = tapesOf(sourceOf(`[${"*a,".repeat(matches.length)}]`), { ...context.settings, maxDepth: 1 });
  for (const [index, item] of list.childrenOf(Layout.Root).entries()) list.setExternal(item, matches[index]);
  context.place(list, (node) => (node === Layout.Root ? context.locate(matches[0] ?? root) : undefined));
  const value = reader.forTape(list).read(type, Layout.Root);
  if (!(value instanceof Failure)) return value;
  const underMatch = (fault: Fault): Fault =>
    "faults" in fault && fault.holder?.tape === list ? fromRoot(matches[fault.step as number], fault.faults) : fault;
  return new Failure(value.faults.map(underMatch), value.partial);
}

function readAtPath(reader: Reader, type: AnyType, top: NodeId, path: Path): unknown {
  const { segments } = path;
  const model = new TapeModel(reader.tape, reader.context.settings, top);
  const matches = model.select(segments);
  // A filter that picks out one value may be decoded as that value.
  const isList =
    !segments.every(isSingular) && (matches.length > 1 || (acceptedKinds(type) & ValueKind.Sequence) !== 0);
  if (isList) return readMatches(reader, type, matches, model.root);
  if (matches.length > 0) {
    const value = reader.forTape(matches[0].tape).read(type, matches[0].node);
    return value instanceof Failure ? new Failure([fromRoot(matches[0], value.faults)], value.partial) : value;
  }
  const absent = absentValue(type);
  if (absent !== NONE) return absent;
  const { match, depth } = model.nearest(segments);
  const name = singleKey(segments[depth])?.name;
  const keys = model.kind(match) === "mapping" ? model.children(match).map((child) => String(child.step)) : [];
  const hint = name === undefined ? undefined : didYouMean(name, keys);
  const reason = `expected ${expected(type)} at ${path}, found nothing`;
  return new Failure([fromRoot(match, [{ code: "path-not-found", reason, hint, path: path.keys?.slice(depth) }])]);
}

/** Reads from `root`. With `checksKeys`, it also checks the tape's keys and lists the repeated ones. */
export function readDocument(
  context: DecodeContext,
  type: AnyType,
  root: NodeRef,
  checksKeys: boolean,
): DecodedDocument {
  const { tape, node } = root;
  const { settings, options } = context;
  try {
    let repeats = checksKeys ? repeatedKeys(tape, context) : [];
    if (tape.external.size > 0) repeats = repeats.concat(repeatsInReferences(tape, context));
    const reader = new Reader(
      new Builder(tape, repeats.length > 0 ? { ...settings, uniqueKeys: false } : settings),
      context,
    );
    const value =
      options.path === undefined ? reader.read(type, node) : readAtPath(reader, type, node, Path.from(options.path));
    if (!(value instanceof Failure) && repeats.length === 0) return { value, errors: [] };
    const failure = value instanceof Failure ? value : new Failure([], value);
    const faults = [...repeats, { faults: failure.faults, holder: root }];
    const input = context.locate(root)?.source ?? tape.source;
    return {
      value: failure.partial,
      errors: errorsOf(faults, input, (ref) => context.locate(ref), settings.maxErrors),
    };
  } catch (error) {
    throw withoutOverflow(error, context.isSynthetic(tape) ? context.locate(root) : tape.spanOf(node));
  }
}

/** The repeated keys of the reference documents that a tape draws on. */
function repeatsInReferences(tape: Tape, context: DecodeContext): Fault[] {
  const tapes = new Set([tape]);
  for (const user of tapes) for (const target of user.external.values()) tapes.add(target.tape);
  return [...tapes].slice(1).flatMap((reference) => repeatedKeys(reference, context));
}

/**
 * Reads a text with no document, or an `empty` one: as a missing key, or as null if that is allowed, or as a mapping
 * with no keys.
 */
export function readNothing(context: DecodeContext, type: AnyType, source: Source, empty?: NodeRef): DecodedDocument {
  const kinds = acceptedKinds(type);
  const absent = absentValue(type);
  if (absent !== NONE && (absent !== undefined || (kinds & ValueKind.Null) === 0)) return { value: absent, errors: [] };
  const isMapping = (kinds & (ValueKind.Null | ValueKind.Mapping)) === ValueKind.Mapping;
  if (empty !== undefined && !isMapping) return readDocument(context, type, empty, false);
  const place = empty === undefined ? { source, start: 0 } : empty.tape.spanOf(empty.node);
  const tape = tapeOfValue(isMapping ? {} : null, context.settings);
  context.place(tape, () => place);
  return readDocument(context, type, { tape, node: Layout.Root }, false);
}

/** Reads documents that are laid over one another. Their keys have been checked. */
export function readOverlay(context: DecodeContext, type: AnyType, tapes: readonly Tape[]): DecodedDocument {
  context.layers = tapes;
  try {
    return readDocument(
      context,
      type,
      overlaid(
        tapes.map((tape) => ({ tape, node: Layout.Root })),
        type,
        context,
      ),
      false,
    );
  } catch (error) {
    throw withoutOverflow(error, tapes[tapes.length - 1].spanOf(Layout.Root));
  }
}

/** Reads a whole document. An empty one is treated like a text with no document. */
export function readRoot(context: DecodeContext, type: AnyType, tape: Tape, checksKeys: boolean): DecodedDocument {
  const root = { tape, node: Layout.Root };
  if (isEmptyDocument(tape)) return readNothing(context, type, tape.source, root);
  if (!context.options.emptyAsMissing) return readDocument(context, type, root, checksKeys);
  if (checksKeys) checkKeys(tape, context.settings);
  return readOverlay(context, type, [tape.detach()]);
}

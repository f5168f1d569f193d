import { type Input, readInput } from "../input/decode.js";
import { type LoadOptions, type LoadSettings, loadSettings } from "../input/load-options.js";
import { checkOptions, refuseOptions } from "../input/options.js";
import { type CollectionStyle, type ScalarStyle, styleName } from "../nodes/styles.js";
import { scalarText } from "../parse/content.js";
import { tapesOf } from "../parse/parser.js";
import { checkKeys } from "../rules/check-keys.js";
import { hasBrackets } from "../rules/entries.js";
import { noDocument } from "../rules/errors.js";
import { Kind, Layout, type NodeId, nextNode, type Tape } from "../tape/tape.js";
import type { Source } from "../text/source.js";

/** One step of the parser's reading of a text. */
export interface YamlEvent {
  readonly type:
    | "stream-start"
    | "stream-end"
    | "document-start"
    | "document-end"
    | "mapping-start"
    | "mapping-end"
    | "sequence-start"
    | "sequence-end"
    | "scalar"
    | "alias";
  /** The offset where the event's text starts, counting a node's anchor and tag. */
  readonly start: number;
  readonly end: number;
  /** Whether a document's start or end is written as `---` or `...`. */
  readonly explicit?: boolean;
  /** The node's anchor, or the name that an alias refers to. */
  readonly anchor?: string;
  /** The tag in full, if one is written. */
  readonly tag?: string;
  /** A scalar's text before it is given a type. */
  readonly value?: string;
  readonly style?: ScalarStyle | CollectionStyle;
}

const MARKER_LENGTH = 3;

/** The width of a collection's start and end events: 1 for a bracket, 0 for a block or a pair without braces. */
function bracketWidth(tape: Tape, node: NodeId): number {
  return hasBrackets(tape, node) ? 1 : 0;
}

function openingEvent(tape: Tape, node: NodeId): YamlEvent {
  const kind = tape.kindOf(node);
  const start = tape.outerStart(node);
  if (kind === Kind.Alias) return { type: "alias", start, end: tape.endOf(node), anchor: tape.aliasName(node) };
  const { anchor, tag } = tape.propertiesOf(node) ?? {};
  const rest = {
    ...(anchor !== undefined && { anchor }),
    ...(tag !== undefined && { tag }),
    style: styleName(tape, node),
  };
  if (kind === Kind.Scalar)
    return { type: "scalar", start, end: tape.endOf(node), ...rest, value: scalarText(tape, node) };
  const end = tape.startOf(node) + bracketWidth(tape, node);
  return { type: kind === Kind.Mapping ? "mapping-start" : "sequence-start", start, end, ...rest };
}

function closingEvent(tape: Tape, node: NodeId): YamlEvent {
  const end = tape.endOf(node);
  const type = tape.kindOf(node) === Kind.Mapping ? "mapping-end" : "sequence-end";
  return { type, start: end - bracketWidth(tape, node), end };
}

function markerEvent(type: YamlEvent["type"], start: number, explicit: boolean): YamlEvent {
  return { type, start, end: explicit ? start + MARKER_LENGTH : start, explicit };
}

/** The events of one document, with offsets into its own source. */
export function* documentEvents(tape: Tape): Generator<YamlEvent> {
  const { startMarker } = tape;
  yield markerEvent("document-start", startMarker < 0 ? tape.outerStart(Layout.Root) : startMarker, startMarker >= 0);
  const open: NodeId[] = [];
  for (const node of tape.nodesIn()) {
    yield openingEvent(tape, node);
    if (tape.isCollection(node)) open.push(node);
    while (open.length > 0 && tape.after(open[open.length - 1]) === nextNode(node)) {
      yield closingEvent(tape, open.pop() as NodeId);
    }
  }
  yield markerEvent("document-end", tape.end, tape.endMarker);
}

function* streamEvents(source: Source, settings: LoadSettings, checksKeys: boolean): Generator<YamlEvent> {
  yield { type: "stream-start", start: 0, end: 0 };
  let isEmpty = true;
  for (const tape of tapesOf(source, settings)) {
    isEmpty = false;
    if (checksKeys) checkKeys(tape, settings);
    yield* documentEvents(tape);
    if (settings.firstDocument) break;
  }
  if (isEmpty && settings.requireDocument) throw noDocument(source);
  yield { type: "stream-end", start: source.text.length, end: source.text.length };
}

/**
 * The parser's events, a document at a time. Only syntax is checked: an unknown alias is not an error, nor is a
 * repeated key without `uniqueKeys: true`.
 */
export function events(input: Input, options?: LoadOptions): Iterable<YamlEvent> {
  checkOptions(options);
  refuseOptions(options, ["schema"], "An event has a scalar's text and no type. For types, use parseDocument.");
  const settings = loadSettings(options);
  return streamEvents(readInput(input, settings), settings, options?.uniqueKeys === true);
}

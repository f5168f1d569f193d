import { listingErrors, YamlError } from "../../errors/error.js";
import { isBytes } from "../../input/classes.js";
import type { Input } from "../../input/decode.js";
import { loadSettings } from "../../input/load-options.js";
import { checkOptions, refuseOptions } from "../../input/options.js";
import { type Count, readDocuments, readYaml } from "../../load/load.js";
import { type Parsed, parsedOf } from "../../load/parsed.js";
import { isNode, type YamlNode } from "../../nodes/nodes.js";
import { Path } from "../../path/path.js";
import { isEmptyDocument } from "../../rules/empty-document.js";
import { noDocument } from "../../rules/errors.js";
import { Cost } from "../../rules/memory.js";
import { noteReading } from "../../variables/readings.js";
import { type AnyType, checkArgument, type Decodable, type Infer, typeOf } from "../types/type.js";
import { DecodeContext } from "./context.js";
import { DecodeError } from "./error.js";
import { placeOfNode } from "./from-node.js";
import type { DecodeOptions } from "./options.js";
import { overlaid } from "./overlay.js";
import { type DecodedDocument, readDocument, readNothing, readRoot } from "./read-document.js";

/** A `YamlDocument`, described by its members so that this folder need not import the editor. */
export interface DocumentInput {
  readonly root: YamlNode | null;
  readonly errors: readonly YamlError[];
}

/**
 * What `decode` reads: text, bytes, a document, or a node. `null`, the root of an empty document, reads as an empty
 * text.
 */
export type DecodeInput = Input | DocumentInput | YamlNode | null;

/** A value of which any part may be missing. */
type Part<T> = T extends Date | Uint8Array | YamlNode | ((...args: never[]) => unknown)
  ? T
  : T extends Map<infer K, infer V>
    ? Map<K, Part<V>>
    : T extends (infer Item)[]
      ? Item[] extends T
        ? Part<Item>[]
        : { [K in keyof T]: Part<T[K]> | undefined }
      : T extends object
        ? { [K in keyof T]?: Part<T[K]> }
        : T;

/** What `safeDecode` gives: the value, or the mistakes and what did decode. */
export type DecodeResult<T> =
  | { readonly ok: true; readonly value: T }
  | { readonly ok: false; readonly errors: YamlError[]; readonly partial: Part<T> | undefined };

/** Checks the options, and takes those that are not set from the ones that the input was read with. */
export function optionsFor(
  given: DecodeOptions | undefined,
  inherited: DecodeOptions | undefined,
  isText = false,
): DecodeOptions {
  checkOptions(given, isText || inherited?.frontMatter);
  refuseOptions(given, ["recover"], "Use safeDecode, which gives the mistakes and what did decode.");
  if (given === undefined) return inherited ?? {};
  const set = Object.entries(given).filter(([, value]) => value !== undefined);
  const path = given.path === undefined ? undefined : Path.from(given.path);
  return inherited === undefined && path === undefined ? given : { ...inherited, ...Object.fromEntries(set), path };
}

function readText(input: Input, type: AnyType, options: DecodeOptions, count: Count): DecodedDocument[] {
  const settings = loadSettings(options);
  const source = readYaml(input, settings);
  let errorsLeft = settings.maxErrors;
  const outcomes = readDocuments(
    source,
    settings,
    count,
    (parsed) => {
      if (count === "all" && isEmptyDocument(parsed)) return [];
      // The mistakes of all the documents go in one list, so they share `maxErrors`.
      if (errorsLeft < 0) return { value: undefined, errors: [] };
      const context = new DecodeContext(
        errorsLeft === settings.maxErrors ? settings : { ...settings, maxErrors: errorsLeft },
        options,
      );
      // A path's matches are read through a synthetic tape, whose nodes would point into the parser's reused buffer.
      const tape = options.path === undefined ? parsed : parsed.detach();
      context.borrowed = parsed;
      const outcome = readRoot(context, type, tape, true);
      errorsLeft -= outcome.errors.length;
      return outcome;
    },
    Cost.Outcome,
  ).flat();
  return outcomes.length > 0 || count === "all"
    ? outcomes
    : [readNothing(new DecodeContext(settings, options), type, source)];
}

function readParsed(
  { source, tape, settings, errors }: Parsed,
  type: AnyType,
  options: DecodeOptions,
): DecodedDocument {
  if (errors.length > 0) return { value: undefined, errors };
  const context = new DecodeContext(loadSettings(options), options);
  if (tape === undefined && context.settings.requireDocument) throw noDocument(source);
  if (tape === undefined) return readNothing(context, type, source);
  const { merge, uniqueKeys, maps, lenient } = context.settings;
  const isChecked =
    settings.maps === maps &&
    settings.uniqueKeys === uniqueKeys &&
    settings.merge === merge &&
    settings.lenient === lenient;
  return readRoot(context, type, tape, !isChecked);
}

function read(input: DecodeInput, type: AnyType, given: DecodeOptions | undefined, count: Count): DecodedDocument[] {
  return listingErrors(() => readAny(input, type, given, count));
}

function readAny(input: DecodeInput, type: AnyType, given: DecodeOptions | undefined, count: Count): DecodedDocument[] {
  if (typeof input === "string" || input === null || isBytes(input))
    return readText(input ?? "", type, optionsFor(given, undefined, true), count);
  if (isNode(input)) {
    const options = optionsFor(given, input.hidden.options);
    const context = new DecodeContext(loadSettings(options), options);
    const place = placeOfNode(input, context);
    return [readDocument(context, type, options.emptyAsMissing ? overlaid([place], type, context) : place, false)];
  }
  const parsed = parsedOf(input);
  checkArgument(parsed !== undefined, "The input must be a string, a Uint8Array, a document or a node.");
  if (given?.frontMatter) checkOptions(given, parsed?.settings.frontMatter);
  if (count === "all" && isEmptyDocument(parsed?.tape) && parsed?.errors.length === 0) return [];
  const options = optionsFor(given, parsed?.settings);
  return [readParsed(parsed as Parsed, type, { ...options, variables: noteReading(input, options.variables) })];
}

/** Decodes a document for the library's own use, without recording its variables with `noteReading`. */
export function decodeParsed(parsed: Parsed, type: AnyType, options: DecodeOptions): DecodedDocument {
  try {
    return listingErrors(() => readParsed(parsed, type, optionsFor(options, parsed.settings)));
  } catch (error) {
    if (error instanceof YamlError) return { value: undefined, errors: [error] };
    throw error;
  }
}

function valuesOf(outcomes: readonly DecodedDocument[]): unknown[] {
  const errors = outcomes.flatMap((outcome) => outcome.errors);
  if (errors.length > 0) throw new DecodeError(errors);
  return outcomes.map((outcome) => outcome.value);
}

/**
 * Reads one document as a value of a `t` type or a Standard Schema. A `DecodeError` lists all that does not fit.
 * @example decode("port: 80", t.struct({ port: t.int() })) // { port: 80 }
 */
export function decode<D extends Decodable>(input: DecodeInput, type: D, options?: DecodeOptions): Infer<D> {
  return valuesOf(read(input, typeOf(type, "The type"), options, "one"))[0] as Infer<D>;
}

/** As {@link decode}, but it returns the mistakes, syntax errors too, together with what did decode. */
export function safeDecode<D extends Decodable>(
  input: DecodeInput,
  type: D,
  options?: DecodeOptions,
): DecodeResult<Infer<D>> {
  try {
    const [{ value, errors }] = read(input, typeOf(type, "The type"), options, "one");
    if (errors.length === 0) return { ok: true, value: value as Infer<D> };
    return { ok: false, errors: [...errors], partial: value as Part<Infer<D>> };
  } catch (error) {
    if (error instanceof YamlError) return { ok: false, errors: [error], partial: undefined };
    throw error;
  }
}

/** Reads every document but the empty ones as the same type. One `DecodeError` lists the mistakes of all of them. */
export function decodeAll<D extends Decodable>(input: DecodeInput, type: D, options?: DecodeOptions): Infer<D>[] {
  return valuesOf(read(input, typeOf(type, "The type"), options, "all")) as Infer<D>[];
}

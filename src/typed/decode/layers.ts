import { listingErrors, YamlError } from "../../errors/error.js";
import { isBytes } from "../../input/classes.js";
import type { Input } from "../../input/decode.js";
import { type LoadSettings, loadSettings } from "../../input/load-options.js";
import { isObject } from "../../input/options.js";
import { readYaml } from "../../load/load.js";
import { type Parsed, parsedOf, readParsed } from "../../load/parsed.js";
import { isEmptyDocument } from "../../rules/empty-document.js";
import { noDocument } from "../../rules/errors.js";
import type { Tape } from "../../tape/tape.js";
import { sourceOf } from "../../text/source.js";
import { noteReading } from "../../variables/readings.js";
import { checkArgument, type Decodable, type Infer, typeOf } from "../types/type.js";
import { DecodeContext } from "./context.js";
import { type DocumentInput, decode, optionsFor } from "./decode.js";
import { type EnvironmentLayer, environmentLayers } from "./environment.js";
import { DecodeError } from "./error.js";
import type { LayerOptions } from "./options.js";
import { readNothing, readOverlay } from "./read-document.js";
import { documentType } from "./type-keys.js";
import { type ValueLayer, valueLayer, withoutText } from "./value-layer.js";

/** One layer: a text, bytes, either of those with the name that errors show, a document, data, or the environment. */
export type Layer =
  Input | { readonly text: Input; readonly filename?: string } | DocumentInput | ValueLayer | EnvironmentLayer;

/** A layer and its own name. It has YAML as `decode` takes it, or else no text. */
interface Part {
  readonly input?: Input | DocumentInput;
  readonly filename?: string;
  readonly value?: unknown;
  readonly environment?: EnvironmentLayer;
}

const isInput = (value: unknown): value is Input => typeof value === "string" || isBytes(value);

function partOf(layer: Layer): Part {
  if (isInput(layer) || parsedOf(layer) !== undefined)
    return { input: layer as Input | DocumentInput, filename: parsedOf(layer)?.source.filename };
  const own = (isObject(layer) ? layer : {}) as Record<string, unknown>;
  const hasOnly = (...names: string[]): boolean =>
    names[0] in own && Object.keys(own).every((name) => names.includes(name));
  if (hasOnly("env", "prefix") && isObject(own.env) && typeof own.prefix === "string")
    return { environment: layer as EnvironmentLayer };
  checkArgument(
    (isInput(own.text) || hasOnly("value", "filename")) && typeof (own.filename ?? "") === "string",
    "A layer is a string, a Uint8Array, { text, filename }, a document, { value, filename } or { env, prefix }.",
  );
  return { input: own.text as Input | undefined, filename: own.filename as string | undefined, value: own.value };
}

function readLayer(input: Input | DocumentInput, settings: LoadSettings): Parsed {
  const parsed = parsedOf(input);
  if (parsed === undefined) return readParsed(readYaml(input as Input, settings), settings, "one")[0];
  const { text, linesBefore, offset } = parsed.source;
  const source = sourceOf(text, settings.filename, linesBefore, offset);
  return { ...parsed, source, tape: parsed.tape?.with({ source }) };
}

/**
 * Reads layers as one value, each later one laid over those before as `YamlDocument.merge` would. Every error names the
 * layer that the value came from.
 * @example decodeLayers(["host: a\nport: 1", "port: 2"], t.struct({ host: t.string(), port: t.int() })) // { host: "a", port: 2 }
 */
export function decodeLayers<D extends Decodable>(layers: readonly Layer[], type: D, options?: LayerOptions): Infer<D> {
  checkArgument(Array.isArray(layers), "decodeLayers takes a list of layers.");
  const parts = layers.map(partOf);
  const documents = parts.map(({ input }) => input).filter((input) => parsedOf(input) !== undefined);
  const inherited = parsedOf(documents[0])?.settings;
  const own: LayerOptions = optionsFor(options, inherited && { ...inherited, frontMatter: false }, true);
  if (parts.length <= 1 && parts.every(({ input }) => input !== undefined))
    return decode(parts[0]?.input ?? "", type, { ...options, filename: parts[0]?.filename ?? options?.filename });
  const wanted = typeOf(type, "The type");
  const variables = documents.reduce((given, doc) => noteReading(doc as object, given), own.variables);
  const settings = loadSettings({ ...own, variables });
  const context = new DecodeContext(settings, own);
  const names = parts.map(
    ({ filename, environment }, index) => filename ?? (environment ? "the environment" : `layer ${index + 1}`),
  );
  const tapes: Tape[] = [];
  /** The place among the layers of each name that an error may have. */
  const ranks = new Map<string | undefined, number>();
  const textless = new Set<string | undefined>();
  const { value, errors } = listingErrors(() => {
    const all = parts.map(({ input }, index) =>
      input === undefined
        ? undefined
        : readLayer(input, { ...settings, filename: names[index], requireDocument: false }),
    );
    const known = all.flatMap((parsed) => parsed?.errors ?? []);
    if (known.length > 0) return { value: undefined, errors: known };
    const whole = documentType(wanted, context);
    for (const [index, { value: data, environment }] of parts.entries()) {
      const layer = environment
        ? environmentLayers(environment, whole, tapes, context)
        : [data === undefined ? all[index]?.tape : valueLayer(data, names[index], whole, context)];
      for (const each of layer) {
        const name = each instanceof YamlError ? each.filename : each?.source.filename;
        ranks.set(name, index);
        if (all[index] === undefined) textless.add(name);
        if (each instanceof YamlError) known.push(each);
        else if (each !== undefined && (all[index] === undefined || !isEmptyDocument(each))) tapes.push(each);
      }
    }
    const source = all.findLast(Boolean)?.source ?? sourceOf("", names.at(-1));
    if (!all.some(Boolean)) textless.add(source.filename);
    if (tapes.length === 0 && all.every((parsed) => parsed?.tape === undefined) && settings.requireDocument)
      throw noDocument(source);
    const read = tapes.length === 0 ? readNothing(context, wanted, source) : readOverlay(context, wanted, tapes);
    return {
      ...read,
      errors: [...known, ...read.errors.map((error) => (textless.has(error.filename) ? withoutText(error) : error))],
    };
  });
  const rank = ({ filename }: YamlError): number => ranks.get(filename) ?? names.indexOf(filename as string) >>> 0;
  if (errors.length > 0)
    throw new DecodeError(errors.toSorted((a, b) => rank(a) - rank(b) || (a.start ?? 0) - (b.start ?? 0)));
  return value as Infer<D>;
}

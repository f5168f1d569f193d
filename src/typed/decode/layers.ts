import { listingErrors, type YamlError } from "../../errors/error.js";
import { isBytes } from "../../input/classes.js";
import type { Input } from "../../input/decode.js";
import { type LoadSettings, loadSettings } from "../../input/load-options.js";
import { isObject } from "../../input/options.js";
import { readYaml } from "../../load/load.js";
import { type Parsed, parsedOf, readParsed } from "../../load/parsed.js";
import { isEmptyDocument } from "../../rules/empty-document.js";
import { noDocument } from "../../rules/errors.js";
import { sourceOf } from "../../text/source.js";
import { noteReading } from "../../variables/readings.js";
import { checkArgument, type Decodable, type Infer, typeOf } from "../types/type.js";
import { DecodeContext } from "./context.js";
import { type DocumentInput, decode, optionsFor } from "./decode.js";
import { DecodeError } from "./error.js";
import type { LayerOptions } from "./options.js";
import { readNothing, readOverlay } from "./read-document.js";

/** One layer: a text, bytes, either of those with the name that errors show, or a document. */
export type Layer = Input | { readonly text: Input; readonly filename?: string } | DocumentInput;

const isInput = (value: unknown): value is Input => typeof value === "string" || isBytes(value);

/** A layer as `decode` takes it, and its own name. */
function partsOf(layer: Layer): [input: Input | DocumentInput, filename: string | undefined] {
  if (isInput(layer) || parsedOf(layer) !== undefined)
    return [layer as Input | DocumentInput, parsedOf(layer)?.source.filename];
  const { text, filename } = (isObject(layer) ? layer : {}) as { text?: unknown; filename?: unknown };
  checkArgument(
    isInput(text) && typeof (filename ?? "") === "string",
    "A layer is a string, a Uint8Array, { text, filename } or a document.",
  );
  return [text as Input, filename as string | undefined];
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
  const parts = layers.map(partsOf);
  const inherited = parts.map(([input]) => parsedOf(input)).find(Boolean)?.settings;
  const own: LayerOptions = optionsFor(options, inherited && { ...inherited, frontMatter: false }, true);
  if (parts.length <= 1) {
    const [input, filename] = parts[0] ?? [""];
    return decode(input, type, { ...options, filename: filename ?? options?.filename });
  }
  const wanted = typeOf(type, "The type");
  const documents = parts.map(([input]) => input).filter((input) => parsedOf(input) !== undefined);
  const variables = documents.reduce((given, doc) => noteReading(doc as object, given), own.variables);
  const settings = loadSettings({ ...own, variables });
  const names = parts.map(([, filename], index) => filename ?? `layer ${index + 1}`);
  const { value, errors } = listingErrors(() => {
    const all = parts.map(([input], index) =>
      readLayer(input, { ...settings, filename: names[index], requireDocument: false }),
    );
    const known = all.flatMap((parsed) => parsed.errors);
    if (known.length > 0) return { value: undefined, errors: known };
    const context = new DecodeContext(settings, own);
    const tapes = all.flatMap(({ tape }) => (tape === undefined || isEmptyDocument(tape) ? [] : [tape]));
    const { source } = all[all.length - 1];
    if (all.every(({ tape }) => tape === undefined) && settings.requireDocument) throw noDocument(source);
    return tapes.length === 0 ? readNothing(context, wanted, source) : readOverlay(context, wanted, tapes);
  });
  const rank = ({ filename }: YamlError): number => names.indexOf(filename as string) >>> 0;
  if (errors.length > 0)
    throw new DecodeError(errors.toSorted((a, b) => rank(a) - rank(b) || (a.start ?? 0) - (b.start ?? 0)));
  return value as Infer<D>;
}

import type { YamlDocument } from "../document/document.js";
import { frontMatterDocument } from "../document/front-matter-document.js";
import { type DocumentOptions, documentsOf } from "../document/parse-document.js";
import { type LoadOptions, type LoadSettings, loadSettings } from "../input/load-options.js";
import { checkOptions } from "../input/options.js";
import { type Carry, readDocuments, valueAt, valueSettings } from "../load/load.js";
import { Path } from "../path/path.js";
import type { LayoutOptions } from "../represent/dump-options.js";
import { layoutIn } from "../represent/dump-options.js";
import { Linker } from "../rules/link.js";
import { Cost } from "../rules/memory.js";
import { scanValues } from "../scan/documents.js";
import { Layout, type Tape } from "../tape/tape.js";
import { type Source, withText } from "../text/source.js";
import { unshared } from "../text/strings.js";
import { decodeAll, optionsFor } from "../typed/decode/decode.js";
import type { DecodeOptions } from "../typed/decode/options.js";
import { type Decodable, type Infer, typeOf } from "../typed/types/type.js";
import { chunksOf, type StreamSource } from "./chunks.js";
import { closing } from "./close.js";
import { type Piece, piecesOf } from "./pieces.js";
import type { SplitMode } from "./splitter.js";

/** Makes something of each document in a run of pieces. */
type Read<T> = (pieces: readonly Piece[], carry: Carry) => Iterable<T>;

/** Checks the arguments at once, and then reads a chunk only when all before it has been taken. */
function readStream<T>(
  source: StreamSource,
  options: LoadOptions | undefined,
  whole: SplitMode,
  read: Read<T>,
): AsyncGenerator<T, void, undefined> {
  checkOptions(options);
  const settings = loadSettings(options);
  const chunks = chunksOf(source);
  async function* results(): AsyncGenerator<T, void, undefined> {
    const carry: Carry = {};
    for await (const pieces of piecesOf(chunks, settings, settings.firstDocument ? "value" : whole)) {
      for (const result of read(settings.firstDocument ? pieces.slice(0, 1) : pieces, carry)) yield result;
      if (settings.firstDocument) return;
    }
  }
  return closing(results(), source);
}

/** The documents of a piece. A piece with none gives one whose root is `null`. */
export function documentsIn(
  { source, settings, encoding }: Piece,
  carry: Carry,
  recover = false,
  layout?: LayoutOptions,
): YamlDocument[] {
  if (settings.frontMatter) return [frontMatterDocument(source, settings, recover, encoding, layout)];
  return documentsOf(source, { settings, recover, encoding, count: "all", carry, layout });
}

/** The values of a text, as the parser reads them. Those before an error are given before it is thrown. */
function* parsedValues(source: Source, settings: LoadSettings, carry: Carry): Generator<unknown> {
  const values: unknown[] = [];
  const keep = (tape: Tape): void => {
    values.push(valueAt(tape, Layout.Root, settings));
    // Each document of a stream has the whole of `maxExpansion`, wherever the chunks happen to end.
    carry.linker?.restart(source.text.length);
  };
  try {
    readDocuments(source, settings, "all", keep, Cost.Slot, carry);
  } catch (error) {
    yield* values;
    throw error;
  }
  yield* values;
}

/** The pieces are read as one text, since small documents are read much faster when they share their keys. */
function valuesIn(pieces: readonly Piece[], carry: Carry): Iterable<unknown> {
  const [{ source: first, settings }] = pieces;
  const source = withText(first, pieces.map((piece) => piece.source.text).join(""));
  carry.linker ??= new Linker(settings);
  return scanValues(source, settings, "all", carry, (own) => parsedValues(source, own, carry));
}

/**
 * Reads the documents of a stream as values, each as soon as it is whole.
 * @example for await (const value of loadStream(createReadStream("big.yaml"))) console.log(value);
 */
export function loadStream(source: StreamSource, options?: LoadOptions): AsyncGenerator<unknown, void, undefined> {
  valueSettings(options);
  return readStream(source, options, "value", valuesIn);
}

/** Reads a stream as `parseDocuments` reads a text. The documents' texts join to the stream's. */
export function parseStream(
  source: StreamSource,
  options?: DocumentOptions,
): AsyncGenerator<YamlDocument, void, undefined> {
  return readStream(
    source,
    options,
    "text",
    function* (pieces: readonly Piece[], carry: Carry): Generator<YamlDocument> {
      // A document that is kept must not keep the chunk that it came in.
      for (const { source: own, ...piece } of pieces)
        yield* documentsIn(
          { ...piece, source: withText(own, unshared(own.text)) },
          carry,
          options?.recover,
          layoutIn(options),
        );
    },
  );
}

/** Reads each document of a stream as `decodeAll` would. The first that does not fit ends it with a `DecodeError`. */
export function decodeStream<D extends Decodable>(
  source: StreamSource,
  type: D,
  options?: DecodeOptions,
): AsyncGenerator<Infer<D>, void, undefined> {
  typeOf(type, "The type");
  const { uniqueKeys } = loadSettings(optionsFor(options, undefined));
  const path = options?.path === undefined ? undefined : Path.from(options.path);
  // Repeated keys are left to the decoder, which lists them among the document's other mistakes.
  const parsing = { ...options, uniqueKeys: false };
  const decoding = { ...options, uniqueKeys, path };
  return readStream(source, parsing, "value", function* (pieces: readonly Piece[], carry: Carry): Generator<Infer<D>> {
    for (const piece of pieces) for (const doc of documentsIn(piece, carry)) yield* decodeAll(doc, type, decoding);
  });
}

import { isBytes } from "../input/classes.js";
import { badEncoding, type Encoding, type Input } from "../input/decode.js";
import type { LoadSettings } from "../input/load-options.js";
import type { Source } from "../text/source.js";
import { ChunkDecoder, type Chunks } from "./chunks.js";
import { type SplitMode, Splitter } from "./splitter.js";

/** The stretch of a stream that holds one document. The last piece may hold none. */
export interface Piece {
  readonly source: Source;
  readonly encoding: Encoding;
  /** The stream's settings, but that only the first piece can lack the document that `requireDocument` asks for. */
  readonly settings: LoadSettings;
  readonly last: boolean;
}

/** A larger chunk is taken in parts, so that its documents are not all held at once. */
const LARGEST_CHUNK = 1 << 20;
const END: unique symbol = /* @__PURE__ */ Symbol("end");

/** Makes pieces of chunks. An error is thrown only after the pieces before it have been handed on. */
class Cutter {
  private ready: Piece[] = [];
  private fault: { readonly error: unknown } | undefined = undefined;
  private readonly decoder = new ChunkDecoder();
  private readonly splitter: Splitter;

  constructor(
    private settings: LoadSettings,
    whole: SplitMode,
  ) {
    this.splitter = new Splitter(settings, whole, (source) => this.add(source, false));
  }

  /** Takes a chunk, or the end of the stream. Returns whether there is something to hand on. */
  push(chunk: Input | typeof END): boolean {
    const { decoder, splitter } = this;
    try {
      splitter.push(chunk === END ? decoder.finish() : decoder.decode(chunk));
      if (!decoder.valid) throw badEncoding(splitter.abandon(), decoder.encoding);
      if (chunk === END) this.add(splitter.finish(), true);
    } catch (error) {
      this.fault = { error };
    }
    return this.ready.length > 0 || this.fault !== undefined;
  }

  *handOn(): Generator<Piece[]> {
    const { ready } = this;
    this.ready = [];
    if (ready.length > 0) yield ready;
    if (this.fault !== undefined) throw this.fault.error;
  }

  private add(source: Source, last: boolean): void {
    this.ready.push({ source, encoding: this.decoder.encoding, settings: this.settings, last });
    if (this.settings.requireDocument) this.settings = { ...this.settings, requireDocument: false };
  }
}

function partsOf(chunk: Input): Input[] {
  if (!(typeof chunk === "string" || isBytes(chunk)) || chunk.length <= LARGEST_CHUNK) return [chunk];
  const parts: Input[] = [];
  for (let at = 0; at < chunk.length; at += LARGEST_CHUNK) {
    parts.push(
      typeof chunk === "string" ? chunk.slice(at, at + LARGEST_CHUNK) : chunk.subarray(at, at + LARGEST_CHUNK),
    );
  }
  return parts;
}

/** The pieces of a stream, which join to its text: at each step, all those that the chunks so far have completed. */
export async function* piecesOf(chunks: Chunks, settings: LoadSettings, whole: SplitMode): AsyncGenerator<Piece[]> {
  const cutter = new Cutter(settings, whole);
  if (Symbol.asyncIterator in chunks) {
    for await (const chunk of chunks) for (const part of partsOf(chunk)) if (cutter.push(part)) yield* cutter.handOn();
  } else {
    // Awaiting would cost more than all the rest for a small chunk.
    for (const chunk of chunks) for (const part of partsOf(chunk)) if (cutter.push(part)) yield* cutter.handOn();
  }
  cutter.push(END);
  yield* cutter.handOn();
}

// Sends values to the emitter, and parsed documents to the formatter.

import { valueDocument, withLineBreak } from "../dump/document.js";
import { DocumentLayout, type StreamState } from "../format/document.js";
import { parsedOf } from "../load/parsed.js";
import { type DumpOptions, type DumpSettings, dumpSettings } from "../represent/dump-options.js";
import { Representer } from "../represent/represent.js";

/** Writes the documents of one stream, one after another. */
export class DocumentWriter {
  private readonly stream: StreamState = { isFirst: true, isClosed: true };
  private readonly settings: DumpSettings;

  constructor(private readonly options: DumpOptions | undefined) {
    this.settings = dumpSettings(options);
  }

  /** The text of the next document. A value that is left out gives `""`, or with `orNull` a null document. */
  next(value: unknown, orNull: boolean, values: Representer = new Representer(this.settings)): string {
    const { settings, stream } = this;
    const parsed = parsedOf(value);
    if (parsed !== undefined || settings.preset === "prettier") {
      const layout = new DocumentLayout(values, this.options ?? {}, stream);
      return layout.write(parsed?.tape === undefined ? value : values.represent(value), parsed, orNull);
    }
    const text = valueDocument(value, values, stream.isFirst, orNull);
    [stream.isFirst, stream.isClosed] = [false, settings.explicitEnd];
    return withLineBreak(text, settings);
  }
}

/**
 * Writes a value, a node or a document as YAML.
 * @example dump({ port: 80 }) // "port: 80\n"
 */
export function dump(value: unknown, options?: DumpOptions): string {
  return new DocumentWriter(options).next(value, false);
}

/** Writes each value as a document, with `---` between them. */
export function dumpAll(values: Iterable<unknown>, options?: DumpOptions): string {
  if (typeof values !== "object" || values === null || !(Symbol.iterator in values)) {
    throw new TypeError("dumpAll takes a list of values. To write one value, use dump.");
  }
  const writer = new DocumentWriter(options);
  let text = "";
  for (const value of values) text += writer.next(value, true);
  return text;
}

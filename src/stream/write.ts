import type { DumpOptions } from "../represent/dump-options.js";
import { DocumentWriter } from "../write/dump.js";
import { closing } from "./close.js";

/**
 * Writes each value as a document, as `dumpAll` does, taking the next only when its text is asked for.
 * @example await pipeline(dumpStream(rows), createWriteStream("rows.yaml"));
 */
export function dumpStream(
  values: Iterable<unknown> | AsyncIterable<unknown>,
  options?: DumpOptions,
): AsyncGenerator<string, void, undefined> {
  if (typeof values !== "object" || values === null || !(Symbol.asyncIterator in values || Symbol.iterator in values)) {
    throw new TypeError("dumpStream takes a list or a stream of values. To write one value, use dump.");
  }
  const writer = new DocumentWriter(options);
  async function* texts(): AsyncGenerator<string, void, undefined> {
    for await (const value of values) yield writer.next(value, true);
  }
  return closing(texts(), values);
}

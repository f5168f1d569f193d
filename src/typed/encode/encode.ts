import { withoutOverflow, YamlError } from "../../errors/error.js";
import { dumpSettings } from "../../represent/dump-options.js";
import { atPath, Representer } from "../../represent/represent.js";
import { DocumentWriter } from "../../write/dump.js";
import type { EncodeOptions } from "../decode/options.js";
import { absentValue, NONE } from "../types/empty.js";
import { type AnyType, checkArgument, type Decodable, type Infer, typeOf } from "../types/type.js";
import { EncodeFailure, type Mode, ValueEncoder } from "./encoder.js";

/** What `dump` is to write for a value. An optional one that is absent gives `undefined`. */
export function encoded(
  value: unknown,
  type: AnyType,
  representer: Representer,
  options: EncodeOptions = {},
  mode?: Mode,
): unknown {
  const encoder = new ValueEncoder(representer, options, mode);
  if (value === undefined && absentValue(type) !== NONE) return undefined;
  try {
    return encoder.write(type, value, undefined);
  } catch (error) {
    if (error instanceof YamlError) throw atPath(error, [...encoder.path, ...(error.path ?? [])]);
    if (!(error instanceof EncodeFailure)) throw withoutOverflow(error);
    const { code, reason, path } = atPath(new YamlError(error.code, error.reason), encoder.path);
    throw new YamlError(code, reason, { path, ...(error.cause !== undefined && { cause: error.cause }) });
  }
}

/** The text of each value as a document. Keys are sorted as they are encoded, but never a struct's. */
function written(
  values: Iterable<unknown>,
  type: AnyType,
  options: EncodeOptions | undefined,
  orNull: boolean,
): string {
  const representer = new Representer(dumpSettings(options));
  const writer = new DocumentWriter({ ...options, sortKeys: false });
  const unsorted = representer.with({ sortKeys: false });
  return Array.from(values, (value) => writer.next(encoded(value, type, representer, options), orNull, unsorted)).join(
    "",
  );
}

/**
 * Writes a value as its type says. A value that is not of the type is an error that gives its path.
 * @example encode({ wait: 90_000 }, t.struct({ wait: t.duration() })) // "wait: 1m30s\n"
 */
export function encode<D extends Decodable>(value: Infer<D>, type: D, options?: EncodeOptions): string {
  return written([value], typeOf(type, "The type"), options, false);
}

/** Writes each value as a document, with `---` between them. */
export function encodeAll<D extends Decodable>(values: Iterable<Infer<D>>, type: D, options?: EncodeOptions): string {
  const isList = typeof values === "object" && values !== null && Symbol.iterator in values;
  checkArgument(isList, "encodeAll takes a list of values. To write one value, use encode.");
  return written(values, typeOf(type, "The type"), options, true);
}

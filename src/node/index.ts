// "yamlwright/node": YAML files. Each function has a twin that blocks.
import {
  type Decodable,
  type DecodeOptions,
  type DocumentOptions,
  type DumpOptions,
  decode,
  dump,
  type Infer,
  type LoadOptions,
  load,
  parseDocuments,
  type YamlDocument,
} from "../index.js";
import { decodeBytes, detectEncoding } from "../input/decode.js";
import { BOM, encodeFile, firstLineBreak } from "./encode.js";
import { type FilePath, pathOf, type ReferenceFile, type ReferenceSources, referencesIn } from "./read.js";
import { replaceFile } from "./replacement.js";
import { call, runBlocking, runPromised, type Steps } from "./steps.js";
import { system, unless } from "./system.js";

export type { FilePath, ReferenceFile, ReferenceSources };

/** Changes one document of a file. `index` counts the documents from 0. */
export type DocumentEditor = (doc: YamlDocument, index: number) => unknown;

/** Hands a file's bytes to `read`, with the options that name the file in errors. */
function* reading<Options extends LoadOptions, T>(
  path: FilePath,
  options: Options | undefined,
  read: (bytes: Uint8Array, options: Options) => T,
): Steps<T> {
  const file = pathOf(path);
  return read(yield* system("readFile", file), { ...options, filename: options?.filename ?? file } as Options);
}

function decoding<T extends Decodable>(path: FilePath, type: T, options: DecodeOptions | undefined): Steps<Infer<T>> {
  return reading(path, options, (bytes: Uint8Array, named: DecodeOptions): Infer<T> => decode(bytes, type, named));
}

function* dumping(path: FilePath, value: unknown, options: DumpOptions | undefined): Steps<boolean> {
  const file = pathOf(path);
  // The text is made before the first pause, so that later changes to the value are not written.
  const fresh = dump(value, options);
  const exists = (yield* unless(system("stat", file), "ENOENT"))?.isFile() === true;
  const old = exists ? yield* system("readFile", file) : new Uint8Array(0);
  const encoding = detectEncoding(old);
  const before = decodeBytes(old, encoding).text;
  const lineBreak = options?.lineBreak === undefined ? firstLineBreak(before) : undefined;
  const text = lineBreak === undefined ? fresh : fresh.replaceAll("\n", lineBreak);
  const bytes = encodeFile(before.startsWith(BOM) ? BOM + text : text, encoding);
  if (exists && Buffer.compare(bytes, old) === 0) return false;
  yield* replaceFile(file, bytes);
  return true;
}

function editAtOnce(edit: DocumentEditor, doc: YamlDocument, index: number): unknown {
  const result = edit(doc, index);
  if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") return result;
  throw new TypeError("editFileSync cannot wait for a promise. Use editFile.");
}

function* editing(path: FilePath, edit: DocumentEditor, options: DocumentOptions | undefined): Steps<boolean> {
  if (typeof edit !== "function") throw new TypeError("editFile takes a function that changes a document.");
  const docs = yield* reading(path, options, parseDocuments);
  const before = docs.join("");
  for (const [index, doc] of docs.entries()) {
    yield* call(
      (): unknown => editAtOnce(edit, doc, index),
      (): unknown => edit(doc, index),
    );
  }
  const text = docs.join("");
  if (text === before) return false;
  yield* replaceFile(pathOf(path), encodeFile(text, docs[0].encoding));
  return true;
}

/** Reads a file that holds one document, as `load` reads a text. Errors name the file. */
export function loadFile(path: FilePath, options?: LoadOptions): Promise<unknown> {
  return runPromised(reading(path, options, load));
}

/** As {@link loadFile}, blocking. */
export function loadFileSync(path: FilePath, options?: LoadOptions): unknown {
  return runBlocking(reading(path, options, load));
}

/** Reads a file into a checked type, as `decode` reads a text. Errors name the file. */
export function decodeFile<T extends Decodable>(path: FilePath, type: T, options?: DecodeOptions): Promise<Infer<T>> {
  return runPromised(decoding(path, type, options));
}

/** As {@link decodeFile}, blocking. */
export function decodeFileSync<T extends Decodable>(path: FilePath, type: T, options?: DecodeOptions): Infer<T> {
  return runBlocking(decoding(path, type, options));
}

/**
 * Writes a value to a file atomically. A file that exists keeps its mode, encoding and line ends.
 * @returns whether the file changed
 */
export function dumpFile(path: FilePath, value: unknown, options?: DumpOptions): Promise<boolean> {
  return runPromised(dumping(path, value, options));
}

/** As {@link dumpFile}, blocking. */
export function dumpFileSync(path: FilePath, value: unknown, options?: DumpOptions): boolean {
  return runBlocking(dumping(path, value, options));
}

/**
 * Calls `edit`, which may be async, for each document of a file, and writes the result atomically. If anything
 * throws, the file stays as it was.
 * @returns whether the file changed
 * @example await editFile("values.yaml", (doc) => doc.set("image.tag", "2.1"));
 */
export function editFile(path: FilePath, edit: DocumentEditor, options?: DocumentOptions): Promise<boolean> {
  return runPromised(editing(path, edit, options));
}

/** As {@link editFile}, blocking. */
export function editFileSync(path: FilePath, edit: DocumentEditor, options?: DocumentOptions): boolean {
  return runBlocking(editing(path, edit, options));
}

/** Reads files and folders for the `references` option. */
export function readReferences(sources: ReferenceSources): Promise<ReferenceFile[]> {
  return runPromised(referencesIn(sources));
}

/** As {@link readReferences}, blocking. */
export function readReferencesSync(sources: ReferenceSources): ReferenceFile[] {
  return runBlocking(referencesIn(sources));
}

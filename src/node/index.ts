// "yamlwright/node": YAML files. Each function also has a blocking `Sync` version.

import {
  type Decodable,
  type DecodeOptions,
  type DocumentOptions,
  decode,
  decodeLayers,
  type EnvironmentLayer,
  type Infer,
  type Layer,
  type LayerOptions,
  type LoadOptions,
  load,
  type ValueLayer,
} from "../index.js";
import { absolute, type FilePath, pathOf } from "./paths.js";
import { named, type ReferenceFile, type ReferenceSources, readBytes, referencesIn } from "./read.js";
import { runBlocking, runPromised, type Steps } from "./steps.js";
import { systemCode } from "./system.js";
import { type DocumentEditor, type DumpFileOptions, dumping, editing } from "./write.js";

export type { DocumentEditor, DumpFileOptions, FilePath, ReferenceFile, ReferenceSources };

/** Hands a file's bytes to `read`, with the options that name the file in errors. */
function* reading<Options extends LoadOptions, T>(
  path: FilePath,
  options: Options | undefined,
  read: (bytes: Uint8Array, options: Options) => T,
): Steps<T> {
  const file = pathOf(path);
  return read(yield* readBytes(absolute(file), file), named(options, file));
}

function decoding<T extends Decodable>(path: FilePath, type: T, options: DecodeOptions | undefined): Steps<Infer<T>> {
  return reading(path, options, (bytes, own) => decode(bytes, type, own));
}

/** The file of one layer, or data, or the environment. An `optional` file need not exist. */
export type LayerFile =
  FilePath | { readonly path: FilePath; readonly optional?: boolean } | ValueLayer | EnvironmentLayer;

function* decodingLayers<T extends Decodable>(
  files: readonly LayerFile[],
  type: T,
  options: LayerOptions | undefined,
): Steps<Infer<T>> {
  if (!Array.isArray(files)) throw new TypeError("decodeFiles takes a list of files. To read one, use decodeFile.");
  const places = files.map((file: LayerFile) => {
    if (typeof file === "object" && file !== null && ("value" in file || "env" in file)) return { layer: file };
    const {
      path,
      optional = false,
      ...rest
    } = typeof file === "object" && file !== null && "path" in file ? file : { path: file };
    if (typeof optional !== "boolean" || Object.keys(rest).length > 0)
      throw new TypeError("A layer's file is a path, or { path, optional: true }.");
    return { filename: pathOf(path), path: absolute(pathOf(path)), optional };
  });
  const layers: Layer[] = [];
  for (const { layer, filename = "", path = "", optional } of places) {
    try {
      layers.push(layer ?? { text: yield* readBytes(path, filename), filename });
    } catch (error) {
      if (!optional || systemCode(error) !== "ENOENT") throw error;
    }
  }
  return decodeLayers(layers, type, options);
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

/** Reads files as the layers of one value, as `decodeLayers` reads texts. Each error names its own file. */
export function decodeFiles<T extends Decodable>(
  files: readonly LayerFile[],
  type: T,
  options?: LayerOptions,
): Promise<Infer<T>> {
  return runPromised(decodingLayers(files, type, options));
}

/** As {@link decodeFiles}, blocking. */
export function decodeFilesSync<T extends Decodable>(
  files: readonly LayerFile[],
  type: T,
  options?: LayerOptions,
): Infer<T> {
  return runBlocking(decodingLayers(files, type, options));
}

/**
 * Writes a value to a file atomically. A file that exists keeps its mode, encoding and line ends. With `frontMatter`,
 * the value replaces the block at the top of the file, or becomes one, and the rest of the file stays.
 * @returns whether the file changed
 */
export function dumpFile(path: FilePath, value: unknown, options?: DumpFileOptions): Promise<boolean> {
  return runPromised(dumping(path, value, options));
}

/** As {@link dumpFile}, blocking. */
export function dumpFileSync(path: FilePath, value: unknown, options?: DumpFileOptions): boolean {
  return runBlocking(dumping(path, value, options));
}

/**
 * Calls `edit`, which may be async, for each document of a file, and writes the result atomically. If anything
 * throws, the file stays as it was. Edits of one file take turns, and one is refused if another program changes the
 * file meanwhile.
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

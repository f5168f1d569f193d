// The files of a JSON Schema or of Kubernetes' definitions: local ones, and remote ones that are saved.

import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { YamlError } from "../../errors/error.js";
import { readInput } from "../../input/decode.js";
import { loadSettings } from "../../input/load-options.js";
import {
  compileSchema,
  type Definition,
  definitionsIn,
  Resources,
  type SchemaReader,
  type SchemaSet,
} from "../../json-schema/index.js";
import { filesIn } from "../../node/folders.js";
import { withoutParentSteps } from "../../node/paths.js";
import { runBlocking } from "../../node/steps.js";
import { systemCode } from "../../node/system.js";
import { loadAll } from "../../read/load.js";
import { printable } from "../../text/display.js";
import { FileError } from "../command.js";
import { isRemote } from "../setup/schema-names.js";
import type { PathGuard } from "../walk/project.js";
import { guardFor, workTreeOf } from "../walk/project.js";
import { NotSaved, type SchemaStore } from "./saved.js";

type OnRead = (path: string) => void;

/** The documents of a schema's file. A name from a checkout has a `guard`, and is not read if it is a device or a pipe. */
function documentsOfFile(filename: string, guard: PathGuard | undefined, onRead?: OnRead): unknown[] {
  onRead?.(filename);
  guard?.(filename);
  if (guard !== undefined && !statSync(filename).isFile()) throw new FileError("a schema must be an ordinary file");
  return loadAll(readFileSync(filename), { filename }).filter((document) => document !== null);
}

/** The file for an address: beside the schema whose `$id` it is beside, or else one near it that has it as its id. */
function localCopyOf(
  uri: string,
  homes: ReadonlyMap<string, string>,
  guard: PathGuard | undefined,
): string | undefined {
  const local = [...homes].filter(([, own]) => !isRemote(own));
  const found = local
    .flatMap(([home, own]) =>
      home !== "" && uri.startsWith(home) ? fileURLToPath(new URL(`./${uri.slice(home.length)}`, own)) : [],
    )
    .find((file) => existsSync(file));
  if (found !== undefined) return found;
  const folder = dirname(fileURLToPath(local[0][1]));
  const isNear = (path: string, isFolder: boolean): boolean => !isFolder || !/[/\\]|^\.|^node_modules$/.test(path);
  const hasId = (file: string): boolean => {
    guard?.(file);
    const text = readFileSync(file, "utf8");
    return text.includes(uri) && /"\$?id"\s*:\s*"([^"#]*)/.exec(text)?.[1] === uri;
  };
  return runBlocking(filesIn(folder, /\.json$/, isNear))
    .map((name) => join(folder, name))
    .find(hasId);
}

const uriOf = (file: string): string => pathToFileURL(withoutParentSteps(file)).href;

/** The documents at a remote address, and where they came from. An error shows nothing of their text. */
function remoteDocuments(address: string, homes: ReadonlyMap<string, string>, store: SchemaStore): [unknown[], string] {
  const text = store.textOf(address);
  if (text === undefined) throw new NotSaved(address, new Map(homes));
  try {
    return [loadAll(text.bytes, { uniqueKeys: false }).filter((document) => document !== null), text.from];
  } catch (error) {
    throw error instanceof YamlError ? new FileError(`${printable(address)} is not JSON or YAML`) : error;
  }
}

function compiled(documents: readonly unknown[], address: string, reader: SchemaReader): SchemaSet {
  try {
    return compileSchema(documents, address, reader);
  } catch (error) {
    if (error instanceof YamlError || error instanceof FileError) throw error;
    const { message, path } = error as NodeJS.ErrnoException;
    const reason = systemCode(error) === undefined ? message : `it refers to ${path}, which cannot be read`;
    throw new FileError(`this JSON Schema cannot be used: ${printable(reason)}`);
  }
}

function readFolder(folder: string, guard: PathGuard | undefined, onRead?: OnRead): SchemaSet {
  guard?.(folder);
  const names = runBlocking(filesIn(folder, /\.(?:json|ya?ml)$/i, () => true));
  const definitions = definitionsIn(
    names.flatMap((name) => documentsOfFile(join(folder, name), guard ?? guardFor(folder), onRead)),
  );
  if (definitions.length === 0) throw new FileError("this folder has no CRD and no OpenAPI document of Kubernetes");
  return new Resources(definitions);
}

/** Reads the schema at a path or an address, or the part of it that a fragment names. A name from a checkout has a `guard`. */
export function readSchemaSet(
  name: string,
  guard: PathGuard | undefined,
  store: SchemaStore,
  onRead?: OnRead,
): SchemaSet {
  const [file, fragment = ""] = existsSync(name) ? [name] : name.split(/(#.*)/s);
  const remote: SchemaReader = (uri, homes) => {
    if (!isRemote(uri)) return undefined;
    const [[schema], from] = remoteDocuments(uri, homes, store);
    return { uri: from, schema };
  };
  if (isRemote(file)) {
    if (!URL.canParse(file)) throw new FileError("this is not a valid address");
    const [documents, from] = remoteDocuments(new URL(file).href, new Map(), store);
    return compiled(documents, from + fragment, remote);
  }
  onRead?.(file);
  if (statSync(file).isDirectory()) return readFolder(file, guard, onRead);
  // The caller has named the schema, but if it is in a checkout, a stranger may have written its references.
  const inner = guard ?? (workTreeOf(dirname(file)) === undefined ? undefined : guardFor(dirname(file)));
  return compiled(documentsOfFile(file, guard), uriOf(file) + fragment, (uri, homes) => {
    const found = uri.startsWith("file:") ? fileURLToPath(uri) : localCopyOf(uri, homes, inner);
    if (found === undefined) return remote(uri, homes);
    return { uri: uriOf(found), schema: documentsOfFile(found, inner ?? ((): void => {}), onRead)[0] };
  });
}

/** The kinds that some files define. A file that cannot be read has its own errors when it is checked. */
export function definitionsInFiles(files: readonly string[], onRead?: OnRead): Definition[] {
  return files.flatMap((file) => {
    try {
      const bytes = statSync(file).isFile() ? readFileSync(file) : undefined;
      const text = bytes && readInput(bytes, loadSettings({})).text;
      if (!text?.includes("openAPIV3Schema")) return [];
      onRead?.(file);
      return definitionsIn(loadAll(text));
    } catch (error) {
      if (error instanceof YamlError || systemCode(error) !== undefined) return [];
      throw error;
    }
  });
}

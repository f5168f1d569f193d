// The files of a JSON Schema. Only local ones are read.

import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { YamlError } from "../../errors/error.js";
import { compileSchema, type SchemaReader, type TypeFor } from "../../json-schema/index.js";
import { filesIn } from "../../node/folders.js";
import { withoutParentSteps } from "../../node/paths.js";
import { runBlocking } from "../../node/steps.js";
import { systemCode } from "../../node/system.js";
import { loadAll } from "../../read/load.js";
import { printable } from "../../text/display.js";
import { FileError } from "../command.js";
import type { PathGuard } from "../walk/project.js";
import { guardFor, workTreeOf } from "../walk/project.js";

/** The documents of a schema's file. A name from a checkout has a `guard`, and is not read if it is a device or a pipe. */
function documentsOfFile(filename: string, guard: PathGuard | undefined): unknown[] {
  guard?.(filename);
  if (guard !== undefined && !statSync(filename).isFile()) throw new FileError("a schema must be an ordinary file");
  return loadAll(readFileSync(filename), { filename, integers: "number" }).filter((document) => document !== null);
}

/** The file for an address: beside the schema whose `$id` it is beside, or else one near it that has it as its `$id`. */
function localCopyOf(
  uri: string,
  homes: ReadonlyMap<string, string>,
  guard: PathGuard | undefined,
): string | undefined {
  const beside = [...homes].flatMap(([home, own]) =>
    home !== "" && uri.startsWith(home) ? fileURLToPath(new URL(`./${uri.slice(home.length)}`, own)) : [],
  );
  const found = beside.find((file) => statSync(file, { throwIfNoEntry: false }));
  if (found !== undefined) return found;
  const folder = dirname(fileURLToPath([...homes.values()][0]));
  const isNear = (path: string, isFolder: boolean): boolean => !isFolder || !/[/\\]|^\.|^node_modules$/.test(path);
  const hasId = (file: string): boolean => {
    guard?.(file);
    const text = readFileSync(file, "utf8");
    return text.includes(uri) && /"\$id"\s*:\s*"([^"#]*)/.exec(text)?.[1] === uri;
  };
  return (
    runBlocking(filesIn(folder, /\.json$/, isNear))
      .map((name) => join(folder, name))
      .find(hasId) ?? beside[0]
  );
}

const uriOf = (file: string): string => pathToFileURL(withoutParentSteps(file)).href;

/** Reads a JSON Schema that is written in JSON or YAML, or the part of it that `fragment` names. */
export function readJsonSchema(file: string, fragment: string, guard: PathGuard | undefined): TypeFor {
  const documents = documentsOfFile(file, guard);
  // The caller has named the schema, but if it is in a checkout, a stranger may have written its references.
  const inner = guard ?? (workTreeOf(dirname(file)) === undefined ? undefined : guardFor(dirname(file)));
  const reader: SchemaReader = (uri, homes) => {
    const found = uri.startsWith("file:") ? fileURLToPath(uri) : localCopyOf(uri, homes, inner);
    return found === undefined
      ? undefined
      : { uri: uriOf(found), schema: documentsOfFile(found, inner ?? ((): void => {}))[0] };
  };
  try {
    return compileSchema(documents, uriOf(file) + fragment, reader);
  } catch (error) {
    if (error instanceof YamlError || error instanceof FileError) throw error;
    const { message, path } = error as NodeJS.ErrnoException;
    const reason = systemCode(error) === undefined ? message : `it refers to ${path}, which cannot be read`;
    throw new FileError(`this JSON Schema cannot be used: ${printable(reason)}`);
  }
}

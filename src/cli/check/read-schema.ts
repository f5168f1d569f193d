// A schema by its name: a file of JSON Schema or CRDs, or a module.

import { existsSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Validate } from "../../check/index.js";
import { validatorOfSchema, validatorOfType } from "../../check/index.js";
import type { YamlDocument } from "../../document/document.js";
import { YamlError } from "../../errors/error.js";
import { thrownText } from "../../input/classes.js";
import { withoutParentSteps } from "../../node/paths.js";
import { Path } from "../../path/path.js";
import type { Options } from "../../represent/parse-options.js";
import { printable, quoted } from "../../text/display.js";
import { didYouMean } from "../../text/nearest.js";
import { type Decodable, isType } from "../../typed/types/type.js";
import { isStandardSchema } from "../../typed/validators/standard.js";
import { FileError } from "../command.js";
import type { PathGuard } from "../walk/project.js";
import { readJsonSchema } from "./schema-files.js";

const MODULE = /^(.*\.[cm]?[jt]s)(?:#([^/\\]+))?$/s;

/** Whether a schema's name is that of a module, which reading it would run. */
export const isModule = (name: string): boolean => MODULE.test(name);

/** Whether a schema's name is an address. */
export const isRemote = (name: string): boolean => /^(?!file:)[a-z][a-z+]+:\/\//i.test(name);

const firstLine = (error: unknown): string => printable(thrownText(error).split("\n", 1)[0]);

const isDecodable = (value: unknown): value is Decodable => isType(value) || isStandardSchema(value);

async function exportsOf(file: string): Promise<Record<string, unknown>> {
  statSync(file);
  try {
    const { default: main, ...named } = await import(pathToFileURL(withoutParentSteps(file)).href);
    // What a CommonJS module exports is all under "default".
    return isDecodable(main) ? { ...named, default: main } : { ...named, ...main };
  } catch (error) {
    const typescript = (error as NodeJS.ErrnoException | undefined)?.code === "ERR_UNKNOWN_FILE_EXTENSION";
    if (typescript)
      throw new FileError("this Node cannot run TypeScript. Compile the module, or use Node 22.18 or later.");
    throw new FileError(`the module failed to load: ${firstLine(error)}`);
  }
}

/** The export called `name`; or with no name the default one, the one called `schema`, or the only one that fits. */
async function importType(file: string, name: string | undefined): Promise<Decodable> {
  const exported = await exportsOf(file);
  const names = Object.keys(exported).filter((key) => isDecodable(exported[key]));
  if (names.length === 0) throw new FileError("the module exports no Standard Schema and no t type");
  const usual = ["default", "schema"].find((key) => names.includes(key));
  const chosen = name ?? usual ?? (names.length === 1 ? names[0] : undefined);
  if (chosen !== undefined && names.includes(chosen)) return exported[chosen] as Decodable;
  if (name !== undefined)
    throw new FileError(`no schema is exported as ${quoted(name)}. ${didYouMean(name, names, 99)}`);
  throw new FileError(`the module exports several schemas. Pick one, as in ${printable(`${file}#${names[0]}`)}`);
}

/** Reads a schema. One that a checkout names has its `guard`; only one from the command line may be a module. */
export async function readSchema(given: string, options: Options, guard?: PathGuard): Promise<Validate> {
  if (isRemote(given) && !existsSync(given)) throw new FileError("schemas are not fetched. Download it first.");
  const [, module, name] = MODULE.exec(given) ?? [];
  if (module !== undefined && guard !== undefined) throw new FileError("a module is run only if --schema names it");
  const decoding = { ...options, path: options.path === undefined ? undefined : Path.parse(options.path) };
  const [file, fragment = ""] = existsSync(given) ? [given] : given.split(/(#.*)/s);
  const validate =
    module === undefined
      ? validatorOfSchema(readJsonSchema(file, fragment, guard), decoding)
      : validatorOfType(await importType(module, name), decoding);
  return (doc: YamlDocument): readonly YamlError[] | undefined => {
    try {
      return validate(doc);
    } catch (error) {
      // The schema's own code may throw anything.
      throw error instanceof YamlError
        ? error
        : new FileError(`the schema could not check this file: ${firstLine(error)}`);
    }
  };
}

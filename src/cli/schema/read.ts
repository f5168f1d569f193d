// Every kind of schema becomes a type that `decode` takes, which then places the violations.

import { existsSync, statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { YamlDocument } from "../../document/document.js";
import type { Options } from "../../dump/parse-options.js";
import { printable, quoted } from "../../errors/display.js";
import { YamlError } from "../../errors/error.js";
import { didYouMean } from "../../errors/nearest.js";
import { thrownText } from "../../input/classes.js";
import { withoutParentSteps } from "../../node/paths.js";
import { Path } from "../../path/path.js";
import { schemaFor } from "../../rules/version.js";
import { safeDecode } from "../../typed/decode/decode.js";
import { type Decodable, isType } from "../../typed/types/type.js";
import { isStandardSchema } from "../../typed/validators/standard.js";
import { FileError } from "../command.js";
import type { PathGuard } from "../project.js";
import { readJsonSchema, type TypeFor } from "./json-schema.js";

/** A document's violations of a schema, or `undefined` if the schema is not for such a document. */
export type Validate = (doc: YamlDocument) => readonly YamlError[] | undefined;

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
  const imported = module === undefined ? undefined : await importType(module, name);
  const typeFor: TypeFor = imported === undefined ? readJsonSchema(file, fragment, guard) : (): Decodable => imported;
  const scalarAt = (doc: YamlDocument, key: string): unknown =>
    doc.root?.kind === "mapping" ? doc.get([key]) : undefined;
  return (doc: YamlDocument): readonly YamlError[] | undefined => {
    const type = typeFor(scalarAt(doc, "apiVersion"), scalarAt(doc, "kind"));
    if (type === undefined) return undefined;
    try {
      // A JSON Schema itself says which keys are allowed, and `0644` has a warning of its own.
      const { tape, settings } = doc["~parsed"];
      const settled = imported === undefined && {
        knownFields: options.knownFields ?? false,
        schema: tape && schemaFor(tape, settings),
      };
      const result = safeDecode(doc, type, { ...decoding, ...settled });
      return result.ok ? [] : result.errors;
    } catch (error) {
      // The schema's own code may throw anything.
      throw error instanceof YamlError
        ? error
        : new FileError(`the schema could not check this file: ${firstLine(error)}`);
    }
  };
}

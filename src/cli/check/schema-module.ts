// A schema that a module exports.

import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { thrownText } from "../../input/classes.js";
import { withoutParentSteps } from "../../node/paths.js";
import { printable, quoted } from "../../text/display.js";
import { didYouMean } from "../../text/nearest.js";
import { type Decodable, isType } from "../../typed/types/type.js";
import { isStandardSchema } from "../../typed/validators/standard.js";
import { FileError } from "../command.js";

/** The first line of what was thrown. */
export const firstLine = (error: unknown): string => printable(thrownText(error).split("\n", 1)[0]);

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
export async function importType(file: string, name: string | undefined): Promise<Decodable> {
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

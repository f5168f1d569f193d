import { fileURLToPath } from "node:url";
import { quoted } from "../errors/display.js";
import { didYouMean } from "../errors/nearest.js";
import { readInput } from "../input/decode.js";
import { filesIn } from "./folders.js";
import type { Steps } from "./steps.js";
import { system, unless } from "./system.js";

/** A path, or a `file:` URL. */
export type FilePath = string | { readonly href: string };

/** Where to find texts whose anchors other files use. */
export interface ReferenceSources {
  /** Files of any name. Each must exist. */
  readonly files?: readonly FilePath[];
  /** Folders whose `.yaml` and `.yml` files are read in name order. One that does not exist is skipped. */
  readonly dirs?: readonly FilePath[];
  /** Whether the folders inside `dirs` are read too. */
  readonly recursive?: boolean;
}

/** One item of the `references` option. */
export interface ReferenceFile {
  readonly text: string;
  readonly filename: string;
}

/** In lower case only, as Go's library has it. */
const REFERENCE_NAMES = /\.ya?ml$/;

/** A path as text. */
export function pathOf(path: FilePath): string {
  if (typeof path === "string") return path;
  if (typeof path?.href === "string") return fileURLToPath(path.href);
  throw new TypeError("The path must be a string or a file URL.");
}

/** The texts of `files` and then of `dirs`, each in the order given. */
export function* referencesIn(sources: ReferenceSources): Steps<ReferenceFile[]> {
  if (typeof sources !== "object" || sources === null || Array.isArray(sources))
    throw new TypeError('readReferences takes { files, dirs, recursive }, such as { dirs: ["shared"] }.');
  const { files = [], dirs = [], recursive, ...rest }: ReferenceSources = sources;
  for (const name of Object.keys(rest)) {
    throw new TypeError(`Unknown option ${quoted(name)}. ${didYouMean(name, ["files", "dirs", "recursive"], 99)}`);
  }
  if (!Array.isArray(files) || !Array.isArray(dirs)) throw new TypeError('"files" and "dirs" must be lists of paths.');
  let filenames = files.map(pathOf);
  for (const folder of dirs.map(pathOf)) {
    const found = filesIn(folder, REFERENCE_NAMES, (): boolean => recursive === true);
    filenames = filenames.concat((yield* unless(found, "ENOENT")) ?? []);
  }
  const references: ReferenceFile[] = [];
  for (const filename of filenames) {
    const { text } = readInput(yield* system("readFile", filename), { filename, maxSize: Infinity });
    references.push({ text, filename });
  }
  return references;
}

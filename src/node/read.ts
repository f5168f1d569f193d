import { readInput, tooLarge } from "../input/decode.js";
import type { LoadOptions } from "../input/load-options.js";
import { quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";
import { sourceOf } from "../text/source.js";
import { LONGEST_STRING } from "../text/strings.js";
import { filesIn } from "./folders.js";
import { absolute, type FilePath, inside, MARKDOWN_NAMES, pathOf } from "./paths.js";
import type { Steps } from "./steps.js";
import { calledBy, ignoringErrors, system } from "./system.js";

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

/** The bytes of the file that the caller knows as `name`, which is also what errors call it. */
export function* readBytes(path: string, name: string): Steps<Uint8Array> {
  try {
    return yield* system("readFile", path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_FS_FILE_TOO_LARGE") throw calledBy(name, path, error);
    throw tooLarge(sourceOf("", name), LONGEST_STRING);
  }
}

/**
 * The texts of `files` and then of `dirs`, each in the order given. `guard` sees each file that is found in a folder.
 */
export function* referencesIn(sources: ReferenceSources, guard?: (path: string) => void): Steps<ReferenceFile[]> {
  if (typeof sources !== "object" || sources === null || Array.isArray(sources))
    throw new TypeError('readReferences takes { files, dirs, recursive }, such as { dirs: ["shared"] }.');
  const { files = [], dirs = [], recursive, ...rest }: ReferenceSources = sources;
  for (const name of Object.keys(rest)) {
    throw new TypeError(`Unknown option ${quoted(name)}. ${didYouMean(name, ["files", "dirs", "recursive"], 99)}`);
  }
  if (!Array.isArray(files) || !Array.isArray(dirs)) throw new TypeError('"files" and "dirs" must be lists of paths.');
  const [found, folders] = [files, dirs].map((paths) =>
    paths.map(pathOf).map((filename) => ({ filename, path: absolute(filename) })),
  );
  for (const { filename, path } of folders) {
    const names = yield* ignoringErrors(
      filesIn(path, REFERENCE_NAMES, (_, isFolder) => !isFolder || recursive === true),
      "ENOENT",
    );
    for (const name of names ?? []) {
      guard?.(inside(path, name));
      found.push({ filename: inside(filename, name), path: inside(path, name) });
    }
  }
  const references: ReferenceFile[] = [];
  for (const { filename, path } of found) {
    const { text } = readInput(yield* readBytes(path, filename), { filename, maxSize: Infinity });
    references.push({ text, filename });
  }
  return references;
}

/** The options, with defaults from the file's name: `filename` for errors, and `frontMatter` for a Markdown file. */
export const named = <Options extends LoadOptions>(options: Options | undefined, file: string): Options =>
  ({
    ...options,
    filename: options?.filename ?? file,
    frontMatter: options?.frontMatter ?? MARKDOWN_NAMES.test(file),
  }) as Options;

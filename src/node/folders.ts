import { join } from "node:path";
import { inside } from "./paths.js";
import type { Steps } from "./steps.js";
import { ignoringErrors, system } from "./system.js";

/**
 * The files of a folder that have such `names`, by their paths within it. They come in name order, going depth first.
 * `takes` is asked about each such file and each folder, by that path.
 * A link to a file counts as the file. A link to a folder is not followed, so no walk can loop.
 */
export function* filesIn(
  root: string,
  names: RegExp,
  takes: (path: string, isFolder: boolean) => boolean,
  within = "",
): Steps<string[]> {
  const entries = yield* system("readdir", within === "" ? root : inside(root, within), { withFileTypes: true });
  const files: string[] = [];
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(within, entry.name);
    if (entry.isDirectory()) {
      if (takes(path, true)) for (const file of yield* filesIn(root, names, takes, path)) files.push(file);
    } else if (names.test(entry.name)) {
      const stats = entry.isSymbolicLink() ? yield* ignoringErrors(system("stat", inside(root, path))) : entry;
      if (stats?.isFile() && takes(path, false)) files.push(path);
    }
  }
  return files;
}

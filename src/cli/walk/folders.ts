// Which files of a folder a command takes.

import { existsSync, lstatSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { cached } from "../../input/cached.js";
import { filesIn } from "../../node/folders.js";
import { inside, MARKDOWN_NAMES } from "../../node/paths.js";
import { runBlocking } from "../../node/steps.js";
import { type Call, FileError } from "../command.js";
import type { Config } from "../setup/config.js";
import { ignoredUnder, Patterns } from "./ignored.js";
import { guardFor } from "./project.js";

const YAML_NAMES = /\.ya?ml$/i;
const SKIPPED_FOLDERS: readonly string[] = ["node_modules", ".git", ".yamlwright"];

/** Globs as people type them, which may start with `./`. */
export const globsFrom = (home: string, globs: readonly string[]): Patterns =>
  new Patterns(
    home,
    globs.map((glob) => glob.replace(/^(!?)\.\//, "$1/")),
  );

const isChartTemplates = (folder: string): boolean =>
  basename(folder) === "templates" && existsSync(join(dirname(folder), "Chart.yaml"));

/** Finds the files of one call. */
export class Walker {
  /** How many files were left out as the templates of a Helm chart. */
  templates = 0;
  /** Whether the last folder had nothing to take or to leave out. */
  private isEmpty = false;
  private readonly excludes = new Map<Config, Patterns>();
  private readonly names: RegExp;
  private readonly honoursIgnores: boolean;

  constructor(private readonly call: Call) {
    this.names = call.flags.has("front-matter") ? MARKDOWN_NAMES : YAML_NAMES;
    this.honoursIgnores = !call.flags.has("no-ignore");
  }

  /** `--exclude`, from the working folder and from `root`, and the config's `exclude`. */
  private excludesFor(root: string): Patterns[] {
    const { flags, config } = this.call;
    const given = [...new Set([process.cwd(), root])].map((home) => globsFrom(home, flags.get("exclude") ?? []));
    return config === undefined || !this.honoursIgnores ? given : [...given, globsFrom(config.folder, config.exclude)];
  }

  /** Whether a file is excluded by a config of its own. Patterns that leave out the folder `root` itself do not count. */
  private isExcludedNearby(file: string, root?: string): boolean {
    const config = this.honoursIgnores ? this.call.configOf(file) : undefined;
    if (config === undefined || config === this.call.config) return false;
    const patterns = cached(this.excludes, config, () => globsFrom(config.folder, config.exclude));
    return patterns.test(resolve(file)) === true && !(root !== undefined && patterns.test(root, true));
  }

  /** Whether a file that is named would have been left out of a folder, for any reason but git's. */
  isExcluded(file: string): boolean {
    const path = resolve(file);
    if (this.excludesFor(process.cwd()).some((patterns) => patterns.test(path)) || this.isExcludedNearby(file))
      return true;
    for (let folder = dirname(path); this.honoursIgnores && folder !== dirname(folder); folder = dirname(folder)) {
      if (!isChartTemplates(folder)) continue;
      this.templates++;
      return true;
    }
    return false;
  }

  /** Whether a walk would take a file that is not there, such as one that a commit has. */
  wouldTake(file: string): boolean {
    const isSkipped = file.split(sep).some((step) => SKIPPED_FOLDERS.includes(step));
    return this.names.test(file) && !isSkipped && !this.isExcluded(file);
  }

  /** The files under a folder, which must have some unless they were left out on purpose. */
  filesUnder(folder: string, onError: (error: unknown, name: string) => void): string[] {
    this.isEmpty = true;
    const files = this.filesIfAny(folder, onError);
    if (!this.isEmpty) return files;
    throw new FileError(`this folder has no ${this.names === YAML_NAMES ? ".yaml or .yml" : "Markdown"} files`);
  }

  /** The files under a folder. Patterns that leave out the folder itself do not count, since it was asked for. */
  filesIfAny(folder: string, onError: (error: unknown, name: string) => void): string[] {
    const root = resolve(folder);
    const applies = (patterns: Patterns): boolean => !patterns.test(root, true);
    const excludes = this.excludesFor(root).filter(applies);
    const isIgnored = this.honoursIgnores ? ignoredUnder(root) : undefined;
    const isLeftOut = (path: string, isFolder: boolean): boolean => {
      if (excludes.some((patterns) => patterns.test(path, isFolder))) return true;
      if (isIgnored === undefined) return false;
      if (isIgnored(path, isFolder)) return true;
      if (!isFolder || !isChartTemplates(path)) return false;
      this.templates += runBlocking(filesIn(path, this.names, () => true)).length;
      return true;
    };
    const takes = (path: string, isFolder: boolean): boolean => {
      if (isFolder && SKIPPED_FOLDERS.includes(basename(path))) return false;
      const isTaken = !isLeftOut(join(root, path), isFolder);
      this.isEmpty &&= isTaken && isFolder;
      return isTaken;
    };
    const found = runBlocking(filesIn(folder, this.names, takes));
    const guard = guardFor(
      folder,
      this.call.files.filter((path) => path !== folder),
    );
    return found
      .map((name) => inside(folder, name))
      .filter((file) => {
        if (this.isExcludedNearby(file, root)) return false;
        try {
          if (lstatSync(file).isSymbolicLink()) guard(file);
          return true;
        } catch (error) {
          const isOutside = error instanceof FileError;
          onError(
            isOutside
              ? new FileError("this link leads out of the project. To take it, name it; or else exclude it.")
              : error,
            file,
          );
          return false;
        }
      });
  }
}

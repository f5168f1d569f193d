// A checkout is a stranger's. A link or a path that is written in it may lead only to the files of its project.

import { existsSync, realpathSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { FileError } from "../command.js";
import { folderWith } from "../folder-with.js";

/** Throws if a path leads out of the project. */
export type PathGuard = (path: string) => void;

/** A path with no links in it, as far as it exists. */
export function realPath(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : resolve(path);
}

/** The top of the git work tree that a folder is in. */
export const workTreeOf = (start: string): string | undefined => folderWith(".git", realPath(start));

/** Whether a path is in a folder, and not in a `.git` there, which holds credentials and is no part of a checkout. */
function isInside(folder: string, path: string): boolean {
  const own = relative(folder, path);
  const steps = own.split(sep);
  return !isAbsolute(own) && steps[0] !== ".." && !steps.includes(".git");
}

/**
 * The guard for what is written in a folder. Its project is git's work tree, or else that folder, the working one and
 * the `named` ones.
 */
export function guardFor(folder: string, named: readonly string[] = []): PathGuard {
  const top = workTreeOf(folder);
  const roots = top === undefined ? [folder, ".", ...named].map(realPath) : [top];
  return (path: string): void => {
    const real = realPath(path);
    if (!roots.some((root) => isInside(root, real))) throw new FileError("this path leads out of the project");
  };
}

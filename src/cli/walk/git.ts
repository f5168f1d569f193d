// What the commands ask of git.

import { spawnSync } from "node:child_process";
import { parse } from "node:path";

/** A file of a commit. */
export interface Blob {
  /** Its path from the top of the work tree. */
  readonly path: string;
  /** What `git cat-file` calls its content. */
  readonly id: string;
}

/** What git prints in a folder, or `undefined` if it fails. */
export function git(folder: string, args: readonly string[], input?: string): Buffer | undefined {
  // A hook is given the paths of its own repository, which may be relative.
  const env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  // A repository's own config may name a monitor, which git would run. Windows looks for `git` in the working folder.
  const options = { cwd: parse(process.execPath).dir, maxBuffer: Infinity, env, input };
  const { status, stdout } = spawnSync("git", ["-C", folder, "-c", "core.fsmonitor=false", ...args], options);
  return status === 0 ? stdout : undefined;
}

/** The files and links at or under a path of a revision, or `undefined` if there is no such revision. */
export function blobsIn(top: string, revision: string, path: string): Blob[] | undefined {
  const tree = git(top, ["rev-parse", "--verify", "--end-of-options", `${revision}^{tree}`])
    ?.toString()
    .trim();
  const listed = tree === undefined ? tree : git(top, ["--literal-pathspecs", "ls-tree", "-rz", tree, "--", path]);
  const found = listed?.toString().matchAll(/(?<=^|\0)(\d+) blob (\w+)\t([^\0]+)/g);
  const isLink = (mode: string, name: string): boolean => mode === "120000" && !name.includes("\n");
  return (
    found &&
    Array.from(found, ([, mode, id, name]) => ({ id: isLink(mode, name) ? `${tree}:${name}` : id, path: name }))
  );
}

/** The paths that a sparse checkout leaves out of the work tree. */
export const sparsePaths = (top: string): Set<string> =>
  new Set(
    git(top, ["ls-files", "-tz"])
      ?.toString()
      .match(/(?<=(?:^|\0)S )[^\0]+/g),
  );

/** The bytes of each blob that git can read, from one process. */
export function contentsOf(top: string, blobs: readonly Blob[]): (Buffer | undefined)[] {
  const output =
    git(top, ["cat-file", "--batch", "--follow-symlinks"], blobs.map(({ id }) => `${id}\n`).join("")) ??
    Buffer.alloc(0);
  let at = 0;
  return blobs.map(() => {
    const start = output.indexOf("\n", at) + 1;
    // A link that leads nowhere has another word for its type, and some text in place of the content.
    const [, type, size] = /(\w+) (\d+)\n$/.exec(output.toString("latin1", at, start)) ?? [];
    at = size === undefined ? start : start + Number(size) + 1;
    return type === "blob" ? output.subarray(start, at - 1) : undefined;
  });
}

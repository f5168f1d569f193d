// What the commands ask of git.

import { spawnSync } from "node:child_process";
import { parse } from "node:path";

/** A file of a commit. */
export interface Blob {
  /** Its path from the top of the work tree. */
  readonly path: string;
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

/** The ordinary files at or under a path of a revision, or `undefined` if there is no such revision. */
export function blobsIn(top: string, revision: string, path: string): Blob[] | undefined {
  const tree = git(top, ["rev-parse", "--verify", "--end-of-options", `${revision}^{tree}`]);
  const listed = tree && git(top, ["--literal-pathspecs", "ls-tree", "-rz", tree.toString().trim(), "--", path]);
  // Links and submodules have other modes.
  const found = listed?.toString().matchAll(/(?<=^|\0)100\d+ blob (\w+)\t([^\0]+)/g);
  return found && Array.from(found, ([, id, name]) => ({ id, path: name }));
}

/** The bytes of each blob that git can read, from one process. */
export function contentsOf(top: string, blobs: readonly Blob[]): (Buffer | undefined)[] {
  const output = git(top, ["cat-file", "--batch"], blobs.map(({ id }) => `${id}\n`).join("")) ?? Buffer.alloc(0);
  let at = 0;
  return blobs.map(() => {
    const start = output.indexOf("\n", at) + 1;
    const size = / blob (\d+)\n/.exec(output.toString("latin1", at, start))?.[1];
    at = size === undefined ? start : start + Number(size) + 1;
    return size === undefined ? undefined : output.subarray(start, at - 1);
  });
}

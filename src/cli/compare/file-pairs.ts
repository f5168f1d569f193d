// Which file `diff` compares with which: two files, those of two folders, or those of a commit and the work tree.

import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { inside } from "../../node/paths.js";
import { quoted } from "../../text/display.js";
import { type Call, FileError, UsageError } from "../command.js";
import { bytesOf, checkOneInput, isFolder, nameOf } from "../inputs.js";
import { Walker } from "../walk/folders.js";
import { blobsIn, contentsOf, sparsePaths } from "../walk/git.js";
import { realPath, workTreeOf } from "../walk/project.js";

/** One version of a file. */
export interface FileVersion {
  /** What messages call it. */
  readonly name: string;
  readonly read: () => Promise<Buffer>;
}

/** The versions of a file. One that was added or removed has only one. */
export interface FilePair {
  /** Its path in the two folders, or from the working one. Two files that were named have none. */
  readonly file?: string;
  readonly before?: FileVersion;
  readonly after?: FileVersion;
}

type OnError = (error: unknown, name: string) => void;
type Versions = Map<string, FileVersion>;

const onDisk = (call: Call, path: string): FileVersion => ({ name: nameOf(path, call), read: () => bytesOf(path) });

function paired(before: Versions, after: Versions): FilePair[] {
  const files = [...new Set([...before.keys(), ...after.keys()])].sort();
  return files.map((file) => ({ file, before: before.get(file), after: after.get(file) }));
}

function inFolders(call: Call, onError: OnError): FilePair[] {
  const walker = new Walker(call);
  const [before, after] = call.files.map(
    (folder): Versions =>
      new Map(walker.filesIfAny(folder, onError).map((path) => [relative(folder, path), onDisk(call, path)])),
  );
  if (before.size + after.size === 0) throw new UsageError("Neither folder has a .yaml or .yml file to compare.");
  return paired(before, after);
}

function sinceRevision(call: Call, revision: string, onError: OnError): FilePair[] {
  const walker = new Walker(call);
  const [before, after]: Versions[] = [new Map(), new Map()];
  for (const path of call.files.length > 0 ? call.files : ["."]) {
    const top = workTreeOf(path);
    if (top === undefined) throw new UsageError(`--rev needs a git repository, and ${quoted(path)} is in none.`);
    const own = relative(top, realPath(path));
    const blobs = blobsIn(top, revision, own || ".");
    if (blobs === undefined) throw new UsageError(`git finds no revision ${quoted(revision)}.`);
    if (blobs.length === 0 && !existsSync(path))
      throw new UsageError(`${quoted(path)} is neither in ${quoted(revision)} nor in the work tree.`);
    // A submodule has its own commits.
    const present = isFolder(path)
      ? walker.filesIfAny(path, onError).filter((file) => workTreeOf(dirname(file)) === top)
      : [path].filter((file) => existsSync(file));
    for (const file of present) after.set(join(file), onDisk(call, join(file)));
    const nameFor = (inTree: string): string => join(inside(path, relative(own, inTree) || "."));
    const sparse = sparsePaths(top);
    const wanted = blobs.filter((blob) => {
      const file = nameFor(blob.path);
      if (sparse.has(blob.path) && !existsSync(file)) return false;
      return after.has(file) || resolve(file) === resolve(path) || (!existsSync(file) && walker.wouldTake(file));
    });
    for (const [index, bytes] of contentsOf(top, wanted).entries()) {
      const file = nameFor(wanted[index].path);
      const read = async (): Promise<Buffer> => bytes ?? Promise.reject(new FileError("git cannot read this file"));
      before.set(file, { name: `${revision}:${file}`, read });
    }
  }
  return paired(before, after);
}

/** The pairs of files that a call names. */
export function filePairs(call: Call, onError: OnError): FilePair[] {
  const { files, flags } = call;
  const revision = flags.get("rev")?.at(-1);
  if (revision !== undefined) return sinceRevision(call, revision, onError);
  if (files.length > 2) throw new UsageError(`${quoted(files[2])} is one file too many.`);
  if (files.length < 2) throw new UsageError("Name two files or two folders, or give --rev and a commit.");
  const folders = files.filter(isFolder);
  if (folders.length === 2) return inFolders(call, onError);
  if (folders.length === 1)
    throw new UsageError(
      `${quoted(folders[0])} is a folder, and ${quoted(files.find((own) => own !== folders[0]) as string)} is not.`,
    );
  checkOneInput(files);
  return [{ before: onDisk(call, files[0]), after: onDisk(call, files[1]) }];
}

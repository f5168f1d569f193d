import { constants, type Stats } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Steps } from "./steps.js";
import { system, unless } from "./system.js";

const OWNER_ONLY = 0o600;
const NEW_FILE = 0o666;
const MODE_BITS = 0o7777;
/** Leaves room in a name of 255 bytes for what a temporary file adds. */
const LONGEST_STEM = 60;

/** The file that a path leads to through any links, even if it does not exist yet. */
function* targetOf(path: string): Steps<string> {
  const real = yield* unless(system("realpath", path), "ENOENT");
  if (real !== undefined) return real;
  const folder = yield* system("realpath", dirname(path));
  const link = yield* unless(system("readlink", path), "ENOENT");
  return link === undefined ? join(folder, basename(path)) : yield* targetOf(resolve(folder, link));
}

/** A file's next content. It is written beside the file and takes its place in one step, or not at all. */
export class Replacement {
  private closed = false;

  private constructor(
    private readonly target: string,
    private readonly old: Stats | undefined,
    private readonly temporary: string,
    private readonly descriptor: number,
  ) {}

  /** Starts a replacement, which must end in `commit` or `discard`. */
  static *begin(path: string): Steps<Replacement> {
    const target = yield* targetOf(path);
    const old = yield* unless(system("stat", target), "ENOENT");
    // A rename asks only the folder's permission, so a read-only file has to be asked itself.
    if (old !== undefined) yield* system("access", target, constants.W_OK);
    const unique = Math.random().toString(36).slice(2);
    const temporary = join(dirname(target), `.${basename(target).slice(0, LONGEST_STEM)}.${unique}.tmp`);
    const descriptor = yield* system("open", temporary, "wx", old === undefined ? NEW_FILE : OWNER_ONLY);
    return new Replacement(target, old, temporary, descriptor);
  }

  /** Adds to the content. */
  write(bytes: Uint8Array): Steps<void> {
    return system("writeFile", this.descriptor, bytes);
  }

  /** Flushes the content, and puts it in the file's place with the file's owner and mode. */
  *commit(): Steps<void> {
    const { old, descriptor } = this;
    if (old !== undefined) {
      // Only root may give a file away, but anyone may give it to a group of theirs.
      yield* unless(system("fchown", descriptor, -1, old.gid));
      yield* unless(system("fchown", descriptor, old.uid, -1));
      yield* unless(system("fchmod", descriptor, old.mode & MODE_BITS), "EPERM", "ENOTSUP", "ENOSYS");
    }
    yield* system("fsync", descriptor);
    yield* this.close();
    yield* system("rename", this.temporary, this.target);
    // Flushing the folder makes the rename last. Not every system can, and the file is whole either way.
    const folder = yield* unless(system("open", dirname(this.target), "r"));
    if (folder === undefined) return;
    yield* unless(system("fsync", folder));
    yield* system("close", folder);
  }

  /** Leaves the file as it is, and removes what was written. */
  *discard(): Steps<void> {
    yield* unless(this.close());
    yield* unless(system("unlink", this.temporary));
  }

  private *close(): Steps<void> {
    if (this.closed) return;
    this.closed = true;
    yield* system("close", this.descriptor);
  }
}

/** Gives a file this content, or throws and leaves it as it was. */
export function* replaceFile(path: string, bytes: Uint8Array): Steps<void> {
  // A device or a pipe must stay what it is, and has no old content to lose.
  if ((yield* unless(system("stat", path), "ENOENT"))?.isFile() === false)
    return yield* system("writeFile", path, bytes);
  const replacement = yield* Replacement.begin(path);
  try {
    yield* replacement.write(bytes);
    yield* replacement.commit();
  } catch (error) {
    yield* replacement.discard();
    throw error;
  }
}

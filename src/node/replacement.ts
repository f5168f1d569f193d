import { constants, type Stats } from "node:fs";
import { dirname } from "node:path";
import { YamlError } from "../errors/error.js";
import { printable } from "../text/display.js";
import { checkNoBackup, writeInPlace } from "./in-place.js";
import { Lock, MODE_BITS } from "./lock.js";
import type { Steps } from "./steps.js";
import { runBlocking } from "./steps.js";
import { flush, ignoringErrors, isDenied, NOT_PERMITTED, retried, system, systemCode } from "./system.js";

const OWNER_ONLY = 0o600;
const NEW_FILE = 0o666;

/** A file as it was when it was read. Without `bytes`, a change is told by its size and time. */
export interface Original {
  readonly stats?: Stats;
  readonly bytes?: Uint8Array;
}

/** Whether a rename failed because the file is mounted. On Windows, a busy file is only held for a moment. */
const isMounted = (error: unknown): boolean =>
  process.platform !== "win32" && ["EBUSY", "EXDEV"].includes(systemCode(error) ?? "");

/**
 * A file's new content. It is written beside the file and renamed over it atomically, or written in place where a
 * rename cannot be used.
 */
export class Replacement {
  /** Set once a later write has taken this one's place, so that it has nothing left to do. */
  isSuperseded = false;
  readonly lock: Lock;
  private descriptor: number | undefined = undefined;
  /** The content, for a file that may be written although its folder may not. Such a file has no lock. */
  private held: Uint8Array[] | undefined = undefined;
  /** Why the file cannot be written. That is no error unless there is something to write. */
  private refusal: unknown = undefined;

  /** `target` has no links in it. The file is to have no permission beyond `mostMode`. */
  constructor(
    readonly target: string,
    private readonly mostMode: number = MODE_BITS,
  ) {
    this.lock = new Lock(target);
  }

  /** Waits until no other process is writing the file. Call it before reading the file, and `end` after all else. */
  *begin(): Steps<void> {
    let old: Stats | undefined;
    try {
      old = yield* ignoringErrors(system("stat", this.target), "ENOENT");
      // A rename needs only the folder's permission, so check that the file itself is writable.
      if (old !== undefined) yield* system("access", this.target, constants.W_OK);
      this.descriptor = yield* this.lock.acquire(old === undefined ? NEW_FILE & this.mostMode : OWNER_ONLY);
    } catch (error) {
      if (yield* this.isWritableAlone(error, old)) this.held = [];
      else this.refusal = this.explained(error);
    }
    if (old !== undefined && this.refusal === undefined) checkNoBackup(this.target);
  }

  /** Whether the lock was refused for a file that is mounted into a read-only folder, or is permitted on its own. */
  private *isWritableAlone(error: unknown, old: Stats | undefined): Steps<boolean> {
    if (systemCode(error) === NOT_PERMITTED) return true;
    if (old === undefined || !isDenied(error) || (error as NodeJS.ErrnoException).syscall !== "mkdir") return false;
    return systemCode(error) === "EROFS" || old.dev !== (yield* system("stat", dirname(this.target))).dev;
  }

  /** Adds to the content. */
  *write(bytes: Uint8Array): Steps<void> {
    if (this.held !== undefined) this.held.push(bytes);
    else if (this.descriptor === undefined) throw this.refusal;
    else yield* system("writeFile", this.descriptor, bytes);
  }

  /** Puts the content in the file's place, with the file's owner and mode, unless the file is no longer `original`. */
  *commit(original?: Original): Steps<void> {
    const { target } = this;
    const old = yield* ignoringErrors(system("stat", target), "ENOENT");
    const mayRename = this.held === undefined && (old === undefined || (old.nlink <= 1 && (yield* this.takeOn(old))));
    if (mayRename) yield* flush(this.descriptor as number);
    yield* this.close();
    yield* retried(() => this.putInPlace(original, mayRename, old));
    // Flushing the folder makes the rename last. Not every system can, and the file is whole either way.
    const folder = yield* ignoringErrors(system("open", dirname(target), "r"));
    if (folder === undefined) return;
    yield* ignoringErrors(system("fsync", folder));
    yield* system("close", folder);
  }

  /** Removes whatever was not committed, and lets the next writer in. */
  *end(): Steps<void> {
    yield* ignoringErrors(this.close());
    yield* this.lock.release();
  }

  /** Gives the content the old file's owner and mode, and returns whether it could. */
  private *takeOn({ uid, gid, mode }: Stats): Steps<boolean> {
    const { content } = this.lock;
    const descriptor = this.descriptor as number;
    // Only root may change a file's owner, but anyone may set a group that they belong to.
    yield* ignoringErrors(system("fchown", descriptor, uid, gid));
    try {
      yield* ignoringErrors(system("fchmod", descriptor, mode & this.mostMode), "EPERM", "ENOTSUP", "ENOSYS");
    } catch (error) {
      // Node's permission model allows only the call that takes a path.
      if (systemCode(error) !== NOT_PERMITTED) throw error;
      yield* ignoringErrors(system("chmod", content, mode & this.mostMode), "ENOENT");
    }
    const now = yield* ignoringErrors(system("stat", content), "ENOENT");
    return now === undefined || (now.uid === uid && now.gid === gid);
  }

  private *putInPlace(original: Original | undefined, mayRename: boolean, old: Stats | undefined): Steps<void> {
    const hasChanged = original !== undefined && !(yield* this.isStill(original));
    try {
      if (this.isSuperseded) return this.overtaken(original);
      if (hasChanged) throw this.changed("was changed by another program after it was read");
      if (mayRename && (yield* this.rename())) return;
      // Reading the content also shows that the lock is still held.
      const bytes = this.held
        ? Buffer.concat(this.held)
        : runBlocking(system("readFile", this.lock.content, { flag: constants.O_NOFOLLOW }));
      if (old !== undefined && old.mode & MODE_BITS & ~this.mostMode)
        runBlocking(system("chmod", this.target, old.mode & this.mostMode));
      writeInPlace(this.target, bytes);
    } catch (error) {
      if (systemCode(error) !== "ENOENT") throw error;
      if (!this.isSuperseded) throw this.changed("was taken over by another writer");
      this.overtaken(original);
    }
  }

  private *rename(): Steps<boolean> {
    try {
      yield* system("rename", this.lock.content, this.target);
      return true;
    } catch (error) {
      if (isMounted(error)) return false;
      throw error;
    }
  }

  /** Handles a superseded write. That is harmless for a whole-file write, but an edit has been lost, so it throws. */
  private overtaken(original: Original | undefined): void {
    if (original !== undefined) throw this.changed("was replaced by a later write");
  }

  private *isStill({ stats, bytes }: Original): Steps<boolean> {
    const now = yield* ignoringErrors(system("stat", this.target), "ENOENT");
    if (now === undefined || now.size !== (bytes?.length ?? stats?.size)) return false;
    if (bytes !== undefined) return Buffer.compare(bytes, yield* system("readFile", this.target)) === 0;
    return now.ino === stats?.ino && now.mtimeMs === stats.mtimeMs && now.ctimeMs === stats.ctimeMs;
  }

  private changed(how: string): YamlError {
    return new YamlError("file-changed", `${printable(this.target)} ${how}, so this change is not written`, {
      hint: "Make it again.",
    });
  }

  /** Rewords a permission error to name the file's folder, not the lock's path, which the caller does not know. */
  private explained(error: unknown): unknown {
    const failure = error as NodeJS.ErrnoException;
    const { code, syscall } = failure;
    if (syscall !== "mkdir" || !isDenied(error)) return error;
    const path = dirname(this.target);
    const message = `${code}: the folder ${printable(path)} is read-only, and a file is saved by making a new one in it`;
    return Object.assign(failure, { path, message });
  }

  private *close(): Steps<void> {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) yield* system("close", descriptor);
  }
}

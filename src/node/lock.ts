// A lock between processes. It is a folder beside the file, and its owner writes the new content to a file inside it.
// Breaking the lock removes that file, so the owner's rename fails and cannot overwrite anything. Wrongly assuming that
// an owner is gone therefore causes an error, but never a silently lost edit.

import { basename, dirname, join } from "node:path";
import { YamlError } from "../errors/error.js";
import { printable } from "../text/display.js";
import type { Steps } from "./steps.js";
import { ignoringErrors, pause, retried, system, systemCode } from "./system.js";

/** The bits of a mode that `chmod` sets. */
export const MODE_BITS = 0o7777;
/** Leaves room in a name of 255 bytes for what the lock adds. */
const LONGEST_STEM = 60;
/** An owner that has written nothing for this long loses the lock to a writer that is waiting. */
const PATIENCE_MS = 5000;
const LONGEST_PAUSE_MS = 50;
/** The name of an owner's file starts with its process id. */
const CONTENT_NAME = /^(\d+)-[\da-z]+\.tmp$/;

/** The path of a hidden file or folder that belongs to a file, and stands beside it. */
export function besideFile(target: string, role: "lock" | "backup"): string {
  const name = basename(target);
  let hash = 0;
  for (let at = LONGEST_STEM; at < name.length; at++) hash = (Math.imul(hash, 31) + name.charCodeAt(at)) >>> 0;
  return join(
    dirname(target),
    `.${name.slice(0, LONGEST_STEM)}${hash === 0 ? "" : hash.toString(36)}.yamlwright-${role}`,
  );
}

/** Whether the process that last wrote at `modified` has ended. */
function* hasEnded(pid: number, modified: number): Steps<boolean> {
  // In a container each run may get the same id.
  if (pid === process.pid) return modified < Date.now() - process.uptime() * 1000;
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "EPERM";
  }
  // A killed process keeps its id as a zombie until its parent reaps it.
  const status = process.platform === "linux" && (yield* ignoringErrors(system("readFile", `/proc/${pid}/stat`)));
  return /\) Z [^)]*$/.test(String(status));
}

/** The right to replace one file. */
export class Lock {
  /** Where the owner writes the new content. */
  readonly content: string;
  private readonly folder: string;

  constructor(private readonly target: string) {
    this.folder = besideFile(target, "lock");
    this.content = join(this.folder, `${process.pid}-${Math.random().toString(36).slice(2) || 0}.tmp`);
  }

  /** Waits for the lock, and gives the open `content`, which has this mode. */
  *acquire(mode: number): Steps<number> {
    for (let wait = 1; ; wait = Math.min(wait * 2, LONGEST_PAUSE_MS)) {
      const descriptor = yield* this.attempt(mode);
      if (descriptor !== undefined) return descriptor;
      if (!(yield* this.clearAbandoned())) yield* pause(wait * (0.5 + Math.random()));
    }
  }

  /** Gives the lock up, if it is held. Anyone may call this, to take it from an owner in the same process. */
  *release(): Steps<void> {
    yield* ignoringErrors(system("unlink", this.content));
    yield* ignoringErrors(system("rmdir", this.folder));
  }

  private *attempt(mode: number): Steps<number | undefined> {
    const { folder } = this;
    try {
      yield* retried(() => system("mkdir", folder));
    } catch (error) {
      if (systemCode(error) === "EEXIST") return undefined;
      throw error;
    }
    const descriptor = yield* ignoringErrors(system("open", this.content, "wx", mode), "ENOENT");
    if (descriptor === undefined) return undefined;
    // While the folder was empty, another writer may have recreated it, so check that ours is the only file in it.
    if ((yield* ignoringErrors(system("readdir", folder, { withFileTypes: true })))?.length !== 1) {
      yield* system("close", descriptor);
      yield* this.release();
      return undefined;
    }
    // Whoever may write beside the file has to be able to clear the lock if this process is killed.
    const parent = yield* ignoringErrors(system("stat", dirname(folder)));
    if (parent !== undefined && parent.mode & 0o022)
      yield* ignoringErrors(system("chmod", folder, parent.mode & MODE_BITS));
    return descriptor;
  }

  /** Removes the lock if its owner is gone or idle, and returns whether it did. */
  private *clearAbandoned(): Steps<boolean> {
    try {
      if (!(yield* system("lstat", this.folder)).isDirectory()) throw this.stuck();
      for (const { name } of yield* system("readdir", this.folder, { withFileTypes: true })) {
        const pid = CONTENT_NAME.exec(name)?.[1];
        if (pid === undefined) throw this.stuck();
        const content = join(this.folder, name);
        const { mtimeMs } = yield* system("lstat", content);
        if (Math.abs(Date.now() - mtimeMs) < PATIENCE_MS && !(yield* hasEnded(Number(pid), mtimeMs))) return false;
        yield* retried(() => system("unlink", content));
      }
      yield* retried(() => system("rmdir", this.folder));
      return true;
    } catch (error) {
      const code = systemCode(error);
      // Another writer was quicker.
      if (code === "ENOENT" || code === "ENOTEMPTY" || code === "EEXIST") return false;
      throw code === undefined ? error : this.stuck();
    }
  }

  private stuck(): YamlError {
    return new YamlError("file-busy", `${printable(this.target)} has a lock that cannot be cleared`, {
      hint: `If nothing is writing the file, remove ${printable(this.folder)}.`,
    });
  }
}

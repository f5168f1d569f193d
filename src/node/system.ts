// The calls into the file system, as steps.
import fs, { type Dirent, type Stats } from "node:fs";
import { promisify } from "node:util";
import { call, type Steps } from "./steps.js";

/** The arguments and result of each function of `node:fs` that is used. */
interface Calls {
  access(path: string, mode: number): void;
  chmod(path: string, mode: number): void;
  close(descriptor: number): void;
  fchmod(descriptor: number, mode: number): void;
  fchown(descriptor: number, user: number, group: number): void;
  fsync(descriptor: number): void;
  lstat(path: string): Stats;
  mkdir(path: string): void;
  open(path: string, flags: string, mode?: number): number;
  readFile(path: string, options?: { flag: number }): Uint8Array;
  readdir(path: string, options: { withFileTypes: true }): Dirent[];
  readlink(path: string): string;
  rename(from: string, to: string): void;
  rmdir(path: string): void;
  stat(path: string): Stats;
  unlink(path: string): void;
  writeFile(file: string | number, bytes: Uint8Array): void;
}

/** Calls a function of `node:fs`, or its `…Sync` version. */
export function system<Name extends keyof Calls>(
  name: Name,
  ...args: Parameters<Calls[Name]>
): Steps<ReturnType<Calls[Name]>> {
  return call(
    () => Reflect.apply(fs[`${name as keyof Calls}Sync`], fs, args),
    () => Reflect.apply(promisify(fs[name]), fs, args),
  );
}

/** The code of a system error, such as `"ENOENT"`. */
export function systemCode(error: unknown): string | undefined {
  const { code, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  return syscall === undefined && code !== NOT_PERMITTED ? undefined : code;
}

/** The code with which Node's permission model refuses a call. */
export const NOT_PERMITTED = "ERR_ACCESS_DENIED";

/** Whether an error says that a place may not be written. */
export const isDenied = (error: unknown): boolean =>
  ["EACCES", "EPERM", "EROFS", NOT_PERMITTED].includes(systemCode(error) ?? "");

/** Sends an open file's content to the disk, where the file system has a way to and the process may. */
export const flush = (descriptor: number): Steps<unknown> =>
  ignoringErrors(system("fsync", descriptor), "EINVAL", "ENOTSUP", "ENOSYS", NOT_PERMITTED);

/** What the steps give, or `undefined` if the system refuses: with one of `codes`, or with any if none is listed. */
export function* ignoringErrors<T>(steps: Steps<T>, ...codes: string[]): Steps<T | undefined> {
  try {
    return yield* steps;
  } catch (error) {
    const code = systemCode(error);
    if (code === undefined || (codes.length > 0 && !codes.includes(code))) throw error;
    return undefined;
  }
}

/** Waits for a number of milliseconds. */
export function pause(milliseconds: number): Steps<unknown> {
  return call<unknown>(
    () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds),
    () => new Promise((resolve) => setTimeout(resolve, milliseconds)),
  );
}

/** On Windows a virus scanner or an indexer holds a new file for a moment, and calls on it fail with these. */
const BRIEFLY_HELD: readonly unknown[] = ["EPERM", "EACCES", "EBUSY"];
const LONGEST_RETRY_PAUSE_MS = 512;

/** Carries out steps, and on Windows tries again for about a second while the file is held. */
export function* retried<T>(steps: () => Steps<T>): Steps<T> {
  for (let wait = 4; ; wait *= 2) {
    try {
      return yield* steps();
    } catch (error) {
      if (process.platform !== "win32" || !BRIEFLY_HELD.includes(systemCode(error)) || wait > LONGEST_RETRY_PAUSE_MS)
        throw error;
    }
    yield* pause(wait);
  }
}

/** The same error, with the path that the caller gave in place of the one that it was resolved to. */
export function calledBy(name: string, path: string, error: unknown): unknown {
  const failure = error as NodeJS.ErrnoException;
  if (systemCode(error) === undefined || failure.path !== path) return error;
  return Object.assign(failure, { path: name, message: failure.message.replace(`'${path}'`, () => `'${name}'`) });
}

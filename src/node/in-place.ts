// Writes into the file itself, where a rename would break its hard links or fail because the file is mounted. A backup
// is kept until the new content is complete. It blocks, so nothing else in the process runs between the steps.

import fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { YamlError } from "../errors/error.js";
import { printable } from "../text/display.js";
import { besideFile } from "./lock.js";
import { runBlocking } from "./steps.js";
import { flush, ignoringErrors, isDenied, system, systemCode } from "./system.js";

const OWNER_ONLY = 0o600;

const backupOf = (target: string): string => besideFile(target, "backup");

/** Refuses a file whose last write was cut short, since it may be half old and half new. */
export function checkNoBackup(target: string): void {
  const backup = backupOf(target);
  if (!runBlocking(ignoringErrors(system("lstat", backup)))?.isFile()) return;
  if (!fs.readFileSync(backup).equals(fs.readFileSync(target))) {
    throw new YamlError("file-busy", `${printable(target)} may be damaged, since a write of it was cut short`, {
      hint: `Its old content is in ${printable(backup)}. Put that back, or remove it.`,
    });
  }
  fs.unlinkSync(backup);
}

function writeOver(path: string, flags: string, bytes: Uint8Array): void {
  const descriptor = fs.openSync(path, flags, OWNER_ONLY);
  try {
    fs.writeFileSync(descriptor, bytes);
    if (flags === "r+") fs.ftruncateSync(descriptor, bytes.length);
    runBlocking(flush(descriptor));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Saves a copy in the first of some places that may be written, and gives its path. */
function saveCopy(places: readonly string[], bytes: Uint8Array): string | undefined {
  for (const place of places) {
    try {
      writeOver(place, "wx", bytes);
      return place;
    } catch (error) {
      if (isDenied(error)) continue;
      if (systemCode(error) !== "EEXIST") runBlocking(ignoringErrors(system("unlink", place)));
      throw error;
    }
  }
  return undefined;
}

/** Gives a file new content. If that fails, the file gets its old content back. */
export function writeInPlace(target: string, bytes: Uint8Array): void {
  const old = fs.existsSync(target) ? fs.readFileSync(target) : undefined;
  if (old === undefined) {
    fs.writeFileSync(target, bytes, { flag: "wx" });
    return;
  }
  const elsewhere = join(tmpdir(), `${basename(backupOf(target))}-${Math.random().toString(36).slice(2)}`);
  // Under Node's permission model the file may be the only thing that can be written. The copy is then in memory.
  const backup = saveCopy([backupOf(target), elsewhere], old);
  try {
    writeOver(target, "r+", bytes);
  } catch (error) {
    // If this fails too, the copy stays.
    writeOver(target, "r+", old);
    if (backup !== undefined) fs.unlinkSync(backup);
    throw error;
  }
  if (backup !== undefined) fs.unlinkSync(backup);
}

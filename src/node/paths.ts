// Which file a path means. `node:path` takes "link/.." for ".", but the system follows the link first, so no path from
// a caller goes through `join` or `resolve` here.
import fs from "node:fs";
import { basename, dirname, isAbsolute, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { YamlError } from "../errors/error.js";
import { printable } from "../text/display.js";
import { runBlocking } from "./steps.js";
import { ignoringErrors, NOT_PERMITTED, system, systemCode } from "./system.js";

/** A path, or a `file:` URL. */
export type FilePath = string | { readonly href: string };

/** Where a write to a path goes. */
export interface Destination {
  /** For an ordinary file, its path with no links in it. The file need not exist yet. */
  readonly path: string;
  /** False for a folder, a device or a pipe. */
  readonly isFile: boolean;
  /** Set if the path names one of the process's open files, as `/dev/stdout` does. */
  readonly descriptor?: number;
}

const PARENT_STEP = /(?:^|\/)\.\.(?:\/|$)/;

/** A path as text. */
export function pathOf(path: FilePath): string {
  if (typeof path === "string") return path;
  if (typeof path?.href === "string") return fileURLToPath(path.href);
  throw new TypeError("The path must be a string or a file URL.");
}

/** The path of `name` inside a folder. Windows itself drops ".." before it looks at links. */
export function inside(folder: string, name: string): string {
  const path = folder.endsWith(sep) ? folder + name : folder + sep + name;
  return sep === "/" && PARENT_STEP.test(path) ? path : join(folder, name);
}

/** The same path, in a form that a later change of the working folder cannot affect. */
export function absolute(path: string): string {
  if (path === "") return path;
  return sep !== "/" ? resolve(path) : isAbsolute(path) ? path : `${process.cwd().replace(/\/$/, "")}/${path}`;
}

/** Only the native call follows a link before "..". On Windows it fails on some kinds of drive, and is not needed. */
const realPath = (path: string): string => (sep === "/" ? fs.realpathSync.native(path) : fs.realpathSync(path));

/** The folder of a path, with no links in it. Node's permission model may show a file and hide its folder. */
function realFolderOf(path: string): string {
  try {
    return realPath(dirname(path));
  } catch (error) {
    if (systemCode(error) !== NOT_PERMITTED) throw error;
    return dirname(realPath(path));
  }
}

/** The same file by a path with no "..", for consumers such as URLs that resolve ".." without following links. */
export const withoutParentSteps = (path: string): string =>
  PARENT_STEP.test(path) ? join(realPath(dirname(path)), basename(path)) : path;

/**
 * Follows a path's links as opening it would. It blocks, so that calls are resolved in the order that they are made.
 */
export function destinationOf(path: string): Destination {
  // The system refuses a loop of links, so the recursion ends.
  const stats = runBlocking(ignoringErrors(system("stat", path), "ENOENT"));
  // A path that ends in a separator names a folder, so no file may be made for it. This throws ENOENT.
  if (stats === undefined && (path === "" || path.endsWith("/") || path.endsWith(sep))) fs.statSync(path);
  const folder = realFolderOf(path);
  const name = basename(path);
  const listsDescriptors = folder === "/dev/fd" || new RegExp(`^/proc/${process.pid}(?:/task/\\d+)?/fd$`).test(folder);
  const descriptor = listsDescriptors && stats !== undefined ? Number(name) : undefined;
  const file = join(folder, name);
  const link = descriptor === undefined && runBlocking(ignoringErrors(system("readlink", file), "ENOENT", "EINVAL"));
  // Names are read as UTF-8, so a target in another encoding would come out as the name of a different file.
  if (
    typeof link === "string" &&
    link.includes("\ufffd") &&
    !Buffer.from(link).equals(fs.readlinkSync(file, "buffer"))
  ) {
    const reason = `${printable(path)} is a link to a file whose name is not valid UTF-8`;
    throw new YamlError("bad-encoding", reason, { hint: "Rename that file." });
  }
  // The links of another process's pipes lead to no path.
  if (link && (stats === undefined || !/^\w+:\[/.test(link)))
    return destinationOf(isAbsolute(link) ? link : inside(folder, link));
  const isFile = stats?.isFile() ?? true;
  // `realPath` gives a name its stored case, and a descriptor its file. A deleted file has no path.
  const isNamed = isFile && stats !== undefined && stats.nlink > 0;
  return { path: isNamed ? realPath(file) : file, isFile, descriptor };
}

/** The names of Markdown files, whose YAML is their front matter. */
export const MARKDOWN_NAMES = /\.(?:md|mdx|markdown)$/i;

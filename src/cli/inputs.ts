// The files of a call, and the documents in them.

import { createReadStream, lstatSync, readFileSync, type Stats, statSync } from "node:fs";
import { resolve } from "node:path";
import type { YamlDocument } from "../document/document.js";
import { detectEncoding, readInput } from "../input/decode.js";
import { frontMatterOf } from "../input/front-matter.js";
import { loadSettings } from "../input/load-options.js";
import type { Carry } from "../load/load.js";
import type { Parsed } from "../load/parsed.js";
import { readParsed } from "../load/parsed.js";
import { MARKDOWN_NAMES } from "../node/paths.js";
import { isEmptyDocument } from "../rules/empty-document.js";
import { type Piece, piecesOf } from "../stream/pieces.js";
import type { SplitMode } from "../stream/splitter.js";
import type { Tape } from "../tape/tape.js";
import { type Call, counted, picks, UsageError } from "./command.js";
import { describe, problemOf } from "./problems.js";
import { Walker } from "./walk/folders.js";

/** The file name that stands for standard input. */
export const STDIN = "-";
const SMALL_FILE = 1 << 20;

/** What messages call a file. */
export const nameOf = (file: string, call: Call): string =>
  file === STDIN ? (call.options.filename ?? "<stdin>") : file;

/** The call as it is for one file, which may have a config of its own. */
export async function callFor(call: Call, file: string): Promise<Call> {
  const config = call.configOf(nameOf(file, call));
  return config === call.config ? call : { ...call, config, options: await call.optionsUnder(config) };
}

/** The bytes of a file, in chunks. */
export type Bytes = AsyncIterable<Uint8Array> | Uint8Array[];

/** Starts to read a file. */
export function open(file: string): Bytes {
  if (file === STDIN) return process.stdin;
  const stats = statSync(file);
  // A stream takes longer to set up than a small file takes to read. A file of the system's may claim to be empty.
  return stats.isFile() && stats.size > 0 && stats.size <= SMALL_FILE ? [readFileSync(file)] : createReadStream(file);
}

/** All the bytes of a file. */
export async function bytesOf(file: string, source: Bytes = open(file)): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of source) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Refuses to read standard input twice. */
export function checkOneInput(files: readonly string[]): void {
  if (files.filter((file) => file === STDIN).length > 1) throw new UsageError("Standard input can be read only once.");
}

/** The files of a call, or standard input if it names none and something is piped in. */
export function filesOrInput(files: readonly string[]): readonly string[] {
  if (files.length > 0) return files;
  if (process.stdin.isTTY) throw new UsageError('Name a file or pipe YAML in. To type it, give "-" as the file.');
  return [STDIN];
}

/** A path that cannot be looked at is left for the attempt to read it to explain. */
function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Whether a path is a folder. */
export const isFolder = (path: string): boolean => path !== STDIN && statsOf(path)?.isDirectory() === true;

/** Whether a path is an ordinary file. */
export const isFile = (path: string): boolean => statsOf(path)?.isFile() === true;

/** The files of a call, with the files under each folder in that folder's place. */
export function withFolders(
  call: Call,
  onError: (error: unknown, name: string) => void = (error, name): void => reportFailure(call, error, name),
): readonly string[] {
  const excludesNamed = call.flags.has("force-exclude");
  if (!excludesNamed && !call.files.some(isFolder)) return call.files;
  const walker = new Walker(call);
  const files = call.files.flatMap((path) => {
    if (!isFolder(path)) return excludesNamed && path !== STDIN && walker.isExcluded(path) ? [] : [path];
    try {
      return walker.filesUnder(path, onError);
    } catch (error) {
      onError(error, path);
      return [];
    }
  });
  if (walker.templates > 0 && !call.flags.has("quiet"))
    call.terminal.tell(`Skipped ${counted(walker.templates, "Helm template")}.`);
  return files;
}

/** The files with each real file once, however many links lead to it, and by a name that is no link if it has one. */
export function distinctFiles(files: readonly string[]): string[] {
  const byIdentity = new Map<string, string>();
  for (const file of files) {
    const stats = file === STDIN || !isFile(file) ? undefined : statSync(file, { bigint: true });
    // Some file systems number no files.
    const identity = stats?.ino ? `${stats.dev} ${stats.ino}` : resolve(file);
    const known = byIdentity.get(identity);
    if (known === undefined || (stats && lstatSync(known).isSymbolicLink())) byIdentity.set(identity, file);
  }
  return [...byIdentity.values()];
}

/** Tells of a bad file on standard error. */
export function reportFailure({ terminal }: Call, error: unknown, name: string): void {
  terminal.fail(describe(terminal, problemOf(error, name)));
}

/** Handles each file in turn, and goes on after a bad one. */
export async function eachFile(call: Call, handle: (file: string, count: number) => Promise<void>): Promise<void> {
  const files = withFolders(call);
  for (const file of files) {
    try {
      await handle(file, files.length);
    } catch (error) {
      reportFailure(call, error, nameOf(file, call));
    }
  }
}

/**
 * Handles each piece of a file as it arrives, and reads on only when the output has been taken. Under `single-document`
 * the pieces after the first go to `pass`, or are not read at all.
 */
export async function eachPiece(
  call: Call,
  file: string,
  whole: SplitMode | "file",
  handle: (piece: Piece, carry: Carry) => void | Promise<void>,
  pass?: (piece: Piece) => void,
  chunks: Bytes = open(file),
): Promise<void> {
  const settings = loadSettings({ ...(await callFor(call, file)).options, filename: nameOf(file, call) });
  const carry: Carry = {};
  const frontMatter =
    call.flags.has("front-matter") || (call.takesFrontMatter && MARKDOWN_NAMES.test(nameOf(file, call)));
  if (frontMatter || whole === "file") {
    const bytes = await bytesOf(file, chunks);
    const source = readInput(bytes, settings);
    await handle(
      { source, settings: { ...settings, frontMatter }, encoding: detectEncoding(bytes), last: true },
      carry,
    );
    return call.terminal.drain();
  }
  for await (const pieces of piecesOf(chunks, settings, whole)) {
    for (const piece of pieces) {
      if (settings.firstDocument && piece.source.offset > 0) pass?.(piece);
      else await handle(piece, carry);
      if (settings.firstDocument && pass === undefined) return;
    }
    await call.terminal.drain();
  }
}

/** Handles each document, of each file, that `--where` picks. */
export async function eachDocument(call: Call, handle: (tape: Tape, parsed: Parsed) => void): Promise<void> {
  const { where, terminal } = call;
  if (where !== undefined) terminal.hold((isLarge) => !isLarge && where.isOpen());
  await eachFile(call, (file) =>
    eachPiece(call, file, call.flags.has("lines") ? "line" : "value", ({ source, settings }, carry) => {
      for (const parsed of readParsed(
        settings.frontMatter ? frontMatterOf(source).yaml : source,
        settings,
        "all",
        carry,
      ))
        if (!isEmptyDocument(parsed.tape) && picks(call, parsed)) handle(parsed.tape as Tape, parsed);
    }),
  );
  where?.finish();
}

/** Whether a piece is all of its file. */
export const isWholeFile = ({ last, source }: Piece): boolean => last && source.offset === 0;

/** Whether a document is an empty one among others, such as a final `---` or a template that gave only a comment. */
export function isFiller(doc: YamlDocument, piece: Piece): boolean {
  return !isWholeFile(piece) && isEmptyDocument(doc["~parsed"].tape);
}

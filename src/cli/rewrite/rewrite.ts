// What the commands that change text share: the new text of each document is printed, written back, or only compared.

import { readFileSync, statSync } from "node:fs";
import type { YamlDocument } from "../../document/document.js";
import { FIRST_CONTENT_LINE, separatorBefore } from "../../document/join.js";
import type { Encoding } from "../../input/decode.js";
import type { Carry } from "../../load/load.js";
import { encodeFile, encodeText } from "../../node/encode.js";
import { destinationOf } from "../../node/paths.js";
import { Replacement } from "../../node/replacement.js";
import { runBlocking, runPromised } from "../../node/steps.js";
import { systemCode } from "../../node/system.js";
import type { Piece } from "../../stream/pieces.js";
import { documentsIn } from "../../stream/read.js";
import { BOM } from "../../text/line-breaks.js";
import { type Call, FileError, UsageError } from "../command.js";
import {
  type Bytes,
  callFor,
  distinctFiles,
  eachFile,
  eachPiece,
  isFolder,
  nameOf,
  open,
  reportFailure,
  STDIN,
  withFolders,
} from "../inputs.js";
import { printFileDiff } from "./line-diff.js";

/** Gives the new text of each document of one file, in turn. */
export type Rewriter = (doc: YamlDocument, piece: Piece) => string;

/** Takes the new text of a piece. */
type Sink = (text: string, piece: Piece) => void;

/** A file whose new text is shorter than this is not written until it is known to change. */
const HELD_CHARACTERS = 1 << 20;
const SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];

/** Passes a file through a rewriter, and returns whether its text changed. */
export async function rewriteFile(
  call: Call,
  file: string,
  rewriter: Rewriter,
  sink?: Sink,
  chunks?: Bytes,
): Promise<boolean> {
  let changed = false;
  // Lines may pass from the end of one document to the start of the next, so it is the whole texts that are compared.
  let [before, after] = ["", ""];
  const compare = (old: string, fresh: string): void => {
    if (changed) return;
    [before, after] = [before + old, after + fresh];
    const length = Math.min(before.length, after.length);
    changed = before.slice(0, length) !== after.slice(0, length);
    [before, after] = [before.slice(length), after.slice(length)];
  };
  const handle = (piece: Piece, carry: Carry): void => {
    let text = "";
    for (const doc of documentsIn(piece, carry)) text += rewriter(doc, piece);
    compare(piece.source.text, text);
    sink?.(text, piece);
  };
  await eachPiece(call, file, "text", handle, (piece) => sink?.(piece.source.text, piece), chunks);
  return changed || before !== after;
}

/** Replaces a file with its rewritten text, if that differs. The text goes out as it is made. */
async function writeBack(call: Call, file: string, rewriter: Rewriter, replacement: Replacement): Promise<void> {
  const path = replacement.target;
  const stats = statSync(path);
  // A file's times are too coarse to show every change, so one that is small enough is compared by its bytes.
  const bytes = stats.size <= HELD_CHARACTERS ? readFileSync(path) : undefined;
  let held = "";
  let encoding: Encoding = "utf-8";
  let encode = encodeFile;
  const flush = (): void => {
    runBlocking(replacement.write(encode(held, encoding)));
    [held, encode] = ["", encodeText];
  };
  const sink: Sink = (text, piece) => {
    held += text;
    encoding = piece.encoding;
    if (held.length > HELD_CHARACTERS) flush();
  };
  if (!(await rewriteFile(call, file, rewriter, sink, bytes === undefined ? open(path) : [bytes]))) return;
  flush();
  runBlocking(replacement.commit({ stats, bytes }));
}

/** What is being written. An interrupted command ends it, so that no lock or half-written text is left behind. */
const writing: { all?: Set<Replacement> } = {};

function interrupt(signal: NodeJS.Signals): void {
  for (const replacement of writing.all ?? []) runBlocking(replacement.end());
  process.kill(process.pid, signal);
}

/**
 * Runs `write` while no other process writes the file. The file stays as it is unless `write` commits, and then has no
 * permission beyond `mostMode`.
 */
export async function replacing(
  file: string,
  write: (replacement: Replacement) => Promise<void>,
  mostMode?: number,
): Promise<void> {
  const { path, isFile } = destinationOf(file);
  if (!isFile)
    throw new FileError(isFolder(path) ? "this is a folder, not a file" : "only an ordinary file can be written back");
  if (writing.all === undefined) for (const signal of SIGNALS) process.once(signal, interrupt);
  const replacement = new Replacement(path, mostMode);
  writing.all = (writing.all ?? new Set()).add(replacement);
  try {
    await runPromised(replacement.begin());
    await write(replacement);
  } finally {
    runBlocking(replacement.end());
    writing.all.delete(replacement);
  }
}

/** Prints files as one stream, in UTF-8. */
function printer({ terminal }: Call): Sink {
  let last: string | undefined;
  let hasDocument = false;
  return (given: string, { source, encoding, settings }: Piece): void => {
    let text = given;
    if (source.offset === 0) {
      if (text.startsWith(BOM) && (last !== undefined || encoding !== "utf-8" || terminal.interactive))
        text = text.slice(1);
      const separator = hasDocument && !settings.frontMatter ? separatorBefore(text) : "";
      hasDocument ||= FIRST_CONTENT_LINE.test(text);
      text = (last === undefined || last === "\n" || last === "\r" ? "" : "\n") + separator + text;
    }
    last = text.at(-1) ?? last;
    if (settings.frontMatter) terminal.printText(text);
    else terminal.printData(text);
  };
}

/** Shows how a file would change, and returns whether it would. */
export async function showDiff(call: Call, file: string, rewriter: Rewriter): Promise<boolean> {
  let [before, after] = ["", ""];
  const sink: Sink = (text, { source }) => {
    before += source.text;
    after += text;
  };
  const isChanged = await rewriteFile(call, file, rewriter, sink);
  if (isChanged) printFileDiff(call.terminal, nameOf(file, call), before, after);
  return isChanged;
}

/** The files to write back. There are none if one is missing, since that is more likely a stray word than a file. */
export function filesToWrite(call: Call): readonly string[] | undefined {
  if (call.files.includes(STDIN)) throw new UsageError("-i needs a file to write back to.");
  const missing = call.files.filter((file) => {
    try {
      statSync(file);
    } catch (error) {
      if (systemCode(error) !== "ENOENT") return false;
      reportFailure(call, error, file);
      return true;
    }
    return false;
  });
  if (missing.length === 0) return distinctFiles(withFolders(call));
  call.terminal.tell("Nothing was written.");
  return undefined;
}

/** Writes each of a call's files back. */
export function writeAllBack(call: Call, rewriterOfFile: (own: Call) => Rewriter): Promise<void> {
  return eachFile(call, (file) =>
    replacing(file, async (replacement) =>
      writeBack(call, file, rewriterOfFile(await callFor(call, file)), replacement),
    ),
  );
}

/** Prints the new text of each file of a call, or with `--diff` how it would change. */
export async function printRewritten(call: Call, rewriterOfFile: (own: Call) => Rewriter): Promise<void> {
  const sink = printer(call);
  const showsDiff = call.flags.has("diff");
  await eachFile(showsDiff ? { ...call, files: distinctFiles(withFolders(call)) } : call, async (file) => {
    const rewriter = rewriterOfFile(await callFor(call, file));
    await (showsDiff ? showDiff(call, file, rewriter) : rewriteFile(call, file, rewriter, sink));
  });
}

// The steps of `dumpFile` and `editFile`.

import { writeSync } from "node:fs";
import { YamlError } from "../errors/error.js";
import { type DocumentOptions, type DumpOptions, parseDocuments, type YamlDocument } from "../index.js";
import { decodeBytes, detectEncoding, looseText, readInput } from "../input/decode.js";
import { frontMatterOf, withFrontMatter } from "../input/front-matter.js";
import { isEmptyDocument } from "../rules/empty-document.js";
import { BOM, firstLineBreak } from "../text/line-breaks.js";
import { replaceEach } from "../text/strings.js";
import { type Content, contentOf } from "./content.js";
import { encodeFile } from "./encode.js";
import { destinationOf, type FilePath, MARKDOWN_NAMES, pathOf } from "./paths.js";
import { inTurn, type Writing } from "./queue.js";
import { named, readBytes } from "./read.js";
import { call, runBlocking, type Steps } from "./steps.js";
import { ignoringErrors, pause, system, systemCode } from "./system.js";

/** Changes one document of a file. `index` counts the documents from 0, less the empty ones. */
export type DocumentEditor = (doc: YamlDocument, index: number) => unknown;

/** How a value is written to a file. */
export interface DumpFileOptions extends DumpOptions {
  /** Write the value as the file's front matter, and keep the rest of the file. */
  readonly frontMatter?: boolean;
}

/** A file's encoding and line ends show in this many of its bytes. */
const SAMPLE_BYTES = 1 << 24;
/** A file with this byte may have variables, and is read whole. */
const DOLLAR = 0x24;

/** Writes at the descriptor's own position, so that what the process writes there next comes after. */
function writeToDescriptor(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; ) {
    try {
      at += writeSync(descriptor, bytes, at);
    } catch (error) {
      if (systemCode(error) !== "EAGAIN") throw error;
      // The async version blocks here too, so that no other output gets into the middle of the text.
      runBlocking(pause(1));
    }
  }
}

/** The bytes that save content as the file is saved now, or `undefined` if it holds those already. */
function* bytesFor(target: string, content: Content, options: DumpOptions | undefined): Steps<Uint8Array | undefined> {
  const old = yield* ignoringErrors(system("readFile", target), "ENOENT");
  if (old === undefined) return encodeFile(content.textOver(""), content.document?.encoding ?? "utf-8");
  const encoding = detectEncoding(old);
  const sample = old.includes(DOLLAR) ? old : old.subarray(0, SAMPLE_BYTES);
  // A document's own text has its line ends and any byte order mark already.
  const before = content.document ? "" : encoding === "utf-8" ? looseText(sample) : decodeBytes(sample, encoding).text;
  const fresh = content.textOver(before);
  const lineBreak = options?.lineBreak === undefined ? firstLineBreak(before) : undefined;
  const text = lineBreak === undefined || lineBreak === "\n" ? fresh : replaceEach(fresh, /\n/g, () => lineBreak);
  const bytes = encodeFile(before.startsWith(BOM) ? BOM + text : text, encoding);
  return Buffer.compare(bytes, old) === 0 ? undefined : bytes;
}

/** A text as the lines of front matter. Its `---` and `...` lines are dropped, since the block has its own. */
function blockLines(text: string): string {
  if (/(?<![^\r\n])(?:%|--- )/.test(text)) {
    const hint = "Write the document's root or its value instead.";
    throw new YamlError("unsupported-value", 'front matter cannot hold directives, or text on a "---" line', { hint });
  }
  const lines = /[^\r\n]$/.test(text.slice(-1)) ? `${text}\n` : text;
  return lines.replace(/^\ufeff|(?<![^\r\n\ufeff])(?:---|\.\.\.)(?:\r\n?|\n)/g, "");
}

/** Front matter with nothing after it. */
const blockAlone = (content: Content, lineBreak = "\n"): Uint8Array =>
  encodeFile(`---${lineBreak}${blockLines(content.textOver(""))}---${lineBreak}`, "utf-8");

/**
 * The bytes of a file with other front matter. Its lines take the file's line ends, unless `lineBreak` has set theirs.
 */
function withBlock(old: Uint8Array, filename: string, content: Content, lineBreak: string | undefined): Uint8Array {
  const frame = frontMatterOf(readInput(old, { filename, maxSize: Infinity }));
  const lines = blockLines(content.textOver(frame.yaml.text));
  const own = lineBreak === undefined ? replaceEach(lines, /\r\n?|\n/g, () => frame.lineBreak) : lines;
  return encodeFile(withFrontMatter(frame, own), detectEncoding(old));
}

/** Replaces a file's front matter. The rest of the file is read and kept, so this is queued like an edit. */
function replacingBlock(path: string, name: string, content: Content, lineBreak: string | undefined): Steps<boolean> {
  return inTurn(path, false, function* ({ replacement }: Writing): Steps<boolean> {
    yield* replacement.begin();
    const old = yield* ignoringErrors(readBytes(path, name), "ENOENT");
    const bytes = old ? withBlock(old, name, content, lineBreak) : blockAlone(content, lineBreak);
    if (old && Buffer.compare(bytes, old) === 0) return false;
    yield* replacement.write(bytes);
    yield* replacement.commit(old && { bytes: old });
    return true;
  });
}

/** See `dumpFile`. */
export function* dumping(file: FilePath, value: unknown, options: DumpFileOptions | undefined): Steps<boolean> {
  const name = pathOf(file);
  const { path, isFile, descriptor } = destinationOf(name);
  const content = contentOf(value, options);
  // A document that was read as front matter is the whole page.
  const isBlock =
    (options?.frontMatter ?? MARKDOWN_NAMES.test(name)) && !content.document?.["~parsed"].settings.frontMatter;
  if (isBlock && isFile) return yield* replacingBlock(path, name, content, options?.lineBreak);
  const alone = (): Uint8Array =>
    isBlock ? blockAlone(content, options?.lineBreak) : encodeFile(content.textOver(""), "utf-8");
  // An open file, a device or a pipe is written directly: it must not be replaced, and has no old content to lose.
  if (descriptor !== undefined) {
    writeToDescriptor(descriptor, alone());
    return true;
  }
  return yield* inTurn(path, isFile, function* ({ replacement }: Writing): Steps<boolean> {
    if (!isFile) {
      yield* system("writeFile", path, alone());
      return true;
    }
    const bytes = yield* bytesFor(path, content, options);
    if (bytes === undefined) return false;
    yield* replacement.begin();
    yield* replacement.write(bytes);
    yield* replacement.commit();
    return true;
  });
}

function editAtOnce(edit: () => unknown): void {
  const result = edit() as PromiseLike<unknown> | undefined;
  if (typeof result?.then !== "function") return;
  // Nobody will wait for it, so its failure must not end the process as an unhandled rejection.
  result.then(undefined, () => {});
  throw new TypeError("editFileSync cannot wait for a promise. Use editFile.");
}

/** See `editFile`. */
export function* editing(file: FilePath, edit: DocumentEditor, options: DocumentOptions | undefined): Steps<boolean> {
  if (typeof edit !== "function") throw new TypeError("editFile takes a function that changes a document.");
  const name = pathOf(file);
  const { path, isFile } = destinationOf(name);
  return yield* inTurn(path, false, function* ({ replacement, within }: Writing): Steps<boolean> {
    if (isFile) yield* replacement.begin();
    const old = yield* readBytes(path, name);
    const docs = parseDocuments(old, named(options, name));
    const before = docs.join("");
    const filled = docs.filter((doc) => !isEmptyDocument(doc["~parsed"].tape));
    // If all documents are empty, edit the first.
    for (const [index, doc] of (filled.length > 0 ? filled : [docs[0]]).entries()) {
      const run = (): unknown => within(() => edit(doc, index));
      yield* call<unknown>(() => editAtOnce(run), run);
    }
    const text = docs.join("");
    if (text === before) return false;
    const bytes = encodeFile(text, docs[0].encoding);
    yield* isFile ? replacement.write(bytes) : system("writeFile", path, bytes);
    if (isFile) yield* replacement.commit({ bytes: old });
    return true;
  });
}

import { existsSync, lstatSync, mkdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { YamlDocument } from "../../document/document.js";
import { joinDocuments } from "../../document/join.js";
import { parseDocument } from "../../document/parse-document.js";
import { YamlError } from "../../errors/error.js";
import type { Encoding } from "../../input/decode.js";
import { encodeFile } from "../../node/encode.js";
import { MARKDOWN_NAMES } from "../../node/paths.js";
import { runBlocking } from "../../node/steps.js";
import { followed } from "../../nodes/members.js";
import type { Path } from "../../path/path.js";
import { isEmptyDocument } from "../../rules/empty-document.js";
import { documentsIn } from "../../stream/read.js";
import { Layout, type Tape } from "../../tape/tape.js";
import { printable, quoted } from "../../text/display.js";
import { remarksIn } from "../../text/gaps.js";
import { firstLineBreak } from "../../text/line-breaks.js";
import { type Call, type Command, FileError, picks, UsageError, WHERE } from "../command.js";
import { eachFile, eachPiece, isFile, reportFailure } from "../inputs.js";
import { replacing } from "../rewrite/rewrite.js";
import { Template } from "../template.js";

/** A file that is to be written. */
interface Part {
  readonly name: string;
  readonly encoding: Encoding;
  /** Its document, with any beside it that are all comments. */
  readonly docs: YamlDocument[];
  /** The most that others may do with it: what the files that it comes from let them. */
  mode: number;
}

const USUAL_NAME = "{kind}-{metadata.name}.yaml";
const NUMBERED_NAME = "document-{#}.yaml";
/** Most file systems take 255 bytes in a name. */
const LONGEST_VALUE = 60;
const OWNER_BITS = 0o700;
const ANY_MODE = 0o7777;

/** A value as part of a file's name. It can hold no separator, and cannot start as a parent folder or a flag does. */
const safe = (value: string): string =>
  [
    ...value
      .normalize()
      .replace(/[^\p{L}\p{M}\p{N}._@+=-]|^[.-]|\.$/gu, "_")
      .replace(/^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))/i, "_"),
  ]
    .slice(0, LONGEST_VALUE)
    .join("");

function textAt(doc: YamlDocument, path: string | Path): string | undefined {
  const [match] = doc.select(path);
  const node = match && followed(match.node);
  return node?.kind === "scalar" && node.value !== null && node.text !== "" ? node.text : undefined;
}

function refusal(doc: YamlDocument, reason: string, hint: string): YamlError {
  const tape = doc["~parsed"].tape as Tape;
  return new YamlError("bad-edit", reason, { hint, at: { source: tape.source, start: tape.startOf(Layout.Root) } });
}

function fileNameOf(doc: YamlDocument, given: Template | undefined, number: number): string {
  const template =
    given ?? new Template(textAt(doc, "kind") && textAt(doc, "metadata.name") ? USUAL_NAME : NUMBERED_NAME);
  const name = template.filled(number, (path, written) => {
    const text = textAt(doc, path);
    if (text !== undefined) return safe(text);
    throw refusal(
      doc,
      `this document has no scalar at ${quoted(written)} to name its file by`,
      "Leave it out with --where, or number the files with {#}.",
    );
  });
  return given === undefined ? name.toLowerCase() : name;
}

/** The comments of an empty document, without the markers that would make them a document in another file. */
function commentsOf(doc: YamlDocument): YamlDocument {
  const { text } = doc["~parsed"].source;
  const lines = remarksIn(text, 0, text.length).map((remark) => remark.text + (firstLineBreak(text) ?? "\n"));
  return parseDocument(lines.join(""));
}

async function partsOf(call: Call): Promise<Part[]> {
  const template = call.flags.get("name")?.at(-1);
  const names = template === undefined ? undefined : new Template(template);
  if (template !== undefined && /^[/\\]|(?:^|[/\\])\.\.(?:[/\\]|$)|[/\\]$|^$/.test(template))
    throw new UsageError("--name is a file's path within the folder. Choose the folder with --into.");
  const parts = new Map<string, Part>();
  // A document that is commented out has no name, so it goes with the next one, or at the end with the last.
  let waiting: Pick<Part, "docs" | "mode"> = { docs: [], mode: ANY_MODE };
  await eachFile(call, (file) => {
    if (MARKDOWN_NAMES.test(file)) throw new FileError("this is a Markdown page, which has no documents to split");
    const mode = isFile(file) ? statSync(file).mode | OWNER_BITS : ANY_MODE;
    return eachPiece(call, file, "text", (piece, carry) => {
      for (const doc of documentsIn(piece, carry)) {
        const { tape, source } = doc["~parsed"];
        const isEmpty = isEmptyDocument(tape);
        if (isEmpty ? call.where !== undefined || !source.text.includes("#") : !picks(call, doc["~parsed"])) continue;
        waiting.docs.push(isEmpty ? commentsOf(doc) : doc);
        waiting.mode &= mode;
        if (isEmpty) continue;
        const name = fileNameOf(doc, names, parts.size + 1);
        // Names that differ only in case are one file on Windows and macOS.
        if (parts.has(name.toLowerCase()))
          throw refusal(
            doc,
            `this document and an earlier one would both go to ${quoted(name)}`,
            "Tell them apart in --name, as with {metadata.namespace} or {#}.",
          );
        parts.set(name.toLowerCase(), { name, encoding: piece.encoding, ...waiting });
        waiting = { docs: [], mode: ANY_MODE };
      }
    });
  });
  const last = [...parts.values()].at(-1);
  if (last !== undefined)
    Object.assign(last, { docs: [...last.docs, ...waiting.docs], mode: last.mode & waiting.mode });
  return [...parts.values()];
}

/** Refuses a file that is there already, and any link on the way to it, which could lead out of the folder. */
function checkTarget(folder: string, name: string, overwrites: boolean): void {
  for (let path = name; path !== "."; path = dirname(path)) {
    if (lstatSync(join(folder, path), { throwIfNoEntry: false })?.isSymbolicLink())
      throw new FileError(`${quoted(path)} is a link, and is not followed`);
  }
  if (!overwrites && existsSync(join(folder, name)))
    throw new FileError("this file exists. To replace it, add --force.");
}

async function splitFiles(call: Call): Promise<void> {
  const { flags, terminal } = call;
  const folder = flags.get("into")?.at(-1) ?? ".";
  const parts = await partsOf(call);
  call.where?.finish();
  const eachPart = async (handle: (part: Part, path: string) => void | Promise<void>): Promise<void> => {
    for (const part of parts) {
      try {
        await handle(part, join(folder, part.name));
      } catch (error) {
        reportFailure(call, error, join(folder, part.name));
      }
    }
  };
  await eachPart(({ name }) => checkTarget(folder, name, flags.has("force")));
  if (process.exitCode) return terminal.tell("Nothing was written.");
  if (parts.length === 0)
    return terminal.fail(`yamlwright: there is no document${flags.has("where") ? " that passes --where" : ""}`);
  await eachPart(async ({ docs, encoding, mode }, path) => {
    const bytes = encodeFile(joinDocuments(docs).replace(/^(\ufeff?)---[ \t]*(?:\r\n?|\n)/, "$1"), encoding);
    mkdirSync(dirname(path), { recursive: true });
    await replacing(
      path,
      async (replacement) => {
        runBlocking(replacement.write(bytes));
        runBlocking(replacement.commit());
      },
      mode,
    );
    terminal.print(`${printable(path)}\n`);
  });
}

/** `yamlwright split` */
export const split: Command = {
  about: "write each document to a file of its own",
  details: `In --name, {PATH} is a value of the document and {#} its number. The default is ${USUAL_NAME} in
lower case, or else ${NUMBERED_NAME}. If any name is taken, nothing is written.`,
  flags: {
    name: { short: "n", value: "TEMPLATE", about: "each file's name" },
    into: { short: "d", value: "FOLDER", about: "where the files go (the working folder)" },
    force: { about: "replace files that exist" },
    where: WHERE,
  },
  examples: ["--into manifests all.yaml", "--name '{metadata.namespace}/{metadata.name}.yaml' all.yaml"],
  run: splitFiles,
};

// Runs a call's edits on each of its documents.

import type { YamlDocument } from "../../document/document.js";
import { Joiner } from "../../document/join.js";
import { parseDocument } from "../../document/parse-document.js";
import { YamlError } from "../../errors/error.js";
import type { Parsed } from "../../load/parsed.js";
import { linesAbove } from "../../rules/entries.js";
import type { Piece } from "../../stream/pieces.js";
import { Layout } from "../../tape/tape.js";
import { breakBefore, lineStart } from "../../text/gaps.js";
import { BOM, firstLineBreak } from "../../text/line-breaks.js";
import { type Call, type Edit, FileError, picks, refuseBoth, type Step, UsageError } from "../command.js";
import { eachFile, isFile, isFiller } from "../inputs.js";
import { problemOf, reportNoMatch } from "../problems.js";
import { filesToWrite, printRewritten, type Rewriter, rewriteFile, writeAllBack } from "../rewrite/rewrite.js";

/** An edit that is ready, and whether its path has matched yet. */
interface Ready {
  readonly call: Call;
  readonly edit: Edit;
  /** Whether its first operand is a path. */
  readonly hasPath: boolean;
  matched: boolean;
  /** Whether its filters have passed a document. */
  isPicked?: boolean;
}

/** The edits that are for a document. The filters see it as it was, so that one edit cannot hide it from the next. */
const pickedFor = (edits: readonly Ready[], document: Parsed): Ready[] =>
  edits.filter(({ call }) => picks(call, document));

/** Makes the edits, and returns whether the document stays. */
function editDocument(edits: readonly Ready[], doc: YamlDocument, piece: Piece): boolean {
  const { source } = piece;
  for (const ready of pickedFor(edits, doc["~parsed"])) {
    ready.isPicked = true;
    try {
      for (const survey of ready.edit.surveys ?? []) survey.see(doc["~parsed"], piece);
      const outcome = ready.edit.apply(doc, piece);
      ready.matched ||= outcome !== false;
      if (outcome === "drop") return false;
    } catch (error) {
      if (!(error instanceof YamlError) || error.line !== undefined) throw error;
      const { code, reason, hint } = error;
      const path = ready.hasPath ? ready.call.operands[0] : [];
      const start = Math.min((doc.locate(path).node?.start ?? source.offset) - source.offset, source.text.length);
      throw new YamlError(code, reason, { hint, at: { source, start } });
    }
  }
  return true;
}

/** What stays of a file's first document when it is dropped: the byte order mark and the file's header. */
function headerOf(doc: YamlDocument): string {
  const { tape, source } = doc["~parsed"];
  const [, end] = (tape && linesAbove(tape, Layout.Root)) ?? [0, 0];
  const header = source.text.slice(0, end);
  return header.includes("#") ? header : header.startsWith(BOM) ? BOM : "";
}

/** The comment lines that end a document but are about the next: an empty line is above them, and none below. */
function commentOnNext(doc: YamlDocument): string {
  const { tape, source } = doc["~parsed"];
  const { text } = source;
  const end = tape?.endOf(Layout.Root) ?? text.length;
  for (let start = text.length; start > end; ) {
    const above = lineStart(text, breakBefore(text, start));
    if (above < end || above === start) break;
    if (text[above] !== "#") return text.slice(above, start).trim() === "" ? text.slice(start) : "";
    start = above;
  }
  return "";
}

const ONE_DOCUMENT = "a page has one document, so it cannot be picked and dropped";

function rewriterOf(edits: readonly Ready[], mayDrop: boolean): Rewriter {
  let joiner: Joiner | undefined;
  // What a dropped document said of the next one, which stays if that does.
  let comment = "";
  return (doc: YamlDocument, piece: Piece): string => {
    const stays = isFiller(doc, piece) || editDocument(edits, doc, piece);
    if (!mayDrop || (stays && piece.settings.frontMatter)) return doc.toString();
    if (piece.settings.frontMatter) throw new FileError(ONE_DOCUMENT);
    if (!stays) {
      comment = commentOnNext(doc);
      return piece.source.offset === 0 ? headerOf(doc) : "";
    }
    // A document may need a marker or a directive that went with the one before it.
    joiner ??= new Joiner(firstLineBreak(piece.source.text) ?? "\n");
    const from = joiner.text.length;
    if (comment !== "") joiner.add(parseDocument(comment)["~parsed"]);
    comment = "";
    joiner.add(doc["~parsed"]);
    const text = joiner.text.slice(from);
    joiner.text = text.slice(-1);
    return text;
  };
}

/** Whether a step is `delete '$' --where …`. */
export const dropsDocuments = ({ operands, flags }: Call): boolean =>
  flags.has("where") && (operands[0] === "$" || operands[0] === ".");

/** Shows the documents to a single edit's surveys, and changes none. A bad file is left for the edit itself to report. */
async function surveyFiles(call: Call, ready: Ready): Promise<void> {
  const look: Rewriter = (doc, piece) => {
    if (isFiller(doc, piece) || !picks(ready.call, doc["~parsed"])) return "";
    ready.isPicked = true;
    for (const survey of ready.edit.surveys ?? []) survey.see(doc["~parsed"], piece);
    return "";
  };
  for (const file of call.files) {
    // A pipe can be read only once, and is never written back.
    if (isFile(file)) await rewriteFile(call, file, look).catch((error: unknown) => void problemOf(error, file));
  }
}

/**
 * Makes a call's edits. Nothing is written or printed if the input as a whole calls for a refusal or, where there are
 * several edits, unless each has matched and no file has failed.
 */
export async function editFiles(call: Call, steps: readonly Step[]): Promise<void> {
  const { terminal, flags } = call;
  refuseBoth(call, "in-place", "diff");
  const edits: Ready[] = [];
  for (const step of steps) {
    const edit = await (step.command.prepare as (call: Call) => Edit | Promise<Edit>)(step.call);
    edits.push({
      call: step.call,
      edit,
      hasPath: step.command.operands?.[0] !== "FILE",
      matched: edit.isOptional === true,
    });
  }
  if (process.exitCode) return;
  const mayDrop = steps.some((step) => dropsDocuments(step.call));
  if (mayDrop && flags.has("front-matter")) throw new UsageError(`With --front-matter, ${ONE_DOCUMENT}.`);
  const rewriter = (): Rewriter => rewriterOf(edits, mayDrop);
  const doubts = edits.flatMap(({ call: { where }, edit }) => [...(where ? [where] : []), ...(edit.surveys ?? [])]);
  const isJoined = edits.length > 1;
  const settle = (): void => {
    // What an optional edit's filter is about may have gone in an earlier run.
    const idle = edits
      .filter(({ edit, isPicked }) => edit.isOptional && !isPicked)
      .map((ready): unknown => ready.call.where);
    for (const doubt of doubts) if (!idle.includes(doubt)) doubt.finish();
  };
  const allMatched = (): boolean => {
    const unmatched = edits.find(({ matched }) => !matched);
    if (unmatched !== undefined) reportNoMatch(unmatched.call);
    return !process.exitCode;
  };

  if (!flags.has("in-place")) {
    terminal.hold((isLarge) => isJoined || (!isLarge && doubts.some((doubt) => doubt.isOpen())));
    await printRewritten(call, rewriter);
    settle();
    if (!allMatched() && isJoined) terminal.discard();
    return;
  }
  const files = filesToWrite(call);
  if (files === undefined) return;
  const own = { ...call, files };
  if (isJoined) await eachFile(own, async (file) => void (await rewriteFile(call, file, rewriter())));
  else if (doubts.length > 0) await surveyFiles(own, edits[0]);
  settle();
  if (isJoined && !allMatched()) return terminal.tell("Nothing was written.");
  await writeAllBack(own, rewriter);
  allMatched();
}

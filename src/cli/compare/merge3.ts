import { lineRuns, settledOf, type Three } from "../../compare/lines.js";
import { each } from "../../compare/slots.js";
import { readVersion } from "../../compare/versions.js";
import { isLimit } from "../../errors/codes.js";
import { YamlError } from "../../errors/error.js";
import { forLog } from "../../errors/mask.js";
import { decodeBytes, detectEncoding, looseText } from "../../input/decode.js";
import { layoutOf } from "../../merge/choices.js";
import { runsBetween, withMarkers } from "../../merge/markers.js";
import { type Conflict, type Merge3Options, merge3 as mergeTexts } from "../../merge/merge3.js";
import { encodeFile } from "../../node/encode.js";
import { runBlocking } from "../../node/steps.js";
import { printable, quoted } from "../../text/display.js";
import { firstLineBreak } from "../../text/line-breaks.js";
import { type Call, type Command, counted, FileError, LIST_KEYS, listKeysOf, Status, UsageError } from "../command.js";
import { bytesOf, checkOneInput, nameOf, reportFailure, STDIN } from "../inputs.js";
import { problemOf } from "../problems.js";
import { replacing } from "../rewrite/rewrite.js";

/** A merge as it is saved, and what there is to say about it. */
interface Outcome {
  readonly bytes: Uint8Array;
  readonly notes: readonly string[];
  readonly isClean: boolean;
}

/** Git before 2.44 passes these on as they are written in the driver's command. */
const UNFILLED_LABEL = /^%[SXY]$/;

function optionsOf(call: Call): Merge3Options {
  const { flags, options } = call;
  const size = flags.get("marker-size")?.at(-1);
  if (size !== undefined && !/^[1-9]\d{0,2}$/.test(size))
    throw new UsageError(`--marker-size takes a number from 1 to 999, not ${quoted(size)}.`);
  if (options.firstDocument) throw new UsageError("merge3 merges every document, so it cannot take single-document.");
  const labels = (flags.get("label") ?? []).map((label) => (UNFILLED_LABEL.test(label) ? undefined : label));
  if (labels.length > 3) throw new UsageError("--label is given at most three times: for ours, base and theirs.");
  const [oursLabel, , theirsLabel] = labels;
  return {
    ...options,
    listKeys: listKeysOf(call),
    markerSize: size === undefined ? undefined : Number(size),
    oursLabel,
    theirsLabel,
  };
}

function causeOf({ base, ours, theirs }: Conflict): string {
  if (!ours && !theirs) return "both sides changed the comments";
  if (ours && theirs) return base ? "changed on both sides" : "added on both sides";
  const [has, lacks] = ours ? ["ours", "theirs"] : ["theirs", "ours"];
  return base
    ? `deleted in ${lacks}, but changed or still used in ${has}`
    : `added in ${has}, with an anchor or alias that clashes with ${lacks}`;
}

/** The error of a text that is not valid YAML. One that is past a limit may be valid, so nothing can be said of its merge. */
function errorIn(text: string, options: Merge3Options): YamlError | undefined {
  try {
    readVersion(text, options);
    return undefined;
  } catch (error) {
    return syntaxError(error);
  }
}

function syntaxError(error: unknown): YamlError {
  if (error instanceof YamlError && !isLimit(error.code)) return error;
  throw error;
}

/** Whether the base has a conflict that neither side has, as the one that git makes for a criss-cross merge may. */
function hasOpenConflict([base, ...sides]: Three<string>): boolean {
  const openers = base.match(/^(?=<<<)<+ .*/gm) ?? [];
  return /^={3,}\r?$/m.test(base) && openers.some((line) => !sides.some((side) => side.includes(line)));
}

/** The ordinary line merge, for texts that cannot be merged as YAML. Where that cannot be trusted, each difference is a conflict. */
function byLines(
  texts: Three<string>,
  options: Merge3Options,
  why: string,
  encode: (text: string) => Uint8Array,
): Outcome {
  const [, ours, theirs] = texts;
  const lines = lineRuns(texts);
  const clean = settledOf(lines)?.join("");
  // YAML has no place for the control characters that stand for some bytes of other encodings.
  const isValid = (text: string): boolean => errorIn(text.replace(/[\x80-\x9f]/g, "?"), options) === undefined;
  const isWrong =
    clean !== undefined && (hasOpenConflict(texts) || (isValid(ours) && isValid(theirs) && !isValid(clean)));
  const runs = isWrong ? runsBetween(ours, theirs) : lines;
  const count = runs.filter((run) => "ours" in run).length;
  return {
    bytes: encode(withMarkers(runs, options, firstLineBreak(ours) === "\r\n" ? "\r\n" : "\n")),
    notes: [`merged by line${count > 0 ? ` with ${counted(count, "conflict")}` : ""}, since ${why}`],
    isClean: count === 0,
  };
}

function merged(files: Three<Buffer>, options: Merge3Options): Outcome {
  const encodings = each(files, (bytes) => (bytes.length === 0 ? undefined : detectEncoding(bytes)));
  const decoded = each(files, (bytes) => decodeBytes(bytes, detectEncoding(bytes)));
  if (!decoded.every(({ valid }) => valid)) {
    if (files.some((bytes) => bytes.includes(0))) throw new FileError("a version is not text, so it cannot be merged");
    // Each byte as one character, so that all of them come back as they were.
    const asBytes = (label: string | undefined): string | undefined => label && Buffer.from(label).toString("latin1");
    const labels = { ...options, oursLabel: asBytes(options.oursLabel), theirsLabel: asBytes(options.theirsLabel) };
    return byLines(
      each(files, (bytes) => bytes.toString("latin1")),
      labels,
      "a version is not UTF-8",
      (text) => Buffer.from(text, "latin1"),
    );
  }
  const texts = each(decoded, ({ text }) => text);
  const encode = (text: string): Uint8Array => encodeFile(text, layoutOf(encodings) ?? "utf-8");
  if (hasOpenConflict(texts)) return byLines(texts, options, "the base holds conflict markers", encode);
  try {
    const { text, conflicts } = mergeTexts(...texts, options);
    const where = ({ document, path }: Conflict): string =>
      `${path}${document > 0 ? ` of document ${document + 1}` : ""}`;
    const notes = conflicts.map((conflict) => `conflict at ${where(conflict)}: ${causeOf(conflict)}`);
    return { bytes: encode(text), notes, isClean: notes.length === 0 };
  } catch (error) {
    const problem = problemOf(syntaxError(error), "");
    const place = problem.line === undefined ? "" : `line ${problem.line}: `;
    return byLines(texts, options, `a version is not valid YAML (${place}${forLog(problem).reason})`, encode);
  }
}

async function mergeFiles(call: Call): Promise<void> {
  const { operands, flags, terminal } = call;
  const options = optionsOf(call);
  const target = operands[1];
  const name = flags.get("path")?.at(-1) ?? nameOf(target, call);
  checkOneInput(operands);
  if (flags.has("in-place") && target === STDIN) throw new UsageError("-i needs a file to write back to.");
  let failing = name;
  const run = async (save: (bytes: Uint8Array, original: Uint8Array) => Promise<void>): Promise<void> => {
    const files: Buffer[] = [];
    for (const file of operands) {
      failing = nameOf(file, call);
      files.push(await bytesOf(file));
    }
    failing = name;
    const { bytes, notes, isClean } = merged([files[0], files[1], files[2]], options);
    await save(bytes, files[1]);
    for (const note of notes) terminal.tell(printable(`${name}: ${note}`));
    if (!isClean) process.exitCode = Status.Failed;
  };
  try {
    if (flags.has("in-place")) {
      await replacing(target, (replacement) =>
        run(async (bytes, original) => {
          if (Buffer.compare(bytes, original) === 0) return;
          runBlocking(replacement.write(bytes));
          runBlocking(replacement.commit({ bytes: original }));
        }),
      );
    } else {
      await run(async (bytes) => {
        if (terminal.interactive) {
          const { text, valid } = decodeBytes(bytes, detectEncoding(bytes));
          terminal.printData(valid ? text : looseText(bytes));
        } else await terminal.drain(bytes);
      });
    }
  } catch (error) {
    reportFailure(call, error, failing);
    process.exitCode = Status.BadCall;
  }
}

/** `yamlwright merge3` */
export const merge3: Command = {
  about: "merge two changed versions of a file, as a git merge driver",
  details: `Files that are not valid YAML, such as templates, get the ordinary line merge.
Exit status: 0 if the merge is clean, 1 if it has conflicts, 2 for trouble.`,
  operands: ["BASE", "OURS", "THEIRS"],
  takesNoFiles: true,
  // Git runs the driver in the middle of a merge, when the config itself may hold conflict markers.
  isConfigOptional: true,
  flags: {
    "in-place": { short: "i", about: "write the merge over OURS, atomically" },
    "list-keys": LIST_KEYS,
    "marker-size": { value: "N", about: "the length of the conflict markers (7)" },
    label: {
      short: "L",
      value: "NAME",
      repeats: true,
      about: "name ours, base and theirs in turn, as git merge-file does",
    },
    path: { value: "NAME", about: "what messages call the file" },
  },
  examples: ["old/values.yaml values.yaml new/values.yaml", "-i --marker-size %L --path %P -L %X -L %S -L %Y %O %A %B"],
  run: mergeFiles,
};

import { isDeepStrictEqual } from "node:util";
import type { YamlDocument } from "../../document/document.js";
import { YamlError } from "../../errors/error.js";
import { DocumentWriter, isLooseText } from "../../format/dump.js";
import { frontMatterOf, withFrontMatter } from "../../input/front-matter.js";
import type { Carry } from "../../load/load.js";
import type { Parsed } from "../../load/parsed.js";
import type { DumpOptions } from "../../represent/dump-options.js";
import type { Piece } from "../../stream/pieces.js";
import { documentsIn } from "../../stream/read.js";
import { Flag, previousNode } from "../../tape/tape.js";
import { printable } from "../../text/display.js";
import { lineStart } from "../../text/gaps.js";
import { BOM, firstLineBreak } from "../../text/line-breaks.js";
import { sourceOf } from "../../text/source.js";
import { type Call, type Command, DIFF, FRONT_MATTER, IN_PLACE, refuseBoth, Status } from "../command.js";
import { distinctFiles, eachFile, nameOf, withFolders } from "../inputs.js";
import { filesToWrite, printRewritten, type Rewriter, rewriteFile, showDiff, writeAllBack } from "./rewrite.js";

/** Whether `text` holds one document, with the same value as `doc`. */
function readsTheSame(doc: YamlDocument, text: string, piece: Piece, carry: Carry): boolean {
  const before = doc.toJS({ maps: "map" });
  try {
    const docs = documentsIn({ ...piece, source: sourceOf(text) }, carry);
    if (piece.settings.frontMatter && frontMatterOf(sourceOf(text)).tail !== frontMatterOf(piece.source).tail)
      return false;
    return docs.length === 1 && isDeepStrictEqual(docs[0].toJS({ maps: "map" }), before);
  } catch (error) {
    if (error instanceof YamlError) return false;
    throw error;
  }
}

/**
 * The new text, with no final line break if the old one has none after a block scalar. Most readers would take it for
 * part of the value.
 */
function withOwnEnd(lines: string, { tape, source }: Parsed): string {
  if (tape === undefined) return lines;
  const last = previousNode(tape.size);
  const isInValue = (tape.isBlockScalar(last) && !tape.hasFlag(last, Flag.Strip)) || isLooseText(tape);
  const lastLine = source.text.slice(lineStart(source.text, source.text.length)).trimStart();
  if (
    !isInValue ||
    tape.endOf(last) < source.text.length ||
    lineStart(source.text, tape.endOf(last)) <= tape.startOf(last)
  )
    return lines;
  const bare = lines.replace(/(?:\r\n?|\n)$/, "");
  if (lastLine === "") return /[ \t]$/.test(bare) ? bare : lines;
  if (bare.endsWith(lastLine)) return bare;
  throw new YamlError("bad-edit", "in this layout, a line break would be added to the value of this block scalar", {
    hint: 'End the file with a line break if the value has one, or else start the scalar with "|-".',
    at: tape.spanOf(last),
  });
}

/** Lays out the documents of one file in turn. */
function layout(options: DumpOptions): Rewriter {
  const [first, second] = [new DocumentWriter(options, true), new DocumentWriter(options, true)];
  const { flow, flowSimpleCollections, canonical } = first.settings;
  const carry: Carry = {};
  return (doc: YamlDocument, piece: Piece): string => {
    const lines = first.next(doc, true);
    if (!(flow || flowSimpleCollections || canonical)) return lines;
    // A comment or a key that has gone into brackets is laid out by other rules there. `--check` would apply those.
    const settings = { ...piece.settings, frontMatter: false };
    return documentsIn({ ...piece, source: sourceOf(lines, piece.source.filename), settings }, carry)
      .map((again) => second.next(again, true))
      .join("");
  };
}

function formatter({ options, flags }: Call): Rewriter {
  let layOut: Rewriter | undefined;
  const carry: Carry = {};
  return (doc: YamlDocument, piece: Piece): string => {
    const { source } = piece;
    const mark = layOut === undefined && source.text.startsWith(BOM) ? BOM : "";
    const lineBreak =
      options.preset === "prettier" && !piece.settings.frontMatter ? undefined : firstLineBreak(source.text);
    layOut ??= layout({ lineBreak, ...options });
    const lines = withOwnEnd(layOut(doc, piece), doc["~parsed"]);
    const text = piece.settings.frontMatter ? withFrontMatter(frontMatterOf(source), lines) : mark + lines;
    const isChecked = (flags.has("in-place") || piece.settings.frontMatter) && text !== source.text;
    if (!isChecked || readsTheSame(doc, text, piece, carry)) return text;
    throw new YamlError(
      "bad-edit",
      "formatting would change the value of this document, so the file is left as it is",
      {
        hint: "Run fmt without -i to see the new text.",
        at: { source, start: 0 },
      },
    );
  };
}

/** `yamlwright fmt` */
export const fmt: Command = {
  about: "lay out YAML again, keeping comments and the spelling of every value",
  details: `The layout is set with -o, -C or .yamlwright.yaml; -o prettier gives prettier's.
An entry with a "# yamlwright-ignore" comment stays as it is.`,
  flags: {
    "in-place": IN_PLACE,
    check: { about: "list the files that would change, and fail if there are any" },
    diff: DIFF,
    "front-matter": FRONT_MATTER,
  },
  isFormatter: true,
  examples: ["values.yaml", "-i -o indent=4,no-compact config/", "--check --diff -o prettier ."],
  async run(given: Call): Promise<void> {
    refuseBoth(given, "in-place", "check");
    refuseBoth(given, "in-place", "diff");
    const files = given.flags.has("in-place") ? filesToWrite(given) : distinctFiles(withFolders(given));
    if (files === undefined) return;
    const call = { ...given, files };
    if (call.flags.has("in-place")) return writeAllBack(call, () => formatter(call));
    if (!call.flags.has("check")) return printRewritten(call, () => formatter(call));
    return eachFile(call, async (file) => {
      const showsDiff = call.flags.has("diff");
      if (!(await (showsDiff ? showDiff : rewriteFile)(call, file, formatter(call)))) return;
      process.exitCode = Status.Failed;
      if (!showsDiff) call.terminal.print(`${printable(nameOf(file, call))}\n`);
    });
  },
};

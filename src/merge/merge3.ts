// The three-way merge of whole texts: their documents, their line ends, and the checks on the result.

import { equalPairs } from "../compare/align.js";
import { IDENTIFYING_KEYS, ItemMatcher } from "../compare/items.js";
import { mergeLines, numbered, type Three } from "../compare/lines.js";
import { each, NO_VALUE, Side, winnerOf } from "../compare/slots.js";
import { TapeIds } from "../compare/tape-ids.js";
import { ValueIds } from "../compare/value-ids.js";
import { type DiffOptions, parsedIn, readVersion } from "../compare/versions.js";
import type { YamlDocument } from "../document/document.js";
import { joinDocuments } from "../document/join.js";
import { withoutOverflow, YamlError } from "../errors/error.js";
import { type LoadSettings, loadSettings } from "../input/load-options.js";
import { checkOptions, refuseOptions } from "../input/options.js";
import { type Parsed, readParsed } from "../load/parsed.js";
import type { YamlNode } from "../nodes/nodes.js";
import { Path } from "../path/path.js";
import { valueErrors } from "../report/value-errors.js";
import { dumpSettings } from "../represent/dump-options.js";
import { Representer } from "../represent/represent.js";
import { previousNode, type Tape } from "../tape/tape.js";
import { BOM, firstLineBreak } from "../text/line-breaks.js";
import { sourceOf } from "../text/source.js";
import { NodeTree } from "../tree/node-tree.js";
import { layoutOf } from "./choices.js";
import { changesBetween, type Version } from "./diff.js";
import { checkedDraft, lineDraft, textOf } from "./draft.js";
import { type MarkerOptions, runsBetween, unmarked, withMarkers } from "./markers.js";

/** How `merge3` reads the versions, pairs list items and marks conflicts. */
export interface Merge3Options extends DiffOptions, MarkerOptions {}

/** An entry that the two sides changed in ways that do not go together. A version that lacks the entry is absent. */
export interface Conflict {
  /** The document's index, from 0. Like the indexes in `path`, it is the one in `base` if that has the entry. */
  readonly document: number;
  readonly path: Path;
  readonly base?: YamlNode;
  readonly ours?: YamlNode;
  readonly theirs?: YamlNode;
}

/** What `merge3` gives. */
export interface Merge3Result {
  /** The merge, with git's markers round each conflict. */
  readonly text: string;
  readonly conflicts: Conflict[];
}

const LINE_BREAK = /\r\n?|\n/g;

/** A text with no byte order mark, and with `\n` at the end of every line. */
function normalised(text: string): string {
  const plain =
    text.includes("\r") || text.includes(BOM)
      ? text.replace(/\r\n?/g, "\n").replace(/^\ufeff(?=---|%|#)|^\ufeff(?<!\n.)/gm, "")
      : text;
  return plain === "" || plain.endsWith("\n") ? plain : `${plain}\n`;
}

/** A merged text with the byte order mark, the line ends and the last line break that the versions call for. */
function restored(text: string, versions: Three<string>, mayEndOpen: boolean): string {
  const choice = <T>(of: (version: string) => T | undefined): T | undefined => layoutOf(each(versions, of));
  const lineBreak = choice(firstLineBreak) ?? "\n";
  const endsOpen =
    mayEndOpen &&
    choice((version) => (version === "" ? undefined : !/[\r\n]$/.test(version))) &&
    !text.endsWith("\n\n");
  const lines = (endsOpen ? text.slice(0, -1) : text).split("\n");
  const breaks = lines.map((_, index): string => (index < lines.length - 1 ? lineBreak : ""));
  const ours = versions[Side.Ours];
  const ourBreaks = ours.includes("\r") ? (ours.match(LINE_BREAK) as string[]) : [];
  // In a file with mixed line ends, each line that stays keeps its own.
  if (new Set(ourBreaks).size > 1) {
    const [old, fresh] = numbered(normalised(ours).split("\n"), lines);
    for (const [from, to] of equalPairs(old, fresh)) breaks[to] &&= ourBreaks[from] ?? lineBreak;
  }
  return (
    (choice((version) => version.startsWith(BOM)) ? BOM : "") +
    lines.map((line, index) => line + breaks[index]).join("")
  );
}

/** The documents of a text, if it is valid. */
function validDocuments(text: string, settings: LoadSettings, checksValues: boolean): Parsed[] | undefined {
  try {
    const documents = readParsed(sourceOf(text), settings, "all");
    return checksValues && documents.some(hasBadValue) ? undefined : documents;
  } catch (error) {
    if (error instanceof YamlError) return undefined;
    throw error;
  }
}

/** Whether a document has a value that does not fit its tag, or a `<<` of something that is no mapping. */
const hasBadValue = (parsed: Parsed): boolean =>
  Boolean(parsed.tape?.properties.size) && valueErrors(parsed).length > 0;

function endsInBlockScalar(documents: readonly Parsed[] | undefined): boolean {
  const tape = documents?.at(-1)?.tape;
  return tape?.isBlockScalar(previousNode(tape.size)) ?? false;
}

function merge(given: Three<readonly Parsed[]>, settings: LoadSettings, options: Merge3Options): Merge3Result {
  const texts = each(given, textOf);
  const unchanged = winnerOf(texts);
  if (unchanged !== undefined) return { text: texts[unchanged], conflicts: [] };
  const read = (side: Side): readonly Parsed[] => {
    const text = normalised(texts[side]);
    return text === texts[side] ? given[side] : readParsed(sourceOf(text), settings, "all");
  };
  const versions = each<Side, readonly Parsed[]>([Side.Base, Side.Ours, Side.Theirs], read);
  const checksValues = !versions.some((documents) => documents.some(hasBadValue));
  const valid = (text: string): Parsed[] | undefined => validDocuments(unmarked(text), settings, checksValues);
  const comments = new ItemMatcher(new ValueIds(new Representer(dumpSettings())));
  const reading = { ids: new TapeIds("written"), listKeys: options.listKeys ?? IDENTIFYING_KEYS, settings, comments };
  const [byEntry, merged] = checkedDraft(versions, reading, valid);
  const lineMerge = merged && byEntry.clashes.every((clash) => clash.isOfComments) ? mergeLines(texts) : undefined;
  const byLine = lineMerge === undefined || lineMerge === byEntry.ours ? undefined : valid(lineMerge);
  const differences = byLine && changesBetween(merged ?? [], byLine, options);
  // Where git's own merge means the same, its text is what people expect.
  if (lineMerge === byEntry.ours || differences?.length === 0) return { text: lineMerge as string, conflicts: [] };
  // If git's merge puts a change in another entry, one side split or renamed that entry, so report a conflict.
  const isInDoubt = differences?.some(({ type }) => type === "remove" || type === "change");
  const draft = isInDoubt ? lineDraft(versions, false) : byEntry;

  const isClean = draft.clashes.length === 0;
  const text = isClean ? draft.ours : withMarkers(runsBetween(draft.ours, draft.theirs), options);
  // Map to the tapes of the original texts, for true positions. Normalising does not change node ids.
  const tapes = new Map(
    versions.flatMap((documents, side) => documents.map(({ tape }, index) => [tape, given[side][index].tape])),
  );
  const tree = new NodeTree(settings);
  const conflicts = draft.clashes.map(({ slot, keys, document }): Conflict => {
    const [base, ours, theirs] = each(slot, (piece) =>
      piece && piece.value !== NO_VALUE ? tree.nodeAt(tapes.get(piece.tape) as Tape, piece.value) : undefined,
    );
    return { document, path: Path.from(keys), ...(base && { base }), ...(ours && { ours }), ...(theirs && { theirs }) };
  });
  // Dropping the final line break would change a last block scalar for other readers, unless a version lacks it too.
  const mayEndOpen =
    isClean &&
    (!endsInBlockScalar(merged) ||
      versions.some((own, side) => endsInBlockScalar(own) && !/[\r\n]$/.test(texts[side])));
  return { text: restored(text, texts, mayEndOpen), conflicts };
}

/**
 * Brings what `theirs` changed since `base` into the text of `ours`, comments and layout included.
 * @example merge3("a: 1\nb: 1\n", "a: 2 # why\nb: 1\n", "a: 1\nb: 3\n").text // "a: 2 # why\nb: 3\n"
 */
export function merge3(base: Version, ours: Version, theirs: Version, options?: Merge3Options): Merge3Result {
  checkOptions(options);
  refuseOptions(options, ["firstDocument"], "The other documents would be lost.");
  const [own] = parsedIn(ours) ?? [];
  const settings = loadSettings(
    own === undefined ? options : { ...own.settings, frontMatter: false, firstDocument: false, ...options },
  );
  const read = (version: Version): Parsed[] => {
    const documents = parsedIn(version);
    if (documents?.some((parsed) => parsed.settings.frontMatter))
      throw new TypeError("merge3 takes no document that was read with frontMatter.");
    const text = documents && joinDocuments([version].flat() as YamlDocument[]);
    const filename = documents?.[0]?.source.filename ?? settings.filename;
    return readVersion(text ?? version, { ...settings, filename });
  };
  try {
    return merge(each([base, ours, theirs], read), settings, options ?? {});
  } catch (error) {
    throw withoutOverflow(error);
  }
}

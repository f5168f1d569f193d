// The three-way merge of whole texts: their documents, their line ends, and the checks on the result.

import { equalPairs } from "../compare/align.js";
import { mergeLines, numbered, type Three } from "../compare/lines.js";
import { type DiffOptions, matcherFor, parsedIn, readVersion } from "../compare/versions.js";
import type { YamlDocument } from "../document/document.js";
import { joinDocuments, separatorBefore } from "../document/join.js";
import { withoutOverflow, YamlError } from "../errors/error.js";
import { sourceOf } from "../errors/source.js";
import { type LoadSettings, loadSettings } from "../input/load-options.js";
import { checkOptions } from "../input/options.js";
import { type Parsed, readParsed } from "../load/parsed.js";
import { tapesOf } from "../parse/parser.js";
import { Path } from "../path/path.js";
import { valueErrors } from "../report/value-errors.js";
import { previousNode, type Tape } from "../tape/tape.js";
import { NodeTree } from "../tree/node-tree.js";
import type { YamlNode } from "../tree/nodes.js";
import { doubtfulNames } from "./anchors.js";
import { Choices, type Clash, each, layoutOf, winnerOf } from "./choices.js";
import { changesBetween, type Version } from "./diff.js";
import { type MarkerOptions, marked, runsBetween, unmarked, withMarkers } from "./markers.js";
import { Merger, type Setting, stepOf } from "./merger.js";
import { orderOf } from "./order.js";
import { NO_VALUE, rootPiece } from "./pieces.js";
import { Pairing, Side, type Slot } from "./slots.js";
import { changedSteps } from "./steps.js";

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

/** A merge as each side would settle it, with the lines of its conflicts marked. */
interface Draft {
  readonly ours: string;
  readonly theirs: string;
  readonly clashes: readonly (Clash & { readonly document: number })[];
}

const BOM = "\ufeff";
const LINE_BREAK = /\r\n?|\n/g;
const ENDS_DOCUMENT = /(?:^|\n)\.\.\.(?:[ \t].*)?\n(?:[ \t]*(?:#.*)?\n)*$/;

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
  const lineBreak = choice((version) => /\r\n?|\n/.exec(version)?.[0]) ?? "\n";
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

/** The doubtful names of a merged document, if it can be read at all. */
function doubtsIn(text: string, [, ...sides]: Slot, settings: LoadSettings): string[] {
  const tapes = sides.flatMap((piece) => piece?.tape ?? []);
  if (!tapes.some((tape) => tape.hasAliases)) return [];
  try {
    for (const tape of tapesOf(sourceOf(unmarked(text)), settings)) return doubtfulNames(tape, tapes);
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
  }
  return [];
}

/** Merges one document. `first` is the number of its first conflict. */
function draftOfDocument(slot: Slot, setting: Setting, first: number): Draft {
  const document = stepOf(slot) as number;
  const [base, ...sides] = each(slot, (piece) => piece?.tape);
  const steps = base && sides[0] && sides[1] ? changedSteps([base, sides[0], sides[1]]) : new Map();
  const doubtful = new Set<string>();
  for (;;) {
    const write = (choices: Choices): string => new Merger(setting, choices, doubtful, steps).document(slot);
    const choices = new Choices(Side.Ours, first);
    const ours = write(choices);
    const theirs = choices.clashes.length === 0 ? ours : write(new Choices(Side.Theirs, first));
    const known = doubtful.size;
    for (const text of new Set([ours, theirs]))
      for (const name of doubtsIn(text, slot, setting.settings)) doubtful.add(name);
    if (doubtful.size === known)
      return { ours, theirs, clashes: choices.clashes.map((clash) => ({ ...clash, document })) };
  }
}

function draftOf(versions: Three<readonly Parsed[]>, setting: Setting): Draft {
  const roots = each(versions, (documents) =>
    documents.flatMap(({ tape }, index) => (tape ? rootPiece(tape, index) : [])),
  );
  const { matcher, tree } = setting;
  const texts: [string[], string[]] = [[], []];
  const clashes: Draft["clashes"][number][] = [];
  for (const slot of orderOf("stream", new Pairing("stream", roots, matcher, tree).pair()) as Slot[]) {
    const draft = draftOfDocument(slot, setting, clashes.length);
    for (const [side, text] of [draft.ours, draft.theirs].entries()) {
      const last = texts[side].at(-1);
      const isOpen = last !== undefined && !ENDS_DOCUMENT.test(unmarked(last));
      if (text !== "") texts[side].push((isOpen ? separatorBefore(unmarked(text)) : "") + text);
    }
    for (const clash of draft.clashes) clashes.push(clash);
  }
  return { ours: texts[0].join(""), theirs: texts[1].join(""), clashes };
}

/** The whole text as one conflict, for versions that cannot be merged by entry. */
function wholeConflict(versions: Three<readonly Parsed[]>): Draft {
  const [, ours, theirs] = each(versions, (documents) => documents.map(({ source }) => source.text).join(""));
  const slot = [...each(versions, ([{ tape }]) => tape && rootPiece(tape, 0))] as Slot;
  return {
    ours: ours && marked(ours, 0),
    theirs: theirs && marked(theirs, 0),
    clashes: [{ slot, keys: [], document: 0, isOfComments: false }],
  };
}

function merge(given: Three<readonly Parsed[]>, settings: LoadSettings, options: Merge3Options): Merge3Result {
  const texts = each(given, (documents) => documents.map(({ source }) => source.text).join(""));
  const unchanged = winnerOf(texts);
  if (unchanged !== undefined) return { text: texts[unchanged], conflicts: [] };
  const read = (side: Side): readonly Parsed[] => {
    const text = normalised(texts[side]);
    return text === texts[side] ? given[side] : readParsed(sourceOf(text), settings, "all");
  };
  const versions = each<Side, readonly Parsed[]>([Side.Base, Side.Ours, Side.Theirs], read);
  const checksValues = !versions.some((documents) => documents.some(hasBadValue));
  const valid = (text: string): Parsed[] | undefined => validDocuments(unmarked(text), settings, checksValues);
  const lineMerge = mergeLines(texts);

  const hasDocuments = versions[Side.Ours][0].tape && versions[Side.Theirs][0].tape;
  let draft =
    hasDocuments &&
    draftOf(versions, { matcher: matcherFor("written", options), tree: new NodeTree(settings), settings });
  const merged = draft && valid(draft.ours);
  if (!draft || !merged || (draft.theirs !== draft.ours && !valid(draft.theirs))) {
    if (lineMerge !== undefined && valid(lineMerge)) return { text: lineMerge, conflicts: [] };
    draft = wholeConflict(versions);
  } else if (lineMerge !== undefined && draft.clashes.every((clash) => clash.isOfComments)) {
    const meansTheSame = (documents: Parsed[] | undefined): boolean =>
      documents !== undefined && changesBetween(merged, documents, options).length === 0;
    if (lineMerge === draft.ours || meansTheSame(valid(lineMerge))) return { text: lineMerge, conflicts: [] };
  }

  const isClean = draft.clashes.length === 0;
  const text = isClean ? draft.ours : withMarkers(runsBetween(draft.ours, draft.theirs), options);
  // The nodes are those of the texts as they were given. A node has the same place on both tapes.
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
  // Other readers take a block scalar's last line break from the text.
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
  if (options?.firstDocument)
    throw new TypeError('The option "firstDocument" does not apply to merge3, which would lose the other documents.');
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

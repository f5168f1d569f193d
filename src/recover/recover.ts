// Reading a text that has mistakes in it, for editors and linters.

import { ACCOUNTS, errorFor } from "../diagnose/cause.js";
import { capped, listingErrors, withoutOverflow, YamlError } from "../errors/error.js";
import type { LoadSettings } from "../input/load-options.js";
import type { Carry, Count } from "../load/load.js";
import { divide, type Parsed } from "../load/parsed.js";
import type { ParseSettings } from "../parse/cursor.js";
import { type CarriedHandles, Parser } from "../parse/parser.js";
import { checkKeys } from "../rules/check-keys.js";
import { multipleDocuments, noDocument } from "../rules/errors.js";
import { Linker, type Report } from "../rules/link.js";
import { Cost, MemoryBudget } from "../rules/memory.js";
import { mergeKeysOf, mergeSources } from "../rules/merge.js";
import { addName, Kind, type Tape, UNLINKED } from "../tape/tape.js";
import { lineIndexAt, type Source } from "../text/source.js";
import { RecoveringParser } from "./block-reader.js";
import type { SyntaxMistake } from "./line-reader.js";

/** All that could be read of a text. */
export interface TolerantParse {
  readonly tapes: Tape[];
  readonly mistakes: readonly SyntaxMistake[];
  /** Where keys start that were put into a mapping on a guess. */
  readonly guessedKeys: ReadonlySet<number>;
  /** Where the next document starts, if the rest was not wanted, or else -1. */
  readonly rest: number;
  readonly handles: CarriedHandles;
}

/** With more mistakes than this, a text is hardly YAML, and a better tree is not worth the time. */
const MOST_FOR_SECOND_READING = 1000;

/** How many documents to read: all, the first, or the first and the place of the second. */
type DocumentsWanted = Count | "first";

function readTapes(
  parser: Parser,
  budget: MemoryBudget,
  wanted: DocumentsWanted,
  handles: CarriedHandles,
): TolerantParse {
  const tapes: Tape[] = [];
  parser.carried = handles;
  try {
    for (let tape = parser.readDocument(); tape !== undefined; tape = parser.readDocument()) {
      budget.add(tape);
      tapes.push(tape.detach());
      if (wanted !== "all") break;
    }
    const rest = wanted === "one" ? parser.seek() : -1;
    return { tapes, rest, handles: parser.carried, mistakes: [], guessedKeys: new Set() };
  } finally {
    parser.release();
  }
}

/** The tapes of any text. One that is well formed is read by `Parser` alone. */
export function parseTolerant(
  source: Source,
  settings: ParseSettings & Pick<LoadSettings, "maxMemory">,
  wanted: DocumentsWanted,
  handles?: CarriedHandles,
): TolerantParse {
  let firstError: YamlError;
  try {
    return readTapes(new Parser(source, settings), new MemoryBudget(source, settings, Cost.Document), wanted, handles);
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
    firstError = error;
  }
  const first = readRecovering(source, settings, wanted, handles, []);
  if (first.mistakes.length === 0) {
    // A text that the parser refuses must have an error, even if recovery found none.
    const { code, reason, hint } = firstError;
    const start = (firstError.start ?? source.offset) - source.offset;
    return { ...first, mistakes: [{ code, reason, hint, at: start, stop: start }] };
  }
  // A wrong indent or a dash with no space is often noticed only after its line has been misread. A second reading
  // that knows of them in advance gives a better tree.
  const late = first.mistakes.filter(
    ({ code, at, column }) =>
      column !== undefined ||
      code === "missing-space-after-dash" ||
      (code === "non-breaking-space" && source.text[at - 1] === "-"),
  );
  if (late.length === 0 || first.mistakes.length > MOST_FOR_SECOND_READING) return first;
  const second = readRecovering(source, settings, wanted, handles, late);
  return second.mistakes.length <= first.mistakes.length ? second : first;
}

function readRecovering(
  source: Source,
  settings: ParseSettings & Pick<LoadSettings, "maxMemory">,
  wanted: DocumentsWanted,
  handles: CarriedHandles,
  known: readonly SyntaxMistake[],
): TolerantParse {
  const parser = new RecoveringParser(source, settings);
  parser.seedErrors(known);
  return {
    ...readTapes(parser, new MemoryBudget(source, settings, Cost.Document), wanted, handles),
    mistakes: parser.mistakes,
    guessedKeys: parser.guessedKeys,
  };
}

/** Runs `work`, reports the error that stops it, if any, and returns whether it finished. */
function attempt(source: Source, report: Report, work: () => void): boolean {
  try {
    work();
    return true;
  } catch (caught) {
    const error = withoutOverflow(caught, { source, start: 0 });
    if (!(error instanceof YamlError)) throw error;
    report(error);
    return false;
  }
}

/** Unlinks every alias, so that no path can expand what `maxExpansion` refused. */
function unlink(tape: Tape): void {
  tape.external.clear();
  for (const alias of tape.nodesOfKind(Kind.Alias)) tape.setLink(alias, UNLINKED);
}

/**
 * Makes each `<<` that cannot merge an ordinary key, so that paths and values still work round it. With no `report`,
 * as when the aliases were refused, it does that to all of them.
 */
function disableBadMerges(tape: Tape, report: Report | undefined): void {
  for (const key of tape.nodesOfKind(Kind.Mapping).flatMap((mapping) => mergeKeysOf(tape, mapping))) {
    if (report && attempt(tape.source, report, () => mergeSources(tape, tape.after(key)))) continue;
    // An interned key is never a merge key.
    tape.internKey(key, addName(tape.names as string[], "<<", 0));
  }
}

/** The names of the anchors that are written in the text but were lost with a broken line. */
function lostAnchors(source: Source, tapes: readonly Tape[]): Set<string> {
  const kept = new Set(tapes.flatMap((tape) => Array.from(tape.properties.values(), (own) => own.anchorStart)));
  const lost = new Set<string>();
  for (const match of source.text.matchAll(/&([^\s,[\]{}]+)/g)) if (!kept.has(match.index)) lost.add(match[1]);
  return lost;
}

/** The errors in aliases, merges and keys, without those that are caused by another error. */
function checkTapes(source: Source, read: TolerantParse, settings: LoadSettings, linker: Linker): YamlError[] {
  const errors: YamlError[] = [];
  const lines = new Set(read.mistakes.map(({ at }) => lineIndexAt(source, at)));
  const lost = lines.size > 0 ? lostAnchors(source, read.tapes) : undefined;
  const reported = new Set<number | undefined>();
  const linesWithSyntaxError = new Set<number | undefined>();
  const isDoubtful = (at: number): boolean => read.guessedKeys.has(at) || lines.has(lineIndexAt(source, at));
  let limit = 0;
  let isJoined = false;
  const hasBadMerge = read.mistakes.some(({ code }) => code === "bad-merge");
  const report: Report = (error: YamlError): void => {
    const { code, start, end, related } = error;
    if (errors.length > limit || reported.has(start)) return;
    reported.add(start);
    if (code === "bad-merge" && hasBadMerge) return;
    // Where two documents were joined, each of the second's keys is a repeat, for that one reason.
    if (code === "duplicate-key" && isJoined && error.column === 1) return;
    isJoined ||= ACCOUNTS.get(error)?.cause.lines !== undefined;
    if (error.at?.source.id === source.id && lost !== undefined) {
      const at = { start: (start as number) - source.offset, end: (end as number) - source.offset };
      if (
        isDoubtful(at.start) ||
        (code === "duplicate-key" && related.some((first) => isDoubtful(first.start - source.offset)))
      )
        return;
      if (code === "unknown-alias" && lost.has(source.text.slice(at.start + 1, at.end))) return;
    }
    // A glob read as an alias, or a placeholder read as a key, is a syntax error, so list only one per line.
    if (code === "reserved-start" || code === "template") {
      if (linesWithSyntaxError.has(error.line)) return;
      linesWithSyntaxError.add(error.line);
    }
    errors.push(error);
  };
  for (const tape of read.tapes) {
    [limit, isJoined] = [errors.length + settings.maxErrors, false];
    const isLinked = attempt(source, report, () => linker.link(tape, report));
    if (!isLinked) unlink(tape);
    if (settings.merge) disableBadMerges(tape, isLinked ? report : undefined);
    attempt(source, report, () => checkKeys(tape, settings, report));
  }
  return errors;
}

/**
 * Reads the documents of a text past its mistakes. Each has the errors of its own part of the text, in source order.
 */
export function recoverParsed(source: Source, settings: LoadSettings, count: Count, carry: Carry = {}): Parsed[] {
  const read = parseTolerant(source, settings, settings.firstDocument ? "first" : count, carry.handles);
  carry.handles = read.handles;
  carry.linker ??= new Linker(settings);
  carry.linker.restart(source.text.length);
  const { linker } = carry;
  const errors = listingErrors(() =>
    read.mistakes
      .map((mistake) => errorFor(source, mistake, mistake.stop))
      .concat(checkTapes(source, read, settings, linker)),
  );
  if (read.rest >= 0) errors.push(multipleDocuments(source, read.rest));
  if (read.tapes.length === 0 && errors.length === 0 && settings.requireDocument) errors.push(noDocument(source));
  errors.sort((a, b) => (a.start ?? 0) - (b.start ?? 0));
  if (read.tapes.length === 0)
    return [{ source, tape: undefined, settings, errors: capped(errors, settings.maxErrors) }];

  let next = 0;
  return divide(source, read.tapes).map((tape, index) => {
    const end = index === read.tapes.length - 1 ? Infinity : tape.source.offset + tape.source.text.length;
    const first = next;
    while (next < errors.length && (errors[next].start ?? 0) < end) next++;
    // A repeated key is listed already, and must not stop `get` from reading the mapping that holds it.
    const own = next > first ? { ...settings, uniqueKeys: false } : settings;
    return { source: tape.source, tape, settings: own, errors: capped(errors.slice(first, next), settings.maxErrors) };
  });
}

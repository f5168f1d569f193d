import type { YamlError } from "../errors/error.js";
import { tooLarge } from "../input/decode.js";
import { checkStaysInBlock } from "../input/front-matter.js";
import type { LoadSettings } from "../input/load-options.js";
import { carriedBy } from "../parse/parser.js";
import { checkKeys } from "../rules/check-keys.js";
import { Cost } from "../rules/memory.js";
import type { Tape } from "../tape/tape.js";
import { nextLine } from "../text/gaps.js";
import { lineIndexAt, type Source, sourceOf } from "../text/source.js";
import { type Carry, type Count, readDocuments } from "./load.js";

/** One document as it was read: its own stretch of the input, and the linked tape of that stretch. */
export interface Parsed {
  readonly source: Source;
  /** None for a text that holds only comments or nothing. */
  readonly tape: Tape | undefined;
  readonly settings: LoadSettings;
  /** Empty unless the document was read with `recover`. */
  readonly errors: readonly YamlError[];
  /** The line break of the text round an empty source, which its first lines are to have. */
  readonly lineBreak?: string;
}

/** What a value was read from, if it is a document of either build. */
export function parsedOf(value: unknown): Parsed | undefined {
  const parsed = (value as { "~parsed"?: Parsed } | null | undefined)?.["~parsed"];
  // Data may have any key, but only a document inherits this one.
  return parsed === undefined || Object.hasOwn(value as object, "~parsed") ? undefined : parsed;
}

/**
 * Gives each detached tape its own stretch of the source, so that the stretches join to the whole. A document runs
 * up to the next `---`, or through its own `...` line.
 */
export function divide(source: Source, tapes: readonly Tape[]): Tape[] {
  if (tapes.length === 1) return [...tapes];
  let start = 0;
  return tapes.map((tape, index) => {
    const end =
      index === tapes.length - 1 ? source.text.length : tape.endMarker ? nextLine(source.text, tape.end) : tape.end;
    const linesBefore = source.linesBefore + lineIndexAt(source, start);
    const own = tape.rebase(
      sourceOf(source.text.slice(start, end), source.filename, linesBefore, source.offset + start, source.isTransient),
      start,
    );
    start = end;
    return own;
  });
}

/** Reads and checks the documents of a text. A text with none gives one that has no tape. */
export function readParsed(source: Source, settings: LoadSettings, count: Count, carry?: Carry): Parsed[] {
  // Every edit is read again here, whether it was made on the whole document or on a part.
  if (settings.frontMatter) checkStaysInBlock(source);
  const keep = (tape: Tape): Tape => {
    checkKeys(tape, settings);
    return tape.detach();
  };
  const tapes = divide(source, readDocuments(source, settings, count, keep, Cost.Document, carry));
  if (tapes.length === 0) return [{ source, tape: undefined, settings, errors: [] }];
  return tapes.map((tape) => ({ source: tape.source, tape, settings, errors: [] }));
}

/** The document, which must have no errors. */
export function throwIfErrors(parsed: Parsed): Parsed {
  if (parsed.errors.length > 0) throw parsed.errors[0];
  return parsed;
}

/** A document as its text reads under other settings. */
export function reread(
  { source: { text, filename, linesBefore, offset }, tape }: Parsed,
  settings: LoadSettings,
): Parsed {
  const source = sourceOf(text, settings.filename ?? filename, linesBefore, offset);
  if (text.length > settings.maxSize) throw tooLarge(source, settings.maxSize);
  return readParsed(source, settings, "one", { handles: carriedBy(tape) })[0];
}

// Finds where a stream may be cut between documents. It needs no grammar for that: YAML 1.2.2 §9.1.2 forbids "---"
// and "..." at the start of a line inside any content, so such a line is always a marker.
import { YamlError } from "../errors/error.js";
import { tooLarge } from "../input/decode.js";
import type { LoadSettings } from "../input/load-options.js";
import { tapesOf } from "../parse/parser.js";
import { Char, isBlank, isBreak } from "../text/chars.js";
import { lineEnd, nextLine, skipBlanks } from "../text/gaps.js";
import type { Source } from "../text/source.js";
import { Backlog } from "./backlog.js";
import { JsonTexts } from "./json-texts.js";

/**
 * What must be whole before a document is handed on. Its value is whole at its `...`. Its text is not, since the last
 * document of a stream also owns the comments after that. In JSON Lines, a document ends with the line that closes its brackets.
 */
export type SplitMode = "value" | "text" | "line";

/** Where the scan is in the stream. */
const enum Zone {
  Between,
  Directives,
  Document,
}

/** Where the scan is in its line. */
const enum Step {
  LineStart,
  Indent,
  Rest,
  RestOfEndMarker,
}

const NONE = -1;
const MARKER_LENGTH = 3;
const POSSIBLE_BOUNDARY = /[\n\r](?:---|\.\.\.|\ufeff)/g;
/** The same for a text with no byte order mark. It skips ahead twice as fast. */
const POSSIBLE_MARKER = /[\n\r](?:---|\.\.\.)/g;

/** Cuts text that arrives in chunks into the stretches that `parseDocuments` would give. It looks at each part once. */
export class Splitter {
  private readonly backlog: Backlog;
  private readonly jsonTexts = new JsonTexts();
  private zone = Zone.Between;
  private step = Step.LineStart;
  /** The end of the last chunk, where more was needed to tell what it is. */
  private undecided = "";
  /** Where the last document ended, while it is not known whether another follows. */
  private cut = NONE;
  /** A byte order mark at the start of a line of the document, with only comments since. */
  private mark = NONE;
  private lineHasMark = false;
  private search = POSSIBLE_MARKER;
  /** Whether this document was not whole at a byte order mark, as when that is inside quotes. */
  private distrustsMarks = false;

  constructor(
    private readonly settings: LoadSettings,
    private readonly whole: SplitMode,
    private readonly emit: (source: Source) => void,
  ) {
    this.backlog = new Backlog(settings.filename);
  }

  /** Takes more text, and emits the documents that it completes. */
  push(chunk: string): void {
    if (chunk === "") return;
    this.backlog.add(chunk);
    if (this.whole === "line") this.cutLines(chunk);
    else this.scan(this.undecided + chunk);
    const scanned = this.backlog.end - this.undecided.length;
    this.checkSize(scanned - Math.max(this.backlog.start, this.cut, this.mark));
  }

  /** What is left when the text ends. */
  finish(): Source {
    // The end of the text stands for a line break, which settles a marker on the last line.
    if (this.step !== Step.RestOfEndMarker) this.scan(`${this.undecided}\n`, 1);
    this.checkSize(this.backlog.end - this.backlog.start);
    return this.backlog.peek();
  }

  /** Emits a document that has ended, and gives the text after it, when the stream cannot go on. */
  abandon(): Source {
    this.release();
    return this.backlog.peek();
  }

  private checkSize(size: number): void {
    if (size > this.settings.maxSize) throw tooLarge(this.backlog.peek(), this.settings.maxSize);
  }

  private cutLines(chunk: string): void {
    const base = this.backlog.end - chunk.length;
    for (const end of this.jsonTexts.endsIn(chunk)) {
      this.cut = base + end;
      this.release();
    }
  }

  /** Scans `text`, which is the end of the backlog and then `added` characters more. */
  private scan(text: string, added = 0): void {
    const base = this.backlog.end + added - text.length;
    this.search = text.includes("\ufeff") ? POSSIBLE_BOUNDARY : POSSIBLE_MARKER;
    let at = 0;
    while (at < text.length) {
      const { step } = this;
      const next = this.advance(text, at, base);
      if (next === at && this.step === step) break;
      at = next;
    }
    this.undecided = text.slice(at);
  }

  /** Goes on from `at`. If neither the offset nor the step changes, more text is needed. */
  private advance(text: string, at: number, base: number): number {
    if (this.step === Step.LineStart) return this.readLineStart(text, at, base);
    if (this.step === Step.Indent) return this.readIndent(text, at);
    if (this.step === Step.RestOfEndMarker) return this.readEndMarkerLine(text, at, base);
    if (this.zone === Zone.Document && this.mark === NONE) {
      this.search.lastIndex = at;
      const found = this.search.exec(text);
      return found === null ? Math.max(at, text.length - MARKER_LENGTH) : this.startLine(found.index + 1);
    }
    const end = lineEnd(text, at);
    return end === text.length ? end : this.startLine(end + 1);
  }

  private startLine(at: number): number {
    this.step = Step.LineStart;
    this.lineHasMark = false;
    return at;
  }

  private readLineStart(text: string, at: number, base: number): number {
    const first = text.charCodeAt(at);
    if (first === Char.ByteOrderMark) {
      if (this.zone === Zone.Document && this.mark === NONE) this.mark = base + at;
      this.lineHasMark = true;
      return at + 1;
    }
    this.step = Step.Indent;
    if (first === Char.Percent && this.zone !== Zone.Document) {
      this.enter(Zone.Directives);
      this.step = Step.Rest;
    } else if (first === Char.Dash || first === Char.Dot) {
      const run = text.slice(at, at + MARKER_LENGTH);
      if (run !== text[at].repeat(run.length)) return at;
      const after = text.charCodeAt(at + MARKER_LENGTH);
      if (at + MARKER_LENGTH >= text.length) this.step = Step.LineStart;
      else if (isBlank(after) || isBreak(after)) this.readMarker(first, base + at);
    }
    return at;
  }

  private readIndent(text: string, from: number): number {
    const at = skipBlanks(text, from);
    if (at === text.length) return at;
    const code = text.charCodeAt(at);
    if (code !== Char.Hash && !isBreak(code)) this.enter(Zone.Document);
    this.step = Step.Rest;
    return at;
  }

  private readMarker(first: number, offset: number): void {
    this.step = Step.Rest;
    const end = this.mark === NONE ? NONE : this.endBefore(offset);
    if (end !== NONE) this.endDocument(end);
    else if (this.zone === Zone.Document && this.lineHasMark) {
      this.mark = NONE;
      return;
    }
    if (first === Char.Dash) {
      if (this.zone === Zone.Document) this.endDocument(offset);
      this.enter(Zone.Document);
    } else if (this.zone !== Zone.Between) this.step = Step.RestOfEndMarker;
  }

  private readEndMarkerLine(text: string, at: number, base: number): number {
    const end = lineEnd(text, at);
    if (end === text.length || (end === text.length - 1 && text[end] === "\r")) return end;
    const next = nextLine(text, end);
    this.endDocument(Math.min(base + next, this.backlog.end));
    return this.startLine(next);
  }

  /** Where the document ends, if it does by `marker`. §5.2: a byte order mark ends it, unless inside quotes. */
  private endBefore(marker: number): number {
    // Only the parser can tell which, and asking it at every mark of one long text would take quadratic time.
    if (this.distrustsMarks && this.lineHasMark) return NONE;
    try {
      let end = 0;
      for (const tape of tapesOf(this.backlog.peek(marker), this.settings)) end = tape.end;
      return this.backlog.start + end;
    } catch (error) {
      if (!(error instanceof YamlError)) throw error;
      this.distrustsMarks = true;
      return NONE;
    }
  }

  private endDocument(offset: number): void {
    this.zone = Zone.Between;
    this.cut = offset;
    this.mark = NONE;
    this.distrustsMarks = false;
    if (this.whole === "value") this.release();
  }

  private enter(zone: Zone): void {
    this.release();
    this.zone = zone;
    this.mark = NONE;
  }

  private release(): void {
    if (this.cut === NONE) return;
    this.checkSize(this.cut - this.backlog.start);
    this.emit(this.backlog.take(this.cut));
    this.cut = NONE;
  }
}

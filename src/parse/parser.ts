import type { ErrorCode } from "../errors/codes.js";
import { withoutOverflow } from "../errors/error.js";
import { type Directive, Tape } from "../tape/tape.js";
import { Char } from "../text/chars.js";
import { quoted } from "../text/display.js";
import { type Source, sourceOf } from "../text/source.js";
import { Allows } from "./block-reader.js";
import { Indent, type ParseSettings } from "./cursor.js";
import { ShortcutReader } from "./shortcuts.js";

const VERSION = /^(\d+)\.\d+$/;
const HANDLE = /^!(?:[\da-z-]*!)?$/i;
const PREFIX = /^(?![,[\]])(?:%[\da-f]{2}|[\w\-#;/?:@&=+$,.!~*'()[\]])+$/i;

/** The `%TAG` handles that a document passes on to the next. It does so only under `%YAML 1.1`, which then holds too. */
export type CarriedHandles = ReadonlyMap<string, string> | undefined;

/** What a document passes on. */
export const carriedBy = (tape: Tape | undefined): CarriedHandles =>
  tape?.version === "1.1" ? tape.handles : undefined;

/** The parser. It reads a text one document at a time, each once, and writes each to a tape. */
export class Parser extends ShortcutReader {
  /** What the last document passed on. Set it before the first read to go on from an earlier part of a stream. */
  carried: CarriedHandles = undefined;
  private started = false;
  /** Whether no document is open, so that the next may have directives or go without `---`. */
  private closed = true;

  /** Moves to the next document, and returns where it starts, or -1 if there is none. */
  seek(): number {
    if (!this.started) this.moveToContent(0);
    this.started = true;
    while (this.indent === Indent.Boundary && this.bytes[this.pos] !== Char.Dash) {
      if (this.pos >= this.text.length) return -1;
      if (this.bytes[this.pos] === Char.Dot) {
        this.closed = true;
        this.moveToContent(this.skipRestOfLine(this.pos + 3));
      } else {
        const mark = this.pos;
        this.moveToContent(mark + 1);
        if (!this.closed && this.indent !== Indent.Boundary) this.failAt(mark, "unexpected-text");
      }
    }
    return this.pos;
  }

  /** Reads the next document. Its tape is good until the next read; {@link detach} it to keep it. */
  readDocument(): Tape | undefined {
    if (this.seek() < 0) return undefined;
    const tape = new Tape(this.source, this.tape.slots, this.names.list);
    this.tape = tape;
    if (this.atDirective()) this.readDirectives(tape);
    else if (this.carried !== undefined) [tape.version, this.handles] = ["1.1", this.carried];
    else if (this.handles.size > 0) this.handles = new Map();
    const startMarker = this.indent === Indent.Boundary ? this.pos : -1;
    try {
      if (startMarker >= 0) this.pos += 3;
      this.readRoot(startMarker >= 0 ? Allows.Nothing : Allows.OwnLine);
    } catch (error) {
      throw withoutOverflow(error, { source: this.source, start: this.pos });
    }
    if (this.indent !== Indent.Boundary) this.failAt(this.pos, "unexpected-text");
    this.closed = false;
    tape.handles = this.handles;
    tape.startMarker = startMarker;
    tape.endMarker = this.bytes[this.pos] === Char.Dot;
    tape.end = this.pos;
    return tape;
  }

  protected stopIn(text: string, lenient: boolean): number {
    return firstStop(text, { ...this.settings, lenient });
  }

  private atDirective(): boolean {
    return this.bytes[this.pos] === Char.Percent && this.pos === this.lineStart;
  }

  private readDirectives(tape: Tape): void {
    const directives: Directive[] = [];
    const handles = new Map<string, string>();
    let version: string | undefined;
    let start = this.pos;
    while (this.atDirective()) {
      start = this.pos;
      const directive = this.readDirective();
      if (directive.name === "TAG") this.declareHandle(directive, handles, start);
      else if (directive.name === "YAML") {
        if (version !== undefined) this.fail("bad-directive", start, "a document can have only one %YAML line");
        version = this.checkVersion(directive, start);
      }
      directives.push(directive);
    }
    if (this.indent !== Indent.Boundary || this.bytes[this.pos] !== Char.Dash) {
      this.fail("bad-directive", start, 'a line that starts with "%" is a directive, and needs a "---" line after it');
    }
    this.handles = handles;
    this.carried = carriedBy(Object.assign(tape, { directives, handles, version }));
  }

  private readDirective(): Directive {
    const end = this.skipText(this.pos);
    const [name, ...words] = this.text.slice(this.pos + 1, end).split(/[ \t]+/);
    // A %TAG prefix may start with "#" (§6.8.2.2); any other word that does starts the comment.
    const ends = (word: string, index: number): boolean =>
      word === "" || (word[0] === "#" && !(name === "TAG" && index === 1));
    const count = words.findIndex(ends);
    if (name === "") this.fail("bad-directive", this.pos, "this directive has no name");
    this.moveToContent(this.skipBreak(end));
    return { name, parameters: count < 0 ? words : words.slice(0, count) };
  }

  private checkVersion({ parameters }: Directive, at: number): string {
    const major = parameters.length === 1 ? VERSION.exec(parameters[0])?.[1] : undefined;
    if (major === undefined) this.fail("bad-directive", at, "%YAML takes one version, such as 1.2");
    if (Number(major) !== 1) this.fail("bad-directive", at, `YAML version ${quoted(parameters[0])} is not supported`);
    return parameters[0];
  }

  private declareHandle({ parameters }: Directive, handles: Map<string, string>, at: number): void {
    const [handle, prefix] = parameters;
    if (parameters.length !== 2 || !HANDLE.test(handle) || !PREFIX.test(prefix)) {
      this.fail("bad-directive", at, "%TAG takes a handle and a prefix, such as !e! tag:example.com,2000:");
    }
    if (handles.has(handle)) this.fail("bad-directive", at, `the tag handle ${quoted(handle)} is declared twice`);
    handles.set(handle, prefix);
  }
}

/** A parser that only finds where a text stops being well-formed. */
class Probe extends Parser {
  stop = -1;

  protected override fail(_code: ErrorCode, at: number): never {
    this.stop = Math.max(at, this.pos);
    throw this;
  }
}

/** Where parsing a text stops, or -1 if it is well formed. */
export function firstStop(text: string, settings: ParseSettings): number {
  const probe = new Probe(sourceOf(text), settings);
  try {
    while (probe.readDocument() !== undefined);
  } catch (error) {
    if (error !== probe) return 0;
  } finally {
    probe.release();
  }
  return probe.stop;
}

/** The documents of a text, each on a tape of its own, parsed as they are asked for. `carry` links the parts of a stream. */
export function* tapesOf(
  source: Source,
  settings: ParseSettings,
  carry: { handles?: CarriedHandles } = {},
): Generator<Tape, void> {
  const parser = new Parser(source, settings);
  parser.carried = carry.handles;
  try {
    for (let tape = parser.readDocument(); tape !== undefined; tape = parser.readDocument()) yield tape.detach();
    carry.handles = parser.carried;
  } finally {
    parser.release();
  }
}

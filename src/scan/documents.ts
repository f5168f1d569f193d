// Reads a text with the scanner, and hands to the parser each document that the scanner declines.

import type { LoadSettings } from "../input/load-options.js";
import { type Carry, type Count, parseValues } from "../load/load.js";
import { expansionLimit } from "../rules/link.js";
import { Cost, MOST_PER_CHARACTER } from "../rules/memory.js";
import { Char } from "../text/chars.js";
import { lineStart } from "../text/gaps.js";
import { lineIndexAt, type Source, sourceOf } from "../text/source.js";
import { type Dialect, ScanBuilder } from "./builder.js";
import { Result, Size, Typing } from "./ops.js";
import { TagReplay } from "./replay.js";
import { borrowScanner, decline, giveBackScanner, type Scanner } from "./scanner.js";

/** The builder recurses, and this many levels fit any stack. */
const MOST_LEVELS = 200;
/** A document with more nodes than this may have a mapping that the runtime cannot hold. */
const MOST_OPS = 8_000_000;
/** The scanner's addresses have 32 bits. */
const LONGEST_TEXT = 1 << 28;
const FEWEST_NAMES = 64;
const CHARACTERS_PER_NAME = 8;

/** The everyday forms of the two directives. */
const DIRECTIVE = /%(?:YAML +(1\.[12])|TAG +(!(?:[\da-zA-Z-]*!)?) +([\w!][\w\-;/?:@&=+$,.!~*'()]*)) *\r?\n/y;
const MARKER = /(?<=[\r\n])(?:---|\.\.\.)(?![^ \t\r\n])/g;

/** The reading of one text. */
export class ScanRun {
  /** What was thrown for each document that was handed back. */
  readonly declined: unknown[] = [];
  private readonly builder: ScanBuilder;
  private readonly nameCount: number;
  private readonly text: string;
  /** What the documents so far pass on. */
  private handles: Carry["handles"];
  /** No less than what `maxMemory` counts of them. */
  private memory = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly source: Source,
    private readonly settings: LoadSettings,
    private readonly replay: TagReplay | undefined,
    private readonly carry: Carry,
  ) {
    this.text = source.text;
    this.handles = carry.handles;
    const wanted = Math.min(Math.max(this.text.length / CHARACTERS_PER_NAME, FEWEST_NAMES), Size.Names);
    this.nameCount = 1 << (31 - Math.clz32(wanted));
    this.builder = new ScanBuilder(scanner, source, settings, this.nameCount);
  }

  /** The values of the documents. If it throws, the parser has to read the whole text, which gives any error its place. */
  readAll(count: Count): unknown[] {
    const { scanner, text, settings, replay } = this;
    const values: unknown[] = [];
    scanner.write(text);
    scanner.wasm.forgetKeys(this.nameCount);
    let start = scanner.wasm.seek(text.charCodeAt(0) === Char.ByteOrderMark ? 1 : 0);
    while (start < text.length) {
      const [dialect, body] = this.readDirectives(start);
      const position = replay?.position ?? 0;
      let end: number;
      try {
        end = this.scan(dialect);
        if (count === "one" && !settings.firstDocument && scanner.wasm.seek(end) < text.length) decline();
        values.push(this.builder.document(dialect));
        for (const name of (this.carry.linker && this.builder.anchors?.keys()) ?? []) this.carry.linker?.remember(name);
      } catch (reason) {
        if (count === "one" || settings.firstDocument) throw reason;
        this.declined.push(reason);
        if (replay !== undefined) replay.position = position;
        end = this.handBack(start, body, values);
      }
      if (settings.firstDocument) break;
      start = scanner.wasm.seek(end);
    }
    if (values.length === 0 && settings.requireDocument) decline();
    this.carry.handles = this.handles;
    return values;
  }

  /** Reads the directives at `start`, if there are any, and returns what they say and where they end. */
  private readDirectives(start: number): [Dialect, end: number] {
    const { text, settings } = this;
    let end = start;
    let version = this.handles === undefined ? undefined : "1.1";
    let { handles } = this;
    if (text.charCodeAt(start) === Char.Percent) {
      const own = new Map<string, string>();
      if (start > 0 && text.charCodeAt(start - 1) !== Char.LineFeed) decline();
      for (version = undefined; text.charCodeAt(end) === Char.Percent; end = DIRECTIVE.lastIndex) {
        DIRECTIVE.lastIndex = end;
        const [, number, handle, prefix] = DIRECTIVE.exec(text) ?? decline();
        if (number === undefined ? own.has(handle) : version !== undefined) decline();
        if (number === undefined) own.set(handle, prefix);
        else version = number;
      }
      if (!/^---(?![^ \t\r\n])/.test(text.slice(end, end + 4))) decline();
      this.scanner.wasm.seek(end);
      [handles, this.handles] = [own, version === "1.1" ? own : undefined];
    }
    return [{ schema: settings.schema ?? (version === "1.1" ? "yaml-1.1" : "core"), handles }, end];
  }

  /** Scans a document, and returns its end. */
  private scan({ schema }: Dialect): number {
    const { scanner, settings } = this;
    const typing =
      (schema === "core" || schema === "go-yaml" ? Typing.Words : 0) |
      (schema !== "failsafe" && settings.integers !== "bigint" ? Typing.Numbers : 0) |
      (settings.variables === undefined ? Typing.Texts : 0);
    const end = scanner.wasm.scan(typing, Math.min(settings.maxDepth, MOST_LEVELS));
    scanner.renewViews();
    const { words } = scanner;
    const ops = (words[Result.OpsEnd] - words[Result.OpsStart]) / (4 * Size.Op);
    // An operation stands for no more than a value, its key and the key's name. Properties take two operations.
    this.memory += Cost.Slot + ops * 3 * Cost.Scalar + words[Result.Collections] * Cost.Collection;
    if (ops > MOST_OPS || this.memory > settings.maxMemory) decline();
    return end;
  }

  /** Has the parser read the document at `start`, whose directives end at `body`, and returns its end. */
  private handBack(start: number, body: number, values: unknown[]): number {
    const { source, text, settings } = this;
    MARKER.lastIndex = body + 1;
    const end = MARKER.exec(text)?.index ?? text.length;
    const from = lineStart(text, start);
    this.memory += (end - from) * MOST_PER_CHARACTER;
    if (this.memory > settings.maxMemory) decline();
    // Only a custom tag is told its line, and counting lines takes a pass over the text.
    const linesBefore = source.linesBefore + (settings.tags.length > 0 ? lineIndexAt(source, from) : 0);
    const part = sourceOf(
      text.slice(from, end),
      source.filename,
      linesBefore,
      source.offset + from,
      source.isTransient,
    );
    const carry: Carry = { handles: this.handles, linker: this.carry.linker };
    for (const value of parseValues(part, settings, "all", carry)) values.push(value);
    this.handles = carry.handles;
    this.builder.expansion += carry.linker?.spent ?? 0;
    if (this.builder.expansion > expansionLimit(settings, text.length)) decline();
    // The builder may not have made the names that the scanner has noted.
    this.scanner.wasm.forgetKeys(this.nameCount);
    return end;
  }
}

/**
 * The values of a text's documents. `parseAll` reads the whole text with the parser, under the settings that it is given.
 * It is called where the scanner cannot be used, and for any text that has an error.
 */
export function scanValues<T extends Iterable<unknown>>(
  source: Source,
  given: LoadSettings,
  count: Count,
  carry: Carry,
  parseAll: (settings: LoadSettings) => T,
): T | unknown[] {
  const scanner = source.text.length > LONGEST_TEXT ? undefined : borrowScanner();
  if (scanner === undefined) return parseAll(given);
  const replay = given.tags.length > 0 ? new TagReplay(given.tags) : undefined;
  const settings = replay === undefined ? given : { ...given, tags: replay.tags };
  try {
    return new ScanRun(scanner, source, settings, replay, carry).readAll(count);
  } catch {
    if (replay !== undefined) replay.position = 0;
  } finally {
    giveBackScanner(scanner);
  }
  return parseAll(settings);
}

import { withoutOverflow, YamlError } from "../errors/error.js";
import type { Tape } from "../parse/tape.js";
import { isNode, triviaOf } from "../tree/nodes.js";
import { Emitter, NeedsAnchors } from "./emitter.js";
import { type DumpOptions, type DumpSettings, dumpSettings } from "./options.js";
import { represent } from "./represent.js";
import { convert } from "./to-node.js";
import { Place } from "./writer.js";

/** @internal What a document has beside its root: the parts that `dump` keeps when it is given one. */
export interface Frame extends Pick<Tape, "directives" | "handles" | "endMarker"> {
  readonly startMarker: boolean;
  /** The lines of a text that holds only comments, which has no root to carry them. */
  readonly comments: readonly string[] | undefined;
}

/** The key under which a document offers its {@link Frame}. */
export const FRAME: unique symbol = /* @__PURE__ */ Symbol.for("yamlwright.frame");

/**
 * Runs `write` on a value as it is, which is quick. If anchors are needed, or something goes wrong, it runs it on
 * nodes instead: making those places the anchors, and finds the path of a fault.
 */
export function directlyOrAsNodes<T>(value: unknown, settings: DumpSettings, write: (value: unknown) => T): T {
  try {
    if (settings.aliases !== "shared" && settings.anchorName === undefined) {
      try {
        return write(value);
      } catch (error) {
        if (!(error instanceof NeedsAnchors || (error instanceof YamlError && error.code !== "too-much-expansion")))
          throw error;
      }
    }
    return write(convert(value, settings));
  } catch (error) {
    if (error instanceof NeedsAnchors)
      throw new YamlError("circular-value", "the value contains itself", { hint: "JSON has no aliases." });
    if (error instanceof RangeError && /string length/i.test(error.message)) {
      throw new YamlError("too-large", "the text would be longer than a string can be", {
        hint: "Write it as several documents with dumpStream.",
      });
    }
    throw withoutOverflow(error);
  }
}

/** Writes the documents of one stream, one after another. */
export class DocumentWriter {
  private count = 0;
  private closed = true;
  private readonly settings: DumpSettings;

  constructor(options: DumpOptions | undefined) {
    this.settings = dumpSettings(options);
  }

  /** The text of the next document. A value that is left out gives `""`, or with `orNull` a null document. */
  next(value: unknown, orNull: boolean): string {
    const { lineBreak, json } = this.settings;
    const frame = json ? undefined : (value as { [FRAME]?: Frame } | null | undefined)?.[FRAME];
    const text =
      frame?.comments?.map((line: string): string => `${line}\n`).join("") ??
      directlyOrAsNodes(value, this.settings, (root: unknown): string => this.write(root, frame, orNull));
    if (frame?.comments === undefined) {
      this.closed = this.settings.explicitEnd || frame?.endMarker === true;
      this.count++;
    }
    return lineBreak === "\n" ? text : text.replaceAll("\n", lineBreak);
  }

  private write(value: unknown, frame: Frame | undefined, orNull: boolean): string {
    const { settings } = this;
    // Only a document is asked for its root here; any other value stays itself, so that its cycles are seen.
    const root = frame === undefined ? value : represent(value, settings);
    const trivia = isNode(root) && !settings.json ? triviaOf(root) : undefined;
    const marked = settings.explicitStart || settings.canonical || this.count > 0 || frame?.startMarker;
    const emitter = new Emitter(settings, undefined);
    emitter.handles = frame?.handles;

    const directives =
      frame?.directives.map(
        ({ name, parameters }: Frame["directives"][0]): string => `%${[name, ...parameters].join(" ")}\n`,
      ) ?? [];
    const marker = `${directives.length > 0 && !this.closed ? "...\n" : ""}${directives.join("")}${marked ? "---\n" : ""}`;
    const lines = trivia?.before ?? [];
    const comments = lines
      .slice(lines.some(Boolean) ? lines.findIndex(Boolean) : lines.length)
      .map((line: string): string => `${line}\n`)
      .join("");
    const head = frame?.startMarker ? comments + marker : marker + comments;

    const isEmpty =
      marked &&
      isNode(root) &&
      root.kind === "scalar" &&
      root.source === "" &&
      root.value === null &&
      !root.anchor &&
      !root.tag &&
      !settings.canonical;
    if (isEmpty) emitter.out = trivia?.inline === undefined ? "---" : `--- ${trivia.inline}`;
    else if (!emitter.emit(root, Place.Root, -1, 0) && !(orNull && emitter.emit(null, Place.Root, -1, 0))) return "";
    const after = trivia?.after ?? [];
    emitter.emitLines(after.slice(0, after.findLastIndex(Boolean) + 1));
    const end = settings.explicitEnd || frame?.endMarker ? "\n...\n" : "\n";
    return (isEmpty ? head.replace(/^---\n/m, "") : head) + emitter.out + end;
  }
}

/**
 * Writes a value, a node or a document as YAML.
 * @example dump({ port: 80 }) // "port: 80\n"
 */
export function dump(value: unknown, options?: DumpOptions): string {
  return new DocumentWriter(options).next(value, false);
}

/** Writes each value as a document, with `---` between them. */
export function dumpAll(values: Iterable<unknown>, options?: DumpOptions): string {
  if (typeof values !== "object" || values === null || !(Symbol.iterator in values)) {
    throw new TypeError("dumpAll takes a list of values. To write one value, use dump.");
  }
  const writer = new DocumentWriter(options);
  let text = "";
  for (const value of values) text += writer.next(value, true);
  return text;
}

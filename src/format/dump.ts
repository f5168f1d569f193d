import { Emitter, NeedsAnchors } from "../dump/emitter.js";
import { Place } from "../dump/writer.js";
import { withoutOverflow, YamlError } from "../errors/error.js";
import { parsedOf } from "../load/parsed.js";
import { isNode, triviaOf } from "../nodes/nodes.js";
import { visit } from "../nodes/visit.js";
import { type CarriedHandles, carriedBy } from "../parse/parser.js";
import { type DumpOptions, type DumpSettings, dumpSettings } from "../represent/dump-options.js";
import { circularInJson, Representer } from "../represent/represent.js";
import { convert } from "../represent/to-node.js";
import { remarksAt } from "../rules/comments.js";
import { directiveLines } from "../rules/directives.js";
import { IGNORE, ignoredIn } from "../rules/ignore.js";
import { Kind, Layout, Style, type Tape } from "../tape/tape.js";
import { remarksIn, shifted } from "../text/gaps.js";
import { replaceEach } from "../text/strings.js";
import { Formatter } from "./formatter.js";
import { collapsed, keepsLastGap, PrettierFormatter } from "./prettier.js";

/**
 * Runs `write` on a value as it is, which is quick. If anchors or escapes are needed, or something goes wrong, it runs it on
 * nodes instead: making those places the anchors, and finds the path of a fault.
 */
function directlyOrAsNodes<T>(value: unknown, values: Representer, write: (value: unknown) => T): T {
  const { settings } = values;
  try {
    if (settings.aliases !== "shared" && settings.anchorName === undefined && settings.variables === undefined) {
      try {
        return write(value);
      } catch (error) {
        if (
          !(
            error instanceof NeedsAnchors ||
            (error instanceof YamlError && error.code !== "too-much-expansion" && error.code !== "too-large")
          )
        )
          throw error;
      }
    }
    return write(convert(value, values));
  } catch (error) {
    throw error instanceof NeedsAnchors ? circularInJson(undefined) : withoutOverflow(error);
  }
}

const asLines = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join("");

/** Comment lines with no empty ones at the start. */
const trimmed = (lines: readonly string[]): readonly string[] =>
  lines.some(Boolean) ? lines.slice(lines.findIndex(Boolean)) : [];

/** Whether a document's root is written as nothing at all, which its `---` then stands for. */
function isBlank(root: unknown): boolean {
  return (
    isNode(root) && root.kind === "scalar" && root.source === "" && root.value === null && !root.anchor && !root.tag
  );
}

/** Whether a document is only lines of plain text, as an Ansible Vault file is. Other programs read those line by line. */
export const isLooseText = (tape: Tape): boolean =>
  tape.styleOf(Layout.Root) === Style.Plain &&
  tape.kindOf(Layout.Root) === Kind.Scalar &&
  /[\r\n]/.test(tape.textOf(Layout.Root));

/** The emitter that formats a value or a document. There is none for a document that is to be left as it is. */
function formatterFor(
  root: unknown,
  values: Representer,
  tape: Tape | undefined,
  options: DumpOptions | undefined,
): Formatter | undefined {
  const isPrettier = values.settings.preset === "prettier";
  const ignored = new Set(
    tape && ignoredIn(tape, isPrettier ? [IGNORE, "prettier-ignore"] : [IGNORE]).map(({ node }) => node),
  );
  if (ignored.has(Layout.Root) || (tape !== undefined && isLooseText(tape))) return undefined;
  const original = tape && { tape, ignored, refolds: !isPrettier && options?.lineWidth !== undefined };
  const formatter = isPrettier ? new PrettierFormatter(values, original) : new Formatter(values, original);
  if (tape?.external.size && isNode(root)) {
    visit(root, (node) => {
      if (node.kind === "alias" && node.target && node.target.hidden.origin?.tape !== tape)
        formatter.noteAnchor(node.target);
    });
  }
  return formatter;
}

/** Writes the documents of one stream, one after another. */
export class DocumentWriter {
  private count = 0;
  private closed = true;
  /** Whether an empty line is to follow the last document, if another does. */
  private leavesGap = false;
  /** What the documents so far pass on to one with no directives. */
  private carried: CarriedHandles = undefined;
  readonly settings: DumpSettings;

  /** With `formats`, as under the prettier preset, a document keeps the spelling of its scalars. */
  constructor(
    private readonly options: DumpOptions | undefined,
    private readonly formats: boolean = options?.preset === "prettier",
  ) {
    this.settings = dumpSettings(options);
  }

  /** The text of the next document. A value that is left out gives `""`, or with `orNull` a null document. */
  next(value: unknown, orNull: boolean, values: Representer = new Representer(this.settings)): string {
    const { settings } = this;
    // A document keeps its directives and markers, and its comments even when it has nothing else.
    const parsed = settings.json ? undefined : parsedOf(value);
    const tape = parsed?.tape;
    let text: string;
    if (parsed !== undefined && tape === undefined) {
      const remarks = remarksIn(parsed.source.text, 0, parsed.source.text.length);
      text = asLines(this.tidied(trimmed(remarks.map((remark) => remark.text)), true));
    } else {
      const root = parsed === undefined ? value : values.represent(value);
      text = directlyOrAsNodes(root, values, (shown) => this.write(shown, values, tape, orNull));
      this.closed = settings.explicitEnd || tape?.endMarker === true;
      this.count++;
    }
    return settings.lineBreak === "\n" ? text : replaceEach(text, /\n/g, () => settings.lineBreak);
  }

  private write(root: unknown, values: Representer, tape: Tape | undefined, orNull: boolean): string {
    const { settings } = this;
    const trivia = isNode(root) && !settings.json ? triviaOf(root) : undefined;
    const ownMarker = tape !== undefined && tape.startMarker >= 0;
    const marked = ownMarker || settings.explicitStart || settings.canonical || this.count > 0;
    const isRestyled = !this.formats || settings.json || settings.canonical;
    const emitter = isRestyled ? new Emitter(values, undefined) : formatterFor(root, values, tape, this.options);
    if (emitter === undefined) return this.verbatim(tape as Tape);
    emitter.handles = tape?.handles;

    const comment =
      ownMarker && !isRestyled && !settings.flow && !settings.flowSimpleCollections
        ? (emitter as Formatter).takeMarkerComment(root)
        : undefined;
    let head = marked ? `---${comment ?? ""}\n` : "";
    if (ownMarker && isBlank(root) && !settings.canonical) {
      head = "";
      emitter.writeAtom("---", Place.Root, { properties: "", style: undefined, typed: true, trivia });
    } else if (!emitter.emit(root, Place.Root, -1) && !(orNull && emitter.emit(null, Place.Root, -1))) return "";
    const directives = tape === undefined ? "" : this.directivesOf(tape);
    if (directives !== "") head = directives + (marked ? head : "---\n");
    // A block scalar at the root may take in the comments below it, unless the marker stands between.
    const endsFirst = tape?.endMarker === true && tape.isBlockScalar(Layout.Root);
    if (endsFirst) emitter.writeLines(["..."], 0);
    if (trivia !== undefined) {
      head = this.withOpeningLines(head, trivia.before, tape);
      emitter.writeLines(this.tidied(trivia.after.slice(0, trivia.after.findLastIndex(Boolean) + 1), false), 0);
    }
    if (!endsFirst && (settings.explicitEnd || tape?.endMarker)) emitter.writeLines(["..."], 0);
    const gap = this.leavesGap ? "\n" : "";
    this.leavesGap =
      settings.preset === "prettier" &&
      !settings.explicitEnd &&
      !settings.flow &&
      tape !== undefined &&
      keepsLastGap(tape);
    return gap + head + emitter.finish("\n");
  }

  /** A document's directives and marker, with the comments that come before its root. */
  private withOpeningLines(head: string, lines: readonly string[], tape: Tape | undefined): string {
    const marker = tape?.startMarker ?? -1;
    if (!this.formats || tape === undefined)
      return marker >= 0 ? asLines(trimmed(lines)) + head : head + asLines(trimmed(lines));
    // Each stays on its side of a marker, and a file's header stays above one that is added.
    const below =
      marker < 0 ? 0 : (remarksAt(tape, Layout.Root)?.before ?? []).filter(({ start }) => start > marker).length;
    const above = lines.slice(0, lines.length - below);
    return (
      asLines(this.tidied(trimmed(above), head !== "")) +
      head +
      asLines(this.tidied(trimmed(lines.slice(above.length)), false))
    );
  }

  /** Comment lines outside the root. Prettier has no two empty lines in a row, and none after the `last` of them. */
  private tidied(lines: readonly string[], last: boolean): readonly string[] {
    if (this.settings.preset !== "prettier") return lines;
    return collapsed(last ? lines.slice(0, lines.findLastIndex(Boolean) + 1) : lines);
  }

  /** A document as it is written, with what it needs to stand after the one before. */
  private verbatim(tape: Tape): string {
    const text = shifted(tape.source.text.replace(/^\ufeff/, ""), 0);
    this.carried = carriedBy(tape);
    return (this.closed || tape.startMarker >= 0 ? "" : "---\n") + text + (text.endsWith("\n") ? "" : "\n");
  }

  /** A document's directives. What it only inherited is stated, unless the documents before it have passed that on. */
  private directivesOf(tape: Tape): string {
    const own = tape.directives.map(({ name, parameters }) => `%${[name, ...parameters].join(" ")}`);
    const lines = own.length > 0 ? own : directiveLines(tape, this.carried);
    if (lines.length > 0) this.carried = carriedBy(tape);
    return (lines.length > 0 && !this.closed ? "...\n" : "") + asLines(lines);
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

/** A text that two values share only if they are written the same. */
export function comparableText(value: unknown, values: Representer, sortKeys: boolean): string {
  const { tags, maxDepth, maxExpansion } = values.settings;
  const writer = new DocumentWriter({ tags, maxDepth, maxExpansion, sortKeys });
  return writer.next(value, false, values.with(writer.settings));
}

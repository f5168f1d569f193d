// Lays out one document of a stream: its directives, its markers, the comments outside its root, and the root.

import {
  asLines,
  directlyOrAsNodes,
  emitRoot,
  needsMarker,
  valueDocument,
  withLineBreak,
  withoutFirstGaps,
  withoutLastGaps,
} from "../dump/document.js";
import { Emitter } from "../dump/emitter.js";
import { Place } from "../dump/writer.js";
import type { Parsed } from "../load/parsed.js";
import { isNode, triviaOf } from "../nodes/nodes.js";
import { visit } from "../nodes/visit.js";
import { type CarriedHandles, carriedBy } from "../parse/parser.js";
import type { DumpSettings, LayoutOptions } from "../represent/dump-options.js";
import type { Representer } from "../represent/represent.js";
import { remarksAt } from "../rules/comments.js";
import { directiveLines } from "../rules/directives.js";
import { IGNORE, ignoredIn } from "../rules/ignore.js";
import { Kind, Layout, Style, type Tape } from "../tape/tape.js";
import { remarksIn, shifted } from "../text/gaps.js";
import { Formatter, type Original } from "./formatter.js";
import { collapsed, keepsLastGap, PrettierFormatter } from "./prettier.js";

/** What the documents that were written so far mean for the next. */
export interface StreamState {
  isFirst: boolean;
  /** Whether the last one ended with `...`, or there is none. */
  isClosed: boolean;
  /** Whether an empty line is to follow the last one, if another does. */
  leavesGap?: boolean;
  /** The `%TAG` handles that they pass on to a document with no directives. */
  carried?: CarriedHandles;
}

/**
 * Whether a document is only lines of plain text, as an Ansible Vault file is. Other programs read those line by line.
 */
export const isLooseText = (tape: Tape): boolean =>
  tape.styleOf(Layout.Root) === Style.Plain &&
  tape.kindOf(Layout.Root) === Kind.Scalar &&
  /[\r\n]/.test(tape.textOf(Layout.Root));

/** Writes one document in the layout that the options give, and notes it in `stream`. */
export class DocumentLayout {
  protected readonly settings: DumpSettings;

  /** `given` has the options as the caller gave them, since some respell scalars only when they are named. */
  constructor(
    protected readonly values: Representer,
    protected readonly given: LayoutOptions,
    private readonly stream: StreamState,
  ) {
    this.settings = values.settings;
  }

  /** The text of a root, which is a node of `parsed` if that is given. */
  write(root: unknown, parsed: Parsed | undefined, orNull: boolean): string {
    const { settings, values, stream } = this;
    const tape = parsed?.tape;
    if (parsed !== undefined && tape === undefined && !settings.json) {
      const lines = remarksIn(parsed.source.text, 0, parsed.source.text.length).map(({ text }) => text);
      return withLineBreak(asLines(this.tidied(withoutFirstGaps(lines), true)), settings);
    }
    const text = settings.json
      ? valueDocument(root, values, stream.isFirst, orNull)
      : directlyOrAsNodes(root, values, (shown) => this.framed(shown, tape, orNull));
    stream.isFirst = false;
    stream.isClosed = settings.explicitEnd || (tape?.endMarker === true && !settings.json);
    return withLineBreak(text, settings);
  }

  protected formatterOf(original: Original | undefined): Formatter {
    return new (this.settings.preset === "prettier" ? PrettierFormatter : Formatter)(this.values, original);
  }

  /** What writes the root. There is nothing for a document that is to be left as it is. */
  private emitterOf(root: unknown, tape: Tape | undefined): Emitter | undefined {
    if (tape !== undefined && isLooseText(tape)) return undefined;
    if (this.settings.canonical) return new Emitter(this.values, undefined);
    if (tape === undefined) return this.formatterOf(undefined);
    const isPrettier = this.settings.preset === "prettier";
    const ignored = new Set(
      ignoredIn(tape, isPrettier ? [IGNORE, "prettier-ignore"] : [IGNORE]).map(({ node }) => node),
    );
    if (ignored.has(Layout.Root)) return undefined;
    const refolds = !isPrettier && this.given.lineWidth !== undefined;
    const formatter = this.formatterOf({
      tape,
      ignored,
      refolds,
      requotes: isPrettier || this.given.quote !== undefined,
    });
    if (tape.external.size > 0 && isNode(root)) {
      visit(root, (node) => {
        if (node.kind === "alias" && node.target && node.target.hidden.origin?.tape !== tape)
          formatter.noteAnchor(node.target);
      });
    }
    return formatter;
  }

  private framed(root: unknown, tape: Tape | undefined, orNull: boolean): string {
    const { settings, stream } = this;
    const emitter = this.emitterOf(root, tape);
    if (emitter === undefined) return this.verbatim(tape as Tape);
    emitter.handles = tape?.handles;
    const formatter = emitter instanceof Formatter ? emitter : undefined;
    const trivia = formatter ? formatter.rootTrivia(root) : isNode(root) ? triviaOf(root) : undefined;
    const hasMarker = tape !== undefined && tape.startMarker >= 0;
    const isMarked = hasMarker || needsMarker(settings, stream.isFirst);
    const staysBlock = !settings.flow && !settings.flowSimpleCollections;
    let head = isMarked ? `---${(hasMarker && staysBlock && formatter?.takeMarkerComment(root)) || ""}\n` : "";
    if (hasMarker && tape.isBlank(Layout.Root) && !settings.canonical) {
      head = "";
      emitter.writeAtom("---", Place.Root, { properties: "", style: undefined, typed: true, trivia });
    } else {
      if (hasMarker && staysBlock && formatter?.startOnMarkerLine()) head = "";
      else if (hasMarker && staysBlock) head += formatter?.gapBelowMarker() ?? "";
      if (!emitRoot(emitter, root, orNull)) return "";
    }
    const directives = tape === undefined ? "" : this.directivesOf(tape);
    if (directives !== "") head = directives + (isMarked ? head : "---\n");
    // A block scalar at the root may absorb the comments below it, so the `...` marker goes before them.
    const endsFirst = tape?.endMarker === true && tape.isBlockScalar(Layout.Root);
    if (endsFirst) emitter.writeLines(["..."], 0);
    if (trivia !== undefined) {
      head = this.withOpeningLines(head, trivia.before, tape);
      const after = withoutLastGaps(endsFirst ? withoutFirstGaps(trivia.after) : trivia.after);
      emitter.writeLines(this.tidied(after, false), 0);
    }
    if (!endsFirst && (settings.explicitEnd || tape?.endMarker)) emitter.writeLines(["..."], 0);
    const gap = stream.leavesGap ? "\n" : "";
    stream.leavesGap =
      settings.preset === "prettier" &&
      !settings.explicitEnd &&
      !settings.flow &&
      tape !== undefined &&
      keepsLastGap(tape);
    return gap + head + emitter.finish("\n");
  }

  /** A document's directives and marker, with the comments that come before its root. */
  private withOpeningLines(head: string, lines: readonly string[], tape: Tape | undefined): string {
    if (tape === undefined) return head + asLines(withoutFirstGaps(lines));
    // Each comment stays on its side of `---`. If the marker is added, the file's header stays above it.
    const remarks = tape.startMarker < 0 ? [] : (remarksAt(tape, Layout.Root)?.before ?? []);
    const above = lines.slice(0, lines.length - remarks.filter(({ start }) => start > tape.startMarker).length);
    return (
      asLines(this.tidied(withoutFirstGaps(above), head !== "")) +
      head +
      asLines(this.tidied(withoutFirstGaps(lines.slice(above.length)), false))
    );
  }

  /**
   * Tidies comment lines outside the root for prettier: no two empty lines in a row and, with `last`, none at the end.
   */
  private tidied(lines: readonly string[], last: boolean): readonly string[] {
    return this.settings.preset === "prettier" ? collapsed(last ? withoutLastGaps(lines) : lines) : lines;
  }

  /** A document as it is written, with what it needs to stand after the one before. */
  private verbatim(tape: Tape): string {
    const text = shifted(tape.source.text.replace(/^\ufeff/, ""), 0);
    this.stream.carried = carriedBy(tape);
    return (this.stream.isClosed || tape.startMarker >= 0 ? "" : "---\n") + text + (text.endsWith("\n") ? "" : "\n");
  }

  /** A document's directives. What it only inherited is stated, unless the documents before it have passed that on. */
  private directivesOf(tape: Tape): string {
    const own = tape.directives.map(({ name, parameters }) => `%${[name, ...parameters].join(" ")}`);
    const lines = own.length > 0 ? own : directiveLines(tape, this.stream.carried);
    if (lines.length > 0) this.stream.carried = carriedBy(tape);
    return (lines.length > 0 && !this.stream.isClosed ? "...\n" : "") + asLines(lines);
  }
}

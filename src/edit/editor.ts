// The state of a document between edits: its last full parse, and the entries that have changed since.

import { withoutOverflow, YamlError } from "../errors/error.js";
import type { LoadSettings } from "../input/load-options.js";
import type { Parsed } from "../load/parsed.js";
import { readParsed, throwIfErrors } from "../load/parsed.js";
import { carriedBy } from "../parse/parser.js";
import type { Segment } from "../path/syntax.js";
import { isSingular } from "../path/syntax.js";
import type { ResolvedNode } from "../path/tape-model.js";
import { TapeModel } from "../path/tape-model.js";
import type { LayoutOptions } from "../represent/dump-options.js";
import { Cost, checkRoom } from "../rules/memory.js";
import type { TagDefinition } from "../schema/define-tag.js";
import { Layout, type Tape } from "../tape/tape.js";
import { withText } from "../text/source.js";
import type { Reading } from "../variables/readings.js";
import type { DetectedStyle } from "./detect-style.js";
import { detectStyle } from "./detect-style.js";
import { EntryList } from "./entry-list.js";
import { AT_END, PartialDocument } from "./partial-document.js";
import type { WriteOptions } from "./render.js";
import { clonedTags, representerFor } from "./render.js";
import { Transaction } from "./transaction.js";
import { VariableWriter } from "./variable-writer.js";

/** A shorter document is simply read again for each edit. */
const SMALLEST_DIVIDED = 4096;

/** Makes an edit, and returns how many places it changed. `local` adapts a path to the transaction's partial copy. */
export type Edit = (transaction: Transaction, local: (path: readonly Segment[]) => readonly Segment[]) => number;

/** The options of one edit, in addition to the document's own. */
type CallOptions = Partial<Reading> & { readonly layout?: LayoutOptions };

/** The result of `attempt`, or `undefined` on a `YamlError`. The caller then retries on the whole document. */
function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (withoutOverflow(error) instanceof YamlError) return undefined;
    throw error;
  }
}

/** Makes the edits of one document, on a partial copy where possible. */
export class Editor {
  /** The document's entries, once an edit has needed them. */
  private root: EntryList | undefined = undefined;
  /** Whether `root` has changes that `base` lacks. */
  private isAhead = false;
  /** The layout of the text as it was read. */
  private style: DetectedStyle | undefined = undefined;
  private cloned: readonly TagDefinition[] | undefined = undefined;
  private isEditing = false;

  constructor(private base: Parsed) {}

  text(): string {
    return this.isAhead ? (this.root as EntryList).text() : this.base.source.text;
  }

  /** The whole document with all its edits so far. */
  current(): Parsed {
    return this.isAhead ? this.readAgain(this.text()) : this.base;
  }

  private readAgain(text: string): Parsed {
    const { source, settings, tape } = this.base;
    // The edits have been made, so what their aliases add is no longer a reason to refuse them.
    const [joined] = readParsed(withText(source, text), { ...settings, maxExpansion: Infinity }, "one", {
      handles: carriedBy(tape),
    });
    return this.restart({ ...this.base, ...joined, settings });
  }

  private restart(base: Parsed): Parsed {
    [this.base, this.root, this.isAhead] = [base, undefined, false];
    return base;
  }

  private partAt(paths: readonly (readonly Segment[])[], isPlaced: boolean): PartialDocument | undefined {
    const { tape, source, settings, errors } = this.base;
    if (tape === undefined || source.text.length < SMALLEST_DIVIDED || errors.length > 0) return undefined;
    if (paths.length === 0 || !paths.every((path) => path.length > 0 && path.every(isSingular))) return undefined;
    checkRoom(tape, Cost.Entry, settings);
    this.root ??= EntryList.of(tape, Layout.Root, 0, source.text.length, settings);
    return this.root && new PartialDocument(this.root, this.base, paths, isPlaced);
  }

  /**
   * Reads at a path between edits, from a partial copy. Returns `undefined` if the whole document has to be read, which
   * `read` may also ask for. With `isPlaced`, the nodes at the path have their true positions.
   */
  readPart<T>(
    path: readonly Segment[],
    read: (match: ResolvedNode | undefined, part: PartialDocument) => T,
    isPlaced: boolean,
  ): T | undefined {
    if (!this.isAhead) return undefined;
    return unlessRefused(() => {
      const part = this.partAt([path], isPlaced);
      const { tape, settings } = part?.parsed ?? {};
      return part && read(new TapeModel(tape as Tape, settings as LoadSettings).select(part.pathInCopy(path))[0], part);
    });
  }

  /** The kind of the value at a path of keys and indexes, and for a list its length. */
  shapeAt(path: readonly Segment[]): { readonly kind: string; readonly size: number } | undefined {
    const part = this.isAhead ? unlessRefused(() => this.partAt([[...path, AT_END]], false)) : undefined;
    const { tape, settings } = part?.parsed ?? this.current();
    const model = tape && new TapeModel(tape, settings);
    const match = model?.select(part?.pathInCopy(path) ?? path)[0];
    if (model === undefined || match === undefined) return undefined;
    const kind = model.kind(match);
    return { kind, size: kind === "sequence" ? model.size(match) + (part?.leftOutOf(path) ?? 0) : 0 };
  }

  /** Runs several edits. If one throws, the earlier ones are taken back. */
  allOrNothing(run: (writing: WriteOptions) => number): number {
    const text = this.text();
    throwIfErrors(this.base);
    try {
      return run(this.writeOptions());
    } catch (error) {
      if (this.text() !== text) this.readAgain(text);
      throw error;
    }
  }

  private writeOptions({
    variables = this.base.settings.variables,
    values,
    layout = {},
  }: CallOptions = {}): WriteOptions {
    const { tape } = this.base;
    const settings = variables === undefined ? this.base.settings : { ...this.base.settings, variables };
    const style = this.style ?? detectStyle(tape);
    if (tape !== undefined) this.style = style;
    this.cloned ??= clonedTags(tape);
    return {
      style,
      layout,
      settings,
      values: representerFor(style, layout, settings, this.cloned),
      variables: variables && new VariableWriter(tape ? [tape] : [], variables, values),
      isPartial: false,
    };
  }

  /** Makes an edit. `pathsOf` gives the paths of all the entries that it may read or change; with none, any may be. */
  edit(make: Edit, pathsOf: (writing: WriteOptions) => readonly (readonly Segment[])[], options?: CallOptions): number {
    if (this.isEditing) {
      throw new YamlError("bad-edit", "the document is in the middle of another edit", {
        hint: "Edit it before or after that one, not from a toYAML, toJSON or tag that it calls.",
      });
    }
    const writing = this.writeOptions(options);
    this.isEditing = true;
    try {
      const count = unlessRefused(() => this.editPart(make, pathsOf(writing), writing));
      if (count !== undefined) return count;
      const transaction = new Transaction(throwIfErrors(this.current()), writing);
      checkRoom(transaction.parsed.tape, Cost.Node, writing.settings);
      const changed = make(transaction, (path) => path);
      if (transaction.parsed !== this.base) this.restart(transaction.parsed);
      return changed;
    } catch (error) {
      throw withoutOverflow(error);
    } finally {
      this.isEditing = false;
    }
  }

  private editPart(make: Edit, paths: readonly (readonly Segment[])[], writing: WriteOptions): number | undefined {
    const part = this.partAt(paths, false);
    if (part === undefined) return undefined;
    const { root } = this;
    const transaction = new Transaction(part.parsed, { ...writing, isPartial: true });
    const count = make(transaction, (path) => part.pathInCopy(path));
    // If a value's `toYAML` read the document, that parsed it again, and this partial copy is stale.
    if (this.root !== root || !part.accept(transaction)) return undefined;
    this.isAhead ||= transaction.parsed !== part.parsed;
    return count;
  }
}

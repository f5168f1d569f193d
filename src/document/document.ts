import type { SetOptions } from "../edit/assign.js";
import { append, insert, set } from "../edit/assign.js";
import { type CommentChanges, type EntryComments, readComments } from "../edit/comments.js";
import { Editor } from "../edit/editor.js";
import { remove, rename, setComment } from "../edit/entries.js";
import type { MergeOptions } from "../edit/merge.js";
import { merge, mergedPaths } from "../edit/merge.js";
import { copy, type MoveOptions, move } from "../edit/move.js";
import { AT_END, type PartialDocument } from "../edit/partial-document.js";
import { isPlaced } from "../edit/placement.js";
import type { WriteOptions } from "../edit/render.js";
import { nodeFor } from "../edit/render.js";
import type { SortOptions } from "../edit/sort.js";
import { sort } from "../edit/sort.js";
import { isDirect } from "../edit/targets.js";
import type { Transaction } from "../edit/transaction.js";
import type { UpdateOptions } from "../edit/update.js";
import { update } from "../edit/update.js";
import { brand } from "../errors/brand.js";
import type { Encoding } from "../input/decode.js";
import type { Variables } from "../input/load-options.js";
import { checkOptions, refuseOptions } from "../input/options.js";
import { valueAt } from "../load/load.js";
import type { Parsed } from "../load/parsed.js";
import { parsedOf, throwIfErrors } from "../load/parsed.js";
import { isNode, type YamlNode } from "../nodes/nodes.js";
import type { Located } from "../path/locate.js";
import type { PathMatch } from "../path/path.js";
import { Path, type PathLike } from "../path/path.js";
import type { Segment } from "../path/syntax.js";
import type { ResolvedNode } from "../path/tape-model.js";
import type { DumpOptions, LayoutOptions } from "../represent/dump-options.js";
import { layoutIn } from "../represent/dump-options.js";
import { Kind } from "../tape/tape.js";
import { NodeTree } from "../tree/node-tree.js";
import { readingOf } from "../variables/readings.js";
import { dumpOver } from "./dump-over.js";
import type { PatchOperation } from "./patch.js";
import { patch } from "./patch.js";
import { matchOf, ReadableDocument } from "./readable-document.js";

/** How `copy` finds and places an entry. */
export interface CopyOptions extends MoveOptions {
  /** The document to copy from, if it is another. */
  readonly source?: YamlDocument;
}

/**
 * One document of a YAML text. An edit changes only the entries that it names, and returns their number. An edit that
 * cannot be made correctly throws, and leaves the document as it was. Values may be plain values or nodes.
 */
export class YamlDocument extends ReadableDocument {
  /** @internal The document as it was read, until its first edit. */
  private state: { readonly parsed: Parsed; readonly editor?: undefined } | { readonly editor: Editor };

  /** @internal */
  private readonly layout: LayoutOptions | undefined;

  /** @internal */
  constructor(parsed: Parsed, encoding: Encoding, layout?: LayoutOptions) {
    super(encoding);
    this.layout = layout;
    this.state = { parsed, editor: undefined };
  }

  /** Replaces the value at a path, creating missing parents. A key that came by `<<` gets a local override. */
  set(path: PathLike, value: unknown, options: SetOptions = {}): number {
    checkOptions(options);
    // Comments that the caller has put on a node take the place of the entry's own.
    const { before, inline } = (isNode(value) && value.hidden.comments) || {};
    return this.edit(
      path,
      (transaction, segments) => {
        const count = set(transaction, segments, value, options);
        if (
          count > 0 &&
          (before !== undefined || inline !== undefined) &&
          transaction.model()?.select(segments).length === count
        ) {
          setComment(transaction, segments, { before, inline });
        }
        return count;
      },
      (segments) => [isPlaced(options) ? segments.slice(0, -1) : segments],
      options,
    );
  }

  /** Removes the entries at a path, with their comments. A missing path gives 0. */
  delete(path: PathLike): number {
    return this.edit(path, remove);
  }

  /** Gives the entry at a path a new key, in its old place. */
  rename(path: PathLike, key: unknown, options: LayoutOptions = {}): number {
    checkOptions(options);
    return this.edit(path, (transaction, segments) => rename(transaction, segments, key), undefined, options);
  }

  /** Adds an item at the end of the list at a path, creating the list if it is missing or null. */
  append(path: PathLike, value: unknown, options: LayoutOptions = {}): number {
    checkOptions(options);
    return this.edit(
      path,
      (transaction, segments) => append(transaction, segments, value),
      (segments) => [[...segments, AT_END]],
      options,
    );
  }

  /** Adds an item to a list. The path ends in the index that the item is to have. */
  insert(path: PathLike, value: unknown, options: LayoutOptions = {}): number {
    checkOptions(options);
    return this.edit(path, (transaction, segments) => insert(transaction, segments, value), undefined, options);
  }

  /**
   * Lays a mapping over the one at a path, deeply unless `deep` is false; or appends a list's items to the list there.
   */
  merge(path: PathLike, value: unknown, options: MergeOptions = {}): number {
    checkOptions(options);
    refuseOptions(options, ["before", "after", "sorted", "keepTag", "keyOrder"], "Use set for that.");
    return this.edit(
      path,
      (transaction, segments) => merge(transaction, segments, value, options),
      (segments, writing) => mergedPaths(segments, nodeFor(value, { ...writing, variables: undefined }), options),
      options,
    );
  }

  /** Makes the document equal `value` by the fewest edits, and returns how many that took. */
  update(value: unknown, options: UpdateOptions = {}): number {
    checkOptions(options);
    refuseOptions(
      options,
      ["create", "deep", "lists", "before", "after", "sorted", "keepTag"],
      "Use merge or set for that.",
    );
    const variables = options.variables ?? readingOf(this)?.variables;
    return this.edit(Path.root, (transaction) => update(transaction, value, options), undefined, {
      ...options,
      variables,
    });
  }

  /** Moves an entry, with its comments and as it is written. `to` is the path that it is to have, as in JSON Patch. */
  move(from: PathLike, to: PathLike, options: MoveOptions = {}): number {
    checkOptions(options);
    const [own, wanted] = [from, to].map((path) => Path.from(path).segments);
    return this.edit(Path.root, (transaction) => move(transaction, own, wanted, options), undefined, options);
  }

  /** Copies an entry of this document or of `source`, with its comments and as it is written. */
  copy(from: PathLike, to: PathLike, options: CopyOptions = {}): number {
    checkOptions(options);
    const source = options.source === undefined ? undefined : parsedOf(options.source);
    if (source === undefined && options.source !== undefined)
      throw new TypeError('The option "source" of copy must be a document.');
    const [own, wanted] = [from, to].map((path) => Path.from(path).segments);
    return this.edit(
      Path.root,
      (transaction) => copy(transaction, throwIfErrors(source ?? transaction.parsed), own, wanted, options),
      undefined,
      options,
    );
  }

  /**
   * Sorts the entries of the collections at a path, and returns how many collections changed. Each entry keeps its
   * text.
   */
  sort<T = string>(path: PathLike, options: SortOptions<T> = {}): number {
    checkOptions(options);
    return this.edit(path, (transaction, segments) => sort(transaction, segments, options as SortOptions<unknown>));
  }

  /** Applies a JSON Patch (RFC 6902). If an operation fails, none is kept. */
  patch(operations: readonly PatchOperation[]): number {
    return patch(this, this.editor(), operations);
  }

  /** The comments of the first entry that a path matches, or `undefined` if there is none. */
  comment(path: PathLike): EntryComments | undefined {
    const commentsOf = (match: ResolvedNode | undefined): EntryComments | undefined =>
      match && readComments(match.written);
    // A partial copy may lack the comments of an entry that is reached through an alias.
    const near = this.readPart(path, (match) => (match && !isDirect(match) ? undefined : [commentsOf(match)]));
    return near === undefined ? commentsOf(this.matches(path)[0]) : near[0];
  }

  /** Sets or removes the comments of the entries at a path. Whatever the text holds, it stays a comment. */
  setComment(path: PathLike, comments: CommentChanges): number {
    const isValid = ([side, text]: [string, unknown]): boolean =>
      ["before", "inline", "after"].includes(side) && typeof (text ?? "") === "string";
    if (typeof comments !== "object" || comments === null || !Object.entries(comments).every(isValid)) {
      throw new TypeError("setComment takes { before, inline, after }, each a string or null.");
    }
    return this.edit(path, (transaction, segments) => setComment(transaction, segments, comments));
  }

  override get(path: PathLike): unknown {
    const near = this.readPart(path, (match, { parsed }) => [
      match && valueAt(match.tape, match.node, parsed.settings),
    ]);
    return near === undefined ? super.get(path) : near[0];
  }

  override has(path: PathLike): boolean {
    return this.readPart(path, (match) => match !== undefined) ?? super.has(path);
  }

  override select(path: PathLike): PathMatch[] {
    return this.selectInPart(path) ?? super.select(path);
  }

  override locate(path: PathLike): Located {
    const [match] = this.selectInPart(path) ?? [];
    return match === undefined ? super.locate(path) : { ...match, exact: true };
  }

  override toString(): string {
    return this.state.editor ? this.state.editor.text() : this.state.parsed.source.text;
  }

  /** @internal Runs edits, and undoes them all if one fails. */
  "~allOrNothing"(run: () => number): number {
    return this.editor().allOrNothing(run);
  }

  /** @internal `update` with a value that is made of this document's nodes. */
  "~updateTo"(target: unknown, untouched: ReadonlySet<unknown>, options: LayoutOptions): number {
    return this.edit(
      Path.root,
      (transaction) => update(transaction, target, {}, untouched),
      undefined,
      layoutIn(options),
    );
  }

  /** @internal See {@link dumpOver}. It is a method so that `yamlwright/node` needs no copy of what it uses. */
  "~dumpOver"(others: readonly YamlDocument[], value: YamlNode | string, options: DumpOptions): string {
    return dumpOver(
      [this, ...others].map((doc) => doc.current()),
      value,
      options,
    );
  }

  /** @internal */
  protected current(): Parsed {
    return this.state.editor ? this.state.editor.current() : this.state.parsed;
  }

  /** @internal */
  private readPart<T>(
    path: PathLike,
    read: (match: ResolvedNode | undefined, part: PartialDocument) => T,
    isPlaced = false,
  ): T | undefined {
    return this.state.editor?.readPart(Path.from(path).segments, read, isPlaced);
  }

  /** @internal A partial copy has true positions only in the entry at its path, so aliases need the whole document. */
  private selectInPart(path: PathLike): PathMatch[] | undefined {
    return this.readPart(
      path,
      (match, part) => {
        if (match === undefined) return [];
        const { tape, node } = match;
        const hasAlias =
          tape.hasAliases && [...tape.subtreeOf(node)].some((inner) => tape.kindOf(inner) === Kind.Alias);
        const keys = isDirect(match) && !hasAlias ? part.keysOf(Path.from(path).segments, match) : undefined;
        return keys && [matchOf(match, new NodeTree(part.parsed.settings), keys)];
      },
      true,
    );
  }

  /** @internal */
  private editor(): Editor {
    const editor = this.state.editor ? this.state.editor : new Editor(this.state.parsed);
    this.state = { editor };
    return editor;
  }

  /** @internal `pathsOf` gives the paths that the edit reads, if they are not just its own. */
  private edit(
    path: PathLike,
    make: (transaction: Transaction, segments: readonly Segment[]) => number,
    pathsOf?: (segments: readonly Segment[], writing: WriteOptions) => (readonly Segment[])[],
    options: LayoutOptions & { readonly variables?: Variables } = {},
  ): number {
    const { segments } = Path.from(path);
    return this.editor().edit(
      (transaction, local) => make(transaction, local(segments)),
      (writing) => pathsOf?.(segments, writing) ?? [segments],
      {
        variables: options.variables,
        values: readingOf(this)?.values,
        layout: { ...this.layout, ...layoutIn(options) },
      },
    );
  }

  /** @internal */
  static readonly brand: symbol = /* @__PURE__ */ brand(YamlDocument, "YamlDocument", (doc) => ({
    text: String(doc),
  }));
}

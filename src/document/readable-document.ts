import type { KeyPath, YamlError } from "../errors/error.js";
import type { Encoding } from "../input/decode.js";
import type { LoadOptions } from "../input/load-options.js";
import { checkOptions } from "../input/options.js";
import { valueAt, valueSettings } from "../load/load.js";
import type { Parsed } from "../load/parsed.js";
import { reread, throwIfErrors } from "../load/parsed.js";
import type { Alias, YamlNode } from "../nodes/nodes.js";
import type { Located } from "../path/locate.js";
import { Path, type PathLike, type PathMatch } from "../path/path.js";
import { keysAt } from "../path/path-at.js";
import { firstAliasTo, keysTo, type ResolvedNode, TapeModel } from "../path/tape-model.js";
import type { YamlWarning } from "../report/warning.js";
import { warningsOf } from "../report/warnings.js";
import { type Directive, Layout } from "../tape/tape.js";
import { NodeTree } from "../tree/node-tree.js";
import { noteReading } from "../variables/readings.js";

/** The options under which a text has to be read again. */
const PARSING = /^(?:max\w+|filename|lenient|references|requireDocument)$/;

/** The read-only methods of a document. */
export abstract class ReadableDocument {
  /** The encoding of the bytes that it was read from; `"utf-8"` for a string. */
  readonly encoding: Encoding;
  /** @internal The nodes handed out since the last edit. */
  private nodes: { readonly of: Parsed; readonly tree: NodeTree } | undefined = undefined;

  /** @internal */
  constructor(encoding: Encoding) {
    this.encoding = encoding;
  }

  /** @internal The document with all its edits so far. */
  protected abstract current(): Parsed;

  /** @internal */
  get "~parsed"(): Parsed {
    return this.current();
  }

  /** The top node, or `null` if the text holds only comments or nothing. */
  get root(): YamlNode | null {
    const { tape } = this.current();
    return tape === undefined ? null : this.tree().nodeAt(tape, Layout.Root);
  }

  /** The mistakes that `recover: true` read past. */
  get errors(): readonly YamlError[] {
    return this.current().errors;
  }

  /** What is valid but probably not meant, such as `no` for a country. It is worked out on first use. */
  get warnings(): readonly YamlWarning[] {
    return warningsOf(this.current());
  }

  /** The `%` lines before the document. */
  get directives(): readonly Directive[] {
    return this.current().tape?.directives ?? [];
  }

  /** The value, as `load` gives it. `options` are laid over those that the document was parsed with. */
  toJS(options?: LoadOptions): unknown {
    const parsed = throwIfErrors(this.current());
    const { tape } = parsed;
    if (options?.frontMatter) checkOptions(options, parsed.settings.frontMatter);
    if (options === undefined) return tape === undefined ? null : valueAt(tape, Layout.Root, parsed.settings);
    const settings = valueSettings({ ...parsed.settings, ...options });
    if (options.variables !== undefined) Object.assign(settings, { variables: noteReading(this, options.variables) });
    const own = Object.keys(options).some((name) => PARSING.test(name)) ? reread(parsed, settings) : parsed;
    return own.tape === undefined ? null : valueAt(own.tape, Layout.Root, settings);
  }

  /** The value of the first match, or `undefined` if there is none. */
  get(path: PathLike): unknown {
    const [match] = this.matches(path);
    return match && valueAt(match.tape, match.node, this.current().settings);
  }

  /** Whether the path matches anything. */
  has(path: PathLike): boolean {
    return this.matches(path).length > 0;
  }

  /** Every match, with its node and the path that leads to it. */
  select(path: PathLike): PathMatch[] {
    // Callers change these nodes and hand them to `set`, so each call gets its own.
    const tree = new NodeTree(this.current().settings);
    return this.matches(path).map((match) => matchOf(match, tree));
  }

  /** The first match or, if the path is missing, its nearest ancestor that exists. */
  locate(path: PathLike): Located {
    const { segments } = Path.from(path);
    const { tape, settings } = this.current();
    if (tape === undefined) return { path: Path.root, node: null, exact: false };
    const { match, depth } = new TapeModel(tape, settings).nearest(segments);
    const tree = new NodeTree(settings);
    const alias = firstAliasTo(match);
    return {
      ...matchOf(match, tree),
      exact: depth === segments.length,
      ...(alias && { alias: tree.nodeAt(alias.tape, alias.node) as Alias }),
    };
  }

  /** The path of the innermost entry at an offset in the input. Between entries, it is their parent's. */
  pathAt(offset: number): Path {
    if (!Number.isInteger(offset)) throw new TypeError("pathAt takes an offset into the text, as a whole number.");
    const { tape, source } = this.current();
    return tape === undefined ? Path.root : Path.from(keysAt(tape, offset - source.offset));
  }

  /** The text, byte for byte as it was read but for the edits. */
  toString(): string {
    return this.current().source.text;
  }

  /** The value, so that `JSON.stringify` gives that. */
  toJSON(): unknown {
    return this.toJS();
  }

  /** The root, so that `dump` writes a document with its comments and styles. */
  toYAML(): YamlNode | null {
    const { tape, settings } = throwIfErrors(this.current());
    return tape === undefined ? null : new NodeTree(settings).nodeAt(tape, Layout.Root);
  }

  /** @internal */
  protected matches(path: PathLike): ResolvedNode[] {
    const { segments } = Path.from(path);
    const { tape, settings } = this.current();
    return tape === undefined ? [] : new TapeModel(tape, settings).select(segments);
  }

  /** @internal */
  private tree(): NodeTree {
    const parsed = this.current();
    if (this.nodes?.of !== parsed) this.nodes = { of: parsed, tree: new NodeTree(parsed.settings) };
    return this.nodes.tree;
  }
}

/** The public form of a match. */
export function matchOf(match: ResolvedNode, tree: NodeTree, keys: KeyPath = keysTo(match)): PathMatch {
  const { member } = match;
  return {
    path: Path.from(keys),
    node: tree.nodeAt(match.tape, match.node),
    ...(member && { key: tree.nodeAt(member.tape, member.key) }),
  };
}

import { brand } from "../errors/brand.js";
import type { LoadSettings } from "../input/load-options.js";
import { fullTag } from "../schema/tag-names.js";
import type { NodeRef } from "../tape/tape.js";
import { didYouMean } from "../text/nearest.js";
import { positionAt } from "../text/source.js";
import { type Comments, commentsFrom, type Trivia, triviaAt, triviaFrom } from "./comments.js";
import type { CollectionStyle, ScalarStyle } from "./styles.js";

/** A node of a YAML document, parsed or built by hand. Changing one does not touch the document it came from. */
export type YamlNode = Scalar | Mapping | Sequence | Alias;

/** A key and its value. */
export interface Entry {
  key: YamlNode;
  value: YamlNode;
}

/** What any node may be given when it is built by hand. */
export interface NodeOptions<Style> {
  /** `!Ref`, `!!str`, or a tag in full. */
  readonly tag?: string;
  readonly anchor?: string;
  /** Left out, `dump` chooses. A style that cannot hold the value gives way to one that can. */
  readonly style?: Style;
  readonly comments?: Comments;
}

/** @internal A node's internal state. It has a getter, so that either build can read it. */
export interface Hidden {
  origin?: NodeRef;
  /** The options that it was read with. */
  options?: LoadSettings;
  comments?: Comments;
  /** The original comment text, reused while `comments` still match it. Overrides the comments at `origin`. */
  trivia?: Trivia;
  /** The value that a scalar's `text` represents. If `value` is changed, the text is no longer used. */
  spelled?: { readonly value: unknown };
  /** Builds a parsed collection's children, or a parsed alias's target, when first asked. */
  build?: () => unknown;
  built?: unknown;
  /** The value that the node stands for, to pass to `anchorName`. */
  subject?: unknown;
  /** Whether it was made from `subject` for one call, so that nobody can have changed it since. */
  isFromValue?: boolean;
}

const OPTION_NAMES: readonly string[] = ["tag", "anchor", "style", "comments", "text"];
const SCALAR_STYLES: readonly ScalarStyle[] = ["plain", "single", "double", "literal", "folded"];
const COLLECTION_STYLES: readonly CollectionStyle[] = ["block", "flow"];

/** What all nodes share. */
export abstract class BaseNode<Style> {
  /** The tag in full, if one is written. */
  tag: string | undefined;
  anchor: string | undefined;
  style: Style | undefined;
  readonly #hidden: Hidden;

  constructor(options: NodeOptions<Style>, styles: readonly Style[]) {
    const { tag, anchor, style, comments } = options;
    for (const name of Object.keys(options)) {
      if (!OPTION_NAMES.includes(name))
        throw new TypeError(`A node has no option "${name}". ${didYouMean(name, OPTION_NAMES, 9)}`);
    }
    if (style !== undefined && !styles.includes(style))
      throw new TypeError(`This node's style must be one of ${styles.join(", ")}.`);
    if (typeof (comments ?? {}) !== "object")
      throw new TypeError("A node's comments must be { before, inline, after }.");
    this.tag = tag === undefined ? undefined : fullTag(tag);
    this.anchor = anchor;
    this.style = style;
    this.#hidden = {
      origin: undefined,
      options: undefined,
      comments: comments && { ...comments },
      spelled: undefined,
      build: undefined,
      built: undefined,
    };
  }

  /** @internal */
  get hidden(): Hidden {
    return this.#hidden;
  }

  /** The node's comments. Change them in place, or assign new ones. */
  get comments(): Comments {
    this.hidden.comments ??= commentsFrom(parsedTrivia(this.hidden));
    return this.hidden.comments;
  }

  set comments(comments: Comments) {
    this.hidden.comments = comments;
  }

  /** For a parsed node, the offset in the input where its content starts, after any anchor and tag. */
  get start(): number | undefined {
    const { origin } = this.hidden;
    return origin && origin.tape.source.offset + origin.tape.startOf(origin.node);
  }

  /** For a parsed node, the offset just past its content. */
  get end(): number | undefined {
    const { origin } = this.hidden;
    return origin && origin.tape.source.offset + origin.tape.endOf(origin.node);
  }

  /** The line of `start`, counted from 1. */
  get line(): number | undefined {
    const { origin } = this.hidden;
    return origin && positionAt(origin.tape.source, origin.tape.startOf(origin.node)).line;
  }

  /** The column of `start`, counted from 1. */
  get column(): number | undefined {
    const { origin } = this.hidden;
    return origin && positionAt(origin.tape.source, origin.tape.startOf(origin.node)).column;
  }

  /** The text from `start` to `end`, as it is written. */
  get source(): string | undefined {
    const { origin } = this.hidden;
    return origin?.tape.textOf(origin.node);
  }

  /** @internal */
  static readonly brand: symbol = /* @__PURE__ */ brand(BaseNode, "Node", shown);
}

/** What a log shows of a node: its content, which may be behind a getter, and whatever else is set. */
function shown(node: object): object {
  const names = ["value", "text", "entries", "items", "name", "tag", "anchor", "style", "line", "column"];
  const fields = names.map((name) => [name, Reflect.get(node, name)]);
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined));
}

function parsedTrivia({ trivia, origin }: Hidden): Trivia | undefined {
  return trivia ?? (origin && triviaAt(origin));
}

/** A node's lazily built children or alias target, built on first use. */
function built<T>(hidden: Hidden): T {
  if (hidden.build !== undefined) keep(hidden, hidden.build());
  return hidden.built as T;
}

function keep(hidden: Hidden, value: unknown): void {
  hidden.built = value;
  hidden.build = undefined;
}

/** A string, number, boolean or null, or a value of another type that is written as text. */
export class Scalar<T = unknown> extends BaseNode<ScalarStyle> {
  readonly kind = "scalar";
  /** The typed value. Under a tag with no definition it is the text. */
  value: T;
  /** The content before typing: `0x1F` where `value` is 31. `dump` writes it for as long as `value` is unchanged. */
  readonly text: string;

  /** Give `text` to choose the value's spelling. It is trusted to read as `value`. */
  constructor(value: T, options: NodeOptions<ScalarStyle> & { readonly text?: string } = {}) {
    super(options, SCALAR_STYLES);
    this.value = value;
    this.text = options.text ?? String(value);
    if (options.text !== undefined) this.hidden.spelled = { value };
  }

  /** @internal */
  static override readonly brand: symbol = /* @__PURE__ */ brand(Scalar, "Scalar");
}

/** Keys and their values, in order. A `<<` key is an entry like any other. */
export class Mapping extends BaseNode<CollectionStyle> {
  readonly kind = "mapping";

  constructor(entries: Iterable<Entry> = [], options: NodeOptions<CollectionStyle> = {}) {
    super(options, COLLECTION_STYLES);
    this.entries = Symbol.iterator in entries ? [...entries] : [entries];
    if (!this.entries.every((entry) => typeof entry === "object" && "key" in entry && "value" in entry)) {
      throw new TypeError("A Mapping takes a list of { key, value }. To make one from an object or a Map, use toNode.");
    }
  }

  /** The entries as they are written. */
  get entries(): Entry[] {
    return built(this.hidden);
  }

  set entries(entries: Entry[]) {
    keep(this.hidden, entries);
  }

  /** @internal */
  static override readonly brand: symbol = /* @__PURE__ */ brand(Mapping, "Mapping");
}

/** A list. */
export class Sequence extends BaseNode<CollectionStyle> {
  readonly kind = "sequence";

  constructor(items: Iterable<YamlNode> = [], options: NodeOptions<CollectionStyle> = {}) {
    super(options, COLLECTION_STYLES);
    this.items = [...items];
  }

  /** The items as they are written. */
  get items(): YamlNode[] {
    return built(this.hidden);
  }

  set items(items: YamlNode[]) {
    keep(this.hidden, items);
  }

  /** @internal */
  static override readonly brand: symbol = /* @__PURE__ */ brand(Sequence, "Sequence");
}

/** `*name`: another use of an anchored node. */
export class Alias extends BaseNode<never> {
  readonly kind = "alias";
  name: string;

  /** Give the anchor's name, or the anchored node itself. */
  constructor(to: string | YamlNode, options: { readonly comments?: Comments } = {}) {
    super({ comments: options.comments }, []);
    const name = typeof to === "string" ? to : to.anchor;
    if (name === undefined) throw new TypeError("The node that an alias refers to must have an anchor.");
    this.name = name;
    if (typeof to !== "string") this.target = to;
  }

  /** The anchored node, if it is known. */
  get target(): YamlNode | undefined {
    return built(this.hidden);
  }

  set target(target: YamlNode | undefined) {
    keep(this.hidden, target);
  }

  /** @internal */
  static override readonly brand: symbol = /* @__PURE__ */ brand(Alias, "Alias");
}

/** Whether a value is a node, from either build. */
export const isNode = (value: unknown): value is YamlNode =>
  // The check behind `instanceof` is shared by every class, which makes it several times slower than this one.
  typeof value === "object" && value !== null && BaseNode.brand in value;

/** Whether a scalar's `text` still spells its value. */
export const isSpelled = (scalar: Scalar): boolean =>
  scalar.hidden.spelled !== undefined && Object.is(scalar.hidden.spelled.value, scalar.value);

/** @internal The comment lines to write for a node. */
export function triviaOf({ hidden }: YamlNode): Trivia | undefined {
  const parsed = parsedTrivia(hidden);
  return hidden.comments === undefined ? parsed : triviaFrom(hidden.comments, parsed);
}

/** A key node's name, as paths and objects know it. A collection has none. */
export function nameOf(key: YamlNode): string | undefined {
  const scalar = key.kind === "alias" ? key.target : key;
  if (scalar?.kind !== "scalar") return undefined;
  return isSpelled(scalar) ? scalar.text : String(scalar.value);
}

/**
 * Whether a key node is a `<<` that merges. One read with `merge: false` does not, and one built by hand needs
 * `style: "plain"`.
 */
export function isMergeNode(key: YamlNode): boolean {
  if (key.kind !== "scalar" || key.hidden.options?.merge === false) return false;
  return key.tag === undefined ? key.value === "<<" && key.style === "plain" : key.tag === fullTag("!!merge");
}

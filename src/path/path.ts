import { brand } from "../errors/brand.js";
import { YamlError } from "../errors/error.js";
import type { YamlNode } from "../nodes/nodes.js";
import type { Located } from "./locate.js";
import { nearestIn } from "./locate.js";
import { matchesPlace } from "./matches.js";
import type { NodeCursor } from "./node-model.js";
import { modelOf, segmentsTo } from "./node-model.js";
import { parseSegments } from "./parse.js";
import { indexOfToken, pointerTokens, printPointer } from "./pointer.js";
import { printSegments } from "./print.js";
import { selectAll } from "./select.js";
import { keySelector, type Segment, segmentOf, singleKey, WILDCARD } from "./syntax.js";

/** A path in any of its forms: JSONPath text, an array of keys and indexes, or a `Path`. */
export type PathLike = string | readonly (string | number)[] | Path;

/** A place that a path selects. */
export interface PathMatch {
  /** The keys and indexes that lead to it. */
  readonly path: Path;
  /** The node there. Where that is an alias, its target. */
  readonly node: YamlNode;
  /** The key node, if the place is in a mapping. */
  readonly key?: YamlNode;
}

function wrongArgument(wanted: string, value: unknown): YamlError {
  const found = value === null || value === undefined || typeof value === "number" ? value : `of type ${typeof value}`;
  const hint = `Write a path as "a.b[0]", ["a", "b", 0] or Path.root.child("a").child("b").index(0).`;
  return new YamlError("bad-path", `${wanted}, but this one is ${found}`, { hint });
}

function checkedName(name: string): string {
  if (typeof name !== "string") throw wrongArgument("a key must be a string", name);
  return name;
}

/** A number in an array is an index on a sequence, and on a mapping the key with that text. */
function segmentOfKey(key: string | number): Segment {
  if (typeof key === "string") return segmentOf(keySelector(key, undefined));
  if (!Number.isFinite(key)) throw wrongArgument("a step of a path must be a string or a finite number", key);
  return segmentOf(keySelector(String(key), Number.isSafeInteger(key) ? key + 0 : undefined));
}

/** A path to places in a document or a value. It is immutable, so paths can share a prefix. */
export class Path {
  /** `$`: the path of the whole document, and the start of every built path. */
  static readonly root: Path = /* @__PURE__ */ new Path([]);

  /** @internal */
  readonly segments: readonly Segment[];

  private constructor(segments: readonly Segment[]) {
    this.segments = segments;
  }

  /** Reads RFC 9535 JSONPath, or a short form such as `a.b[0]`. Malformed text is a `bad-path` error. */
  static parse(text: string): Path {
    if (typeof text !== "string") throw wrongArgument("the text of a path must be a string", text);
    return new Path(parseSegments(text));
  }

  /** Reads a JSON Pointer, such as `/a/0`. A number in it is an index on a sequence, and a key on a mapping. */
  static fromPointer(pointer: string): Path {
    if (typeof pointer !== "string") throw wrongArgument("a pointer must be a string", pointer);
    return Path.from(pointerTokens(pointer).map((token) => indexOfToken(token) ?? token));
  }

  /** The `Path` for any form of a path. */
  static from(path: PathLike): Path {
    if (typeof path === "string") return Path.parse(path);
    if (Array.isArray(path)) {
      const segments: Segment[] = [];
      for (const key of path) segments.push(segmentOfKey(key));
      return new Path(segments);
    }
    if (path instanceof Path) return path;
    throw wrongArgument("a path must be a string, an array or a Path", path);
  }

  /** The keys and indexes of a path that holds nothing else, or undefined. */
  get keys(): (string | number)[] | undefined {
    const keys: (string | number)[] = [];
    for (const segment of this.segments) {
      const { name, index } = singleKey(segment) ?? {};
      // `007` stays text, since the number would name another key.
      const key = name === undefined || (index !== undefined && name === String(index)) ? index : name;
      if (key === undefined) return undefined;
      keys.push(key);
    }
    return keys;
  }

  /** Adds `.name`: the value under a key, whatever characters the key holds. */
  child(name: string): Path {
    return this.extended(segmentOf(keySelector(checkedName(name), undefined)));
  }

  /** Adds `[index]`: an item of a sequence, counted from the end if negative. */
  index(index: number): Path {
    if (!Number.isSafeInteger(index)) throw wrongArgument("an index must be a whole number", index);
    return this.extended(segmentOf(keySelector(undefined, index + 0)));
  }

  /** Adds `[*]`: every item of a sequence or value of a mapping. */
  all(): Path {
    return this.extended(segmentOf(WILDCARD));
  }

  /** Adds `..name`: the values under that key at any depth. With no name, everything at any depth. */
  descendant(name?: string): Path {
    return this.extended(segmentOf(name === undefined ? WILDCARD : keySelector(checkedName(name), undefined), true));
  }

  /** Whether this path selects the place that `concrete` names. Throws if that depends on the data. */
  matches(concrete: PathLike): boolean {
    return matchesPlace(this.segments, Path.from(concrete).segments);
  }

  /** Every match at or below `node`, which stands for `$`. Aliases and merges are followed. */
  select(node: YamlNode | null): PathMatch[] {
    // The root of an empty document.
    if (node === null) return [];
    const model = modelOf(node, "select");
    return selectAll(this.segments, model.root, model).map(Path.matchAt);
  }

  /** The first match at or below `node`, which stands for `$`, or else its nearest ancestor that exists. */
  locate(node: YamlNode | null): Located {
    if (node === null) return { path: Path.root, node, exact: false };
    const model = modelOf(node, "locate");
    const { match, depth } = nearestIn(this.segments, model.root, model);
    return { ...Path.matchAt(match), exact: depth === this.segments.length };
  }

  /** The path as text, such as `$.a[2].b`, with quotes only where they are needed. */
  toString(): string {
    return printSegments(this.segments);
  }

  /** The path as a JSON Pointer. Anything but keys and non-negative indexes is a `bad-path` error. */
  toPointer(): string {
    return printPointer(this.keys);
  }

  /** The same as `toString`, so that a path in JSON or YAML output can be read again. */
  toJSON(): string {
    return this.toString();
  }

  private static matchAt(cursor: NodeCursor): PathMatch {
    const match = { path: new Path(segmentsTo(cursor)), node: cursor.node };
    return cursor.key === undefined ? match : { ...match, key: cursor.key };
  }

  private extended(segment: Segment): Path {
    return new Path([...this.segments, segment]);
  }

  /** @internal */
  static readonly brand: symbol = /* @__PURE__ */ brand(Path, "Path");
}

// What changed between two versions, by meaning.

import { type Child, Comparison, type Level } from "../compare/comparison.js";
import { type DiffOptions, matchDocuments, matcherFor, readVersion } from "../compare/versions.js";
import type { YamlDocument } from "../document/document.js";
import { type KeyPath, withoutOverflow } from "../errors/error.js";
import type { Input } from "../input/decode.js";
import { loadSettings } from "../input/load-options.js";
import type { Parsed } from "../load/parsed.js";
import { Path } from "../path/path.js";
import { isEmptyDocument } from "../rules/empty-document.js";
import { Layout, type Tape } from "../tape/tape.js";
import { followed } from "../tree/members.js";
import { NodeTree } from "../tree/node-tree.js";
import type { YamlNode } from "../tree/nodes.js";

/** A version of a file: its text, its one document, or its documents. */
export type Version = Input | YamlDocument | readonly YamlDocument[];

/** One difference between two versions. */
export interface Change {
  /** Only a list item can `"move"`. */
  readonly type: "add" | "remove" | "change" | "move";
  /** The document's index, from 0. Like `path`, it is the one in `after` unless the entry was removed. */
  readonly document: number;
  readonly path: Path;
  /** The old value. For an alias it is the node that the alias stands for. */
  readonly before?: YamlNode;
  readonly after?: YamlNode;
}

/** Where a value is in one version. */
interface Place {
  readonly document: number;
  readonly keys: KeyPath;
  readonly node: YamlNode;
}

/** The root of each document, with its index as its step. An empty one among others, such as a final `---`, is left out. */
export function rootsOf(documents: readonly Parsed[]): Child[] {
  return documents.flatMap(({ tape, settings }, step) => {
    return isEmptyDocument(tape) ? [] : [{ step, node: new NodeTree(settings).nodeAt(tape as Tape, Layout.Root) }];
  });
}

class ChangeList {
  readonly changes: Change[] = [];

  constructor(private readonly comparison: Comparison) {}

  private add(type: Change["type"], before: Place | undefined, after: Place | undefined): void {
    const { document, keys } = (after ?? before) as Place;
    const nodes = { ...(before && { before: followed(before.node) }), ...(after && { after: followed(after.node) }) };
    this.changes.push({ type, document, path: Path.from(keys), ...nodes });
  }

  /** Lists the changes of one level in the new order. What was removed comes after the entry that it followed. */
  addLevel({ old, fresh, origins, moved }: Level, before?: Place, after?: Place): void {
    const place = (parent: Place | undefined, { step, node }: Child): Place =>
      parent ? { ...parent, keys: [...parent.keys, step], node } : { document: step as number, keys: [], node };
    const kept = new Set(origins);
    const addRemoved = (from: number): void => {
      for (let at = from; at < old.length && !kept.has(at); at++) this.add("remove", place(before, old[at]), undefined);
    };
    addRemoved(0);
    for (const [index, origin] of origins.entries()) {
      const to = place(after, fresh[index]);
      if (origin === undefined) {
        this.add("add", undefined, to);
        continue;
      }
      const from = place(before, old[origin]);
      if (moved.has(index)) this.add("move", from, to);
      if (!this.comparison.compare(from.node, to.node, (level) => this.addLevel(level, from, to)))
        this.add("change", from, to);
      addRemoved(origin + 1);
    }
  }
}

/** The changes between two versions that have been read. */
export function changesBetween(before: readonly Parsed[], after: readonly Parsed[], options?: DiffOptions): Change[] {
  const matcher = matcherFor("loaded", options);
  const list = new ChangeList(new Comparison(matcher));
  const [old, fresh] = [rootsOf(before), rootsOf(after)];
  const [oldRoots, newRoots] = [old, fresh].map((roots) => roots.map(({ node }) => node));
  try {
    list.addLevel({ old, fresh, origins: matchDocuments(matcher, oldRoots, newRoots), moved: new Set() });
  } catch (error) {
    throw withoutOverflow(error);
  }
  return list.changes;
}

/**
 * Lists what changed, in the order of `after`. Layout, comments and the order of keys and documents are no changes.
 * @example diff("a: 1\nb: [x]\n", "b:\n- x\na: 2\n").map(({ type, path }) => `${type} ${path}`) // ["change $.a"]
 */
export function diff(before: Version, after: Version, options?: DiffOptions): Change[] {
  const settings = loadSettings(options);
  return changesBetween(readVersion(before, settings), readVersion(after, settings), options);
}

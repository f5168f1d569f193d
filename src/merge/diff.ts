// What changed between two versions, by meaning.

import { type Child, Comparison, type Level } from "../compare/comparison.js";
import { type DiffOptions, readVersion } from "../compare/versions.js";
import type { YamlDocument } from "../document/document.js";
import { type KeyPath, withoutOverflow } from "../errors/error.js";
import { cached } from "../input/cached.js";
import type { Input } from "../input/decode.js";
import { type LoadSettings, loadSettings } from "../input/load-options.js";
import { refuseOptions } from "../input/options.js";
import type { Parsed } from "../load/parsed.js";
import { followed } from "../nodes/members.js";
import type { YamlNode } from "../nodes/nodes.js";
import { Path } from "../path/path.js";
import { NodeTree } from "../tree/node-tree.js";

/** A version of a file: its text, its one document, or its documents. */
export type Version = Input | YamlDocument | readonly YamlDocument[];

/** One difference between two versions. */
export interface Change {
  /** Only a list item, or a document that is no resource, can `"move"`. */
  readonly type: "add" | "remove" | "change" | "move";
  /** The document's index, from 0. Like `path`, it is the one in `after` unless the entry was removed. */
  readonly document: number;
  readonly path: Path;
  /** The old value. For an alias it is the node that the alias stands for. */
  readonly before?: YamlNode;
  readonly after?: YamlNode;
}

/** The changes between two versions that have been read. */
export function changesBetween(before: readonly Parsed[], after: readonly Parsed[], options?: DiffOptions): Change[] {
  const comparison = new Comparison(options);
  const changes: Change[] = [];
  const trees = new Map<LoadSettings, NodeTree>();
  const nodeOf = ({ tape, node, settings }: Child): YamlNode =>
    followed(cached(trees, settings, () => new NodeTree(settings)).nodeAt(tape, node));
  /** `above` has the document's index, and then the steps to the parent. */
  const add = (type: Change["type"], above: KeyPath, old: Child | undefined, fresh?: Child): void => {
    const [document, ...keys] = [...above, ((fresh ?? old) as Child).step];
    const nodes = { ...(old && { before: nodeOf(old) }), ...(fresh && { after: nodeOf(fresh) }) };
    changes.push({ type, document: document as number, path: Path.from(keys), ...nodes });
  };
  /** Lists the changes of one level in the new order. What was removed comes after the entry that it followed. */
  const addLevel = ({ old, fresh, origins, moved }: Level, from: KeyPath, to: KeyPath): void => {
    const kept = new Set(origins);
    const addRemoved = (start: number): void => {
      for (let at = start; at < old.length && !kept.has(at); at++) add("remove", from, old[at]);
    };
    addRemoved(0);
    for (const [index, origin] of origins.entries()) {
      const [had, has] = [old[origin ?? -1], fresh[index]];
      if (had === undefined || moved.has(index)) add(had ? "move" : "add", to, had, has);
      if (origin === undefined) continue;
      if (!comparison.compare(had, has, (level) => addLevel(level, [...from, had.step], [...to, has.step])))
        add("change", to, had, has);
      addRemoved(origin + 1);
    }
  };
  try {
    addLevel(comparison.documentsOf(before, after), [], []);
  } catch (error) {
    throw withoutOverflow(error);
  }
  return changes;
}

/**
 * Lists what changed, in the order of `after`. Layout, comments and the order of keys and resources are ignored.
 * @example diff("a: 1\nb: [x]\n", "b:\n- x\na: 2\n").map(({ type, path }) => `${type} ${path}`) // ["change $.a"]
 */
export function diff(before: Version, after: Version, options?: DiffOptions): Change[] {
  refuseOptions(
    options,
    ["variables"],
    "Versions are compared as they are written, so that no variable's value is shown.",
  );
  const settings = loadSettings(options);
  return changesBetween(readVersion(before, options, settings), readVersion(after, options, settings), options);
}

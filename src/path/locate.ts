// The place that a path leads to or, failing that, the nearest one above it, in any kind of tree.

import { withoutOverflow } from "../errors/error.js";
import type { Alias, YamlNode } from "../nodes/nodes.js";
import type { Span } from "../text/source.js";
import type { Model } from "./model.js";
import type { Path } from "./path.js";
import { selectFrom } from "./select.js";
import type { Segment } from "./syntax.js";

/** The place that a path leads to, or the nearest one above it. */
export interface Location {
  readonly path: Path;
  /** `null` only in a document that has no content. */
  readonly node: YamlNode | null;
  /** The key node, if the place is in a mapping. */
  readonly key?: YamlNode;
  /** From a document's `locate`: the first alias that the path went through, if any. `node` is then at its anchor. */
  readonly alias?: Alias;
  /** Whether the whole path exists. */
  readonly exact: boolean;
}

/** What `locate` gives: a `Location` whose `node` is known not to be `null` once `exact` has been tested. */
export type Located = Location & ({ readonly exact: true; readonly node: YamlNode } | { readonly exact: false });

/** The first match of the longest prefix of a path that matches anything, and that prefix's length in segments. */
export interface Nearest<N> {
  readonly match: N;
  readonly depth: number;
}

/** Follows a path from `root` for as long as it matches anything. `span` is where a stack overflow is reported. */
export function nearestIn<N>(segments: readonly Segment[], root: N, model: Model<N>, span?: Span): Nearest<N> {
  let matches = [root];
  try {
    for (const [depth, segment] of segments.entries()) {
      const next = selectFrom([segment], matches, root, model);
      if (next.length === 0) return { match: matches[0], depth };
      matches = next;
    }
  } catch (error) {
    throw withoutOverflow(error, span);
  }
  return { match: matches[0], depth: segments.length };
}

import { type NodeId, Style, type Tape } from "../tape/tape.js";

/** How a scalar is written: bare, in quotes, or as a `|` or `>` block. */
export type ScalarStyle = "plain" | "single" | "double" | "literal" | "folded";

/** How a collection is written: by indentation, or in brackets. */
export type CollectionStyle = "block" | "flow";

const NAMES: Readonly<Record<Style, ScalarStyle | CollectionStyle>> = {
  [Style.Plain]: "plain",
  [Style.Single]: "single",
  [Style.Double]: "double",
  [Style.Literal]: "literal",
  [Style.Folded]: "folded",
  [Style.Block]: "block",
  [Style.Flow]: "flow",
};

/** The public name of a node's style. */
export const styleName = (tape: Tape, node: NodeId): ScalarStyle | CollectionStyle => NAMES[tape.styleOf(node)];

// Finds the anchors that merging by entry gets wrong: one side's alias would lose its anchor, or mean another.

import { YamlError } from "../errors/error.js";
import type { LoadSettings } from "../input/load-options.js";
import { tapesOf } from "../parse/parser.js";
import { Kind, type NodeId, type NodeRef, type Tape } from "../tape/tape.js";
import { sourceOf } from "../text/source.js";

/** Each `&` and `*` of a document. */
function* usesIn(tape: Tape): Generator<[sign: string, name: string, node: NodeId]> {
  for (const node of tape.nodesIn()) {
    const anchor = tape.propertiesOf(node)?.anchor;
    if (anchor !== undefined) yield ["&", anchor, node];
    else if (tape.kindOf(node) === Kind.Alias) yield ["*", tape.aliasName(node), node];
  }
}

/** For each name, its signs in order, such as `&**`. */
function signsOf(tape: Tape): Map<string, string> {
  const signs = new Map<string, string>();
  for (const [sign, name] of usesIn(tape)) signs.set(name, (signs.get(name) ?? "") + sign);
  return signs;
}

/** The sides' uses of each name that the merge uses before defining it, or defines twice, when neither side does so. */
export function conflictingAnchors(merged: string, sides: readonly Tape[], settings: LoadSettings): NodeRef[] {
  if (!sides.some((tape) => tape.hasAliases)) return [];
  const known = sides.map(signsOf);
  // Compare only the pattern of definitions, since a side may use a reference's anchor, or redefine a name.
  const shape = (signs = ""): string => signs.replace(/\*+/g, "*").replace(/&\*/g, "&");
  const names = new Set<string>();
  try {
    for (const tape of tapesOf(sourceOf(merged), settings))
      for (const [name, signs] of signsOf(tape))
        if (shape(signs) !== "&" && !known.some((own) => shape(own.get(name)) === shape(signs))) names.add(name);
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
  }
  return sides.flatMap((tape) =>
    [...usesIn(tape)].flatMap(([, name, node]) => (names.has(name) ? { tape, node } : [])),
  );
}

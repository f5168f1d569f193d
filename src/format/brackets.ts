// Copies a flow collection with its own line breaks, and normalises only the spaces on each line.

import { hasBrackets } from "../rules/entries.js";
import { Flag, Kind, type NodeId, type NodeRef, type Tape } from "../tape/tape.js";
import { isOneLine, isPlaceholder } from "./formatter.js";
import type { Habit } from "./habit.js";

/** What stands between two nodes, with one space after a comma or a colon and none at the end of a line. */
function mended(gap: string): string {
  const indicator = /^[ \t]*([,:])[ \t]*$/.exec(gap)?.[1];
  return indicator === undefined ? gap.replace(/(?<![ \t])[ \t]+(?=[\r\n])/g, "") : `${indicator} `;
}

/** Writes flow collections in a document's own style. */
export class BracketCopier {
  constructor(
    private readonly tape: Tape,
    private readonly habit: Habit,
    private readonly ignored: ReadonlySet<NodeId>,
    private readonly spellingOf: (scalar: NodeRef) => string,
  ) {}

  /** Whether the spaces after a node may be all that shows where it ends. */
  private needsSpaces(node: NodeId, gap: string): boolean {
    const { tape } = this;
    return (
      tape.isEmpty(node) ||
      (gap.includes(":") && (tape.kindOf(node) === Kind.Alias || tape.hasFlag(node, Flag.Explicit)))
    );
  }

  /** A node's text, without its properties. Its lines have the indents that they had. */
  textOf(node: NodeId): string {
    const { tape } = this;
    const ref = { tape, node };
    if (this.ignored.has(node) || tape.kindOf(node) === Kind.Alias || isPlaceholder(ref)) return tape.textOf(node);
    if (!tape.isCollection(node)) return this.spellingOf(ref);
    const { text } = tape.source;
    const children = tape.childrenOf(node);
    let [copy, end] = ["", tape.startOf(node)];
    for (const [index, child] of children.entries()) {
      const gap = text.slice(end, tape.outerStart(child));
      const isKey = tape.kindOf(node) === Kind.Mapping && index % 2 === 0;
      copy += tape.isBlank(child) || (index > 0 && this.needsSpaces(children[index - 1], gap)) ? gap : mended(gap);
      copy += text.slice(tape.outerStart(child), tape.startOf(child));
      copy += isKey && tape.isCollection(child) ? tape.textOf(child) : this.textOf(child);
      end = tape.endOf(child);
    }
    const rest = text.slice(end, tape.endOf(node));
    if (!hasBrackets(tape, node) || !isOneLine(ref)) return copy + mended(rest);
    if (children.length === 0) return rest[0] + rest.at(-1);
    const padding = tape.kindOf(node) === Kind.Mapping ? this.habit.bracePadding : this.habit.bracketPadding;
    const tail = tape.isEmpty(children.at(-1) as NodeId) ? rest : rest.slice(0, -1).trim() + padding + rest.at(-1);
    return copy[0] + padding + copy.slice(1).trimStart() + tail;
  }
}

// A document's prevailing layout (its habit), which `format` keeps and applies to the whole document.

import { hasBrackets } from "../rules/entries.js";
import { Flag, firstChild, Kind, Layout, type NodeId, ordinalOf, Style, type Tape } from "../tape/tape.js";
import { blockHeaderEnd, columnOf, onOneLine, skipBlanksBack, startsLine } from "../text/gaps.js";
import { isPlaceholder, type Original } from "./formatter.js";
import { InlineComments } from "./inline-comments.js";
import { Tally } from "./tally.js";

/** How far each level is indented. */
export interface Indent {
  readonly step: number;
  /** Whether a level starts at the next multiple of `step`, as go-yaml has it, rather than `step` further. */
  readonly isOnGrid: boolean;
  /** How far to the right of the next level a list's dash, and the text of a block scalar, stand under a key. */
  readonly listOffset: number;
  readonly textOffset: number;
}

/** A document's prevailing layout. Where it has no example, `dump`'s default is used. */
export interface Habit {
  readonly indent: Indent;
  /** How far an item, and the text of a block scalar that is an item, stand to the right of the dash. */
  readonly itemStep: number;
  readonly itemTextStep: number;
  readonly bracePadding: string;
  readonly bracketPadding: string;
  readonly comments: InlineComments;
  /** By a node's ordinal, the column of the block collection that it is directly in, or -1. */
  readonly parentColumns: Int32Array;
}

/** The column of a key, and that of what is nested under it. */
type Nesting = readonly [parent: number, child: number];

const DEFAULT_STEP = 2;

/** The column of the level below a key in column `parent`. */
export const nextLevel = ({ step, isOnGrid }: Pick<Indent, "step" | "isOnGrid">, parent: number): number =>
  parent + step - (isOnGrid ? parent % step : 0);

class Observer {
  readonly mappings: Nesting[] = [];
  readonly lists: Nesting[] = [];
  readonly texts: Nesting[] = [];
  readonly itemStep = new Tally([DEFAULT_STEP]);
  readonly itemTextStep = new Tally<number>();
  readonly bracePadding = new Tally<string>();
  readonly bracketPadding = new Tally<string>();
  readonly parentColumns: Int32Array;
  private readonly text: string;

  constructor(private readonly tape: Tape) {
    this.text = tape.source.text;
    this.parentColumns = new Int32Array(ordinalOf(tape.size)).fill(-1);
  }

  observe(ignored: ReadonlySet<NodeId>): void {
    const { tape } = this;
    for (let node: NodeId = Layout.Root; node < tape.size; ) {
      const isSkipped = ignored.has(node) || isPlaceholder({ tape, node });
      if (!isSkipped && tape.styleOf(node) === Style.Block) this.observeBlock(node, ignored);
      else if (!isSkipped && hasBrackets(tape, node)) this.observeBrackets(node);
      node = isSkipped ? tape.after(node) : firstChild(node);
    }
  }

  private observeBlock(block: NodeId, ignored: ReadonlySet<NodeId>): void {
    const { tape, text } = this;
    const column = columnOf(text, tape.startOf(block));
    const isList = tape.kindOf(block) === Kind.Sequence;
    const children = tape.childrenOf(block);
    for (const [index, child] of children.entries()) {
      this.parentColumns[ordinalOf(child)] = column;
      const isSimpleValue = isList || (index % 2 === 1 && !tape.hasFlag(children[index - 1], Flag.Explicit));
      if (ignored.has(child) || !isSimpleValue) continue;
      const start = tape.startOf(child);
      if (this.showsTextIndent(child)) {
        if (isList) this.itemTextStep.add(tape.linkOf(child) - column);
        else this.texts.push([column, tape.linkOf(child)]);
      } else if (tape.styleOf(child) !== Style.Block) continue;
      else if (isList) this.itemStep.add(Math.max(columnOf(text, start) - column, DEFAULT_STEP));
      else if (startsLine(text, start))
        (tape.kindOf(child) === Kind.Mapping ? this.mappings : this.lists).push([column, columnOf(text, start)]);
    }
  }

  /** Whether a node is a block scalar with text, whose header leaves the indent open. A tagged one keeps its own. */
  private showsTextIndent(node: NodeId): boolean {
    const { tape, text } = this;
    if (!tape.isBlockScalar(node) || tape.propertiesOf(node)?.tag !== undefined) return false;
    const [start, end] = [tape.startOf(node), tape.endOf(node)];
    return !/\d/.test(text.slice(start, blockHeaderEnd(text, start))) && /[\r\n]\s*\S/.test(text.slice(start, end));
  }

  private observeBrackets(node: NodeId): void {
    const { tape, text } = this;
    const [start, end] = [tape.startOf(node), tape.endOf(node)];
    if (tape.subtreeSize(node) === 1 || !onOneLine(text, start, end)) return;
    const tally = tape.kindOf(node) === Kind.Mapping ? this.bracePadding : this.bracketPadding;
    tally.add(text[start + 1] === " " ? " " : "");
    tally.add(skipBlanksBack(text, end - 1) < end - 1 ? " " : "");
  }
}

/** The commonest distance from the next level, and how many examples have it. */
function offsetIn(examples: readonly Nesting[], rule: Pick<Indent, "step" | "isOnGrid">): [number | undefined, number] {
  const offsets = new Tally([0, -DEFAULT_STEP]);
  for (const [parent, child] of examples) offsets.add(child - nextLevel(rule, parent));
  return [offsets.commonest(), offsets.votes()];
}

/** The indent that explains the most examples. */
function indentOf({ mappings, lists, texts }: Observer): Indent {
  // Of steps that explain as many, the usual ones come first.
  const steps = new Set([DEFAULT_STEP, 4, ...[...mappings, ...lists].map(([parent, child]) => child - parent)]);
  const rules = [false, true].flatMap((isOnGrid) =>
    [...steps].filter((step) => step > (isOnGrid ? DEFAULT_STEP : 0)).map((step) => ({ step, isOnGrid })),
  );
  const scored = rules.map((rule) => {
    const [[listOffset = -DEFAULT_STEP, inLists], [textOffset = 0, inTexts]] = [
      offsetIn(lists, rule),
      offsetIn(texts, rule),
    ];
    const inMappings = mappings.filter(([parent, child]) => child === nextLevel(rule, parent)).length;
    return { indent: { ...rule, listOffset, textOffset }, score: inMappings + inLists + inTexts };
  });
  return scored.reduce((best, each) => (each.score > best.score ? each : best)).indent;
}

/** The habit of a document. Entries that are to stay as they are do not count. */
export function habitOf({ tape, ignored }: Original): Habit {
  const seen = new Observer(tape);
  seen.observe(ignored);
  const indent = indentOf(seen);
  // A few items with more spaces after the dash are a habit only if they line up with the other levels.
  const linesUp = !indent.isOnGrid && seen.itemStep.commonest() === indent.step;
  const itemStep = linesUp ? indent.step : (seen.itemStep.habit() ?? DEFAULT_STEP);
  return {
    indent,
    itemStep,
    itemTextStep: seen.itemTextStep.commonest() ?? itemStep,
    bracePadding: seen.bracePadding.commonest() ?? "",
    bracketPadding: seen.bracketPadding.commonest() ?? "",
    comments: new InlineComments(tape),
    parentColumns: seen.parentColumns,
  };
}

// Puts the entries of collections in a new order. Each keeps its text and its comments; what lies between them stays.

import { scalarText } from "../parse/content.js";
import { remarksAt } from "../rules/comments.js";
import type { WrittenEntry } from "../rules/entries.js";
import { entriesOf, leadStart, parentOf, tailEnd } from "../rules/entries.js";
import type { NodeId } from "../tape/tape.js";
import { Flag, Kind, previousNode, type Tape } from "../tape/tape.js";
import {
  breakBefore,
  lineEnd,
  lineStart,
  nextLine,
  shifted,
  skipBlanks,
  skipBlanksBack,
  skipEmptyLines,
  startsLine,
} from "../text/gaps.js";
import { firstPassing } from "../text/search.js";
import type { EditPlan } from "./plan.js";
import type { Splice } from "./splice.js";
import { newLine } from "./splice.js";

/** For each place in a collection, the index of the entry that is to stand there. */
export type Order = readonly number[];

/** Whether an order moves anything. */
export const moves = (order: Order): boolean => order.some((index, place) => index !== place);

/** The order that gives the places of some entries to those same entries, as they are listed. The others stay. */
export function orderAmong(count: number, listed: readonly number[]): Order {
  const order = Array.from({ length: count }, (_, index) => index);
  for (const [at, place] of listed.toSorted((a, b) => a - b).entries()) order[place] = listed[at];
  return order;
}

type Stretch = readonly [start: number, end: number];

/** Plans the splices of many orders at once. An entry that moves takes the new orders inside it along. */
class Reorderer {
  /** The splices so far, as a stack. Collections are handled last to first, so those inside an entry are on top. */
  readonly splices: Splice[] = [];
  private readonly tape: Tape;
  private readonly text: string;

  constructor(private readonly plan: EditPlan) {
    ({ tape: this.tape, text: this.text } = plan);
  }

  add(collection: NodeId, order: Order): void {
    const entries = entriesOf(this.tape, collection);
    const column = this.plan.indentOf(collection);
    const isBlock = !this.plan.isFlow(collection);
    const endOf = ({ value }: WrittenEntry): number =>
      isBlock ? tailEnd(this.tape, value, column) : this.tape.endOf(value);
    const inner: Splice[] = [];
    const end = endOf(entries[entries.length - 1]);
    while ((this.splices.at(-1)?.start ?? Infinity) <= end) inner.push(this.splices.pop() as Splice);
    const bodies = entries.map((entry) => this.textWith(inner, [entry.start, endOf(entry)]));
    const own: Splice[] = [];
    const splice = ([start, to]: Stretch, text: string): void => {
      if (text !== shifted(this.text.slice(start, to), 0)) own.push({ start, end: to, text, depth: collection });
    };
    for (const [place, index] of order.entries()) {
      const [slot, entry] = [entries[place], entries[index]];
      this.putLead(slot, entry, isBlock ? column : Math.max(column, 0) + this.plan.writing.style.mappingStep, splice);
      const blanks = isBlock && place !== index ? this.takenBlanks(entry, endOf(slot)) : undefined;
      splice([slot.start, blanks?.[1] ?? endOf(slot)], bodies[index]);
      if (!isBlock) this.putInline(slot, entry, splice);
      // The empty lines that a block scalar would take in go above its entry instead.
      const lead = leadStart(this.tape, slot);
      if (blanks && lead >= 0 && !(place > 0 && this.takenBlanks(entries[order[place - 1]], endOf(slot))))
        own.splice(own.findLastIndex((each) => each.start < lead) + 1, 0, {
          start: lead,
          end: lead,
          text: `${shifted(this.text.slice(nextLine(this.text, blanks[0]), blanks[1]), 0)}\n`,
          depth: collection,
        });
    }
    for (const each of own.reverse()) this.splices.push(each);
  }

  /** A stretch of the text with those of the splices, which are in order, that lie in it. */
  private textWith(splices: readonly Splice[], [from, to]: Stretch): string {
    let text = "";
    let at = from;
    for (
      let index = firstPassing(splices.length, (each) => splices[each].start >= from);
      splices[index]?.start <= to;
      index++
    ) {
      text += this.text.slice(at, splices[index].start) + splices[index].text;
      at = splices[index].end;
    }
    return shifted(text + this.text.slice(at, to), 0);
  }

  /** The empty lines after `end`, if a block scalar that ends `entry` would take them in. */
  private takenBlanks(entry: WrittenEntry, end: number): Stretch | undefined {
    const last = previousNode(this.tape.after(entry.value));
    if (!this.tape.isBlockScalar(last)) return undefined;
    const blanks = this.text.slice(
      end,
      Math.max(end, breakBefore(this.text, skipEmptyLines(this.text, nextLine(this.text, end)))),
    );
    const isTaken =
      this.tape.hasFlag(last, Flag.Keep) || new RegExp(`\\t| {${this.tape.linkOf(last) + 1}}`).test(blanks);
    return blanks !== "" && isTaken ? [end, end + blanks.length] : undefined;
  }

  /** Puts the comment lines above an entry in place of those above `slot`. If that starts no line, it gets one. */
  private putLead(
    slot: WrittenEntry,
    entry: WrittenEntry,
    column: number,
    splice: (at: Stretch, text: string) => void,
  ): void {
    const { text } = this;
    const linesOf = (own: WrittenEntry): Stretch =>
      startsLine(text, own.start) ? [leadStart(this.tape, own), lineStart(text, own.start)] : [0, 0];
    const lines = shifted(text.slice(...linesOf(entry)), 0);
    if (startsLine(text, slot.start)) splice(linesOf(slot), lines);
    else if (lines !== "") splice([skipBlanksBack(text, slot.start), slot.start], `\n${lines}${" ".repeat(column)}`);
  }

  /** The same for the comment after an entry between brackets, which follows the comma. */
  private putInline(slot: WrittenEntry, entry: WrittenEntry, splice: (at: Stretch, text: string) => void): void {
    const { text, tape } = this;
    const stretchOf = ({ value }: WrittenEntry): Stretch => {
      const comment = remarksAt(tape, value)?.inline;
      const end = tape.endOf(value);
      if (comment !== undefined && comment.start >= end)
        return [skipBlanksBack(text, comment.start), lineEnd(text, comment.start)];
      const point = text[skipBlanks(text, end)] === "," ? skipBlanks(text, end) + 1 : end;
      return [point, point];
    };
    const [from, to] = stretchOf(slot);
    const comment = text.slice(...stretchOf(entry));
    const next = skipBlanks(text, to);
    if (comment === "" || next === lineEnd(text, next)) splice([from, to], comment);
    else
      splice(
        [from, next],
        comment +
          newLine(Math.max(this.plan.indentOf(parentOf(tape, slot.value)), 0) + this.plan.writing.style.mappingStep),
      );
  }
}

/** Plans new orders. It cannot share a round with other changes. */
export function reorder(plan: EditPlan, orders: ReadonlyMap<NodeId, Order>): void {
  const { tape } = plan;
  const reorderer = new Reorderer(plan);
  const changed = [...orders].filter(([, order]) => moves(order));
  for (const [collection, order] of changed.sort(([a], [b]) => b - a)) reorderer.add(collection, order);
  const splices = reorderer.splices.reverse();
  for (const { start, end, text, depth } of splices) plan.splice(start, end, text, depth);
  plan.count += changed.length;
  // The splices only reorder text, so the nodes that they replace are also the nodes that they write.
  const isRewritten = (node: NodeId): boolean => {
    const splice = splices[firstPassing(splices.length, (index) => splices[index].end > tape.startOf(node))];
    return splice !== undefined && splice.start <= tape.startOf(node);
  };
  for (const node of tape.nodesIn()) {
    if (tape.isBlockScalar(node) && isRewritten(node)) plan.writing.blockScalars?.push(scalarText(tape, node));
    if (tape.hasAliases && (tape.kindOf(node) === Kind.Alias || tape.propertiesOf(node)) && isRewritten(node))
      plan.noteMoved(node);
  }
}

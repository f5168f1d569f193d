import { Place } from "../dump/writer.js";
import { visit } from "../nodes/visit.js";
import { remarksAt } from "../rules/comments.js";
import { leadStart, tailEnd } from "../rules/entries.js";
import type { NodeId } from "../tape/tape.js";
import { Flag, Layout, previousNode } from "../tape/tape.js";
import { lineEnd, nextLine, skipBlanks, skipBlanksBack } from "../text/gaps.js";
import { childNodesOf } from "../tree/unchanged.js";
import { siteOf } from "./replace.js";
import type { Addition, Gap } from "./reshaper.js";
import { Reshaper } from "./reshaper.js";
import { entriesNear, listIndentAmong, wrapWidthAmong } from "./siblings.js";
import { Spacing } from "./spacing.js";
import { newLine } from "./splice.js";

/** Adds and removes the lines of entries in a block collection. */
export class BlockReshaper extends Reshaper {
  private readonly spacing = new Spacing(this.plan.tape, this.collection, this.indent);

  apply(gap: Gap): void {
    const { entries, text, indent, spacing } = this;
    const { from, to, added } = gap;
    const lead = from < entries.length ? leadStart(this.plan.tape, entries[from]) : spacing.endOf(from - 1);
    const { lines: count, joinsEarlier } = this.spacingOf(gap, lead);
    const blanks = "\n".repeat(count);
    const groups = count > 0 ? added.map((addition) => [addition]) : added.length > 0 ? [added] : [];
    const lines = groups.map((group) => this.render(group, gap)).join(blanks + newLine(indent));
    if (lead < 0) {
      // The first entry shares its line with a dash, so whatever becomes first has to move up beside it.
      const { start } = entries[0];
      const rest = to === 0 ? start : spacing.endOf(to - 1);
      const end = lines !== "" ? rest : rest + text.slice(rest, entries[to].start + 1).search(/[^ \t\r\n]/);
      const fresh = lines && lines + (to === 0 ? blanks + newLine(indent) : "\n");
      // A comment beside the dash would belong to the whole item, so start a new line.
      if ((lines[0] ?? text[end]) === "#") this.splice(skipBlanksBack(text, start), end, newLine(indent) + fresh);
      else this.splice(start, end, fresh);
      return;
    }
    const followsGap = from === entries.length || joinsEarlier;
    const asked = count === 0 && (added[0]?.key ?? added[0]?.value)?.hidden.comments?.blankBefore ? "\n" : "";
    const at = joinsEarlier ? spacing.endOf(from - 1) : lead;
    if (lines !== "")
      this.splice(
        at,
        at,
        `${followsGap ? blanks : ""}${asked}${" ".repeat(indent)}${lines}\n${followsGap || to > from ? "" : blanks}`,
      );
    for (const [start, end] of to > from ? spacing.removedWith(from, to, lines !== "") : [])
      this.splice(start, end, "");
    let exposed = lines === "" ? this.blockScalarAbove(from, lead) : undefined;
    for (let index = from; index < to; index++) {
      let end = spacing.endOf(index);
      if (exposed !== undefined) end = this.protectBlockScalar(exposed, end);
      this.splice(leadStart(this.plan.tape, entries[index]), end, "");
      if (index + 1 < to && text.slice(end, leadStart(this.plan.tape, entries[index + 1])).includes("#"))
        exposed = undefined;
    }
  }

  /** Keeps the comments that belong to no entry, below what takes the place of the whole collection. */
  keepLooseComments(): void {
    const { tape } = this.plan;
    const isRoot = this.collection === Layout.Root;
    const between = this.entries.slice(Number(isRoot)).flatMap((entry) => {
      const lead = leadStart(tape, entry);
      return (remarksAt(tape, entry.key ?? entry.value)?.before ?? []).filter(({ start }) => start < lead);
    });
    const loose = [...between, ...((!isRoot && remarksAt(tape, this.collection)?.after) || [])].filter(
      ({ text }) => text !== "",
    );
    const end = tailEnd(tape, this.collection, Math.max(siteOf(this.plan, this.collection).indent, 0));
    this.splice(end, end, loose.map(({ text, column }) => newLine(Math.max(column, 0)) + text).join(""));
  }

  /** How the additions of a gap are set apart. An empty line that a block scalar would take in is left out. */
  private spacingOf({ from, to, added }: Gap, lead: number): ReturnType<Spacing["forNew"]> {
    const above = from === this.entries.length ? this.blockScalarAbove(from, lead) : undefined;
    const isTaken =
      this.plan.writing.blockScalars === undefined || (above !== undefined && this.plan.tape.hasFlag(above, Flag.Keep));
    if (added.length === 0 || isTaken) return { lines: 0, joinsEarlier: false };
    const { blankLines } = this.plan.writing.layout;
    if (blankLines !== undefined && this.collection === Layout.Root)
      return { lines: Number(blankLines), joinsEarlier: false };
    const [{ key, value }] = added;
    const isLong = value.style !== "flow" && childNodesOf(value).length > (key === undefined ? 2 : 0);
    const spacing = this.spacing.forNew(from, isLong);
    const endsSection =
      added[0].followsEarlier && this.spacing.startsSection(from) && this.spacing.isOpenBelow(from - 1);
    return { lines: spacing.lines, joinsEarlier: to === from && (endsSection || spacing.joinsEarlier) };
  }

  private render(added: readonly Addition[], gap: Gap): string {
    const { from, to } = gap;
    const first = this.entries[0];
    const step = this.plan.tape.startOf(first.value) - first.start;
    const isAligned =
      first.key === undefined && step > 1 && skipBlanks(this.text, first.start + 1) === first.start + step;
    const near = entriesNear(this.plan.tape, this.collection, from);
    const style = { ...listIndentAmong(this.plan.tape, near), ...(isAligned && { itemStep: step }) };
    const node = this.wrap(added, gap);
    let lineWidth = wrapWidthAmong(this.plan.tape, near);
    // A template's placeholder has to stay on one line.
    visit(lineWidth === undefined ? null : node, (inner) => {
      if (inner.kind === "scalar" && String(inner.value).includes("{{")) lineWidth = undefined;
    });
    const target = {
      place: Place.Root,
      indent: this.indent,
      from: this.nodeAt(from),
      to: this.nodeAt(to),
      style,
      lineWidth,
    };
    return this.plan.render(node, target).text;
  }

  /** The block scalar that ends just above `lead`, with no comment to close it. */
  private blockScalarAbove(index: number, lead: number): NodeId | undefined {
    const { tape } = this.plan;
    let leaf = previousNode(this.nodeAt(index));
    if (index > 0 && tape.hasFlag(leaf, Flag.Bare)) leaf = previousNode(leaf);
    if (index === 0 || !tape.isBlockScalar(leaf)) return undefined;
    return this.text.slice(nextLine(this.text, tape.endOf(leaf)), lead).includes("#") ? undefined : leaf;
  }

  /** Extends a deletion over the lines after it that would otherwise become part of the block scalar above. */
  private protectBlockScalar(scalar: NodeId, from: number): number {
    const { text } = this;
    const { tape } = this.plan;
    let end = from;
    for (let line = from; line < text.length; line = nextLine(text, line)) {
      const first = skipBlanks(text, line);
      const blanks = text.slice(line, first);
      if (first < lineEnd(text, first)) {
        if (text[first] === "#" && (blanks.length > this.indent || blanks.includes("\t")))
          this.splice(line, first, " ".repeat(this.indent));
        break;
      }
      if (tape.hasFlag(scalar, Flag.Keep) || blanks.length > tape.linkOf(scalar) || blanks.includes("\t"))
        end = nextLine(text, line);
    }
    return end;
  }
}

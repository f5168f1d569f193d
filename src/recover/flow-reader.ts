// The flow layer of the recovering parser. After a fault it resumes the parser's loop at the last whole entry, so no
// nested collection is read twice.

import type { Cause } from "../diagnose/cause.js";
import { Indent } from "../parse/cursor.js";
import type { ParseFault } from "../parse/fault.js";
import { Flag, firstChild, type NodeId, previousNode, Style } from "../tape/tape.js";
import { Char } from "../text/chars.js";
import { skipBlanksBack, skipTrivia } from "../text/gaps.js";
import { RecoveringLineReader } from "./line-reader.js";

/** A flow collection that is being read. */
interface OpenFlow {
  readonly inMapping: boolean;
  /** Where its bracket stands. */
  readonly start: number;
  readonly isNested: boolean;
  /** The least indent of its later lines. */
  indent: number;
  /** The first node of the entry that is being read. */
  entry: NodeId;
  /** Where its last whole entry or comma ends, which is where reading goes on after a fault. */
  end: number;
  needsComma: boolean;
}

/** Reads on past a missing comma or a broken item, and ends a collection that has no closing bracket. */
export class RecoveringFlowReader extends RecoveringLineReader {
  /** The innermost open flow collection. */
  private flow: OpenFlow | undefined = undefined;

  protected override readFlowEntries(inMapping: boolean, closer: Char, indent: number): void {
    const { flow: outer, bracket: start, depth, pos: end } = this;
    const entry = this.tape.size;
    const flow: OpenFlow = { inMapping, start, isNested: outer !== undefined, indent, entry, end, needsComma: false };
    for (let isOpen = true; isOpen; ) {
      this.flow = flow;
      flow.entry = this.tape.size;
      try {
        if (flow.needsComma) {
          this.moveInFlow(flow.end, flow.indent);
          this.movePastComma(closer, flow.indent);
        }
        super.readFlowEntries(inMapping, closer, flow.indent);
        [flow.end, isOpen] = [this.pos, false];
      } catch (caught) {
        const fault = this.faultOf(caught);
        const cause = this.listFault(fault);
        // A template placeholder only looks like a collection, so the caller reads it again as text.
        if (cause.at <= start && cause.code === "template") throw caught;
        [this.depth, this.bracket] = [depth, start];
        isOpen = this.recoverEntry(flow, fault, cause);
      } finally {
        this.flow = outer;
      }
      this.pos = flow.end;
    }
    this.lineStart = Math.min(this.lineStart, this.lineAt(flow.end).start);
  }

  /** Keeps track of how much of the collection has been read without a fault. */
  protected override movePastComma(closer: Char, indent: number): void {
    const flow = this.flow as OpenFlow;
    flow.needsComma = this.bytes[this.pos] !== Char.Comma;
    flow.end = flow.needsComma ? Math.max(this.endFrom(flow.entry), flow.end) : this.pos + 1;
    flow.entry = this.tape.size;
    super.movePastComma(closer, indent);
  }

  /** Gets past a fault in the current entry, and returns whether the collection is still open. */
  private recoverEntry(flow: OpenFlow, fault: ParseFault, cause: Cause): boolean {
    const { entry } = flow;
    this.completeEntry(entry, flow.inMapping);
    const hasEntry = entry < this.tape.size;
    if (hasEntry) flow.end = Math.max(this.endFrom(entry), flow.end);
    flow.needsComma ||= hasEntry;
    if (fault.pos >= this.text.length || this.indent === Indent.Boundary) return false;
    if (fault.code === "unclosed-bracket") {
      // If the bracket is closed further down, the lines between are only indented too little.
      const goesOn = flow.indent > 0 && (cause.code === "under-indent" || cause.code === "tab-indent");
      flow.indent = 0;
      return goesOn;
    }
    const found = this.text[fault.at];
    if (cause.code === "unclosed-bracket" && cause.at === flow.start) {
      // A closing bracket of the wrong kind closes this one, unless it may be the outer one's.
      if ((found === "]" || found === "}") && !flow.isNested) flow.end = fault.at + 1;
      return false;
    }
    if (
      cause.code === "missing-comma" &&
      flow.needsComma &&
      (this.splitPlainValue(flow, fault, cause) || /[^:\]}]/.test(found)) &&
      !hasEntry
    ) {
      flow.needsComma = false;
      return true;
    }
    const from = Math.max(fault.pos, flow.end);
    flow.end = this.skipBrokenItem(from);
    // A broken item keeps its place, so that those after it keep their indexes.
    if (!flow.needsComma && !flow.inMapping && found !== ",")
      this.tape.add(Style.Plain, from, Math.max(skipBlanksBack(this.text, flow.end), from), 0);
    flow.needsComma = this.bytes[flow.end] === Char.Comma;
    return true;
  }

  /** In `{a: 1 b: 2}` the first value is read as `1 b`. This ends such a value where its comma is missing. */
  private splitPlainValue(flow: OpenFlow, fault: ParseFault, { at }: Cause): boolean {
    const { tape } = this;
    const last = previousNode(this.tape.size);
    const isInside = tape.styleOf(last) === Style.Plain && tape.startOf(last) < at && at < tape.endOf(last);
    if (!isInside || !flow.inMapping || this.lineAt(skipTrivia(this.text, at)) !== this.lineAt(fault.at)) return false;
    tape.setEnd(last, at);
    flow.end = at;
    return true;
  }

  /** Where the last of the sibling nodes from `entry` on ends. */
  private endFrom(entry: NodeId): number {
    let end = 0;
    for (let node = entry; node < this.tape.size; node = this.tape.after(node)) end = this.tape.endOf(node);
    return end;
  }

  /** Completes what was read of a failed entry: a lone key gets an empty value, and a pair in a list is closed. */
  private completeEntry(entry: NodeId, inMapping: boolean): void {
    const isOpen = (node: NodeId): boolean =>
      this.tape.isCollection(node) && this.tape.endOf(node) === this.tape.startOf(node);
    const isPair = entry < this.tape.size && isOpen(entry) && this.tape.hasFlag(entry, Flag.Bare);
    const first = isPair ? firstChild(entry) : entry;
    let node = first;
    while (node < this.tape.size && !isOpen(node)) node = this.tape.after(node);
    this.drop(node);
    if ((isPair || inMapping) && node > first && this.tape.after(first) === node) this.addMissingValue(first);
    if (isPair) this.tape.closeNode(entry, this.endFrom(first));
  }

  /** Skips a stray comma, or else on to the next comma, closing bracket or line end outside inner brackets. */
  private skipBrokenItem(from: number): number {
    if (this.bytes[from] === Char.Comma) return from + 1;
    let at = from;
    for (let depth = 0; at < this.text.length; at++) {
      const char = this.text[at];
      if (char === "[" || char === "{") depth++;
      else if (at > from && (char === "\n" || char === "\r" || (depth === 0 && /[,\]}]/.test(char)))) break;
      else if ((char === "]" || char === "}") && depth > 0) depth--;
    }
    return at;
  }
}

import { Place } from "../dump/writer.js";
import type { YamlNode } from "../nodes/nodes.js";
import { shallowNode } from "../represent/represent.js";
import type { WrittenEntry } from "../rules/entries.js";
import { hasBrackets, leadStart, NO_PARENT } from "../rules/entries.js";
import {
  lineEnd,
  lineStart,
  nextLine,
  onOneLine,
  skipBlanks,
  skipBlanksBack,
  skipTrivia,
  startsLine,
} from "../text/gaps.js";
import type { Addition, Gap } from "./reshaper.js";
import { Reshaper } from "./reshaper.js";

/** Adds and removes entries between brackets, with their commas. */
export class FlowReshaper extends Reshaper {
  apply(gap: Gap): void {
    const { entries, text } = this;
    const { from, to } = gap;
    const added = gap.added.map((addition) => this.render(addition, gap));
    for (let index = from; index < to; index++) this.remove(entries[index]);
    const next = entries[to];
    if (next === undefined) this.finish(from, added);
    else if (this.hasOwnLine(next)) {
      const lead = leadStart(this.plan.tape, next);
      const margin = text.slice(lineStart(text, next.start), next.start);
      this.splice(lead, lead, added.map((entry) => `${margin}${entry},\n`).join(""));
    } else {
      // A pair without braces is about to get them. The lower depth sorts this splice after the opening brace.
      const depth = hasBrackets(this.plan.tape, this.collection) ? this.collection : NO_PARENT - 1;
      this.plan.splice(next.start, next.start, added.map((entry) => `${entry},${this.commaSpace()}`).join(""), depth);
    }
  }

  /** Writes the inside anew, when no old entry stays. */
  refill(gap: Gap): void {
    const { tape, writing } = this.plan;
    const [start, end] = [tape.startOf(this.collection) + 1, tape.endOf(this.collection) - 1];
    const added = gap.added.map((addition) => this.render(addition, gap));
    const padding =
      added.length === 0 ? "" : this.text[end] === "}" ? writing.style.bracePadding : writing.style.bracketPadding;
    const keepsComments = this.entries.length === 0 && this.text.slice(start, end).includes("#");
    this.splice(
      start,
      keepsComments ? start : end,
      padding + added.join(`,${this.commaSpace()}`) + (keepsComments ? "" : padding),
    );
  }

  private render({ key, value }: Addition, gap: Gap): string {
    const { from, to } = gap;
    // An entry's own comments would end the line in the middle of the collection.
    const bare = (node: YamlNode): YamlNode => Object.assign(shallowNode(node), { comments: {} });
    const target = { place: Place.Flow, indent: this.indent, from: this.nodeAt(from), to: this.nodeAt(to) };
    const { text } = this.plan.render(this.wrap([{ key: key && bare(key), value: bare(value) }], gap, "flow"), target);
    return text.slice(1, -1).replace(/^ | $/g, "");
  }

  private commaSpace(): string {
    const second = this.entries[1];
    if (second === undefined || startsLine(this.text, second.start)) return this.plan.writing.style.commaSpace;
    return this.text.slice(skipBlanksBack(this.text, second.start), second.start);
  }

  /** Where the comma after an entry stands, or -1. */
  private commaAfter(entry: WrittenEntry): number {
    const at = skipTrivia(this.text, this.plan.tape.endOf(entry.value));
    return this.text[at] === "," && hasBrackets(this.plan.tape, this.collection) ? at : -1;
  }

  /** Just past an entry and its comma. */
  private reachOf(entry: WrittenEntry): number {
    return Math.max(this.commaAfter(entry) + 1, this.plan.tape.endOf(entry.value));
  }

  private endsLine(entry: WrittenEntry): boolean {
    return /[#\r\n]/.test(this.text[skipBlanks(this.text, this.reachOf(entry))]);
  }

  private hasOwnLine(entry: WrittenEntry): boolean {
    return startsLine(this.text, entry.start) && this.endsLine(entry) && hasBrackets(this.plan.tape, this.collection);
  }

  private remove(entry: WrittenEntry): void {
    const { text } = this;
    const reach = this.reachOf(entry);
    if (this.hasOwnLine(entry)) this.splice(leadStart(this.plan.tape, entry), nextLine(text, reach), "");
    else if (this.endsLine(entry)) this.splice(skipBlanksBack(text, entry.start), reach, "");
    else this.splice(entry.start, this.commaAfter(entry) < 0 ? reach : skipBlanks(text, reach), "");
  }

  /** Ends the collection after the entry before `from`, with a trailing comma only if it had one. */
  private finish(from: number, added: readonly string[]): void {
    const { entries, text } = this;
    const last = entries[from - 1];
    const end = this.plan.tape.endOf(last.value);
    const comma = this.commaAfter(last);
    const trailing = this.commaAfter(entries[entries.length - 1]) >= 0;
    const margin = startsLine(text, last.start)
      ? `\n${text.slice(lineStart(text, last.start), last.start)}`
      : undefined;
    // A lone "?" needs white space after it.
    if (added.length > 0 && end === last.start + 1 && text[last.start] === "?") this.splice(end, end, " ");
    if (added.length > 0 && this.hasOwnLine(last)) {
      const at = lineEnd(text, this.reachOf(last));
      if (comma < 0) this.splice(end, end, ",");
      this.splice(at, at, `${margin}${added.join(`,${margin}`)}${trailing ? "," : ""}`);
      return;
    }
    const separator = `,${entries.length > 1 && margin !== undefined ? margin : this.commaSpace()}`;
    this.splice(end, end, added.map((entry) => separator + entry).join(""));
    if (comma >= 0 && !trailing)
      this.splice(comma, onOneLine(text, comma, entries[from].start) ? entries[from].start : comma + 1, "");
  }
}

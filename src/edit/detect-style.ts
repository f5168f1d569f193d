// Works out how a document is laid out, so that new text can match it.

import { canBePlain, NOT_PLAIN } from "../dump/quoting.js";
import { traitsOfText } from "../dump/traits.js";
import type { HostStyle } from "../dump/writer.js";
import { Tally } from "../format/tally.js";
import { scalarText } from "../parse/content.js";
import { hasBrackets } from "../rules/entries.js";
import { isJson } from "../rules/json-text.js";
import { firstChild, Kind, type NodeId, Style, type Tape } from "../tape/tape.js";
import { columnOf, skipBlanks, startsLine } from "../text/gaps.js";

/** A document's layout. Where it shows no example, `dump`'s default stands in. */
export interface DetectedStyle
  extends Omit<HostStyle, "blockScalars" | "handles" | "keepsAnchor" | "reaches" | "anchors" | "source"> {
  readonly quote: "single" | "double";
  /** The quotes that values have even where they need none. */
  readonly valueQuotes: "single" | "double" | undefined;
  /** The usual quotes for each {@link reasonToQuote}. */
  readonly quotesByReason: ReadonlyMap<string, "single" | "double" | undefined>;
  /** A boolean in the case that the document uses. */
  readonly trueText: string;
}

const BOOLEAN = /^(?:[Tt]rue|TRUE|[Ff]alse|FALSE)$/;
const NULLS: readonly string[] = ["null", "~", "Null", "NULL"];

class StyleCounter {
  readonly mappingStep = new Tally<number>();
  readonly sequenceStep = new Tally<number>();
  readonly itemStep = new Tally<number>();
  readonly bracePadding = new Tally<string>();
  readonly bracketPadding = new Tally<string>();
  readonly commaSpace = new Tally<string>();
  readonly nullText = new Tally<string>();
  readonly quote = new Tally<"single" | "double">();
  /** The styles of the values that could be written plain. */
  readonly valueStyle = new Tally<Style>();
  readonly byReason = new Map<string, Tally<"single" | "double">>();
  readonly trueText = new Tally<string>();

  observe(tape: Tape): void {
    const { text } = tape.source;
    for (const node of tape.nodesIn()) {
      const style = tape.styleOf(node);
      const start = tape.startOf(node);
      if (style === Style.Block) this.observeBlock(tape, node);
      else if (style === Style.Flow) this.observeFlow(tape, node);
      else if (style === Style.Single || style === Style.Double) {
        if (this.quote.open) this.observeQuoted(tape, node, style === Style.Single ? "single" : "double");
      } else if (tape.infoOf(node) === Style.Plain && this.nullText.open) {
        const length = tape.endOf(node) - start;
        if ((length === 1 || length === 4) && NULLS.includes(text.slice(start, start + length)))
          this.nullText.add(text.slice(start, start + length));
      }
    }
  }

  private observeBlock(tape: Tape, collection: NodeId): void {
    const { text } = tape.source;
    const start = tape.startOf(collection);
    if (tape.kindOf(collection) === Kind.Sequence) {
      const step = tape.outerStart(firstChild(collection)) - start;
      if (this.itemStep.open && step > 1 && skipBlanks(text, start + 1) === start + step) this.itemStep.add(step);
      return;
    }
    for (const key of tape.keysOf(collection)) {
      const value = tape.after(key);
      if (tape.kindOf(value) === Kind.Scalar) this.observeValue(tape, value);
      const tally = tape.kindOf(value) === Kind.Mapping ? this.mappingStep : this.sequenceStep;
      if (tally.open && tape.styleOf(value) === Style.Block && startsLine(text, tape.startOf(value))) {
        tally.add(columnOf(text, tape.startOf(value)) - columnOf(text, start));
      }
    }
  }

  private observeQuoted(tape: Tape, node: NodeId, quotes: "single" | "double"): void {
    this.quote.add(quotes);
    const text = scalarText(tape, node);
    if (text.includes("'") || !needsQuotes(text)) return;
    const tally = this.byReason.get(reasonToQuote(text)) ?? new Tally();
    this.byReason.set(reasonToQuote(text), tally);
    tally.add(quotes);
  }

  private observeValue(tape: Tape, node: NodeId): void {
    const style = tape.styleOf(node);
    const length = tape.endOf(node) - tape.startOf(node);
    if (this.trueText.open && (length === 4 || length === 5) && BOOLEAN.test(tape.textOf(node)))
      this.trueText.add(tape.textOf(node));
    if (this.valueStyle.open && !tape.isBlockScalar(node) && !needsQuotes(scalarText(tape, node)))
      this.valueStyle.add(style);
  }

  private observeFlow(tape: Tape, collection: NodeId): void {
    const { text } = tape.source;
    const first = firstChild(collection);
    if (!hasBrackets(tape, collection) || first === tape.after(collection)) return;
    const isMapping = tape.kindOf(collection) === Kind.Mapping;
    const gap = (from: number): string | undefined =>
      /[\r\n#]/.test(text[skipBlanks(text, from)]) ? undefined : text[from] === " " ? " " : "";
    const padding = isMapping ? this.bracePadding : this.bracketPadding;
    // `{{ x }}` is a template, and says nothing about how its author spaces braces.
    const inside =
      padding.open && text[tape.startOf(collection) + 1] !== "{" && text[tape.startOf(collection) - 1] !== "{"
        ? gap(tape.startOf(collection) + 1)
        : undefined;
    if (inside !== undefined) padding.add(inside);
    const firstEnd = tape.endOf(isMapping ? tape.after(first) : first);
    const afterComma = this.commaSpace.open && text[firstEnd] === "," ? gap(firstEnd + 1) : undefined;
    if (afterComma !== undefined) this.commaSpace.add(afterComma);
  }
}

/** The style of a document. */
export function detectStyle(tape: Tape | undefined): DetectedStyle {
  const seen = new StyleCounter();
  if (tape !== undefined) seen.observe(tape);
  const sequenceStep = seen.sequenceStep.commonest();
  const mappingStep = seen.mappingStep.commonest() ?? Math.max(sequenceStep ?? 0, 2);
  const valueStyle = seen.valueStyle.habit();
  return {
    mappingStep,
    sequenceStep: sequenceStep ?? (mappingStep > 2 ? mappingStep : 0),
    itemStep: seen.itemStep.commonest() ?? 2,
    bracePadding: seen.bracePadding.commonest() ?? seen.bracketPadding.commonest() ?? "",
    bracketPadding: seen.bracketPadding.commonest() ?? "",
    commaSpace: seen.commaSpace.commonest() ?? " ",
    colonSpace: " ",
    spreadsFlow: false,
    nullText: seen.nullText.commonest() ?? "null",
    quote: seen.quote.commonest() ?? "single",
    valueQuotes: valueStyle === Style.Single ? "single" : valueStyle === Style.Double ? "double" : undefined,
    quotesByReason: new Map(Array.from(seen.byReason, ([reason, tally]) => [reason, tally.commonest()])),
    trueText: seen.trueText.commonest() ?? "true",
    quotesAll: tape !== undefined && isJson(tape),
  };
}

/** Whether a string cannot be written plain in a block. */
export function needsQuotes(text: string): boolean {
  const traits = traitsOfText(text);
  return (traits & NOT_PLAIN) !== 0 || !canBePlain(text, traits);
}

/** The kind of string that needs quotes. Many files, Ruby's above all, have other quotes for each kind. */
export const reasonToQuote = (text: string): "start" | "inside" | "type" =>
  /^[^\p{L}\d]/u.test(text) ? "start" : /: | #|[: ]$/.test(text) ? "inside" : "type";

/** Whether a scalar has quotes that it could do without. */
export const isQuotedByChoice = (tape: Tape, node: NodeId): boolean =>
  (tape.styleOf(node) === Style.Single || tape.styleOf(node) === Style.Double) && !needsQuotes(scalarText(tape, node));

// Styles new text like its nearest siblings: their quotes, their brackets, their spelling of booleans.

import { Emitter } from "../dump/emitter.js";
import type { Entry, YamlNode } from "../nodes/nodes.js";
import { type Mapping, nameOf, Scalar, type Sequence } from "../nodes/nodes.js";
import type { CollectionStyle, ScalarStyle } from "../nodes/styles.js";
import { scalarText } from "../parse/content.js";
import { LINE_WIDTH } from "../represent/dump-options.js";
import { shallowNode } from "../represent/represent.js";
import type { WrittenEntry } from "../rules/entries.js";
import { entriesOf, hasBrackets } from "../rules/entries.js";
import { isMergeKey, keyName } from "../rules/keys.js";
import { readPlain, schemaOf } from "../schema/schemas.js";
import type { NodeId } from "../tape/tape.js";
import { Flag, Kind, Style, type Tape } from "../tape/tape.js";
import { columnOf, lineStart, nextLine, onOneLine } from "../text/gaps.js";
import { childNodesOf } from "../tree/unchanged.js";
import { isQuotedByChoice, needsQuotes, reasonToQuote } from "./detect-style.js";
import type { EditPlan } from "./plan.js";
import type { Addition } from "./reshaper.js";
import { spelledLike } from "./spelling.js";

/** How many entries on each side of a new one decide its style. No rule of an edit looks further. */
export const NEIGHBOURS = 3;

/** The existing values whose style a new one copies, nearest first. */
interface Models {
  readonly nodes: readonly NodeId[];
  /** Items of the same list, values under the same key elsewhere, or only other values of the same mapping. */
  readonly role: "item" | "same key" | "other keys";
}

const NO_MODELS: Models = { nodes: [], role: "other keys" };
/** How many entries of a sibling collection are looked at. */
const MOST_INNER_MODELS = 24;
const DIGITS = /^(?:0|[1-9]\d*)$/;

/** The entries round the place before `index`, nearest first. */
export function entriesNear(tape: Tape, collection: NodeId, index: number): WrittenEntry[] {
  const entries = entriesOf(tape, collection);
  const steps = Array.from({ length: NEIGHBOURS }, (_, step) => [index - 1 - step, index + step]);
  return steps.flat().flatMap((at) => entries[at] ?? []);
}

/** How far the nearest list under one of these keys is indented, if there is one. */
export function listIndentAmong(tape: Tape, near: readonly WrittenEntry[]): { sequenceStep: number } | undefined {
  const { text } = tape.source;
  const list = near.find(
    ({ key, value }) =>
      key !== undefined &&
      !tape.hasFlag(key, Flag.Explicit) &&
      tape.kindOf(value) === Kind.Sequence &&
      tape.styleOf(value) === Style.Block,
  );
  return list && { sequenceStep: columnOf(text, tape.startOf(list.value)) - columnOf(text, list.start) };
}

/** Shorter lines were probably broken by hand, so they do not indicate a wrap width. */
const LEAST_WRAP_WIDTH = 60;

/** The column past which the nearest wrapped string among these entries, or one level into them, starts a new line. */
export function wrapWidthAmong(tape: Tape, near: readonly WrittenEntry[]): number | undefined {
  const { text } = tape.source;
  const inner = ({ value }: WrittenEntry): readonly WrittenEntry[] =>
    tape.isCollection(value) ? entriesOf(tape, value).slice(0, MOST_INNER_MODELS) : [];
  for (const { value } of [...near, ...near.flatMap(inner)]) {
    if (tape.kindOf(value) !== Kind.Scalar || tape.styleOf(value) === Style.Literal) continue;
    const start = tape.isBlockScalar(value) ? nextLine(text, tape.startOf(value)) : tape.startOf(value);
    if (onOneLine(text, start, tape.endOf(value))) continue;
    const lines = text.slice(lineStart(text, start), tape.endOf(value)).split(/\r\n?|\n/);
    const broken = lines.filter((line, index) => line.trim() !== "" && lines[index + 1]?.trim());
    const width = broken.reduce((least, line) => Math.min(least, line.length - 1), Infinity);
    if (width >= LEAST_WRAP_WIDTH && width < Infinity) return width;
  }
  return undefined;
}

/** Gives unstyled nodes the style of their {@link Models}. It returns copies, and never changes its input. */
export class Stylist {
  private readonly tape: Tape;

  constructor(private readonly plan: EditPlan) {
    this.tape = plan.tape;
  }

  /** A new entry among these. */
  entry({ key, value }: Addition, near: readonly WrittenEntry[]): Addition {
    if (key === undefined)
      return { value: this.value(value, { nodes: near.map((entry) => entry.value), role: "item" }) };
    const keys = near.map((entry) => entry.key as NodeId);
    const name = nameOf(key);
    const same = near.filter((entry) => keyName(this.tape, entry.key as NodeId) === name);
    const role = same.length > 0 ? "same key" : "other keys";
    const nodes = (same.length > 0 ? same : near).slice(0, 2 * NEIGHBOURS).map((entry) => entry.value);
    return { key: this.key(key, keys.slice(0, 2 * NEIGHBOURS)), value: this.value(value, { nodes, role }) };
  }

  /** A new value, which may take the place of `old`. */
  replacement(value: YamlNode, old: NodeId): YamlNode {
    if (value.kind !== "scalar")
      return this.value(value, this.tape.subtreeSize(old) > 1 ? { nodes: [old], role: "same key" } : NO_MODELS);
    const { style } = this.plan.writing;
    const isPlain = this.tape.kindOf(old) === Kind.Scalar && this.tape.styleOf(old) === Style.Plain;
    return (
      (isPlain && spelledLike(value, this.tape.textOf(old), this.plan.schema)) ||
      spelledLike(value, style.trueText, this.plan.schema) ||
      value
    );
  }

  private quotesOf(node: NodeId): "single" | "double" | undefined {
    const style = this.tape.styleOf(node);
    return style === Style.Single ? "single" : style === Style.Double ? "double" : undefined;
  }

  /**
   * The quotes for a new string: those that all its models have by choice, or else those of a string that needs quotes
   * for the same reason.
   */
  private quotesFor(text: string, strings: readonly NodeId[], isItem: boolean): ScalarStyle | undefined {
    if (this.plan.writing.layout.quote !== undefined) return undefined;
    const quotes = strings.map(this.quotesOf, this);
    const areAlike = quotes.every((own) => own === quotes[0]);
    if (areAlike && quotes[0] && (isItem || strings.some((node) => isQuotedByChoice(this.tape, node))))
      return quotes[0];
    if (text.includes("'")) return undefined;
    // People quote a string that starts with an indicator, even where it could do without.
    if (!needsQuotes(text)) return /^[-?:]/.test(text) && areAlike ? quotes[0] : undefined;
    const reason = reasonToQuote(text);
    const similar = strings.find((node, at) => quotes[at] && reasonToQuote(scalarText(this.tape, node)) === reason);
    return (
      (similar === undefined ? this.plan.writing.style.quotesByReason.get(reason) : this.quotesOf(similar)) ??
      quotes.find(Boolean)
    );
  }

  private key(key: YamlNode, keys: readonly NodeId[]): YamlNode {
    const { tape } = this;
    if (key.kind !== "scalar" || !isOpenToStyle(key) || key.value === "<<") return key;
    const text = String(key.value);
    const scalars = keys.filter((node) => tape.kindOf(node) === Kind.Scalar && !isMergeKey(tape, node));
    const numbered = DIGITS.test(text) ? scalars.find((node) => DIGITS.test(scalarText(tape, node))) : undefined;
    // In an object `404` and `'404'` are one key, so a numbered key is written as the others are.
    if (numbered !== undefined && this.plan.writing.settings.maps !== "map")
      return Object.assign(new Scalar(text, { text, style: this.quotesOf(numbered) ?? "plain" }), {
        comments: key.comments,
      });
    return typeof key.value === "string" ? styled(key, this.quotesFor(text, scalars, false)) : key;
  }

  private value(node: YamlNode, models: Models): YamlNode {
    if (node.kind === "alias" || node.anchor !== undefined || node.hidden.origin !== undefined) return node;
    if (node.kind === "scalar") return isOpenToStyle(node) ? this.scalar(node, models) : node;
    const { tape } = this;
    const kind = node.kind === "mapping" ? Kind.Mapping : Kind.Sequence;
    const like = models.nodes.filter((model) => tape.kindOf(model) === kind && tape.subtreeSize(model) > 1);
    const deciding = models.role === "other keys" ? like : like.slice(0, 1);
    const isNested = (model: NodeId): boolean => tape.childrenOf(model).some(tape.isCollection, tape);
    const { layout, values } = this.plan.writing;
    const children = childNodesOf(node);
    const isSimple =
      layout.flowSimpleCollections &&
      new Emitter(values.with({ lineWidth: layout.lineWidth ?? Infinity }), undefined).isShortAndFlat(children);
    const isFlow =
      (isSimple || layout.flow) ??
      (deciding.length > 0 &&
        deciding.every((model) => hasBrackets(tape, model)) &&
        (children.every((child) => isShort(child as YamlNode)) ||
          (models.role !== "other keys" && deciding.some(isNested))));
    const near = like.flatMap((model) => entriesOf(tape, model).slice(0, MOST_INNER_MODELS));
    const copy = styled(node, isFlow ? "flow" : undefined) as Mapping | Sequence;
    if (copy.kind === "mapping") copy.entries = copy.entries.map((entry) => this.entry(entry, near) as Entry);
    else {
      // The items of lists under other keys count only if they all agree.
      const items: Models =
        models.role === "other keys"
          ? { nodes: near.map(({ value }) => value), role: "other keys" }
          : { nodes: near.slice(0, NEIGHBOURS).map(({ value }) => value), role: "item" };
      copy.items = copy.items.map((value) => this.value(value, items));
    }
    return copy;
  }

  private scalar(node: Scalar, { nodes, role }: Models): YamlNode {
    const { tape } = this;
    const isAlike = (model: NodeId): boolean =>
      tape.kindOf(model) === Kind.Scalar && [node.tag, "!"].includes(tape.propertiesOf(model)?.tag);
    const models = { nodes: nodes.filter(isAlike), role };
    return typeof node.value === "string" ? this.string(node, node.value, models) : this.typed(node, models);
  }

  /** A null, a boolean or a number. */
  private typed(node: Scalar, { nodes, role }: Models): YamlNode {
    const { tape } = this;
    const { style } = this.plan.writing;
    const isBare = (model: NodeId): boolean => tape.isEmpty(model) && tape.propertiesOf(model) === undefined;
    if (
      node.value === null &&
      this.plan.writing.layout.emptyNull === undefined &&
      role !== "item" &&
      style.nullText === "null" &&
      nodes.some(isBare)
    )
      return Object.assign(new Scalar(null, { text: "", tag: node.tag }), { comments: node.comments });
    const plain =
      role !== "other keys" || typeof node.value === "boolean"
        ? nodes.filter((model) => tape.styleOf(model) === Style.Plain)
        : [];
    for (const model of [...plain.map(tape.textOf, tape), style.trueText]) {
      const spelled = spelledLike(node, model, this.plan.schema);
      if (spelled !== undefined) return spelled;
    }
    return node;
  }

  private string(node: Scalar, value: string, { nodes, role }: Models): YamlNode {
    const { tape } = this;
    const { style, layout } = this.plan.writing;
    const block = nodes.find(tape.isBlockScalar, tape);
    const isProse =
      !/\n./s.test(value) && (value.endsWith("\n") || (value.length > LINE_WIDTH && role !== "other keys"));
    if (block !== undefined && tape.styleOf(block) === Style.Folded && isProse) return styled(node, "folded");
    if (value.includes("\n")) return node;
    const isPlainString = (model: NodeId): boolean =>
      tape.styleOf(model) === Style.Plain &&
      typeof readPlain(tape.textOf(model), schemaOf(this.plan.schema), "number") === "string";
    const strings = nodes.filter((model) => this.quotesOf(model) || isPlainString(model));
    const quotes =
      (strings.length > 0 || layout.quote ? undefined : style.valueQuotes) ??
      this.quotesFor(value, strings, role === "item");
    // Older Ruby writes quoted strings with a `!` tag, as in `! '%d'`. If all similar strings have it, add it too.
    const similar = strings.filter(
      (model) => this.quotesOf(model) && reasonToQuote(scalarText(tape, model)) === reasonToQuote(value),
    );
    const isMarked = quotes && similar.length > 0 && similar.every((model) => tape.propertiesOf(model)?.tag === "!");
    return Object.assign(styled(node, quotes), { tag: node.tag ?? (isMarked ? "!" : undefined) });
  }
}

const isOpenToStyle = (node: Scalar): boolean =>
  node.style === undefined && node.hidden.spelled === undefined && node.anchor === undefined;

/** Whether a node is a scalar that fits between brackets. */
const isShort = (node: YamlNode): boolean =>
  node.kind === "alias" || (node.kind === "scalar" && !String(node.value).includes("\n"));

const styled = (node: YamlNode, style: ScalarStyle | CollectionStyle | undefined): YamlNode =>
  Object.assign(shallowNode(node), { style: node.style ?? style });

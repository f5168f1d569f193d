// Puts one node in place of another, keeping what stands round it.

import { Place } from "../dump/writer.js";
import { isSpelled, triviaOf, type YamlNode } from "../nodes/nodes.js";
import { type ScalarStyle, styleName } from "../nodes/styles.js";
import { scalarText } from "../parse/content.js";
import { shallowNode } from "../represent/represent.js";
import { entriesOf, entryOf, leadStart, parentOf, tailEnd } from "../rules/entries.js";
import { readPlain, type SchemaName, schemaOf } from "../schema/schemas.js";
import { fullTag } from "../schema/tag-names.js";
import { Flag, KIND_NAMES, Kind, type NodeId, Style } from "../tape/tape.js";
import {
  blockHeaderEnd,
  columnOf,
  lineEnd,
  lineStart,
  onOneLine,
  skipBlanks,
  skipTrivia,
  startsLine,
} from "../text/gaps.js";
import type { DetectedStyle } from "./detect-style.js";
import type { EditPlan } from "./plan.js";
import type { Destination, Rendered } from "./render.js";
import { foldedLike } from "./spelling.js";
import { newLine } from "./splice.js";

/** Where a node stands. */
export interface Site {
  readonly node: NodeId;
  readonly place: Place;
  readonly indent: number;
  /** Just past the `:`, `-`, `?` or `---` before it; -1 where there is none, or it does not matter. */
  readonly afterIndicator: number;
}

/** Works out what a node comes after. */
export function siteOf(plan: EditPlan, node: NodeId): Site {
  const { tape, text } = plan;
  const entry = entryOf(plan.tape, node);
  if (entry === undefined)
    return {
      node,
      place: Place.Root,
      indent: -1,
      afterIndicator: tape.startMarker < 0 ? -1 : tape.startMarker + "---".length,
    };
  const parent = parentOf(plan.tape, node);
  const site = (place: Place, afterIndicator: number): Site => ({
    node,
    place,
    indent: plan.indentOf(parent),
    afterIndicator,
  });
  if (plan.isFlow(parent)) return site(node === entry.key ? Place.FlowKey : Place.Flow, -1);
  if (entry.key === undefined) return site(Place.Item, entry.start + 1);
  const explicit = tape.hasFlag(entry.key, Flag.Explicit);
  if (node === entry.key) return explicit ? site(Place.Explicit, entry.start + 1) : site(Place.Key, -1);
  return site(
    explicit ? Place.Explicit : Place.Value,
    tape.hasFlag(node, Flag.Bare) ? -1 : skipTrivia(text, tape.endOf(entry.key)) + 1,
  );
}

/** The standard tags under which a node would keep its meaning. */
function fittingTags(node: YamlNode): string[] {
  if (node.kind !== "scalar") return node.kind === "alias" ? [] : [node.kind === "mapping" ? "!!map" : "!!seq"];
  const { value } = node;
  if (typeof value === "number")
    return Number.isSafeInteger(value) && !Object.is(value, -0) ? ["!!int", "!!float"] : ["!!float"];
  if (typeof value === "object") return [value === null ? "!!null" : "!!timestamp"];
  return [typeof value === "string" ? "!!str" : typeof value === "boolean" ? "!!bool" : "!!int"];
}

/**
 * Whether a string may stay unquoted because, like the plain scalar that it replaces, it is a boolean or a date in YAML
 * 1.1. A program that read the old `yes` as true should read the new `no` as false.
 */
function keepsOldMeaning(plan: EditPlan, old: NodeId, text: string): boolean {
  if (plan.tape.infoOf(old) !== Style.Plain) return false;
  const read = (plain: string, schema: SchemaName): unknown => readPlain(plain, schemaOf(schema), "number");
  const kindOfText = (plain: string): string | undefined => {
    const value = read(plain, "yaml-1.1");
    return read(plain, plan.schema) !== plain
      ? undefined
      : value instanceof Date
        ? "date"
        : typeof value === "boolean" && plain.length > 1
          ? "boolean"
          : undefined;
  };
  const kind = kindOfText(text);
  return kind !== undefined && kind === kindOfText(scalarText(plan.tape, old));
}

/** A copy of the new node that takes on the old one's style, and leaves its outer comments to the document. */
function adapted(plan: EditPlan, old: NodeId, given: YamlNode): YamlNode {
  const { tape } = plan;
  const node = shallowNode(given);
  const trivia = triviaOf(node);
  node.hidden.comments = undefined;
  node.hidden.trivia = {
    before: [],
    inline: undefined,
    after: tape.styleOf(old) === Style.Block ? (trivia?.after ?? []) : [],
    below: [],
  };
  if (node.kind === "scalar" && typeof node.value === "string") {
    const { quote } = plan.writing.layout;
    if (tape.kindOf(old) === Kind.Scalar && tape.styleOf(old) !== Style.Plain)
      node.style ??=
        quote === undefined || quote === "legacy" || tape.isBlockScalar(old)
          ? (styleName(tape, old) as ScalarStyle)
          : quote;
    else if (node.style === undefined && node.tag === undefined && keepsOldMeaning(plan, old, node.value)) {
      node.style = "plain";
      node.hidden.spelled = { value: node.value };
    }
  } else if (node.kind === "mapping" || node.kind === "sequence") {
    if (
      plan.writing.layout.flow !== false &&
      plan.isFlow(old) &&
      (tape.subtreeSize(old) > 1 || plan.writing.style.quotesAll)
    )
      node.style ??= "flow";
  }
  return node;
}

/** What is left of a node's anchor and tag. */
interface Remains {
  /** The end of those that stay, or -1 if none does. */
  readonly keptEnd: number;
  /** Where the text to replace starts: the content, or properties before it that go too. */
  readonly start: number;
}

/** Keeps the old anchor, and the old tag if it still fits, and takes them off `node`. */
function settleProperties(plan: EditPlan, old: NodeId, node: YamlNode): Remains {
  const { text } = plan;
  const start = plan.tape.startOf(old);
  const properties = plan.tape.propertiesOf(old);
  if (properties === undefined) return { keptEnd: -1, start };
  const { anchor, tag } = properties;
  const ownAnchor = node.source === undefined && node.anchor !== undefined && node.anchor !== anchor;
  const keepsAnchor = anchor !== undefined && node.kind !== "alias" && !ownAnchor;
  const keepsTag =
    tag !== undefined &&
    (node.tag === undefined ? fittingTags(node).map(fullTag).includes(tag) : fullTag(node.tag) === tag);
  if (keepsAnchor) node.anchor = undefined;
  if (keepsTag) node.tag = undefined;
  if (!keepsAnchor && !keepsTag) return { keptEnd: -1, start: properties.start };
  if ((keepsAnchor && keepsTag) || anchor === undefined || tag === undefined) return { keptEnd: properties.end, start };

  const spans = [
    [properties.anchorStart, properties.anchorStart + 1 + anchor.length],
    [properties.tagStart, properties.tagEnd],
  ];
  const [[, keptEnd], [from, to]] = keepsAnchor ? spans : spans.reverse();
  if (from > keptEnd && !onOneLine(text, keptEnd, from)) return { keptEnd, start: from };
  if (from > keptEnd) plan.splice(keptEnd, to, "", old);
  else plan.splice(from, skipBlanks(text, to), "", old);
  return { keptEnd: properties.end, start };
}

/** The layout that the old node had, for a new one of its kind. */
function localStyle(plan: EditPlan, { node, place, indent }: Site): Partial<DetectedStyle> {
  const { tape, text } = plan;
  const start = tape.startOf(node);
  if (tape.isBlockScalar(node) && tape.endOf(node) > lineEnd(text, start)) {
    const step = tape.linkOf(node) - Math.max(indent, 0);
    return step < 1 || (step < 2 && place !== Place.Value)
      ? {}
      : place === Place.Item
        ? { itemStep: step }
        : { mappingStep: step };
  }
  if (tape.styleOf(node) !== Style.Block || place !== Place.Value) return {};
  return { [tape.kindOf(node) === Kind.Mapping ? "mappingStep" : "sequenceStep"]: columnOf(text, start) - indent };
}

/** A new string in the style of an old one of several lines, with its lines broken where those were. */
function refolded({ tape, text }: EditPlan, { node: old, place }: Site, node: YamlNode, rendered: Rendered): Rendered {
  const isChanged =
    node.kind === "scalar" && typeof node.value === "string" && !("origin" in node.hidden && isSpelled(node));
  if (!isChanged || tape.kindOf(old) !== Kind.Scalar || tape.styleOf(old) === Style.Literal || place === Place.Root)
    return rendered;
  const isBlock = tape.isBlockScalar(old);
  const oldText = text.slice(isBlock ? lineEnd(text, tape.startOf(old)) : tape.startOf(old), tape.endOf(old));
  const [, oldMargin] = /\S *(?:\r\n?|\n)( +)\S/.exec(oldText) ?? [];
  const [head, margin] =
    (isBlock ? /^ ?(?:[&!]\S* )*>[-+]?(?=\n( +)\S)/ : /^ ?(?:[&!]\S* )*(?=[^\s|>].*$)/).exec(rendered.text) ?? [];
  if (oldMargin === undefined || head === undefined || place === Place.Key || place === Place.FlowKey) return rendered;
  const column = isBlock ? 0 : columnOf(text, tape.startOf(old));
  return {
    ...rendered,
    text: head + foldedLike(rendered.text.slice(head.length), oldText, column, (margin ?? oldMargin).length),
  };
}

/** Plans to write `given` in place of the node `old`. */
export function replaceNode(plan: EditPlan, old: NodeId, given: YamlNode): void {
  const { tape, text } = plan;
  const site = siteOf(plan, old);
  const node = adapted(
    plan,
    old,
    site.place === Place.Key || site.place === Place.FlowKey ? given : plan.stylist.replacement(given, old),
  );
  const remains = settleProperties(plan, old, node);
  const keepsProperties = remains.keptEnd >= 0;
  const sameKind = node.kind === KIND_NAMES[tape.kindOf(old)];
  const target: Destination = {
    place: site.place,
    indent: site.indent,
    from: keepsProperties ? old + 1 : old,
    to: tape.after(old),
    style: sameKind ? localStyle(plan, site) : {},
  };
  const rendered = refolded(plan, site, node, plan.render(node, target));
  const written = rendered.text;
  const end = tape.endOf(old);

  if (tape.hasFlag(old, Flag.Bare) && tape.isEmpty(old)) {
    // A key with no colon gets one. An anchor, tag or alias before it needs a space.
    const key = entryOf(plan.tape, old)?.key as NodeId;
    const colon = tape.kindOf(key) === Kind.Alias || tape.isEmpty(key) ? " : " : ": ";
    const at = site.place === Place.Flow ? end : lineEnd(text, end);
    plan.splice(at, at, site.place === Place.Flow ? colon + written : `${newLine(site.indent)}:${written}`, old);
  } else if (site.place >= Place.Key) {
    const { start } = remains;
    const gap =
      start === end && (keepsProperties || site.place === Place.Flow || tape.hasFlag(old, Flag.Explicit)) ? " " : "";
    plan.splice(start, end, gap + written + (site.place !== Place.Flow && node.kind === "alias" ? " " : ""), old);
  } else replaceInBlock(plan, site, rendered, remains);
}

/**
 * New text has a head, which goes on the line where the old value began, ahead of any comment there, and a tail of
 * later lines, which goes after that comment.
 */
function replaceInBlock(
  plan: EditPlan,
  site: Site,
  { text: written, blockColumn: column }: Rendered,
  remains: Remains,
): void {
  const { text, tape } = plan;
  const { node: old, place, indent } = site;
  const properties = tape.propertiesOf(old);
  const wasBlock = tape.styleOf(old) === Style.Block;
  const oldEnd = wasBlock ? tailEnd(plan.tape, old, Math.max(indent, 0)) : tape.endOf(old);
  const isBlock = column >= 0;
  const body = written.replace(/^[\n ]+/, "");

  if (place === Place.Root && tape.isEmpty(old) && properties === undefined) {
    plan.splice(tape.end, tape.end, `${body}\n`, old);
    return;
  }

  /** The end of what stays before the value. */
  const lead = Math.max(remains.keptEnd, site.afterIndicator);
  let { start } = remains;
  let fresh = body;
  let headEnd = oldEnd;
  if (tape.isBlockScalar(old)) headEnd = blockHeaderEnd(text, tape.startOf(old));

  if (lead < 0 || (!onOneLine(text, lead, start) && (!wasBlock || place === Place.Root))) {
    // The old value starts its own line, and so does the new.
    if (isBlock || place === Place.Root) {
      const replacesComments = wasBlock && body.startsWith("#") && properties === undefined;
      start = replacesComments ? leadStart(tape, entriesOf(plan.tape, old)[0]) : lineStart(text, start);
      fresh = " ".repeat(isBlock ? column : 0) + body;
    }
  } else {
    const below = wasBlock && startsLine(text, tape.startOf(old));
    // A block collection can start on the indicator's line only after `-`, `?` or an explicit `:`, with no properties.
    const ownLine = isBlock && (place === Place.Value || place === Place.Root || remains.keptEnd >= 0 || below);
    if (below) headEnd = properties !== undefined && onOneLine(text, lead, properties.end) ? properties.end : lead;
    if (isBlock || below || start === lead) {
      fresh = ownLine ? newLine(column) + body : isBlock ? written : ` ${body}`;
      start = lead;
    }
  }

  // A comment cannot stand inside a scalar, so it goes after the whole value, unless that is a block.
  const isAllHead = !isBlock && /^(?:[&!]\S* +)*[^\s&!|>#]/.test(body) && !/\n *#.*$/.test(body);
  const split = fresh.includes("\n") && !isAllHead ? fresh.indexOf("\n") : fresh.length;
  const commentEnd = lineEnd(text, headEnd);
  if (skipBlanks(text, headEnd) === commentEnd && (tape.isEmpty(old) || split < fresh.length)) headEnd = commentEnd;
  plan.splice(start, headEnd, fresh.slice(0, split), old);
  plan.splice(commentEnd, Math.max(oldEnd, commentEnd), fresh.slice(split), old);
}

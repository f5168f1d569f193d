// The comments of an entry: the lines directly above it, the one at the end of its line, and the lines below it.

import { Place } from "../dump/writer.js";
import { YamlError } from "../errors/error.js";
import { commentLines, commentText, inlineComment } from "../nodes/comments.js";
import { commentsAbove, remarksAt } from "../rules/comments.js";
import type { WrittenEntry } from "../rules/entries.js";
import { entriesOf, entryOf, linesAbove, parentOf, tailEnd } from "../rules/entries.js";
import { Layout, type NodeId, type NodeRef, Style, type Tape } from "../tape/tape.js";
import type { Remark } from "../text/gaps.js";
import { blockHeaderEnd, columnOf, lineEnd, lineStart, nextLine, skipBlanks, skipBlanksBack } from "../text/gaps.js";
import type { EditPlan } from "./plan.js";
import { siteOf } from "./replace.js";
import { blockColumnOf } from "./source-text.js";
import { newLine } from "./splice.js";

/** An entry's comments, without their `#` and the space after it. Several lines are joined by `\n`. */
export interface EntryComments {
  /** The comment lines directly above the entry. */
  before?: string;
  /** The comment at the end of its line. */
  inline?: string;
  /** The comment lines below the last entry of a collection, or indented under any other value. */
  after?: string;
}

/** New comments for an entry. One that is left out stays as it is; `null` or `""` removes it. */
export interface CommentChanges {
  readonly before?: string | null;
  readonly inline?: string | null;
  readonly after?: string | null;
}

/** Where a new inline comment goes: after the value, or on the line that opens a block. -1 if there is no such line. */
function inlinePoint(plan: EditPlan, node: NodeId): number {
  const { tape, text } = plan;
  if (tape.isBlockScalar(node)) return blockHeaderEnd(text, tape.startOf(node));
  const { place, afterIndicator } = siteOf(plan, node);
  if (tape.styleOf(node) === Style.Block) return plan.tape.propertiesOf(node)?.end ?? afterIndicator;
  const end = tape.endOf(node);
  return place === Place.Flow && text[skipBlanks(text, end)] === "," ? skipBlanks(text, end) + 1 : end;
}

/**
 * The node that holds the `after` comments of `node`. For a list that is not indented under its key, that is its last
 * item, since a comment in the dashes' column would belong to the next key.
 */
function holderOfAfter(tape: Tape, node: NodeId): NodeId {
  const isLevel =
    tape.styleOf(node) === Style.Block && blockColumnOf(tape, node) === blockColumnOf(tape, parentOf(tape, node));
  return isLevel ? (entriesOf(tape, node).at(-1) as WrittenEntry).value : node;
}

function commentsAfter(tape: Tape, node: NodeId): Remark[] {
  const { after = [], below = [] } = remarksAt(tape, holderOfAfter(tape, node)) ?? {};
  return [...after, ...below].filter(({ text, column }) => text !== "" && column >= 0);
}

/** The comments of the entry whose value is `node`. */
export function readComments({ tape, node }: NodeRef): EntryComments {
  const above = commentsAbove(tape, node);
  const inline = remarksAt(tape, node)?.inline;
  const after = commentsAfter(tape, node);
  return {
    ...(above.length > 0 && { before: above.map((remark) => commentText(remark.text)).join("\n") }),
    ...(inline !== undefined && { inline: commentText(inline.text) }),
    ...(after.length > 0 && { after: after.map((remark) => commentText(remark.text)).join("\n") }),
  };
}

/**
 * The column for text that is pushed onto a new line at `at`. In brackets it must be deeper than the enclosing block.
 */
const breakColumn = (plan: EditPlan, node: NodeId, at: number): number => {
  const parent = parentOf(plan.tape, node);
  return plan.isFlow(parent)
    ? Math.max(plan.indentOf(parent), 0) + plan.writing.style.mappingStep
    : columnOf(plan.text, at);
};

function writeBefore(plan: EditPlan, node: NodeId, comment: string): void {
  const { text } = plan;
  const start = entryOf(plan.tape, node)?.start ?? 0;
  const above = linesAbove(plan.tape, node);
  // A line that stays keeps its spelling, such as the "##" that some tools look for.
  const spellings = new Map(commentsAbove(plan.tape, node).map((remark) => [commentText(remark.text), remark.text]));
  const lines = (comment === "" ? [] : commentLines(comment)).map((line) => spellings.get(commentText(line)) ?? line);
  if (above === undefined) {
    const margin = newLine(breakColumn(plan, node, start));
    if (lines.length > 0) plan.splice(skipBlanksBack(text, start), start, margin + lines.join(margin) + margin, node);
    return;
  }
  const margin = node === Layout.Root ? "" : " ".repeat(columnOf(text, start));
  // An empty line keeps the root's comment apart from the first entry.
  const apart =
    node === Layout.Root && lines.length > 0 && plan.tape.startMarker < 0 && plan.tape.styleOf(node) === Style.Block;
  plan.splice(above[0], above[1], lines.map((line) => `${margin}${line}\n`).join("") + (apart ? "\n" : ""), node);
}

function writeInline(plan: EditPlan, node: NodeId, comment: string): void {
  const { text } = plan;
  const old = remarksAt(plan.tape, node)?.inline;
  if (comment !== "" && old !== undefined && comment === commentText(old.text)) return;
  const point = old === undefined ? inlinePoint(plan, node) : skipBlanksBack(text, old.start);
  const next = point < 0 ? -1 : skipBlanks(text, point);
  if (text[next] === "#")
    plan.splice(comment === "" ? point : next, lineEnd(text, next), comment && inlineComment(comment), node);
  else if (comment === "") return;
  else if (point < 0) {
    const at = plan.tape.spanOf(node);
    throw new YamlError("bad-edit", "the root has no line of its own for an inline comment", {
      hint: "Use a comment before it.",
      at,
    });
  } else if (next === lineEnd(text, next)) plan.splice(point, next, ` ${inlineComment(comment)}`, node);
  // More follows on the line, and has to move to the next. Its own comment, if it has one, goes with it.
  else plan.splice(point, next, ` ${inlineComment(comment)}${newLine(breakColumn(plan, node, next))}`, node);
}

function writeAfter(plan: EditPlan, given: NodeId, comment: string): void {
  const { tape, text } = plan;
  const old = commentsAfter(tape, given);
  if (comment === old.map((remark) => commentText(remark.text)).join("\n")) return;
  for (const { start } of old) plan.splice(lineStart(text, start), nextLine(text, start), "", given);
  if (comment === "") return;
  const node = holderOfAfter(tape, given);
  const { place, indent } = siteOf(plan, node);
  if (old.length === 0 && place === Place.Flow) {
    throw new YamlError("bad-edit", "a value between brackets has no lines of its own below it", {
      hint: "Use an inline comment, or one before the next entry.",
      at: tape.spanOf(node),
    });
  }
  // A comment at the indent of a block scalar's text would become part of it, so indent it by only one.
  const step = tape.isBlockScalar(node) ? 1 : plan.writing.style.mappingStep;
  const column =
    old[0]?.column ?? (tape.styleOf(node) === Style.Block ? plan.indentOf(node) : indent < 0 ? 0 : indent + step);
  const at = old.length > 0 ? lineStart(text, old[0].start) : nextLine(text, tailEnd(tape, node, Math.max(indent, 0)));
  plan.splice(
    at,
    at,
    commentLines(comment)
      .map((line) => `${" ".repeat(column)}${line}\n`)
      .join(""),
    node,
  );
}

/** Plans to set one comment of the entry whose value is `node`. `""` removes it. */
export function writeComments(plan: EditPlan, node: NodeId, side: keyof EntryComments, comment: string): void {
  ({ before: writeBefore, inline: writeInline, after: writeAfter })[side](plan, node, comment);
}

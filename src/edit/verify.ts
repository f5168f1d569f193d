// The check after every edit: whatever the splices did not touch must read exactly as it did.

import { YamlError } from "../errors/error.js";
import { scalarText } from "../parse/content.js";
import { Kind, Layout, type NodeId, nextNode, type Tape } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { firstPassing } from "../text/search.js";
import type { Applied } from "./splice.js";

/** The index of the first splice that ends after `offset`, on the old side or the new. */
function firstAfter(applied: readonly Applied[], offset: number, side: "end" | "newEnd"): number {
  return firstPassing(applied.length, (index) => applied[index][side] > offset);
}

/** Where the old text from `start` to `end` now starts, or -1 if a splice cut into it. */
export function movedTo(applied: readonly Applied[], start: number, end: number): number {
  const index = firstAfter(applied, start, "end");
  if (index < applied.length && applied[index].start < end) return -1;
  return index === 0 ? start : start + applied[index - 1].newEnd - applied[index - 1].end;
}

/** Where a character of the new text stood in the old, or -1 if a splice wrote it. */
export function cameFrom(applied: readonly Applied[], offset: number): number {
  const index = firstAfter(applied, offset, "newEnd");
  if (index < applied.length && applied[index].newStart <= offset) return -1;
  return index === 0 ? offset : offset + applied[index - 1].end - applied[index - 1].newEnd;
}

/** The error for an edit that would remove or shadow the anchor that the old alias at `alias` uses. */
export function anchorInUse(old: Tape, alias: NodeId): YamlError {
  return new YamlError(
    "anchor-in-use",
    `this alias needs the anchor ${quoted(old.aliasName(alias))}, which the edit would remove or hide`,
    {
      hint: "Set or delete the alias first.",
      at: old.spanOf(alias),
    },
  );
}

/** The error for an edit that would change the text next to it. */
export function changesNeighbours(old: Tape, start: number, cause?: unknown): YamlError {
  return new YamlError("bad-edit", "this edit cannot be written here without changing what stands round it", {
    hint: "Set the enclosing value as a whole.",
    at: { source: old.source, start: Math.min(start, old.source.text.length) },
    ...(cause !== undefined && { cause }),
  });
}

/** Where an alias's anchor is written, or -1 if that is in a reference. */
function anchorOffset(tape: Tape, alias: NodeId): number {
  const target = tape.resolve(alias);
  return target.tape.slots === tape.slots ? (tape.propertiesOf(target.node)?.anchorStart ?? -1) : -1;
}

function keepsTarget(
  old: Tape,
  oldAlias: NodeId,
  fresh: Tape,
  freshAlias: NodeId,
  applied: readonly Applied[],
): boolean {
  const [was, is] = [anchorOffset(old, oldAlias), anchorOffset(fresh, freshAlias)];
  if (was < 0 || is < 0) return was === is;
  // An anchor that the edit wrote anew may take the place of one that it replaced.
  const moved = movedTo(applied, was, was + 1);
  return moved < 0 ? cameFrom(applied, is) < 0 : moved === is;
}

const isWritten = (tape: Tape, node: NodeId): boolean => !tape.isCollection(node) && !tape.isEmpty(node);

/** Throws unless every untouched scalar and alias is unchanged, and the new `blockScalars` absorbed no old lines. */
export function verify(
  old: Tape,
  fresh: Tape,
  applied: readonly Applied[],
  blockScalars: readonly string[],
  isLinked = true,
): void {
  const found: string[] = [];
  let next: NodeId = Layout.Root;
  const passNewNodes = (until: number): void => {
    for (; next < fresh.size && (!isWritten(fresh, next) || fresh.startOf(next) < until); next = nextNode(next)) {
      if (fresh.isBlockScalar(next)) found.push(scalarText(fresh, next));
    }
  };
  for (const node of old.nodesIn()) {
    if (!isWritten(old, node)) continue;
    const [start, end] = [old.startOf(node), old.endOf(node)];
    const moved = movedTo(applied, start, end);
    // A splice inside a block scalar that keeps its start only changed its header comment, so still check it.
    const isRecommented = moved < 0 && old.isBlockScalar(node) && movedTo(applied, start, start + 1) >= 0;
    if (moved < 0 && !isRecommented) continue;
    const newStart = movedTo(applied, start, start + 1);
    passNewNodes(newStart);
    const same =
      next < fresh.size && fresh.startOf(next) === newStart && fresh.endOf(next) === movedTo(applied, end - 1, end) + 1;
    if (!same) throw changesNeighbours(old, start);
    if (isLinked && old.kindOf(node) === Kind.Alias && !keepsTarget(old, node, fresh, next, applied))
      throw anchorInUse(old, node);
    next = nextNode(next);
  }
  passNewNodes(Infinity);
  const meant = blockScalars.toSorted();
  if (found.sort().some((text, index) => text !== meant[index])) throw changesNeighbours(old, applied[0].start);
}

// Block scalars in a merge: their lines merge as text, and the lines after them must not become part of them.

import { mergeLinesIfCertain, type Three } from "../compare/lines.js";
import { each, winnerOf } from "../compare/slots.js";
import { Flag, previousNode } from "../tape/tape.js";
import { blockHeaderEnd, lineEnd, shifted } from "../text/gaps.js";
import { layoutOf } from "./choices.js";
import { unmarked } from "./markers.js";
import type { Piece } from "./pieces.js";

/** A block scalar's text, independent of its column. */
export interface BlockScalar {
  readonly header: string;
  /** How far its lines are indented beyond its entry. */
  readonly step: number;
  /** Its lines without that indent, each after a `\n`. */
  readonly lines: string;
}

/** A block scalar that the next lines could still belong to. */
export interface OpenBlock {
  readonly indent: number;
  readonly keepsEmptyLines: boolean;
}

/** The block scalar that is a piece's value. */
export function blockScalarOf({ tape, value, column }: Piece): BlockScalar {
  const { text } = tape.source;
  const [start, indent] = [tape.startOf(value), tape.linkOf(value)];
  const lines = shifted(text.slice(lineEnd(text, start), lineEnd(text, tape.endOf(value))), -indent);
  return { header: text.slice(start, blockHeaderEnd(text, start)), step: indent - column, lines };
}

/** Both sides' changes to a block scalar, if they merge by line. */
export function mergeBlockScalars(blocks: Three<BlockScalar>): BlockScalar | undefined {
  const side = winnerOf(each(blocks, ({ header }) => header));
  const merged = mergeLinesIfCertain(each(blocks, ({ lines }) => (lines === "" ? "" : `${lines.slice(1)}\n`)));
  if (side === undefined || merged === undefined) return undefined;
  const { header, step } = blocks[side];
  const lines = merged === "" ? "" : `\n${merged.slice(0, -1)}`;
  if (/\d/.test(header)) return { header, step, lines };
  // With no indent in the header, the first line of text sets it.
  if (/^\n* /.test(lines)) return undefined;
  return {
    header,
    lines,
    step: layoutOf(each(blocks, (block) => (block.lines === "" ? undefined : block.step))) ?? step,
  };
}

/** The block scalar that a piece ends with, once the piece stands in `column`. */
export function blockAtEnd({ tape, value, end, column: own }: Piece, column: number): OpenBlock | undefined {
  const last = previousNode(tape.after(value));
  if (!tape.isBlockScalar(last) || end > lineEnd(tape.source.text, tape.endOf(last))) return undefined;
  return { indent: tape.linkOf(last) + column - own, keepsEmptyLines: tape.hasFlag(last, Flag.Keep) };
}

/** Empty lines and comments as they may stand after a block scalar, before an entry in `column`. */
export function linesAfter({ indent, keepsEmptyLines }: OpenBlock, lines: string, column: number): string {
  const [, gap, first, rest] = /^((?:[\0\d \t]*\n)*)([\0\d \t]*#|)(.*)$/s.exec(lines) as string[];
  const isTooDeep = (line: string): boolean => unmarked(line).length > indent || line.includes("\t");
  const empty = keepsEmptyLines ? "" : gap.replace(/^.+$/gm, (line) => (isTooDeep(line) ? "" : line));
  return empty + (isTooDeep(first) ? first.replace(/[ \t]+/, " ".repeat(Math.max(column, 0))) : first) + rest;
}

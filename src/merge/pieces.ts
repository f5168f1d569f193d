// Cuts a collection's text into the stretches that are merged separately. All texts here end their lines with `\n`.

import { NO_VALUE, type Pairable, type Slot } from "../compare/slots.js";
import { hasBrackets, leadStart, readEntries, tailEnd, type WrittenEntry } from "../rules/entries.js";
import { Flag, Layout, type NodeId, nextNode, Style, type Tape } from "../tape/tape.js";
import { blockHeaderEnd, columnOf, lineEnd, lineStart, remarksIn, skipBlanks, skipTrivia } from "../text/gaps.js";

/** An entry with its layout. */
export interface Piece extends Pairable {
  /** Its index among the entries or documents. */
  readonly index: number;
  /** Whether it stands between brackets. */
  readonly inFlow: boolean;
  /** The column of the block collection that it stands in, however deep in brackets; -1 for a root. */
  readonly column: number;
  /** The empty lines above it, or between brackets the white space before it. */
  readonly gap: string;
  /** Between brackets, the comment after its comma. */
  readonly remark: string;
}

/** One entry's piece in each version. */
export type Pieces = Slot<Piece>;

/** The stretches of a piece from `start` to `end`, in order. */
export interface Parts {
  /** The dash, or the key and its colon. */
  readonly opener: string;
  /** The anchor and tag, with the space before them. */
  readonly properties: string;
  /** The space before a value that is neither empty nor a block collection. */
  readonly pad: string | undefined;
  /** The comment on the value's last line, or on the line that opens a block. */
  readonly comment: string;
  /** The comment lines under a value that is no block collection. */
  readonly below: string;
}

/** A collection's pieces, and what is written round them. */
export interface Contents {
  readonly pieces: readonly Piece[];
  /** For a block collection: how far it is indented, and whether it starts on the line of its dash. */
  readonly step?: number;
  readonly isCompact?: boolean;
  /** For a flow collection: the comment after its bracket, its last comma, and all that follows its last entry. */
  readonly remark?: string;
  readonly lastComma?: string;
  readonly close?: string;
}

const COMMENT_BLOCK = /((?:[ \t]*\n)*)((?:[ \t]*#.*?\n)+)/gsy;

/** Whether a piece's value is a block collection. */
export const isBlock = ({ tape, value }: Piece): boolean => tape.styleOf(value) === Style.Block;

/** The piece of a document's root. */
export function rootPiece(tape: Tape, index: number): Piece {
  const { text } = tape.source;
  const value = Layout.Root;
  const [first] = tape.styleOf(value) === Style.Block ? readEntries(tape, value) : [];
  const start = first === undefined ? tape.startOf(value) : leadStart(tape, first);
  const end = Math.min(tailEnd(tape, value, -1), tape.end - 1);
  const lead = text.slice(0, start);
  return { tape, index, key: undefined, value, inFlow: false, column: -1, gap: "", lead, start, end, remark: "" };
}

function openerEnd({ tape, key, value, start, inFlow }: Piece): number {
  if (value === Layout.Root) return start;
  if (key === undefined) return inFlow ? start : start + "-".length;
  const isBare = tape.hasFlag(value, Flag.Bare) && tape.isEmpty(value);
  return isBare ? tape.endOf(key) : skipTrivia(tape.source.text, tape.endOf(key)) + ":".length;
}

/** Where a piece's opener and properties end. Those of a root are in its lead. */
function headEnd(piece: Piece): number {
  const { tape, value } = piece;
  return (value === Layout.Root ? undefined : tape.propertiesOf(value)?.end) ?? openerEnd(piece);
}

/**
 * Where the lines of a block collection start: after its opening line, or at its first entry if that is on this line.
 */
function blockStart(piece: Piece): number {
  const { tape, value, start } = piece;
  return value === Layout.Root ? start : Math.min(lineEnd(tape.source.text, headEnd(piece)) + 1, tape.startOf(value));
}

/** The whole lines of a block collection, with spaces for a dash that its first entry stands beside. */
export function blockLinesOf(piece: Piece): string {
  const { text } = piece.tape.source;
  const start = blockStart(piece);
  return " ".repeat(start - lineStart(text, start)) + text.slice(start, piece.end + 1);
}

/** Takes a piece with a value apart. */
export function partsOf(piece: Piece): Parts {
  const { tape, value, start, end, inFlow } = piece;
  const { text } = tape.source;
  const [opened, head] = [openerEnd(piece), headEnd(piece)];
  const [opener, properties] = [text.slice(start, opened), text.slice(opened, head)];
  if (isBlock(piece)) {
    const line = text.slice(head, blockStart(piece));
    return { opener, properties, pad: undefined, comment: line.endsWith("\n") ? line.slice(0, -1) : "", below: "" };
  }
  const pad = tape.isEmpty(value) ? undefined : text.slice(head, tape.startOf(value));
  if (inFlow) return { opener, properties, pad, comment: piece.remark, below: "" };
  const from = tape.isBlockScalar(value) ? blockHeaderEnd(text, tape.startOf(value)) : tape.endOf(value);
  const below = text.slice(lineEnd(text, tape.endOf(value)) + 1, end + 1);
  return { opener, properties, pad, comment: text.slice(from, lineEnd(text, from)).replace(/^#/, " #"), below };
}

function blockContents(parent: Piece): Contents {
  const { tape, value: collection } = parent;
  const { text } = tape.source;
  const column = columnOf(text, tape.startOf(collection));
  const pieces: Piece[] = [];
  const add = (
    index: number,
    key: NodeId | undefined,
    value: NodeId,
    gap: string,
    lead: string,
    start = 0,
    end = 0,
  ): number => pieces.push({ tape, index, key, value, inFlow: false, column, gap, lead, start, end, remark: "" });
  let at = blockStart(parent);
  const isCompact = at > lineStart(text, at);
  /** Adds the comment lines up to `to`, and returns the empty lines after them. */
  const addComments = (to: number): string => {
    if (to <= at) return "";
    let rest = text.slice(at, to);
    for (const [block, gap, lines] of rest.matchAll(COMMENT_BLOCK)) {
      add(-1, undefined, NO_VALUE, gap, lines);
      rest = rest.slice(block.length);
    }
    return rest;
  };
  for (const [index, entry] of readEntries(tape, collection).entries()) {
    const line = Math.max(entry.start - column, at);
    const from = line === at ? at : Math.max(leadStart(tape, entry), at);
    const end = tailEnd(tape, entry.value, column);
    add(index, entry.key, entry.value, addComments(from), text.slice(from, line), entry.start, end);
    at = end + 1;
  }
  addComments(parent.end + 1);
  return { pieces, step: column - parent.column, isCompact };
}

/** The contents of a flow collection, unless a comma stands on another line than the entry before it. */
function flowContents({ tape, value: collection, column }: Piece): Contents | undefined {
  const { text } = tape.source;
  let at = tape.startOf(collection) + "[".length;
  const takeRemark = (): string => {
    const from = at;
    if (text[skipBlanks(text, at)] === "#") at = lineEnd(text, at);
    return text.slice(from, at);
  };
  const remark = takeRemark();
  let lastComma: string | undefined;
  let hasStrayComma = false;
  const pieces = readEntries(tape, collection).map(({ key, value, start }: WrittenEntry, index): Piece => {
    const space = text.slice(at, start);
    const [first, last] = [space.indexOf("\n"), space.lastIndexOf("\n")];
    const end = tape.endOf(value);
    const comma = skipTrivia(text, end);
    lastComma = text[comma] === "," ? "," : "";
    hasStrayComma ||= lastComma !== "" && comma > skipBlanks(text, end);
    at = lastComma === "" ? end : comma + 1;
    const [gap, lead] = [space.slice(Math.max(last, 0)), space.slice(first + 1, last + 1)];
    return { tape, index, key, value, inFlow: true, column, gap, lead, start, end, remark: takeRemark() };
  });
  return hasStrayComma ? undefined : { pieces, remark, lastComma, close: text.slice(at, tape.endOf(collection) - 1) };
}

/** The contents of a value that can be merged entry by entry. An empty value counts as an empty collection. */
export function contentsOf(piece: Piece): Contents | undefined {
  if (isBlock(piece)) return blockContents(piece);
  if (hasBrackets(piece.tape, piece.value)) return flowContents(piece);
  return piece.tape.isEmpty(piece.value) ? { pieces: [] } : undefined;
}

/** The comments from `from` to `to`, a stretch that holds the nodes of a piece from `first` on. */
function commentsBetween({ tape, value }: Piece, first: NodeId, from: number, to: number): string[] {
  const { text } = tape.source;
  const found: string[] = [];
  const add = (start: number, end: number): void => {
    for (const remark of remarksIn(text, start, end)) if (remark.text !== "") found.push(remark.text);
  };
  let at = from;
  for (const node of tape.nodesIn(first, tape.after(value))) {
    if (tape.isCollection(node)) continue;
    add(at, tape.isBlockScalar(node) ? lineEnd(text, tape.startOf(node)) : tape.startOf(node));
    at = tape.endOf(node);
  }
  add(at, to);
  return found;
}

/** Every comment of a piece. */
export function commentsOf(piece: Piece): string[] {
  const { lead, remark, key, value, start, end } = piece;
  const outer = `${lead}\n${remark}`.match(/#.*[^\s]|#/g) ?? [];
  return value === NO_VALUE ? outer : [...outer, ...commentsBetween(piece, key ?? value, start, end)];
}

/** The comments inside a piece's value. */
export function innerComments(piece: Piece): string[] {
  const { tape, value, end } = piece;
  if (!tape.isCollection(value)) return [];
  const [from, to] = isBlock(piece) ? [blockStart(piece), end] : [tape.startOf(value), tape.endOf(value)];
  return commentsBetween(piece, nextNode(value), from, to);
}

/** Whether the entries of a piece's collection mean the same when written the other way, in a block or in brackets. */
export function canRestyle(piece: Piece): boolean {
  const { tape, value } = piece;
  const toFlow = isBlock(piece);
  for (const node of tape.subtreeOf(value)) {
    if (tape.hasFlag(node, Flag.Explicit | Flag.Bare)) return false;
    if (!toFlow || tape.isCollection(node)) continue;
    const text = tape.textOf(node);
    if (tape.isBlockScalar(node) || text === "" || text.includes("\n")) return false;
    if (tape.styleOf(node) === Style.Plain && /[,[\]{}]|^[?:]|:$/.test(text)) return false;
  }
  return !toFlow || innerComments(piece).length === 0;
}

// Writes the merge of one document. It works from the top down and builds each entry's text in the column where it
// will stand, from the three versions' own text. It looks inside an entry only if both sides changed it.

import type { Three } from "../compare/lines.js";
import type { Reading } from "../compare/pairing.js";
import { bodyOf, each, NO_VALUE, SIDES, Side, winnerOf, wordsOfLines } from "../compare/slots.js";
import type { KeyPath } from "../errors/error.js";
import { keyName } from "../rules/keys.js";
import { Kind, Layout, type NodeId, nextNode, type Tape } from "../tape/tape.js";
import { shifted } from "../text/gaps.js";
import { blockAtEnd, blockScalarOf, linesAfter, mergeBlockScalars, type OpenBlock } from "./block-scalar.js";
import { type Choices, layoutOf, type Place, runsByLine } from "./choices.js";
import { unmarked } from "./markers.js";
import {
  blockLinesOf,
  commentsOf,
  innerComments,
  isBlock,
  type Parts,
  type Piece,
  type Pieces,
  partsOf,
} from "./pieces.js";
import { gapOf, type Plan, planOf, thrice, type Unclear } from "./plan.js";

/** What the mergers of a text share. */
export interface Setting extends Reading {
  /** Whether a list whose items cannot be paired may be merged by line. */
  readonly mergesLines: boolean;
  /**
   * The nodes that an earlier draft got wrong. An entry with one is a conflict, unless both sides have the same text.
   */
  readonly disputed: Map<Tape, Set<NodeId>>;
  /** Whether both sides have filled an empty file, with something other than resources. */
  readonly isNewFile: boolean;
}

/** Where an entry is to be written. */
interface Target extends Place {
  readonly column: number;
  readonly inFlow: boolean;
}

/** A merged value: what stands before its entry's comment, and the lines after that. */
interface Value {
  readonly text: string;
  readonly lines?: string;
  /** Whether `lines` are a collection that may start on the line of its dash. */
  readonly isCompact?: boolean;
}

/** An entry that stays in the merge when conflicts are settled for the preferred side. */
interface Kept {
  readonly pieces: Three<Piece | undefined>;
  /** Whether it is a conflict as a whole, since the other side has deleted it or lacks it. */
  readonly isConflict: boolean;
}

const NO_PARTS: Parts = { opener: "", properties: "", pad: undefined, comment: "", below: "" };
const DEFAULT_STEP = 2;

const hasMore = (comments: readonly string[], known: readonly string[]): boolean => {
  const set = new Set(known);
  return comments.some((comment) => !set.has(comment));
};

/** Whole lines of a piece, for the same piece in `column`. */
const linesAt = (lines: string, piece: Piece | undefined, column: number): string =>
  piece === undefined || lines === "" ? "" : shifted(`\n${lines}`, column - piece.column).slice(1);

const stepOfPiece = ({ tape, key, index }: Piece): string | number =>
  key === undefined ? index : (keyName(tape, key) ?? tape.textOf(key));

/** A slot's step in a path. It is the base's, so that it does not depend on which side is which. */
export const stepOf = ([base, ours, theirs]: Pieces): string | number =>
  stepOfPiece(base ?? (ours && (!theirs || ours.index <= theirs.index) ? ours : (theirs as Piece)));

/** Merges one document, with its conflicts settled as `choices` prefers. */
export class Merger {
  private open: OpenBlock | undefined = undefined;

  constructor(
    private readonly setting: Setting,
    private readonly choices: Choices,
    private readonly steps: ReadonlyMap<Kind, readonly [old: number, fresh: number]>,
  ) {}

  /** The text of the document whose roots are in `slot`, or `""` if it is deleted. */
  document(slot: Pieces): string {
    const target: Target = { slot, keys: [], column: -1, inFlow: false };
    const kept = this.kept(target);
    if (kept === undefined) return "";
    const { pieces, isConflict } = kept;
    if (isConflict) return this.choices.conflict(target, (pieces[Side.Ours] as Piece).tape.source.text);
    let lead = this.choices.lines(
      target,
      each(pieces, (piece) => piece?.lead ?? ""),
    );
    const body = this.body(target, pieces);
    const opensLine = /^(?:\n|[\0\d]*\n)/.test(body);
    if (opensLine) lead = lead.replace(/(?<=[^\n]) *$/, (space, at) => (lead[at - 1] === "\0" ? space : "\n"));
    else if (/[^\s\0]$/.test(lead) && /^[^\s]/.test(body)) lead += " ";
    const rest = this.choices.lines(
      target,
      each(pieces, (piece) => piece?.tape.source.text.slice(piece.end + 1) ?? ""),
    );
    return `${lead}${opensLine ? body.replace("\n", "") : body}\n${this.after(rest, 0)}`;
  }

  private meaningOf({ tape, value }: Piece): number {
    return this.setting.ids.numberOf({ tape, node: value, settings: this.setting.settings });
  }

  /** Whether an entry has a disputed node: anywhere, or `atTop`, outside its collection. */
  private isDisputed([, ours, theirs]: Three<Piece | undefined>, atTop = false): boolean {
    const { disputed } = this.setting;
    const holds = (piece: Piece | undefined): boolean => {
      if (piece === undefined || piece.value === NO_VALUE) return false;
      const { tape, key, value } = piece;
      const nodes = tape.nodesIn(key ?? value, atTop ? nextNode(value) : tape.after(value));
      return [...nodes].some((node) => disputed.get(tape)?.has(node));
    };
    return disputed.size > 0 && (ours && bodyOf(ours)) !== (theirs && bodyOf(theirs)) && (holds(ours) || holds(theirs));
  }

  /** Whether a piece has another key or value than the base's, or a comment that the base lacks. */
  private isChanged(piece: Piece, base: Piece): boolean {
    if (
      piece.lead + piece.remark === base.lead + base.remark &&
      bodyOf(piece) === bodyOf(base) &&
      piece.column === base.column
    )
      return false;
    const hasNewValue = piece.value !== NO_VALUE && this.meaningOf(piece) !== this.meaningOf(base);
    const hasNewKey = piece.key !== undefined && stepOfPiece(piece) !== stepOfPiece(base);
    return hasNewValue || hasNewKey || hasMore(commentsOf(piece), commentsOf(base));
  }

  /** Whether an entry stays, and from which pieces it is then written. */
  private kept(place: Place): Kept | undefined {
    const { slot } = place;
    const [base, ours, theirs] = slot;
    if (ours && theirs) return { pieces: slot, isConflict: false };
    const only = (ours ?? theirs) as Piece;
    if (!(base && this.isChanged(only, base)) && !this.isDisputed(slot))
      return base === undefined ? { pieces: thrice(only), isConflict: false } : undefined;
    this.choices.conflict(place, "", only.value === NO_VALUE);
    return slot[this.choices.preferred] && { pieces: thrice(only), isConflict: true };
  }

  /** Adjusts comment and empty lines so that a block scalar written just before them does not absorb them. */
  private after(lines: string, column: number): string {
    const { open } = this;
    if (open === undefined || lines === "") return lines;
    if (lines.includes("#")) this.open = undefined;
    return linesAfter(open, lines, column);
  }

  /** An entry from its key or dash through the comments under it. A block collection at the root starts with `\n`. */
  private body(target: Target, pieces: Three<Piece | undefined>): string {
    const { column, inFlow } = target;
    this.open = undefined;
    // A root is never taken whole, as the line break before a block collection is not part of its text.
    const isWhole = (piece: Piece): boolean =>
      piece.inFlow === inFlow && !(isBlock(piece) && (this.steps.size > 0 || piece.value === Layout.Root));
    const texts = each(pieces, (piece) => piece && shifted(bodyOf(piece), column - piece.column));
    const side =
      pieces.every((piece) => !piece || isWhole(piece)) && !this.isDisputed(pieces) ? winnerOf(texts) : undefined;
    if (side !== undefined) {
      this.open = blockAtEnd(pieces[side] as Piece, column);
      return texts[side] as string;
    }
    const merged = this.mergedBody(target, pieces);
    if (merged !== undefined) return merged;
    // If one side changed only the layout, and that cannot be merged, take the other side's version.
    const [base, ours, theirs] = pieces as readonly [Piece | undefined, Piece, Piece];
    if (base !== undefined && ours !== theirs && !this.isDisputed(pieces)) {
      const other = !this.isChanged(theirs, base) ? ours : !this.isChanged(ours, base) ? theirs : undefined;
      if (other !== undefined) return this.body(target, thrice(other));
    }
    this.choices.conflict(target, "");
    return this.choices.conflict(target, this.body(target, thrice(pieces[this.choices.preferred] as Piece)));
  }

  /** The parts of a piece as they are written at the target. */
  private partsAt(piece: Piece | undefined, { column, inFlow }: Target): Parts {
    if (piece === undefined) return NO_PARTS;
    const parts = partsOf(piece);
    const at = (text: string): string => shifted(text, column - piece.column);
    const [comment, below] = [inFlow ? "" : parts.comment, linesAt(parts.below, piece, column)];
    if (piece.inFlow === inFlow)
      return {
        opener: at(parts.opener),
        properties: at(parts.properties),
        pad: parts.pad && at(parts.pad),
        comment,
        below,
      };
    const opener = piece.key !== undefined ? parts.opener.replace(/\s*\n\s*/g, " ") : inFlow ? "" : "-";
    const properties = parts.properties && `${opener && " "}${at(parts.properties.trimStart())}`;
    return { opener, properties, pad: parts.pad?.includes("#") ? at(parts.pad) : undefined, comment, below };
  }

  /** An entry merged part by part, unless the sides' changes to its value clash. */
  private mergedBody(target: Target, pieces: Three<Piece | undefined>): string | undefined {
    const { choices } = this;
    const parts = each(pieces, (piece) => this.partsAt(piece, target));
    const part = (name: Exclude<keyof Parts, "pad">): Three<string> => each(parts, (own) => own[name]);
    const isOdd = (piece: Piece | undefined, side: number): boolean =>
      piece?.key !== undefined && (!parts[side].opener.endsWith(":") || Boolean(parts[side].pad?.includes("#")));
    const isAlone = pieces[Side.Ours] === pieces[Side.Theirs];
    // A key with no colon, or a comment before the value, cannot be put together with another version's value.
    if (
      !isAlone &&
      pieces.some(isOdd) &&
      !pieces.every((piece, side) => piece && isOdd(piece, side) && parts[side].pad)
    )
      return undefined;
    const write = this.valueWriter(
      target,
      pieces,
      winnerOf(each(parts, (own) => own.properties.includes("&"))) ?? Side.Ours,
    );
    if (write === undefined) return undefined;

    const openers = part("opener");
    const opener = pieces[Side.Base] ? choices.words(target, openers, false) : openers[Side.Ours];
    const properties = choices.words(target, part("properties"), false);
    const comment = choices.words(target, part("comment"));
    const head = opener + properties;
    const pads = each(parts, (own) => own.pad);
    const pad = pads.some((own) => own?.includes("#"))
      ? choices.words(
          target,
          each(pads, (own) => own ?? " "),
        )
      : (layoutOf(pads) ?? (head && " "));
    const { text, lines = "", isCompact } = write();
    const joins = isCompact && properties === "" && comment === "" && /(?:^|\n *)[-:]$/.test(opener);
    const inner = joins ? lines.slice("\n".length + target.column + 1) : lines;
    const below = this.after(choices.lines(target, part("below")), target.column + 1);
    return head + (text && pad) + text + comment + inner + (below && `\n${below.slice(0, -1)}`);
  }

  /** Decides how a value merges, before anything is written or any conflict inside it is noted. */
  private valueWriter(target: Target, pieces: Three<Piece | undefined>, anchorSide: Side): (() => Value) | undefined {
    const [base, ours, theirs] = pieces as readonly [Piece | undefined, Piece, Piece];
    const { column } = target;
    const isAddedTwice = base === undefined && !(this.setting.isNewFile && target.keys.length === 0);
    if (this.isDisputed(pieces, true) || (isAddedTwice && this.meaningOf(ours) !== this.meaningOf(theirs)))
      return undefined;
    const plan = planOf(pieces, target.inFlow, this.setting);
    if (plan !== undefined && "order" in plan) return () => this.collection(target, plan, pieces);
    if (this.isDisputed(pieces)) return undefined;
    const byLine = plan && this.lineWriter(target, plan, pieces);
    if (byLine !== undefined) return byLine;

    if (base !== undefined && pieces.every((piece) => piece?.tape.isBlockScalar(piece.value))) {
      const block = mergeBlockScalars(each([base, ours, theirs], blockScalarOf));
      if (block !== undefined)
        return () => this.blockScalar(block.header, shifted(block.lines, column + block.step), column + block.step);
    }
    const written = (piece: Piece | undefined): string | undefined =>
      piece && shifted(piece.tape.textOf(piece.value), column - piece.column);
    const meanings = each(pieces, (piece) => piece && this.meaningOf(piece));
    const isRespelled = meanings[Side.Ours] === meanings[Side.Theirs];
    const side = isRespelled ? (winnerOf(each(pieces, written)) ?? Side.Ours) : winnerOf(meanings);
    if (side === undefined) return undefined;
    const [winner, loser] = side === Side.Ours ? [ours, theirs] : [theirs, ours];
    if (
      winner !== loser &&
      hasMore(innerComments(loser), [...(base ? innerComments(base) : []), ...innerComments(winner)])
    )
      return undefined;
    const { tape, value } = winner;
    const anchored = pieces[anchorSide] as Piece;
    if (tape.kindOf(value) === Kind.Alias && anchored.tape.propertiesOf(anchored.value)?.anchor !== undefined)
      return undefined;
    if (isBlock(winner)) {
      const own = planOf(thrice(winner), target.inFlow, this.setting);
      return own && (() => this.collection(target, own as Plan, thrice(winner)));
    }
    if (!tape.isBlockScalar(value)) return () => ({ text: written(winner) as string });
    const { header, step, lines } = blockScalarOf(winner);
    return () => this.blockScalar(header, shifted(lines, column + step), column + step);
  }

  /** Merges a list as git would, if every version is written in one style. */
  private lineWriter(target: Target, plan: Unclear, pieces: Three<Piece | undefined>): (() => Value) | undefined {
    const { isFlow, contents, hasRivals } = plan;
    const isAlike = (piece: Piece | undefined, side: number): boolean =>
      Boolean(piece && contents[side]?.pieces.length && isBlock(piece) !== isFlow);
    if (!this.setting.mergesLines || !pieces.every(isAlike)) return undefined;
    const column = target.column + (isFlow ? 0 : this.indentOf(plan, pieces));
    const linesOf = (side: Side): string => {
      const piece = pieces[side] as Piece;
      if (isFlow) return `${shifted(piece.tape.textOf(piece.value), column - piece.column)}\n`;
      return linesAt(blockLinesOf(piece), contents[side]?.pieces[0], column);
    };
    const runs = runsByLine(each([Side.Base, Side.Ours, Side.Theirs], linesOf), !hasRivals);
    return (
      runs &&
      ((): Value => {
        const text = this.choices.written(target, runs).slice(0, -1);
        if (isFlow) return { text };
        const [ours, theirs] = SIDES.map((side) => blockAtEnd(pieces[side] as Piece, target.column));
        this.open = ours ?? theirs;
        return this.blockValue(plan, `\n${text}`, column - target.column);
      })
    );
  }

  private blockScalar(header: string, lines: string, indent: number): Value {
    this.open = { indent, keepsEmptyLines: header.includes("+") };
    return { text: header, lines };
  }

  private collection(target: Target, plan: Plan, pieces: Three<Piece | undefined>): Value {
    const brackets = plan.kind === Kind.Mapping ? "{}" : "[]";
    const isEmptied = pieces.slice(Side.Ours).some((piece) => piece?.tape.isEmpty(piece.value));
    if (plan.isFlow) {
      const inside = this.flowEntries(target, plan, pieces);
      return { text: inside === "" && isEmptied ? "" : brackets[0] + inside + brackets[1] };
    }
    const step = this.indentOf(plan, pieces);
    const { text, hasEntries } = this.blockEntries(target.keys, plan, target.column + step);
    const lines = text && `\n${text.slice(0, -1)}`;
    return hasEntries ? this.blockValue(plan, lines, step) : { text: isEmptied ? "" : brackets, lines };
  }

  /** How far a block collection is indented beyond its entry. */
  private indentOf({ kind, contents }: Plan | Unclear, pieces: Three<Piece | undefined>): number {
    const own = layoutOf(each(contents, (version) => version?.step)) ?? DEFAULT_STEP;
    const [old, fresh] = this.steps.get(kind) ?? [];
    return own === old && pieces[Side.Ours]?.key !== undefined ? (fresh as number) : own;
  }

  private blockValue({ contents }: Plan | Unclear, lines: string, step: number): Value {
    const startsWithEntry = /^\n *[^\s#]/.test(unmarked(lines.slice(0, lines.indexOf("\n", 1) >>> 0)));
    return {
      text: "",
      lines,
      isCompact: layoutOf(each(contents, (own) => own?.isCompact)) && step > 1 && startsWithEntry,
    };
  }

  private blockEntries(keys: KeyPath, plan: Plan, column: number): { text: string; hasEntries: boolean } {
    const { choices } = this;
    const indent = " ".repeat(column);
    const leadOf = (piece: Piece | undefined): string =>
      piece?.inFlow ? piece.lead.replace(/^[ \t]*#/gm, `${indent}#`) : linesAt(piece?.lead ?? "", piece, column);
    /** The comments above the entries that ours just added, so that they are not repeated for an entry of theirs. */
    const ourLeads = new Set<string>();
    let [text, hasEntries] = ["", false];
    for (const slot of plan.order) {
      const isEntry = slot.some((piece) => piece && piece.value !== NO_VALUE);
      const target: Target = { slot, keys: isEntry ? [...keys, stepOf(slot)] : keys, column, inFlow: false };
      const kept = this.kept(target);
      if (kept === undefined) continue;
      let lead = choices.lines(target, each(kept.pieces, leadOf));
      if (slot[Side.Base]) ourLeads.clear();
      else if (slot[Side.Ours]) ourLeads.add(wordsOfLines(lead));
      else if (ourLeads.has(wordsOfLines(lead)) && isEntry) lead = "";
      let own = this.after((gapOf(plan, slot, text === "", column) ?? "") + lead, column);
      if (kept.isConflict && own !== "") own = choices.conflict(target, own, true);
      if (isEntry) {
        const body = this.body(target, kept.pieces);
        own += `${indent}${kept.isConflict ? choices.conflict(target, body) : body}\n`;
      }
      text += own;
      hasEntries ||= isEntry;
    }
    return { text, hasEntries };
  }

  /** What stands between a flow collection's brackets. */
  private flowEntries({ keys, column, slot: parent }: Target, plan: Plan, pieces: Three<Piece | undefined>): string {
    const { choices } = this;
    const { contents } = plan;
    const place = { slot: parent, keys };
    const newLine = `\n${" ".repeat(column + DEFAULT_STEP)}`;
    let remark = choices.words(
      place,
      each(contents, (own) => own?.remark ?? ""),
    );
    let [text, count] = ["", 0];
    for (const slot of plan.order) {
      const target: Target = { slot, keys: [...keys, stepOf(slot)], column, inFlow: true };
      const kept = this.kept(target);
      if (kept === undefined) continue;
      const lead = choices.lines(
        target,
        each(kept.pieces, (piece) => (piece?.inFlow ? linesAt(piece.lead, piece, column) : "")),
      );
      const first = gapOf(plan, slot, true, column) ?? "";
      let gap = count === 0 ? first : (gapOf(plan, slot, false, column) ?? (first.includes("\n") ? first : " "));
      if ((remark.includes("#") || lead !== "") && !gap.includes("\n")) gap = newLine;
      const body = this.body(target, kept.pieces);
      text += `${count++ > 0 ? "," : ""}${remark}${lead && `\n${lead.slice(0, -1)}`}${gap}`;
      text += kept.isConflict ? choices.conflict(target, body) : body;
      remark = choices.words(
        target,
        each(kept.pieces, (piece) => piece?.remark ?? ""),
      );
    }
    const closes = [Side.Base, Side.Ours, Side.Theirs].map((side) => {
      const [own, piece] = [contents[side], pieces[side]];
      const hasSay = own?.close !== undefined && (own.pieces.length > 0 === count > 0 || own.close.includes("#"));
      return hasSay ? shifted(own.close as string, column - (piece as Piece).column) : undefined;
    }) as unknown as Three<string | undefined>;
    let close = closes.some((own) => own?.includes("#"))
      ? choices.words(
          place,
          each(closes, (own) => own ?? ""),
        )
      : (layoutOf(closes) ?? "");
    if (remark.includes("#") && !/^\s*\n/.test(close)) close = newLine;
    return text + (count > 0 ? (layoutOf(each(contents, (own) => own?.lastComma)) ?? "") : "") + remark + close;
  }
}

// Three-way choices between texts, and the conflicts that they leave.

import { lineRuns, mergeLinesIfCertain, type Run, settledOf, type Three } from "../compare/lines.js";
import { each, Side, winnerOf, wordsOfLines } from "../compare/slots.js";
import type { KeyPath } from "../errors/error.js";
import { marked } from "./markers.js";
import type { Pieces } from "./pieces.js";

/** An entry that is being merged. */
export interface Place {
  readonly slot: Pieces;
  readonly keys: KeyPath;
}

/** A conflict as it is found. */
export interface Clash extends Place {
  /** Whether only comments differ. */
  isOfComments: boolean;
}

/** A three-way choice of layout, which is never a conflict. A version that is `undefined` is ignored. */
export function layoutOf<T>(versions: Three<T | undefined>): T | undefined {
  const [base, ours, theirs] = versions;
  return ours === undefined || theirs === undefined
    ? (ours ?? theirs ?? base)
    : versions[winnerOf(versions) ?? Side.Ours];
}

/** Settles the conflicts of one document for one side, and lists them. */
export class Choices {
  readonly clashes: Clash[] = [];
  private readonly numbers = new Map<Pieces, number>();

  /** The conflicts are numbered from `first`. */
  constructor(
    readonly preferred: Side,
    private readonly first: number,
  ) {}

  /** Notes a conflict, and marks the text that the preferred side has for it. */
  conflict(place: Place, text: string, isOfComments = false): string {
    const number = this.numbers.get(place.slot) ?? this.clashes.push({ ...place, isOfComments }) - 1;
    this.numbers.set(place.slot, number);
    this.clashes[number].isOfComments &&= isOfComments;
    return marked(text, this.first + number);
  }

  /** The version of a text to take, unless there is a conflict. A change of words wins over a change of white space. */
  private settled(texts: Three<string>): string | undefined {
    const side = winnerOf(texts) ?? winnerOf(each(texts, wordsOfLines));
    return side === undefined ? undefined : texts[side];
  }

  /** Merges a stretch within a line. */
  words(place: Place, texts: Three<string>, isOfComments = true): string {
    return this.settled(texts) ?? this.conflict(place, texts[this.preferred], isOfComments);
  }

  /** Merges whole lines of comments. */
  lines(place: Place, texts: Three<string>): string {
    return this.settled(texts) ?? this.written(place, lineRuns(texts, true), true);
  }

  /** The text of a line merge. */
  written(place: Place, runs: readonly Run<string>[], isOfComments = false): string {
    const chosen = (own: string): string => {
      const text = this.conflict(place, own, isOfComments);
      return own === "" ? "" : text;
    };
    const isOurs = this.preferred === Side.Ours;
    return runs
      .map((run) => ("settled" in run ? run.settled.join("") : chosen((isOurs ? run.ours : run.theirs).join(""))))
      .join("");
  }
}

/**
 * Git's line merge. A clean one is rejected unless `mayBeClean`, or if it depends on how repeated lines are aligned.
 */
export function runsByLine(texts: Three<string>, mayBeClean: boolean): Run<string>[] | undefined {
  const runs = lineRuns(texts);
  return !settledOf(runs) || (mayBeClean && mergeLinesIfCertain(texts) !== undefined) ? runs : undefined;
}

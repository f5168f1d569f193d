// Tries drafts of a merge, from the finest to the coarsest, until one loads and passes verification.

import { rootsOf } from "../compare/comparison.js";
import type { Three } from "../compare/lines.js";
import { Pairing, type Reading } from "../compare/pairing.js";
import { resourceName } from "../compare/resources.js";
import { each, SIDES, Side, winnerOf } from "../compare/slots.js";
import { separatorBefore } from "../document/join.js";
import { cached } from "../input/cached.js";
import type { Parsed } from "../load/parsed.js";
import type { NodeRef } from "../tape/tape.js";
import { conflictingAnchors } from "./anchors.js";
import { Choices, type Clash, runsByLine } from "./choices.js";
import { unmarked } from "./markers.js";
import { Merger, type Setting, stepOf } from "./merger.js";
import { type Pieces, rootPiece } from "./pieces.js";
import { changedSteps } from "./steps.js";
import { faultsOf } from "./verify.js";

/** A merge as each side would settle it, with the lines of its conflicts marked. */
interface Draft {
  readonly ours: string;
  readonly theirs: string;
  readonly clashes: readonly (Clash & { readonly document: number })[];
}

/** Gives the documents of a draft's text, if it is valid. */
type Reader = (text: string) => Parsed[] | undefined;

const ENDS_DOCUMENT = /(?:^|\n)\.\.\.(?:[ \t].*)?\n(?:[ \t]*(?:#.*)?\n)*$/;

/** Notes nodes that a draft has got wrong, and says whether any of them is new. */
function dispute({ disputed }: Setting, nodes: readonly NodeRef[]): boolean {
  const fresh = nodes.filter(({ tape, node }) => !disputed.get(tape)?.has(node));
  for (const { tape, node } of fresh) cached(disputed, tape, () => new Set()).add(node);
  return fresh.length > 0;
}

/** Merges one document. `first` is the number of its first conflict. */
function draftOfDocument(slot: Pieces, setting: Setting, first: number): Draft {
  const document = stepOf(slot) as number;
  const [base, ...sides] = each(slot, (piece) => piece?.tape);
  const steps = base && sides[0] && sides[1] ? changedSteps([base, sides[0], sides[1]]) : new Map();
  const write = (choices: Choices): string => new Merger(setting, choices, steps).document(slot);
  const choices = new Choices(Side.Ours, first);
  const ours = write(choices);
  const theirs = choices.clashes.length === 0 ? ours : write(new Choices(Side.Theirs, first));
  const tapes = sides.filter((tape) => tape !== undefined);
  const anchors = [...new Set([ours, theirs])].flatMap((text) =>
    conflictingAnchors(unmarked(text), tapes, setting.settings),
  );
  if (dispute(setting, anchors)) return draftOfDocument(slot, setting, first);
  return { ours, theirs, clashes: choices.clashes.map((clash) => ({ ...clash, document })) };
}

function draftOf(versions: Three<readonly Parsed[]>, setting: Setting): Draft {
  const roots = each(versions, (documents) =>
    documents.flatMap(({ tape }, index) => (tape ? rootPiece(tape, index) : [])),
  );
  const pairing = new Pairing("stream", roots, setting);
  const order = pairing.order(versions.flatMap(rootsOf).some((root) => resourceName(setting.ids, root) === undefined));
  if (order === undefined) return lineDraft(versions, !pairing.hasRivals && setting.mergesLines);
  const texts: [string[], string[]] = [[], []];
  const clashes: Draft["clashes"][number][] = [];
  for (const slot of order) {
    const draft = draftOfDocument(slot, setting, clashes.length);
    for (const [side, text] of [draft.ours, draft.theirs].entries()) {
      const last = texts[side].at(-1);
      const isOpen = last !== undefined && !ENDS_DOCUMENT.test(unmarked(last));
      if (text !== "") texts[side].push((isOpen ? separatorBefore(unmarked(text)) : "") + text);
    }
    for (const clash of draft.clashes) clashes.push(clash);
  }
  return { ours: texts[0].join(""), theirs: texts[1].join(""), clashes };
}

/** The text of a version. */
export const textOf = (documents: readonly Parsed[]): string => documents.map(({ source }) => source.text).join("");

/** Git's line merge of the whole texts. If `runsByLine` rejects it, or with `isWhole`, they are one conflict. */
export function lineDraft(versions: Three<readonly Parsed[]>, mayBeClean: boolean, isWhole = false): Draft {
  const texts = each(versions, textOf);
  const runs = (isWhole ? undefined : runsByLine(texts, mayBeClean)) ?? [{ ours: [texts[1]], theirs: [texts[2]] }];
  const differs = (_: Parsed, at: number): boolean =>
    winnerOf(each(versions, (own) => own[at]?.source.text)) === undefined;
  const document = Math.max(versions[Side.Base].findIndex(differs), 0);
  const slot = [...each(versions, ({ [document]: own }) => own?.tape && rootPiece(own.tape, document))] as Pieces;
  const choices = SIDES.map((side) => new Choices(side, 0));
  const [ours, theirs] = choices.map((own) => own.written({ slot, keys: [] }, runs));
  return { ours, theirs, clashes: choices[0].clashes.map((clash) => ({ ...clash, document })) };
}

/** The first draft that loads whichever side is kept and, if it is clean, passes verification, and its documents. */
export function checkedDraft(versions: Three<readonly Parsed[]>, reading: Reading, read: Reader): [Draft, Parsed[]?] {
  const [base, ...sides] = versions.map(rootsOf);
  const isNewFile = base.length === 0 && sides.flat().every((root) => resourceName(reading.ids, root) === undefined);
  const hasDocuments = versions[Side.Ours][0].tape && versions[Side.Theirs][0].tape;
  for (const by of hasDocuments ? ["entry and line", "entry", "line"] : ["line"]) {
    const setting: Setting = { ...reading, mergesLines: by !== "entry", disputed: new Map(), isNewFile };
    for (;;) {
      const draft = by === "line" ? lineDraft(versions, true) : draftOf(versions, setting);
      const results = [...new Set([draft.ours, draft.theirs])].map(read);
      if (!results.every((documents) => documents !== undefined)) break;
      const hasConflicts = !draft.clashes.every((clash) => clash.isOfComments);
      const faults = results.map((merged) => faultsOf([...versions, merged], reading, hasConflicts));
      // The next draft has conflicts where this one is wrong.
      if (
        dispute(
          setting,
          faults.flatMap((own) => own ?? []),
        )
      )
        continue;
      if (hasConflicts || faults.every((own) => own?.length === 0)) return [draft, results[0]];
      break;
    }
  }
  return [lineDraft(versions, false, true)];
}

import { Place } from "../dump/writer.js";
import { YamlError } from "../errors/error.js";
import { type Parsed, readParsed } from "../load/parsed.js";
import type { YamlNode } from "../nodes/nodes.js";
import { carriedBy, tapesOf } from "../parse/parser.js";
import { TapeModel } from "../path/tape-model.js";
import { Flag, Kind, previousNode, type Tape } from "../tape/tape.js";
import { breakBefore } from "../text/gaps.js";
import { withText } from "../text/source.js";
import { checkUnambiguous, swapEarlyAliases } from "./anchor-order.js";
import { EditPlan } from "./plan.js";
import { emit, type WriteOptions } from "./render.js";
import { type Applied, applySplices, lineBreakAt } from "./splice.js";
import { anchorInUse, cameFrom, changesNeighbours, movedTo, verify } from "./verify.js";

/** The same tape over a text that differs only in its final line break. */
function withSourceText(tape: Tape, text: string): Tape {
  return tape.with({
    source: withText(tape.source, text),
    end: tape.end === tape.source.text.length ? text.length : tape.end,
  });
}

/** The error to give for text that an edit wrote and the parser refused. */
function explain(error: unknown, old: Tape, applied: readonly Applied[]): unknown {
  if (!(error instanceof YamlError) || error.start === undefined || error.code === "anchor-in-use") return error;
  const at = cameFrom(applied, error.start - old.source.offset);
  const isLimit = error.code === "too-deep" || error.code === "too-much-expansion";
  const isOfKeys = error.code === "duplicate-key" || error.code === "bad-merge";
  const alias = old.nodesOfKind(Kind.Alias).find((node) => old.startOf(node) === at);
  if (alias !== undefined && !isLimit && !isOfKeys) return anchorInUse(old, alias);
  if (!isLimit && !isOfKeys && error.code !== "unknown-alias") return changesNeighbours(old, applied[0].start, error);
  return new YamlError(error.code, `after this edit, ${error.reason}`, {
    hint: error.hint,
    at: { source: old.source, start: at < 0 ? applied[0].start : at },
  });
}

/** A document during an edit. Each round makes a new `parsed`, so a failure leaves the original intact. */
export class Transaction {
  /** The splices of each round so far. */
  private readonly rounds: (readonly Applied[])[] = [];

  constructor(
    public parsed: Parsed,
    readonly writing: WriteOptions,
  ) {}

  /** Where a character of the first text now stands, or -1 if it has been replaced. */
  movedTo(offset: number): number {
    return this.rounds.reduce((at, applied) => (at < 0 ? at : movedTo(applied, at, at + 1)), offset);
  }

  /** The document's paths, or `undefined` if it has no content. */
  model(): TapeModel | undefined {
    const { tape, settings } = this.parsed;
    return tape && new TapeModel(tape, settings);
  }

  /** Gives content to a document that has none, below its comments. */
  start(root: YamlNode): void {
    const { source, settings } = this.parsed;
    const lineBreak = lineBreakAt(source.text || (this.parsed.lineBreak ?? this.writing.layout.lineBreak ?? ""), 0);
    const { flow = false, flowSimpleCollections = false } = this.writing.layout;
    const writing = {
      ...this.writing,
      values: this.writing.values.with({ flow, flowSimpleCollections }),
      blockScalars: [],
    };
    const lines = `${emit(root, { place: Place.Root, indent: -1 }, writing).text}\n`.replaceAll("\n", lineBreak);
    const gap = /(?:^\ufeff?|[\r\n])$/.test(source.text.slice(-2)) ? "" : lineBreak;
    [this.parsed] = readParsed(withText(source, source.text + gap + lines), settings, "one");
  }

  /** Plans and applies one round of changes. */
  change(fill: (plan: EditPlan) => void): void {
    try {
      this.attempt(fill, []);
    } catch (error) {
      // A new block scalar may have absorbed the comments or empty lines below it, so try again with quotes.
      if (!(error instanceof YamlError) || error.code !== "bad-edit") throw error;
      this.attempt(fill, undefined);
    }
  }

  private attempt(fill: (plan: EditPlan) => void, blockScalars: string[] | undefined): void {
    const { source, settings } = this.parsed;
    // Planning is simpler when every line has its break, so a missing last one is added, and removed again afterwards.
    const addedBreak = /[\r\n]/.test(source.text.slice(-1)) ? "" : lineBreakAt(source.text, 0);
    const old =
      addedBreak === ""
        ? (this.parsed.tape as Tape)
        : withSourceText(this.parsed.tape as Tape, source.text + addedBreak);
    const plan = new EditPlan(old, { ...this.writing, blockScalars });
    fill(plan);
    const splices = plan.finish();
    if (splices.length === 0) return;

    const { text: spliced, applied } = applySplices(old.source.text, splices);
    const rounds = [applied];
    const mayMisplace = plan.movedNames.size > 0 || plan.newAnchors.size > 0;
    let text = spliced;
    let tape: Tape | undefined;
    try {
      if (mayMisplace) text = this.withAnchorsFirst(plan, spliced, rounds);
      [{ tape }] = readParsed(withText(source, text), settings, "one", { handles: carriedBy(old) });
    } catch (error) {
      throw explain(error, old, applied);
    }
    if (tape === undefined) throw changesNeighbours(old, applied[0].start);
    if (rounds.length === 1) verify(old, tape, applied, blockScalars ?? [], plan.movedNames.size === 0);

    const last = previousNode(tape.size);
    const finalBreak = breakBefore(text, text.length);
    const endsInBlock = tape.isBlockScalar(last) && !tape.hasFlag(last, Flag.Strip) && tape.endOf(last) === finalBreak;
    // Some readers need the break that ends a block scalar, so one that has newly become last keeps it.
    if (addedBreak !== "" && !(endsInBlock && applied[applied.length - 1].end >= source.text.length))
      tape = withSourceText(tape, text.slice(0, finalBreak));
    this.parsed = { ...this.parsed, source: tape.source, tape };
    this.rounds.push(...rounds);
  }

  /** The text that a plan gave, with each anchor moved to its first use. The splices of that are added to `rounds`. */
  private withAnchorsFirst(first: EditPlan, spliced: string, rounds: Applied[][]): string {
    const { source, settings } = this.parsed;
    if (this.writing.isPartial) throw new YamlError("unknown-alias", "some aliases are left out");
    checkUnambiguous(first, (name) => first.movedNames.has(name));
    for (let plan = first, text = spliced; ; ) {
      const [tape] = tapesOf(withText(source, text), settings);
      const next = tape && new EditPlan(tape, { ...this.writing, blockScalars: plan.writing.blockScalars && [] });
      const swaps =
        next !== undefined && swapEarlyAliases(next, (name) => first.movedNames.size > 0 || first.newAnchors.has(name));
      if (!swaps && plan === first) return text;
      verify(plan.tape, tape, rounds[rounds.length - 1], plan.writing.blockScalars ?? [], false);
      if (!swaps) return text;
      checkUnambiguous(first, () => true);
      const result = applySplices(text, next.finish());
      [plan, text] = [next, result.text];
      rounds.push(result.applied);
    }
  }
}

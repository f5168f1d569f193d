import { printKeys } from "../errors/key-path.js";
import type { LoadSettings } from "../input/load-options.js";
import type { Parsed } from "../load/parsed.js";
import { Path } from "../path/path.js";
import { printSegments } from "../path/print.js";
import type { Operand, Query, Segment, Test } from "../path/syntax.js";
import { type ResolvedNode, TapeModel } from "../path/tape-model.js";
import type { Tape } from "../tape/tape.js";
import { printable } from "../text/display.js";
import { Refusal, UsageError } from "./command.js";

/** Quoted text, which stays, or else the start of a test or of a first argument that is a path with no `@`. */
const BARE_PATH =
  /("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|(?<=(?:^|[(!?]|&&|\|\|)\s*)(?=\.|(?!(?:true|false|null)(?![\w-])|\w+\()[\p{L}_])/gu;

/** A document as the one item of a list, which is what a filter needs to test it. `$` is still the document. */
class ListedDocument extends TapeModel {
  readonly list: ResolvedNode;

  constructor(tape: Tape, settings: LoadSettings) {
    super(tape, settings);
    this.list = { ...this.root };
  }

  override kind(match: ResolvedNode): "mapping" | "sequence" | "scalar" {
    return match === this.list ? "sequence" : super.kind(match);
  }

  override children(match: ResolvedNode): ResolvedNode[] {
    return match === this.list ? [this.root] : super.children(match);
  }
}

function parseFilter(filter: string): Path {
  const test = filter.replace(BARE_PATH, (_, text, at) => text ?? (filter[at] === "." ? "@" : "@."));
  const path = Path.parse(`$[?${test}]`);
  if (path.segments.length === 1 && path.segments[0].selectors.length === 1) return path;
  throw new UsageError("--where takes one test. Join several with && or ||.");
}

/** A path in a filter, and whether its value is used, rather than only its existence. */
type Use = readonly [query: Query, isCompared: boolean];

function usesIn(part: Test | Operand, isCompared = false): Use[] {
  switch (part.kind) {
    case "query":
      return [[part, isCompared]];
    case "and":
    case "or":
      return part.tests.flatMap((test) => usesIn(test));
    case "not":
      return usesIn(part.test);
    case "compare":
      return [...usesIn(part.left, true), ...usesIn(part.right, true)];
    case "match":
    case "search":
      return usesIn(part.subject, true);
    case "length":
      return usesIn(part.operand, true);
    case "literal":
      return [];
    default:
      return usesIn(part.query, part.kind === "value");
  }
}

/** The filters of `--where`. The `@.` before the left side of a test may be left out. */
export class Where {
  private readonly filters: readonly Path[];
  /** Every path that the filters use, as it is printed. */
  private readonly used: ReadonlySet<string>;
  /** The paths that are compared, and that no document has had so far. A missing one differs from every value. */
  private readonly unseen: Map<string, readonly Segment[]>;
  private readonly compared: ReadonlyMap<string, readonly Segment[]>;
  private hasSeenAny = false;

  constructor(filters: readonly string[]) {
    this.filters = filters.map(parseFilter);
    const uses = this.filters
      .flatMap(({ segments: [{ selectors }] }) =>
        selectors.flatMap((own) => (own.kind === "filter" ? usesIn(own.test) : [])),
      )
      .map(([{ segments }, isCompared]) => ({ text: printSegments(segments), segments, isCompared }));
    this.used = new Set(uses.map(({ text }) => text));
    this.unseen = new Map(uses.map(({ text, segments }) => [text, segments]));
    // Whoever tests that a path exists knows that it may not.
    for (const { text, isCompared } of uses) if (!isCompared) this.unseen.delete(text);
    this.compared = new Map(this.unseen);
  }

  /** Whether a filter looks at this key of the document. */
  mentions(key: string): boolean {
    return this.used.has(printKeys([key]));
  }

  /** Whether a document passes all the filters. */
  picks({ tape, settings }: Parsed): boolean {
    if (tape === undefined) return false;
    const model = new ListedDocument(tape, settings);
    this.hasSeenAny = true;
    for (const [text, segments] of this.unseen) if (model.select(segments).length > 0) this.unseen.delete(text);
    return this.filters.every(({ segments }) => model.select(segments, [model.list]).length > 0);
  }

  /** A path that is compared, if a document lacks even the first key of every such path. */
  unrelatedPath({ tape, settings }: Parsed): string | undefined {
    const model = tape && new TapeModel(tape, settings);
    const isLacking = (segments: readonly Segment[]): boolean => model?.select(segments.slice(0, 1)).length === 0;
    return [...this.compared.values()].every(isLacking) ? [...this.compared.keys()][0] : undefined;
  }

  /** Whether a path that is compared has not been found yet. */
  isOpen(): boolean {
    return this.unseen.size > 0;
  }

  /** Refuses a comparison with a path that no document has had. */
  finish(): void {
    const [missing] = this.unseen.keys();
    if (missing === undefined || !this.hasSeenAny) return;
    const path = printable(missing.replace(/^\$\.?/, ""));
    throw new Refusal(
      `--where compares ${path}, which no document has.\nCorrect its spelling or, if it may be missing, test that too, as in "${path} && …" or "!${path} || …".`,
    );
  }
}

// Keeps an edit of a large document from reading the whole of it again. Large block collections are cut into runs of
// whole entries. A run is a small YAML text in its own right, so the ordinary edit can be made on it alone, and the
// runs are joined only when something needs the whole.
import { YamlError } from "../errors/error.js";
import { sourceOf } from "../errors/source.js";
import { keyName } from "../load/keys.js";
import {
  after,
  endOf,
  isBlockScalar,
  Kind,
  kindOf,
  Layout,
  type NodeId,
  propertiesOf,
  Style,
  startOf,
  styleOf,
  type Tape,
} from "../parse/tape.js";
import { isSingular, keySelector, type Segment, segmentOf, singleKey } from "../path/syntax.js";
import { entriesOf, isSelfContained, leadStart, type Written } from "../tree/entries.js";
import { columnOf, skipBlanks } from "../tree/gaps.js";
import { type Parsed, readParsed } from "../tree/parsed.js";

/** A run holds about this many characters. A document of only a few runs is simply read again. */
const RUN_LENGTH = 512;
const SMALLEST_DOCUMENT = 8 * RUN_LENGTH;

/** Entries that stand together on whole lines of the base text. */
interface Run {
  /** -1 for a first entry that shares its line with a dash. */
  readonly start: number;
  end: number;
  /** The stretch of the base tape. */
  readonly from: NodeId;
  to: NodeId;
  /** How many entries it holds now. */
  count: number;
  /** The value of a run's one large entry, which is cut in its turn. */
  readonly large: NodeId | undefined;
  /** The run as its own document, once it has been needed. */
  part: Parsed | undefined;
}

/** A collection cut into runs. */
interface Cut {
  readonly runs: Run[];
  /** For a mapping, the run that holds each key now. */
  readonly owners: Map<string, Run> | undefined;
  readonly column: number;
}

/** A run, and what a path means within it. */
export interface Window {
  readonly part: Parsed;
  readonly segments: readonly Segment[];
  /** Takes the edited run in. Returns false, changing nothing, if the whole document has to be edited instead. */
  accept(edited: Parsed): boolean;
}

const endsInBlockScalar = (tape: Tape, end: NodeId): boolean =>
  isBlockScalar(tape.slots, end - Layout.Step) ||
  (end > Layout.Step && isBlockScalar(tape.slots, end - 2 * Layout.Step));

const isCuttable = (tape: Tape, node: NodeId): boolean =>
  styleOf(tape.slots, node) === Style.Block && propertiesOf(tape, node)?.tag === undefined;

/** A mapping entry's name, if it has one that is nothing more than a name. */
function simpleName(tape: Tape, { key }: Written): string | undefined {
  const name = kindOf(tape.slots, key as NodeId) === Kind.Scalar ? keyName(tape, key as NodeId) : undefined;
  return name === "<<" ? undefined : name;
}

/** A base document and the runs of it that have been edited. */
export class Patchwork {
  private readonly cuts = new Map<NodeId, Cut | undefined>();
  private readonly edited = new Set<Run>();
  /** A run that starts with an empty or indented line must not come after one that ends in a block scalar. */
  private hasLooseStart = false;
  private hasBlockEnd = false;

  constructor(readonly base: Parsed) {}

  get isEdited(): boolean {
    return this.edited.size > 0;
  }

  /** The base text with the edited runs in their places. */
  text(): string {
    const { text } = this.base.source;
    let joined = "";
    let from = 0;
    for (const run of [...this.edited].sort((a: Run, b: Run): number => a.start - b.start || a.end - b.end)) {
      joined += text.slice(from, run.start) + (run.part as Parsed).source.text;
      from = run.end;
    }
    return joined + text.slice(from);
  }

  /** The run that holds the entry at a path, or would hold it. With `atEnd`, a path may also name a list's end. */
  open(segments: readonly Segment[], atEnd: boolean): Window | undefined {
    const { tape, source, settings, errors } = this.base;
    if (tape === undefined || source.text.length < SMALLEST_DOCUMENT || errors.length > 0) return undefined;
    if (tape.handles.size > 0 || !settings.uniqueKeys || !segments.every(isSingular)) return undefined;
    let collection: NodeId = Layout.Root;
    let limit = tape.end;
    for (let depth = 0; depth < segments.length + Number(atEnd); depth++) {
      const cut = this.cutOf(tape, collection, limit);
      const found = cut && this.runFor(cut, segments[depth]);
      if (cut === undefined || found === undefined) return undefined;
      const { run, within } = found;
      if (run.large === undefined)
        return this.windowOn(tape, cut, run, depth, [...within, ...segments.slice(depth + 1)]);
      if (!found.exists) return undefined;
      [collection, limit] = [run.large, run.end];
    }
    return undefined;
  }

  private runFor(
    { runs, owners }: Cut,
    segment: Segment | undefined,
  ): { run: Run; within: Segment[]; exists: boolean } | undefined {
    const last = runs[runs.length - 1];
    if (segment === undefined) return owners ? undefined : { run: last, within: [], exists: false };
    const { name, index } = singleKey(segment) ?? {};
    if (owners !== undefined)
      return name === undefined
        ? undefined
        : { run: owners.get(name) ?? last, within: [segment], exists: owners.has(name) };
    if (index === undefined || index < 0) return undefined;
    let left = index;
    let at = 0;
    while (left >= runs[at].count && at < runs.length - 1) left -= runs[at++].count;
    return { run: runs[at], within: [segmentOf(keySelector(undefined, left))], exists: left < runs[at].count };
  }

  private cutOf(tape: Tape, collection: NodeId, limit: number): Cut | undefined {
    if (!this.cuts.has(collection))
      this.cuts.set(collection, isCuttable(tape, collection) ? this.cut(tape, collection, limit) : undefined);
    return this.cuts.get(collection);
  }

  private cut(tape: Tape, collection: NodeId, limit: number): Cut | undefined {
    const { slots } = tape;
    const owners = kindOf(slots, collection) === Kind.Mapping ? new Map<string, Run>() : undefined;
    const runs: Run[] = [];
    for (const entry of entriesOf(tape, collection)) {
      const isLarge = endOf(slots, entry.value) - entry.start > RUN_LENGTH && isCuttable(tape, entry.value);
      let run = runs.at(-1);
      if (
        run === undefined ||
        isLarge ||
        run.large !== undefined ||
        run.start < 0 ||
        entry.start - run.start > RUN_LENGTH
      ) {
        const start = leadStart(tape, entry);
        if (run !== undefined) run.end = start;
        run = {
          start,
          end: limit,
          from: entry.key ?? entry.value,
          to: 0,
          count: 0,
          large: isLarge ? entry.value : undefined,
          part: undefined,
        };
        runs.push(run);
      }
      run.count++;
      run.to = after(slots, entry.value);
      const name = owners && simpleName(tape, entry);
      if (name !== undefined) owners?.set(name, run);
      else if (owners !== undefined) return undefined;
    }
    return { runs, owners, column: columnOf(tape.source.text, startOf(slots, collection)) };
  }

  private windowOn(tape: Tape, cut: Cut, run: Run, depth: number, segments: readonly Segment[]): Window | undefined {
    const { source, settings } = this.base;
    if (run.part === undefined) {
      if (run.start < 0 || !isSelfContained(tape, run.from, run.to)) return undefined;
      const own = { ...settings, references: [], maxDepth: settings.maxDepth - depth };
      [run.part] = readParsed(sourceOf(source.text.slice(run.start, run.end)), own, "one");
    }
    return { part: run.part, segments, accept: (edited: Parsed): boolean => this.accept(tape, cut, run, edited) };
  }

  private accept(base: Tape, cut: Cut, run: Run, edited: Parsed): boolean {
    const { owners, column } = cut;
    const [old, fresh] = [(run.part as Parsed).tape as Tape, edited.tape as Tape];
    if (old === fresh) return true;
    const { text } = fresh.source;
    const keepsForm =
      isCuttable(fresh, Layout.Root) && kindOf(fresh.slots, Layout.Root) === kindOf(old.slots, Layout.Root);
    if (!keepsForm || !isSelfContained(fresh, Layout.Root, fresh.size)) return false;

    const first = skipBlanks(text, 0);
    const startsLoosely = first > column || /[\r\n]/.test(text[first]);
    const hasLooseStart = this.hasLooseStart || startsLoosely;
    const hasBlockEnd =
      this.hasBlockEnd || endsInBlockScalar(fresh, fresh.size) || (startsLoosely && endsInBlockScalar(base, run.from));
    if (hasLooseStart && hasBlockEnd) return false;

    const entries = entriesOf(fresh, Layout.Root);
    if (owners !== undefined) {
      const names = entries.map((entry: Written): string | undefined => simpleName(fresh, entry));
      if (names.some((name: string | undefined): boolean => name === undefined || (owners.get(name) ?? run) !== run))
        return false;
      for (const entry of entriesOf(old, Layout.Root)) owners.delete(simpleName(old, entry) as string);
      for (const name of names) owners.set(name as string, run);
    }
    Object.assign(this, { hasLooseStart, hasBlockEnd });
    Object.assign(run, { part: edited, count: entries.length });
    this.edited.add(run);
    if (text.length > 2 * RUN_LENGTH && entries.length > 1 && run === cut.runs.at(-1))
      this.splitLast(cut, run, entries[entries.length - 1]);
    return true;
  }

  /** New entries all land in a collection's last run, so that hands its last entry on to a new one as it grows. */
  private splitLast({ runs, owners }: Cut, run: Run, last: Written): void {
    const { tape, source, settings } = run.part as Parsed & { tape: Tape };
    if (endsInBlockScalar(tape, last.key ?? last.value)) return;
    const at = leadStart(tape, last);
    const read = (text: string): Parsed => readParsed(sourceOf(text), settings, "one")[0];
    const next: Run = { ...run, start: run.end, from: run.to, count: 1, part: read(source.text.slice(at)) };
    Object.assign(run, { part: read(source.text.slice(0, at)), count: run.count - 1 });
    owners?.set(simpleName(tape, last) as string, next);
    runs.push(next);
    this.edited.add(next);
  }
}

/** What `attempt` gives, or `undefined` if it is refused. The whole document then gives the refusal its true place. */
export function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof YamlError) return undefined;
    throw error;
  }
}

// A program cannot catch running out of heap, so what a text would build is estimated first, and too much is refused.

import { YamlError } from "../errors/error.js";
import type { LoadSettings } from "../input/load-options.js";
import { Flag, Layout, nextNode, type Tape } from "../tape/tape.js";
import type { Source, Span } from "../text/source.js";
import { countLineBreaks } from "../text/source.js";

/** The bytes that V8 takes for each thing, at the most. `npm run bench -- heap` has what they really take. */
export const enum Cost {
  /** A value or a key in its collection, or the first use of a key's name. */
  Scalar = 64,
  /** A list gets room for 16 items with its first. */
  Collection = 200,
  Properties = 300,
  /** What `loadAll` keeps of a document. */
  Slot = 16,
  /** What `decodeAll` keeps of a document. */
  Outcome = 150,
  /** A tape of its own, with what a caller may keep beside it. */
  Document = 2000,
  /** A line of a document, which may be a comment. */
  Line = 100,
  /** A key or an index in the path of a match. */
  Step = 160,
  /** A node in the index of a document that is edited in parts. */
  Entry = 280,
  /** A node, with what writing or comparing it adds. */
  Node = 800,
}

/** No text builds more than this for each character, aliases aside. */
export const MOST_PER_CHARACTER = 512;

/** The error for input that would take more than `maxMemory`. */
export function tooMuchMemory(at: Span): YamlError {
  const hint = "Read it as a stream of smaller documents, or raise maxMemory to allow it.";
  return new YamlError("too-large", "this text would take too much memory", { hint, at });
}

/** Refuses work that takes `cost` for each node of a document, if there is no room for it. */
export function checkRoom(tape: Tape | undefined, cost: Cost, { maxMemory }: LoadSettings): void {
  if (tape && tape.subtreeSize(Layout.Root) * cost > maxMemory) throw tooMuchMemory(tape.spanOf(Layout.Root));
}

/** What a document's nodes take as values. */
function bytesOf(tape: Tape): number {
  let bytes = 0;
  for (let node = Layout.Root; node < tape.size; node = nextNode(node)) {
    bytes += tape.isCollection(node) ? Cost.Collection : Cost.Scalar;
    if (tape.hasFlag(node, Flag.Properties)) bytes += Cost.Properties;
  }
  return bytes;
}

/** Counts what the documents of one input would build. */
export class MemoryBudget {
  private left: number;
  private names = 0;
  /** Whether the input is long enough to need counting. */
  private readonly isNeeded: boolean;

  /** `perDocument` is what the caller keeps for each document, beside its value. */
  constructor(
    { text }: Source,
    { maxMemory }: Pick<LoadSettings, "maxMemory">,
    private readonly perDocument: Cost,
  ) {
    this.isNeeded = text.length * MOST_PER_CHARACTER > maxMemory;
    this.left = maxMemory - (this.isNeeded && perDocument === Cost.Document ? countLineBreaks(text) * Cost.Line : 0);
  }

  /** Counts a document, and throws if there is no room for it. */
  add(tape: Tape): void {
    if (!this.isNeeded) return;
    this.left -= this.perDocument + bytesOf(tape) + Math.max(tape.names.length - this.names, 0) * Cost.Scalar;
    this.names = tape.names.length;
    if (this.left < 0) throw tooMuchMemory({ source: tape.source, start: tape.startOf(Layout.Root) });
  }
}

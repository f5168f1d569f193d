import { withoutOverflow } from "../errors/error.js";
import { type Input, readInput } from "../input/decode.js";
import { frontMatterOf } from "../input/front-matter.js";
import { type LoadOptions, type LoadSettings, loadSettings } from "../input/load-options.js";
import { refuseOptions } from "../input/options.js";
import { type CarriedHandles, Parser } from "../parse/parser.js";
import { multipleDocuments, noDocument, tooManyKeys } from "../rules/errors.js";
import { Linker } from "../rules/link.js";
import { Cost, MemoryBudget } from "../rules/memory.js";
import { firstChild, Kind, Layout, type NodeId, nextNode, type Tape } from "../tape/tape.js";
import type { Source } from "../text/source.js";
import { Builder } from "./builder.js";

/** How many documents a caller takes. */
export type Count = "one" | "all";

/** What one part of a stream hands on to the next. Start with `{}`. */
export interface Carry {
  handles?: CarriedHandles;
  linker?: Linker;
}

/** Past the first count, adding a key to an object takes seconds; past the second, a `Map` takes no more. */
const MOST_KEYS = { object: 8_000_000, map: 16_000_000 };

/** Refuses a mapping that the runtime cannot hold. */
function checkKeyCounts(tape: Tape, { maps }: LoadSettings): void {
  const most = MOST_KEYS[maps];
  if (tape.subtreeSize(Layout.Root) < most * 2) return;
  for (let node = Layout.Root; node < tape.size; node = nextNode(node)) {
    if (tape.kindOf(node) !== Kind.Mapping || tape.subtreeSize(node) < most * 2) continue;
    let count = 0;
    for (let key = firstChild(node); key < tape.after(node); key = tape.nextKey(key)) count++;
    if (count > most) throw tooManyKeys(tape, node, most);
  }
}

/**
 * Parses and links each document in turn, and collects what `use` makes of it. The tape is good only during that call.
 * `perDocument` is what `use` keeps beside a value. Heeds `firstDocument` and `requireDocument`.
 */
export function readDocuments<T>(
  source: Source,
  settings: LoadSettings,
  count: Count,
  use: (tape: Tape) => T,
  perDocument: Cost,
  carry: Carry = {},
): T[] {
  const results: T[] = [];
  const linker = carry.linker ?? new Linker(settings);
  linker.restart(source.text.length);
  const budget = new MemoryBudget(source, settings, perDocument);
  const parser = new Parser(source, settings);
  parser.carried = carry.handles;
  try {
    for (let tape = parser.readDocument(); tape !== undefined; tape = parser.readDocument()) {
      const second = count === "one" && !settings.firstDocument ? parser.seek() : -1;
      if (second >= 0) throw multipleDocuments(source, second);
      checkKeyCounts(tape, settings);
      budget.add(tape);
      linker.link(tape);
      results.push(use(tape));
      if (settings.firstDocument) break;
    }
  } catch (error) {
    throw withoutOverflow(error, { source, start: 0 });
  } finally {
    parser.release();
  }
  carry.handles = parser.carried;
  carry.linker = linker;
  if (results.length === 0 && settings.requireDocument) throw noDocument(source);
  return results;
}

/** The value of one node of a linked tape. */
export function valueAt(tape: Tape, node: NodeId, settings: LoadSettings): unknown {
  try {
    return new Builder(tape, settings).build(node);
  } catch (error) {
    throw withoutOverflow(error, tape.spanOf(node));
  }
}

/** The YAML of an input: all of its text, or its front matter. */
export function readYaml(input: Input, settings: LoadSettings): Source {
  const source = readInput(input, settings);
  return settings.frontMatter ? frontMatterOf(source).yaml : source;
}

/** The settings of a function that gives whole, valid values. */
export function valueSettings(options: LoadOptions | undefined): LoadSettings {
  const settings = loadSettings(options);
  refuseOptions(options, ["path", "recover"], "Use parseDocument, which has recover and get(path).");
  return settings;
}

/** The values of a text's documents, as the parser reads them. */
export function parseValues(source: Source, settings: LoadSettings, count: Count, carry?: Carry): unknown[] {
  return readDocuments(source, settings, count, (tape) => valueAt(tape, Layout.Root, settings), Cost.Slot, carry);
}

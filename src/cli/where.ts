// `--where`: a JSONPath filter, tested on a whole document.
import type { YamlDocument } from "../edit/document.js";
import type { LoadSettings } from "../load/options.js";
import type { Tape } from "../parse/tape.js";
import { type Spot, TapeModel } from "../path/document.js";
import { Path } from "../path/path.js";
import { parsedOf } from "../tree/parsed.js";
import { UsageError } from "./command.js";

/** Quoted text, which stays, or else the start of a test or of a first argument that is a path with no `@`. */
const BARE_PATH =
  /("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|(?<=(?:^|[(!?]|&&|\|\|)\s*)(?=\.|(?!(?:true|false|null)(?![\w-])|\w+\()[\p{L}_])/gu;

/** A document as the one item of a list, which is what a filter needs to test it. `$` is still the document. */
class ListedDocument extends TapeModel {
  readonly list: Spot;

  constructor(tape: Tape, settings: LoadSettings) {
    super(tape, settings);
    this.list = { ...this.root };
  }

  override kind(spot: Spot): "mapping" | "sequence" | "scalar" {
    return spot === this.list ? "sequence" : super.kind(spot);
  }

  override children(spot: Spot): Spot[] {
    return spot === this.list ? [this.root] : super.children(spot);
  }
}

function parseFilter(filter: string): Path {
  const test = filter.replace(
    BARE_PATH,
    (_: string, text: string | undefined, at: number): string => text ?? (filter[at] === "." ? "@" : "@."),
  );
  const path = Path.parse(`$[?${test}]`);
  if (path.segments.length === 1 && path.segments[0].selectors.length === 1) return path;
  throw new UsageError("--where takes one test. Join several with && or ||.");
}

/** Whether a document passes all of these filters. The `@.` before the left side of a test may be left out. */
export function pickerOf(filters: readonly string[]): (doc: YamlDocument) => boolean {
  const paths = filters.map(parseFilter);
  return (doc: YamlDocument): boolean =>
    paths.every(({ segments }: Path): boolean => {
      const parsed = parsedOf(doc);
      if (parsed?.tape === undefined) return false;
      const model = new ListedDocument(parsed.tape, parsed.settings);
      return model.select(segments, [model.list]).length > 0;
    });
}

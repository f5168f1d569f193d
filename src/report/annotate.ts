import { placeOf, YamlError } from "../errors/error.js";
import type { Input } from "../input/decode.js";
import { type LoadOptions, loadSettings } from "../input/load-options.js";
import { checkOptions } from "../input/options.js";
import { readYaml } from "../load/load.js";
import { type Parsed, parsedOf, readParsed } from "../load/parsed.js";
import type { YamlNode } from "../nodes/nodes.js";
import type { Nearest } from "../path/locate.js";
import { Path, type PathLike } from "../path/path.js";
import { pathTo, type ResolvedNode, TapeModel } from "../path/tape-model.js";
import { recoverParsed } from "../recover/recover.js";
import { printable, quoted } from "../text/display.js";
import type { Span } from "../text/source.js";
import { layOut } from "./format-error.js";
import { Color } from "./paint.js";

/** How `annotate` reads its input and lays out its text. */
export interface AnnotateOptions extends LoadOptions {
  /** What to say about the place. Without it, there is only the excerpt. */
  readonly message?: string;
  /** With `"key"`, point at the entry's key. A list item and the root have none, and show their value. Default `"value"`. */
  readonly pointAt?: "value" | "key";
  /** Point at the nearest ancestor of a missing path, rather than throw. Default `false`. */
  readonly nearest?: boolean;
  /** Use ANSI colours. Default `false`. */
  readonly color?: boolean;
  /** Show the lines round the place. Default `true`. */
  readonly source?: boolean;
  /** Read a text past its mistakes, rather than throw the first. */
  readonly recover?: boolean;
}

/** The first match in any of the documents, or else the deepest ancestor that one of them has. */
function find(documents: readonly Parsed[], { segments }: Path): Nearest<ResolvedNode> | undefined {
  let best: Nearest<ResolvedNode> | undefined;
  for (const { tape, settings } of documents) {
    const found = tape && new TapeModel(tape, settings).nearest(segments);
    if (found !== undefined && found.depth > (best?.depth ?? -1)) best = found;
    if (best?.depth === segments.length) break;
  }
  return best;
}

/** Where a match is written, or with `"key"` its key. */
function spanOf({ member, written }: ResolvedNode, pointAt: AnnotateOptions["pointAt"]): Span {
  return pointAt === "key" && member ? member.tape.spanOf(member.key) : written.tape.spanOf(written.node);
}

/**
 * Your own message about the value at a path of a text or a document, laid out as errors are. A missing path is an
 * error, unless `nearest` is on.
 * @example annotate("port: 0", "port", { message: "must be above 0" })
 */
export function annotate(
  input: Input | { readonly root: YamlNode | null },
  path: PathLike,
  options: AnnotateOptions = {},
): string {
  const settings = loadSettings(options);
  const wanted = Path.from(path);
  const parsed = parsedOf(input);
  if (parsed) checkOptions(options, parsed.settings.frontMatter);
  const read = options.recover ? recoverParsed : readParsed;
  const documents = parsed ? [parsed] : read(readYaml(input as Input, settings), settings, "all");
  const found = find(documents, wanted);
  const at = found ? spanOf(found.match, options.pointAt) : { source: documents[0].source, start: 0 };
  if (found?.depth !== wanted.segments.length && !options.nearest) {
    const hint = found && `The nearest place that exists is ${printable(String(pathTo(found.match)))}.`;
    throw new YamlError("path-not-found", `there is nothing at ${quoted(String(wanted))}`, { hint, at: found && at });
  }
  const { message, color, source } = options;
  if (message === undefined) return layOut({ reason: "", at }, { color, source }, Color.Error).slice(1);
  const reason = message.split("\n").map(printable).join("\n");
  const place = placeOf(at, reason);
  const filename = parsed?.source === at.source ? (options.filename ?? place.filename) : place.filename;
  return layOut({ ...place, filename, at }, { color, source }, Color.Error);
}

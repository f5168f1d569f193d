import { detectEncoding, type Encoding, type Input, readInput } from "../input/decode.js";
import { type LoadOptions, type LoadSettings, loadSettings } from "../input/load-options.js";
import type { Carry, Count } from "../load/load.js";
import { readParsed } from "../load/parsed.js";
import { recoverParsed } from "../recover/recover.js";
import type { LayoutOptions } from "../represent/dump-options.js";
import { layoutIn } from "../represent/dump-options.js";
import type { Source } from "../text/source.js";
import { YamlDocument } from "./document.js";
import { frontMatterDocument } from "./front-matter-document.js";

/** How text becomes documents, and how their edits lay out new text. */
export interface DocumentOptions extends LoadOptions, LayoutOptions {
  /** Read past mistakes and list them in `doc.errors`, rather than throw the first. */
  readonly recover?: boolean;
}

/** How a text is to be read as documents. */
export interface Reading {
  readonly settings: LoadSettings;
  readonly recover: boolean;
  readonly encoding: Encoding;
  readonly count: Count;
  readonly layout?: LayoutOptions;
  /** For one part of a stream. */
  readonly carry?: Carry;
}

/** The documents of a text. Their texts add up to the whole. */
export function documentsOf(
  source: Source,
  { settings, recover, encoding, count, carry, layout }: Reading,
): YamlDocument[] {
  return (recover ? recoverParsed : readParsed)(source, settings, count, carry).map(
    (parsed) => new YamlDocument(parsed, encoding, layout),
  );
}

function parse(input: Input, options: DocumentOptions | undefined, count: Count): YamlDocument[] {
  const settings = loadSettings(options);
  const source = readInput(input, settings);
  const encoding = typeof input === "string" ? "utf-8" : detectEncoding(input);
  const recover = options?.recover ?? false;
  const layout = options && layoutIn(options);
  if (settings.frontMatter) return [frontMatterDocument(source, settings, recover, encoding, layout)];
  return documentsOf(source, { settings, recover, encoding, count, layout });
}

/**
 * Reads one document for querying and editing. It prints back byte for byte.
 * @example const doc = parseDocument("a: 1 # why\n"); doc.set("a", 2); String(doc) // "a: 2 # why\n"
 */
export function parseDocument(input: Input, options?: DocumentOptions): YamlDocument {
  return parse(input, options, "one")[0];
}

/** Reads every document. Their texts add up to the input. A text with no document gives one whose root is `null`. */
export function parseDocuments(input: Input, options?: DocumentOptions): YamlDocument[] {
  return parse(input, options, "all");
}

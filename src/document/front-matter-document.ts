import { YamlError } from "../errors/error.js";
import type { Encoding } from "../input/decode.js";
import { type FrontMatter, frontMatterOf, withFrontMatter, withoutBlock } from "../input/front-matter.js";
import type { LoadSettings } from "../input/load-options.js";
import { type Parsed, readParsed } from "../load/parsed.js";
import { recoverParsed } from "../recover/recover.js";
import type { LayoutOptions } from "../represent/dump-options.js";
import { type Source, sourceOf } from "../text/source.js";
import { YamlDocument } from "./document.js";

/**
 * The front matter of a text. Reads and edits see only the YAML, and the rest of the text is added back on printing.
 */
class FrontMatterDocument extends YamlDocument {
  constructor(
    private readonly frame: FrontMatter,
    private readonly original: Parsed,
    encoding: Encoding,
    layout?: LayoutOptions,
  ) {
    const { hasBlock, head, lineBreak, yaml } = frame;
    // If there is no block yet, edit an empty one at the position that it will have.
    const source = hasBlock ? original.source : sourceOf("", yaml.filename, 1, head.length);
    super({ ...original, source, lineBreak }, encoding, layout);
  }

  override toString(): string {
    return withFrontMatter(this.frame, super.toString());
  }

  /** @internal */
  protected override current(): Parsed {
    const parsed = super.current();
    return this.frame.hasBlock || parsed.source.text !== "" ? parsed : this.original;
  }
}

/**
 * Reads the front matter of a whole input. With `recover`, a block that is not closed has that error and no content.
 */
export function frontMatterDocument(
  source: Source,
  settings: LoadSettings,
  recover: boolean,
  encoding: Encoding,
  layout?: LayoutOptions,
): YamlDocument {
  let frame: FrontMatter;
  try {
    frame = frontMatterOf(source);
  } catch (error) {
    if (!recover || !(error instanceof YamlError)) throw error;
    frame = withoutBlock(source);
    return new FrontMatterDocument(frame, { source: frame.yaml, tape: undefined, settings, errors: [error] }, encoding);
  }
  const [parsed] = (recover ? recoverParsed : readParsed)(frame.yaml, settings, "one");
  return new FrontMatterDocument(frame, parsed, encoding, layout);
}

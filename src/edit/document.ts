import { brand } from "../errors/brand.js";
import type { Encoding } from "../input/decode.js";
import type { Parsed } from "../tree/parsed.js";
import { ReadableDocument } from "./readable-document.js";

/** One document of a YAML text. */
export class YamlDocument extends ReadableDocument {
  /** @internal */
  constructor(
    private parsed: Parsed,
    encoding: Encoding,
  ) {
    super(encoding);
  }

  /** @internal */
  protected current(): Parsed {
    return this.parsed;
  }

  static {
    brand(YamlDocument, "YamlDocument");
  }
}

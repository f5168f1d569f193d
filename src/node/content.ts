// The text that `dumpFile` saves.

import { YamlError } from "../errors/error.js";
import { type DumpOptions, dump, joinDocuments, parseDocuments, toNode, type YamlDocument } from "../index.js";
import { checkOptions } from "../input/options.js";
import { parsedOf } from "../load/parsed.js";
import { setsLayout } from "../represent/dump-options.js";

/** A value as it was at the call, so that later changes to it are not written. */
export interface Content {
  /** The document, if it is its own text that is saved. */
  readonly document: YamlDocument | undefined;
  /** The text to write over the `old` YAML. It must not replace that text's variables with their values. */
  readonly textOver: (old: string) => string;
}

/** What to save for a value. A document keeps its own text, unless an option asks for a layout. */
export function contentOf(value: unknown, given: DumpOptions | undefined): Content {
  checkOptions(given, true);
  const options = { ...given, frontMatter: undefined };
  if (parsedOf(value) !== undefined) {
    const document = setsLayout(options) ? undefined : (value as YamlDocument);
    const own = document === undefined ? dump(value, options) : joinDocuments([document]);
    return { document, textOver: (): string => own };
  }
  const text = dump(value, options);
  if (text === "") {
    throw new YamlError("unsupported-value", "undefined is not a value to save, and would empty the file", {
      hint: "Pass null or {} for a file with no settings.",
    });
  }
  const root = options.variables && toNode(value, { ...options, variables: undefined });
  const textOver = (old: string): string => {
    if (!old.includes("${")) return text;
    const [first, ...others] = parseDocuments(old, { ...options, variables: undefined, recover: true });
    return first["~dumpOver"](others, root ?? text, options);
  };
  return { document: undefined, textOver };
}

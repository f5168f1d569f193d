// The comment by which a document names its schema.

import { dirname, isAbsolute, join } from "node:path";
import { unescape as percentDecoded } from "node:querystring";
import { fileURLToPath } from "node:url";
import type { Source, Span } from "../../text/source.js";
import { tokens } from "../../tree/tokens.js";
import { isRemote } from "../setup/schema-names.js";

/** In yaml-language-server's form, or IntelliJ's. */
const SCHEMA_LINE = /^#\s*(?:yaml-language-server\s*:.*?\$schema=|\$schema:\s*)(\S+)/d;

/** The path or address in a document's schema line, or `none`, and where it is written. */
export function schemaLineOf(source: Source, file: string): { name: string; at: Span } | undefined {
  const last = source.text.lastIndexOf("$schema");
  if (last < 0) return undefined;
  for (const { type, text, start } of tokens(source.text)) {
    if (start > last) break;
    const match = type === "comment" ? SCHEMA_LINE.exec(text) : null;
    // Further in, IntelliJ's form is more likely an entry that was commented out.
    if (
      match === null ||
      (!text.includes("$schema=") &&
        /^[ \t]*[^\s#%-]|^-(?!--)/m.test(source.text.slice(0, start).replace("\ufeff", "")))
    )
      continue;
    const [from, to] = (match.indices as RegExpIndicesArray)[1] as [number, number];
    const at = { source, start: start + from, end: start + to };
    const [written, fragment = ""] = match[1].split(/(#.*)/s);
    if (written === "none" || isRemote(written)) return { name: match[1], at };
    const path = /^file:\/\/\/(?!.*%2f)/i.test(written)
      ? fileURLToPath(written.replace(/%(?![\da-f]{2})/gi, "%25"))
      : percentDecoded(written);
    return { name: (isAbsolute(path) ? path : join(dirname(file), path)) + fragment, at };
  }
  return undefined;
}

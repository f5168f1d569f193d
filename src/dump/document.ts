// One document of a stream: a value or a node, with its markers and the comments round it.

import { withoutOverflow, YamlError } from "../errors/error.js";
import { isNode, triviaOf } from "../nodes/nodes.js";
import { type DumpSettings, dumpSettings } from "../represent/dump-options.js";
import { circularInJson, type Representer } from "../represent/represent.js";
import { convert } from "../represent/to-node.js";
import { replaceEach } from "../text/strings.js";
import { Emitter, NeedsAnchors } from "./emitter.js";
import { Place } from "./writer.js";

/**
 * Runs `write` directly on a value, which is fast. If anchors or escapes are needed, or it fails, the value is
 * converted to nodes and written again: the conversion places the anchors, and finds the path of an error.
 */
export function directlyOrAsNodes<T>(value: unknown, values: Representer, write: (value: unknown) => T): T {
  const { settings } = values;
  try {
    if (settings.aliases !== "shared" && settings.anchorName === undefined && settings.variables === undefined) {
      try {
        return write(value);
      } catch (error) {
        if (
          !(
            error instanceof NeedsAnchors ||
            (error instanceof YamlError && error.code !== "too-much-expansion" && error.code !== "too-large")
          )
        )
          throw error;
      }
    }
    return write(convert(value, values));
  } catch (error) {
    throw error instanceof NeedsAnchors ? circularInJson(undefined) : withoutOverflow(error);
  }
}

/** Lines as a text. */
export const asLines = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join("");

/** Comment lines with no empty ones at the start. */
export const withoutFirstGaps = (lines: readonly string[]): readonly string[] =>
  lines.some(Boolean) ? lines.slice(lines.findIndex(Boolean)) : [];

/** Comment lines with no empty ones at the end. */
export const withoutLastGaps = (lines: readonly string[]): readonly string[] =>
  lines.slice(0, lines.findLastIndex(Boolean) + 1);

/** A text with the line break of the settings in place of `\n`. */
export const withLineBreak = (text: string, { lineBreak }: DumpSettings): string =>
  lineBreak === "\n" ? text : replaceEach(text, /\n/g, () => lineBreak);

/** Whether a document needs `---`, or the options ask for it. */
export const needsMarker = (settings: DumpSettings, isFirst: boolean): boolean =>
  settings.explicitStart || settings.canonical || !isFirst;

/** Writes a root, and returns whether there was one. With `orNull`, a value that is left out is written as null. */
export const emitRoot = (emitter: Emitter, root: unknown, orNull: boolean): boolean =>
  emitter.emit(root, Place.Root, -1) || (orNull && emitter.emit(null, Place.Root, -1));

/** A value or a node as a document. */
export function valueDocument(value: unknown, values: Representer, isFirst: boolean, orNull: boolean): string {
  const { settings } = values;
  return directlyOrAsNodes(value, values, (root) => {
    const emitter = new Emitter(values, undefined);
    if (!emitRoot(emitter, root, orNull)) return "";
    const trivia = isNode(root) && !settings.json ? triviaOf(root) : undefined;
    if (trivia !== undefined) emitter.writeLines(withoutLastGaps(trivia.after), 0);
    if (settings.explicitEnd) emitter.writeLines(["..."], 0);
    const above = trivia === undefined ? "" : asLines(withoutFirstGaps(trivia.before));
    return (needsMarker(settings, isFirst) ? "---\n" : "") + above + emitter.finish("\n");
  });
}

/** A text that two values share only if they are written the same. */
export function comparableText(value: unknown, values: Representer, sortKeys: boolean): string {
  const { tags, maxDepth, maxExpansion } = values.settings;
  return valueDocument(value, values.with(dumpSettings({ tags, maxDepth, maxExpansion, sortKeys })), true, false);
}

// The text of a value that takes the place of a file which has variables.

import { ValueIds } from "../compare/value-ids.js";
import { checkNotFilledIn, type Template } from "../edit/templates.js";
import { hasPath, VariableWriter } from "../edit/variable-writer.js";
import type { Variables } from "../input/load-options.js";
import type { Parsed } from "../load/parsed.js";
import type { YamlNode } from "../nodes/nodes.js";
import { recoverParsed } from "../recover/recover.js";
import { type DumpOptions, dumpSettings } from "../represent/dump-options.js";
import { Representer } from "../represent/represent.js";
import { isEmptyDocument } from "../rules/empty-document.js";
import { Layout, type Tape } from "../tape/tape.js";
import { sourceOf } from "../text/source.js";
import { NodeTree } from "../tree/node-tree.js";
import { dump } from "../write/dump.js";

/**
 * With `variables`, the value is a node, and the file's variables are written in place of their values. Without them it
 * is the finished text, which is refused if it may hold such a value.
 */
export function dumpOver(old: readonly Parsed[], value: YamlNode | string, options: DumpOptions): string {
  const tapes = old.flatMap(({ tape }) => (isEmptyDocument(tape) ? [] : (tape as Tape)));
  const { settings } = old[0];
  const checked = (text: string, isInDoubt?: (template: Template) => boolean): string => {
    if (tapes.length > 0) checkNotFilledIn(tapes[0], recoverParsed(sourceOf(text), settings, "all")[0], isInDoubt);
    return text;
  };
  if (typeof value === "string") return checked(value);
  const writer = new VariableWriter(tapes, options.variables as Variables);
  const ids = new ValueIds(new Representer(dumpSettings()));
  writer.noteRemoved((path) => !hasPath(ids, value, path));
  writer.rewrite(value, {}, tapes.length > 0 ? new NodeTree(settings).nodeAt(tapes[0], Layout.Root) : undefined);
  // A variable that is no longer set cannot be compared with the value that takes its place.
  const isUnset = ({ written }: Template): boolean => !writer.canFill(written);
  return checked(dump(value, { ...options, variables: undefined, anchorName: undefined }), isUnset);
}

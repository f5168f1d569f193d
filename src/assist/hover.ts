// What is told of the place under the pointer.

import type { YamlDocument } from "../document/document.js";
import type { SchemaSet } from "../json-schema/index.js";
import type { YamlNode } from "../nodes/nodes.js";
import { printableLine } from "../text/display.js";
import { membersAt, type Stretch, stretchOf, touches } from "./places.js";
import { descriptionOf, partsFor } from "./schema-parts.js";

/** The YAML that an alias stands for, or a schema's description as plain text. */
export interface Remark extends Stretch {
  readonly text: string;
  readonly isYaml: boolean;
}

const MOST_LINES = 40;
const MOST_CHARACTERS = 4000;

/** A node's text, moved to the margin. */
function excerptOf({ source = "", column = 1, kind }: YamlNode): string {
  const margin = new RegExp(`^ {0,${kind === "scalar" ? 0 : column - 1}}`);
  const lines = source
    .slice(0, MOST_CHARACTERS)
    .trimEnd()
    .split(/\r\n?|\n/);
  const isCut = lines.length > MOST_LINES || source.length > MOST_CHARACTERS;
  return [
    ...lines.slice(0, MOST_LINES).map((line) => printableLine(line.replace(margin, ""))),
    ...(isCut ? ["…"] : []),
  ].join("\n");
}

/** The remark for the key, the scalar or the alias at an offset. */
export function remarkAt(doc: YamlDocument, offset: number, sets: readonly SchemaSet[]): Remark | undefined {
  const chain = membersAt(doc, offset);
  const { key, value } = chain.at(-1) ?? {};
  const node = [key, value].find(
    (each) => (each?.kind === "scalar" || each?.kind === "alias") && touches(stretchOf(each), offset),
  );
  if (node === undefined) return undefined;
  if (node.kind === "alias")
    return node.target && { ...stretchOf(node), text: excerptOf(node.target) || "null", isYaml: true };
  const text = descriptionOf(partsFor(doc, sets).flatMap((finder) => finder.at(doc.root, chain)));
  return text === undefined ? undefined : { ...stretchOf(node), text, isYaml: false };
}

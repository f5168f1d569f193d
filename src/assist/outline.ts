// The structure of a text: its outline, its folds, and what a selection grows to.

import type { YamlDocument } from "../document/document.js";
import type { YamlNode } from "../nodes/nodes.js";
import { printable, shortened } from "../text/display.js";
import { type Member, membersAt, membersOf, type Stretch, stretchOf, touches } from "./places.js";

/** An entry or an item in an outline. */
export interface Heading extends Stretch {
  readonly name: string;
  /** A scalar's text, or the name that an item has. */
  readonly detail: string | undefined;
  readonly type: "mapping" | "sequence" | "number" | "boolean" | "null" | "string";
  /** Its key. */
  readonly label: Stretch;
  readonly children: Heading[];
}

/** An editor is slow to draw more, so the deepest levels of a large file are left out. */
const MOST_HEADINGS = 10_000;
const MOST_LEVELS = 40;

function typeOf(node: YamlNode): Heading["type"] {
  if (node.kind !== "scalar") return node.kind === "alias" ? "string" : node.kind;
  if (typeof node.value === "number" || typeof node.value === "bigint") return "number";
  return node.value === null ? "null" : typeof node.value === "boolean" ? "boolean" : "string";
}

function headingOf({ step, key, value, start, end }: Member): Heading {
  const shown =
    key === undefined && value.kind === "mapping"
      ? membersOf(value).find((each) => each.step === "name")?.value
      : value;
  const detail =
    shown?.kind === "scalar" ? shown.text.split("\n", 1)[0] : shown?.kind === "alias" ? shown.source : undefined;
  const name = printable(shortened(String(step))).trim() || '""';
  const label = key === undefined ? { start, end: start } : stretchOf(key);
  return { name, detail: detail && printable(shortened(detail)), type: typeOf(value), start, end, label, children: [] };
}

/** The outline of some documents. Each of several is a heading of its own. */
export function outlineOf(docs: readonly YamlDocument[]): Heading[] {
  const roots = docs.flatMap(({ root }) => root ?? []);
  const top: Heading[] = [];
  let level: [Heading[], Member[]][] = [
    [
      top,
      roots.length === 1
        ? membersOf(roots[0])
        : roots.map((value, index) => ({ step: `Document ${index + 1}`, value, ...stretchOf(value) })),
    ],
  ];
  for (let [count, depth] = [0, 0]; level.length > 0 && depth < MOST_LEVELS; depth++) {
    count += level.reduce((sum, [, members]) => sum + members.length, 0);
    if (count > MOST_HEADINGS && depth > 0) break;
    level = level.flatMap(([siblings, members]) =>
      members.map((member): [Heading[], Member[]] => [
        siblings[siblings.push(headingOf(member)) - 1].children,
        membersOf(member.value),
      ]),
    );
  }
  return top;
}

/** A stretch without the blank lines at its end, which a block scalar has. */
function trimmed(text: string, { start, end }: Stretch): Stretch {
  let last = end;
  while (last > start && /\s/.test(text[last - 1])) last--;
  return { start, end: last };
}

/** The stretch of each member, and of each of several documents, in order. */
export function foldsOf(docs: readonly YamlDocument[], text: string): Stretch[] {
  const roots = docs.flatMap(({ root }) => root ?? []);
  const folds = roots.length > 1 ? roots.map((root) => trimmed(text, stretchOf(root))) : [];
  for (const pending = [...roots]; pending.length > 0; ) {
    for (const member of membersOf(pending.pop() as YamlNode)) {
      folds.push(trimmed(text, member));
      pending.push(member.value);
    }
  }
  return folds.sort((a, b) => a.start - b.start || b.end - a.end);
}

/** The stretches round an offset, each within the one before. */
export function selectionsAt(doc: YamlDocument, offset: number): Stretch[] {
  const inner = membersAt(doc, offset).flatMap((member) => [
    member,
    ...[member.key ?? [], member.value].flat().map(stretchOf),
  ]);
  const found: Stretch[] = [];
  for (const each of [...(doc.root === null ? [] : [stretchOf(doc.root)]), ...inner]) {
    const outer = found.at(-1);
    const isInside =
      outer === undefined ||
      (each.start >= outer.start && each.end <= outer.end && each.end - each.start < outer.end - outer.start);
    if (isInside && touches(each, offset)) found.push(each);
  }
  return found;
}

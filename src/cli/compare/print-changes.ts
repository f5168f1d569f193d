// The readable format of `diff`.

import { rootsOf } from "../../compare/comparison.js";
import { resourceName } from "../../compare/resources.js";
import { TapeIds } from "../../compare/tape-ids.js";
import type { Parsed } from "../../load/parsed.js";
import type { Change } from "../../merge/diff.js";
import { Scalar, type YamlNode } from "../../nodes/nodes.js";
import { Color, paint } from "../../report/paint.js";
import { entryOf } from "../../rules/entries.js";
import type { NodeRef } from "../../tape/tape.js";
import { printable, printableLine } from "../../text/display.js";
import { positionAt } from "../../text/source.js";
import { dump } from "../../write/dump.js";
import type { Call } from "../command.js";
import { paintedLine, unifiedLines } from "../rewrite/line-diff.js";
import type { Terminal } from "../terminal.js";
import { SecretData } from "./secret-data.js";

const VERBS: Readonly<Record<Change["type"], string>> = {
  add: "added",
  remove: "removed",
  change: "changed",
  move: "moved",
};
/** The unchanged lines shown round the changed lines of a string. */
const CONTEXT = 2;

/** Where a node of a version was read. */
export const originOf = (node: YamlNode): NodeRef => node.hidden.origin as NodeRef;

/** The line of a value's key or dash. */
export function lineOf(value: YamlNode): number {
  const { tape, node } = originOf(value);
  return positionAt(tape.source, entryOf(tape, node)?.start ?? tape.startOf(node)).line;
}

/** A value as YAML, with no comments or anchors of its own. */
function linesOfValue(node: YamlNode): string[] {
  const bare =
    node.kind === "scalar" ? new Scalar(node.value, { text: node.text, tag: node.tag, style: node.style }) : node;
  return dump(bare, { lineWidth: -1, maxDepth: Infinity })
    .replace(/\n(?:\.\.\.\n)?$/, "")
    .split("\n");
}

/** The lines under a change's heading. Of two texts of several lines, only those that differ are shown. */
function detailOf({ type, before, after }: Change): string[] {
  if (type === "move") return [];
  const [old, fresh] = [before, after].map((node) =>
    node?.kind === "scalar" && typeof node.value === "string" ? node.value : undefined,
  );
  if (old !== undefined && fresh !== undefined && old !== fresh && /\n./s.test(old) && /\n./s.test(fresh)) {
    const end = old.endsWith("\n") || fresh.endsWith("\n") ? "" : "\n";
    return unifiedLines(old + end, fresh + end, CONTEXT).map((line) =>
      line.replace(/^[-+ ]/, "$& ").replace(/(?<=^\\.* end) of file/, ""),
    );
  }
  const signed = (sign: string, node: YamlNode | undefined): string[] =>
    node ? linesOfValue(node).map((line) => `${sign} ${line}`) : [];
  return [...signed("-", before), ...signed("+", after)];
}

/** Prints the changes between two versions of a file. */
export function printChanges({ terminal }: Call, changes: readonly Change[], versions: readonly Parsed[][]): void {
  const color = terminal.colors(terminal.output);
  const ids = new TapeIds("loaded");
  const names = versions.map((documents) => {
    const roots = rootsOf(documents);
    return new Map(
      roots.length < 2
        ? []
        : roots.map((root) => [root.step, resourceName(ids, root) ?? `document ${Number(root.step) + 1}`]),
    );
  });
  const secrets = terminal.showsValues || terminal.interactive ? undefined : new SecretData(ids, versions.flat());
  for (const change of changes) {
    const { type, path, document, before, after } = change;
    const node = (after ?? before) as YamlNode;
    const name = names[after === undefined ? 0 : 1].get(document);
    const subject =
      name !== undefined && path.keys?.length === 0 ? name : `${path}${name === undefined ? "" : ` in ${name}`}`;
    const from = type === "move" ? ` from line ${lineOf(before as YamlNode)}` : "";
    printHeading(terminal, `${originOf(node).tape.source.filename}:${lineOf(node)}: ${VERBS[type]} ${subject}${from}`);
    for (const side of [before, after]) secrets?.hideIn(side ?? null);
    for (const line of detailOf(change).map(printableLine)) terminal.print(`  ${color ? paintedLine(line) : line}\n`);
  }
}

/** Prints the line that names a change. */
export function printHeading(terminal: Terminal, heading: string): void {
  terminal.print(`${paint(printable(heading), terminal.colors(terminal.output) ? Color.Heading : undefined)}\n`);
}

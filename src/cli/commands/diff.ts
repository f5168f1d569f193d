import { Comparison, rootsOf } from "../../compare/comparison.js";
import { resourceName } from "../../compare/resources.js";
import { TapeIds } from "../../compare/tape-ids.js";
import { type DiffOptions, readVersion } from "../../compare/versions.js";
import { dump } from "../../dump/dump.js";
import { printable, printableLine } from "../../errors/display.js";
import { positionAt } from "../../errors/source.js";
import { type LoadSettings, loadSettings } from "../../input/load-options.js";
import type { Parsed } from "../../load/parsed.js";
import { type Change, changesBetween } from "../../merge/diff.js";
import { Color, paint } from "../../report/paint.js";
import { entryOf } from "../../rules/entries.js";
import type { NodeRef } from "../../tape/tape.js";
import { Scalar, type YamlNode } from "../../tree/nodes.js";
import {
  type Call,
  type Command,
  formatOf,
  JSON_FLAGS,
  LIST_KEYS,
  listKeysOf,
  picks,
  Status,
  UsageError,
  WHERE,
} from "../command.js";
import { bytesOf, checkOneInput, nameOf, reportFailure } from "../inputs.js";
import { JsonOutput } from "../json-output.js";
import { patchOf } from "../json-patch.js";
import { paintedLine, unifiedLines } from "../line-diff.js";

const FORMATS: readonly string[] = ["pretty", "json", "patch"];
const VERBS: Readonly<Record<Change["type"], string>> = {
  add: "added",
  remove: "removed",
  change: "changed",
  move: "moved",
};
/** The unchanged lines shown round the changed lines of a string. */
const CONTEXT = 2;

const originOf = (node: YamlNode): NodeRef => node.hidden.origin as NodeRef;

/** The line of a value's key or dash. */
function lineOf(value: YamlNode): number {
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

function printChanges({ terminal }: Call, changes: readonly Change[], versions: readonly Parsed[][]): void {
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
  for (const change of changes) {
    const { type, path, document, before, after } = change;
    const node = (after ?? before) as YamlNode;
    const name = names[after === undefined ? 0 : 1].get(document);
    const subject =
      name !== undefined && path.keys?.length === 0 ? name : `${path}${name === undefined ? "" : ` in ${name}`}`;
    const from = type === "move" ? ` from line ${lineOf(before as YamlNode)}` : "";
    const heading = printable(
      `${originOf(node).tape.source.filename}:${lineOf(node)}: ${VERBS[type]} ${subject}${from}`,
    );
    terminal.print(`${paint(heading, color ? Color.Heading : undefined)}\n`);
    for (const line of detailOf(change).map(printableLine)) terminal.print(`  ${color ? paintedLine(line) : line}\n`);
  }
}

function printJson(call: Call, changes: readonly Change[], settings: LoadSettings): void {
  const json = new JsonOutput(call);
  const side = (node: YamlNode | undefined): unknown =>
    node && { line: lineOf(node), value: json.dataOf(originOf(node), settings) };
  json.print(
    changes.map(({ type, document, path, before, after }) => ({
      type,
      document,
      path: String(path),
      before: side(before),
      after: side(after),
    })),
  );
}

function printPatch(call: Call, versions: readonly Parsed[][], options: DiffOptions, settings: LoadSettings): void {
  const [before, after] = versions.map(rootsOf);
  if (before.length > 1 || after.length > 1)
    throw new UsageError("A JSON Patch is for one document, and a file has several. Pick one with --where.");
  const json = new JsonOutput(call);
  const dataOf = (place: NodeRef | undefined): unknown => place && json.dataOf(place, settings, false);
  if (before.length === 0 || after.length === 0) {
    json.print(before.length === after.length ? [] : [{ op: "add", path: "", value: dataOf(after[0]) ?? null }]);
    return;
  }
  const operations = patchOf(new Comparison(options), before[0], after[0]);
  json.print(operations.map((operation) => ({ ...operation, value: dataOf(operation.value) })));
}

async function compare(call: Call): Promise<void> {
  const format = formatOf(call, FORMATS);
  const options = { listKeys: listKeysOf(call) };
  const settings = loadSettings(call.options);
  checkOneInput(call.operands);
  const versions: Parsed[][] = [];
  for (const file of call.operands) {
    try {
      const documents = readVersion(await bytesOf(file), { ...settings, filename: nameOf(file, call) });
      versions.push(
        documents.map((parsed) => ({ ...parsed, settings, tape: picks(call, parsed) ? parsed.tape : undefined })),
      );
    } catch (error) {
      reportFailure(call, error, nameOf(file, call));
      process.exitCode = Status.BadCall;
    }
  }
  if (process.exitCode) return;
  call.where?.finish();
  const changes = changesBetween(versions[0], versions[1], options);
  if (changes.length > 0) process.exitCode = Status.Failed;
  if (format === "patch") printPatch(call, versions, options, settings);
  else if (format === "json") printJson(call, changes, settings);
  else printChanges(call, changes, versions);
}

/** `yamlwright diff` */
export const diff: Command = {
  about: "list what changed, whatever the layout and the order of keys",
  details: "Exit status: 0 if the files mean the same, 1 if they differ, 2 for trouble.",
  operands: ["A", "B"],
  takesNoFiles: true,
  flags: {
    format: { short: "f", value: "NAME", about: "pretty (the default), json, or patch for JSON Patch" },
    "list-keys": LIST_KEYS,
    where: WHERE,
    ...JSON_FLAGS,
  },
  examples: ["old.yaml new.yaml", "--format patch a.yaml b.yaml", "--list-keys name,containerPort - deployment.yaml"],
  run: compare,
};

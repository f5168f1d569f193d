import { Comparison, rootsOf } from "../../compare/comparison.js";
import { type DiffOptions, readVersion } from "../../compare/versions.js";
import { type LoadSettings, loadSettings } from "../../input/load-options.js";
import type { Parsed } from "../../load/parsed.js";
import { type Change, changesBetween } from "../../merge/diff.js";
import type { YamlNode } from "../../nodes/nodes.js";
import type { NodeRef } from "../../tape/tape.js";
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
import { JsonOutput } from "../convert/json-output.js";
import { reportFailure } from "../inputs.js";
import { type FilePair, type FileVersion, filePairs } from "./file-pairs.js";
import { patchOf } from "./json-patch.js";
import { lineOf, originOf, printChanges, printHeading } from "./print-changes.js";

const FORMATS: readonly string[] = ["pretty", "json", "patch"];

function jsonOf(json: JsonOutput, changes: readonly Change[], settings: LoadSettings): object[] {
  const side = (node: YamlNode | undefined): unknown =>
    node && { line: lineOf(node), value: json.dataOf(originOf(node), settings) };
  return changes.map(({ type, document, path, before, after }) => ({
    type,
    document,
    path: String(path),
    before: side(before),
    after: side(after),
  }));
}

function printPatch(
  json: JsonOutput,
  versions: readonly Parsed[][],
  options: DiffOptions,
  settings: LoadSettings,
): void {
  const [before, after] = versions.map(rootsOf);
  if (before.length > 1 || after.length > 1)
    throw new UsageError("A JSON Patch is for one document, and a file has several. Pick one with --where.");
  const dataOf = (place: NodeRef | undefined): unknown => place && json.dataOf(place, settings, false);
  if (before.length === 0 || after.length === 0) {
    json.print(before.length === after.length ? [] : [{ op: "add", path: "", value: dataOf(after[0]) ?? null }]);
    return;
  }
  const operations = patchOf(new Comparison(options), before[0], after[0]);
  json.print(operations.map((operation) => ({ ...operation, value: dataOf(operation.value) })));
}

type OnError = (error: unknown, name: string) => void;

/** The documents of both versions, unless one cannot be read. Files of a folder that are the same are not parsed. */
async function readPair(
  call: Call,
  pair: FilePair,
  settings: LoadSettings,
  onError: OnError,
): Promise<Parsed[][] | undefined> {
  const files = [pair.before, pair.after] as FileVersion[];
  const contents: (Buffer | undefined)[] = [];
  for (const { name, read } of files) contents.push(await read().catch((error) => void onError(error, name)));
  const [old, fresh] = contents;
  if (old === undefined || fresh === undefined) return undefined;
  if (pair.file !== undefined && call.where === undefined && old.equals(fresh)) return undefined;
  const versions = [old, fresh].flatMap((bytes, side) => {
    try {
      const documents = readVersion(bytes, { ...settings, filename: files[side].name });
      return [
        documents.map((parsed) => ({ ...parsed, settings, tape: picks(call, parsed) ? parsed.tape : undefined })),
      ];
    } catch (error) {
      if (pair.file === undefined || !old.equals(fresh)) onError(error, files[side].name);
      return [];
    }
  });
  return versions.length === 2 ? versions : undefined;
}

async function compare(call: Call): Promise<void> {
  const { terminal, where } = call;
  const format = formatOf(call, FORMATS);
  const options = { listKeys: listKeysOf(call) };
  const settings = loadSettings(call.options);
  const json = new JsonOutput(call);
  let [differs, hasFailed] = [false, false];
  const onError: OnError = (error, name) => {
    reportFailure(call, error, name);
    hasFailed = true;
  };
  const pairs = filePairs(call, onError);
  if (format === "patch" && (pairs.length !== 1 || !pairs[0].before || !pairs[0].after))
    throw new UsageError("A JSON Patch is for two versions of one file. Name that file.");
  terminal.hold((isLarge) => !isLarge && where?.isOpen() === true);
  const listed: object[] = [];
  for (const pair of pairs) {
    const { file, before, after } = pair;
    if (before === undefined || after === undefined) {
      differs = true;
      listed.push({ file, type: after ? "add" : "remove" });
      if (format === "pretty")
        printHeading(terminal, `${(after ?? before)?.name}: ${after ? "added" : "removed"} file`);
      continue;
    }
    // A patch is printed even if it is empty.
    const versions = await readPair(call, format === "patch" ? { before, after } : pair, settings, onError);
    if (versions === undefined) continue;
    try {
      const changes = changesBetween(versions[0], versions[1], options);
      differs ||= changes.length > 0;
      if (format === "patch") printPatch(json, versions, options, settings);
      else if (format === "pretty") printChanges(call, changes, versions);
      else for (const change of jsonOf(json, changes, settings)) listed.push({ file, ...change });
    } catch (error) {
      onError(error, after.name);
    }
  }
  if (!hasFailed) where?.finish();
  if (format === "json" && !hasFailed) json.print(listed);
  process.exitCode = hasFailed ? Status.BadCall : differs ? Status.Failed : undefined;
}

/** `yamlwright diff` */
export const diff: Command = {
  about: "list what changed, whatever the layout and the order of keys",
  details: `OLD and NEW are two files or two folders. With --rev, give any files and folders, or none for the working one.
Exit status: 0 if they mean the same, 1 if they differ, 2 for trouble.`,
  filesUsage: "OLD NEW",
  flags: {
    format: { short: "f", value: "NAME", about: "pretty (the default), json, or patch for JSON Patch" },
    rev: { value: "REV", about: "compare a git commit, branch or tag with the work tree" },
    "list-keys": LIST_KEYS,
    where: WHERE,
    ...JSON_FLAGS,
  },
  examples: [
    "old.yaml new.yaml",
    "--rev main",
    "--format patch a.yaml b.yaml",
    "--list-keys name,containerPort - deployment.yaml",
  ],
  run: compare,
};

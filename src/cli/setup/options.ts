// `-C` and `-o`, as go-yaml's command reads them: the file first, then each item of each list from left to right.
import { readFileSync } from "node:fs";
import { readInput } from "../../input/decode.js";
import { load } from "../../read/load.js";
import { type Options, optionKeys, parseOptions } from "../../represent/parse-options.js";
import { printable, quoted } from "../../text/display.js";
import { didYouMean } from "../../text/nearest.js";
import { UsageError } from "../command.js";
import { keyOf, readForCall } from "../problems.js";
import { columns } from "./help.js";

/** What `-C` and `-o` set. */
export interface Setup {
  options: Options;
  showsStream: boolean | undefined;
}

const SHORT_NAMES: Readonly<Record<string, string>> = {
  compact: "compact-seq-indent",
  width: "line-width",
  unique: "unique-keys",
  single: "single-document",
  all: "all-documents",
  stream: "stream-nodes",
};
const PRESETS: readonly string[] = ["v2", "v3", "v4", "prettier"];
const OWN_SWITCHES: readonly string[] = ["explicit", "all-documents", "stream-nodes"];
/** A preset sets these, and so undoes what came before it. */
const SET_BY_PRESETS: readonly string[] = ["indent", "compactSeqIndent", "lineWidth", "quote", "unicode", "uniqueKeys"];
/** Options of the library that a command has another way to say. */
const NOT_FOR_COMMANDS: Readonly<Record<string, string>> = {
  recover: '"yamlwright check" always reads past mistakes, and the other commands never do.',
  references: "Name the files with --reference.",
};

/** What `-o help` prints. */
export function optionsHelp(): string {
  return `Usage: -o ITEM[,ITEM...]    where an item is name, no-name or name=value

Items apply from left to right, after the file given to -C. That file is a YAML mapping with the same long names.

Writing:
${columns([
  ["v2, v3, v4", "the layout of that version of go-yaml (v4); also preset=go-v3"],
  ["prettier", "the layout of prettier 3; also preset=prettier"],
  ["indent=N", "spaces per level, from 2 to 9 (2)"],
  ["compact-seq-indent, compact", 'a list\'s "- " counts as part of its indent (on)'],
  ["line-width=N, width=N", "fold text past this column; -1 never folds (80; fmt refolds only if it is set)"],
  ["line-break=ln|cr|crln", "the line ends (ln; fmt keeps the file's)"],
  ["quote=single|double|legacy", "the quotes for a string that needs them (single)"],
  ["quote-all", "put every string in quotes, but for keys"],
  ["empty-null", "write null as nothing"],
  ["blank-lines", "an empty line between the entries of the top level"],
  ["comment-spaces=N", "the spaces between a value and its comment (1)"],
  ["unicode", "write characters beyond ASCII as they are (on)"],
  ["explicit-start, explicit-end", 'write "---" before, or "..." after, each document'],
  ["explicit", "both of those"],
  ["flow-simple-coll", "short collections of scalars on one line; also flow-simple-collections"],
  ["flow, json, canonical", "flow style throughout; valid JSON; YAML's canonical form"],
  ["sort-keys", "sort the keys of each mapping"],
  ["aliases=cycles|shared|never", "when the yaml command writes anchors (cycles)"],
  ["stream-nodes, stream", "events and nodes show the stream too (on for events)"],
])}
Reading:
${columns([
  ["schema=NAME", "core, json, failsafe, yaml-1.1, go-yaml or kubectl (core)"],
  ["unique-keys, unique", "a repeated key is an error (on)"],
  ["merge", '"<<" merges mappings (on)'],
  ["single-document, single", "handle only the first document of each file; also first-document"],
  ["all-documents, all", "handle every document (on)"],
  ["require-document", "a file with no document is an error"],
  ["lenient", "accept what libyaml accepts and the spec does not"],
  ["maps=object|map", "with map, a key may be a collection (object)"],
  ["integers=auto|number|bigint", "with number, big integers are rounded (auto)"],
  ["unknown-tags=keep|ignore|error", "what a tag such as !Ref does (keep)"],
  ["max-depth=N", "the deepest nesting (1000)"],
  ["max-expansion=N", "the characters that aliases may add to a document"],
  ["max-size=N", "the characters in a document (268435456)"],
  ["max-memory=N", "the bytes that a document may take in memory (2147483648)"],
  ["max-errors=N", "the errors that check lists for a document (150000)"],
  ["filename=NAME", "what messages call standard input"],
])}
With check --schema:
${columns([
  ["path=PATH", "check only what is there"],
  ["known-fields", "a key that a t type does not have is an error"],
  ["empty-as-missing", "a key with no value counts as missing"],
  ["omit-empty", "a t type reads a missing key as the empty value"],
  ["loose-keys", 'a t type ignores case, "-" and "_" in keys'],
  ["key-naming=NAME", "raw, lower, camel, snake or kebab (raw)"],
])}`;
}

/** Reads an options text, with complaints in the words of the command line. */
export function optionsIn(text: string, origin: string): Options {
  try {
    const options = parseOptions(text);
    const misplaced = Object.keys(NOT_FOR_COMMANDS).find((name) => name in options);
    if (misplaced === undefined) return options;
    throw new TypeError(`The option "${misplaced}" is not for commands. ${NOT_FOR_COMMANDS[misplaced]}`);
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    const message = error.message.replace(/(?<=^The option ")\w+/, keyOf);
    throw new UsageError(`${printable(origin)}: ${message}`);
  }
}

function valueText(key: string, value: string): string {
  const typed = key !== "filename" && key !== "path" && /^(?:true|false|[-+]?\d+|\.inf|Infinity)$/.test(value);
  return typed ? value.replace("Infinity", ".inf") : JSON.stringify(value);
}

function add(setup: Setup, options: Options): void {
  const undone = ([name]: [string, unknown]): boolean => options.preset !== undefined && SET_BY_PRESETS.includes(name);
  const kept = Object.entries(setup.options).filter((entry) => !undone(entry));
  setup.options = { ...Object.fromEntries(kept), ...options };
}

function applyItem(setup: Setup, item: string): void {
  const [, negated, written, given] = /^(no-)?([^=]*)(?:=(.*))?$/s.exec(item) as (string | undefined)[];
  const name = (written as string).trim();
  const key = Object.hasOwn(SHORT_NAMES, name) ? SHORT_NAMES[name] : name;
  const origin = `-o ${item}`;
  const refusal = (reason: string): UsageError => new UsageError(`${printable(origin)}: ${reason}`);
  if (negated && given !== undefined) throw refusal('"no-" takes no value.');
  const value = given?.trim() ?? String(!negated);
  if (PRESETS.includes(key)) {
    if (negated || given !== undefined) throw refusal("A preset is given by its name alone.");
    add(setup, { preset: (key === "prettier" ? key : `go-${key}`) as Options["preset"] });
  } else if (OWN_SWITCHES.includes(key)) {
    if (value !== "true" && value !== "false") throw refusal("The value must be true or false.");
    const on = value === "true";
    if (key === "stream-nodes") setup.showsStream = on;
    else add(setup, key === "explicit" ? { explicitStart: on, explicitEnd: on } : { firstDocument: !on });
  } else if (optionKeys().has(key)) {
    add(setup, optionsIn(`${key}: ${given === undefined ? value : valueText(key, value)}`, origin));
  } else {
    const names = [...optionKeys().keys(), ...Object.keys(SHORT_NAMES), ...PRESETS, ...OWN_SWITCHES];
    throw new UsageError(`Unknown option ${quoted(name)}. ${didYouMean(name, names) ?? '"-o help" lists them.'}`);
  }
}

function readOptionsFile(filename: string): Options {
  const { text } = readInput(readFileSync(filename), { filename, maxSize: Infinity });
  // Read once under its name, so that a mistake in it says which file it is in.
  load(text, { filename, requireDocument: true });
  return optionsIn(text, filename);
}

/** The items of `-o` lists. A comma inside brackets belongs to a path. */
export function itemsOf(lists: readonly string[]): string[] {
  const items = lists.flatMap((list) => list.split(/,(?![^[]*\])/));
  return items.map((item) => item.trim()).filter(Boolean);
}

/** Lays the files of `-C`, and then the items of `-o`, over some defaults. */
export async function readSetup(
  defaults: Options,
  configs: readonly string[],
  items: readonly string[],
): Promise<Setup> {
  const setup: Setup = { options: defaults, showsStream: undefined };
  for (const file of configs) add(setup, await readForCall(file, readOptionsFile));
  for (const item of items) applyItem(setup, item);
  return setup;
}

import { dirname } from "node:path";
import { YamlError } from "../errors/error.js";
import { isMisplacedOption } from "../errors/option-errors.js";
import { cached } from "../input/cached.js";
import { type ReferenceFile, referencesIn } from "../node/read.js";
import { runBlocking } from "../node/steps.js";
import type { Options } from "../represent/parse-options.js";
import { quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";
import { type Arguments, flagsOf, readArguments } from "./arguments.js";
import { check } from "./check/command.js";
import { type Command, Refusal, Status, type Step, UsageError } from "./command.js";
import { diff } from "./compare/diff.js";
import { merge3 } from "./compare/merge3.js";
import { Configs } from "./configs.js";
import { get, json, yaml } from "./convert/commands.js";
import { append, merge, move, patch, remove, rename, set, sort } from "./edit/commands.js";
import { split } from "./edit/split.js";
import { lsp } from "./editor/command.js";
import { filesOrInput, isFile, isFolder } from "./inputs.js";
import { cat } from "./inspect/cat.js";
import { events, nodes, tokens } from "./inspect/commands.js";
import { BadFile, describe, problemOf, readForCall } from "./problems.js";
import { fmt } from "./rewrite/fmt.js";
import { schemas } from "./schemas/command.js";
import type { Config } from "./setup/config.js";
import { commandHelp, programHelp } from "./setup/help.js";
import { itemsOf, optionsHelp, readSetup, type Setup } from "./setup/options.js";
import { Terminal } from "./terminal.js";
import { guardFor } from "./walk/project.js";
import { Where } from "./where.js";

/** The package's version, which the build fills in. */
declare const VERSION: string;

/** Each is behind a function, so that the build can leave its code unread until it is called for. */
const COMMANDS: Readonly<Record<string, () => Command>> = {
  json: () => json,
  yaml: () => yaml,
  get: () => get,
  set: () => set,
  delete: () => remove,
  append: () => append,
  rename: () => rename,
  move: () => move,
  sort: () => sort,
  merge: () => merge,
  patch: () => patch,
  split: () => split,
  diff: () => diff,
  merge3: () => merge3,
  fmt: () => fmt,
  check: () => check,
  schemas: () => schemas,
  lsp: () => lsp,
  cat: () => cat,
  tokens: () => tokens,
  events: () => events,
  nodes: () => nodes,
};

/** What other tools call the same commands. */
const SYNONYMS: Readonly<Record<string, string>> = {
  format: "fmt",
  lint: "check",
  validate: "check",
  del: "delete",
  remove: "delete",
  rm: "delete",
  query: "get",
  mv: "move",
  add: "append",
};

function commandNamed(name: string): Command {
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name]();
  const bare = name.replace(/^-+/, "");
  const hint = didYouMean(Object.hasOwn(SYNONYMS, bare) ? SYNONYMS[bare] : bare, Object.keys(COMMANDS));
  throw new UsageError(`Unknown command ${quoted(name)}. ${hint ?? "The command comes first."}`);
}

function readReference(path: string): ReferenceFile[] {
  if (!isFolder(path)) return runBlocking(referencesIn({ files: [path] }));
  return runBlocking(referencesIn({ dirs: [path], recursive: true }, guardFor(path)));
}

/** A command with the words that follow its name. */
interface Segment extends Arguments {
  readonly command: Command;
}

/** Reads the arguments of a command and, for an edit, those of each edit that `--and` adds. */
function segmentsOf(command: Command, args: readonly string[]): Segment[] {
  const end = command.prepare ? args.findIndex((arg) => arg === "--and" || arg === "--") : -1;
  if (args[end] !== "--and") return [{ command, ...readArguments(args, flagsOf(command)) }];
  const next = args[end + 1] === undefined ? undefined : commandNamed(args[end + 1]);
  if (!next?.prepare) throw new UsageError("--and is followed by another edit, such as set or delete.");
  return [...segmentsOf(command, args.slice(0, end)), ...segmentsOf(next, args.slice(end + 2))];
}

/** The filters of each edit. If only one edit has any, they are for all. */
function filtersOf(segments: readonly Segment[]): (readonly string[])[] {
  const own = segments.map(({ flags }) => flags.get("where") ?? []);
  const given = own.filter((filters) => filters.length > 0);
  if (given.length > 1 && given.length < own.length)
    throw new UsageError("Give --where once, for all the edits, or to each of them.");
  return given.length === 1 ? own.map(() => given[0]) : own;
}

function configFor(command: Command, configs: Configs, terminal: Terminal): Config | undefined {
  try {
    return configs.at(".");
  } catch (error) {
    if (!command.isConfigOptional || !(error instanceof BadFile)) throw error;
    const [problem] = error.problems;
    terminal.tell(
      describe(terminal, { ...problem, severity: "warning", reason: `the config is not used: ${problem.reason}` }),
    );
    return undefined;
  }
}

async function runCommand(
  command: Command,
  called: string,
  args: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const segments = segmentsOf(command, args);
  const flags = new Map<string, string[]>();
  for (const segment of segments)
    for (const [name, values] of segment.flags) flags.set(name, [...(flags.get(name) ?? []), ...values]);
  const all = (flag: string): string[] => flags.get(flag) ?? [];
  const items = flags.has("option") ? itemsOf(all("option")) : [];
  if (flags.has("help")) return terminal.print(commandHelp(called, command));
  if (items.includes("help") || items.includes("?")) return terminal.print(optionsHelp());
  if (flags.has("color") || flags.has("no-color")) terminal.color = !flags.has("no-color");
  terminal.showsValues = flags.has("show-values");

  const files = segments.flatMap(({ command: { operands = [] }, words }) => {
    if (words.length < operands.length) throw new UsageError(`${operands[words.length]} is missing.`);
    return words.slice(operands.length);
  });
  if (command.takesNoFiles && files.length > 0) throw new UsageError(`${quoted(files[0])} is one file too many.`);
  const configs = flags.has("no-config") ? undefined : new Configs();
  const config = configs && configFor(command, configs, terminal);
  const setups = new WeakMap<object, Promise<Setup>>();
  const setupUnder = (own: Config | undefined): Promise<Setup> =>
    cached(setups, own ?? flags, async () => {
      // A stored config may have options for `dump` that the formatter would refuse.
      const defaults = { ...own?.options, ...(command.isFormatter && { ...own?.fmt, aliases: undefined }) };
      const isSetUp = flags.has("config") || flags.has("option");
      return isSetUp ? readSetup(defaults, all("config"), items) : { options: defaults, showsStream: undefined };
    });
  const { options, showsStream } = await setupUnder(config);
  if (options.path !== undefined && !("schema" in command.flags))
    throw new UsageError("-o path is for check --schema. To read a part of a file, use get.");
  const references: ReferenceFile[][] = [];
  for (const path of all("reference")) references.push(await readForCall(path, readReference));
  const shared = {
    files: command.takesNoFiles || command.filesUsage ? files : filesOrInput(files),
    options: { ...options, references: references.flat() },
    showsStream,
    takesFrontMatter: "front-matter" in command.flags,
    config,
    configOf: (file: string): Config | undefined =>
      command.isConfigOptional ? config : (configs?.at(dirname(file)) ?? config),
    optionsUnder: async (own: Config | undefined): Promise<Options> => ({
      ...(await setupUnder(own)).options,
      references: references.flat(),
    }),
    terminal,
  };
  const filters = filtersOf(segments);
  const steps = segments.map(({ command: own, words, flags: ownFlags }, index): Step => {
    if (filters[index].length > 0) ownFlags.set("where", [...filters[index]]);
    const operands = words.slice(0, own.operands?.length ?? 0);
    if (own.operands?.[0] === "PATH" && isFile(operands[0])) {
      terminal.tell(
        `${called}: warning: ${quoted(operands[0])} is read as the PATH, but it is also the name of a file. Files come last.`,
      );
    }
    const where = filters[index].length > 0 ? new Where(filters[index]) : undefined;
    return { command: own, call: { ...shared, operands, flags: ownFlags, where } };
  });
  await command.run({ ...steps[0].call, flags }, steps);
}

/** Runs a command line. `alias` is the name of a program that stands for one command. */
export async function main([name, ...args]: readonly string[], alias?: string): Promise<void> {
  const terminal = new Terminal();
  const called = alias ?? (Object.hasOwn(COMMANDS, name) ? `yamlwright ${name}` : "yamlwright");
  const first = alias === undefined ? name : args[0];
  try {
    if (first === "--version" || first === "-V" || first === "-v") terminal.print(`${VERSION}\n`);
    else if (name === undefined) terminal.fail(programHelp(COMMANDS).trimEnd(), Status.BadCall);
    else if (name === "help" && args.length > 0)
      await runCommand(commandNamed(args[0]), `${called} ${args[0]}`, ["-h"], terminal);
    else if (name === "help" || name === "--help" || name === "-h") terminal.print(programHelp(COMMANDS));
    else if ((name === "-o" || name === "--option") && args[0] === "help") terminal.print(optionsHelp());
    else await runCommand(commandNamed(name), called, args, terminal);
  } catch (error) {
    // Each file's faults are told where it is read, so what comes this far is about the call: a path, a value, a schema.
    terminal.discard();
    if (error instanceof Refusal)
      terminal.fail(`${called}: ${error.message}`, name === "diff" ? Status.BadCall : Status.Failed);
    else if (error instanceof UsageError || isMisplacedOption(error)) {
      const said =
        error instanceof BadFile ? error.problems.map((each) => describe(terminal, each)).join("\n\n") : error.message;
      terminal.fail(`${called}: ${said}\nSee "${called} --help".`, Status.BadCall);
    } else if (error instanceof YamlError) {
      terminal.fail(describe(terminal, problemOf(error, called)), Status.BadCall);
    } else throw error;
  }
  terminal.hold(undefined);
  await terminal.drain();
}

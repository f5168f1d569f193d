import util from "node:util";
import { quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";
import { type Command, type Flag, UsageError } from "./command.js";

/** The flags of every command. */
const COMMON_FLAGS: Readonly<Record<string, Flag>> = {
  option: {
    short: "o",
    value: "LIST",
    repeats: true,
    about: "set options, such as indent=4,no-compact; -o help lists them",
  },
  config: { short: "C", value: "FILE", repeats: true, about: "read options from a YAML file" },
  reference: { short: "r", value: "PATH", repeats: true, about: "a file or folder whose anchors the input may use" },
  "no-config": { about: "do not read .yamlwright.yaml" },
  "show-values": { about: "show the file's values in messages, even in a log" },
  color: { about: "use colours, even into a pipe" },
  "no-color": { about: "use no colours" },
  help: { short: "h", about: "show this help" },
};

/** The flags of every command that takes files, and so folders. */
const FOLDER_FLAGS: Readonly<Record<string, Flag>> = {
  exclude: { value: "GLOB", repeats: true, about: "leave these out of a folder, as a line of .gitignore would" },
  "no-ignore": { about: "take what .gitignore and the config leave out, and charts' templates" },
  "force-exclude": { about: "apply the excludes to files that are named, too" },
};

/** All the flags of a command. */
export const flagsOf = ({ flags, takesNoFiles }: Command): Readonly<Record<string, Flag>> => ({
  ...flags,
  ...(!takesNoFiles && FOLDER_FLAGS),
  ...COMMON_FLAGS,
});

/** A command line, taken apart. */
export interface Arguments {
  readonly words: string[];
  readonly flags: Map<string, string[]>;
}

/** These start with a dash but can be no flag: a negative number, a YAML list, a document marker. */
const DASHED_VALUE = /^-(?:[\d.\s]|--(?:\s|$))/;

function unknownFlag(written: string, known: Readonly<Record<string, Flag>>): UsageError {
  const names = Object.keys(known).map((name) => `--${name}`);
  const [name] = written.split("=");
  const long = name.replace(/^-+/, "--");
  const completed = names.find((each) => long.length > 4 && each.startsWith(long));
  const hint =
    completed === undefined ? didYouMean(long, long.length > 3 ? names : []) : `Did you mean "${completed}"?`;
  return new UsageError(`Unknown flag ${quoted(name)}. ${hint ?? 'If it is a value, put "--" before it.'}`);
}

/** Reads the words after a command's name. */
export function readArguments(args: readonly string[], known: Readonly<Record<string, Flag>>): Arguments {
  // Loading the parser of flags takes a millisecond.
  if (!args.some((arg) => arg.startsWith("-"))) return { words: [...args], flags: new Map() };
  const options = Object.fromEntries(
    Object.entries(known).map(([name, { short, value }]): [string, { type: "string" | "boolean" }] => [
      name,
      { type: value === undefined ? "boolean" : "string", ...(short && { short }) },
    ]),
  );
  const masked = args.map((arg: string): string => (DASHED_VALUE.test(arg) ? "value" : arg));
  const result: Arguments = { words: [], flags: new Map() };
  for (const token of util.parseArgs({ args: masked, options, strict: false, tokens: true }).tokens) {
    if (token.kind === "positional") result.words.push(args[token.index]);
    if (token.kind !== "option") continue;
    // "-schema" would otherwise read as "-s chema".
    const lacksDash = Object.hasOwn(known, args[token.index].slice(1).split("=")[0]);
    if (lacksDash || !Object.hasOwn(known, token.name)) throw unknownFlag(args[token.index], known);
    const wanted = known[token.name].value;
    const value = token.inlineValue === false ? args[token.index + 1] : token.value;
    if (wanted === undefined && value !== undefined) throw new UsageError(`${token.rawName} takes no value.`);
    if (wanted !== undefined && value === undefined) throw new UsageError(`${token.rawName} needs a ${wanted}.`);
    if (wanted !== undefined && !known[token.name].repeats && result.flags.has(token.name))
      throw new UsageError(`--${token.name} is given twice, and takes one ${wanted}.`);
    result.flags.set(token.name, [...(result.flags.get(token.name) ?? []), value ?? ""]);
  }
  return result;
}

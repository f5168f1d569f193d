// What a command is, and what it is given to run.

import type { YamlDocument } from "../document/document.js";
import type { Parsed } from "../load/parsed.js";
import type { Options } from "../represent/parse-options.js";
import type { Piece } from "../stream/pieces.js";
import { quoted } from "../text/display.js";
import { didYouMean } from "../text/nearest.js";
import type { Config } from "./setup/config.js";
import type { Terminal } from "./terminal.js";
import type { Where } from "./where.js";

/** The exit statuses. */
export const enum Status {
  /** A bad file, or a path that matched nothing. */
  Failed = 1,
  BadCall = 2,
}

/** A mistake in the call itself. */
export class UsageError extends Error {}

/** A call that the input as a whole shows to be a mistake. Nothing is written or printed. */
export class Refusal extends Error {}

/** A doubt about a call that only the whole input can settle. */
export interface Survey {
  /** Takes note of a document, before any edit of it. */
  see(document: Parsed, piece: Piece): void;
  /** Whether the call may yet be refused, so that its output has to wait. */
  isOpen(): boolean;
  /** Throws a {@link Refusal} if the documents that were seen call for one. */
  finish(): void;
}

/** A fault of a file that has no place in its text. */
export class FileError extends Error {}

/** A flag, as it is parsed and as help shows it. */
export interface Flag {
  readonly about: string;
  readonly short?: string;
  /** What help calls the flag's value, if it takes one. */
  readonly value?: string;
  /** Whether it may be given several values. */
  readonly repeats?: boolean;
}

/** One call of a command. */
export interface Call {
  /** The words that the command's `operands` name. */
  readonly operands: readonly string[];
  /** The files to read. `-` is standard input. */
  readonly files: readonly string[];
  /** The values of each flag that was given, in order. One that takes no value has `""`. */
  readonly flags: ReadonlyMap<string, readonly string[]>;
  readonly options: Options;
  /** go-yaml's `stream-nodes`, if it was set. */
  readonly showsStream: boolean | undefined;
  /** The filters of `--where`, if there are any. */
  readonly where: Where | undefined;
  /** Whether the command can work on Markdown. */
  readonly takesFrontMatter: boolean;
  /** What `.yamlwright.yaml` says, if there is one. */
  readonly config: Config | undefined;
  /** The config that is nearest to a file, or else that of the working folder. */
  readonly configOf: (file: string) => Config | undefined;
  /** The options that the flags give on top of a config. */
  readonly optionsUnder: (config: Config | undefined) => Promise<Options>;
  readonly terminal: Terminal;
}

/** An edit that is ready. `apply` returns whether its path matched, or `"drop"` for a document that is to go. */
export interface Edit {
  readonly apply: (doc: YamlDocument, piece: Piece) => boolean | "drop";
  readonly surveys?: readonly Survey[];
  /** Whether it is no failure if its path matches nothing. */
  readonly isOptional?: boolean;
}

/** Whether `--where` lets a document through. */
export const picks = ({ where }: Call, document: Parsed): boolean => where?.picks(document) ?? true;

/** One of the edits that `--and` joins. Its call has its own operands, flags and `--where`. */
export interface Step {
  readonly command: Command;
  readonly call: Call;
}

/** A command. It ends well unless it throws or reports a failure. */
export interface Command {
  /** One line for the list of commands. */
  readonly about: string;
  /** More for the command's own help. */
  readonly details?: string;
  /** What must come before the files. */
  readonly operands?: readonly string[];
  /** Whether the operands name all that it reads. */
  readonly takesNoFiles?: boolean;
  /** What help calls its files, if it has its own rule for them and does not fall back on standard input. */
  readonly filesUsage?: string;
  /** Whether it goes on without a config that cannot be read. */
  readonly isConfigOptional?: boolean;
  readonly flags: Readonly<Record<string, Flag>>;
  /** Calls, each without the program's name. */
  readonly examples: readonly string[];
  /** Whether the config's `fmt` options are for it. */
  readonly isFormatter?: boolean;
  /** For an edit: reads its operands, before any file is touched. */
  readonly prepare?: (call: Call) => Edit | Promise<Edit>;
  readonly run: (call: Call, steps: readonly Step[]) => Promise<void>;
}

/** `--where`, for the commands that can pick documents. */
export const WHERE: Flag = {
  value: "FILTER",
  repeats: true,
  about: `only documents that pass, such as "kind == 'Deployment'"`,
};

/** `-i`, for the commands that can write back. */
export const IN_PLACE: Flag = { short: "i", about: "write the files back, atomically, and print nothing" };

/** `--diff`, for the commands that can write back. */
export const DIFF: Flag = { about: "show what would change, as a unified diff" };

/** `--front-matter`, for the commands that can work on Markdown. */
export const FRONT_MATTER: Flag = {
  about: "take the YAML between the --- lines at the top of each file, as a .md name does",
};

/** The flags that lay JSON out. */
export const JSON_FLAGS: Readonly<Record<string, Flag>> = {
  pretty: { short: "p", about: "indent the JSON, as on a terminal" },
  compact: { short: "c", about: "write each JSON text on one line, as into a pipe" },
};

/** `--list-keys`, for the commands that line up versions. */
export const LIST_KEYS: Flag = {
  value: "KEYS",
  repeats: true,
  about: "the keys that identify a list's items (name,id,key,uses)",
};

/** The keys that `--list-keys` names, if it is given. */
export const listKeysOf = ({ flags }: Call): string[] | undefined =>
  flags.get("list-keys")?.flatMap((list) =>
    list
      .split(",")
      .map((key) => key.trim())
      .filter(Boolean),
  );

/** The value of `--format`, which must be one of `formats`. The first is the default. */
export function formatOf({ flags }: Call, formats: readonly string[]): string {
  const format = flags.get("format")?.at(-1) ?? formats[0];
  if (formats.includes(format)) return format;
  const hint = didYouMean(format, formats) ?? `Use ${formats.slice(0, -1).join(", ")} or ${formats.at(-1)}.`;
  throw new UsageError(`Unknown format ${quoted(format)}. ${hint}`);
}

/** A count and its noun. */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Refuses a call that has both of two flags. */
export function refuseBoth({ flags }: Call, one: string, other: string): void {
  if (flags.has(one) && flags.has(other)) throw new UsageError(`--${one} and --${other} cannot go together.`);
}

// Errors and warnings as the commands tell them: with hints that speak of flags, for a person, a program or GitHub.

import type { Diagnostic } from "../check/index.js";
import { asDiagnostic, asProblem } from "../check/index.js";
import { withoutOverflow, YamlError } from "../errors/error.js";
import { forLog } from "../errors/mask.js";
import { systemCode } from "../node/system.js";
import { layOut } from "../report/format-error.js";
import { Color } from "../report/paint.js";
import { YamlWarning } from "../report/warning.js";
import { optionKeys } from "../represent/parse-options.js";
import { printable } from "../text/display.js";
import type { Channel } from "./channel.js";
import { type Call, FileError, UsageError } from "./command.js";
import type { Terminal } from "./terminal.js";

/** The library's ways to name an option in a hint, and the same for the command line. */
const HINTS: readonly (readonly [RegExp, string])[] = [
  [/\b([Rr])aise (max[A-Z]\w+)(?: to allow it| to list them)?/, "$1aise the limit with -o $2=N"],
  [/a larger maxDepth/, "a larger -o maxDepth=N"],
  [/turn on the overwrite option/, "add --force"],
  [/Set keepTag to true (.*), or to false/, "Add --keep-tag $1, or --no-keep-tag"],
  [/turn on the (\w+) option/, "use -o $1"],
  [/set the maps option to "map"/, "use -o maps=map"],
  [
    /^Define it in the tags option, or set unknownTags.*/,
    "Allow it with -o unknownTags=keep or -o unknownTags=ignore.",
  ],
  [/set schema to "core" or "yaml-1.1"/, "use -o schema=core or -o schema=yaml-1.1"],
  [/set knownFields to false/, "use -o no-known-fields"],
  [/Set aliases to ("\w+")/, "Use -o aliases=$1"],
  [/Read them all with loadAll.*/, "Keep one document in this file."],
  [/ with dumpStream/, ""],
];

/** The name that `-o` has for an option of the library. */
export function keyOf(option: string): string {
  for (const [key, name] of optionKeys()) if (name === option) return key;
  return option;
}

function inFlags(hint: string): string {
  let text = hint;
  for (const [pattern, replacement] of HINTS) text = text.replace(pattern, replacement);
  return text === hint ? hint : text.replace(/(?<=-o )\w+/g, keyOf);
}

/** A problem of the file `name`, with a hint that speaks of flags. */
export const inCommand = (problem: Diagnostic, name: string): Diagnostic => ({
  ...problem,
  filename: problem.filename ?? name,
  hint: problem.hint && inFlags(problem.hint),
});

/** What was thrown or found while a file was handled. Anything that is not about the file is thrown on. */
export function problemOf(thrown: unknown, name: string): Diagnostic {
  const error = withoutOverflow(thrown);
  if (error instanceof YamlError || error instanceof YamlWarning) return inCommand(asDiagnostic(error), name);
  const unreadable = (reason: string): Diagnostic => ({
    severity: "error",
    code: "file-error",
    reason,
    filename: name,
  });
  if (error instanceof FileError) return unreadable(error.message);
  const code = systemCode(error);
  if (code === undefined) throw error;
  if (code === "EISDIR") return unreadable("this is a folder, not a file");
  // The runtime writes "CODE: reason, call 'path'".
  const { message, syscall } = error as NodeJS.ErrnoException;
  return unreadable(printable(message.replace(`${code}: `, "").split(`, ${syscall}`)[0]));
}

/** A problem as it may be shown on a stream. Anything but a terminal is taken for a log. */
export const shownOn = (terminal: Terminal, stream: Channel, problem: Diagnostic): Diagnostic =>
  terminal.showsValues || stream.isTerminal ? problem : { ...problem, ...forLog(problem) };

/** A problem for a person to read on a stream. */
export function describe(terminal: Terminal, given: Diagnostic, stream: Channel = terminal.errors): string {
  const problem = shownOn(terminal, stream, given);
  const color = terminal.colors(stream);
  const isWarning = problem.severity === "warning";
  const place = problem.line === undefined ? `${printable(problem.filename ?? "")}: ` : "";
  const reason = `${place}${isWarning ? "warning: " : ""}${problem.reason}`;
  return layOut({ ...problem, reason }, { color }, isWarning ? Color.Warning : Color.Error);
}

/** A problem on one line, for editors and problem matchers. */
export function asLine({ filename = "", line = 1, column = 1, severity, code, reason }: Diagnostic): string {
  return printable(`${filename}:${line}:${column}: ${severity} ${code}: ${reason}`);
}

/** A problem as a workflow command of GitHub Actions. Escapes keep any text from ending it or starting another. */
export function asAnnotation(problem: Diagnostic): string {
  const { filename, line, column, severity, code, reason, hint, related = [] } = problem;
  const { endLine, endColumn } = asProblem(problem);
  // GitHub takes columns only for a stretch within one line.
  const columns = endLine === line ? { col: column, endColumn } : {};
  const properties = Object.entries({ file: filename, line, endLine, ...columns, title: code })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${printable(String(value).replace(/[%\r\n:,]/g, encodeURIComponent))}`);
  const others = related.map((place) => `Line ${place.line}: ${place.reason}`);
  const message = [reason, ...(hint ? [hint] : []), ...others].map(printable).join("\n");
  return `::${severity} ${properties.join(",")}::${message.replace(/[%\n]/g, encodeURIComponent)}`;
}

/** The problems of a file that the call cannot do without. */
export class BadFile extends UsageError {
  constructor(readonly problems: readonly Diagnostic[]) {
    super();
  }
}

/** What to throw for an error in a file that the call cannot do without. */
export function asBadFile(error: unknown, file: string): UsageError {
  if (error instanceof UsageError) return error;
  const errors = error instanceof YamlError && "errors" in error ? (error.errors as YamlError[]) : [error];
  return new BadFile(errors.map((each) => problemOf(each, file)));
}

/** Reads a file that the call cannot do without, such as its options or its schema. */
export async function readForCall<T>(file: string, read: (file: string) => T | Promise<T>): Promise<T> {
  try {
    return await read(file);
  } catch (error) {
    throw asBadFile(error, file);
  }
}

/** Fails a call whose path matched nothing, unless a bad file has failed it already. */
export function reportNoMatch({ terminal, operands, flags }: Call): void {
  const where = flags.has("where") ? " in a document that passes --where" : "";
  if (!process.exitCode) terminal.fail(`yamlwright: nothing matches ${printable(operands[0])}${where}`);
}

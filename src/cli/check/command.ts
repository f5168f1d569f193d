import type { Problem } from "../../check/index.js";
import { problemsOf } from "../../check/index.js";
import { WARNING_CODES } from "../../report/warning.js";
import { documentsIn } from "../../stream/read.js";
import { quoted } from "../../text/display.js";
import { didYouMean } from "../../text/nearest.js";
import { keyOf } from "../../typed/validators/standard.js";
import {
  type Call,
  type Command,
  counted,
  FRONT_MATTER,
  followsSchemaLines,
  formatOf,
  Status,
  UsageError,
  WHERE,
} from "../command.js";
import { eachPiece, isFiller, nameOf, withFolders } from "../inputs.js";
import { asAnnotation, asJson, describe, inCommand, problemOf, shownOn } from "../problems.js";
import { Schemas } from "./schemas.js";

const FORMATS: readonly string[] = ["pretty", "json", "github"];
const SCHEMA_OPTIONS = ["path", "knownFields", "emptyAsMissing", "omitEmpty", "looseKeys", "keyNaming"] as const;
/** Progress is shown for more files than this. */
const MANY_FILES = 20;
const PROGRESS_INTERVAL_MS = 100;

/** Prints problems as they are found, and counts them. */
class Report {
  private readonly counts = { error: 0, warning: 0 };
  private readonly format: string;
  private readonly disabled: readonly string[];

  constructor(private readonly call: Call) {
    this.format = formatOf(call, FORMATS);
    const codes = (call.flags.get("disable") ?? []).flatMap((list) => list.split(",")).map((code) => code.trim());
    const unknown = codes.find((code) => !(WARNING_CODES as readonly string[]).includes(code));
    if (unknown !== undefined)
      throw new UsageError(
        `${quoted(unknown)} is not the code of a warning. ${didYouMean(unknown, WARNING_CODES, 99)}`,
      );
    this.disabled = [...codes, ...(call.config?.disable ?? [])];
  }

  add(problem: Problem): void {
    const { terminal, flags } = this.call;
    const isSilent = this.disabled.includes(problem.code) || (flags.has("quiet") && !flags.has("strict"));
    if (problem.severity === "warning" && isSilent) return;
    if (this.format === "json")
      terminal.printText(`${this.isEmpty() ? "[" : ","}\n  ${asJson(shownOn(terminal, terminal.output, problem))}`);
    else if (this.format === "github") terminal.print(`${asAnnotation(shownOn(terminal, terminal.output, problem))}\n`);
    else terminal.print(`${describe(terminal, problem, terminal.output)}\n\n`);
    this.counts[problem.severity]++;
    if (problem.severity === "error" || flags.has("strict")) process.exitCode = Status.Failed;
  }

  showProgress(done: number, all: number): void {
    // A list in JSON has its last line open, which the progress line would write over.
    if (this.format !== "json" || !this.call.terminal.interactive)
      this.call.terminal.progress(`Checked ${done} of ${all} files`);
  }

  finish(files: number): void {
    const { terminal, flags } = this.call;
    terminal.progress(undefined);
    if (this.format === "json") terminal.print(this.isEmpty() ? "[]\n" : "\n]\n");
    else if (!flags.has("quiet") && (!this.isEmpty() || terminal.errors.isTerminal)) {
      const { error, warning } = this.counts;
      const found = this.isEmpty() ? "no problems" : `${counted(error, "error")} and ${counted(warning, "warning")}`;
      terminal.tell(`Checked ${counted(files, "file")}: ${found}.`);
    }
  }

  private isEmpty(): boolean {
    return this.counts.error + this.counts.warning === 0;
  }
}

async function checkFile(call: Call, file: string, schemas: Schemas | undefined, report: Report): Promise<void> {
  const name = nameOf(file, call);
  try {
    await eachPiece(call, file, "text", async (piece, carry) => {
      for (const doc of documentsIn(piece, carry, true)) {
        const own = schemas === undefined || isFiller(doc, piece) ? [] : await schemas.schemasOf(doc, file);
        for (const problem of problemsOf(doc, own)) report.add(inCommand(problem, name));
      }
    });
  } catch (error) {
    report.add(problemOf(error, name));
  }
}

/** `yamlwright check` */
export const check: Command = {
  about: "list every error and warning, with a schema if one is given",
  details: `The schema is a JSON Schema in JSON or YAML, a Kubernetes CRD, or a JavaScript module that exports a Standard
Schema or a t type. FILE#/POINTER picks a part of a JSON Schema, and FILE#NAME an export.
A "# yamlwright-ignore" comment silences the warnings of its entry.`,
  flags: {
    schema: { short: "s", value: "FILE", repeats: true, about: "check each document against this schema" },
    "schema-lines": { about: 'follow each "# yaml-language-server: $schema=" line to a local file' },
    "no-schema-lines": { about: "do not, whatever the config says" },
    disable: { value: "CODES", repeats: true, about: "turn these warnings off" },
    "front-matter": FRONT_MATTER,
    where: { ...WHERE, about: "apply the schema only to documents that pass this filter" },
    format: { short: "f", value: "NAME", about: "pretty (the default), json or github" },
    strict: { about: "fail on warnings too" },
    quiet: { short: "q", about: "print only what makes the check fail" },
  },
  examples: [".", "--schema config.schema.json config/", "--format github .github/workflows"],
  async run(call: Call): Promise<void> {
    const report = new Report(call);
    const hasSchemas = call.flags.has("schema") || followsSchemaLines(call) || Boolean(call.config?.schemas.length);
    if (!hasSchemas && call.flags.has("where")) throw new UsageError("--where picks documents for a --schema.");
    const idle = hasSchemas ? undefined : SCHEMA_OPTIONS.find((name) => call.options[name]);
    if (idle !== undefined) throw new UsageError(`-o ${keyOf(idle)} is for a --schema.`);
    const schemas = hasSchemas ? new Schemas(call) : undefined;
    await schemas?.prepare();
    const files = [...new Set(withFolders(call, (error, name) => report.add(problemOf(error, name))))];
    let shownAt = 0;
    for (const [index, file] of files.entries()) {
      if (files.length > MANY_FILES && Date.now() - shownAt > PROGRESS_INTERVAL_MS) {
        report.showProgress(index, files.length);
        shownAt = Date.now();
      }
      await checkFile(call, file, schemas, report);
    }
    schemas?.finish(files);
    report.finish(files.length);
    if (!process.exitCode) call.where?.finish();
  },
};

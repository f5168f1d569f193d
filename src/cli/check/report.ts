// Prints the problems of a check as they are found, and counts them.

import { asProblem, type Diagnostic } from "../../check/index.js";
import { WARNING_CODES } from "../../report/warning.js";
import { printable, quoted } from "../../text/display.js";
import { didYouMean } from "../../text/nearest.js";
import { type Call, counted, formatOf, Status, UsageError } from "../command.js";
import { asAnnotation, asLine, describe, shownOn } from "../problems.js";

const FORMATS: readonly string[] = ["pretty", "json", "github", "line"];

/** The output of one `check`. */
export class Report {
  private readonly counts = { error: 0, warning: 0, fixed: 0 };
  private readonly format: string;
  /** The codes of the warnings that `--disable` turns off. */
  readonly disabled: readonly string[];

  /** Where standard output `hasData`, such as a diff, the problems go to standard error. */
  constructor(
    private readonly call: Call,
    private readonly hasData: boolean,
  ) {
    this.format = formatOf(call, FORMATS);
    if (hasData && this.format === "json")
      throw new UsageError("-f json needs standard output, which has the new text or the diff.");
    this.disabled = (call.flags.get("disable") ?? []).flatMap((list) => list.split(",")).map((code) => code.trim());
    const unknown = this.disabled.find((code) => !(WARNING_CODES as readonly string[]).includes(code));
    if (unknown !== undefined)
      throw new UsageError(
        `${quoted(unknown)} is not the code of a warning. ${didYouMean(unknown, WARNING_CODES, 99)}`,
      );
  }

  add(problem: Diagnostic): void {
    const { terminal, flags } = this.call;
    if (problem.severity === "warning" && flags.has("quiet") && !flags.has("strict")) return;
    const stream = this.hasData ? terminal.errors : terminal.output;
    const shown = (): Diagnostic => shownOn(terminal, stream, problem);
    if (this.format === "json")
      terminal.printText(`${this.isEmpty() ? "[" : ","}\n  ${JSON.stringify(asProblem(shown()))}`);
    else {
      const text =
        this.format === "pretty"
          ? `${describe(terminal, problem, stream)}\n`
          : (this.format === "line" ? asLine : asAnnotation)(shown());
      if (this.hasData) terminal.tell(text);
      else terminal.print(`${text}\n`);
    }
    this.counts[problem.severity]++;
    if (problem.severity === "error" || flags.has("strict")) process.exitCode = Status.Failed;
  }

  /** Tells of a problem that was mended, or with `--diff` would be. */
  addFixed({ filename = "", line, column, severity, code, fixes = [] }: Diagnostic): void {
    const { terminal, flags } = this.call;
    this.counts.fixed++;
    if (flags.has("diff") && (severity === "error" || flags.has("strict"))) process.exitCode = Status.Failed;
    if (flags.has("diff") || flags.has("quiet")) return;
    terminal.tell(
      printable(`${filename}:${line}:${column}: ${fixes[0].safe ? "fixed" : "guessed"} ${code}: ${fixes[0].title}`),
    );
  }

  showProgress(done: number, all: number): void {
    // A list in JSON has its last line open, which the progress line would write over.
    if (this.format !== "json" || !this.call.terminal.interactive)
      this.call.terminal.progress(`Checked ${done} of ${all} files`);
  }

  /** `ofSchemas` counts the documents that were checked against a schema, if any had one. */
  finish(files: number, ofSchemas: number | undefined): void {
    const { terminal, flags } = this.call;
    const { error, warning, fixed } = this.counts;
    terminal.progress(undefined);
    if (this.format === "json") terminal.print(this.isEmpty() ? "[]\n" : "\n]\n");
    else if (
      !flags.has("quiet") &&
      (!this.isEmpty() || fixed > 0 || ofSchemas !== undefined || terminal.errors.isTerminal)
    ) {
      const found = this.isEmpty() ? "no problems" : `${counted(error, "error")} and ${counted(warning, "warning")}`;
      const mended = fixed === 0 ? found : `${fixed} ${flags.has("diff") ? "to fix" : "fixed"}, ${found} left`;
      const against =
        ofSchemas === undefined
          ? ""
          : ` ${counted(ofSchemas, "document")} ${ofSchemas === 1 ? "was" : "were"} checked against a schema.`;
      terminal.tell(`Checked ${counted(files, "file")}: ${mended}.${against}`);
    }
  }

  private isEmpty(): boolean {
    return this.counts.error + this.counts.warning === 0;
  }
}

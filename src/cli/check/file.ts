// Checks one file, and with `--fix` mends it.

import { statSync } from "node:fs";
import { type Diagnostic, diagnosticsOf, type Mended, mending } from "../../check/index.js";
import type { YamlDocument } from "../../document/document.js";
import { detectEncoding, readInput } from "../../input/decode.js";
import { loadSettings } from "../../input/load-options.js";
import { encodeFile } from "../../node/encode.js";
import { runBlocking } from "../../node/steps.js";
import { isEmptyDocument } from "../../rules/empty-document.js";
import { documentsIn } from "../../stream/read.js";
import type { Call } from "../command.js";
import { type Bytes, bytesOf, callFor, eachPiece, isFiller, nameOf, open, STDIN } from "../inputs.js";
import { inCommand } from "../problems.js";
import { printFileDiff } from "../rewrite/line-diff.js";
import { replacing } from "../rewrite/rewrite.js";
import type { Report } from "./report.js";
import type { Applicable, Schemas } from "./schemas.js";

/** The problems of a document of the file `name`, but for the warnings that are `disabled`. */
export function problemsOf(
  doc: YamlDocument,
  own: Applicable | undefined,
  name: string,
  disabled: readonly string[],
  isFixing = false,
): Diagnostic[] {
  return [...(own?.problems ?? []), ...diagnosticsOf(doc, own?.validators ?? [], isFixing)]
    .filter(({ severity, code }) => severity === "error" || !disabled.includes(code))
    .map((problem) => inCommand(problem, name));
}

/** Checks the files of one call. */
export class FileChecker {
  constructor(
    private readonly call: Call,
    private readonly schemas: Schemas,
    private readonly report: Report,
  ) {}

  /** Lists a file's problems. A small file is read whole, since a mistake may reach across a `---`. */
  private async diagnose(file: string, chunks: Bytes, take: (problem: Diagnostic) => void): Promise<void> {
    const call = await callFor(this.call, file);
    const name = nameOf(file, call);
    const disabled = [...this.report.disabled, ...(call.config?.disable ?? [])];
    const isFixing = call.flags.has("fix") || call.flags.has("diff");
    /** A schema that is not saved is told of once for the file. */
    const told = new Set<string>();
    const handle: Parameters<typeof eachPiece>[3] = async (piece, carry) => {
      const docs = documentsIn(piece, carry, true);
      for (const doc of docs) {
        const isEmpty = isFiller(doc, piece) || (docs.length > 1 && isEmptyDocument(doc["~parsed"].tape));
        const own = isEmpty ? undefined : await this.schemas.applicableTo(doc, name, call);
        for (const problem of problemsOf(doc, own, name, disabled, isFixing))
          if (problem.line !== undefined || told.size < told.add(problem.reason).size) take(problem);
      }
    };
    await eachPiece(call, file, Array.isArray(chunks) ? "file" : "text", handle, undefined, chunks);
  }

  check(file: string): Promise<void> {
    return this.diagnose(file, open(file), (problem) => this.report.add(problem));
  }

  private async mended(file: string, text: string): Promise<Mended> {
    const rounds = mending(text, this.call.flags.has("guess"));
    const { checked } = this.schemas;
    for (let step = rounds.next(); ; ) {
      if (step.done) return step.value;
      const found: Diagnostic[] = [];
      // Only the last round counts.
      this.schemas.checked = checked;
      await this.diagnose(file, [Buffer.from(step.value)], (problem) => found.push(problem));
      step = rounds.next(found);
    }
  }

  /** Writes a file back with its fixes, or shows them. The text of standard input goes to standard output. */
  async fix(file: string): Promise<void> {
    const { call, report } = this;
    const stats = file === STDIN ? undefined : statSync(file);
    const bytes = await bytesOf(file);
    const old = readInput(bytes, loadSettings({ ...call.options, filename: nameOf(file, call) })).text;
    const { text, fixed, remaining } = await this.mended(file, old);
    if (call.flags.has("diff")) {
      if (text !== old) printFileDiff(call.terminal, nameOf(file, call), old, text);
    } else if (stats === undefined) call.terminal.printText(text);
    else if (text !== old) {
      await replacing(file, async (replacement) => {
        runBlocking(replacement.write(encodeFile(text, detectEncoding(bytes))));
        runBlocking(replacement.commit({ stats, bytes }));
      });
    }
    for (const problem of fixed) report.addFixed(problem);
    for (const problem of remaining) report.add(problem);
  }
}

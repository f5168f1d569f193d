// The problems of one file, for `check` and for an editor.

import { type Diagnostic, diagnosticsOf, type Mended, mending } from "../../check/index.js";
import { isEmptyDocument } from "../../rules/empty-document.js";
import { documentsIn } from "../../stream/read.js";
import type { Call } from "../command.js";
import { type Bytes, callFor, eachPiece, isFiller, nameOf } from "../inputs.js";
import { inCommand } from "../problems.js";
import type { Schemas } from "./schemas.js";

/** Finds the problems of files, but for the warnings that are `disabled`. */
export class FileDiagnoser {
  constructor(
    private readonly call: Call,
    private readonly schemas: Schemas | undefined,
    private readonly disabled: readonly string[],
  ) {}

  /** Gives each problem to `take`. A small file is read whole, since a mistake may reach across a `---`. */
  async diagnose(file: string, chunks: Bytes, take: (problem: Diagnostic) => void, isFixing = false): Promise<void> {
    const call = await callFor(this.call, file);
    const name = nameOf(file, call);
    const disabled = [...this.disabled, ...(call.config?.disable ?? [])];
    /** A problem that has no place is told once for the file. */
    const told = new Set<string>();
    const handle: Parameters<typeof eachPiece>[3] = async (piece, carry) => {
      const docs = documentsIn(piece, carry, true);
      for (const doc of docs) {
        const isEmpty = isFiller(doc, piece) || (docs.length > 1 && isEmptyDocument(doc["~parsed"].tape));
        const own = isEmpty ? undefined : await this.schemas?.applicableTo(doc, name, call);
        for (const problem of [...(own?.problems ?? []), ...diagnosticsOf(doc, own?.validators ?? [], isFixing)]) {
          if (problem.severity === "warning" ? disabled.includes(problem.code) : told.has(problem.reason)) continue;
          if (problem.line === undefined) told.add(problem.reason);
          take(inCommand(problem, name));
        }
      }
    };
    await eachPiece(call, file, Array.isArray(chunks) ? "file" : "text", handle, undefined, chunks);
  }

  /** The problems that a file would have with some text. */
  async problemsOf(file: string, text: string, isFixing = false): Promise<Diagnostic[]> {
    const found: Diagnostic[] = [];
    await this.diagnose(file, [Buffer.from(text)], (problem) => found.push(problem), isFixing);
    return found;
  }

  /** A file's text with its fixes. */
  async mended(file: string, text: string, guess: boolean): Promise<Mended> {
    const rounds = mending(text, guess);
    const checked = this.schemas?.checked;
    for (let step = rounds.next(); ; ) {
      if (step.done) return step.value;
      // Only the documents of the last round count.
      if (this.schemas !== undefined) this.schemas.checked = checked;
      step = rounds.next(await this.problemsOf(file, step.value, true));
    }
  }
}

import { statSync } from "node:fs";
import { detectEncoding, readInput } from "../../input/decode.js";
import { loadSettings } from "../../input/load-options.js";
import { encodeFile } from "../../node/encode.js";
import { runBlocking } from "../../node/steps.js";
import type { Call } from "../command.js";
import { bytesOf, nameOf, STDIN } from "../inputs.js";
import { printFileDiff } from "../rewrite/line-diff.js";
import { replacing } from "../rewrite/rewrite.js";
import type { FileDiagnoser } from "./diagnoser.js";
import type { Report } from "./report.js";

/** Writes a file back with its fixes, or shows them. The text of standard input goes to standard output. */
export async function fixFile(call: Call, file: string, diagnoser: FileDiagnoser, report: Report): Promise<void> {
  const stats = file === STDIN ? undefined : statSync(file);
  const bytes = await bytesOf(file);
  const old = readInput(bytes, loadSettings({ ...call.options, filename: nameOf(file, call) })).text;
  const { text, fixed, remaining } = await diagnoser.mended(file, old, call.flags.has("guess"));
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

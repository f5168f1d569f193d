import type { YamlDocument } from "../../document/document.js";
import { FileFormatter } from "../../format/format.js";
import type { Piece } from "../../stream/pieces.js";
import { printable } from "../../text/display.js";
import { type Call, type Command, DIFF, FRONT_MATTER, IN_PLACE, refuseBoth, Status } from "../command.js";
import { callFor, distinctFiles, eachFile, nameOf, withFolders } from "../inputs.js";
import { filesToWrite, printRewritten, type Rewriter, rewriteFile, showDiff, writeAllBack } from "./rewrite.js";

function formatter({ options, flags }: Call): Rewriter {
  const file = new FileFormatter(options, flags.has("in-place"));
  return (doc: YamlDocument, { source }: Piece): string => file.next(doc["~parsed"], source);
}

/** `yamlwright fmt` */
export const fmt: Command = {
  about: "lay out YAML again, keeping comments and the spelling of every value",
  details: `Each file keeps its own habits, such as its indent. Options in -o, -C or .yamlwright.yaml impose a layout;
-o prettier gives prettier's.
An entry with a "# yamlwright-ignore" comment stays as it is.`,
  flags: {
    "in-place": IN_PLACE,
    check: { about: "list the files that would change, and fail if there are any" },
    diff: DIFF,
    "front-matter": FRONT_MATTER,
  },
  isFormatter: true,
  examples: ["values.yaml", "-i -o indent=4,no-compact config/", "--check --diff -o prettier ."],
  async run(given: Call): Promise<void> {
    refuseBoth(given, "in-place", "check");
    refuseBoth(given, "in-place", "diff");
    const files = given.flags.has("in-place") ? filesToWrite(given) : distinctFiles(withFolders(given));
    if (files === undefined) return;
    const call = { ...given, files };
    if (call.flags.has("in-place")) return writeAllBack(call, formatter);
    if (!call.flags.has("check")) return printRewritten(call, formatter);
    return eachFile(call, async (file) => {
      const showsDiff = call.flags.has("diff");
      if (!(await (showsDiff ? showDiff : rewriteFile)(call, file, formatter(await callFor(call, file))))) return;
      process.exitCode = Status.Failed;
      if (!showsDiff) call.terminal.print(`${printable(nameOf(file, call))}\n`);
    });
  },
};

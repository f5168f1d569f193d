import { serve } from "../../lsp/index.js";
import type { Call, Command } from "../command.js";
import { LocalWorkspace } from "./workspace.js";

/** The package's version, which the build fills in. */
declare const VERSION: string;

/** `yamlwright lsp` */
export const lsp: Command = {
  about: "serve check, its fixes, fmt and completion to an editor",
  details: "It speaks the Language Server Protocol on standard input and output.",
  takesNoFiles: true,
  isConfigOptional: true,
  isFormatter: true,
  flags: { stdio: { about: "use standard input and output, as it does anyway" } },
  examples: [""],
  run: async (call: Call): Promise<void> => serve(new LocalWorkspace(call), VERSION),
};

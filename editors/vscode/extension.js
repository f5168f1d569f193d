// Starts the language server that the extension carries. Nothing of the workspace is run.
import { commands, window } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES = ["yaml", "dockercompose", "github-actions-workflow", "ansible", "home-assistant", "azure-pipelines"];

/** Called by the editor when a YAML file is first opened. */
export async function activate(context) {
  const server = {
    command: process.execPath,
    args: [context.asAbsolutePath("dist/server/yamlwright.cjs"), "lsp"],
    // This makes the editor's own program run as Node.
    options: { env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" } },
  };
  const documentSelector = LANGUAGES.flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  const client = new LanguageClient("yamlwright", server, { documentSelector });
  const saveSchemas = () =>
    commands.executeCommand("yamlwright.saveSchemas", window.activeTextEditor?.document.uri.toString());
  context.subscriptions.push(client, commands.registerCommand("yamlwright.schemas", saveSchemas));
  await client.start();
}

// An editor's end of the protocol, for a real `yamlwright lsp`.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { createProtocolConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { folderWith, start } from "./cli.js";

/** Starts a server in a new folder of files. */
export async function editorIn(files = {}) {
  const folder = folderWith(files);
  const child = start(["lsp", "--stdio"], folder);
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const [listeners, logged] = [new Map(), []];
  connection.onNotification("textDocument/publishDiagnostics", (params) => listeners.get(params.uri)?.(params));
  connection.onNotification("window/logMessage", ({ message }) => logged.push(message));
  connection.listen();
  onTestFinished(() => {
    connection.dispose();
    child.kill();
  });
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: pathToFileURL(folder).href,
    capabilities: {},
  });
  await connection.sendNotification("initialized", {});

  /** Opens a text, in which `▌` may stand for the cursor. */
  async function open(marked, name = "a.yaml") {
    const uri = pathToFileURL(join(folder, name)).href;
    const lines = TextDocument.create(uri, "yaml", 1, marked.replace("▌", ""));
    const position = lines.positionAt(marked.indexOf("▌"));
    const next = () => new Promise((resolve) => listeners.set(uri, resolve));
    const published = next();
    const notify = (method, params) => connection.sendNotification(`textDocument/${method}`, params);
    await notify("didOpen", { textDocument: { uri, languageId: "yaml", version: 1, text: lines.getText() } });
    const usual = {
      position,
      positions: [position],
      range: { start: position, end: position },
      context: { diagnostics: [], includeDeclaration: true },
      options: { tabSize: 8, insertSpaces: true },
    };
    return {
      uri,
      lines,
      next,
      notify,
      diagnostics: (await published).diagnostics,
      ask: (method, params) =>
        connection.sendRequest(`textDocument/${method}`, {
          textDocument: { uri },
          ...usual,
          ...(method === "formatting" && { range: undefined }),
          ...params,
        }),
      applied: (edits) => TextDocument.applyEdits(lines, edits.changes?.[uri] ?? edits),
      close: () => {
        const cleared = next();
        notify("didClose", { textDocument: { uri } });
        return cleared;
      },
    };
  }
  return { folder, child, connection, logged, open };
}

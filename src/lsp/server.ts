// The connection: which files are open, when they are checked, and who answers each request.

import {
  type CancellationToken,
  CodeActionKind,
  createConnection,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  type ServerCapabilities,
  ShowMessageNotification,
  type TextDocumentIdentifier,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { withoutOverflow, YamlError } from "../errors/error.js";
import { cached } from "../input/cached.js";
import * as features from "./features.js";
import { OpenFile, pathOf, snapshotOf } from "./open-file.js";
import { actionsFor, SAVE_SCHEMAS, shown } from "./problems.js";
import type { Workspace } from "./workspace.js";

/** A file is checked once the typing has paused for this long. */
const PAUSE_MS = 100;
/** Many editors watch no files for a server, so the configs and schemas in use are looked at this often. */
const POLL_MS = 1000;

const capabilities = (): ServerCapabilities => ({
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  codeActionProvider: {
    codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.SourceFixAll, CodeActionKind.Source],
  },
  completionProvider: { triggerCharacters: ["*"] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  selectionRangeProvider: true,
  documentFormattingProvider: true,
  documentRangeFormattingProvider: true,
  executeCommandProvider: { commands: [SAVE_SCHEMAS] },
});

/** Serves the Language Server Protocol on standard input and output, until the editor ends it. */
export function serve(workspace: Workspace, version: string): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  /** The latest version of each open file that has been asked about. */
  const files = new Map<string, Promise<OpenFile>>();
  const timers = new Map<string, NodeJS.Timeout>();

  function fileAt(uri: string): Promise<OpenFile> | undefined {
    const live = documents.get(uri);
    if (live === undefined) return undefined;
    return cached(files, uri, async () => new OpenFile(snapshotOf(live), await workspace.rulesFor(pathOf(uri))));
  }

  async function publish(uri: string): Promise<void> {
    if (workspace.isStale()) return refresh();
    const pending = fileAt(uri);
    const file = await pending;
    const diagnostics = (await file?.problems())?.map((problem) => shown(file as OpenFile, problem));
    if (diagnostics !== undefined && files.get(uri) === pending)
      await connection.sendDiagnostics({ uri, version: file?.lines.version, diagnostics });
  }

  function drop(uri: string): void {
    clearTimeout(timers.get(uri));
    timers.delete(uri);
    files.delete(uri);
  }

  function recheck(uri: string, delay: number): void {
    drop(uri);
    timers.set(
      uri,
      setTimeout(() => publish(uri).catch((error) => connection.console.error(String(error?.stack))), delay),
    );
  }

  function refresh(): void {
    workspace.forget();
    for (const uri of documents.keys()) recheck(uri, 0);
  }

  /** A handler that answers nothing for a text that cannot be read, since its diagnostics say why. */
  const about =
    <P extends { textDocument: TextDocumentIdentifier }, R>(answer: (file: OpenFile, params: P) => R | Promise<R>) =>
    async (params: P, token: CancellationToken): Promise<NonNullable<R> | null> => {
      const file = await fileAt(params.textDocument.uri);
      if (token.isCancellationRequested)
        throw new ResponseError(LSPErrorCodes.RequestCancelled, "The request was cancelled.");
      try {
        return (file && (await answer(file, params))) ?? null;
      } catch (error) {
        if (withoutOverflow(error) instanceof YamlError) return null;
        throw error;
      }
    };

  connection.onInitialize(({ workspaceFolders, rootUri }) => {
    workspace.open((workspaceFolders?.map(({ uri }) => uri) ?? [rootUri ?? ""]).flatMap((uri) => pathOf(uri) ?? []));
    return { capabilities: capabilities(), serverInfo: { name: "yamlwright", version } };
  });
  documents.onDidChangeContent(({ document: { uri } }) => recheck(uri, timers.has(uri) ? PAUSE_MS : 0));
  documents.onDidClose(({ document: { uri } }) => {
    drop(uri);
    if (documents.keys().length === 0) workspace.forget();
    return connection.sendDiagnostics({ uri, diagnostics: [] });
  });
  // The saved file may define a new kind of resource.
  documents.onDidSave(refresh);
  connection.onDidChangeWatchedFiles(refresh);
  setInterval(() => workspace.isStale() && refresh(), POLL_MS).unref();

  connection.onCodeAction(about(actionsFor));
  connection.onCompletion(about(features.completion));
  connection.onHover(about(features.hover));
  connection.onDefinition(about(features.definition));
  connection.onReferences(about(features.references));
  connection.onPrepareRename(about(features.prepareRename));
  connection.onRenameRequest(about(features.rename));
  connection.onDocumentSymbol(about(features.symbols));
  connection.onFoldingRanges(about(features.folding));
  connection.onSelectionRanges(about(features.selections));
  connection.onDocumentFormatting(about(features.formatting));
  connection.onDocumentRangeFormatting(about(features.formatting));
  connection.onExecuteCommand(async ({ command, arguments: [uri] = [] }) => {
    const path = command === SAVE_SCHEMAS && documents.get(uri) !== undefined ? pathOf(uri) : undefined;
    if (path === undefined)
      throw new ResponseError(LSPErrorCodes.RequestFailed, `${SAVE_SCHEMAS} takes the address of an open file.`);
    const { isDone, message } = await workspace.saveSchemas(path);
    refresh();
    // VS Code makes a link of `[text](address)` in a message.
    await connection.sendNotification(ShowMessageNotification.type, {
      type: isDone ? MessageType.Info : MessageType.Error,
      message: message.replaceAll("](", "] ("),
    });
    return null;
  });
  documents.listen(connection);
  connection.listen();
}

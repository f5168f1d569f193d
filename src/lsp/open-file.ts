// One version of a file that the editor has open.

import { fileURLToPath } from "node:url";
import type * as lsp from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { documentAt, type Stretch } from "../assist/index.js";
import type { Diagnostic } from "../check/index.js";
import type { YamlDocument } from "../document/document.js";
import type { TextEdit } from "../report/edits.js";
import type { FileRules } from "./workspace.js";

/** The path that an address stands for, if it is that of a local file. */
export function pathOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** A text with what has been found out about it. Later changes do not reach it. */
export class OpenFile {
  readonly text: string;
  private parsed: YamlDocument[] | undefined = undefined;
  private found: Promise<Diagnostic[]> | undefined = undefined;

  constructor(
    readonly lines: TextDocument,
    readonly rules: FileRules,
  ) {
    this.text = lines.getText();
  }

  get docs(): readonly YamlDocument[] {
    this.parsed ??= this.rules.parse(this.text);
    return this.parsed;
  }

  problems(): Promise<readonly Diagnostic[]> {
    this.found ??= this.rules.isExcluded ? Promise.resolve([]) : this.rules.problemsOf(this.text);
    return this.found;
  }

  /** The offset of a position, and the document there. */
  placeOf(position: lsp.Position): { offset: number; doc: YamlDocument | undefined } {
    const offset = this.lines.offsetAt(position);
    return { offset, doc: documentAt(this.docs, offset) };
  }

  stretchOf({ start, end }: lsp.Range): Stretch {
    return { start: this.lines.offsetAt(start), end: this.lines.offsetAt(end) };
  }

  rangeOf({ start, end }: Stretch): lsp.Range {
    return { start: this.lines.positionAt(start), end: this.lines.positionAt(end) };
  }

  editsOf(edits: readonly TextEdit[]): lsp.TextEdit[] {
    return edits.map((edit) => ({ range: this.rangeOf(edit), newText: edit.text }));
  }

  changeOf(edits: readonly TextEdit[]): lsp.WorkspaceEdit {
    return { changes: { [this.lines.uri]: this.editsOf(edits) } };
  }
}

/** A copy of a document, which the protocol's library changes in place. */
export const snapshotOf = (live: TextDocument): TextDocument =>
  TextDocument.create(live.uri, live.languageId, live.version, live.getText());

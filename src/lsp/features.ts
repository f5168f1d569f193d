// The answer to each request about a file.

import type * as lsp from "vscode-languageserver/node";
import {
  CompletionItemKind,
  CompletionItemTag,
  LSPErrorCodes,
  ResponseError,
  SymbolKind,
} from "vscode-languageserver/node";
import {
  anchorAt,
  type Completion,
  completionsAt,
  editsBetween,
  editsWithin,
  foldsOf,
  type Heading,
  outlineOf,
  remarkAt,
  renameRefusal,
  selectionsAt,
} from "../assist/index.js";
import type { OpenFile } from "./open-file.js";

type AtPosition = lsp.TextDocumentPositionParams;

/** A schema's text is never sent as Markdown, which could hold HTML, images or links that run commands. */
const plain = (value: string): lsp.MarkupContent => ({ kind: "plaintext", value });

function fenced(yaml: string): lsp.MarkupContent {
  const fence = "`".repeat(Math.max(2, ...(yaml.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return { kind: "markdown", value: `${fence}yaml\n${yaml}\n${fence}` };
}

/** `textDocument/completion` */
export async function completion(file: OpenFile, { position }: AtPosition): Promise<lsp.CompletionItem[]> {
  const kinds: Record<Completion["kind"], lsp.CompletionItemKind> = {
    key: CompletionItemKind.Property,
    value: CompletionItemKind.Value,
    anchor: CompletionItemKind.Reference,
  };
  const found = await completionsAt(file.text, file.lines.offsetAt(position), file.rules);
  return found.map(({ kind, label, edit, description, isRequired, isDeprecated }) => ({
    label,
    kind: kinds[kind],
    textEdit: file.editsOf([edit])[0],
    // An editor matches what was typed, with any opening quote, against this.
    filterText: /["']/.test(file.text[edit.start] ?? "") ? file.text[edit.start] + label : label,
    sortText: `${isDeprecated ? 2 : isRequired ? 0 : 1}${label}`,
    documentation: description === undefined ? undefined : plain(description),
    tags: isDeprecated ? [CompletionItemTag.Deprecated] : undefined,
  }));
}

/** `textDocument/hover` */
export async function hover(file: OpenFile, { position }: AtPosition): Promise<lsp.Hover | undefined> {
  const { doc, offset } = file.placeOf(position);
  const remark = doc && remarkAt(doc, offset, await file.rules.schemasOf(doc));
  return remark && { range: file.rangeOf(remark), contents: (remark.isYaml ? fenced : plain)(remark.text) };
}

function anchorFor(file: OpenFile, { position }: AtPosition): ReturnType<typeof anchorAt> {
  const { doc, offset } = file.placeOf(position);
  return doc && anchorAt(doc, offset);
}

/** `textDocument/definition` */
export function definition(file: OpenFile, params: AtPosition): lsp.Location | undefined {
  const { anchor } = anchorFor(file, params) ?? {};
  return anchor && { uri: file.lines.uri, range: file.rangeOf(anchor.definition) };
}

/** `textDocument/references` */
export function references(file: OpenFile, params: lsp.ReferenceParams): lsp.Location[] | undefined {
  const { anchor } = anchorFor(file, params) ?? {};
  const all = anchor && [...(params.context?.includeDeclaration ? [anchor.definition] : []), ...anchor.uses];
  return all?.map((each) => ({ uri: file.lines.uri, range: file.rangeOf(each) }));
}

/** `textDocument/prepareRename` */
export function prepareRename(file: OpenFile, params: AtPosition): lsp.Range | undefined {
  const { at } = anchorFor(file, params) ?? {};
  return at && file.rangeOf(at);
}

/** `textDocument/rename` */
export function rename(file: OpenFile, params: lsp.RenameParams): lsp.WorkspaceEdit | undefined {
  const { anchor } = anchorFor(file, params) ?? {};
  const { doc } = file.placeOf(params.position);
  if (anchor === undefined || doc === undefined) return undefined;
  const refusal = renameRefusal(doc, anchor, params.newName);
  if (refusal !== undefined) throw new ResponseError(LSPErrorCodes.RequestFailed, refusal);
  return file.changeOf([anchor.definition, ...anchor.uses].map((each) => ({ ...each, text: params.newName })));
}

/** `textDocument/documentSymbol` */
export function symbols(file: OpenFile): lsp.DocumentSymbol[] {
  const kinds: Record<Heading["type"], lsp.SymbolKind> = {
    mapping: SymbolKind.Object,
    sequence: SymbolKind.Array,
    number: SymbolKind.Number,
    boolean: SymbolKind.Boolean,
    null: SymbolKind.Null,
    string: SymbolKind.String,
  };
  const symbolOf = (heading: Heading): lsp.DocumentSymbol => ({
    name: heading.name,
    detail: heading.detail,
    kind: kinds[heading.type],
    range: file.rangeOf(heading),
    selectionRange: file.rangeOf(heading.label),
    children: heading.children.map(symbolOf),
  });
  return outlineOf(file.docs).map(symbolOf);
}

/** `textDocument/foldingRange` */
export function folding(file: OpenFile): lsp.FoldingRange[] {
  const byLine = new Map<number, lsp.FoldingRange>();
  for (const { start, end } of foldsOf(file.docs, file.text).map((each) => file.rangeOf(each)))
    if (end.line > start.line && !byLine.has(start.line))
      byLine.set(start.line, { startLine: start.line, endLine: end.line });
  return [...byLine.values()];
}

/** `textDocument/selectionRange` */
export function selections(file: OpenFile, { positions }: lsp.SelectionRangeParams): lsp.SelectionRange[] {
  return positions.map((position) => {
    const { doc, offset } = file.placeOf(position);
    const whole = { range: file.rangeOf({ start: 0, end: file.text.length }) };
    return (doc ? selectionsAt(doc, offset) : []).reduce(
      (parent: lsp.SelectionRange, each) => ({ range: file.rangeOf(each), parent }),
      whole,
    );
  });
}

/** `textDocument/formatting` and `textDocument/rangeFormatting` */
export function formatting(
  file: OpenFile,
  { range }: lsp.DocumentFormattingParams & { range?: lsp.Range },
): lsp.TextEdit[] {
  const edits = file.rules.isExcluded ? [] : editsBetween(file.text, file.rules.formatted(file.text));
  return file.editsOf(range === undefined ? edits : editsWithin(file.text, edits, file.stretchOf(range), file.rules));
}

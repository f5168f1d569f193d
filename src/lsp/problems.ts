// Problems as diagnostics, and their fixes as code actions.

import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  DiagnosticSeverity,
  type Range,
  type Diagnostic as Shown,
} from "vscode-languageserver/node";
import { editsBetween, silencing } from "../assist/index.js";
import { asProblem, type Diagnostic } from "../check/index.js";
import { type OpenFile, pathOf } from "./open-file.js";

/** The command that runs `yamlwright schemas`. Its argument is the address of an open file. */
export const SAVE_SCHEMAS = "yamlwright.saveSchemas";
/** A selection may hold any number of problems, and nobody reads so many actions. */
const MOST_WITH_ACTIONS = 10;

function rangeOf(problem: Diagnostic): Range {
  const { line = 1, column = 1, endLine = line, endColumn = column } = asProblem(problem);
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

/** A problem as the protocol has it. */
export function shown(file: OpenFile, problem: Diagnostic): Shown {
  const { severity, code, reason, hint, related = [] } = problem;
  return {
    range: rangeOf(problem),
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code,
    source: "yamlwright",
    message: hint === undefined ? reason : `${reason}\n${hint}`,
    relatedInformation: related.map((place) => ({
      location: { uri: file.lines.uri, range: file.rangeOf(place) },
      message: place.reason,
    })),
  };
}

const saving = ({ lines }: OpenFile, kind: string): CodeAction => {
  const title = "Download this project's schemas";
  return { title, kind, command: { title, command: SAVE_SCHEMAS, arguments: [lines.uri] } };
};

function quickFixes(file: OpenFile, problem: Diagnostic): CodeAction[] {
  const { code, severity, fixes = [] } = problem;
  const common = { kind: CodeActionKind.QuickFix, diagnostics: [shown(file, problem)] };
  if (code === "schema-not-saved" && pathOf(file.lines.uri) !== undefined)
    return [{ ...saving(file, common.kind), ...common }];
  const comment =
    severity === "warning"
      ? silencing(file.text, file.lines.offsetAt(rangeOf(problem).start), code, file.rules)
      : undefined;
  return [
    ...fixes.map(({ title, safe, edits }, index) => ({
      ...common,
      title,
      isPreferred: safe && index === 0,
      edit: file.changeOf(edits),
    })),
    ...(comment === undefined ? [] : [{ ...common, title: `Silence ${code} here`, edit: file.changeOf([comment]) }]),
  ];
}

/** The actions for the problems on the lines of a range, and for the whole file. */
export async function actionsFor(
  file: OpenFile,
  { range, context: { only } }: CodeActionParams,
): Promise<CodeAction[]> {
  const isWanted = (kind: string): boolean => only?.some((each) => `${kind}.`.startsWith(`${each}.`)) ?? true;
  const problems = await file.problems();
  const near = problems.filter((problem) => {
    const { start, end } = rangeOf(problem);
    return start.line <= range.end.line && end.line >= range.start.line;
  });
  const actions = isWanted(CodeActionKind.QuickFix)
    ? near.slice(0, MOST_WITH_ACTIONS).flatMap((each) => quickFixes(file, each))
    : [];
  const kind = `${CodeActionKind.SourceFixAll}.yamlwright`;
  // Editors ask at every move of the cursor, so the whole file is mended only beside a problem, or on request.
  if (isWanted(kind) && (only !== undefined || near.length > 0) && problems.some(({ fixes }) => fixes?.[0]?.safe)) {
    const edit = file.changeOf(editsBetween(file.text, await file.rules.fixed(file.text)));
    actions.push({ title: "Fix all that is safe to fix", kind, edit });
  }
  if (only?.includes(CodeActionKind.Source) && pathOf(file.lines.uri) !== undefined)
    actions.push(saving(file, CodeActionKind.Source));
  return actions;
}

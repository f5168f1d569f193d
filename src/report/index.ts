export { type Token, type TokenType, tokens } from "../tree/tokens.js";
export { type AnnotateOptions, annotate } from "./annotate.js";
export { type FormatOptions, formatError } from "./format-error.js";
export { type HighlightOptions, highlight } from "./highlight.js";
export type { WarningCode, YamlWarning } from "./warning.js";

/** Why a text is not YAML. */
type SyntaxCode =
  | "backslash-in-double-quotes"
  | "bad-alias"
  | "bad-anchor"
  | "bad-directive"
  | "bad-encoding"
  | "bad-key"
  | "bad-tag"
  | "block-scalar-indent"
  | "control-character"
  | "lookalike"
  | "merge-conflict"
  | "missing-colon"
  | "missing-comma"
  | "missing-dash"
  | "missing-space-after-colon"
  | "missing-space-after-dash"
  | "non-breaking-space"
  | "over-indent"
  | "quote-inside-quotes"
  | "reserved-start"
  | "smart-quotes"
  | "tab-indent"
  | "template"
  | "unclosed-bracket"
  | "unclosed-front-matter"
  | "unclosed-quote"
  | "under-indent"
  | "unexpected-text"
  | "unquoted-colon";

/** Why well-formed YAML has no value. */
type LoadCode =
  | "bad-merge"
  | "bad-tagged-value"
  | "bad-variable"
  | "collection-key"
  | "duplicate-key"
  | "multiple-documents"
  | "no-document"
  | "unknown-alias"
  | "unknown-tag"
  | "unset-variable";

/** Which limit was reached. */
type LimitCode = "too-deep" | "too-large" | "too-many-errors" | "too-much-expansion";

/** Whether an error says that a limit was reached, and not that the input is wrong. */
export const isLimit = (code: string): boolean => code.startsWith("too-");

/** Why a value cannot be written. */
type DumpCode = "circular-value" | "unsupported-value";

/** Why a path or an edit is refused. */
type EditCode = "anchor-in-use" | "bad-edit" | "bad-path" | "inherited-key" | "path-not-found";

/** Why a value does not fit its type. */
type DecodeCode = "decode-failed" | "invalid-value" | "missing-key" | "out-of-range" | "unknown-key" | "wrong-type";

/** Why a file is not written. */
type FileCode = "file-busy" | "file-changed";

/** The stable name of a kind of error. The manual lists each with an example. */
export type ErrorCode = SyntaxCode | LoadCode | LimitCode | DumpCode | EditCode | DecodeCode | FileCode;

import type { ErrorCode } from "../errors/codes.js";
import { YamlError } from "../errors/error.js";
import type { Source } from "../errors/source.js";

/** Where and why the parser stopped, in the grammar's terms. */
export interface Fault {
  readonly code: ErrorCode;
  readonly reason: string;
  readonly at: number;
  readonly hint?: string;
}

/** Turns the parser's fault into the error that a person sees. */
export function diagnose(source: Source, { code, reason, at, hint }: Fault): YamlError {
  return new YamlError(code, reason, { hint, at: { source, start: at } });
}

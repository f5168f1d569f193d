import type { ErrorCode } from "../errors/codes.js";
import type { NodeId, Tape } from "../tape/tape.js";
import type { Source } from "../text/source.js";

/** Where and why the parser stopped, in the grammar's terms. */
export interface ParseFault {
  readonly code: ErrorCode;
  readonly at: number;
  /** Empty where the code is only a first guess, and the wording is left to the diagnosis. */
  readonly reason: string;
  /** Given where the parser knows the cause. Such a fault is reported as it is. */
  readonly hint?: string;
  readonly source: Source;
  /** How far the parser had read. */
  readonly pos: number;
  /** The innermost open bracket, or -1. */
  readonly bracket: number;
  /** The tape so far. It is valid only until the parser reads on or is released. */
  readonly tape: Tape;
  /** The node written last, which is negative if there is none. */
  readonly lastNode: NodeId;
  readonly lenient: boolean;
  /** Parses another text, and gives where that stops, or -1 if it does not. */
  readonly retry: (text: string, lenient: boolean) => number;
}

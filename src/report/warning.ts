import { brand } from "../errors/brand.js";
import { lazyFields, messageOf, placeOf, type RelatedPlace, setWording } from "../errors/error.js";
import { excerptSpan } from "../errors/excerpt.js";
import { forLog, type Wording } from "../errors/mask.js";
import type { Span } from "../text/source.js";
import type { Fix } from "./edits.js";

/** The stable name of a kind of warning. The manual lists each with an example. */
export type WarningCode =
  | "ambiguous-boolean"
  | "ambiguous-number"
  | "escaped-path"
  | "lost-zero"
  | "merge-conflict"
  | "missing-space-after-colon"
  | "missing-space-after-dash"
  | "non-breaking-space"
  | "repeated-anchor"
  | "smart-quotes"
  | "stray-comma"
  | "stray-comment"
  | "stray-tag"
  | "swallowed-entry"
  | "template";

/** @internal Every {@link WarningCode}. */
export const WARNING_CODES = [
  "ambiguous-boolean",
  "ambiguous-number",
  "escaped-path",
  "lost-zero",
  "merge-conflict",
  "missing-space-after-colon",
  "missing-space-after-dash",
  "non-breaking-space",
  "repeated-anchor",
  "smart-quotes",
  "stray-comma",
  "stray-comment",
  "stray-tag",
  "swallowed-entry",
  "template",
] as const satisfies readonly WarningCode[];

const LABEL = "warning: ";
const LAZY_FIELDS: PropertyDescriptorMap = /* @__PURE__ */ lazyFields(LABEL, true);

/** Valid YAML that is probably not what was meant. It has the fields of a `YamlError`, and is never thrown. */
export class YamlWarning {
  /** A stable kebab-case word for the kind of warning. */
  readonly code: WarningCode;
  /** What is odd, in one plain sentence. */
  declare readonly reason: string;
  /** The way out. */
  declare readonly hint: string;
  readonly filename: string | undefined;
  /** The line, counted from 1. */
  readonly line: number;
  /** The column, counted from 1 in UTF-16 code units. */
  readonly column: number;
  /** The offset in the input where it starts. */
  readonly start: number;
  /** The offset just past it. */
  readonly end: number;
  /** Other places that matter. */
  readonly related: readonly RelatedPlace[] = [];
  /** The place and reason, the hint, and an excerpt. */
  declare readonly message: string;
  /** @internal The text, for drawing the excerpt again. Not enumerable, so that logs leave it out. */
  declare readonly at: Span;
  /** @internal */
  declare readonly unmasked: Wording | undefined;

  /** @internal Not enumerable either. */
  declare readonly fixes: readonly Fix[];

  /** @internal With `isLazy` it keeps its whole text, and makes its message when asked. */
  constructor(code: WarningCode, reason: string, hint: string, at: Span, isLazy: boolean, fixes: readonly Fix[]) {
    const place = placeOf(at, "");
    const kept = isLazy ? at : excerptSpan(at);
    const logged = isLazy ? undefined : forLog({ reason, hint, at: kept });
    this.code = code;
    setWording(this, { reason, hint }, logged, LAZY_FIELDS);
    this.filename = place.filename;
    this.line = place.line;
    this.column = place.column;
    this.start = place.start;
    this.end = place.end;
    Object.defineProperties(this, { at: { value: kept }, fixes: { value: fixes } });
    if (logged !== undefined) this.message = messageOf(logged, [], LABEL);
  }

  /** @internal */
  static readonly brand: symbol = /* @__PURE__ */ brand(YamlWarning, "YamlWarning");
}

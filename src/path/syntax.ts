// What a path is made of once it is read. The names are those of RFC 9535. All of it is plain data.

/** One name, one index, or both: the name applies to a mapping and the index to a sequence. */
export interface KeySelector {
  readonly kind: "key";
  readonly name: string | undefined;
  readonly index: number | undefined;
  /** Whether it is a number written after a dot, as in `ports.0`. */
  readonly dotted: boolean;
}

/** `[start:end:step]`. */
export interface SliceSelector {
  readonly kind: "slice";
  readonly start: number | undefined;
  readonly end: number | undefined;
  readonly step: number;
}

/** Picks some children of a node. A filter keeps its text, so that it prints as it was written. */
export type Selector =
  | KeySelector
  | SliceSelector
  | { readonly kind: "wildcard" }
  | { readonly kind: "filter"; readonly test: Test; readonly text: string };

/** One step of a path: its selectors apply to a node or, with `descendant`, to the node and all below it. */
export interface Segment {
  readonly descendant: boolean;
  readonly selectors: readonly Selector[];
  /** Whether it is written after a dot that may have been meant as part of a key. */
  readonly isAfterDot?: boolean;
}

/** A path inside a filter, from `$` (absolute) or from `@`. */
export interface Query {
  readonly kind: "query";
  readonly absolute: boolean;
  readonly segments: readonly Segment[];
}

/** A part of a filter that gives one value, or none. */
export type Operand =
  | Query
  | { readonly kind: "literal"; readonly value: string | number | bigint | boolean | null }
  | { readonly kind: "length"; readonly operand: Operand }
  | { readonly kind: "count" | "value"; readonly query: Query };

/** The ways to compare two operands. */
export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** A call of `match()` or `search()`. */
export interface PatternTest {
  readonly kind: "match" | "search";
  readonly subject: Operand;
  readonly pattern: Operand;
}

/** A part of a filter that is true or false. A query is true when it finds something. */
export type Test =
  | Query
  | PatternTest
  | { readonly kind: "and" | "or"; readonly tests: readonly Test[] }
  | { readonly kind: "not"; readonly test: Test }
  | { readonly kind: "compare"; readonly operator: Comparison; readonly left: Operand; readonly right: Operand };

/** How deeply filters, parentheses and the groups of a pattern may nest. They are read and run by recursion. */
export const MAX_NESTING = 100;

/** `*`. */
export const WILDCARD: Selector = { kind: "wildcard" };

/** Selects `name` in a mapping and `index` in a sequence. */
export function keySelector(name: string | undefined, index: number | undefined, dotted = false): KeySelector {
  return { kind: "key", name, index, dotted };
}

/** A segment with one selector. */
export function segmentOf(selector: Selector, descendant = false): Segment {
  return { descendant, selectors: [selector] };
}

/** The name, index or both of a segment that can select only one child. */
export function singleKey({ descendant, selectors }: Segment): { name?: string; index?: number } | undefined {
  const selector = selectors[0];
  return !descendant && selectors.length === 1 && selector.kind === "key" ? selector : undefined;
}

/** Whether a segment can select only one child. */
export function isSingular(segment: Segment): boolean {
  return singleKey(segment) !== undefined;
}

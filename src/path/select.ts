// Runs a path over any tree that a Model describes: plain values, nodes and documents.
import { withoutOverflow, YamlError } from "../errors/error.js";
import { nodesEqual, orderOf, scalarsEqual } from "./compare.js";
import type { Model } from "./model.js";
import { compilePattern, type MatchBudget, PATTERN_STEPS, runPattern, type State } from "./pattern.js";
import type { Comparison, Operand, PatternTest, Query, Segment, Selector, SliceSelector, Test } from "./syntax.js";

/** What an operand gives: a scalar's value, a collection, or nothing. */
type Value<N> = { readonly scalar: unknown; readonly collection?: N } | undefined;

/** How many nodes `..` may revisit through aliases. Each first visit adds {@link REPEATS_PER_NODE} to the budget. */
const REPEAT_VISITS = 5_000_000;
const REPEATS_PER_NODE = 10;
/** Aliases, or a path such as `[0,0][0,0]`, can multiply the matches at every step. */
const MAX_MATCHES = 10_000_000;
/** How many nodes filters may look at. Each node that an outermost filter tests adds {@link STEPS_PER_CANDIDATE}. */
const FILTER_STEPS = 20_000_000;
const STEPS_PER_CANDIDATE = 200;

/** Every node that the segments select from `root`, in the order of RFC 9535. */
export function selectAll<N>(segments: readonly Segment[], root: N, model: Model<N>): N[] {
  try {
    return selectFrom(segments, [root], root, model);
  } catch (error) {
    throw withoutOverflow(error);
  }
}

/** Continues from the nodes in `start`. `root` is what `$` means in a filter. */
export function selectFrom<N>(segments: readonly Segment[], start: N[], root: N, model: Model<N>): N[] {
  return new Selection(root, model).follow(segments, start);
}

/** RFC 9535 §2.3.4.2.2. */
function addSlice<N>({ start, end, step }: SliceSelector, items: readonly N[], found: N[]): void {
  const lowest = step > 0 ? 0 : -1;
  const highest = items.length + lowest;
  const bound = (index: number): number =>
    Math.min(Math.max(index < 0 ? items.length + index : index, lowest), highest);
  if (step > 0)
    for (let at = bound(start ?? 0), to = bound(end ?? Infinity); at < to; at += step) found.push(items[at]);
  if (step < 0)
    for (let at = bound(start ?? -1), to = bound(end ?? -Infinity); at > to; at += step) found.push(items[at]);
}

/** Whether an operand does not depend on the node that is being tested. */
function isConstant(operand: Operand): boolean {
  if (operand.kind === "length") return isConstant(operand.operand);
  return operand.kind === "literal" || (operand.kind === "query" ? operand : operand.query).absolute;
}

function codePointCount(text: string): number {
  let count = 0;
  for (const _ of text) count++;
  return count;
}

/** One evaluation of a path, with its caches and remaining budgets. */
class Selection<N> implements MatchBudget {
  steps = PATTERN_STEPS;
  round = 0;
  private repeats = REPEAT_VISITS;
  private readonly root: N;
  private readonly model: Model<N>;
  /** A query from `$`, and what is worked out from it, is the same for every candidate, so it is run once. */
  private absolutes: Map<Query, N[]> | undefined;
  private constants: Map<Operand, Value<N>> | undefined;
  /** The remaining budget for filters, and how deeply the current one is nested. */
  private filterSteps = FILTER_STEPS;
  private filterDepth = 0;
  /** The pattern that each call used last. */
  private patterns: Map<PatternTest, { readonly text: string; readonly start: State | undefined }> | undefined;

  constructor(root: N, model: Model<N>) {
    this.root = root;
    this.model = model;
  }

  follow(segments: readonly Segment[], start: N[]): N[] {
    let nodes = start;
    for (const { descendant, selectors } of segments) {
      const found: N[] = [];
      for (const node of nodes) {
        if (descendant) this.descend(selectors, node, found);
        else this.apply(selectors, node, found);
      }
      nodes = found;
    }
    return nodes;
  }

  /** Applies the selectors to `top` and to every collection below it. A cycle is not followed. */
  private descend(selectors: readonly Selector[], top: N, found: N[]): void {
    const { model } = this;
    const isOpen = new Map<unknown, boolean>();
    const levels = [{ identity: undefined as unknown, nodes: [top], next: 0 }];
    for (let level = levels.at(-1); level !== undefined; level = levels.at(-1)) {
      if (level.next === level.nodes.length) {
        isOpen.set(level.identity, false);
        levels.pop();
        continue;
      }
      const node = level.nodes[level.next++];
      if (model.kind(node) === "scalar") continue;
      const identity = model.identity(node);
      const open = isOpen.get(identity);
      if (open) continue;
      const nodes = model.children(node);
      this.repeats += nodes.length * (open === undefined ? REPEATS_PER_NODE : -1);
      if (this.repeats < 0) {
        const hint = 'Name the keys in place of "..", or start it further down.';
        throw new YamlError("too-much-expansion", 'aliases give ".." too many places to search', { hint });
      }
      this.spend(nodes.length);
      this.apply(selectors, node, found, nodes);
      isOpen.set(identity, true);
      levels.push({ identity, nodes, next: 0 });
    }
  }

  private apply(selectors: readonly Selector[], node: N, found: N[], knownChildren?: N[]): void {
    const { model } = this;
    const kind = model.kind(node);
    if (kind === "scalar") return;
    let children = knownChildren;
    for (const selector of selectors) {
      if (selector.kind === "key") {
        const child = kind === "mapping" ? this.member(node, selector.name) : this.item(node, selector.index);
        if (child !== undefined) found.push(child);
      } else {
        children ??= model.children(node);
        this.spend(children.length);
        if (selector.kind === "slice") {
          if (kind === "sequence") addSlice(selector, children, found);
        } else {
          for (const child of children)
            if (selector.kind === "wildcard" || this.passes(selector.test, child)) found.push(child);
        }
      }
      if (found.length > MAX_MATCHES) {
        throw new YamlError("too-large", `the path has more than ${MAX_MATCHES} matches`, { hint: "Narrow the path." });
      }
    }
  }

  private member(mapping: N, name: string | undefined): N | undefined {
    return name === undefined ? undefined : this.model.member(mapping, name);
  }

  private item(sequence: N, index: number | undefined): N | undefined {
    if (index === undefined) return undefined;
    const fromStart = index < 0 ? index + this.model.size(sequence) : index;
    return fromStart < 0 ? undefined : this.model.item(sequence, fromStart);
  }

  private passes(test: Test, candidate: N): boolean {
    if (this.filterDepth++ === 0) this.filterSteps += STEPS_PER_CANDIDATE;
    const passes = this.holds(test, candidate);
    this.filterDepth--;
    return passes;
  }

  /** Counts work that is done for the test of a filter. */
  private spend(steps: number): void {
    if (this.filterDepth > 0) this.filterSteps -= steps;
    if (this.filterSteps >= 0) return;
    const hint = 'Use fewer nested filters, or name the keys in place of ".." inside them.';
    throw new YamlError("too-large", "the filters in the path take too long", { hint });
  }

  private holds(test: Test, current: N): boolean {
    switch (test.kind) {
      case "query":
        return this.nodesOf(test, current).length > 0;
      case "compare":
        return this.compares(this.evaluate(test.left, current), test.operator, this.evaluate(test.right, current));
      case "not":
        return !this.holds(test.test, current);
      case "and":
        return test.tests.every((each) => this.holds(each, current));
      case "or":
        return test.tests.some((each) => this.holds(each, current));
      default:
        return this.fitsPattern(test, current);
    }
  }

  private nodesOf(query: Query, current: N): N[] {
    if (!query.absolute) return this.follow(query.segments, [current]);
    this.absolutes ??= new Map();
    const nodes = this.absolutes.get(query) ?? this.follow(query.segments, [this.root]);
    this.absolutes.set(query, nodes);
    return nodes;
  }

  private evaluate(operand: Operand, current: N): Value<N> {
    if (operand.kind === "literal" || !isConstant(operand)) return this.compute(operand, current);
    this.constants ??= new Map();
    if (!this.constants.has(operand)) this.constants.set(operand, this.compute(operand, current));
    return this.constants.get(operand);
  }

  private compute(operand: Operand, current: N): Value<N> {
    switch (operand.kind) {
      case "literal":
        return { scalar: operand.value };
      case "query":
        return this.onlyValue(this.nodesOf(operand, current));
      case "value":
        return this.onlyValue(this.nodesOf(operand.query, current));
      case "count":
        return { scalar: this.nodesOf(operand.query, current).length };
      case "length": {
        const value = this.evaluate(operand.operand, current);
        if (typeof value?.scalar === "string") return { scalar: codePointCount(value.scalar) };
        const size = value?.collection === undefined ? undefined : this.model.size(value.collection);
        this.spend(size ?? 0);
        return size === undefined ? undefined : { scalar: size };
      }
    }
  }

  private onlyValue(nodes: readonly N[]): Value<N> {
    if (nodes.length !== 1) return undefined;
    const [node] = nodes;
    return this.model.kind(node) === "scalar"
      ? { scalar: this.model.scalar(node) }
      : { scalar: undefined, collection: node };
  }

  private compares(left: Value<N>, operator: Comparison, right: Value<N>): boolean {
    if (operator === "==" || operator === "!=") return this.equal(left, right) === (operator === "==");
    const order = orderOf(left?.scalar, right?.scalar);
    if (operator[0] === "<" ? order < 0 : order > 0) return true;
    return operator.endsWith("=") && this.equal(left, right);
  }

  private equal(left: Value<N>, right: Value<N>): boolean {
    if (left === undefined || right === undefined) return left === right;
    if (left.collection === undefined) return right.collection === undefined && scalarsEqual(left.scalar, right.scalar);
    return (
      right.collection !== undefined &&
      nodesEqual(left.collection, right.collection, this.model, (steps) => this.spend(steps))
    );
  }

  /** RFC 9535 §2.4.6: anything but a string and a valid pattern is false, not an error. */
  private fitsPattern(test: PatternTest, current: N): boolean {
    const subject = this.evaluate(test.subject, current)?.scalar;
    const text = this.evaluate(test.pattern, current)?.scalar;
    if (typeof subject !== "string" || typeof text !== "string") return false;
    this.patterns ??= new Map();
    let pattern = this.patterns.get(test);
    if (pattern?.text !== text) {
      pattern = { text, start: compilePattern(text, this) };
      this.patterns.set(test, pattern);
    }
    return pattern.start !== undefined && runPattern(pattern.start, subject, test.kind === "match", this);
  }
}

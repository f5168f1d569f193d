// `${NAME}` in scalar values. They are filled in after parsing, so a variable can never add structure.

import { YamlError } from "../errors/error.js";
import type { Variables } from "../input/load-options.js";
import { unfilledText } from "../parse/content.js";
import { type Filler, Flag, Kind, Layout, type NodeId, nextNode, Style, type Tape } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { Concealer } from "./conceal.js";
import { type Filled, fillIn, hasVariables, TemplateFault } from "./template.js";

/** A variable's value, if it is set. */
export function valueOfVariable(variables: Variables, name: string): string | undefined {
  const value: unknown =
    typeof variables === "function" ? variables(name) : Object.hasOwn(variables, name) ? variables[name] : undefined;
  if (value === undefined || typeof value === "string") return value;
  throw new TypeError(`The variable ${quoted(name)} must be a string or undefined, and is of type ${typeof value}.`);
}

/** Fills in a tape's scalars for one call. Each variable is asked for once. */
export class VariableFiller implements Filler {
  private readonly known = new Map<NodeId, Filled & { readonly fault?: YamlError }>();
  private readonly values = new Map<string, string | undefined>();
  /** The concealer for each node that a message has been about. */
  private readonly near = new Map<NodeId, Concealer | undefined>();
  private far: Concealer | undefined = undefined;

  constructor(
    private readonly tape: Tape,
    private readonly variables: Variables,
  ) {}

  fill(node: NodeId): string {
    return this.filled(node).text;
  }

  faultOf(node: NodeId): YamlError | undefined {
    return this.filled(node).fault;
  }

  /** A scalar that has variables, as it is filled in. */
  filled(node: NodeId): Filled & { readonly fault?: YamlError } {
    let filled = this.known.get(node);
    if (filled !== undefined) return filled;
    const written = unfilledText(this.tape, node);
    try {
      filled = fillIn(written, (name) => this.lookUp(name));
    } catch (fault) {
      if (!(fault instanceof TemplateFault)) throw fault;
      const span = this.tape.spanOf(node);
      const at = { ...span, start: span.start + Math.max(this.tape.textOf(node).search(fault.place), 0) };
      filled = { text: written, uses: [], fault: new YamlError(fault.code, fault.reason, { hint: fault.hint, at }) };
    }
    this.known.set(node, filled);
    return filled;
  }

  private lookUp(name: string): string | undefined {
    if (!this.values.has(name)) this.values.set(name, valueOfVariable(this.variables, name));
    return this.values.get(name);
  }

  /** Maps each variable value that is used in a node to the variable's name. */
  private usedIn(top: NodeId): Map<string, string> {
    const used = new Map<string, string>();
    for (const node of this.tape.subtreeOf(top)) {
      const { text, uses } = this.tape.hasFlag(node, Flag.Variable) ? this.filled(node) : { text: "", uses: [] };
      for (const { name, start, end, isSet } of uses) if (isSet) used.set(text.slice(start, end), name);
    }
    return used;
  }

  /** The concealer for a node's variables, if it may have any. A node with an alias gets the whole document's. */
  private concealerOf(node: NodeId): Concealer | undefined {
    const { tape, near } = this;
    if (near.has(node)) return near.get(node);
    const nodes = [...tape.subtreeOf(node)];
    const hasAlias = nodes.some((inner) => tape.kindOf(inner) === Kind.Alias);
    if (hasAlias && node !== Layout.Root) near.set(node, this.concealerOf(Layout.Root));
    else {
      const mayHold = hasAlias || nodes.some((inner) => tape.hasFlag(inner, Flag.Variable));
      near.set(node, mayHold ? new Concealer(this.usedIn(node), true) : undefined);
    }
    return near.get(node);
  }

  mayHoldVariables(node: NodeId): boolean {
    return this.concealerOf(node) !== undefined;
  }

  conceal(message: string, node: NodeId): string {
    this.far ??= new Concealer(this.usedIn(Layout.Root), false);
    return this.far.conceal(this.concealerOf(node)?.conceal(message) ?? message);
  }
}

/** For each tape, a copy in which the scalars with variables are marked. It holds no values, which may change. */
const marked = /* @__PURE__ */ new WeakMap<Tape, Tape>();

/** Marks the scalars that may name variables. Keys never do. */
function markValues(tape: Tape): Tape {
  const keys = new Set<NodeId>();
  for (let node = Layout.Root; node < tape.size; node = keys.has(node) ? tape.after(node) : nextNode(node)) {
    if (keys.has(node)) continue;
    if (tape.kindOf(node) === Kind.Mapping) for (const key of tape.keysOf(node)) keys.add(key);
    else if (
      tape.kindOf(node) === Kind.Scalar &&
      (tape.styleOf(node) === Style.Double ? /[$\\]/ : /\$/).test(tape.textOf(node))
    ) {
      if (hasVariables(unfilledText(tape, node))) tape.addFlag(node, Flag.Variable);
    }
  }
  return tape;
}

/** The tape from which values are read under `variables`. The original stays as it is written, for edits and nodes. */
export function withVariables(tape: Tape, variables: Variables | undefined): Tape {
  if (variables === undefined || tape.filler !== undefined) return tape;
  if (!marked.has(tape)) marked.set(tape, markValues(tape.detach()));
  const copy = (marked.get(tape) as Tape).with({});
  copy.filler = new VariableFiller(copy, variables);
  return copy;
}

/** Marks a tape that was made from values, so that nothing in it is taken for a variable. */
export function keepUnfilled(tape: Tape, conceal: (message: string) => string): void {
  // Every collection in a tape of layers holds aliases, so this loop ends early.
  const mayHoldVariables = (node: NodeId): boolean => {
    for (const inner of tape.subtreeOf(node)) if (tape.kindOf(inner) === Kind.Alias) return true;
    return false;
  };
  tape.filler = { fill: (node) => unfilledText(tape, node), faultOf: () => undefined, mayHoldVariables, conceal };
}

/** Whether a node is, or holds, a scalar with variables. An alias may lead to one. */
export const mayHoldVariables = (tape: Tape, node: NodeId): boolean => tape.filler?.mayHoldVariables(node) === true;

/** Whether a scalar's filled text is empty or uses a set variable, rather than only the file's own defaults. */
export function isFromVariables({ filler }: Tape, node: NodeId): boolean {
  const { text, uses } = (filler as VariableFiller).filled(node);
  return text === "" || uses.some(({ isSet }) => isSet);
}

// The scalars of a document that have variables, and where they are.

import { type KeyPath, YamlError } from "../errors/error.js";
import { isSecretName } from "../errors/secret-names.js";
import type { Parsed } from "../load/parsed.js";
import { unfilledText } from "../parse/content.js";
import { type ResolvedNode, TapeModel } from "../path/tape-model.js";
import { keyName } from "../rules/keys.js";
import { Flag, Kind, Layout, type NodeId, Style, type Tape } from "../tape/tape.js";
import { type Filled, fillIn, TemplateFault } from "../variables/template.js";
import { withVariables } from "../variables/variables.js";

/** A scalar that may name variables. */
export interface Template {
  readonly path: KeyPath;
  /** The key that it is under, or that holds its list. */
  readonly key: string | undefined;
  readonly node: NodeId;
  readonly written: string;
  readonly isPlain: boolean;
}

const known = /* @__PURE__ */ new WeakMap<Tape, readonly Template[]>();

/** The templates of a document, in source order. */
export function templatesOf(original: Tape): readonly Template[] {
  if (known.has(original)) return known.get(original) as Template[];
  const tape = withVariables(original, {});
  const templates: Template[] = [];
  const path: (string | number)[] = [];
  const collect = (node: NodeId, key: string | undefined): void => {
    if (tape.hasFlag(node, Flag.Variable)) {
      const isPlain = tape.styleOf(node) === Style.Plain;
      templates.push({ path: [...path], key, node, written: unfilledText(tape, node), isPlain });
    }
    const isMapping = tape.kindOf(node) === Kind.Mapping;
    for (const [index, child] of (isMapping ? tape.keysOf(node) : tape.childrenOf(node)).entries()) {
      const name = isMapping ? (keyName(tape, child) ?? "") : undefined;
      path.push(name ?? index);
      collect(isMapping ? tape.after(child) : child, name ?? key);
      path.pop();
    }
  };
  collect(Layout.Root, undefined);
  known.set(original, templates);
  return templates;
}

/** A text as it is filled in, or `undefined` if it cannot be. */
export function filledOrNone(written: string, lookUp: (name: string) => string | undefined): Filled | undefined {
  try {
    return fillIn(written, lookUp);
  } catch (fault) {
    if (fault instanceof TemplateFault) return undefined;
    throw fault;
  }
}

/** Whether `text` has no variables, and is what some values of those of `written` would give. */
function mayBeFilledFrom(text: string, written: string): boolean {
  const [old, fresh] = [written, text].map((own) => filledOrNone(own, () => "\0"));
  if (!old?.uses.length || fresh?.uses.length) return false;
  const literals = old.text.split("\0");
  return text.startsWith(literals[0]) && text.endsWith(literals[literals.length - 1]);
}

/**
 * Refuses a new version of a document in which a variable has been replaced by a literal. It is used when the variables
 * are unknown, since the literal may be the variable's secret value. `isInDoubt` picks the templates to check.
 */
export function checkNotFilledIn(
  old: Tape,
  { tape, settings }: Parsed,
  isInDoubt?: (template: Template) => boolean,
): void {
  const model = tape && new TapeModel(tape, settings);
  const children = new Map<ResolvedNode, Map<unknown, ResolvedNode>>();
  const childOf = (parent: ResolvedNode | undefined, step: unknown): ResolvedNode | undefined => {
    if (model === undefined || parent === undefined) return undefined;
    if (!children.has(parent)) children.set(parent, new Map(model.children(parent).map((own) => [own.step, own])));
    return children.get(parent)?.get(step);
  };
  for (const { path, node, written } of templatesOf(old).filter(isInDoubt ?? Boolean)) {
    const match = path.reduce(childOf, model?.root);
    if (match === undefined || match.tape.isCollection(match.node)) continue;
    if (!mayBeFilledFrom(unfilledText(match.tape, match.node), written)) continue;
    throw new YamlError("bad-edit", "this variable would be replaced with a value, which may be its own and a secret", {
      hint: "Give the variables option that the value was read with. To replace the variable on purpose, use set on the document.",
      at: old.spanOf(node),
      path,
    });
  }
}

/** Whether a template's key, or one of its variables, is named like a secret. */
export const mayHoldSecret = ({ key = "", written }: Template): boolean =>
  isSecretName(key) || filledOrNone(written, () => "\0")?.uses.some(({ name }) => isSecretName(name)) === true;

// Layers as one tape. It holds only the collections that several layers share; each other value is an alias with no
// name, which leads to where that value is written. So a mistake is found in its own file.

import { matchByKey } from "../../compare/items.js";
import { ValueIds } from "../../compare/value-ids.js";
import { cached } from "../../input/cached.js";
import { isObject } from "../../input/options.js";
import { valueAt } from "../../load/load.js";
import { scalarText } from "../../parse/content.js";
import { dumpSettings } from "../../represent/dump-options.js";
import { Representer } from "../../represent/represent.js";
import { isMergeKey } from "../../rules/keys.js";
import { type Member, membersOf } from "../../rules/members.js";
import { mergeSources } from "../../rules/merge.js";
import { type Outline, outlineOf, overlayOf } from "../../rules/overlay.js";
import { spellingAt } from "../../rules/version.js";
import { meaningOf } from "../../schema/spelling.js";
import { Kind, Layout, type NodeId, type NodeRef, Style, slotsFor, Tape, UNLINKED } from "../../tape/tape.js";
import { type Span, sourceOf } from "../../text/source.js";
import { keepUnfilled, withVariables } from "../../variables/variables.js";
import { looseKey } from "../types/field-table.js";
import type { DecodeContext } from "./context.js";
import type { LayerOptions } from "./options.js";

/** A collection that is put together from layers. `last` is the latest one to have it. */
interface Combined {
  readonly last: NodeRef;
  readonly tag: string | undefined;
  readonly children: readonly Child[];
}

type Part = NodeRef | Combined;

interface Child {
  readonly member?: Member;
  readonly part: Part;
}

type ListRule = NonNullable<LayerOptions["lists"]>;

/** Lays documents over one another, by the rules of `YamlDocument.merge`. */
class Overlay {
  /** The anchored collections whose empty keys are being left out, so that one inside itself is passed over. */
  private readonly open = new Set<unknown>();

  private readonly filled = new Map<Tape, Tape>();

  constructor(private readonly context: DecodeContext) {}

  /** What a node or an alias stands for, with its variables filled in. */
  target({ tape, node }: NodeRef): NodeRef {
    const target = tape.resolve(node);
    const filled = cached(this.filled, target.tape, () => withVariables(target.tape, this.context.settings.variables));
    return { tape: filled, node: target.node };
  }

  private kindOf(part: Part): Kind {
    const { tape, node } = this.target("last" in part ? part.last : part);
    return tape.kindOf(node);
  }

  private outlineOf(part: Part): Outline {
    return "last" in part ? { ...outlineOf(part.last), tag: part.tag } : outlineOf(part);
  }

  private isEmpty(part: NodeRef): boolean {
    const { tape, node } = this.target(part);
    const isPlain =
      tape.kindOf(node) === Kind.Scalar &&
      tape.styleOf(node) === Style.Plain &&
      tape.propertiesOf(node)?.tag === undefined;
    return isPlain && scalarText(tape, node) === "";
  }

  private childrenOf(part: Part): readonly Child[] {
    if ("last" in part) return part.children;
    const { tape, node } = this.target(part);
    if (tape.kindOf(node) === Kind.Sequence)
      return tape.childrenOf(node).map((item) => ({ part: { tape, node: item } }));
    return membersOf(tape, node, this.context.byName).map((member) => ({
      member,
      part: { tape: member.tape, node: member.value },
    }));
  }

  /** What `<<` gives a mapping under a name, if that has a value. */
  private inherited(mapping: NodeRef, name: string | undefined): Child[] {
    const { tape, node } = this.target(mapping);
    const keys = this.context.settings.merge ? [...tape.keysOf(node)].filter((key) => isMergeKey(tape, key)) : [];
    for (const source of keys.flatMap((key) => mergeSources(tape, tape.after(key)))) {
      const child = this.childrenOf(source).find(({ member }) => name !== undefined && member?.name === name);
      const found =
        child === undefined ? [] : this.isEmpty(child.part as NodeRef) ? this.inherited(source, name) : [child];
      if (found.length > 0) return found;
    }
    return [];
  }

  /** A value less the keys that have no value, at any depth. */
  withoutEmpty(part: NodeRef): Part {
    const { tape, node } = this.target(part);
    const identity = tape.propertiesOf(node);
    if (!tape.isCollection(node) || (identity !== undefined && this.open.has(identity))) return part;
    this.open.add(identity);
    const all = this.childrenOf(part);
    const kept = all.flatMap((child) =>
      child.member !== undefined && this.isEmpty(child.part as NodeRef)
        ? this.inherited(part, child.member.name)
        : [child],
    );
    const children = kept.map((child) => ({ ...child, part: this.withoutEmpty(child.part as NodeRef) }));
    this.open.delete(identity);
    return children.length === all.length && children.every((child, index) => child.part === all[index].part)
      ? part
      : { last: { tape, node }, tag: identity?.tag, children };
  }

  /** `own` is the rule for these two if they are lists, and `inner` for the lists under their keys. */
  merged(lower: Part, upper: Part, own: ListRule, inner: ListRule): Part {
    const kind = this.kindOf(upper);
    const [below, above] = [this.outlineOf(lower), this.outlineOf(upper)];
    const effect = overlayOf(below, above);
    if (effect === "keep") return lower;
    if (effect === "replace" || (kind === Kind.Sequence && own === "replace")) return upper;
    const children = [...this.childrenOf(lower)];
    const added = this.childrenOf(upper);
    const origins = this.partnersOf(children, added, kind === Kind.Mapping ? undefined : own);
    for (const [index, child] of added.entries()) {
      const origin = origins[index];
      if (origin === undefined) children.push(child);
      else
        children[origin] = {
          ...child,
          part: this.merged(children[origin].part, child.part, kind === Kind.Mapping ? inner : "replace", inner),
        };
    }
    return { last: "last" in upper ? upper.last : this.target(upper), tag: above.tag ?? below.tag, children };
  }

  private partnersOf(
    old: readonly Child[],
    fresh: readonly Child[],
    rule: ListRule | undefined,
  ): (number | undefined)[] {
    if (rule === undefined) {
      const places = new Map(old.map(({ member }, index) => [this.nameOf(member as Member), index]));
      return fresh.map(({ member }) => places.get(this.nameOf(member as Member)));
    }
    if (typeof rule === "string") return [];
    const { settings } = this.context;
    // Only the key is loaded, since the rest of an item may have a mistake that a later layer mends.
    const sample = ({ part }: Child): unknown => {
      const named =
        this.kindOf(part) === Kind.Mapping
          ? this.childrenOf(part).find(({ member }) => member?.name === rule.by)
          : undefined;
      const own = named?.part ?? part;
      const { tape, node } = "last" in own ? own.last : own;
      const value = valueAt(tape, node, settings);
      const isScalar = tape.kindOf(node) === Kind.Scalar && !isObject(value);
      const name = isScalar ? meaningOf(value, spellingAt({ tape, node }, settings)) : value;
      return named === undefined ? name : { [rule.by]: name };
    };
    return matchByKey(
      new ValueIds(new Representer(dumpSettings({ tags: settings.tags }))),
      rule.by,
      old.map(sample),
      fresh.map(sample),
    );
  }

  private nameOf(member: Member): unknown {
    return member.name === undefined ? member : this.context.looseKeys ? looseKey(member.name) : member.name;
  }
}

/** Writes the tape of a combined collection. */
function tapeOf(root: Combined, overlay: Overlay, context: DecodeContext): Tape {
  const draft = new Tape(sourceOf(""), new Int32Array(slotsFor(16)), []);
  const places = new Map<NodeId, Span>();
  let text = "";
  const addAlias = (target: NodeRef): void => {
    const alias = draft.add(Kind.Alias, 0, 0, UNLINKED);
    draft.setExternal(alias, overlay.target(target));
    places.set(alias, target.tape.spanOf(target.node));
  };
  const addKey = ({ name, tape, key }: Member): void => {
    const target = tape.resolve(key);
    if (name === undefined || target.tape.propertiesOf(target.node)?.tag !== undefined) addAlias(target);
    else {
      const isPlain = target.tape.styleOf(target.node) === Style.Plain;
      const start = text.length;
      text += isPlain ? name : `'${name}'`;
      places.set(draft.add(isPlain ? Style.Plain : Style.Single, start, text.length, 0), tape.spanOf(key));
    }
  };
  const add = (part: Part): void => {
    if (!("last" in part)) {
      addAlias(part.tape.resolve(part.node));
      return;
    }
    const { tape, node: last } = part.last;
    const node = draft.add(tape.kindOf(last) | Style.Flow, 0, 0, 0);
    const { tag } = part;
    if (tag !== undefined)
      draft.setProperties(node, { anchor: undefined, anchorStart: -1, tag, tagStart: 0, tagEnd: 0, start: 0, end: 0 });
    places.set(node, tape.spanOf(last));
    for (const { member, part: inner } of part.children) {
      if (member !== undefined) addKey(member);
      add(inner);
    }
    draft.closeNode(node, 0);
  };
  add(root);
  const tape = draft.with({ source: sourceOf(text) });
  tape.hasAliases = true;
  const targets = new Set([...tape.external.values()].map((target) => target.tape));
  if (context.settings.variables !== undefined)
    keepUnfilled(tape, (message) =>
      [...targets].reduce((rest, own) => own.filler?.conceal(rest, Layout.Root) ?? rest, message),
    );
  context.place(tape, (node) => places.get(node));
  return tape;
}

/** The value of documents that are laid over one another, less its empty keys under `emptyAsMissing`. */
export function overlaid(roots: readonly NodeRef[], context: DecodeContext, lists: ListRule | undefined): NodeRef {
  const overlay = new Overlay(context);
  const parts: readonly Part[] = context.options.emptyAsMissing
    ? roots.map((root) => overlay.withoutEmpty(root))
    : roots;
  const whole = parts.reduce((lower, upper) => overlay.merged(lower, upper, lists ?? "append", lists ?? "replace"));
  return "last" in whole ? { tape: tapeOf(whole, overlay, context), node: Layout.Root } : whole;
}

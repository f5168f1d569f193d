// Combines layers into one tape. It holds only the collections that several layers share. Every other value is a
// nameless alias to the place where it is written, so that a mistake is reported in its own file.

import type { Overlaid, OverlayModel, OverlayOptions } from "../../compare/overlay.js";
import { type Outline, Overlay, outlineOf } from "../../compare/overlay.js";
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
import { spellingAt } from "../../rules/version.js";
import { meaningOf } from "../../schema/spelling.js";
import { Kind, Layout, type NodeRef, Style, type Tape } from "../../tape/tape.js";
import { keepUnfilled, withVariables } from "../../variables/variables.js";
import { looseKey } from "../types/field-table.js";
import { UNHINTED } from "../types/parts.js";
import type { AnyType } from "../types/type.js";
import type { DecodeContext } from "./context.js";
import { TapeWriter } from "./tape-writer.js";
import { documentType, keysOf, type TypeKeys, typeOfItem } from "./type-keys.js";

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

/** Whether a node that is no alias has no value written. */
export const hasNoValue = ({ tape, node }: NodeRef): boolean =>
  tape.kindOf(node) === Kind.Scalar &&
  tape.styleOf(node) === Style.Plain &&
  tape.propertiesOf(node)?.tag === undefined &&
  scalarText(tape, node) === "";

/** The values of layers, and of what has been combined from them. */
class Layers implements OverlayModel<Child> {
  /** The anchored collections whose empty keys are being left out, so that one inside itself is passed over. */
  private readonly open = new Set<unknown>();

  private readonly keys = new Map<AnyType, TypeKeys>();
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

  outlineOf({ part }: Child): Outline {
    return "last" in part ? { ...outlineOf(part.last), tag: part.tag } : outlineOf(part);
  }

  private isEmpty(part: Part): boolean {
    return !("last" in part) && hasNoValue(this.target(part));
  }

  entriesOf({ part }: Child): readonly Child[] {
    return this.childrenOf(part);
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

  /** A value less the keys that have no value, at any depth. A record's entry is there on purpose, and stays. */
  withoutEmpty(part: NodeRef, type: AnyType): Part {
    const { tape, node } = this.target(part);
    const identity = tape.propertiesOf(node);
    if (!tape.isCollection(node) || (identity !== undefined && this.open.has(identity))) return part;
    this.open.add(identity);
    const all = this.childrenOf(part);
    const { types, other } = cached(this.keys, type, () => keysOf(type, this.context));
    const fieldOf = ({ name = "" }: Member): AnyType | undefined =>
      types.get(name) ??
      (this.context.looseKeys ? [...types].find(([key]) => looseKey(key) === looseKey(name))?.[1] : undefined);
    const kept = all.flatMap((child) => {
      if (child.member === undefined || !this.isEmpty(child.part)) return [child];
      const inherited = this.inherited(part, child.member.name);
      return inherited.length === 0 && other !== undefined && fieldOf(child.member) === undefined ? [child] : inherited;
    });
    const children = kept.map((child, index) => {
      const own = child.member === undefined ? typeOfItem(type, index) : (fieldOf(child.member) ?? other ?? UNHINTED);
      return { ...child, part: this.withoutEmpty(child.part as NodeRef, own) };
    });
    this.open.delete(identity);
    return children.length === all.length && children.every((child, index) => child.part === all[index].part)
      ? part
      : { last: { tape, node }, tag: identity?.tag, children };
  }

  /** The entry that results from laying an upper entry over a lower one. */
  resultOf({ lower, upper, inside }: Overlaid<Child, Child>): Child {
    if (inside === undefined) return this.context.options.emptyAsMissing && this.isEmpty(upper.part) ? lower : upper;
    const changed = new Map(inside.changed.map((own) => [own.lower, this.resultOf(own)]));
    const children = [...inside.old.map((child) => changed.get(child) ?? child), ...inside.added];
    const [under, over] = [lower.part, upper.part].map((part) => ("last" in part ? part.last : this.target(part)));
    // A key that is missing is to be added to a file, rather than to the flags or the environment.
    const isFile = !this.context.isSynthetic(over.tape);
    const last = isFile ? over : under;
    return {
      ...(isFile ? upper : lower),
      part: { last, tag: this.outlineOf(upper).tag ?? this.outlineOf(lower).tag, children },
    };
  }

  /** Loads only the `by` key of an item, since the rest may have a mistake that a later layer corrects. */
  sampleOf({ part }: Child, by: string): unknown {
    const { settings } = this.context;
    const named =
      this.kindOf(part) === Kind.Mapping ? this.childrenOf(part).find(({ member }) => member?.name === by) : undefined;
    const own = named?.part ?? part;
    const { tape, node } = "last" in own ? own.last : own;
    const value = valueAt(tape, node, settings);
    const isScalar = tape.kindOf(node) === Kind.Scalar && !isObject(value);
    const name = isScalar ? meaningOf(value, spellingAt({ tape, node }, settings)) : value;
    return named === undefined ? name : { [by]: name };
  }

  nameOf({ member }: Child): unknown {
    return member?.name !== undefined && this.context.looseKeys ? looseKey(member.name) : member?.name;
  }
}

/** Writes the tape of a combined collection. */
function tapeOf(root: Combined, layers: Layers, context: DecodeContext): Tape {
  const writer = new TapeWriter();
  const addAlias = (target: NodeRef): void => writer.link(layers.target(target), target.tape.spanOf(target.node));
  const addKey = ({ name, tape, key }: Member): void => {
    const target = tape.resolve(key);
    if (name === undefined || target.tape.propertiesOf(target.node)?.tag !== undefined) addAlias(target);
    else writer.scalar(name, target.tape.styleOf(target.node) === Style.Plain, {}, tape.spanOf(key));
  };
  const add = (part: Part): void => {
    if (!("last" in part)) {
      addAlias(part.tape.resolve(part.node));
      return;
    }
    const { tape, node: last } = part.last;
    const node = writer.open(tape.kindOf(last), part, tape.spanOf(last));
    for (const { member, part: inner } of part.children) {
      if (member !== undefined) addKey(member);
      add(inner);
    }
    writer.close(node);
  };
  add(root);
  const tape = writer.finish();
  const targets = new Set([...tape.external.values()].map((target) => target.tape));
  if (context.settings.variables !== undefined || context.redactedLabels !== undefined)
    keepUnfilled(tape, (message) =>
      [...targets].reduce((rest, own) => own.filler?.conceal(rest, Layout.Root) ?? rest, message),
    );
  context.place(tape, (node) => writer.places.get(node));
  return tape;
}

/** The value of documents that are laid over one another, less its empty keys under `emptyAsMissing`. */
export function overlaid(roots: readonly NodeRef[], type: AnyType, context: DecodeContext): NodeRef {
  const { options, settings } = context;
  const layers = new Layers(context);
  const ids = new ValueIds(new Representer(dumpSettings({ tags: settings.tags })));
  const overlay = new Overlay(layers, layers, ids, options as OverlayOptions);
  const { part } = roots
    .map(
      (root): Child => ({
        part: options.emptyAsMissing ? layers.withoutEmpty(root, documentType(type, context)) : root,
      }),
    )
    .reduce((lower, upper) => {
      const change = overlay.lay(lower, upper);
      return change === undefined ? lower : layers.resultOf(change);
    });
  return "last" in part ? { tape: tapeOf(part, layers, context), node: Layout.Root } : part;
}

// Builds the value that `encodeInto` updates a document to. The old and the new typed value are both encoded, and only
// their differences are applied to the document's own nodes, so everything that the type ignores is kept.

import { ItemMatcher } from "../compare/items.js";
import { nameOfKey, type ValueIds, type ValueLevel } from "../compare/value-ids.js";
import { underOldTag } from "../edit/keep-tag.js";
import type { VariableWriter } from "../edit/variable-writer.js";
import { type KeyPath, YamlError } from "../errors/error.js";
import { followed, mergedEntries } from "../nodes/members.js";
import { type Entry, Mapping, nameOf, Sequence, type YamlNode } from "../nodes/nodes.js";
import { atPath, type Representer, shallowNode } from "../represent/represent.js";
import { convert } from "../represent/to-node.js";
import type { NodeRef } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { looseKey } from "../typed/types/field-table.js";

/** One value as it was encoded before, and as it is now. `old` is `undefined` where the document did not decode. */
export interface Versions {
  readonly old: unknown;
  readonly fresh: unknown;
  readonly withoutDefaults: unknown;
}

/** Builds the target of one round. */
export class SaveTarget {
  /** The parts that the type does not see. */
  readonly untouched = new Set<YamlNode>();

  constructor(
    private readonly ids: ValueIds,
    private readonly values: Representer,
    private readonly options: { readonly keepTag?: boolean; readonly looseKeys?: boolean },
    private readonly writer: VariableWriter | undefined,
  ) {}

  isSame(old: unknown, fresh: unknown): boolean {
    return old === undefined || fresh === undefined
      ? old === fresh
      : this.ids.numberOf(old) === this.ids.numberOf(fresh);
  }

  /** The target for a document whose typed value is at `keys`. */
  along(keys: KeyPath, written: YamlNode, versions: Versions, depth: number = 0): YamlNode {
    if (depth === keys.length) return this.of(keys, written, versions);
    const node = followed(written) as Mapping | Sequence;
    const child = (own: YamlNode, isOnPath: boolean): YamlNode =>
      isOnPath ? this.along(keys, own, versions, depth + 1) : this.unseen(own);
    if (node.kind === "sequence")
      return new Sequence(
        node.items.map((item, index) => child(item, index === keys[depth])),
        { tag: node.tag },
      );
    const entries = mergedEntries(node).map(({ key, value }) => ({
      key,
      value: child(value, nameOf(key) === String(keys[depth])),
    }));
    return new Mapping(entries, { tag: node.tag });
  }

  /** The target for the value at `keys`, which is `written` in the document. */
  of(keys: KeyPath, written: YamlNode | undefined, versions: Versions): YamlNode {
    const { fresh, withoutDefaults } = versions;
    const node = written && followed(written);
    // What did not decode is compared as it is written.
    const old = versions.old === undefined ? node : versions.old;
    const isSame = node !== undefined && this.isSame(old, fresh);
    // If it may contain aliases, descend anyway, so that those which the type ignores keep following their anchors.
    const mayHoldAlias = written?.kind !== "alias" && node?.hidden.origin?.tape.hasAliases === true;
    if (isSame && !mayHoldAlias) return node;
    const [was, is] = [this.levelOf(old), this.levelOf(fresh)];
    const isAlike = was?.kind === node?.kind && is?.kind === node?.kind && is?.tag === this.levelOf(node)?.tag;
    if (isAlike && node?.kind === "mapping" && !this.entriesOf(fresh).has(undefined))
      return this.mapping(keys, node, versions);
    if (isAlike && node?.kind === "sequence" && this.itemsOf(old).length === node.items.length)
      return this.list(keys, node, versions);
    if (isSame) return node;
    // A collection that a tag made of a scalar, as `!include` does, would be copied here whole.
    if (
      node?.kind === "scalar" &&
      node.tag !== undefined &&
      was?.kind !== "scalar" &&
      was?.kind === is?.kind &&
      is?.tag === undefined
    ) {
      const reason = `this value comes from the tag ${quoted(node.tag)}, and cannot be saved through it`;
      throw atPath(new YamlError("bad-edit", reason, { hint: "Change it where the tag reads it from." }), keys);
    }
    const isAbsent = node === undefined || (node.kind === "scalar" && node.source === "");
    const value = isAbsent ? this.addition(versions) : is?.kind === "scalar" ? fresh : (withoutDefaults ?? fresh);
    const made = this.nodeFor(value, keys, node);
    return node === undefined ? made : underOldTag(node.hidden.origin as NodeRef, keys, made, this.options.keepTag);
  }

  private mapping(keys: KeyPath, node: Mapping, { old, fresh, withoutDefaults }: Versions): Mapping {
    const [had, has, needed] = [old, fresh, withoutDefaults].map((value) => this.entriesOf(value));
    const written = mergedEntries(node);
    const exact = new Map(written.map((entry) => [nameOf(entry.key), entry]));
    const loose = new Map(
      this.options.looseKeys ? written.map((entry) => [looseKey(nameOf(entry.key) ?? ""), entry]) : [],
    );
    const entryFor = (name: string = ""): Entry | undefined => exact.get(name) ?? loose.get(looseKey(name));
    const entries = [...has].flatMap(([name, [key, value]]): Entry[] => {
      const versions = { old: had.get(name)?.[1], fresh: value, withoutDefaults: needed.get(name)?.[1] };
      const entry = entryFor(name);
      if (entry !== undefined)
        return [{ key: entry.key, value: this.of([...keys, nameOf(entry.key) ?? ""], entry.value, versions) }];
      if (this.isSame(versions.old, value)) return [];
      return (this.nodeFor(new Mapping([{ key, value: this.addition(versions) } as Entry]), keys) as Mapping).entries;
    });
    const known = new Set([...had.keys(), ...has.keys()].map(entryFor));
    const unknown = written
      .filter((entry) => !known.has(entry))
      .map(({ key, value }) => ({ key, value: this.unseen(value) }));
    return new Mapping([...entries, ...unknown], { tag: node.tag });
  }

  private list(keys: KeyPath, node: Sequence, versions: Versions): Sequence {
    const [old, fresh, needed] = [versions.old ?? node, versions.fresh, versions.withoutDefaults ?? versions.fresh].map(
      (value) => this.itemsOf(value),
    );
    const items = new ItemMatcher(this.ids).match(old, fresh).map((origin, index) => {
      if (origin === undefined) return this.nodeFor(needed[index], keys);
      const own = { old: versions.old && old[origin], fresh: fresh[index], withoutDefaults: needed[index] };
      return this.of([...keys, index], node.items[origin], own);
    });
    return new Sequence(items, { tag: node.tag });
  }

  /** What to write where the document has nothing: of a section that had its defaults, only the keys that differ. */
  private addition({ old, fresh, withoutDefaults }: Versions): unknown {
    const [had, has, needed] = [old, fresh, withoutDefaults].map((value) => this.entriesOf(value));
    if (had.size === 0 || has.size === 0 || this.levelOf(fresh)?.tag !== undefined) return withoutDefaults ?? fresh;
    const changed = [...has].filter(([name, [, value]]) => !this.isSame(had.get(name)?.[1], value));
    const entryOf = ([name, [key, value]]: (typeof changed)[number]): Entry =>
      ({
        key,
        value: this.addition({ old: had.get(name)?.[1], fresh: value, withoutDefaults: needed.get(name)?.[1] }),
      }) as Entry;
    return new Mapping(changed.map(entryOf));
  }

  /** The node to write so that the document reads as `value` there, in place of `old`. */
  private nodeFor(value: unknown, keys: KeyPath, old?: YamlNode): YamlNode {
    const node = convert(value ?? null, this.values) as YamlNode;
    this.writer?.rewrite(node, { key: keys.findLast((own) => typeof own === "string"), isTyped: true }, old, true);
    return node;
  }

  /**
   * Marks a node that the type ignores as untouched. It is copied, since the type may reach it through an alias too.
   */
  private unseen(written: YamlNode): YamlNode {
    const copy = shallowNode(followed(written));
    this.untouched.add(copy);
    return copy;
  }

  private levelOf(value: unknown): ValueLevel | undefined {
    return value === undefined ? undefined : this.ids.levelOf(value);
  }

  private itemsOf(value: unknown): readonly unknown[] {
    const level = this.levelOf(value);
    return level?.kind === "sequence" ? level.items : [];
  }

  private entriesOf(value: unknown): Map<string | undefined, readonly [key: unknown, value: unknown]> {
    const level = this.levelOf(value);
    return new Map(level?.kind === "mapping" ? level.entries.map((entry) => [nameOfKey(entry[0]), entry]) : []);
  }
}

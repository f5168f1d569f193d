import { isMap, isSet } from "../input/classes.js";
import type { LoadSettings } from "../input/load-options.js";
import { isObject } from "../input/options.js";
import { defineOwn, setOwn } from "../input/own-keys.js";
import { scalarText } from "../parse/content.js";
import { badMerge, collectionKey } from "../rules/errors.js";
import { isMergeKey, keyIdentity, keyName, repeatedKey } from "../rules/keys.js";
import { Merger, type MergeTarget, mergeSources, objectTarget } from "../rules/merge.js";
import { schemaFor } from "../rules/version.js";
import { readDecimal } from "../schema/decimal.js";
import { LONGEST_WORD, readPlain, type Schema, schemaOf, startsNumber, startsWord } from "../schema/schemas.js";
import { losesDigits } from "../schema/spelling.js";
import { Tagged } from "../schema/tagged.js";
import { Flag, Kind, Layout, Mask, type NodeId, type Properties, Slot, Style, type Tape } from "../tape/tape.js";
import { Char } from "../text/chars.js";
import { quoted } from "../text/display.js";
import { unshared } from "../text/strings.js";
import { withVariables } from "../variables/variables.js";
import { buildTagged, tagError } from "./tags.js";

/** Stands for an anchored value that cannot be had until its content is built. */
const UNFINISHED = Symbol("unfinished");

/** The identity of each object that is a key of a `Map`, so that a merge of that `Map` can compare its keys. */
const KEY_IDENTITIES = /* @__PURE__ */ new WeakMap<object, unknown>();

/** Builds values from a linked tape, starting at any node. Aliases share the value of their anchor. */
export class Builder {
  readonly tape: Tape;
  private readonly slots: Int32Array;
  private readonly makesObjects: boolean;
  private readonly text: string;
  readonly schema: Schema;
  private readonly readsDecimals: boolean;
  private readonly isTransient: boolean;
  private anchored: Map<Properties, unknown> | undefined = undefined;

  constructor(
    given: Tape,
    readonly settings: LoadSettings,
  ) {
    const tape = settings.variables === undefined ? given : withVariables(given, settings.variables);
    this.tape = tape;
    this.slots = tape.slots;
    this.makesObjects = settings.maps !== "map";
    this.text = tape.source.text;
    this.isTransient = tape.source.isTransient;
    this.schema = schemaOf(schemaFor(tape, settings));
    this.readsDecimals = settings.schema !== "failsafe" && settings.integers !== "bigint";
  }

  /** The value of a node. The common kinds are told apart here, with no further call. */
  build(node: NodeId): unknown {
    const { slots } = this;
    const info = slots[node + Slot.Info];
    if (info === Style.Plain) return this.buildPlain(slots[node + Slot.Start], slots[node + Slot.End]);
    if (info === (Kind.Mapping | Style.Block) && this.makesObjects) return this.fillObject({}, node);
    if (info === (Kind.Sequence | Style.Block)) return this.fillArray([], node);
    if ((info === Style.Single || info === Style.Double) && !this.isTransient)
      return this.text.slice(slots[node + Slot.Start] + 1, slots[node + Slot.End] - 1);
    const fault = info & Flag.Variable ? this.tape.filler?.faultOf(node) : undefined;
    if (fault !== undefined) throw fault;
    return info & Flag.Properties ? this.buildWithProperties(node) : this.buildContent(node, undefined);
  }

  /** The value of a node as if it had no tag. `anchor` is registered before any children are built. */
  buildContent(node: NodeId, anchor: Properties | undefined): unknown {
    switch (this.tape.kindOf(node)) {
      case Kind.Mapping:
        if (this.settings.maps === "map") return this.fillMap(this.register(anchor, new Map()), node);
        return this.fillObject(this.register(anchor, {}), node);
      case Kind.Sequence:
        return this.fillArray(this.register(anchor, []), node);
      case Kind.Alias:
        return this.buildAlias(node);
      default: {
        const text = scalarText(this.tape, node);
        if (this.tape.styleOf(node) !== Style.Plain) return text;
        const value = readPlain(text, this.schema, this.settings.integers);
        // Nobody can put quotes round a variable's value, so a PIN or a hash keeps its digits without them.
        return this.tape.hasFlag(node, Flag.Variable) && losesDigits(text, value) ? text : value;
      }
    }
  }

  /** Makes `value` what the aliases of `anchor` stand for. */
  register<T>(anchor: Properties | undefined, value: T): T {
    if (anchor !== undefined) this.anchors().set(anchor, value);
    return value;
  }

  private anchors(): Map<Properties, unknown> {
    this.anchored ??= new Map();
    return this.anchored;
  }

  /** A builder for a reference's tape that shares this one's anchored values. */
  forTape(tape: Tape): Builder {
    if (tape === this.tape) return this;
    const other = new Builder(tape, this.settings);
    other.anchored = this.anchors();
    return other;
  }

  /** The commonest node: one line, no quotes, no properties. */
  private buildPlain(start: number, end: number): unknown {
    const { text } = this;
    const first = start < end ? text.charCodeAt(start) : 0;
    if (first <= Char.Nine && startsNumber(first)) {
      const number = this.readsDecimals ? readDecimal(text, start, end) : Number.NaN;
      if (!Number.isNaN(number)) return number;
    } else if (!this.isTransient && (end - start > LONGEST_WORD || (first !== 0 && !startsWord(first))))
      return text.slice(start, end);
    const slice = text.slice(start, end);
    return readPlain(this.isTransient ? unshared(slice) : slice, this.schema, this.settings.integers);
  }

  private buildWithProperties(node: NodeId): unknown {
    const properties = this.tape.properties.get(node) as Properties;
    const anchor = properties.anchor === undefined ? undefined : properties;
    if (anchor !== undefined && this.anchors().has(anchor)) {
      const value = this.anchors().get(anchor);
      if (value !== UNFINISHED) return value;
      throw tagError(this.tape, node, `a value under the tag ${quoted(properties.tag ?? "")} cannot contain itself`);
    }
    this.register(anchor, UNFINISHED);
    try {
      const { tag } = properties;
      return this.register(
        anchor,
        tag === undefined ? this.buildContent(node, anchor) : buildTagged(this, node, tag, anchor),
      );
    } catch (error) {
      this.anchors().delete(properties);
      throw error;
    }
  }

  private buildAlias(alias: NodeId): unknown {
    const { tape, node } = this.tape.resolve(alias);
    // Only a recovered document has an alias that stands for itself.
    return tape.kindOf(node) === Kind.Alias ? null : this.forTape(tape).build(node);
  }

  private fillArray(array: unknown[], sequence: NodeId): unknown[] {
    const { slots } = this;
    const end = sequence + slots[sequence + Slot.Link];
    for (let item = sequence + Layout.Step; item < end; ) {
      array.push(this.build(item));
      item += slots[item + Slot.Info] & Mask.Collection ? slots[item + Slot.Link] : Layout.Step;
    }
    return array;
  }

  private fillObject(object: Record<string, unknown>, mapping: NodeId): Record<string, unknown> {
    const { tape, slots } = this;
    const { names } = tape;
    const end = mapping + slots[mapping + Slot.Link];
    /** One bit for the hash of each key so far. A key whose bit is clear is new, with no need to ask the object. */
    let seen = 0;
    let merger: Merger<unknown, unknown> | undefined;
    for (let key = mapping + Layout.Step; key < end; ) {
      let value = key + Layout.Step;
      if (slots[key + Slot.Info] & Flag.Interned) {
        const link = slots[key + Slot.Link];
        const name = names[link >> Layout.NameHashBits];
        if (seen & (1 << link) && Object.hasOwn(object, name)) this.checkRepeat(mapping, key, name, merger);
        seen |= 1 << link;
        const item = this.build(value);
        try {
          object[name] = item;
        } catch {
          defineOwn(object, name, item);
        }
      } else {
        seen = -1;
        value = tape.after(key);
        merger = this.addOtherEntry(object, mapping, key, merger);
      }
      key = value + (slots[value + Slot.Info] & Mask.Collection ? slots[value + Slot.Link] : Layout.Step);
    }
    return object;
  }

  /** Adds an entry whose key is not interned, and returns the mapping's merger if it has one by now. */
  private addOtherEntry(
    object: Record<string, unknown>,
    mapping: NodeId,
    key: NodeId,
    merger: Merger<unknown, unknown> | undefined,
  ): Merger<unknown, unknown> | undefined {
    if (this.settings.merge && isMergeKey(this.tape, key))
      return this.merge(objectTarget(object), mapping, key, merger);
    const name = this.buildName(key);
    if (Object.hasOwn(object, name)) this.checkRepeat(mapping, key, name, merger);
    setOwn(object, name, this.build(this.tape.after(key)));
    return merger;
  }

  private buildName(key: NodeId): string {
    const name = keyName(this.tape, key);
    if (name === undefined) throw collectionKey(this.tape, key);
    // The key's value is not used, but a tag that does not fit it is still an error.
    if (this.tape.hasFlag(key, Flag.Properties)) this.build(key);
    return name;
  }

  /** Fills a `Map`, whose keys are values of any type. */
  fillMap(map: Map<unknown, unknown>, mapping: NodeId): Map<unknown, unknown> {
    const { tape } = this;
    const settings = { ...this.settings, maps: "map" as const };
    const objectKeys = new Map<unknown, unknown>();
    // A Map compares objects by reference, so the first object with each identity stands for the others.
    const shared = (name: unknown): unknown => {
      if (!isObject(name)) return name;
      const identity = KEY_IDENTITIES.get(name) ?? name;
      return objectKeys.get(identity) ?? objectKeys.set(identity, name).get(identity);
    };
    let merger: Merger<unknown, unknown> | undefined;
    for (const key of tape.keysOf(mapping)) {
      if (settings.merge && isMergeKey(tape, key)) {
        merger = this.merge(map, mapping, key, merger, shared);
        continue;
      }
      const built = this.build(key);
      if (isObject(built)) KEY_IDENTITIES.set(built, keyIdentity(tape, key, settings));
      const name = shared(built);
      if (map.has(name)) this.checkRepeat(mapping, key, name, merger, settings);
      map.set(name, this.build(tape.after(key)));
    }
    return map;
  }

  /** A key that is already there may override a merged one, once; otherwise it is a repeat. */
  private checkRepeat(
    mapping: NodeId,
    key: NodeId,
    name: unknown,
    merger?: Merger<unknown, unknown>,
    settings: LoadSettings = this.settings,
  ): void {
    if (!merger?.override(name) && settings.uniqueKeys) throw repeatedKey(this.tape, mapping, key, settings);
  }

  /** Brings in the values that the `<<` at `key` lists. `earlier` is the merger of a `<<` before it in this mapping. */
  private merge(
    target: MergeTarget<unknown, unknown>,
    mapping: NodeId,
    key: NodeId,
    earlier: Merger<unknown, unknown> | undefined,
    rename?: (name: unknown) => unknown,
  ): Merger<unknown, unknown> {
    if (earlier !== undefined && !this.settings.lenient) this.checkRepeat(mapping, key, undefined);
    const merger = earlier ?? new Merger(target);
    merger.merge(
      mergeSources(this.tape, this.tape.after(key)).map(({ tape, node }) => {
        const built = this.forTape(tape).build(node);
        const source = built instanceof Tagged ? built.value : built;
        if (!isObject(source) || isSet(source)) throw badMerge(tape.spanOf(node));
        if (!isMap(source)) return Object.entries(source);
        return rename ? Array.from(source, ([name, value]) => [rename(name), value] as const) : source;
      }),
    );
    return merger;
  }
}

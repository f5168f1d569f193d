import { YamlError } from "../errors/error.js";
import type { LoadSettings } from "../input/load-options.js";
import { valueAt } from "../load/load.js";
import { Alias, type Entry, Mapping, Scalar, Sequence, type YamlNode } from "../nodes/nodes.js";
import { type CollectionStyle, type ScalarStyle, styleName } from "../nodes/styles.js";
import { scalarText } from "../parse/content.js";
import { Cost, tooMuchMemory } from "../rules/memory.js";
import { schemaFor } from "../rules/version.js";
import { readPlain, schemaOf } from "../schema/schemas.js";
import { Tagged } from "../schema/tagged.js";
import { Kind, type NodeId, ordinalOf, Style, type Tape } from "../tape/tape.js";

const PAGE_BITS = 6;

/** Makes nodes from linked tapes as they are asked for. Within one tree, a place on a tape is always the same node. */
export class NodeTree {
  /** The nodes made so far, in pages: faster than a map by id, and cheap when few nodes are asked for. */
  private readonly made = new Map<Tape, YamlNode[][]>();

  private count = 0;

  constructor(private readonly settings: LoadSettings) {}

  /** The node at a place on a detached tape. */
  nodeAt(tape: Tape, id: NodeId): YamlNode {
    // An alias with no name is an internal pointer to a value on another tape, so return that value's node.
    const target = tape.kindOf(id) === Kind.Alias && tape.isEmpty(id) ? tape.external.get(id) : undefined;
    if (target !== undefined) return this.nodeAt(target.tape, target.node);
    let pages = this.made.get(tape);
    if (pages === undefined) {
      pages = [];
      this.made.set(tape, pages);
    }
    const index = ordinalOf(id);
    pages[index >> PAGE_BITS] ??= new Array<YamlNode>(1 << PAGE_BITS);
    const page = pages[index >> PAGE_BITS];
    const slot = index % page.length;
    let node = page[slot];
    if (node === undefined) {
      if (++this.count * Cost.Node > this.settings.maxMemory) throw tooMuchMemory(tape.spanOf(id));
      node = this.make(tape, id);
      node.hidden.origin = { tape, node: id };
      node.hidden.options = this.settings;
      page[slot] = node;
    }
    return node;
  }

  private make(tape: Tape, id: NodeId): YamlNode {
    const { tag, anchor } = tape.propertiesOf(id) ?? {};
    const kind = tape.kindOf(id);
    if (kind === Kind.Scalar) return this.makeScalar(tape, id, tag, anchor);
    if (kind === Kind.Alias) {
      const alias = new Alias(tape.aliasName(id));
      const target = tape.resolve(id);
      if (target.tape.kindOf(target.node) !== Kind.Alias)
        alias.hidden.build = (): YamlNode => this.nodeAt(target.tape, target.node);
      return alias;
    }
    const options = { tag, anchor, style: styleName(tape, id) as CollectionStyle };
    const collection = kind === Kind.Mapping ? new Mapping([], options) : new Sequence([], options);
    collection.hidden.build = (): Entry[] | YamlNode[] => {
      if (kind === Kind.Sequence) return tape.childrenOf(id).map((item) => this.nodeAt(tape, item));
      return tape.keysOf(id).map((key) => ({
        key: this.nodeAt(tape, key),
        value: this.nodeAt(tape, tape.after(key)),
      }));
    };
    return collection;
  }

  private makeScalar(tape: Tape, id: NodeId, tag: string | undefined, anchor: string | undefined): Scalar {
    const text = scalarText(tape, id);
    let value: unknown = text;
    if (tag !== undefined) value = this.taggedValue(tape, id, text);
    else if (tape.styleOf(id) === Style.Plain)
      value = readPlain(text, schemaOf(schemaFor(tape, this.settings)), this.settings.integers);
    return new Scalar(value, { text, tag, anchor, style: styleName(tape, id) as ScalarStyle });
  }

  /** A scalar's value under its tag. Text that does not fit the tag stays text: only loading reports that error. */
  private taggedValue(tape: Tape, id: NodeId, text: string): unknown {
    try {
      const value = valueAt(tape, id, this.settings);
      return value instanceof Tagged ? value.value : value;
    } catch (error) {
      if (error instanceof YamlError) return text;
      throw error;
    }
  }
}

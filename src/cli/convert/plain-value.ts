// A document's data for `yaml` to write. It is what `load` gives, but keeps what `load`
// cannot keep all at once: the order of the keys, the spelling of a key such as `3.10`, and that `1.0` is a float.

import type { LoadSettings } from "../../input/load-options.js";
import { valueAt } from "../../load/load.js";
import { Scalar } from "../../nodes/nodes.js";
import { scalarText } from "../../parse/content.js";
import { collectionKey } from "../../rules/errors.js";
import { type Member, membersOf } from "../../rules/members.js";
import { isRounded, readsAlike } from "../../schema/spelling.js";
import { isCustomTag, shortTag } from "../../schema/tag-names.js";
import { Tagged } from "../../schema/tagged.js";
import { Kind, type NodeId, type Properties, Style, type Tape } from "../../tape/tape.js";

/** A float that every version of YAML reads alike. */
const SIMPLE_FLOAT = /^-?(?:0|[1-9]\d*)\.\d+$/;
/** A float as JSON spells it. */
export const JSON_FLOAT = /^-?(?:0|[1-9]\d*)(?=[.e])(?:\.\d+)?(?:e[-+]?\d+)?$/i;

/** A value that is to be written as this plain text. */
export const spelled = (value: unknown, text: string): Scalar => new Scalar(value, { text, style: "plain" });

/** Reads data for plain YAML. A mapping becomes a `Map`. */
export class PlainReader {
  /** The value of each collection that has an anchor or a tag. */
  protected readonly shared = new Map<Properties | undefined, unknown>();

  constructor(protected readonly settings: LoadSettings) {}

  /** The data of a node on a linked tape. */
  read(writtenIn: Tape, written: NodeId): unknown {
    const { tape, node } = writtenIn.resolve(written);
    if (!tape.isCollection(node)) return this.scalar(tape, node);
    const properties = tape.propertiesOf(node);
    if (this.shared.has(properties)) return this.shared.get(properties);
    const content = tape.kindOf(node) === Kind.Sequence ? ([] as unknown[]) : new Map<unknown, unknown>();
    const value = properties?.tag === undefined ? content : this.withTag(tape, node, content);
    if (properties !== undefined) this.shared.set(properties, value);
    if (Array.isArray(content)) for (const item of tape.childrenOf(node)) content.push(this.read(tape, item));
    else {
      for (const member of membersOf(tape, node, this.settings))
        content.set(this.key(member), this.read(member.tape, member.value));
    }
    return value;
  }

  /** A collection's entries or items under its tag. */
  protected withTag(tape: Tape, node: NodeId, content: unknown): unknown {
    const tag = tape.propertiesOf(node)?.tag as string;
    if (isCustomTag(tag) && this.settings.unknownTags === "keep") return new Tagged(tag, content);
    // Loading is what refuses a collection that does not fit its tag.
    const loaded = valueAt(tape, node, { ...this.settings, maps: "map" });
    return /^!!(?:set|omap|pairs)$/.test(shortTag(tag)) ? loaded : content;
  }

  protected key({ name, tape, key }: Member): unknown {
    if (name === undefined && this.settings.maps !== "map") throw collectionKey(tape, key);
    const target = tape.resolve(key);
    return name === undefined ? this.read(tape, key) : this.scalar(target.tape, target.node, true);
  }

  protected scalar(tape: Tape, node: NodeId, isKey = false): unknown {
    const value = valueAt(tape, node, this.settings);
    if (typeof value === "string" || tape.propertiesOf(node)?.tag !== undefined) return value;
    const text = scalarText(tape, node);
    return (isKey ? text !== String(value) : SIMPLE_FLOAT.test(text)) ? spelled(value, text) : value;
  }
}

/** Reads a YAML text whose schema nobody has named. Its plain scalars are passed on as they are written. */
export class SpellingReader extends PlainReader {
  protected override scalar(tape: Tape, node: NodeId, isKey = false): unknown {
    const value = super.scalar(tape, node, isKey);
    if (tape.styleOf(node) !== Style.Plain || tape.propertiesOf(node)?.tag !== undefined) return value;
    const text = scalarText(tape, node);
    const isKept = text !== "" && (typeof value !== "string" || !readsAlike(text) || JSON_FLOAT.test(text));
    return isKept ? spelled(valueAt(tape, node, this.settings), text) : value;
  }
}

/** Reads a JSON text, whose numbers are to stay numbers, with all their digits, in both versions of YAML. */
export class JsonTextReader extends PlainReader {
  protected override scalar(tape: Tape, node: NodeId, isKey = false): unknown {
    const value = super.scalar(tape, node, isKey);
    const text = tape.textOf(node);
    const isInexact = typeof value === "string" || (typeof value === "number" && isRounded(text, value));
    if (!isInexact || !JSON_FLOAT.test(text)) return value;
    const number = text.replace(/^-?\d+(?=e)/i, "$&.0").replace(/e(?=\d)/i, "e+");
    return spelled(typeof value === "string" ? number : value, number);
  }
}

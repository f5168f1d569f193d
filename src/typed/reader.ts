import { printable, quoted } from "../errors/display.js";
import { isStackOverflow, YamlError } from "../errors/error.js";
import { fullTag, STANDARD_PREFIX, shortTag } from "../errors/tag-names.js";
import type { Builder } from "../load/builder.js";
import { keyName } from "../load/keys.js";
import { standardKind } from "../load/tags.js";
import { isMergeKey, scalarText } from "../parse/content.js";
import {
  after,
  endOf,
  Flag,
  hasFlag,
  isCollection,
  Kind,
  kindOf,
  Layout,
  linkOf,
  type NodeId,
  propertiesOf,
  resolve,
  Style,
  startOf,
  styleOf,
  type Tape,
} from "../parse/tape.js";
import type { TagDefinition } from "../schema/define-tag.js";
import { LONGEST_WORD } from "../schema/schemas.js";
import { type Member, membersOf } from "../tree/members.js";
import { described, expected } from "./describe.js";
import { DecodeError } from "./error.js";
import { Failure, type Mistake, mistakeOf } from "./faults.js";
import type { Job, Shared } from "./job.js";
import type { Decoder } from "./options.js";
import { readList, readMap, readRecord } from "./read-collection.js";
import { readScalar } from "./read-scalar.js";
import { readStruct } from "./read-struct.js";
import { readUnion } from "./read-union.js";
import { checked, readGuided, readValidated } from "./read-validator.js";
import { type Codec, Form } from "./shape.js";
import type { AnyType } from "./type.js";

/** What `next()` throws when the usual reading fails. Unless the decoder catches it, those faults are reported. */
class Passed extends Error {
  constructor(readonly failure: Failure) {
    super("The value does not fit its type.");
  }
}

/** Whether an error must end the whole reading, rather than fail one value. */
const isFatal = (error: unknown): boolean =>
  isStackOverflow(error) || (error instanceof YamlError && error.code === "too-deep");

/** Reads typed values from one linked tape. Each method gives a value, or a {@link Failure}. */
export class Reader {
  readonly tape: Tape;
  readonly slots: Int32Array;
  /** What each union made of each collection while another union was trying its members. */
  tried: Map<unknown, Map<NodeId, unknown>> | undefined = undefined;
  /** The members of the mappings that validators' issues have led into. */
  indexes: Map<NodeId, Map<unknown, Member>> | undefined = undefined;
  /** The anchor of the collection about to be made. */
  private opening: Shared | undefined = undefined;

  constructor(
    readonly builder: Builder,
    readonly job: Job,
    private others: Map<Tape, Reader> | undefined = undefined,
  ) {
    this.tape = builder.tape;
    this.slots = builder.tape.slots;
  }

  /** The reader of a reference's tape, or a stand-in's. */
  over(tape: Tape): Reader {
    if (tape === this.tape) return this;
    this.others ??= new Map([[this.tape, this]]);
    if (!this.others.has(tape)) this.others.set(tape, new Reader(this.builder.over(tape), this.job, this.others));
    return this.others.get(tape) as Reader;
  }

  /**
   * Reads a node. An inline field gets only some `members` of its mapping. With `bare`, the node's alias, tag and
   * anchor and the type's decoders and checks have been seen to. This is one method to keep deep nesting off the stack.
   */
  read(type: AnyType, node: NodeId, members?: readonly Member[], bare?: boolean): unknown {
    const { slots, job } = this;
    const { form } = type;
    if (!bare) {
      if (kindOf(slots, node) === Kind.Alias) return this.readAlias(type, node);
      if (type.isChecked || (job.hasDecoders && job.decodersOf(type).length > 0))
        return checked(this, type, node, this.readByDecoder(type, node, members, 0));
      if (form < Form.Union && members === undefined && hasFlag(slots, node, Flag.Properties))
        return this.readWithProperties(type, node);
    }
    if (type.takesNull && this.isNull(node)) return null;
    if (form <= Form.Enum) return readScalar(this, type, node);
    const { shape } = type;
    switch (shape.form) {
      case Form.Struct:
        return readStruct(this, type, shape, node, members);
      case Form.Array:
      case Form.Tuple:
        return readList(this, type, shape, node);
      case Form.Record:
        return readRecord(this, type, shape, node, members);
      case Form.Map:
        return readMap(this, type, shape, node, members);
      case Form.Union:
        return readUnion(this, type, shape, node);
      case Form.Lazy:
        return this.read(shape.target(), node, members);
      case Form.Node:
        return job.nodeAt(this.tape, node);
      case Form.Custom:
        return this.readCustom(type, shape.codec, node);
      case Form.Validator:
        return readValidated(this, shape.validator, node);
      default:
        return type.isChecked ? readGuided(this, type, node) : this.load(node);
    }
  }

  /** The value as `load` gives it. */
  load(node: NodeId): unknown {
    try {
      return this.builder.build(node);
    } catch (error) {
      if (isFatal(error) || !(error instanceof YamlError)) throw error;
      const mistake = mistakeOf(error);
      return this.job.isStandIn(this.tape) ? this.fail(node, { ...mistake, related: [] }) : new Failure([mistake]);
    }
  }

  /** Call this with a new collection before reading into it, so that an alias inside it can stand for it. */
  open<T>(collection: T): T {
    if (this.opening !== undefined) {
      this.opening.value = collection;
      this.opening = undefined;
    }
    return collection;
  }

  /** The tag of a node, if one is written. */
  tagOf(node: NodeId): string | undefined {
    return propertiesOf(this.tape, node)?.tag;
  }

  /** Whether a node is a scalar whose type is left to its reader: it has no quotes and no tag. */
  isPlain(node: NodeId): boolean {
    const { slots } = this;
    return (
      kindOf(slots, node) === Kind.Scalar && styleOf(slots, node) === Style.Plain && this.tagOf(node) === undefined
    );
  }

  isNull(node: NodeId): boolean {
    const { slots } = this;
    if (!this.isPlain(node)) return this.tagOf(node) === fullTag("!!null") && this.load(node) === null;
    const isShort = endOf(slots, node) - startOf(slots, node) <= LONGEST_WORD;
    return isShort && this.builder.schema.words.get(scalarText(this.tape, node)) === null;
  }

  /** The entries of a mapping, with those that `<<` brings. */
  membersAt(mapping: NodeId): Member[] {
    const { slots, tape } = this;
    const members: Member[] = [];
    for (let key = mapping + Layout.Step, end = after(slots, mapping); key < end; ) {
      const named = hasFlag(slots, key, Flag.Named);
      if (!named && this.job.settings.merge && isMergeKey(tape, key)) return membersOf(tape, mapping, true);
      const name = named ? tape.names[linkOf(slots, key) >> Layout.NameHashBits] : keyName(tape, key);
      const value = after(slots, key);
      members.push({ name, tape, key, value, via: undefined });
      key = after(slots, value);
    }
    return members;
  }

  /** A node in words. */
  found(node: NodeId): string {
    const { slots } = this;
    if (isCollection(slots, node)) return kindOf(slots, node) === Kind.Mapping ? "a mapping" : "a list";
    const text = scalarText(this.tape, node);
    const value = this.load(node);
    return value instanceof Failure ? quoted(text) : described(value, text);
  }

  /** The node has this one mistake. */
  fail(node: NodeId, mistake: Mistake, isMismatch = false): Failure {
    return new Failure([{ ...mistake, at: { tape: this.tape, node } }], undefined, isMismatch);
  }

  /** The node is not of this type. */
  mismatch(type: AnyType, node: NodeId, hint?: Mistake["hint"], code: Mistake["code"] = "wrong-type"): Failure {
    const reason = `expected ${expected(type)}, found ${this.found(node)}`;
    if (!this.isNull(node)) return this.fail(node, { code, reason, hint }, true);
    const { optional, omitEmpty } = type.modifiers;
    const canGo = optional || omitEmpty || type.modifiers.default;
    const way = canGo ? "Give it a value, or leave the key out." : "Give it a value.";
    return this.fail(node, { code: "wrong-type", reason, hint: way }, true);
  }

  private readAlias(type: AnyType, alias: NodeId): unknown {
    const { tape, node } = resolve(this.tape, alias);
    // Only a recovered document has an alias that stands for itself.
    if (kindOf(tape.slots, node) === Kind.Alias)
      return this.fail(alias, { code: "unknown-alias", reason: "this alias has no anchor" });
    const value = this.over(tape).read(type, node);
    if (!(value instanceof Failure)) return value;
    const descent = { faults: value.faults, via: { tape: this.tape, node: alias } };
    return new Failure([descent], value.partial, value.isMismatch);
  }

  /** Asks the type's decoders from `index` on, and then reads as usual. */
  private readByDecoder(type: AnyType, node: NodeId, members: readonly Member[] | undefined, index: number): unknown {
    const decoder: Decoder | undefined = this.job.hasDecoders ? this.job.decodersOf(type)[index] : undefined;
    if (decoder === undefined || this.isNull(node)) {
      const hasProperties =
        type.form < Form.Union && members === undefined && hasFlag(this.slots, node, Flag.Properties);
      return hasProperties ? this.readWithProperties(type, node) : this.read(type, node, members, true);
    }
    let passed: unknown;
    const next = (): unknown => {
      const value = this.readByDecoder(type, node, members, index + 1);
      if (value instanceof Failure) throw new Passed(value);
      passed = value;
      return value;
    };
    try {
      const value = decoder(this.job.nodeAt(this.tape, node), next);
      return value === undefined ? passed : value;
    } catch (error) {
      return this.refused(node, error);
    }
  }

  private readCustom(type: AnyType, codec: Codec<unknown>, node: NodeId): unknown {
    if (this.isNull(node)) return this.mismatch(type, node);
    try {
      return codec.decode(this.job.nodeAt(this.tape, node));
    } catch (error) {
      return this.refused(node, error);
    }
  }

  /** What a user's decoder threw. The mistakes from decoding the node further keep their own places. */
  private refused(node: NodeId, cause: unknown): Failure {
    if (cause instanceof Passed) return cause.failure;
    if (isFatal(cause)) throw cause;
    const inner = cause instanceof DecodeError ? cause.errors : cause instanceof YamlError ? [cause] : [];
    const isPlaced = (error: YamlError): boolean =>
      error.at?.source === this.tape.source || error.filename !== undefined || error.related.length > 0;
    if (inner.length > 0 && inner.every(isPlaced) && !this.job.isStandIn(this.tape))
      return new Failure(inner.map(mistakeOf));
    const message = cause instanceof YamlError ? cause.reason : cause instanceof Error ? cause.message : String(cause);
    const reason = printable(message) || "the value is not valid";
    return this.fail(node, { code: "invalid-value", reason, hint: `Found ${this.found(node)}.`, cause });
  }

  /** Reads an anchored node once for each shape, so that its aliases share the value as they do in `load`. */
  private readWithProperties(type: AnyType, node: NodeId): unknown {
    const { job } = this;
    const properties = propertiesOf(this.tape, node);
    if (properties?.tag !== undefined && type.form < Form.Unknown) {
      const outcome = this.readByTag(type, node, properties.tag);
      if (outcome !== undefined) return outcome;
    }
    if (properties?.anchor === undefined || type.form <= Form.Enum || type.form === Form.Unknown || this.isNull(node))
      return this.read(type, node, undefined, true);
    const byShape = job.sharedAt(properties);
    let shared = byShape.get(type.shape);
    if (shared !== undefined) {
      if (shared.isOpen) job.cyclic = (job.cyclic ?? new Set()).add(shared.value);
      return shared.value;
    }
    shared = { value: undefined, isOpen: true };
    byShape.set(type.shape, shared);
    this.opening = shared;
    const value = this.read(type, node, undefined, true);
    this.opening = undefined;
    if (job.cyclic?.delete(shared.value) && value instanceof Failure) job.hasBrokenCycle = true;
    shared.value = value;
    shared.isOpen = false;
    return value;
  }

  /** The outcome, if the tag decides it. A tag with no definition is never dropped unless `unknownTags` says so. */
  private readByTag(type: AnyType, node: NodeId, tag: string): unknown {
    const { job } = this;
    const { tags, unknownTags } = job.settings;
    if (tags.some((definition: TagDefinition): boolean => fullTag(definition.tag) === tag)) {
      const value = this.load(node);
      if (value instanceof Failure) return value;
      try {
        const standIn = job.tapeOf(value);
        job.place(standIn, (): ReturnType<Job["locate"]> => job.locate({ tape: this.tape, node }));
        return this.over(standIn).read(type, Layout.Root, undefined, true);
      } catch (error) {
        return this.refused(node, error);
      }
    }
    const standard = tag.startsWith(STANDARD_PREFIX) ? standardKind(tag.slice(STANDARD_PREFIX.length)) : undefined;
    if (standard === undefined && tag !== "!" && unknownTags === "keep") {
      const reason = `expected ${expected(type)}, found ${this.found(node).replace(/ with the tag .*/, "")} with the tag ${quoted(shortTag(tag))}`;
      const hint = 'Remove the tag, define it in the tags option, or set unknownTags to "ignore".';
      return this.fail(node, { code: "wrong-type", reason, hint }, true);
    }
    const isSound =
      standard === undefined
        ? tag === "!" || unknownTags === "ignore"
        : tag === fullTag(kindOf(this.slots, node) === Kind.Mapping ? "!!map" : "!!seq") &&
          isCollection(this.slots, node);
    const value = isSound ? undefined : this.load(node);
    return value instanceof Failure ? value : undefined;
  }
}

import { isStackOverflow, YamlError } from "../../errors/error.js";
import { cached } from "../../input/cached.js";
import { thrownText } from "../../input/classes.js";
import type { Builder } from "../../load/builder.js";
import { scalarText, unfilledText } from "../../parse/content.js";
import { type Member, membersOf } from "../../rules/members.js";
import { LONGEST_WORD } from "../../schema/schemas.js";
import { fullTag } from "../../schema/tag-names.js";
import { Flag, Kind, Layout, type NodeId, type NodeRef, type Properties, Style, type Tape } from "../../tape/tape.js";
import { printable, quoted } from "../../text/display.js";
import { isFromVariables, mayHoldVariables } from "../../variables/variables.js";
import { described, expected } from "../types/describe.js";
import { type Codec, Form } from "../types/shape.js";
import type { AnyType } from "../types/type.js";
import { hintOf } from "../validators/schema-hint.js";
import { type AnchoredResult, type DecodeContext, Scope, Stage } from "./context.js";
import { DecodeError } from "./error.js";
import { Failure, faultOf, type SingleFault } from "./faults.js";
import type { Decoder } from "./options.js";
import { readList, readMap, readRecord } from "./read-collection.js";
import { readHinted, readScalar } from "./read-scalar.js";
import { readStruct } from "./read-struct.js";
import { readByTag } from "./read-tagged.js";
import { onlyMember, readUnion } from "./read-union.js";
import { isOrdinaryCollection, readValidated, readValidatorInput, runChecks } from "./read-validator.js";
import { TapeWriter } from "./tape-writer.js";

/** The characters that a null can start with, in any schema. */
const NULL_STARTS = "~nN";

/** What `next()` throws when the usual reading fails. Unless the decoder catches it, those faults are reported. */
class NextFailed extends Error {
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
  /** What each union made of each collection while another union was trying its members. */
  tried: Map<unknown, Map<NodeId, unknown>> | undefined = undefined;
  /** The members by key of each mapping that a validator's issue has been traced through. */
  indexes: Map<string, Map<unknown, Member>> | undefined = undefined;
  /** The entry for the anchored node being read, until `open` gives it its collection. */
  private opening: AnchoredResult | undefined = undefined;

  constructor(
    readonly builder: Builder,
    readonly context: DecodeContext,
    private others: Map<Tape, Reader> | undefined = undefined,
  ) {
    this.tape = builder.tape;
  }

  /** The reader of a reference's tape, or of a synthetic one. */
  forTape(tape: Tape): Reader {
    if (tape === this.tape) return this;
    this.others ??= new Map([[this.tape, this]]);
    const reader = this.others.get(tape) ?? new Reader(this.builder.forTape(tape), this.context, this.others);
    this.others.set(tape, reader);
    return reader;
  }

  /** A node of this tape, together with the tape. */
  ref(node: NodeId): NodeRef {
    return { tape: this.tape, node };
  }

  /**
   * Reads a node. An inline field gets only some `members` of its mapping. Each level of nesting costs a frame of this
   * method, so it loops where it could call itself: 1,000 levels have to fit on the stack.
   */
  read(given: AnyType, node: NodeId, members?: readonly Member[], from: Stage = Stage.Start): unknown {
    if (this.tape.kindOf(node) === Kind.Alias) return this.readAlias(given, node);
    if (this.tape.hasFlag(node, Flag.Variable) && this.tape.filler?.faultOf(node)) return this.load(node);
    for (let type = given, stage = from; ; stage = Stage.Start) {
      if (stage === Stage.Start) {
        if (this.context.hasDecoder(type))
          return runChecks(this, type, node, this.readByDecoder(type, node, members, 0));
        if (type.isChecked) return runChecks(this, type, node, this.read(type, node, members, Stage.Properties));
      }
      if (this.tape.hasFlag(node, Flag.Properties) && stage !== Stage.Content && type.form < Form.Union && !members) {
        const tag = type.form < Form.Unknown ? this.tagOf(node) : undefined;
        const outcome = tag === undefined ? undefined : readByTag(this, type, node, tag);
        if (outcome !== undefined) return outcome;
        if (this.mayBeShared(type, node)) return this.readShared(type, node);
      }
      if (type.form === Form.String && this.isVariableText(node)) return scalarText(this.tape, node);
      if (type.takesNull && this.isNull(node)) return null;
      if (type.form <= Form.Enum) return readScalar(this, type, node);
      const { shape } = type;
      switch (shape.form) {
        case Form.Struct:
        case Form.Record:
          if (this.tape.kindOf(node) !== Kind.Mapping) return this.mismatch(type, node);
          if (shape.form === Form.Struct) return readStruct(this, shape, node, members);
          return readRecord(this, shape, node, members ?? this.membersAt(node));
        case Form.Array:
        case Form.Tuple:
          return readList(this, type, shape, node);
        case Form.Hinted:
          // A node of a kind that the hint does not expect is still read, so that the validator can reject it.
          if (!isOrdinaryCollection(this, node)) return this.readOpaque(type, node);
          if (this.tape.kindOf(node) === Kind.Sequence) return readList(this, type, shape, node);
          return readRecord(this, shape, node, this.membersAt(node));
        case Form.Map:
          return readMap(this, type, shape, node, members);
        case Form.Union: {
          const only = onlyMember(this, shape, node);
          if (only === undefined) return readUnion(this, type, shape, node);
          type = only;
          break;
        }
        case Form.Lazy:
          type = shape.target();
          break;
        default:
          return this.readOpaque(type, node);
      }
    }
  }

  /** Reads a node whose inside the type does not describe. */
  private readOpaque(type: AnyType, node: NodeId): unknown {
    const { shape } = type;
    if (shape.form === Form.Node) return this.context.nodeAt(this.tape, node);
    if (shape.form === Form.Custom) return this.readCustom(type, shape.codec, node);
    if (shape.form === Form.Validator) return readValidated(this, shape.validator, node);
    if (shape.form === Form.Hinted && !this.tape.isCollection(node)) return readHinted(this, shape.hint, node);
    // `t.unknown()` reads scalars as its first check expects them.
    const check = type.modifiers.checks?.[0];
    return check === undefined
      ? this.load(node)
      : readValidatorInput(this, hintOf(check.validator), node, new Scope(false, true));
  }

  /** The value as `load` gives it. */
  load(node: NodeId): unknown {
    try {
      return this.builder.build(node);
    } catch (error) {
      if (isFatal(error) || !(error instanceof YamlError)) throw error;
      this.context.scope.hasGap = true;
      const fault = faultOf(error);
      return this.context.isSynthetic(this.tape) ? this.fail(node, { ...fault, related: [] }) : new Failure([fault]);
    }
  }

  /** Reads a mapping with no keys, whose faults are reported at `node`. */
  readNoKeys(type: AnyType, node: NodeId): unknown {
    const writer = new TapeWriter();
    writer.close(writer.open(Kind.Mapping, {}));
    const tape = writer.finish();
    this.context.place(tape, () => this.context.locate(this.ref(node)));
    return this.forTape(tape).read(type, Layout.Root);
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
    return this.tape.propertiesOf(node)?.tag;
  }

  /** Whether a node is a scalar whose type is left to its reader: it has no quotes and no tag. */
  isPlain(node: NodeId): boolean {
    const { tape } = this;
    return tape.kindOf(node) === Kind.Scalar && tape.styleOf(node) === Style.Plain && !this.tagOf(node);
  }

  /** Whether a node is the text that a variable gave. That is never null where a string is wanted. */
  isVariableText(node: NodeId): boolean {
    return this.tape.hasFlag(node, Flag.Variable) && this.isPlain(node) && isFromVariables(this.tape, node);
  }

  /** Whether a node is null as the schema spells it, or by its tag. */
  isNull(node: NodeId): boolean {
    const { tape } = this;
    const tag = this.tagOf(node);
    if (tag !== undefined) return tag === fullTag("!!null") && this.load(node) === null;
    const start = tape.startOf(node);
    const length = tape.endOf(node) - start;
    const isOther = length > LONGEST_WORD || (length > 0 && !NULL_STARTS.includes(tape.source.text[start]));
    if (isOther && !tape.hasFlag(node, Flag.Variable)) return false;
    return this.isPlain(node) && this.builder.schema.words.get(scalarText(this.tape, node)) === null;
  }

  /** The members of a mapping, one for each name. */
  membersAt(mapping: NodeId): Member[] {
    return membersOf(this.tape, mapping, this.context.byName);
  }

  /** A node in words. */
  describe(node: NodeId): string {
    const { tape } = this;
    if (tape.isCollection(node)) return tape.kindOf(node) === Kind.Mapping ? "a mapping" : "a list";
    // A variable's value may be a secret.
    if (tape.hasFlag(node, Flag.Variable)) return `the value of ${quoted(unfilledText(tape, node))}`;
    const standIn = this.context.redactedLabels?.get(tape);
    if (standIn !== undefined) return standIn;
    const text = scalarText(this.tape, node);
    const value = this.load(node);
    return value instanceof Failure ? quoted(text) : described(value, text);
  }

  /** A failure with one fault, at the node. */
  fail(node: NodeId, fault: SingleFault, isMismatch = false): Failure {
    return new Failure([{ ...fault, at: this.ref(node) }], undefined, isMismatch);
  }

  /** The failure for a node that is not of this type. */
  mismatch(type: AnyType, node: NodeId, hint?: SingleFault["hint"], code: SingleFault["code"] = "wrong-type"): Failure {
    const reason = `expected ${expected(type)}, found ${this.describe(node)}`;
    if (!this.isNull(node)) return this.fail(node, { code, reason, hint }, true);
    const { optional, omitEmpty } = type.modifiers;
    const canGo = optional || omitEmpty || type.modifiers.default;
    const way = canGo ? "Give it a value, or leave the key out." : "Give it a value.";
    return this.fail(node, { code: "wrong-type", reason, hint: way }, true);
  }

  private readAlias(type: AnyType, alias: NodeId): unknown {
    const { tape, node } = this.tape.resolve(alias);
    // Only a recovered document has an alias with no anchor.
    const isDangling = tape.kindOf(node) === Kind.Alias;
    // If the validator has no hint here, or the alias has no anchor, give the validator what `load` gives.
    if (this.context.scope.isValidatorInput && (isDangling || type.form === Form.Unknown)) return this.load(alias);
    if (isDangling) return this.fail(alias, { code: "unknown-alias", reason: "this alias has no anchor" });
    const value = this.forTape(tape).read(type, node);
    if (!(value instanceof Failure)) return value;
    return new Failure([{ faults: value.faults, via: this.ref(alias) }], value.partial, value.isMismatch);
  }

  /** Asks the type's decoders from `index` on, and then reads as usual. */
  private readByDecoder(type: AnyType, node: NodeId, members: readonly Member[] | undefined, index: number): unknown {
    const decoder: Decoder | undefined = this.context.decodersOf(type)[index];
    if (decoder === undefined || this.isNull(node)) return this.read(type, node, members, Stage.Properties);
    let passed: unknown;
    const next = (): unknown => {
      const value = this.readByDecoder(type, node, members, index + 1);
      if (value instanceof Failure) throw new NextFailed(value);
      passed = value;
      return value;
    };
    try {
      const value = decoder(this.context.nodeAt(this.tape, node), next);
      return value === undefined ? passed : value;
    } catch (error) {
      return this.thrownFailure(node, error);
    }
  }

  private readCustom(type: AnyType, codec: Codec<unknown>, node: NodeId): unknown {
    if (this.isNull(node)) return this.mismatch(type, node);
    try {
      return codec.decode(this.context.nodeAt(this.tape, node));
    } catch (error) {
      return this.thrownFailure(node, error);
    }
  }

  /** The failure for what a user's decoder threw. Errors from a nested `decode` of the node keep their own places. */
  thrownFailure(node: NodeId, cause: unknown): Failure {
    if (cause instanceof NextFailed) return cause.failure;
    if (isFatal(cause)) throw cause;
    const inner = cause instanceof DecodeError ? cause.errors : cause instanceof YamlError ? [cause] : [];
    const isPlaced = (error: YamlError): boolean =>
      error.at?.source.id === this.tape.source.id || error.filename !== undefined || error.related.length > 0;
    if (inner.length > 0 && inner.every(isPlaced) && !this.context.isSynthetic(this.tape))
      return new Failure(inner.map(faultOf));
    const message = cause instanceof YamlError ? cause.reason : thrownText(cause);
    const fault = { code: "invalid-value", hint: `Found ${this.describe(node)}.` } as const;
    return this.fail(node, { ...fault, ...this.quote(message || "the value is not valid", node, cause) });
  }

  /**
   * A user's or validator's message about a node, with variable values hidden. `cause` is dropped if it may hold one.
   */
  quote(message: string, node: NodeId, cause: unknown): { reason: string; cause: unknown } {
    const { tape } = this;
    const mayTell = mayHoldVariables(tape, node) || this.context.redactedLabels?.has(tape);
    return { reason: printable(tape.filler?.conceal(message, node) ?? message), cause: mayTell ? undefined : cause };
  }

  /** Whether a node makes an object that an alias could ask for again. */
  private mayBeShared(type: AnyType, node: NodeId): boolean {
    if (!this.tape.hasAliases && this.context.settings.references.length === 0) return false;
    const isObject = type.form > Form.Enum && type.form !== Form.Unknown && !this.isNull(node);
    return isObject && this.tape.propertiesOf(node)?.anchor !== undefined;
  }

  /** Reads an anchored node once for each shape, so that its aliases share the value as they do in `load`. */
  private readShared(type: AnyType, node: NodeId): unknown {
    const { scope } = this.context;
    scope.anchored ??= new Map();
    const byShape = cached(scope.anchored, this.tape.propertiesOf(node) as Properties, () => new Map());
    let shared = byShape.get(type.shape);
    if (shared !== undefined) {
      if (shared.isOpen) scope.cyclic = (scope.cyclic ?? new Set()).add(shared.value);
      return shared.value;
    }
    shared = { value: undefined, isOpen: true };
    byShape.set(type.shape, shared);
    this.opening = shared;
    const value = this.read(type, node, undefined, Stage.Content);
    this.opening = undefined;
    if (scope.cyclic?.delete(shared.value) && value instanceof Failure) scope.hasBrokenCycle = true;
    shared.value = value;
    shared.isOpen = false;
    return value;
  }
}

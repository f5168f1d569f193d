import { cached } from "../../input/cached.js";
import { scalarText } from "../../parse/content.js";
import type { Member } from "../../rules/members.js";
import { losesDigits } from "../../schema/spelling.js";
import type { NodeId } from "../../tape/tape.js";
import { acceptedKinds } from "../types/forms.js";
import { Form, type Literal, type UnionShape, unwrapLazy } from "../types/shape.js";
import { type AnyType, Type } from "../types/type.js";
import { ValueKind, valueKindOf } from "../validators/value-kinds.js";
import { Failure, MORE_FAULTS, underMember } from "./faults.js";
import { isUntagged } from "./read-tagged.js";
import type { Reader } from "./reader.js";
import { collectionKind, type NamedKey, rejects, scoreKeys } from "./union-score.js";
import { bestMember } from "./union-tiebreak.js";

/** A union's members for one kind of value: those that accept it as it is, and the others. */
interface MemberOrder {
  readonly usual: readonly AnyType[];
  readonly others: readonly AnyType[];
  /** Whether the first member would give the value that `load` gives, so that the scalar need not be read again. */
  readonly keepsUsual: boolean;
}

/** How well a mapping's keys suit a struct. */
interface StructRank {
  readonly type: AnyType;
  /** Lower is better: the count of ignored keys, or more than any such count if there is a conflict. */
  readonly cost: number;
  /** The first key whose value its `t.enum` field does not list, which rules the struct out. */
  readonly conflict: NamedKey | undefined;
}

function orderFor(shape: UnionShape, kind: ValueKind): MemberOrder {
  const orders = shape.orders as MemberOrder[];
  orders[kind] ??= orderOf(shape.members, kind);
  return orders[kind];
}

function orderOf(members: readonly AnyType[], kind: ValueKind): MemberOrder {
  const usual = members.filter((member) => (acceptedKinds(member) & kind) !== 0);
  const others = members.filter((member) => !usual.includes(member));
  const form = kind === ValueKind.String ? Form.String : kind === ValueKind.Boolean ? Form.Boolean : undefined;
  return { usual, others, keepsUsual: usual.length > 0 && usual[0].form === form && !usual[0].isChecked };
}

/** The values that a key's field lists, if it is the struct's own `t.enum`. */
const enumValues = (key: NamedKey | undefined): readonly Literal[] | undefined =>
  key?.field?.shape.form === Form.Enum ? key.field.shape.values : undefined;

function rankOf(reader: Reader, type: AnyType, members: readonly Member[]): StructRank | undefined {
  const { shape } = unwrapLazy(type);
  if (shape.form !== Form.Struct || reader.context.hasDecoder(type)) return undefined;
  const { named, ignored } = scoreKeys(reader, shape, members);
  const conflict = named.find((key) => enumValues(key) && rejects(reader, key.type, key.member));
  return { type, conflict, cost: ignored.length + (conflict === undefined ? 0 : members.length + 1) };
}

/**
 * Orders the structs among `types` by how few of the mapping's keys they ignore; other types keep their places. If one
 * key rules out every type, as an unknown `kind` does, it returns the failure for that key.
 */
function ranked(reader: Reader, types: readonly AnyType[], node: NodeId): readonly AnyType[] | Failure {
  const members = reader.membersAt(node);
  const ranks = types.map((type) => rankOf(reader, type, members));
  const structs = ranks.filter((rank) => rank !== undefined);
  const member = ranks[0]?.conflict?.member;
  if (member !== undefined && ranks.every((rank) => rank?.conflict?.member === member)) {
    const values = structs.flatMap(({ conflict }) => enumValues(conflict) ?? []);
    const outcome = reader.forTape(member.tape).read(new Type({ form: Form.Enum, values }), member.value);
    if (outcome instanceof Failure) return new Failure([underMember(member, outcome.faults)]);
  }
  structs.sort((a, b) => a.cost - b.cost);
  // Structs with a conflict are tried only if all have one, or under `looseKeys`, where an exact key may replace it.
  const dropsConflicts = structs[0]?.conflict === undefined && !reader.context.looseKeys;
  const order: AnyType[] = [];
  for (let index = 0, next = 0; index < types.length; index++) {
    const rank = ranks[index] && structs[next++];
    if (rank?.conflict === undefined || !dropsConflicts) order.push(rank?.type ?? types[index]);
  }
  return order;
}

/** The one member that a collection can be, if there is just one. */
export function onlyMember(reader: Reader, shape: UnionShape, node: NodeId): AnyType | undefined {
  const { tape } = reader;
  if (!tape.isCollection(node) || reader.context.hasDecoders || !isUntagged(reader, node)) return undefined;
  const { usual } = orderFor(shape, collectionKind(tape, node));
  return usual.length === 1 ? usual[0] : undefined;
}

/** The members to try for a collection. */
function candidatesFor(reader: Reader, shape: UnionShape, node: NodeId): readonly AnyType[] | Failure {
  const kind = collectionKind(reader.tape, node);
  const { usual, others } = orderFor(shape, kind);
  const likely = kind === ValueKind.Mapping && usual.length > 1 ? ranked(reader, usual, node) : usual;
  // A decoder or a tag can make a collection into anything.
  const mayChange = usual.length === 0 || reader.context.hasDecoders || reader.tagOf(node) !== undefined;
  return mayChange && !(likely instanceof Failure) ? [...likely, ...others] : likely;
}

/**
 * Members that take a scalar as `load` reads it come first, so `80` is an int even if a string is listed earlier. A
 * number that would lose digits, such as `3.10`, goes to the members in their own order.
 */
function readScalarUnion(reader: Reader, type: AnyType, shape: UnionShape, node: NodeId): unknown {
  const loaded = reader.load(node);
  const { usual, others, keepsUsual } = orderFor(shape, valueKindOf(loaded));
  if (keepsUsual && !reader.context.hasDecoders) return loaded;
  const isLossy = reader.isPlain(node) && losesDigits(scalarText(reader.tape, node), loaded);
  let failure: Failure | undefined;
  for (let index = 0; index < shape.members.length; index++) {
    const member = isLossy ? shape.members[index] : (usual[index] ?? others[index - usual.length]);
    const value = reader.read(member, node);
    if (!(value instanceof Failure)) return value;
    if (!value.isMismatch && (usual.length === 0 || usual.includes(member))) failure ??= value;
  }
  return failure ?? reader.mismatch(type, node);
}

/** This union's earlier outcomes, by collection. Without it, unions inside unions would take exponential time. */
function triedBy(reader: Reader, shape: UnionShape): Map<NodeId, unknown> {
  reader.tried ??= new Map();
  return cached(reader.tried, shape, () => new Map());
}

/** The first failure that is not a plain type mismatch, or else a mismatch for the whole union. */
function likeliest(reader: Reader, type: AnyType, node: NodeId, failures: readonly Failure[]): Failure {
  return failures.find((failure) => !failure.isMismatch) ?? reader.mismatch(type, node);
}

/** The reading of a collection by one member of a union after another. */
class UnionTrial {
  /** The member to read it as, until the `outcome` is known. */
  next: AnyType | undefined = undefined;
  outcome: unknown;
  private readonly tried: Map<NodeId, unknown> | undefined;
  private readonly candidates: readonly AnyType[] = [];
  private readonly outcomes: unknown[] = [];
  private readonly heldFaults: number;

  constructor(
    private readonly reader: Reader,
    private readonly type: AnyType,
    shape: UnionShape,
    private readonly node: NodeId,
  ) {
    const { context } = reader;
    this.heldFaults = context.heldFaults;
    this.tried = context.trials > 0 ? triedBy(reader, shape) : undefined;
    const candidates = this.tried?.has(node) ? undefined : candidatesFor(reader, shape, node);
    if (candidates === undefined || candidates instanceof Failure) this.outcome = candidates ?? this.tried?.get(node);
    else {
      [this.candidates, this.next] = [candidates, candidates[0]];
      if (candidates.length > 1) context.trials++;
    }
  }

  /** Takes what came of reading it as `next`. */
  take(result: unknown): void {
    const { reader, type, node, candidates, outcomes } = this;
    const { context } = reader;
    outcomes.push(result);
    this.next = result instanceof Failure && !context.scope.hasBrokenCycle ? candidates[outcomes.length] : undefined;
    if (this.next !== undefined) {
      // Only one member's faults are going to be listed.
      context.heldFaults = this.heldFaults;
      return;
    }
    let outcome = result;
    if (candidates.length > 1) {
      outcome =
        result instanceof Failure
          ? likeliest(reader, type, node, outcomes as Failure[])
          : bestMember(reader, candidates, outcomes, node);
      if (!(outcome instanceof Failure)) context.heldFaults = this.heldFaults;
      context.trials--;
    }
    const isUnlisted = outcome instanceof Failure && context.heldFaults > context.settings.maxErrors;
    this.tried?.set(
      node,
      isUnlisted ? new Failure([MORE_FAULTS], undefined, (outcome as Failure).isMismatch) : outcome,
    );
    this.outcome = outcome;
  }
}

/** Reads `t.union`. If no member fits, the faults are those of the likeliest. Few locals keep its stack frame small. */
export function readUnion(reader: Reader, type: AnyType, shape: UnionShape, node: NodeId): unknown {
  if (!reader.tape.isCollection(node)) return readScalarUnion(reader, type, shape, node);
  const trial = new UnionTrial(reader, type, shape, node);
  // This frame is on the stack once for each level of nesting, so all else is kept in the trial.
  while (trial.next !== undefined) trial.take(reader.read(trial.next, node));
  return trial.outcome;
}

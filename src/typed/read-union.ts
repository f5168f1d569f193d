import { isCollection, Kind, kindOf, type NodeId } from "../parse/tape.js";
import type { Member } from "../tree/members.js";
import { Failure, underMember } from "./faults.js";
import { Sort, sortOf } from "./guide.js";
import { fieldFor } from "./read-struct.js";
import type { Reader } from "./reader.js";
import { Form, type Literal, opened, type UnionShape } from "./shape.js";
import { sortsOf } from "./sorts.js";
import { type AnyType, Type } from "./type.js";

/** A union's members for one sort of node: those that it is at home in, and then all the others. */
interface Order {
  readonly usual: readonly AnyType[];
  readonly others: readonly AnyType[];
}

/** How well a mapping's keys suit a struct. */
interface Fit {
  readonly type: AnyType;
  readonly strays: number;
  /** A member whose value is none of those that its `t.enum` field lists, which rules the struct out. */
  readonly clash: { readonly member: Member; readonly values: readonly Literal[] } | undefined;
}

const orders = /* @__PURE__ */ new WeakMap<UnionShape, Order[]>();

function orderFor(shape: UnionShape, sort: Sort): Order {
  let bySort = orders.get(shape);
  if (bySort === undefined) {
    bySort = [];
    orders.set(shape, bySort);
  }
  bySort[sort] ??= {
    usual: shape.members.filter((member: AnyType): boolean => (sortsOf(member) & sort) !== 0),
    others: shape.members.filter((member: AnyType): boolean => (sortsOf(member) & sort) === 0),
  };
  return bySort[sort];
}

function fitOf(reader: Reader, type: AnyType, members: readonly Member[]): Fit | undefined {
  const { job } = reader;
  const { shape } = opened(type);
  if (shape.form !== Form.Struct || (job.hasDecoders && job.decodersOf(type).length > 0)) return undefined;
  const layout = job.layouts.of(shape);
  let strays = 0;
  let clash: Fit["clash"];
  for (const member of members) {
    const field = fieldFor(reader, layout, member.name ?? "") ?? layout.rest;
    if (field === undefined) strays++;
    else if (clash === undefined && field.shape.form === Form.Enum) {
      if (reader.over(member.tape).read(field.type, member.value) instanceof Failure)
        clash = { member, values: field.shape.values };
    }
  }
  return { type, strays, clash };
}

/**
 * Puts the structs among `types` in order of how many of the mapping's keys they know, so that none is dropped that
 * another could keep. If one key rules them all out, as an unknown `kind` does, that is the failure.
 */
function ranked(reader: Reader, types: readonly AnyType[], node: NodeId): readonly AnyType[] | Failure {
  const members = reader.membersAt(node);
  const fits = types.map((type: AnyType): Fit | undefined => fitOf(reader, type, members));
  const structs = fits.filter((fit: Fit | undefined): fit is Fit => fit !== undefined);
  const member = fits[0]?.clash?.member;
  if (member !== undefined && fits.every((fit: Fit | undefined): boolean => fit?.clash?.member === member)) {
    const values = structs.flatMap((fit: Fit): readonly Literal[] => fit.clash?.values ?? []);
    const outcome = reader.over(member.tape).read(new Type({ form: Form.Enum, values }), member.value);
    if (outcome instanceof Failure) return new Failure([underMember(member, outcome.faults)]);
  }
  const cost = (fit: Fit): number => fit.strays + (fit.clash === undefined ? 0 : members.length + 1);
  structs.sort((a: Fit, b: Fit): number => cost(a) - cost(b));
  let next = 0;
  return types.map(
    (type: AnyType, index: number): AnyType => (fits[index] === undefined ? type : structs[next++].type),
  );
}

/** The members to try for a collection. */
function candidatesFor(reader: Reader, shape: UnionShape, node: NodeId): readonly AnyType[] | Failure {
  const isMapping = kindOf(reader.slots, node) === Kind.Mapping;
  const { usual, others } = orderFor(shape, isMapping ? Sort.Mapping : Sort.Sequence);
  // A decoder or a tag can make a collection into anything.
  if (usual.length === 0 || reader.tagOf(node) !== undefined) return [...usual, ...others];
  return isMapping && usual.length > 1 ? ranked(reader, usual, node) : usual;
}

/** A scalar goes to a member that takes it as `load` reads it, if there is one: `80` is no string beside an int. */
function readScalarUnion(reader: Reader, type: AnyType, shape: UnionShape, node: NodeId): unknown {
  const { usual, others } = orderFor(shape, sortOf(reader.load(node)));
  let failure: Failure | undefined;
  for (let index = 0; index < shape.members.length; index++) {
    const value = reader.read(usual[index] ?? others[index - usual.length], node);
    if (!(value instanceof Failure)) return value;
    if (!value.isMismatch && (index < usual.length || usual.length === 0)) failure ??= value;
  }
  return failure ?? reader.mismatch(type, node);
}

/** What this union has made of collections before. Without it, unions inside unions would take exponential time. */
function triedBy(reader: Reader, shape: UnionShape): Map<NodeId, unknown> {
  reader.tried ??= new Map();
  if (!reader.tried.has(shape)) reader.tried.set(shape, new Map());
  return reader.tried.get(shape) as Map<NodeId, unknown>;
}

/** Reads `t.union`. If no member fits, the mistakes are those of the likeliest. */
export function readUnion(reader: Reader, type: AnyType, shape: UnionShape, node: NodeId): unknown {
  if (!isCollection(reader.slots, node)) return readScalarUnion(reader, type, shape, node);
  const { job } = reader;
  const tried = job.trials > 0 ? triedBy(reader, shape) : undefined;
  if (tried?.has(node)) return tried.get(node);
  const candidates = candidatesFor(reader, shape, node);
  if (candidates instanceof Failure) return candidates;
  const trials = candidates.length > 1 ? 1 : 0;
  let outcome: unknown;
  job.trials += trials;
  for (let index = 0; index < candidates.length; index++) {
    const value = reader.read(candidates[index], node);
    if (!(value instanceof Failure)) {
      outcome = value;
      break;
    }
    if (outcome === undefined || (outcome as Failure).isMismatch) outcome = value;
    if (job.hasBrokenCycle) break;
  }
  job.trials -= trials;
  if (outcome instanceof Failure && outcome.isMismatch && trials > 0) outcome = reader.mismatch(type, node);
  tried?.set(node, outcome);
  return outcome;
}

// A member of a union can succeed by ignoring keys. If another member names those keys, it is chosen instead.

import { itemsOf } from "../../rules/members.js";
import { Kind, type NodeId, type NodeRef, type Tape } from "../../tape/tape.js";
import { hintedType, itemType, UNHINTED, valueType } from "../types/parts.js";
import { Form, type Shape, unwrapLazy } from "../types/shape.js";
import type { AnyType } from "../types/type.js";
import { hintOf } from "../validators/schema-hint.js";
import { Failure } from "./faults.js";
import type { Reader } from "./reader.js";
import { type NamedKey, narrowedShape, rejects, scoreKeys } from "./union-score.js";

/** What a member of a union does with the keys in and below a collection, each given by {@link KeyCoverage.idOf}. */
interface Coverage {
  readonly type: AnyType;
  readonly ignored: Set<string>;
  readonly named: Set<string>;
  /** The keys whose values an enum or a literal does not list, and whether each is in the top mapping. */
  readonly conflicts: [id: string, isTop: boolean][];
}

/** The shape that says which keys a type reads. There is none behind a decoder, or a validator with no hint. */
function shapeOf({ context }: Reader, type: AnyType): Shape | undefined {
  if (context.hasDecoder(type)) return undefined;
  const { shape } = unwrapLazy(type);
  const known = shape.form === Form.Validator ? hintedType(hintOf(shape.validator)).shape : shape;
  return known === UNHINTED.shape ? undefined : known;
}

/** Whether a key's type is an enum or a literal that does not list its value. */
function isUnlisted(reader: Reader, { type, member }: NamedKey): boolean {
  const shape = shapeOf(reader, type);
  if (shape?.form !== Form.Hinted) return shape?.form === Form.Enum && rejects(reader, type, member);
  if (!shape.hint.listsValues) return false;
  const { tape, node } = member.tape.resolve(member.value);
  return tape.isCollection(node) || rejects(reader, hintedType(shape.hint), member);
}

/** Scores the members of one union on all the mappings in one collection. */
class KeyCoverage {
  private readonly tapes: Tape[] = [];

  constructor(
    private readonly reader: Reader,
    private readonly node: NodeId,
  ) {}

  /** The coverage of a member. For one that is itself a union, it is that of its best member. */
  of(type: AnyType): Coverage {
    const shape = shapeOf(this.reader, type);
    const inner = shape?.form === Form.Union ? shape.members.map(this.of, this) : [];
    const [best] = inner.filter((own) => own.named.size > 0 && !isRuledOut(own, own)).sort(byIgnored);
    return best === undefined ? this.walk(type) : { ...best, type };
  }

  private idOf(tape: Tape, node: NodeId): string {
    if (!this.tapes.includes(tape)) this.tapes.push(tape);
    return `${this.tapes.indexOf(tape)}:${node}`;
  }

  /** Visits each collection once. It stops at the unions below, which choose their own members. */
  private walk(top: AnyType): Coverage {
    const { reader } = this;
    const coverage: Coverage = { type: top, ignored: new Set(), named: new Set(), conflicts: [] };
    const seen = new Set<string>();
    const pending: [AnyType | undefined, NodeRef][] = [[top, reader.ref(this.node)]];
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      const [type, { tape, node }] = next;
      let shape = type !== undefined && tape.isCollection(node) ? shapeOf(reader, type) : undefined;
      if (shape === undefined || seen.has(this.idOf(tape, node))) continue;
      seen.add(this.idOf(tape, node));
      if (tape.kindOf(node) === Kind.Sequence) {
        for (const [index, item] of itemsOf(tape, node).entries())
          pending.push([itemType(shape, index), tape.resolve(item)]);
        continue;
      }
      const members = reader.forTape(tape).membersAt(node);
      if (shape.form === Form.Hinted) shape = narrowedShape(reader, shape, members);
      const score =
        shape.form === Form.Struct || shape.form === Form.Hinted ? scoreKeys(reader, shape, members) : undefined;
      for (const member of score?.ignored ?? []) coverage.ignored.add(this.idOf(member.tape, member.key));
      for (const key of score?.named ?? []) {
        const id = this.idOf(key.member.tape, key.member.key);
        coverage.named.add(id);
        if (isUnlisted(reader, key)) coverage.conflicts.push([id, seen.size === 1]);
        if (shape.form === Form.Struct) pending.push([key.type, key.member.tape.resolve(key.member.value)]);
      }
      if (shape.form !== Form.Struct)
        for (const member of members)
          pending.push([valueType(shape, member.name ?? ""), member.tape.resolve(member.value)]);
    }
    return coverage;
  }
}

const byIgnored = (a: Coverage, b: Coverage): number => a.ignored.size - b.ignored.size;

/** Whether `candidate` has a conflict in the top mapping, or at a key that `other` also names. */
const isRuledOut = (candidate: Coverage, other: Coverage): boolean =>
  candidate.conflicts.some(([id, isTop]) => isTop || other.named.has(id));

/**
 * The outcome of a union, given the `outcomes` of its candidates up to the first that succeeded. That one is kept
 * unless others ignore fewer keys and name a key that it ignored. Then the value or failure of the best of those is
 * returned.
 */
export function bestMember(reader: Reader, candidates: readonly AnyType[], outcomes: unknown[], node: NodeId): unknown {
  const coverage = new KeyCoverage(reader, node);
  const first = coverage.of(candidates[outcomes.length - 1]);
  const all = first.ignored.size === 0 ? [] : candidates.map(coverage.of, coverage).sort(byIgnored);
  const better = all.filter(
    (other) =>
      byIgnored(other, first) < 0 && !isRuledOut(other, first) && [...first.ignored].some((id) => other.named.has(id)),
  );
  let failure: Failure | undefined;
  for (const other of better.filter((own) => byIgnored(own, better[0]) === 0)) {
    const outcome = outcomes[candidates.indexOf(other.type)] ?? reader.read(other.type, node);
    if (!(outcome instanceof Failure) || reader.context.scope.hasBrokenCycle) return outcome;
    failure ??= outcome;
  }
  return failure ?? outcomes.at(-1);
}

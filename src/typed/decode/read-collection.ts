// Lists, records and maps. An item that fails is left out of the partial value, as go-yaml leaves it out.

import { isDate } from "../../input/classes.js";
import { setOwn } from "../../input/own-keys.js";
import { fingerprint, stringIdentity } from "../../rules/keys.js";
import { type Member, membersOf, ownMember } from "../../rules/members.js";
import { mergeKeysOf } from "../../rules/merge.js";
import { fullTag } from "../../schema/tag-names.js";
import { firstChild, Kind, type NodeId } from "../../tape/tape.js";
import { expected, itemCount } from "../types/describe.js";
import { absentValue, NONE } from "../types/empty.js";
import { acceptedKinds } from "../types/forms.js";
import { hintedType, itemType } from "../types/parts.js";
import { type EntriesShape, Form, type HintedShape, type ListShape } from "../types/shape.js";
import type { AnyType } from "../types/type.js";
import { ValueKind } from "../validators/value-kinds.js";
import { Failure, type Fault, underItem, underMember } from "./faults.js";
import { ignoredKeyFault, sameKey, unnamedKey } from "./key-faults.js";
import { hasNoValue } from "./overlay.js";
import type { Reader } from "./reader.js";
import { narrowedShape } from "./union-score.js";

/** Reads `t.array`, `t.tuple` and the lists in a validator's input. */
export function readList(reader: Reader, type: AnyType, shape: ListShape | HintedShape, node: NodeId): unknown {
  const { tape, context } = reader;
  if (tape.kindOf(node) !== Kind.Sequence) return reader.mismatch(type, node);
  if (shape.form === Form.Tuple && tape.childrenOf(node).length !== shape.items.length)
    return wrongLength(reader, type, node);
  const list: unknown[] = reader.open([]);
  let faults: Fault[] | undefined;
  const everyItem = shape.form === Form.Array ? shape.items[0] : undefined;
  const end = tape.after(node);
  for (let item = firstChild(node), index = 0; item < end; item = tape.after(item), index++) {
    const value = reader.read(everyItem ?? (itemType(shape, index) as AnyType), item);
    if (value instanceof Failure) {
      faults = context.pushFault(faults, underItem(reader.ref(item), index, value.faults));
      if (shape.form !== Form.Array || value.partial !== undefined) list.push(value.partial);
    } else list.push(value);
  }
  return faults === undefined ? list : new Failure(faults, list);
}

function wrongLength(reader: Reader, type: AnyType, node: NodeId): Failure {
  const reason = `expected ${expected(type)}, found ${itemCount(reader.tape.childrenOf(node).length)}`;
  return reader.fail(node, { code: "wrong-type", reason }, true);
}

/** Under `emptyAsMissing`, an entry with no value stays. It has its type's default, or null, or a mapping with no keys. */
function readEntry(reader: Reader, type: AnyType, node: NodeId): unknown {
  if (!hasNoValue(reader.tape.resolve(node))) return reader.read(type, node);
  const [absent, kinds] = [absentValue(type), acceptedKinds(type)];
  if (absent !== NONE && absent !== undefined) return absent;
  if (kinds & ValueKind.Null) return reader.read(type, node);
  if (kinds & ValueKind.Mapping) return reader.readNoKeys(type, node);
  return absent === NONE ? reader.read(type, node) : undefined;
}

/** Reads `t.record` and the mappings in a validator's input. */
export function readRecord(
  reader: Reader,
  given: EntriesShape | HintedShape,
  node: NodeId,
  members: readonly Member[],
): unknown {
  const { context } = reader;
  const shape = given.form === Form.Hinted ? narrowedShape(reader, given, members) : given;
  const hint = shape.form === Form.Hinted ? shape.hint : undefined;
  const everyValue = shape.form === Form.Hinted ? undefined : shape.value;
  const known = hint?.ignoresOtherKeys ? hint.keys : undefined;
  const record: Record<string, unknown> = reader.open({});
  let faults: Fault[] | undefined;
  for (let index = 0; index < members.length; index++) {
    const member = members[index];
    const { name } = member;
    if (name === undefined) {
      context.scope.hasGap = true;
      faults = context.pushFault(faults, unnamedKey(member));
      continue;
    }
    const fault = known?.has(name) === false ? ignoredKeyFault(reader, member, known, members) : undefined;
    if (fault !== undefined) faults = context.pushFault(faults, fault);
    const type = everyValue ?? hintedType(hint?.forKey(name));
    const inner = reader.forTape(member.tape);
    const value = context.options.emptyAsMissing
      ? readEntry(inner, type, member.value)
      : inner.read(type, member.value);
    if (value instanceof Failure) {
      faults = context.pushFault(faults, underMember(member, value.faults));
      if (hint !== undefined || value.partial !== undefined) setOwn(record, name, value.partial);
    } else setOwn(record, name, value);
  }
  if (hint === undefined && (context.settings.maps === "map" || Object.hasOwn(record, "")))
    faults = withSameNames(reader, withRepeats(reader, node, members), faults);
  return faults === undefined ? record : new Failure(faults, record);
}

/** Whether a mapping has a `<<` that merges. */
const merges = ({ context, tape }: Reader, mapping: NodeId): boolean =>
  context.settings.merge && mergeKeysOf(tape, mapping).length > 0;

/** The members, plus the entries dropped for having the same name, which a type may tell apart: `1` and `"1"`. */
function withRepeats(reader: Reader, mapping: NodeId, members: readonly Member[]): readonly Member[] {
  const { tape } = reader;
  const keys = tape.keysOf(mapping);
  if (keys.length === members.length || merges(reader, mapping)) return members;
  const names = new Set(members.map((member) => member.name));
  return keys.map((key) => ownMember(tape, key)).filter((member) => names.has(member.name));
}

/**
 * Adds faults for keys that `checkKeys` allows but that collide in a record: empty keys, and `1` and `"1"` in a `Map`.
 */
function withSameNames(reader: Reader, members: readonly Member[], known: Fault[] | undefined): Fault[] | undefined {
  let faults = known;
  const firstUses = new Map<unknown, Member>();
  for (const member of reader.builder.settings.uniqueKeys ? members : []) {
    const first = firstUses.get(member.name);
    if (first === undefined) firstUses.set(member.name, member);
    else if (member.name !== undefined) faults = reader.context.pushFault(faults, sameKey(reader, member, first));
  }
  return faults;
}

/** The entries of a mapping, or of the one-key mappings that an `!!omap` lists. */
function pairsAt(reader: Reader, node: NodeId): readonly Member[] | undefined {
  if (reader.tape.kindOf(node) === Kind.Mapping)
    return merges(reader, node)
      ? membersOf(reader.tape, node, reader.context.settings)
      : withRepeats(reader, node, reader.membersAt(node));
  if (reader.tagOf(node) !== fullTag("!!omap")) return undefined;
  return reader.tape.childrenOf(node).flatMap((item) => {
    const pair = reader.tape.resolve(item);
    return reader.forTape(pair.tape).membersAt(pair.node);
  });
}

/** Reads `t.map`. Keys that differ as text may be equal once typed, as `1` and `0x1` are. */
export function readMap(
  reader: Reader,
  type: AnyType,
  shape: EntriesShape,
  node: NodeId,
  given: readonly Member[] | undefined,
): unknown {
  const members = given === undefined ? pairsAt(reader, node) : withRepeats(reader, node, given);
  if (members === undefined) return reader.mismatch(type, node);
  const map = reader.open(new Map<unknown, unknown>());
  const firstUses = new Map<unknown, { member: Member; key: unknown }>();
  let faults: Fault[] | undefined;
  for (const member of members) {
    const inner = reader.forTape(member.tape);
    let key = inner.read(shape.key as AnyType, member.key);
    let value = reader.context.options.emptyAsMissing
      ? readEntry(inner, shape.value, member.value)
      : inner.read(shape.value, member.value);
    if (key instanceof Failure) faults = reader.context.pushFault(faults, underMember(member, key.faults));
    if (value instanceof Failure) {
      faults = reader.context.pushFault(faults, underMember(member, value.faults));
      value = value.partial;
      if (value === undefined) continue;
    }
    if (key instanceof Failure) continue;
    const identity = identityOf(key, member);
    const first = firstUses.get(identity);
    if (first !== undefined) {
      // A key from `<<` never overrides an earlier key that has the same typed value.
      if (member.via !== undefined) continue;
      // The builder's `uniqueKeys` is off if `checkKeys` has reported repeats. Those are not reported again.
      const isUnreported =
        reader.builder.settings.uniqueKeys || member.name === undefined || member.name !== first.member.name;
      if (first.member.via === undefined && isUnreported && reader.context.settings.uniqueKeys)
        faults = reader.context.pushFault(faults, sameKey(reader, member, first.member));
      key = first.key;
    }
    firstUses.set(identity, { member, key });
    map.set(key, value);
  }
  return faults === undefined ? map : new Failure(faults, map);
}

/** A value that is the same for equal keys, since a `Map` itself compares objects by identity. */
function identityOf(key: unknown, member: Member): unknown {
  if (typeof key === "string") return stringIdentity(key);
  if (typeof key !== "object" || key === null) return key;
  return isDate(key) ? `@${key.getTime()}` : `{${fingerprint(member.tape.resolve(member.key))}`;
}

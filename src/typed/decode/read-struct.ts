import { setOwn } from "../../input/own-keys.js";
import type { Member } from "../../rules/members.js";
import { Merger, mergedSources } from "../../rules/merge.js";
import type { NodeId, NodeRef } from "../../tape/tape.js";
import { printable, quoted } from "../../text/display.js";
import { nearest } from "../../text/nearest.js";
import { expected } from "../types/describe.js";
import { isSectionOfDefaults, missingValue, NONE, newInstance } from "../types/empty.js";
import type { FieldTable, StructField } from "../types/field-table.js";
import { Form, type StructShape } from "../types/shape.js";
import { validate } from "../validators/standard.js";
import { Failure, type Fault, type SingleFault, underMember } from "./faults.js";
import { ignoredKeyFault, missingKey, sameKey, unnamedKey } from "./key-faults.js";
import type { Reader } from "./reader.js";

/** For each field its member, or for an inline field all its members. */
type Assignment = (Member | Member[] | undefined)[];

function missingField(reader: Reader, table: FieldTable, field: StructField, members: readonly Member[]): SingleFault {
  if (field.modifiers.omitEmpty !== undefined)
    return missingKey(field.key, "Its type has no empty value, so it needs default() or optional() as well.");
  const { shape } = field;
  const fault = missingKey(field.key, () => {
    const unknownKeys = members
      .map((member) => member.name ?? "")
      .filter((name) => reader.context.fieldFor(table, name) === undefined);
    const misspelt = nearest(field.key, unknownKeys);
    if (misspelt !== undefined) return `Is ${quoted(misspelt)} a misspelling of it?`;
    const [issue] = (shape.form === Form.Validator && validate(shape.validator, undefined).issues) || [];
    return issue && printable(issue.message);
  });
  const isVague = shape.form >= Form.Unknown && shape.form !== Form.Union;
  return isVague ? fault : { ...fault, reason: `${fault.reason}: expected ${expected(field.type)}` };
}

/** Decides between two spellings of one field under `looseKeys`: own before merged, then exact before loose. */
const rankOf = (member: Member, field: StructField): number =>
  (member.via === undefined ? 2 : 0) + (member.name === field.key ? 1 : 0);

/** Gives each member to its field, and returns what is wrong with the keys. */
function assignMembers(
  reader: Reader,
  table: FieldTable,
  members: readonly Member[],
  assigned: Assignment,
): Fault[] | undefined {
  const { context } = reader;
  let faults: Fault[] | undefined;
  for (const member of members) {
    if (member.name === undefined) {
      faults = context.pushFault(faults, unnamedKey(member));
      continue;
    }
    const field = context.fieldFor(table, member.name) ?? table.rest;
    let unknown = field === undefined ? member : undefined;
    if (field !== undefined) {
      const earlier = assigned[field.index];
      if (earlier === undefined) assigned[field.index] = field.isInline ? [member] : member;
      else if (Array.isArray(earlier)) earlier.push(member);
      else {
        const lead = rankOf(member, field) - rankOf(earlier, field);
        if (lead >= 0) assigned[field.index] = member;
        if (member.via !== undefined || earlier.via !== undefined) continue;
        if (lead !== 0) unknown = lead > 0 ? earlier : member;
        else if (context.settings.uniqueKeys) faults = context.pushFault(faults, sameKey(reader, member, earlier));
      }
    }
    const fault = unknown && ignoredKeyFault(reader, unknown, table.byKey, members);
    if (fault !== undefined) faults = context.pushFault(faults, fault);
  }
  return faults;
}

/** Reads an inline field from the members that it was given. */
function readInline(reader: Reader, field: StructField, node: NodeId, members: readonly Member[]): unknown {
  const { modifiers } = field;
  if (members.length === 0) {
    const missing = missingValue(field.shape, modifiers);
    if (missing !== NONE) return missing;
    if (modifiers.nullable) return null;
    if (field.isMerged && modifiers.omitEmpty !== undefined) return undefined;
  }
  return reader.read(field.type, node, members);
}

/** Reads a field written as `<<: *name`. With none of its keys overridden, it is the same object as the anchor's. */
function readMerged(
  reader: Reader,
  field: StructField,
  node: NodeId,
  sources: NodeRef[],
  own: readonly Member[],
): unknown {
  const table = reader.context.fieldTables.of(field.shape as StructShape);
  const isKnown = ({ name }: Member): boolean =>
    name !== undefined && (reader.context.fieldFor(table, name) ?? table.rest) !== undefined;
  const used = new Map<NodeRef, Member[]>();
  let isWhole = own.every((member) => member.via !== undefined);
  for (const via of sources) {
    const source = via.tape.resolve(via.node);
    const all = reader.forTape(source.tape).membersAt(source.node);
    const known = all.filter(isKnown);
    if (known.length === 0 && (all.length > 0 || sources.length > 1)) continue;
    used.set(via, known);
    if (known.length < all.length && reader.context.scope.knownFields) isWhole = false;
  }
  const [only] = used.keys();
  if (isWhole && used.size === 1) return reader.forTape(only.tape).read(field.type, only.node);
  const members = new Map(own.map((member) => [member.name, member]));
  new Merger(members).merge(
    Array.from(used, ([via, known]) => known.map((member) => [member.name, { ...member, via }] as const)),
  );
  return readInline(reader, field, node, [...members.values()]);
}

/** Whether a field leaves a key from `<<` to a merged `omitEmpty` field that also has it, as in goccy/go-yaml. */
function isLeftToMerged(reader: Reader, table: FieldTable, field: StructField, member: Member): boolean {
  if (!field.modifiers.optional && field.modifiers.omitEmpty === undefined) return false;
  return table.merged.some(
    ({ modifiers, shape }) =>
      modifiers.omitEmpty !== undefined &&
      reader.context.fieldFor(reader.context.fieldTables.of(shape as StructShape), member.name as string) !== undefined,
  );
}

/** Reads `t.struct`. The value's keys are in the order of the fields. */
export function readStruct(
  reader: Reader,
  shape: StructShape,
  node: NodeId,
  given: readonly Member[] | undefined,
): unknown {
  const { context } = reader;
  const table = context.fieldTables.of(shape);
  const { fields } = table;
  const members = given ?? reader.membersAt(node);
  const assigned: Assignment = new Array(fields.length);
  let faults = assignMembers(reader, table, members, assigned);
  const object = reader.open(newInstance(shape));
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index];
    const member = assigned[index] as Member | undefined;
    let value: unknown;
    if (field.isMerged) {
      // The `<<` of a mapping belongs to its outermost struct.
      const sources = given === undefined && context.settings.merge ? mergedSources(reader.tape, node) : [];
      value = readMerged(reader, field, node, sources, (assigned[index] as Member[] | undefined) ?? []);
    } else if (field.isInline) {
      // Going through `readInline` would cost a stack frame for each level of nesting.
      const own = assigned[index] as Member[] | undefined;
      value = own === undefined ? readInline(reader, field, node, []) : reader.read(field.type, node, own);
    } else if (member !== undefined && (member.via === undefined || !isLeftToMerged(reader, table, field, member)))
      value = reader.forTape(member.tape).read(field.type, member.value);
    else if (field.isOptional) continue;
    else {
      value = missingValue(field.shape, field.modifiers);
      if (value === NONE && isSectionOfDefaults(field.shape)) value = reader.readNoKeys(field.type, node);
      if (value === NONE || value instanceof Failure) {
        // If the key is only misspelt, that has been reported, so do not also report it as missing.
        const isMisspelt = members.some(
          (own) =>
            own.name !== undefined &&
            (context.fieldFor(table, own.name) ?? table.rest) === undefined &&
            context.misspeltKeys?.meantBy(own, table.byKey, members) === field.key,
        );
        if (!isMisspelt) faults = context.pushFault(faults, missingField(reader, table, field, members));
        continue;
      }
    }
    if (value instanceof Failure) {
      const group = field.isInline ? { faults: value.faults } : underMember(member as Member, value.faults);
      faults = context.pushFault(faults, group);
      value = value.partial;
    }
    if (value !== undefined) setOwn(object, field.name, value);
  }
  return faults === undefined ? object : new Failure(faults, object);
}

// Finds the place in the text of each issue that a validator raises.

import { cached } from "../../input/cached.js";
import { itemsOf, type Member } from "../../rules/members.js";
import { shortTag } from "../../schema/tag-names.js";
import { Tagged } from "../../schema/tagged.js";
import { Kind, type NodeId } from "../../tape/tape.js";
import { quoted } from "../../text/display.js";
import { described, either } from "../types/describe.js";
import { looseKey, type StructField } from "../types/field-table.js";
import { itemType, UNHINTED, valueType } from "../types/parts.js";
import { Form, type Shape, unwrapLazy } from "../types/shape.js";
import type { AnyType } from "../types/type.js";
import type { SchemaHint } from "../validators/schema-hint.js";
import { type Issue, keyOf, ThrownIssue } from "../validators/standard.js";
import { ValueKind } from "../validators/value-kinds.js";
import { type Fault, type FaultGroup, MORE_FAULTS, underItem, underMember } from "./faults.js";
import { atKey, missingKey, unknownKey } from "./key-faults.js";
import type { Reader } from "./reader.js";
import { collectionKind } from "./union-score.js";

/** An issue with the extra properties by which libraries say where it is. */
interface RichIssue extends Issue {
  /** Zod's unknown keys. */
  readonly keys?: unknown;
  /** The known keys, for suggestions when the validator has no {@link SchemaHint}. */
  readonly known?: readonly string[];
  /** A suggestion, which the commands' JSON Schemas give. */
  readonly hint?: unknown;
  /** Zod's `invalid_key`. */
  readonly code?: unknown;
  /** Valibot's `never` and ArkType's `removed`, for an unknown key. */
  readonly expected?: unknown;
  /** Zod's issues with each member of a union. */
  readonly errors?: readonly (readonly RichIssue[])[];
}

/** How far an issue's path has been followed. */
class IssueLocator {
  readonly groups: Omit<FaultGroup, "faults">[] = [];
  /** The entry whose value this is. */
  member: Member | undefined = undefined;
  /** The hint of the mapping that holds `member`. */
  outerHint: SchemaHint | undefined = undefined;

  constructor(
    public reader: Reader,
    public node: NodeId,
    /** The type at this place, if known. A check's issue paths use its field names, not the keys in the text. */
    public type: AnyType | undefined,
  ) {}

  get hint(): SchemaHint | undefined {
    return this.type?.shape.form === Form.Hinted ? this.type.shape.hint : undefined;
  }

  get kind(): Kind {
    return this.reader.tape.kindOf(this.node);
  }

  /** Takes one step of the path. If the text has nothing there, it returns the missing key. */
  follow(step: unknown): string | undefined {
    let name = String(step);
    const shape = this.type && this.shapeFor(this.type, name);
    const field = shape && this.fieldOf(shape, name);
    if (field?.isInline) {
      this.type = field.type;
      return undefined;
    }
    name = field?.key ?? name;
    if (this.kind === Kind.Sequence) {
      const index = Number(name);
      const item = itemsOf(this.reader.tape, this.node)[index];
      if (item === undefined) return name;
      this.groups.push(underItem(this.reader.ref(item), index, []));
      [this.member, this.type] = [undefined, shape && itemType(shape, index)];
      this.enter(this.reader, item);
      return undefined;
    }
    const member = this.memberNamed(name) ?? this.memberLike(shape, field === undefined ? step : name);
    if (member === undefined) return name;
    this.groups.push(underMember(member, []));
    [this.member, this.outerHint] = [member, this.hint];
    this.type = field?.type ?? (shape && valueType(shape, name));
    this.enter(this.reader.forTape(member.tape), member.value);
    return undefined;
  }

  memberNamed(name: string): Member | undefined {
    return this.index("name", (member) => member.name)?.get(name);
  }

  /** A fault here, wrapped in the steps that led here. */
  wrap(fault: Fault): Fault {
    return this.groups.reduceRight((inner, group) => ({ ...group, faults: [inner] }), fault);
  }

  /** The member that a loose key, or the typed key of a map, stands for. */
  private memberLike(shape: Shape | undefined, key: unknown): Member | undefined {
    const { reader } = this;
    if (shape?.form === Form.Struct && reader.context.looseKeys)
      return this.index("loose", (member) => looseKey(member.name ?? ""))?.get(looseKey(String(key)));
    const keyType = shape?.form === Form.Map ? shape.key : undefined;
    if (keyType === undefined && reader.context.settings.maps !== "map") return undefined;
    const typedKey = ({ tape, key: at }: Member): unknown =>
      keyType === undefined ? reader.forTape(tape).load(at) : reader.forTape(tape).read(keyType, at);
    return this.index("typed", typedKey)?.get(key);
  }

  /** This mapping's members by some form of their keys, worked out once however many issues lead here. */
  private index(by: "name" | "loose" | "typed", keyOf: (member: Member) => unknown): Map<unknown, Member> | undefined {
    const { reader } = this;
    if (this.kind !== Kind.Mapping) return undefined;
    reader.indexes ??= new Map();
    const build = (): Map<unknown, Member> =>
      new Map(reader.membersAt(this.node).map((member) => [keyOf(member), member]));
    return cached(reader.indexes, `${by} ${this.node}`, build);
  }

  private enter(reader: Reader, written: NodeId): void {
    const { tape, node } = reader.tape.resolve(written);
    if (reader.tape.kindOf(written) === Kind.Alias) this.groups.push({ via: reader.ref(written) });
    this.reader = reader.forTape(tape);
    this.node = node;
  }

  private fieldOf(shape: Shape, name: string): StructField | undefined {
    return shape.form === Form.Struct ? this.reader.context.fieldTables.of(shape).byName.get(name) : undefined;
  }

  /** The shape that has the field `name`. For a union, it prefers a member whose field is present in the text. */
  private shapeFor(type: AnyType, name: string): Shape | undefined {
    const { shape } = unwrapLazy(type);
    if (shape.form !== Form.Union) return shape;
    const shapes = shape.members.map((member) => this.shapeFor(member, name));
    const fieldIn = (inner: Shape | undefined): StructField | undefined => inner && this.fieldOf(inner, name);
    const part = this.kind === Kind.Sequence ? "items" : "value";
    return (
      shapes.find((inner) => fieldIn(inner) && this.memberNamed(fieldIn(inner)?.key ?? "")) ??
      shapes.find((inner) => inner !== undefined && part in inner) ??
      shapes.find(fieldIn)
    );
  }
}

const keysOf = (hint: SchemaHint | undefined): ReadonlySet<string> => hint?.keys ?? new Set();

/** Zod says only "Invalid input" of a union. Its members' issues say what was expected, and where. */
function expandUnionIssue(issue: RichIssue): RichIssue[] {
  if (issue.message !== "Invalid input" || !Array.isArray(issue.errors)) return [issue];
  const isInner = (inner: RichIssue): boolean => (inner.path ?? []).length > 0 || inner.keys !== undefined;
  const entered = issue.errors.filter((issues) => issues.some(isInner));
  if (entered.length === 1)
    return entered[0].flatMap((inner: RichIssue) =>
      expandUnionIssue({ ...inner, path: [...(issue.path ?? []), ...(inner.path ?? [])] }),
    );
  const wanted = issue.errors.flat().map((inner) => !isInner(inner) && inner.expected);
  const isKnown = wanted.length > 0 && wanted.every((name): name is string => typeof name === "string");
  return [isKnown ? { ...issue, message: `${issue.message}: expected ${either(wanted)}` } : issue];
}

function faultsOfIssue(locator: IssueLocator, issue: RichIssue): Fault[] {
  const quote = (): { reason: string; cause: unknown } =>
    locator.reader.quote(String(issue.message), locator.node, issue instanceof ThrownIssue ? issue.cause : undefined);
  const own = typeof issue.hint === "string" ? issue.hint : undefined;
  const steps = Array.from(issue.path ?? []);
  for (const [depth, step] of steps.entries()) {
    const missing = locator.follow(keyOf(step));
    if (missing === undefined) continue;
    const path = [missing, ...steps.slice(depth + 1).map((rest) => String(keyOf(rest)))];
    const at = locator.reader.ref(locator.node);
    const { reason, cause } = quote();
    if (locator.kind === Kind.Mapping) {
      const fault = missingKey(missing, own);
      return [locator.wrap({ ...fault, hint: fault.reason === reason ? own : reason, path })];
    }
    const index = locator.kind === Kind.Sequence && Number.isInteger(Number(missing)) ? [Number(missing)] : [];
    return [locator.wrap({ code: "invalid-value", reason, at, path: index, cause })];
  }

  const { reader, node, member } = locator;
  const { reason, cause } = quote();
  const unknownKeys = (Array.isArray(issue.keys) ? issue.keys : []).flatMap(
    (key) => locator.memberNamed(String(key)) ?? [],
  );
  const known = issue.known ? new Set(issue.known) : keysOf(locator.hint);
  if (unknownKeys.length > 0) return unknownKeys.map((unknown) => locator.wrap(unknownKey(unknown, known)));

  const isKeyStep = (steps.at(-1) as { origin?: unknown } | undefined)?.origin === "key";
  const isUnknown = issue.expected === "removed" || (isKeyStep && issue.expected === "never");
  if (member !== undefined && (isUnknown || isKeyStep || issue.code === "invalid_key")) {
    // The fault is in the key, so the steps into its value are dropped.
    locator.groups.length = locator.groups.findLastIndex((group) => group.holder);
    const fault = isUnknown
      ? unknownKey(member, keysOf(locator.outerHint))
      : atKey(member, { code: "invalid-value", reason });
    return [locator.wrap(fault)];
  }
  const at = reader.ref(node);
  const value = reader.tagOf(node) === undefined ? undefined : reader.load(node);
  if (
    value instanceof Tagged &&
    (locator.type === undefined || locator.type === UNHINTED || locator.hint !== undefined)
  ) {
    // The message names the class `Tagged`, which means nothing to the author of the file.
    const found =
      reader.tape.filler === undefined ? described(value) : `a value with the tag ${quoted(shortTag(value.tag))}`;
    const worded = reason.replace(/(?<=received )\w*Tagged\w*/, () => found);
    const advice = worded === reason ? `Found ${found}.` : undefined;
    return [locator.wrap({ code: "invalid-value", reason: worded, hint: advice, at, cause })];
  }
  // "Found a mapping" does not help if the validator expects a mapping and objects to something else about it.
  const { tape } = reader;
  const helps = !tape.isCollection(node) || ((locator.hint?.kinds ?? ValueKind.Any) & collectionKind(tape, node)) === 0;
  const advice = helps && !/\b(?:received|was|found)\b/.test(reason) ? `Found ${reader.describe(node)}.` : undefined;
  return [locator.wrap({ code: "invalid-value", reason, hint: own ?? advice, at, cause })];
}

/** The faults for the issues that a validator has with the value read from `node`. There is at least one. */
export function faultsOfIssues(reader: Reader, node: NodeId, issues: readonly Issue[], type: AnyType): Fault[] {
  // ArkType's list is a subclass of Array whose methods make more of that class.
  const all =
    issues.length > 0 ? Array.from(issues).flatMap(expandUnionIssue) : [{ message: "the value is not valid" }];
  let faults: Fault[] | undefined;
  for (const issue of all) {
    for (const fault of faultsOfIssue(new IssueLocator(reader, node, type), issue))
      faults = reader.context.pushFault(faults, fault);
    if (faults?.at(-1) === MORE_FAULTS) break;
  }
  return faults ?? [];
}

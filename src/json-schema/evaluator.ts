// Applies a JSON Schema of draft 4, 6, 7, 2019-09 or 2020-12 to a value.

import { cached } from "../input/cached.js";
import { quoted } from "../text/display.js";
import { canonical, constantsOf, limitFault, mismatchOf } from "./assertions.js";
import { ANYTHING, hasWildcard } from "./data.js";
import type { Dialect } from "./dialect.js";
import {
  isKeywords,
  type Keywords,
  listOf,
  type Placed,
  REFERENCES,
  type Registry,
  type Resource,
  SchemaError,
} from "./registry.js";
import { exclusiveKeys, meantBranch, mismatch, missingKey, unknownKey, type Violation } from "./violation.js";

type Step = string | number;

/** The resources that evaluation has passed through, innermost first. */
interface Scope {
  readonly resource: Resource;
  readonly outer: Scope | undefined;
  /** The addresses of those that have dynamic anchors, which are all that a result can depend on. */
  readonly dynamic: string;
}

/** What came of following a reference for one value. It has no `violations` while that is under way. */
interface Outcome {
  readonly depth: number;
  readonly dynamic: string;
  readonly steps: Set<Step> | undefined;
  violations?: Violation[];
  hasWildcard?: boolean;
}

function scopeOf(resource: Resource, outer: Scope | undefined): Scope {
  if (resource === outer?.resource) return outer;
  const known = outer?.dynamic ?? "";
  const isNew = resource.dynamicAnchors.size > 0 && !known.includes(`${resource.uri} `);
  return { resource, outer, dynamic: isNew ? `${known}${resource.uri} ` : known };
}

/** One schema being applied to one value. */
interface Visit {
  readonly schema: Keywords;
  readonly scope: Scope;
  readonly found: Violation[];
  /** The keys or indexes that some keyword has dealt with, if an `unevaluated…` keyword is waiting for them. */
  readonly evaluated: Set<Step> | undefined;
}

const entriesOf = (value: unknown): [string, unknown][] => (isKeywords(value) ? Object.entries(value) : []);

/** The keys that a schema requires, if that is all it does. */
function onlyRequired(schema: unknown): string[] | undefined {
  const isBare =
    isKeywords(schema) && Object.keys(schema).every((key) => /^(?:required|description|title|\$comment)$/.test(key));
  return isBare && listOf(schema.required).length > 0 ? (schema.required as string[]) : undefined;
}

/** Evaluates the schemas of a registry, once they are linked. */
export class Evaluator {
  private readonly declared = new Map<unknown, Map<string, Keywords[]>>();
  /** By schema and value. Each branch of a recursive choice would otherwise look at all that is below it again. */
  private readonly outcomes = new Map<unknown, Map<unknown, Outcome>>();
  /** How many steps into the value evaluation has gone. */
  private depth = 0;
  /** How often a value that stands for anything was met. What depends on one can neither fail nor choose. */
  private wildcards = 0;

  constructor(
    private readonly registry: Registry,
    private readonly dialect: Dialect,
  ) {}

  /** The violations of a value. */
  evaluate({ schema, resource }: Placed, value: unknown): Violation[] {
    this.depth = 0;
    try {
      return this.apply(schema, value, scopeOf(resource, undefined), undefined);
    } finally {
      this.outcomes.clear();
    }
  }

  private apply(schema: unknown, value: unknown, outer: Scope, evaluated: Set<Step> | undefined): Violation[] {
    if (!isKeywords(schema)) return schema === false ? [mismatch([])] : [];
    if (value === ANYTHING) {
      this.wildcards++;
      return [];
    }
    const wrong = mismatchOf(schema, value);
    const mayBeEqual =
      wrong?.isConstant &&
      constantsOf(schema)?.some((each) => typeof each === "object" && each !== null) &&
      hasWildcard(value);
    if (mayBeEqual) this.wildcards++;
    else if (wrong !== undefined) return [wrong];
    const resource = this.registry.resourceOf(schema, outer.resource);
    const waits =
      resource.draft >= 2019 && (schema.unevaluatedProperties !== undefined || schema.unevaluatedItems !== undefined);
    const scope = scopeOf(resource, outer);
    const visit: Visit = { schema, scope, found: [], evaluated: waits ? new Set() : evaluated };
    const fault = limitFault(schema, value, this.dialect);
    if (fault !== undefined) visit.found.push({ message: fault, path: [] });
    this.applyInPlace(visit, value);
    if (Array.isArray(value)) this.applyToItems(visit, value);
    else if (isKeywords(value)) this.applyToEntries(visit, value);
    if (waits) for (const step of visit.evaluated as Set<Step>) evaluated?.add(step);
    return visit.found;
  }

  /** Applies a schema that the value must pass. What it deals with counts even if it fails, so that no echo follows. */
  private require(visit: Visit, schema: unknown, value: unknown): void {
    for (const violation of this.apply(schema, value, visit.scope, visit.evaluated)) visit.found.push(violation);
  }

  /** As {@link require}, for the target of a reference. */
  private follow(visit: Visit, { schema, resource }: Placed, value: unknown): void {
    const scope = scopeOf(this.registry.resourceOf(schema, resource), visit.scope);
    const known = cached(this.outcomes, schema, () => new Map<unknown, Outcome>());
    let outcome = known.get(value);
    const isOpen = outcome !== undefined && outcome.violations === undefined;
    if (isOpen && outcome?.depth === this.depth) throw new SchemaError("its references go round in a loop");
    // A value that contains itself is being checked further up.
    if (isOpen && typeof value === "object") return;
    if (outcome?.violations === undefined || outcome.dynamic !== scope.dynamic || (visit.evaluated && !outcome.steps)) {
      const { wildcards } = this;
      outcome = { depth: this.depth, dynamic: scope.dynamic, steps: visit.evaluated && new Set() };
      known.set(value, outcome);
      outcome.violations = this.apply(schema, value, scope, outcome.steps);
      outcome.hasWildcard = this.wildcards > wildcards;
    } else if (outcome.hasWildcard) this.wildcards++;
    for (const violation of outcome.violations) visit.found.push(violation);
    for (const step of outcome.steps ?? []) visit.evaluated?.add(step);
  }

  private applyToPart(schema: unknown, part: unknown, scope: Scope): Violation[] {
    this.depth++;
    const violations = this.apply(schema, part, scope, undefined);
    this.depth--;
    return violations;
  }

  private requireOfPart(visit: Visit, schema: unknown, step: Step, part: unknown): void {
    visit.evaluated?.add(step);
    for (const violation of this.applyToPart(schema, part, visit.scope))
      visit.found.push({ ...violation, path: [step, ...violation.path] });
  }

  /** Applies a schema that the value may fail. */
  private attempt(
    { scope, evaluated }: Visit,
    schema: unknown,
    value: unknown,
  ): { schema: unknown; violations: Violation[]; steps: Set<Step> | undefined } {
    const steps = evaluated && new Set<Step>();
    return { schema, violations: this.apply(schema, value, scope, steps), steps };
  }

  /** A dynamic reference to a dynamic anchor means the outermost anchor of that name on the way here. */
  private targetOf({ schema, scope }: Visit, keyword: string): Placed | undefined {
    let target = this.registry.targetOf(schema, keyword);
    if (target === undefined || keyword === "$ref") return target;
    const name = keyword === "$recursiveRef" ? "" : String(schema[keyword]).replace(/^[^#]*#?/, "");
    if (this.registry.resourceOf(target.schema, target.resource).dynamicAnchors.get(name) !== target.schema)
      return target;
    for (let each: Scope | undefined = scope; each !== undefined; each = each.outer) {
      const anchored = each.resource.dynamicAnchors.get(name);
      if (anchored !== undefined) target = { schema: anchored, resource: each.resource };
    }
    return target;
  }

  private applyInPlace(visit: Visit, value: unknown): void {
    const { schema, scope, found, evaluated } = visit;
    for (const keyword of REFERENCES) {
      const target = schema[keyword] === undefined ? undefined : this.targetOf(visit, keyword);
      if (target !== undefined) this.follow(visit, target, value);
    }
    for (const each of listOf(schema.allOf)) this.require(visit, each, value);
    if (Array.isArray(schema.anyOf)) this.choose(visit, schema.anyOf, value, false);
    if (Array.isArray(schema.oneOf)) this.choose(visit, schema.oneOf, value, true);
    let { wildcards } = this;
    if (
      schema.not !== undefined &&
      this.apply(schema.not, value, scope, undefined).length === 0 &&
      this.wildcards === wildcards
    ) {
      const keys = isKeywords(value) ? onlyRequired(schema.not) : undefined;
      found.push(keys ? exclusiveKeys(keys) : { message: "this value is not allowed here", path: [], isVague: true });
    }
    if (schema.if === undefined) return;
    ({ wildcards } = this);
    const { violations, steps } = this.attempt(visit, schema.if, value);
    if (violations.length === 0) for (const step of steps ?? []) evaluated?.add(step);
    if (violations.length === 0 && this.wildcards > wildcards) {
      // Either branch may be the one, so what they deal with counts and what they refuse does not.
      for (const branch of evaluated ? [schema.then, schema.else] : []) this.apply(branch, value, scope, evaluated);
    } else this.require(visit, violations.length === 0 ? schema.then : schema.else, value);
  }

  private choose(visit: Visit, schemas: readonly unknown[], value: unknown, onlyOne: boolean): void {
    const { found, evaluated } = visit;
    const { wildcards } = this;
    const attempts: ReturnType<Evaluator["attempt"]>[] = [];
    for (const schema of schemas) {
      attempts.push(this.attempt(visit, schema, value));
      if (!onlyOne && evaluated === undefined && attempts.at(-1)?.violations.length === 0) return;
    }
    let taken: readonly (typeof attempts)[number][] = attempts.filter(({ violations }) => violations.length === 0);
    if (taken.length === 0) {
      const entries = entriesOf(value);
      const [meant, violations] = meantBranch(
        attempts.map((attempt) => {
          const declared = this.propertiesOf(attempt.schema);
          const known = entries.filter(([key]) => declared.has(key));
          const matches = known.filter(([key, part]) =>
            declared.get(key)?.some((own) => constantsOf(own)?.includes(part)),
          );
          return { ...attempt, knownKeys: known.length, matches: matches.map(([key]) => key) };
        }),
        entries.map(([key]) => key),
        typeof value !== "object",
      );
      taken = meant;
      for (const violation of violations) found.push(violation);
    } else if (onlyOne && taken.length > 1 && this.wildcards === wildcards) {
      const keys = taken.map(({ schema }) => (isKeywords(value) ? onlyRequired(schema) : undefined));
      const clash = { message: "fits more than one of its forms, and must fit exactly one", path: [], isVague: true };
      found.push(keys.includes(undefined) ? clash : exclusiveKeys([...new Set(keys.flat() as string[])]));
    }
    for (const { steps } of taken) for (const step of steps ?? []) evaluated?.add(step);
  }

  /** Each key that a schema speaks of under any condition, with the schemas that it gives that key. */
  private propertiesOf(top: unknown): Map<string, Keywords[]> {
    const properties = this.declared.get(top) ?? new Map<string, Keywords[]>();
    if (this.declared.has(top)) return properties;
    this.declared.set(top, properties);
    const targetsOf = (schema: Keywords): unknown[] =>
      REFERENCES.map((keyword) => this.registry.targetOf(schema, keyword)?.schema);
    const schemas = new Set<unknown>([top]);
    for (const schema of schemas) {
      if (!isKeywords(schema)) continue;
      for (const key of listOf(schema.required)) if (!properties.has(key as string)) properties.set(key as string, []);
      for (const [key, own] of entriesOf(schema.properties))
        properties.set(key, [
          ...(properties.get(key) ?? []),
          ...(isKeywords(own) ? [own, ...targetsOf(own)].filter(isKeywords) : []),
        ]);
      const dependent = entriesOf(schema.dependentSchemas).map(([, own]) => own);
      for (const inner of [
        ...targetsOf(schema),
        schema.allOf,
        schema.anyOf,
        schema.oneOf,
        schema.then,
        schema.else,
        dependent,
      ].flat())
        schemas.add(inner);
    }
    return properties;
  }

  private applyToItems(visit: Visit, items: readonly unknown[]): void {
    const { schema, scope, found, evaluated } = visit;
    const { draft } = scope.resource;
    const isTuple = Array.isArray(schema.items);
    const first = listOf(isTuple ? schema.items : draft === 2020 ? schema.prefixItems : undefined);
    const rest = isTuple ? schema.additionalItems : schema.items;
    for (const [index, item] of items.entries()) {
      if (index >= first.length && rest === false) {
        found.push({ message: `must NOT have more than ${first.length} items`, path: [index] });
        return;
      }
      if (index < first.length || rest !== undefined)
        this.requireOfPart(visit, index < first.length ? first[index] : rest, index, item);
    }
    if (schema.contains !== undefined) {
      const matches = [...items.keys()].filter(
        (index) => this.applyToPart(schema.contains, items[index], scope).length === 0,
      );
      const { minContains: least = 1, maxContains: most = Infinity } = (draft >= 2019 ? schema : {}) as Record<
        string,
        number
      >;
      if (matches.length < least) found.push({ message: `must contain at least ${least} valid item(s)`, path: [] });
      if (matches.length > most && matches.filter((index) => !hasWildcard(items[index])).length > most)
        found.push({ message: `must contain no more than ${most} valid item(s)`, path: [] });
      if (draft === 2020) for (const index of matches) evaluated?.add(index);
    }
    const places = new Map<string, number>();
    for (const [index, item] of schema.uniqueItems === true ? items.entries() : []) {
      const earlier = places.get(canonical(item));
      if (earlier === undefined) places.set(canonical(item), index);
      else if (hasWildcard(item)) this.wildcards++;
      else found.push({ message: `must NOT repeat item ${earlier}`, path: [index] });
    }
    if (draft < 2019 || schema.unevaluatedItems === undefined) return;
    for (const [index, item] of items.entries())
      if (!evaluated?.has(index)) this.requireOfPart(visit, schema.unevaluatedItems, index, item);
  }

  private applyToEntries(visit: Visit, mapping: Keywords): void {
    const { schema, scope, found, evaluated } = visit;
    const isModern = scope.resource.draft >= 2019;
    const has = (key: unknown): boolean => Object.hasOwn(mapping, key as string);
    const properties = isKeywords(schema.properties) ? schema.properties : {};
    const patterns = entriesOf(schema.patternProperties);
    const refuse = (key: string, known: Iterable<string>): void => {
      evaluated?.add(key);
      found.push(unknownKey(key, known));
    };
    for (const key of listOf(schema.required)) if (!has(key)) found.push(missingKey(key as string));
    for (const [key, part] of Object.entries(mapping)) {
      const own = patterns.filter(([pattern]) => this.dialect.patternOf(pattern)(key)).map(([, each]) => each);
      if (Object.hasOwn(properties, key)) own.push(properties[key]);
      const isBadName =
        schema.propertyNames !== undefined && this.applyToPart(schema.propertyNames, key, scope).length > 0;
      if (isBadName || (own.length === 0 && schema.additionalProperties === false))
        refuse(key, Object.keys(properties));
      else
        for (const each of own.length > 0 || schema.additionalProperties === undefined
          ? own
          : [schema.additionalProperties])
          this.requireOfPart(visit, each, key, part);
    }
    const tables = [schema.dependencies, ...(isModern ? [schema.dependentRequired, schema.dependentSchemas] : [])];
    for (const [key, needs] of tables.flatMap(entriesOf).filter(([key]) => has(key))) {
      if (!Array.isArray(needs)) this.require(visit, needs, mapping);
      else for (const other of needs) if (!has(other)) found.push(missingKey(other, `It goes with ${quoted(key)}.`));
    }
    if (!isModern || schema.unevaluatedProperties === undefined) return;
    // A key that some condition allows may be left over only because of another mistake in this mapping.
    const hasMistake = found.some(({ path }) => path.length <= 1);
    for (const [key, part] of Object.entries(mapping)) {
      if (evaluated?.has(key) || (hasMistake && this.propertiesOf(schema).has(key))) continue;
      if (schema.unevaluatedProperties === false)
        refuse(
          key,
          [...this.propertiesOf(schema).keys()].filter((known) => known !== key),
        );
      else this.requireOfPart(visit, schema.unevaluatedProperties, key, part);
    }
  }
}

// Runs validators and checks. A validator's input is read by the usual reader, with its hints standing in for types.

import { isPlainObject } from "../../input/classes.js";
import type { NodeId } from "../../tape/tape.js";
import { itemCount } from "../types/describe.js";
import { breachOf } from "../types/limits.js";
import { hintedType } from "../types/parts.js";
import type { AnyType } from "../types/type.js";
import { ignoredKeys } from "../validators/ignored-keys.js";
import { hintOf, type SchemaHint } from "../validators/schema-hint.js";
import { type StandardSchema, validate } from "../validators/standard.js";
import { Scope } from "./context.js";
import { Failure, type Fault } from "./faults.js";
import { faultsOfIssues } from "./issues.js";
import type { Reader } from "./reader.js";

/** Whether a node is a collection, and has no tag that changes its value. */
export function isOrdinaryCollection(reader: Reader, node: NodeId): boolean {
  if (!reader.tape.isCollection(node)) return false;
  if (reader.tagOf(node) === undefined) return true;
  const value = reader.load(node);
  return (Array.isArray(value) || isPlainObject(value)) && reader.context.settings.tags.length === 0;
}

/** Builds the input for a validator. After a failure, the partial value is still complete unless `scope.hasGap`. */
export function readValidatorInput(reader: Reader, hint: SchemaHint | undefined, node: NodeId, scope: Scope): unknown {
  const { context } = reader;
  const outer = context.scope;
  context.scope = scope;
  try {
    return reader.read(hintedType(hint), node);
  } finally {
    context.scope = outer;
  }
}

/** Reads a node for a validator, and gives the validator's output. */
export function readValidated(reader: Reader, validator: StandardSchema, node: NodeId): unknown {
  const hint = hintOf(validator);
  const { context } = reader;
  const { knownFields } = context.scope;
  // Valibot's JSON Schema does not tell an object that keeps other keys from one that drops them.
  const hintKnowsKeys = hint !== undefined && validator["~standard"].vendor !== "valibot";
  const scope = new Scope(knownFields && hintKnowsKeys, true);
  const input = readValidatorInput(reader, hint, node, scope);
  const failure = input instanceof Failure ? input : undefined;
  if (failure !== undefined && scope.hasGap) return new Failure(failure.faults);
  const verdict = validate(validator, failure === undefined ? input : failure.partial);
  const output = verdict.issues === undefined ? verdict.value : undefined;
  const ignored =
    knownFields && !hintKnowsKeys ? ignoredKeys(validator, failure === undefined ? input : failure.partial) : [];
  const dropped = ignored.filter(({ keys }) => !context.allowsKey(keys[0]));
  if (verdict.issues === undefined && dropped.length === 0)
    return failure === undefined ? output : new Failure(failure.faults, output);
  const faults = faultsOfIssues(reader, node, [...(verdict.issues ?? []), ...dropped], hintedType(hint));
  return new Failure([...(failure?.faults ?? []), ...faults], output);
}

/** A value that has decoded cleanly, or the failure of the type's checks on it. */
export function runChecks(reader: Reader, type: AnyType, node: NodeId, value: unknown): unknown {
  // A value that contains itself is checked where it is complete, and not at the alias inside it.
  if (!type.isChecked || value instanceof Failure || reader.context.scope.cyclic?.has(value)) return value;
  const breach = breachOf(type.modifiers.limits, value);
  if (breach !== undefined) {
    const found = Array.isArray(value) ? itemCount(value.length) : reader.describe(node);
    return reader.fail(node, { code: breach.code, reason: `expected ${breach.expected}, found ${found}` });
  }
  let faults: Fault[] = [];
  for (const { validator, seesNull } of type.modifiers.checks ?? []) {
    if (value === null && type.takesNull && !seesNull) continue;
    const { issues } = validate(validator, value);
    if (issues !== undefined) faults = faults.concat(faultsOfIssues(reader, node, issues, type));
  }
  return faults.length === 0 ? value : new Failure(faults, reader.tape.isCollection(node) ? value : undefined);
}

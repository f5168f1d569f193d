// What a missing key reads as, and which values `omitEmpty` leaves out. The two agree, so that nothing is lost.

import { classOf, isBytes, isDate, isMap, isPlainObject, isSet } from "../../input/classes.js";
import { setOwn } from "../../input/own-keys.js";
import { validate } from "../validators/standard.js";
import { FORMS } from "./forms.js";
import { breachOf } from "./limits.js";
import { Form, type Modifiers, type Shape, type StructShape, unwrapLazy } from "./shape.js";
import type { AnyType } from "./type.js";

/** Stands for the value of a key that must not be missing, or the empty value of a type that has none. */
export const NONE: unique symbol = /* @__PURE__ */ Symbol("none");

/** The objects made as the empty values of structs. They can be compared field by field, whatever their class. */
const emptyStructs = /* @__PURE__ */ new WeakSet<object>();

/** The object that a struct's fields are assigned to. */
export const newInstance = ({ into }: StructShape): Record<string, unknown> =>
  into === undefined ? {} : (new into() as Record<string, unknown>);

/** A field of an object. What it only inherits from `Object`, such as `constructor`, is no field. */
export function fieldValue(object: object, name: string): unknown {
  const inherited = name in Object.prototype && !Object.hasOwn(object, name);
  return inherited ? undefined : (object as Record<string, unknown>)[name];
}

/** What a missing key reads as: a value, `undefined` to leave the field out, or {@link NONE}. */
export function missingValue(shape: Shape, modifiers: Modifiers): unknown {
  if (modifiers.default !== undefined) return modifiers.default();
  if (modifiers.optional || modifiers.skip) return undefined;
  if (shape.form === Form.Validator) {
    const verdict = validate(shape.validator, undefined);
    if (verdict.issues === undefined) return verdict.value;
  }
  return modifiers.omitEmpty === undefined ? NONE : emptyValue(shape, modifiers, []);
}

function emptyPart(type: AnyType, outer: readonly Shape[]): unknown {
  const { shape, modifiers } = unwrapLazy(type);
  const missing = missingValue(shape, { ...modifiers, omitEmpty: undefined });
  return missing === NONE ? emptyValue(shape, modifiers, outer) : missing;
}

/** Go's zero value. */
function emptyValue(shape: Shape, modifiers: Modifiers, outer: readonly Shape[]): unknown {
  if (modifiers.nullable) return null;
  if (outer.includes(shape)) return NONE;
  const part = (type: AnyType): unknown => emptyPart(type, [...outer, shape]);
  switch (shape.form) {
    case Form.Enum:
      return shape.values.find((value) => !value) ?? NONE;
    case Form.Tuple: {
      const items = shape.items.map(part);
      return items.includes(NONE) ? NONE : items;
    }
    case Form.Union: {
      const empties = shape.members.map(part).filter((value) => value !== NONE);
      return empties.length === 0 ? NONE : empties[0];
    }
    case Form.Struct: {
      const object = newInstance(shape);
      emptyStructs.add(object);
      for (const [name, type] of shape.fields) {
        const value = part(type);
        if (value === NONE) return NONE;
        if (value !== undefined) setOwn(object, name, value);
      }
      return object;
    }
    case Form.Validator: {
      const passes = (value: unknown): boolean => validate(shape.validator, value).issues === undefined;
      const empties = [null, "", 0, false, [], {}].filter(passes);
      return empties.length === 0 ? NONE : empties[0];
    }
    default: {
      const empty = FORMS[shape.form]?.empty;
      return empty === undefined || breachOf(modifiers.limits, empty()) ? NONE : empty();
    }
  }
}

/** Whether a value equals `empty`, which may hold defaults. Values that cannot be compared count as different. */
function isSame(value: unknown, empty: unknown): boolean {
  if (Object.is(value, empty)) return true;
  if (typeof empty !== "object" || empty === null || classOf(value) !== classOf(empty)) return false;
  if (isDate(empty)) return Number(value) === Number(empty);
  if (isMap(empty) || isSet(empty)) return empty.size === 0 && (value as Set<unknown>).size === 0;
  if (Array.isArray(empty) || isBytes(empty)) {
    const items = value as readonly unknown[];
    const isSameItem = (item: unknown, at: number): boolean => isSame(items[at], item);
    return items.length === empty.length && Array.from(empty).every(isSameItem);
  }
  // An instance of any other class may have private state.
  if (!isPlainObject(empty) && !emptyStructs.has(empty)) return false;
  const names = [...Object.keys(empty), ...Object.keys(value as object)];
  return names.every((name) => isSame(fieldValue(value as object, name), fieldValue(empty, name)));
}

/** Whether `omitEmpty` leaves a value out. By default it must be empty, and equal to what a missing key reads as. */
export function isOmitted(value: unknown, shape: Shape, modifiers: Modifiers): boolean {
  const { omitEmpty } = modifiers;
  if (omitEmpty !== true) return Boolean(omitEmpty?.(value));
  const isEmpty = isSame(value, emptyValue(shape, modifiers, []));
  return isEmpty && isSame(value, missingValue(shape, modifiers));
}

/** Whether a value is the one that its field has by default. */
export const isDefault = (value: unknown, modifiers: Modifiers): boolean =>
  modifiers.default !== undefined && isSame(value, modifiers.default());

/** What a type reads as where there is nothing to read, or {@link NONE}. */
export function absentValue(type: AnyType): unknown {
  const { shape, modifiers } = unwrapLazy(type);
  return missingValue(shape, modifiers);
}

/** Whether a type is a struct that has a default, at some depth, and no field that must be given. */
export function isSectionOfDefaults(shape: Shape, outer: readonly Shape[] = []): boolean {
  if (shape.form !== Form.Struct || outer.includes(shape)) return false;
  let hasDefault = false;
  for (const { shape: inner, modifiers } of shape.fields.map(([, type]) => unwrapLazy(type))) {
    const isOptional = modifiers.optional || modifiers.skip || (modifiers.inline && inner.form !== Form.Struct);
    if (modifiers.default === undefined && isOptional) continue;
    if (
      modifiers.default === undefined &&
      missingValue(inner, modifiers) === NONE &&
      !isSectionOfDefaults(inner, [...outer, shape])
    )
      return false;
    hasDefault = true;
  }
  return hasDefault;
}

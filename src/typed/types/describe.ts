// Types and values in words, for "expected …, found …".

import { isBytes, isDate, isMap, isSet } from "../../input/classes.js";
import { shortTag } from "../../schema/tag-names.js";
import { Tagged } from "../../schema/tagged.js";
import { printable, quoted } from "../../text/display.js";
import { FORMS } from "./forms.js";
import { Form, type IntegerShape, type Shape, unwrapLazy } from "./shape.js";
import type { AnyType } from "./type.js";

const MOST_LISTED = 12;
const LONGEST_NUMBER = 40;

/** `a, b or c`. */
export function either(choices: readonly string[]): string {
  const distinct = [...new Set(choices)];
  if (distinct.length > MOST_LISTED)
    return `${distinct.slice(0, MOST_LISTED).join(", ")} or one of ${distinct.length - MOST_LISTED} more`;
  return distinct.length < 2 ? distinct.join("") : `${distinct.slice(0, -1).join(", ")} or ${distinct.at(-1)}`;
}

/** `1 item`, `2 items`. */
export const itemCount = (count: number): string => `${count} ${count === 1 ? "item" : "items"}`;

/** The integers that a type takes. */
export function rangeOf({ min, max }: IntegerShape): string {
  return max === Infinity ? `an integer of at least ${min}` : `an integer from ${min} to ${max}`;
}

function choicesOf(type: AnyType): string[] {
  const { shape, modifiers } = unwrapLazy(type);
  return modifiers.nullable ? [...ownChoices(shape), "null"] : ownChoices(shape);
}

function ownChoices(shape: Shape): string[] {
  if (shape.form === Form.Union) return shape.members.flatMap(choicesOf);
  if (shape.form === Form.Tuple) return [`a list of ${itemCount(shape.items.length)}`];
  if (shape.form !== Form.Enum) return [FORMS[shape.form]?.words ?? "a value"];
  return shape.values.map((value) => (typeof value === "string" ? quoted(value) : String(value)));
}

/** What a type takes, in words. */
export const expected = (type: AnyType): string => either(choicesOf(type));

/** A value, with its `text` if it was read from a scalar. */
export function described(value: unknown, text?: string): string {
  if (value === null || value === undefined) return text === "" ? "no value (null)" : String(value);
  if (typeof value === "string") return `the string ${quoted(value)}`;
  if (typeof value === "function" || typeof value === "symbol") return `a ${typeof value}`;
  if (typeof value !== "object") {
    const written = text ?? String(value);
    const shown = written.length > LONGEST_NUMBER ? quoted(written) : printable(written);
    return `the ${typeof value === "boolean" ? "boolean" : text === undefined ? typeof value : "number"} ${shown}`;
  }
  if (value instanceof Tagged) return `a value with the tag ${quoted(shortTag(value.tag))}`;
  if (isDate(value)) return Number.isNaN(value.getTime()) ? "an invalid date" : "a date";
  if (Array.isArray(value)) return `a list of ${itemCount(value.length)}`;
  return isBytes(value) ? "bytes" : isMap(value) ? "a Map" : isSet(value) ? "a Set" : "an object";
}

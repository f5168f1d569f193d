// Which members of a union a JavaScript value may belong to, judged by its top level alone.
import { isPlainObject } from "../../input/classes.js";
import { fieldValue } from "../types/empty.js";
import { fits } from "../types/forms.js";
import { Form, type StructShape, unwrapLazy } from "../types/shape.js";
import type { AnyType } from "../types/type.js";
import { validate } from "../validators/standard.js";

/** The cost of an unlikely member, which is more than any count of dropped keys. */
const UNLIKELY = 2 ** 30;

/** How many keys of an object a struct drops. An instance of its class costs less, a wrong `t.enum` value more. */
function structCost({ fields, into }: StructShape, object: object): number {
  let kept = 0;
  for (const [name, type] of fields) {
    const value = fieldValue(object, name);
    if (value === undefined) continue;
    if (type.form === Form.Enum && value !== null && !fits(type.shape, value)) return UNLIKELY;
    kept++;
  }
  if (into !== undefined && object instanceof into) return Object.getPrototypeOf(object) === into.prototype ? -2 : -1;
  const loss = Object.values(object).filter((value) => value !== undefined).length - kept;
  // In a tie, a struct with no class beats one whose class the object does not have.
  return into === undefined ? loss : loss + 0.5;
}

/** How badly a value suits a type: lower is better, and `Infinity` rules it out. */
function costOf(type: AnyType, value: unknown): number {
  const { shape, modifiers } = unwrapLazy(type);
  if (value === null && modifiers.nullable) return 0;
  if (!fits(shape, value)) return Infinity;
  switch (shape.form) {
    case Form.Struct:
      return structCost(shape, value as object);
    case Form.Record:
      return isPlainObject(value) ? 0 : UNLIKELY;
    case Form.Union:
      return Math.min(...shape.members.map((member) => costOf(member, value)));
    case Form.Validator:
      // A validator's output may fail that validator after a transform, so failing does not rule the member out.
      return validate(shape.validator, value).issues === undefined ? 0 : UNLIKELY;
    case Form.Custom:
    case Form.Unknown:
      return UNLIKELY - 1;
    default:
      return 0;
  }
}

/** The members of a union that a value may belong to, the likeliest first. Those that accept anything come late. */
export function candidatesFor(members: readonly AnyType[], value: unknown): AnyType[] {
  return members
    .map((type) => ({ type, cost: costOf(type, value) }))
    .filter(({ cost }) => cost < Infinity)
    .sort((a, b) => a.cost - b.cost)
    .map(({ type }) => type);
}

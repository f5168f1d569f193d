// The keys that a type has, for what must be known of a mapping before it is read.

import { Path } from "../../path/path.js";
import { acceptedKinds } from "../types/forms.js";
import { hintedType, itemType, UNHINTED } from "../types/parts.js";
import { Form, type Shape, type StructShape, unwrapLazy } from "../types/shape.js";
import { type AnyType, Type } from "../types/type.js";
import { hintOf } from "../validators/schema-hint.js";
import { ValueKind } from "../validators/value-kinds.js";
import type { DecodeContext } from "./context.js";

/** The keys of the mappings that a type takes. */
export interface TypeKeys {
  readonly types: Map<string, AnyType>;
  /** The key of each field, by its name in a program. */
  readonly names: Map<string, string>;
  /** The type under any other key, if it is a record. */
  other?: AnyType;
}

/** The shapes that a type may turn out to have. A validator stands for what its JSON Schema says. */
export function shapesOf(type: AnyType): Shape[] {
  const { shape } = unwrapLazy(type);
  if (shape.form === Form.Union) return shape.members.flatMap(shapesOf);
  return [shape.form === Form.Validator ? hintedType(hintOf(shape.validator)).shape : shape];
}

/** The `ValueKind`s that a type, or a part of a validator's input, takes. */
export const kindsOf = (type: AnyType): number =>
  type.shape.form === Form.Hinted ? type.shape.hint.kinds : acceptedKinds(type);

/** The keys of a type. */
export function keysOf(type: AnyType, context: DecodeContext): TypeKeys {
  const keys: TypeKeys = { types: new Map(), names: new Map() };
  const add = (key: string, own: AnyType): void => {
    const known = keys.types.get(key);
    keys.types.set(key, known === undefined ? own : new Type({ form: Form.Union, members: [known, own], orders: [] }));
  };
  const shapes = new Set(shapesOf(type));
  for (const shape of shapes) {
    if (shape.form === Form.Record || shape.form === Form.Map) keys.other ??= shape.value;
    else if (shape.form === Form.Hinted && shape.hint.kinds & ValueKind.Mapping) {
      for (const key of shape.hint.keys) add(key, hintedType(shape.hint.forKey(key)));
      if (shape.hint.keys.size === 0) keys.other ??= hintedType(shape.hint.forKey(""));
    }
    for (const field of shape.form === Form.Struct ? context.fieldTables.of(shape as StructShape).fields : []) {
      if (field.isInline) shapes.add(field.shape);
      else if (!field.modifiers.skip) {
        add(field.key, field.type);
        keys.names.set(field.name, field.key);
      }
    }
  }
  return keys;
}

/** The type of a list's item. */
export const typeOfItem = (type: AnyType, index: number): AnyType =>
  shapesOf(type)
    .map((shape) => itemType(shape, index))
    .find(Boolean) ?? UNHINTED;

/** The type of a whole document, when `type` is that of what the option `path` selects. */
export function documentType(type: AnyType, { options: { path } }: DecodeContext): AnyType {
  const wrapped = (inner: AnyType, step: string | number): AnyType =>
    new Type(
      typeof step === "number"
        ? { form: Form.Array, items: [inner] }
        : {
            form: Form.Struct,
            fields: [[step, new Type({ form: Form.Lazy, target: () => inner }, { key: step })]],
            into: undefined,
          },
    );
  return path === undefined ? type : (Path.from(path).keys?.reduceRight(wrapped, type) ?? UNHINTED);
}

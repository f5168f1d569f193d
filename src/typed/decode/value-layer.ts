// A layer that is data and has no text, such as a program's flags.

import { inFull, YamlError } from "../../errors/error.js";
import { printKeys } from "../../errors/key-path.js";
import { isPlainObject } from "../../input/classes.js";
import type { Tape } from "../../tape/tape.js";
import { printable } from "../../text/display.js";
import { sourceOf } from "../../text/source.js";
import { keepUnfilled } from "../../variables/variables.js";
import { UNHINTED } from "../types/parts.js";
import type { AnyType } from "../types/type.js";
import type { DecodeContext } from "./context.js";
import { tapeOfValue } from "./tape-writer.js";
import { keysOf, typeOfItem } from "./type-keys.js";

/** Data as a layer. Nothing in it is filled in or parsed, and what is `undefined` is left out. */
export interface ValueLayer {
  readonly value: unknown;
  /** The name that errors show. */
  readonly filename?: string;
}

/** Gives a tape that was made from data the name that its errors show. */
export function asLayer(made: Tape, name: string, context: DecodeContext, conceal: (message: string) => string): Tape {
  const tape = made.with({ source: sourceOf(made.source.text, name) });
  keepUnfilled(tape, conceal);
  context.place(tape, (node) => tape.spanOf(node));
  return tape;
}

/** The value with each field under its key in YAML, since a program has it under its name. */
function withKeys(value: unknown, type: AnyType, context: DecodeContext): unknown {
  if (type === UNHINTED) return value;
  if (Array.isArray(value)) return value.map((item, index) => withKeys(item, typeOfItem(type, index), context));
  if (!isPlainObject(value)) return value;
  const { types, names, other = UNHINTED } = keysOf(type, context);
  const entries = Object.entries(value as object).flatMap(([name, inner]) => {
    const key = types.has(name) ? name : (names.get(name) ?? name);
    const own = withKeys(inner, types.get(key) ?? other, context);
    // A section whose flags were all left out is left out too.
    const isUnset = isPlainObject(own) && Object.keys(own as object).length === 0 && Object.keys(inner).length > 0;
    return own === undefined || isUnset ? [] : [[key, own]];
  });
  return Object.fromEntries(entries);
}

/** The tape of a layer's data, for a document's type. */
export function valueLayer(value: unknown, name: string, type: AnyType, context: DecodeContext): Tape {
  const tape = asLayer(
    tapeOfValue(withKeys(value, type, context), context.settings),
    name,
    context,
    (message) => message,
  );
  context.dataTapes = (context.dataTapes ?? new Set()).add(tape);
  return tape;
}

/** An error in a layer that has no text names the layer, and has no line or excerpt. */
export function withoutText(error: YamlError): YamlError {
  const { code, filename = "", path, cause } = error;
  const { reason, hint } = inFull(error);
  const place = path === undefined || path.length === 0 ? "" : `, at ${printKeys(path)}`;
  return new YamlError(code, `${printable(filename)}: ${reason}${place}`, {
    hint: hint?.replace("leave the key out", "do not set it"),
    path,
    filename,
    ...(cause !== undefined && { cause }),
  });
}

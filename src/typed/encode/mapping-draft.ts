// The mapping of a struct while its fields are written into it.

import { type Alias, type Entry, type Mapping, Scalar, Sequence } from "../../nodes/nodes.js";
import { keyText } from "../../represent/key-order.js";
import { fieldValue, isOmitted, missingValue, NONE } from "../types/empty.js";
import type { FieldTable, StructField } from "../types/field-table.js";
import { fits } from "../types/forms.js";
import { Form } from "../types/shape.js";

/** An entry whose key and value may be plain values, as `dump` allows. */
export const entryOf = (key: unknown, value: unknown): Entry => ({ key, value }) as Entry;

/** Whether a field is not written: it is `undefined` and may be missing, or `omitEmpty` finds it empty. */
export function isLeftOut({ shape, modifiers }: StructField, value: unknown): boolean {
  const omitsEmpty = modifiers.omitEmpty !== undefined;
  if (value === undefined) return omitsEmpty || missingValue(shape, modifiers) !== NONE;
  return omitsEmpty && (fits(shape, value) || value === null) && isOmitted(value, shape, modifiers);
}

/** The keys that a struct writes for fields of its own, beside those already `taken`. */
export function keysWritten(
  { fields }: FieldTable,
  object: object,
  taken: ReadonlySet<string> | undefined,
): Set<string> {
  const keys = new Set(taken);
  for (const field of fields)
    if (!field.isInline && !field.modifiers.skip && !isLeftOut(field, fieldValue(object, field.name)))
      keys.add(field.key);
  return keys;
}

/** A mapping being filled by a struct and its inline fields. */
export class MappingDraft {
  /** The entries of an inline record or map, which go last. */
  readonly last: Entry[] = [];
  /** The `<<` entry, and what it lists. */
  private merges: { readonly entry: Entry; readonly aliases: Alias[] } | undefined = undefined;

  constructor(
    readonly node: Mapping,
    readonly table: FieldTable,
    private readonly object: object,
  ) {}

  /** Where the entries of an inline field go. */
  entriesFor({ shape }: StructField): Entry[] {
    return shape.form === Form.Struct ? this.node.entries : this.last;
  }

  /** Adds an alias to the mapping's one `<<`. */
  addMerge(alias: Alias): void {
    if (this.merges === undefined) {
      this.merges = { entry: entryOf(new Scalar("<<", { style: "plain" }), alias), aliases: [alias] };
      this.node.entries.push(this.merges.entry);
    } else {
      this.merges.aliases.push(alias);
      this.merges.entry.value = new Sequence(this.merges.aliases, { style: "flow" });
    }
  }

  /** Whether merging `source` for the struct `merged` would bring a key that another field reads but does not write. */
  bringsOtherKeys(source: Mapping, merged: FieldTable): boolean {
    const { table } = this;
    const written = keysWritten(table, this.object, undefined);
    return source.entries.some(({ key }) => {
      const name = keyText(key);
      if (merged.byKey.has(name) || merged.rest !== undefined || written.has(name)) return false;
      return table.byKey.has(name) || table.rest !== undefined;
    });
  }
}

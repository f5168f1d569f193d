// A type's JSON Schema: of the YAML that it reads, or of the value that it gives. What JSON cannot hold may be anything.

import { isDate } from "../../input/classes.js";
import { checkOptions } from "../../input/options.js";
import type { DecodeOptions } from "../decode/options.js";
import { fieldValue, isSectionOfDefaults, missingValue, NONE } from "../types/empty.js";
import { type FieldTables, fieldTablesFor, type StructField } from "../types/field-table.js";
import { fits } from "../types/forms.js";
import { Form, type Modifiers, type Shape, type StructShape, unwrapLazy } from "../types/shape.js";
import { type AnyType, checkArgument, type JsonSchemaTarget } from "../types/type.js";
import { writeByteSize, writeDuration } from "../types/units.js";
import { jsonSchemaOf, type StandardSchema } from "../validators/standard.js";

type Schema = Record<string, unknown>;

const DRAFTS: Readonly<Record<string, string>> = {
  "draft-07": "http://json-schema.org/draft-07/schema#",
  "draft-2020-12": "https://json-schema.org/draft/2020-12/schema",
};

const defined = (schema: Schema): Schema =>
  Object.fromEntries(Object.entries(schema).filter(([, value]) => value !== undefined));

/** A bound as JSON has it. One past the safe integers is the type's own, or would not be exact. */
const exact = (bound: number | bigint | undefined): number | undefined =>
  bound !== undefined && Math.abs(Number(bound)) < Number.MAX_SAFE_INTEGER ? Number(bound) : undefined;

class SchemaWriter {
  readonly definitions: Schema = {};
  readonly table: string;
  private readonly references = new Map<unknown, Schema>();
  private readonly fieldTables: FieldTables;

  constructor(
    private readonly target: string,
    private readonly options: DecodeOptions,
    private readonly isInput: boolean,
  ) {
    this.table = target === "draft-07" ? "definitions" : "$defs";
    this.fieldTables = fieldTablesFor(options);
  }

  schemaOf(type: AnyType): Schema {
    const { shape, modifiers } = unwrapLazy(type);
    const own =
      type.form === Form.Lazy
        ? this.reference(shape, () => this.ofShape(shape, modifiers))
        : this.ofShape(shape, modifiers);
    const notes = defined({
      description: modifiers.comment && [modifiers.comment.before, modifiers.comment.inline].filter(Boolean).join("\n"),
      default: this.isInput && modifiers.default ? this.dataOf(type, modifiers.default()) : undefined,
    });
    if (modifiers.nullable) return { anyOf: [own, { type: "null" }], ...notes };
    // In draft 7, what stands beside a `$ref` does not count.
    return "$ref" in own && Object.keys(notes).length > 0 ? { allOf: [own], ...notes } : { ...own, ...notes };
  }

  private reference(subject: unknown, define: (address: string) => unknown): Schema {
    if (!this.references.has(subject)) {
      const name = `type${this.references.size + 1}`;
      this.references.set(subject, { $ref: `#/${this.table}/${name}` });
      this.definitions[name] = define(`#/${this.table}/${name}`);
    }
    return this.references.get(subject) as Schema;
  }

  private ofValidator(validator: StandardSchema): Schema {
    const own = jsonSchemaOf(validator, this.target, this.isInput ? "input" : "output");
    const text = JSON.stringify({ ...(own as Schema), $schema: undefined });
    if (!text.includes('"$ref":"#')) return JSON.parse(text);
    return this.reference(validator, (address) => JSON.parse(text.replaceAll('"$ref":"#', () => `"$ref":"${address}`)));
  }

  private ofShape(shape: Shape, { limits: { min, max, pattern } = {} }: Modifiers): Schema {
    switch (shape.form) {
      case Form.String:
        // A schema's pattern has no flags.
        return defined({
          type: "string",
          minLength: min,
          maxLength: max,
          pattern: /^u?$/.test(pattern?.flags ?? "") ? pattern?.source : undefined,
        });
      case Form.Boolean:
        return { type: "boolean" };
      case Form.Int:
      case Form.BigInt:
        return defined({ type: "integer", minimum: exact(min ?? shape.min), maximum: exact(max ?? shape.max) });
      case Form.Float:
        return defined({ type: "number", minimum: min, maximum: max });
      case Form.Date:
        return this.isInput ? { type: "string" } : {};
      case Form.Duration:
        return this.isInput
          ? { anyOf: [{ type: "string" }, shape.unit ? { type: "number" } : { const: 0 }] }
          : { type: "number" };
      case Form.ByteSize:
        return this.isInput
          ? { anyOf: [{ type: "string" }, { type: "integer", minimum: 0 }] }
          : { type: "integer", minimum: 0 };
      case Form.Enum:
        return { enum: [...new Set(shape.values)] };
      case Form.Array:
        return defined({ type: "array", items: this.schemaOf(shape.items[0]), minItems: min, maxItems: max });
      case Form.Tuple: {
        const items = shape.items.length === 0 ? undefined : shape.items.map((item) => this.schemaOf(item));
        return defined({
          type: "array",
          [this.table === "$defs" ? "prefixItems" : "items"]: items,
          minItems: shape.items.length,
          maxItems: shape.items.length,
        });
      }
      case Form.Record:
      case Form.Map:
        return shape.form === Form.Map && !this.isInput
          ? {}
          : { type: "object", additionalProperties: this.schemaOf(shape.value) };
      case Form.Struct:
        return this.ofStruct(shape);
      case Form.Union:
        return { anyOf: shape.members.map((member) => this.schemaOf(member)) };
      case Form.Validator:
        return this.ofValidator(shape.validator);
      default:
        return {};
    }
  }

  /** A struct's fields, and for the input those of its inline structs, each with whether its key must be there. */
  private fieldsOf(struct: StructShape, outer: readonly Shape[] = []): [StructField, isRequired: boolean][] {
    const fields = this.fieldTables.of(struct).fields.toSorted((a, b) => Number(a.isMerged) - Number(b.isMerged));
    return fields.flatMap((field): [StructField, boolean][] => {
      const { shape, modifiers } = field;
      if (!this.isInput)
        return [[field, modifiers.default !== undefined || missingValue(shape, modifiers) !== undefined]];
      if (modifiers.skip || (field.isInline && (shape === struct || outer.includes(shape)))) return [];
      const mayLack =
        modifiers.default !== undefined || modifiers.omitEmpty !== undefined || missingValue(shape, modifiers) !== NONE;
      if (!field.isInline || shape.form !== Form.Struct) return [[field, !mayLack && !isSectionOfDefaults(shape)]];
      return this.fieldsOf(shape, [...outer, struct]).map(([inner, isRequired]) => [
        inner,
        isRequired && !mayLack && !modifiers.nullable,
      ]);
    });
  }

  private ofStruct(struct: StructShape): Schema {
    const { knownFields } = this.options;
    const [properties, required] = [new Map<string, Schema>(), [] as string[]];
    let others: unknown;
    for (const [{ key, name, type, shape, isInline }, isRequired] of this.fieldsOf(struct)) {
      const own = this.isInput ? key : name;
      if (this.isInput && isInline) others ??= this.ofShape(shape, {}).additionalProperties;
      else if (!properties.has(own)) {
        properties.set(own, this.schemaOf(type));
        if (isRequired) required.push(own);
      }
    }
    const prefixes =
      this.isInput && others === undefined && typeof knownFields === "object" ? knownFields.allowPrefixes : undefined;
    return defined({
      type: "object",
      properties: Object.fromEntries(properties),
      required: required.length > 0 ? required : undefined,
      patternProperties:
        prefixes &&
        Object.fromEntries(prefixes.map((prefix) => [`^${prefix.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}`, {}])),
      additionalProperties: others ?? (knownFields && this.isInput ? false : undefined),
    });
  }

  /** A value as YAML would have it, or `undefined` if JSON cannot say that. */
  private dataOf(type: AnyType, value: unknown): unknown {
    const { shape } = unwrapLazy(type);
    const all = (parts: [string, AnyType, unknown][]): Schema | undefined => {
      const entries = parts.flatMap(([key, own, part]) => (part === undefined ? [] : [[key, this.dataOf(own, part)]]));
      return entries.some(([, data]) => data === undefined) ? undefined : Object.fromEntries(entries);
    };
    if (value === null || !fits(shape, value) || shape.form === Form.Custom) return value === null ? null : undefined;
    if (shape.form === Form.Duration) return writeDuration(value as number);
    if (shape.form === Form.ByteSize) return writeByteSize(value as number);
    if (shape.form === Form.Union)
      return shape.members.map((member) => this.dataOf(member, value)).find((data) => data !== undefined);
    if (shape.form === Form.Struct) {
      const { fields } = this.fieldTables.of(shape);
      if (fields.some(({ isInline }) => isInline)) return undefined;
      return all(
        fields
          .filter(({ modifiers }) => !modifiers.skip)
          .map(({ key, name, type: own }) => [key, own, fieldValue(value as object, name)]),
      );
    }
    if (shape.form === Form.Record)
      return all(Object.entries(value as object).map(([key, part]) => [key, shape.value, part]));
    if ("items" in shape) {
      const items = (value as unknown[]).map((item, index) => this.dataOf(shape.items[index] ?? shape.items[0], item));
      return items.includes(undefined) ? undefined : items;
    }
    if (isDate(value)) return value.toJSON() ?? undefined;
    if (typeof value === "bigint") return exact(value);
    return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value) ? value : undefined;
  }
}

/** The JSON Schema of a type's input or output. */
export function jsonSchemaFor(type: AnyType, asked: JsonSchemaTarget, isInput: boolean): Schema {
  checkArgument(
    Object.hasOwn(DRAFTS, asked?.target),
    'The target of a JSON Schema must be "draft-07" or "draft-2020-12".',
  );
  const { keyNaming, omitEmpty, knownFields } = (asked.libraryOptions ?? {}) as DecodeOptions;
  const options = { keyNaming, omitEmpty, knownFields };
  checkOptions(options);
  const writer = new SchemaWriter(asked.target, options, isInput);
  const schema = { $schema: DRAFTS[asked.target], ...writer.schemaOf(type) };
  return Object.keys(writer.definitions).length === 0 ? schema : { ...schema, [writer.table]: writer.definitions };
}

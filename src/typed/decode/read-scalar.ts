// The expected type decides how a plain scalar reads.

import { isBytes } from "../../input/classes.js";
import { decodeBytes } from "../../input/decode.js";
import { scalarText } from "../../parse/content.js";
import { ambiguousOctal, hasTwoValues } from "../../rules/octal.js";
import { readBase64 } from "../../schema/binary.js";
import { readDecimal } from "../../schema/decimal.js";
import { readFloat, readInteger, type Schema, schemaOf } from "../../schema/schemas.js";
import { losesDigits } from "../../schema/spelling.js";
import { fullTag } from "../../schema/tag-names.js";
import { readTimestamp } from "../../schema/timestamp.js";
import { Flag, Kind, type NodeId } from "../../tape/tape.js";
import { didYouMean } from "../../text/nearest.js";
import { rangeOf } from "../types/describe.js";
import { type DurationUnit, Form, type IntegerShape, type Literal } from "../types/shape.js";
import { type AnyType, Type } from "../types/type.js";
import { durationOf, readByteSize, readDuration } from "../types/units.js";
import type { SchemaHint } from "../validators/schema-hint.js";
import { ValueKind } from "../validators/value-kinds.js";
import { Stage } from "./context.js";
import { Failure, faultOf } from "./faults.js";
import type { Reader } from "./reader.js";

const FULL_TIMESTAMP = /^\d{4}-\d\d-\d\d[Tt].*(?:Z|[-+]\d\d:\d\d)$/;

/** The boolean that a word of YAML 1.1 stands for. */
export const booleanWord = (text: string): boolean | undefined => schemaOf("yaml-1.1").words.get(text) ?? undefined;

/** Plain text as a number: in the schema's own spelling, or else in one that go-yaml knows, such as `1_000`. */
export function numberWord(text: string, schema: Schema): number | bigint | undefined {
  for (const spelling of [schema, schemaOf("core"), schemaOf("go-yaml")]) {
    const integer = readInteger(text, spelling, "bigint");
    if (integer !== undefined) return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
    const float = readFloat(text, spelling);
    if (float !== undefined) return float;
  }
  return undefined;
}

/** The number at a node, if it is one. It is a `bigint` only beyond the safe integers. */
function numberAt(reader: Reader, node: NodeId): number | bigint | undefined {
  const { tape } = reader;
  if (reader.isPlain(node)) {
    const decimal = readDecimal(tape.source.text, tape.startOf(node), tape.endOf(node));
    return Number.isNaN(decimal) ? numberWord(scalarText(tape, node), reader.builder.schema) : decimal;
  }
  const tag = reader.tagOf(node);
  const isNumber = tag === fullTag("!!int") || tag === fullTag("!!float");
  return isNumber ? numberWord(scalarText(tape, node), reader.builder.schema) : undefined;
}

/** The value that was read from a node, or a failure if it is a number that YAML 1.1 and 1.2 read differently. */
function unlessAmbiguous(reader: Reader, node: NodeId, value: unknown): unknown {
  const { tape } = reader;
  const isNumber = typeof value === "number" || typeof value === "bigint";
  if (!isNumber || tape.isCollection(node) || !hasTwoValues(tape, node, reader.context.settings)) return value;
  return reader.fail(node, faultOf(ambiguousOctal(tape, node, reader.context.redactedLabels?.has(tape) || undefined)));
}

/** The text of a scalar that is not null. */
function textAt(reader: Reader, node: NodeId): string | undefined {
  return reader.tape.isCollection(node) || reader.isNull(node) ? undefined : scalarText(reader.tape, node);
}

/** A hint for a value that would have been right without its quotes. */
function unquoteHint(reader: Reader, node: NodeId, read: (text: string) => unknown): string | undefined {
  // The quotes on a synthetic tape are not in the user's text.
  const isQuoted =
    reader.tagOf(node) === undefined && !reader.isPlain(node) && !reader.context.isSynthetic(reader.tape);
  const text = isQuoted ? textAt(reader, node) : undefined;
  if (text === undefined || read(text) === undefined) return undefined;
  return reader.tape.hasFlag(node, Flag.Variable)
    ? "Remove the quotes. Between brackets a variable needs them, so write such a collection as a block."
    : "Remove the quotes.";
}

function notNumber(reader: Reader, type: AnyType, node: NodeId): Failure {
  const read = (text: string): unknown => numberWord(text, reader.builder.schema);
  return reader.mismatch(type, node, unquoteHint(reader, node, read));
}

function readString(reader: Reader, type: AnyType, node: NodeId): unknown {
  const text = textAt(reader, node);
  if (text === undefined || (reader.context.dataTapes?.has(reader.tape) && reader.isPlain(node)))
    return reader.mismatch(type, node);
  if (!reader.tape.hasFlag(node, Flag.Properties) || reader.tagOf(node) !== fullTag("!!binary")) return text;
  const decoded = decodeBytes(reader.load(node) as Uint8Array, "utf-8");
  return decoded.valid ? decoded.text : reader.mismatch(type, node, "These bytes are not UTF-8 text.");
}

function booleanAt(reader: Reader, node: NodeId): boolean | undefined {
  const text = textAt(reader, node);
  if (text === undefined) return undefined;
  if (reader.isPlain(node) || reader.tagOf(node) === fullTag("!!bool")) return booleanWord(text);
  // As in go-yaml, a quoted "yes" is a boolean, since writers quote it for YAML 1.1. A quoted "true" is not.
  return reader.tagOf(node) === undefined && !schemaOf("core").words.has(text) ? booleanWord(text) : undefined;
}

function readIntegerType(reader: Reader, type: AnyType, shape: IntegerShape, node: NodeId): unknown {
  const number = numberAt(reader, node);
  if (number === undefined) return notNumber(reader, type, node);
  const isFloat = typeof number === "number";
  if (isFloat && !Number.isInteger(number)) return reader.mismatch(type, node);
  const isInRange = number >= shape.min && number <= shape.max;
  // Adding zero turns -0 into 0.
  if (isInRange && shape.form === Form.Int) return (number as number) + 0;
  if (isInRange && (!isFloat || Number.isSafeInteger(number))) return BigInt(number);
  if (isInRange) return reader.mismatch(type, node, "Write out its digits, since a float this large is not exact.");
  const reason = `expected ${rangeOf(shape)}, found ${reader.describe(node)}`;
  return reader.fail(node, { code: "out-of-range", reason });
}

function readDate(reader: Reader, type: AnyType, node: NodeId): unknown {
  const text = textAt(reader, node) ?? "";
  const isTyped = reader.isPlain(node) || reader.tagOf(node) === fullTag("!!timestamp") || FULL_TIMESTAMP.test(text);
  const date = isTyped ? readTimestamp(text) : undefined;
  const hint = "Write a real date as 2024-05-01, or with its time as 2024-05-01T12:00:00Z.";
  return date ?? reader.mismatch(type, node, unquoteHint(reader, node, readTimestamp) ?? hint);
}

function readBytes(reader: Reader, type: AnyType, node: NodeId): unknown {
  if (reader.tape.kindOf(node) === Kind.Sequence) {
    // This is how go-yaml writes a byte slice.
    const list = new Type({ form: Form.Array, items: [new Type({ form: Form.Int, min: 0, max: 0xff })] });
    const numbers = reader.read(list, node, undefined, Stage.Content);
    return numbers instanceof Failure ? new Failure(numbers.faults) : Uint8Array.from(numbers as number[]);
  }
  const text = textAt(reader, node);
  const bytes = text === undefined ? undefined : readBase64(text);
  return isBytes(bytes) ? bytes : reader.mismatch(type, node);
}

function readTime(reader: Reader, type: AnyType, unit: DurationUnit | undefined, node: NodeId): unknown {
  const written = readDuration(textAt(reader, node) ?? "");
  if (written !== undefined) return written;
  const count = Number(numberAt(reader, node));
  if (unit === undefined && Number.isFinite(count) && count !== 0) {
    const hint = 'Add one, as in 30s or 30ms, or give the type one, as in t.duration({ unit: "s" }).';
    return reader.fail(node, {
      code: "wrong-type",
      reason: `this duration has no unit: found ${reader.describe(node)}`,
      hint,
    });
  }
  const time = Number.isFinite(count) ? durationOf(count, unit ?? "ms") : undefined;
  return time ?? reader.mismatch(type, node, "The units are ns, us, ms, s, m, h and d.");
}

function readSize(reader: Reader, type: AnyType, node: NodeId): unknown {
  const text = textAt(reader, node) ?? "";
  // Text that ends in a digit is first tried as one of the schema's numbers, such as `0x10`.
  const size = Number(
    (/\D$/.test(text) ? readByteSize(text) : undefined) ?? numberAt(reader, node) ?? readByteSize(text),
  );
  if (!Number.isInteger(size))
    return reader.mismatch(type, node, "The units are B, kB, MB, GB and so on, and KiB, MiB, GiB and so on.");
  if (size >= 0 && size <= Number.MAX_SAFE_INTEGER) return size + 0;
  const reason = `expected a size from 0 to ${Number.MAX_SAFE_INTEGER} bytes, found ${reader.describe(node)}`;
  return reader.fail(node, { code: "out-of-range", reason });
}

function readEnum(reader: Reader, type: AnyType, values: readonly Literal[], node: NodeId): unknown {
  const text = textAt(reader, node);
  if (text === undefined) return reader.mismatch(type, node);
  const usual = reader.load(node) as Literal;
  if (values.includes(usual)) return usual;
  for (const reading of [text, booleanAt(reader, node), numberAt(reader, node)])
    if (values.includes(reading as Literal)) return reading;
  const words = values.filter((value): value is string => typeof value === "string");
  return reader.mismatch(
    type,
    node,
    () => (reader.tape.hasFlag(node, Flag.Variable) ? undefined : didYouMean(text, words)),
    "invalid-value",
  );
}

/** Reads a node that is no alias as one of the scalar types. */
export function readScalar(reader: Reader, type: AnyType, node: NodeId): unknown {
  if (type.form === Form.String) return readString(reader, type, node);
  const value = readOther(reader, type, node);
  return unlessAmbiguous(reader, node, value);
}

function readOther(reader: Reader, type: AnyType, node: NodeId): unknown {
  const { shape } = type;
  switch (shape.form) {
    case Form.Boolean:
      return booleanAt(reader, node) ?? reader.mismatch(type, node, unquoteHint(reader, node, booleanWord));
    case Form.Int:
    case Form.BigInt:
      return readIntegerType(reader, type, shape, node);
    case Form.Float: {
      const number = numberAt(reader, node);
      if (number === undefined) return notNumber(reader, type, node);
      return typeof number === "number" || Number.isFinite(Number(number))
        ? Number(number)
        : reader.mismatch(type, node);
    }
    case Form.Date:
      return readDate(reader, type, node);
    case Form.Duration:
      return readTime(reader, type, shape.unit, node);
    case Form.ByteSize:
      return readSize(reader, type, node);
    case Form.Enum:
      return readEnum(reader, type, shape.values, node);
    default:
      return readBytes(reader, type, node);
  }
}

/** A scalar as `load` reads it if the hint allows that, or else the first other reading that the hint allows. */
export function hintedScalar(reader: Reader, hint: SchemaHint, node: NodeId): unknown {
  const usual = reader.load(node);
  if (usual instanceof Failure || !reader.isPlain(node)) return usual;
  const text = scalarText(reader.tape, node);
  if (usual === null) return reader.isVariableText(node) && hint.allows(text) ? text : null;
  if (hint.listsStringFirst && losesDigits(text, usual) && hint.allows(text)) return text;
  // JSON Schema has no bigint, so a small one is converted for a validator that asks for a number.
  const isSmall = typeof usual === "bigint" && Number.isSafeInteger(Number(usual));
  if (hint.allows(usual) && !isSmall) return usual;
  const readings = [numberWord(text, reader.builder.schema), booleanWord(text), text];
  const allowed = readings.find((reading) => reading !== undefined && hint.allows(reading));
  return allowed ?? ((hint.kinds & ~ValueKind.Null) === ValueKind.String ? text : usual);
}

/** Reads a scalar for a validator. */
export function readHinted(reader: Reader, hint: SchemaHint, node: NodeId): unknown {
  const value = unlessAmbiguous(reader, node, hintedScalar(reader, hint, node));
  if (value instanceof Failure) reader.context.scope.hasGap = true;
  return value;
}

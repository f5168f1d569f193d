// A type as a Standard Schema and a Standard JSON Schema (https://standardschema.dev).

import { listingErrors, YamlError } from "../../errors/error.js";
import { loadSettings } from "../../input/load-options.js";
import { Layout } from "../../tape/tape.js";
import { DecodeContext } from "../decode/context.js";
import { readDocument } from "../decode/read-document.js";
import { tapeOfValue } from "../decode/tape-writer.js";
import { absentValue, NONE } from "../types/empty.js";
import type { AnyType, StandardProps } from "../types/type.js";
import type { Verdict } from "../validators/standard.js";
import { jsonSchemaFor } from "./json-schema.js";

function validate(type: AnyType, data: unknown): Verdict {
  const absent = data === undefined ? absentValue(type) : NONE;
  if (absent !== NONE) return { value: absent };
  try {
    const context = new DecodeContext(loadSettings({}), {});
    const tape = tapeOfValue(data, context.settings);
    context.dataTapes = new Set([tape]);
    context.place(tape, (node) => tape.spanOf(node));
    const { value, errors } = listingErrors(() => readDocument(context, type, { tape, node: Layout.Root }, false));
    return errors.length === 0 ? { value } : { issues: errors.map(({ reason, path }) => ({ message: reason, path })) };
  } catch (error) {
    if (error instanceof YamlError) return { issues: [{ message: error.reason, path: error.path }] };
    throw error;
  }
}

/** The `~standard` of a type. */
export const standardOf = (type: AnyType): StandardProps<unknown> => ({
  version: 1,
  vendor: "yamlwright",
  validate: (data) => validate(type, data),
  jsonSchema: {
    input: (options) => jsonSchemaFor(type, options, true),
    output: (options) => jsonSchemaFor(type, options, false),
  },
});

// Which schema a document is read under.

import type { LoadSettings } from "../input/load-options.js";
import { scalarText } from "../parse/content.js";
import type { SchemaName } from "../schema/schemas.js";
import type { Spelling } from "../schema/spelling.js";
import { type NodeRef, Style, type Tape } from "../tape/tape.js";

/** The schema that the caller names, or else the one that the document's `%YAML` line names, if either does. */
export const namedSchema = ({ version }: Tape, { schema }: Pick<LoadSettings, "schema">): SchemaName | undefined =>
  schema ?? (version === undefined ? undefined : version === "1.1" ? "yaml-1.1" : "core");

/** The schema that gives a document's plain scalars their types. */
export const schemaFor = (tape: Tape, settings: Pick<LoadSettings, "schema">): SchemaName =>
  namedSchema(tape, settings) ?? "core";

/** How a scalar is written. */
export const spellingAt = ({ tape, node }: NodeRef, settings: Pick<LoadSettings, "schema">): Spelling => ({
  text: scalarText(tape, node),
  isUntyped:
    tape.styleOf(node) === Style.Plain &&
    tape.propertiesOf(node)?.tag === undefined &&
    namedSchema(tape, settings) === undefined,
});

// `0644` is 644 in YAML 1.2 and 420 in YAML 1.1. Where a number must come of it, the version has to be named.

import { YamlError } from "../errors/error.js";
import type { LoadSettings } from "../input/load-options.js";
import { scalarText } from "../parse/content.js";
import { isAmbiguousOctal } from "../schema/spelling.js";
import { Flag, type NodeId, type Tape } from "../tape/tape.js";
import { Char } from "../text/chars.js";
import { namedSchema } from "./version.js";

/** Whether a scalar that is read as a number has one value in each version, and nothing says which is meant. */
export function hasTwoValues(tape: Tape, node: NodeId, settings: LoadSettings): boolean {
  // Most numbers start with another digit, and need no string made.
  if (tape.source.text.charCodeAt(tape.startOf(node)) > Char.Zero && tape.infoOf(node) === 0) return false;
  return namedSchema(tape, settings) === undefined && isAmbiguousOctal(scalarText(tape, node));
}

/** The refusal of such a scalar. */
export function ambiguousOctal(
  tape: Tape,
  node: NodeId,
  isSecret: boolean = tape.hasFlag(node, Flag.Variable),
): YamlError {
  const text = scalarText(tape, node);
  const reason =
    isSecret || text.length > 20
      ? "this number starts with a zero, so it is decimal in YAML 1.2 but octal in YAML 1.1"
      : `"${text}" is ${Number(text)} in YAML 1.2, but ${Number.parseInt(text, 8)} in YAML 1.1`;
  const hint = 'Write it with no zero in front, or in quotes if it is text, or set schema to "core" or "yaml-1.1".';
  return new YamlError("invalid-value", reason, { hint, at: tape.spanOf(node) });
}

/** Whether a scalar such as `08540` is a number here and text in YAML 1.1. A shorter one, such as a month, is a number. */
const isCode = (tape: Tape, node: NodeId, settings: LoadSettings): boolean =>
  /^0(?=\d*[89])\d{3,}$/.test(tape.textOf(node)) &&
  tape.propertiesOf(node)?.tag === undefined &&
  namedSchema(tape, settings) === undefined;

/** The refusal of such a scalar. */
function codeOrNumber(tape: Tape, node: NodeId): YamlError {
  return new YamlError(
    "invalid-value",
    "this is a number that loses its first zero in YAML 1.2, but text in YAML 1.1",
    {
      hint: 'Write it in quotes if it is text, or with no zero in front, or set schema to "core" or "yaml-1.1".',
      at: tape.spanOf(node),
    },
  );
}

/** Refuses a scalar that is read as a number, if JSON could hold it only by a guess. */
export function checkJsonNumber(tape: Tape, node: NodeId, settings: LoadSettings): void {
  if (hasTwoValues(tape, node, settings)) throw ambiguousOctal(tape, node);
  if (isCode(tape, node, settings)) throw codeOrNumber(tape, node);
}

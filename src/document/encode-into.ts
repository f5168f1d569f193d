// Saves a typed value into the document that it came from.

import { ValueIds } from "../compare/value-ids.js";
import type { SetOptions } from "../edit/assign.js";
import { checkNotFilledIn, templatesOf } from "../edit/templates.js";
import { hasPath, VariableWriter } from "../edit/variable-writer.js";
import { inFull, type KeyPath, YamlError } from "../errors/error.js";
import { checkOptions } from "../input/options.js";
import { parsedOf, throwIfErrors } from "../load/parsed.js";
import type { YamlNode } from "../nodes/nodes.js";
import { Path } from "../path/path.js";
import type { LayoutOptions } from "../represent/dump-options.js";
import { dumpSettings, layoutIn } from "../represent/dump-options.js";
import { Representer } from "../represent/represent.js";
import { Layout, type Tape } from "../tape/tape.js";
import { decodeParsed } from "../typed/decode/decode.js";
import type { DecodeOptions, EncodeOptions } from "../typed/decode/options.js";
import { encoded } from "../typed/encode/encode.js";
import type { Mode } from "../typed/encode/encoder.js";
import { type AnyType, checkArgument, type Decodable, type Infer, typeOf } from "../typed/types/type.js";
import { noteReading, readingOf } from "../variables/readings.js";
import { withVariables } from "../variables/variables.js";
import type { YamlDocument } from "./document.js";
import type { Versions } from "./save-target.js";
import { SaveTarget } from "./save-target.js";

/**
 * How `encodeInto` reads the document and writes the value. New text takes the document's own layout, unless the
 * options give one.
 */
export interface EncodeIntoOptions
  extends DecodeOptions,
    Pick<EncodeOptions, "encoders">,
    Pick<SetOptions, "keepTag">,
    LayoutOptions {}

/** A new section may need more than its changed keys, which a further round adds. */
const MOST_ROUNDS = 5;

/** The document's value as it would be encoded, as far as it decodes, and its first mistake. */
function readBack(
  doc: YamlDocument,
  type: AnyType,
  values: Representer,
  options: EncodeIntoOptions,
): [data: unknown, mistake?: YamlError] {
  const { value, errors } = decodeParsed(doc["~parsed"], type, options);
  const [mistake] = errors;
  try {
    return [encoded(value, type, values, options, mistake ? "partial" : "full"), mistake];
  } catch (error) {
    if (!(error instanceof YamlError)) throw error;
    return [undefined, mistake];
  }
}

function save(
  doc: YamlDocument,
  keys: KeyPath,
  target: SaveTarget,
  versions: Versions,
  options: EncodeIntoOptions,
): number {
  const [match] = doc.select(keys);
  if (match === undefined) return doc.set(keys, target.of(keys, undefined, versions), layoutIn(options));
  const whole = target.along(match.path.keys as KeyPath, doc.toYAML() as YamlNode, versions);
  return doc["~updateTo"](whole, target.untouched, options);
}

/** An error about a value to be saved, less the values of a tape's variables. */
function concealed(error: unknown, { filler }: Tape): unknown {
  if (!(error instanceof YamlError)) return error;
  const { reason } = inFull(error);
  const hidden = filler?.conceal(reason, Layout.Root) ?? reason;
  return hidden === reason ? error : new YamlError(error.code, hidden, { path: error.path });
}

/**
 * Edits a document so that it decodes to `value`, and returns how many places changed. Whatever already decodes to the
 * right value stays as it is written, and so do unknown keys, comments and the defaults that are left out.
 * @example const doc = parseDocument("wait: 90s\nport: 80\n"); encodeInto(doc, { wait: 90_000, port: 81 }, t.struct({ wait: t.duration(), port: t.int() })); String(doc) // "wait: 90s\nport: 81\n"
 */
export function encodeInto<D extends Decodable>(
  doc: YamlDocument,
  value: Infer<D>,
  type: D,
  options: EncodeIntoOptions = {},
): number {
  const parsed = parsedOf(doc);
  if (parsed === undefined) throw new TypeError("encodeInto takes a document, as parseDocument gives.");
  const { settings } = throwIfErrors(parsed);
  checkOptions(options, settings.frontMatter);
  const keys = options.path === undefined ? [] : Path.from(options.path).keys;
  checkArgument(keys !== undefined, 'The "path" of encodeInto must lead to one place.');
  const reading = readingOf(doc);
  const variables = options.variables ?? reading?.variables ?? settings.variables;
  const own = { ...options, knownFields: false, variables };
  const wanted = typeOf(type, "The type");
  const values = new Representer(dumpSettings({ tags: options.tags ?? settings.tags, maxDepth: settings.maxDepth }));
  const writer = variables && new VariableWriter(parsed.tape ? [parsed.tape] : [], variables, reading?.values);
  const encodedAs = (mode: Mode): unknown => {
    try {
      return encoded(value, wanted, values, own, mode);
    } catch (error) {
      throw parsed.tape && variables ? concealed(error, withVariables(parsed.tape, variables)) : error;
    }
  };
  const [fresh, withoutDefaults] = [encodedAs("full"), encodedAs("lean")];
  return doc["~allOrNothing"](() => {
    const ids = new ValueIds(values);
    for (let [round, count] = [0, 0]; ; round++) {
      const target = new SaveTarget(ids, values, own, writer);
      const [old, mistake] = readBack(doc, wanted, values, own);
      if (mistake === undefined && target.isSame(old, fresh)) {
        // The value was not decoded from this document, so it may have been decoded from its text, with variables.
        if (reading === undefined && variables === undefined) {
          if (parsed.tape && templatesOf(parsed.tape).length > 0) checkNotFilledIn(parsed.tape, doc["~parsed"]);
          // It had no variables, so any `${NAME}` that it now has is literal text from the value.
          else noteReading(doc, undefined);
        }
        return count;
      }
      const inValue = (path: KeyPath, whole: unknown): boolean => hasPath(ids, whole, path.slice(keys?.length));
      writer?.noteRemoved((path) => inValue(path, old) && !inValue(path, fresh));
      const before = String(doc);
      if (round < MOST_ROUNDS) count += save(doc, keys as KeyPath, target, { old, fresh, withoutDefaults }, options);
      if (String(doc) === before)
        throw (
          mistake ??
          new YamlError("bad-edit", "no edit makes this document decode to the value", {
            hint: "A key may be set to undefined that has a default, or comes from a merged mapping.",
          })
        );
    }
  });
}

// Saves a typed value into the document that it came from. The old and the new value are both encoded, and only
// what differs between those two is edited, so the document keeps all that the type does not see.

import { ItemMatcher, movesOf } from "../compare/items.js";
import { nameOfKey, ValueIds, type ValueLevel } from "../compare/value-ids.js";
import type { SetOptions } from "../edit/assign.js";
import { checkNotFilledIn, templatesOf } from "../edit/templates.js";
import { hasPath, VariableWriter } from "../edit/variable-writer.js";
import { inFull, type KeyPath, YamlError } from "../errors/error.js";
import { checkOptions } from "../input/options.js";
import { parsedOf, throwIfErrors } from "../load/parsed.js";
import { followed, mergedEntries } from "../nodes/members.js";
import { type Entry, Mapping, nameOf, type YamlNode } from "../nodes/nodes.js";
import { visit } from "../nodes/visit.js";
import { Path } from "../path/path.js";
import { dumpSettings } from "../represent/dump-options.js";
import { atPath, Representer } from "../represent/represent.js";
import { convert } from "../represent/to-node.js";
import { Layout, type Tape } from "../tape/tape.js";
import { quoted } from "../text/display.js";
import { decodeParsed } from "../typed/decode/decode.js";
import type { DecodeOptions, EncodeOptions } from "../typed/decode/options.js";
import { encoded } from "../typed/encode/encode.js";
import type { Mode } from "../typed/encode/encoder.js";
import { looseKey } from "../typed/types/field-table.js";
import { type AnyType, checkArgument, type Decodable, type Infer, typeOf } from "../typed/types/type.js";
import { noteReading, readingOf } from "../variables/readings.js";
import { withVariables } from "../variables/variables.js";
import type { YamlDocument } from "./document.js";

/** How `encodeInto` reads the document and writes the value. New text takes the document's own layout. */
export interface EncodeIntoOptions
  extends DecodeOptions,
    Pick<EncodeOptions, "encoders">,
    Pick<SetOptions, "keepTag"> {}

/** One value as it was encoded before and as it is now. `lean` is the new one less its defaults. */
interface Versions {
  readonly old: unknown;
  readonly fresh: unknown;
  readonly lean: unknown;
}

/** An edit of an anchor reaches its aliases, and a new section may need more than its changed keys. A further round mends those. */
const MOST_ROUNDS = 5;

class Saver {
  count = 0;
  /** Whether this is a later round, which gives back to aliases what their anchors held. */
  isRetry = false;
  private readonly ids: ValueIds;

  constructor(
    private readonly doc: YamlDocument,
    private readonly values: Representer,
    private readonly options: EncodeIntoOptions,
    private readonly writer: VariableWriter | undefined,
  ) {
    this.ids = new ValueIds(values);
  }

  isSame(old: unknown, fresh: unknown): boolean {
    return old === undefined || fresh === undefined
      ? old === fresh
      : this.ids.numberOf(old) === this.ids.numberOf(fresh);
  }

  /** Whether the old value has an entry at a path and the new one has none. */
  isGone(path: KeyPath, old: unknown, fresh: unknown): boolean {
    return hasPath(this.ids, old, path) && !hasPath(this.ids, fresh, path);
  }

  private levelOf(value: unknown): ValueLevel | undefined {
    return value === undefined ? undefined : this.ids.levelOf(value);
  }

  private entriesOf(value: unknown): Map<string | undefined, readonly [key: unknown, value: unknown]> {
    const level = this.levelOf(value);
    return new Map(level?.kind === "mapping" ? level.entries.map((entry) => [nameOfKey(entry[0]), entry]) : []);
  }

  /** What to write so that the document reads as `value` there, in place of `old`. */
  private toWrite(value: unknown, keys: KeyPath, old?: YamlNode): unknown {
    if (this.writer === undefined) return value;
    const node = convert(value, this.values) as YamlNode;
    const key = keys.findLast((own) => typeof own === "string");
    this.writer.rewrite(node, { key, isMoved: this.isRetry, isTyped: !this.isRetry }, old, true);
    // The document may have been parsed with the variables, and must not escape what is written here again.
    visit(node, ({ hidden }) => {
      hidden.isFromValue = false;
    });
    return node;
  }

  /** What to write where the document has nothing: of a section that had its defaults, only the keys that differ. */
  private addition({ old, fresh, lean }: Versions): unknown {
    const [had, leans] = [this.entriesOf(old), this.entriesOf(lean)];
    const has = this.entriesOf(fresh);
    if (had.size === 0 || has.size === 0 || this.levelOf(fresh)?.tag !== undefined) return lean ?? fresh;
    const changed = [...has].filter(([name, [, value]]) => !this.isSame(had.get(name)?.[1], value));
    return new Mapping(
      changed.map(
        ([name, [key, value]]) =>
          ({
            key,
            value: this.addition({ old: had.get(name)?.[1], fresh: value, lean: leans.get(name)?.[1] }),
          }) as Entry,
      ),
    );
  }

  /** Edits the value at `keys`, which is `node` in the document. */
  save(keys: KeyPath, written: YamlNode | undefined, versions: Versions): void {
    const { doc } = this;
    const { fresh, lean } = versions;
    if (this.isSame(versions.old, fresh)) return;
    const node = written && followed(written);
    // What did not decode is compared as it is written, and loses no key.
    const isKnown = versions.old !== undefined;
    const old = isKnown ? versions.old : node;
    const [was, is] = [this.levelOf(old), this.levelOf(fresh)];
    const isAlike =
      node !== undefined && was?.kind === node.kind && is?.kind === node.kind && is.tag === this.levelOf(node)?.tag;
    if (isAlike && node.kind === "mapping" && !this.entriesOf(fresh).has(undefined))
      this.saveMapping(keys, node, { ...versions, old }, isKnown);
    else if (
      isAlike &&
      node.kind === "sequence" &&
      was.kind === "sequence" &&
      is.kind === "sequence" &&
      was.items.length === node.items.length
    )
      this.saveList(keys, node.items, was.items, is.items, lean, isKnown);
    else if (isKnown || !this.isSame(node, fresh)) {
      // A collection that a tag made of a scalar, as `!include` does, would be copied here whole.
      const isMade =
        node?.kind === "scalar" && was?.kind !== "scalar" && was?.kind === is?.kind && is?.tag === undefined;
      if (isMade && node.tag !== undefined)
        throw atPath(
          new YamlError(
            "bad-edit",
            `this value comes from the tag ${quoted(node.tag)}, and cannot be saved through it`,
            {
              hint: "Change it where the tag reads it from.",
            },
          ),
          keys,
        );
      const isAbsent = node === undefined || (node.kind === "scalar" && node.source === "");
      const value = isAbsent ? this.addition(versions) : is?.kind === "scalar" ? fresh : (lean ?? fresh);
      this.count += doc.set(keys, this.toWrite(value ?? null, keys, node), { keepTag: this.options.keepTag });
    }
  }

  private saveMapping(keys: KeyPath, node: Mapping, { old, fresh, lean }: Versions, isKnown: boolean): void {
    const [had, has, leans] = [old, fresh, lean].map((value) => this.entriesOf(value));
    const entries = mergedEntries(node).map(({ key, value }): [string, YamlNode] => [nameOf(key) ?? "", value]);
    const exact = new Map(entries.map((entry) => [entry[0], entry]));
    const loose = new Map(this.options.looseKeys ? entries.map((entry) => [looseKey(entry[0]), entry]) : []);
    const entryFor = (name = ""): [string, YamlNode] | undefined => exact.get(name) ?? loose.get(looseKey(name));
    const added: Entry[] = [];
    for (const [name, [key, value]] of has) {
      const versions = { old: isKnown ? had.get(name)?.[1] : undefined, fresh: value, lean: leans.get(name)?.[1] };
      const entry = entryFor(name);
      if (entry !== undefined) this.save([...keys, entry[0]], entry[1], versions);
      else if (!this.isSame(versions.old, value)) added.push({ key, value: this.addition(versions) } as Entry);
    }
    if (added.length > 0) this.count += this.doc.merge(keys, this.toWrite(new Mapping(added), keys), { deep: false });
    for (const name of isKnown ? had.keys() : []) {
      const entry = has.has(name) ? undefined : entryFor(name);
      if (entry !== undefined) this.count += this.doc.delete([...keys, entry[0]]);
    }
  }

  private saveList(
    keys: KeyPath,
    nodes: readonly YamlNode[],
    old: readonly unknown[],
    fresh: readonly unknown[],
    lean: unknown,
    isKnown: boolean,
  ): void {
    const { doc } = this;
    const level = this.levelOf(lean);
    const leans = level?.kind === "sequence" ? level.items : fresh;
    const origins = new ItemMatcher(this.ids).match(old, fresh);
    const kept = new Set(origins);
    for (let index = old.length - 1; index >= 0; index--)
      if (!kept.has(index)) this.count += doc.delete([...keys, index]);
    for (const [from, to] of movesOf(origins, old.length)) this.count += doc.move([...keys, from], [...keys, to]);
    for (const [index, origin] of origins.entries()) {
      if (origin === undefined) this.count += doc.insert([...keys, index], this.toWrite(leans[index], keys));
      else
        this.save([...keys, index], nodes[origin], {
          old: isKnown ? old[origin] : undefined,
          fresh: fresh[index],
          lean: leans[index],
        });
    }
  }
}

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
  const [fresh, lean] = [encodedAs("full"), encodedAs("lean")];
  return doc["~allOrNothing"](() => {
    const saver = new Saver(doc, values, own, writer);
    for (let round = 0; ; round++) {
      const [old, mistake] = readBack(doc, wanted, values, own);
      if (mistake === undefined && saver.isSame(old, fresh)) {
        // The value did not come from this document, so it may have come from its text, with variables.
        if (reading === undefined && variables === undefined) {
          if (parsed.tape && templatesOf(parsed.tape).length > 0) checkNotFilledIn(parsed.tape, doc["~parsed"]);
          // Any `${NAME}` that it has now is the value's own text.
          else noteReading(doc, undefined);
        }
        return saver.count;
      }
      writer?.noteRemoved((path) => saver.isGone(path.slice(keys?.length), old, fresh));
      const before = String(doc);
      saver.isRetry = round > 0;
      if (round < MOST_ROUNDS) saver.save(keys as KeyPath, doc.select(keys as KeyPath)[0]?.node, { old, fresh, lean });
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

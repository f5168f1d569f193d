// A document's data for `json` and `get --json` to write. What JSON has no form for is written out or refused.

import { YamlError } from "../../errors/error.js";
import { isDate } from "../../input/classes.js";
import type { LoadSettings } from "../../input/load-options.js";
import { valueAt } from "../../load/load.js";
import { scalarText } from "../../parse/content.js";
import { circularInJson, numberText } from "../../represent/represent.js";
import { collectionKey } from "../../rules/errors.js";
import type { Member } from "../../rules/members.js";
import { checkJsonNumber } from "../../rules/octal.js";
import { shortTag } from "../../schema/tag-names.js";
import { Tagged } from "../../schema/tagged.js";
import type { NodeId, Tape } from "../../tape/tape.js";
import { quoted } from "../../text/display.js";
import { JSON_FLOAT, PlainReader, spelled } from "./plain-value.js";

const IGNORE_TAGS = "To leave tags out, use -o unknown-tags=ignore.";

/** Reads data for JSON. A custom tag becomes a mapping with one key, so `!Ref Vpc` is `{"!Ref":"Vpc"}`. */
export class JsonReader extends PlainReader {
  /** Without `takesTags`, a custom tag is refused. */
  constructor(
    settings: LoadSettings,
    private readonly takesTags: boolean,
  ) {
    super(settings);
  }

  override read(tape: Tape, node: NodeId): unknown {
    const target = tape.resolve(node);
    if (target.tape === tape && target.node < node && node < tape.after(target.node))
      throw circularInJson(tape.spanOf(node));
    return super.read(tape, node);
  }

  protected override withTag(tape: Tape, node: NodeId, content: unknown): unknown {
    const value = super.withTag(tape, node, content);
    return value instanceof Tagged ? this.underTag(tape, node, value) : content;
  }

  private underTag(tape: Tape, node: NodeId, { tag, value }: Tagged): unknown {
    if (this.takesTags) return new Map([[shortTag(tag), value]]);
    throw this.refusal(tape, node, `a JSON Patch cannot hold the tag ${quoted(shortTag(tag))}`);
  }

  private refusal(tape: Tape, node: NodeId, reason: string): YamlError {
    const at = { source: tape.source, start: tape.outerStart(node) };
    return new YamlError("unsupported-value", reason, { hint: IGNORE_TAGS, at });
  }

  protected override key({ name, tape, key }: Member): string {
    if (name === undefined) {
      const { code, reason, at } = collectionKey(tape, key);
      throw new YamlError(code, reason, { hint: "A key in JSON is text. If this is text, put it in quotes.", at });
    }
    if (tape.propertiesOf(key)?.tag !== undefined && valueAt(tape, key, this.settings) instanceof Tagged)
      throw this.refusal(tape, key, "a key in JSON cannot have a tag");
    return name;
  }

  protected override scalar(tape: Tape, node: NodeId): unknown {
    const value = valueAt(tape, node, this.settings);
    if (value instanceof Tagged) return this.underTag(tape, node, value);
    if (isDate(value)) return value.toJSON();
    if (typeof value !== "number" && typeof value !== "bigint") return value;
    checkJsonNumber(tape, node, this.settings);
    if (typeof value === "bigint") return value;
    if (!Number.isFinite(value)) return numberText(value);
    // The spelling keeps 1.0 a float for readers that tell, and keeps the digits that a double would lose.
    const text = scalarText(tape, node);
    const wanted = JSON_FLOAT.test(text) && Number(text) === value ? text : String(value);
    return wanted === numberText(value) ? value : spelled(value, wanted);
  }
}

import { LINE_WIDTH } from "../represent/dump-options.js";
import { mayBeNode } from "../represent/represent.js";
import { tooDeep } from "../represent/survey.js";
import { Char } from "../text/chars.js";
import { byteLength, type Collection, FlowWriter, LONGEST_SIMPLE_KEY } from "./flow-writer.js";
import { PlainKeys } from "./plain-keys.js";
import { Trait } from "./traits.js";
import { Place } from "./writer.js";

/** A `gap` that means "start the entry on a new line" instead of a number of spaces. */
export const OWN_LINE = -1;
const MOST_BYTES_PER_UNIT = 3;
const PLAIN_KEYS = /* @__PURE__ */ new PlainKeys();

/** Writes block collections, and chooses between block and flow style. */
export abstract class BlockWriter extends FlowWriter {
  /** The column of the top-level entries, if the value is a block collection with no anchor or tag. */
  topColumn = -1;
  protected depth = 0;
  /** Whether plain objects can take the fast path: no option affects them, and `for…in` finds only own keys. */
  protected readonly takesShortcuts =
    this.host === undefined &&
    !(
      this.settings.flow ||
      this.settings.flowSimpleCollections ||
      this.settings.sortKeys ||
      this.settings.blankLines
    ) &&
    Object.keys(Object.prototype).length === 0;

  protected writeCollection(collection: Collection, place: Place, parent: number): void {
    if (++this.depth > this.settings.maxDepth) throw tooDeep(this.settings);
    if (place >= Place.Key || this.prefersFlow(collection) || !this.writeBlock(collection, place, parent)) {
      this.writeFlow(collection, place, parent);
    }
    this.writeBelow(collection.decoration?.trivia?.below, place, parent);
    this.depth--;
  }

  /**
   * The shortcut for a plain object or array in block style: it is read in place, and known keys are not examined.
   * If there is nothing to write, it returns false.
   */
  protected writePlainBlock(value: object, place: Place, parent: number): boolean {
    if (++this.depth > this.settings.maxDepth) throw tooDeep(this.settings);
    const { out } = this;
    const start = out.length;
    const isList = Array.isArray(value);
    const indent = this.blockIndent(place, parent, isList);
    let gap = this.gapAfter(place, parent, indent);
    if (isList) {
      for (let index = 0; index < value.length; index++, gap = OWN_LINE) {
        const item: unknown = value[index];
        this.startItem(item, indent, gap);
        if (!this.write(item, Place.Item, indent)) this.write(null, Place.Item, indent);
      }
    } else {
      for (const key in value) {
        const item = (value as Record<string, unknown>)[key];
        const entryStart = out.length;
        const known = gap === OWN_LINE && !mayBeNode(item) ? PLAIN_KEYS.places.get(key) : undefined;
        if (known !== undefined) out.appendLine(indent, PLAIN_KEYS.words, known, key.length + 1);
        const inner = known === undefined ? this.startEntry(key, item, indent, gap) : Place.Value;
        if (this.write(item, inner, indent)) gap = OWN_LINE;
        else out.length = entryStart;
      }
    }
    this.depth--;
    return out.length > start;
  }

  /** How many spaces lead from what stands before a block to its first entry. */
  private gapAfter(place: Place, parent: number, indent: number): number {
    return place === Place.Value ? OWN_LINE : place === Place.Root ? 0 : indent - parent - 1;
  }

  private prefersFlow({ keys, values, decoration }: Collection): boolean {
    const { flow, flowSimpleCollections } = this.settings;
    if (flow || values.length === 0 || decoration?.style === "flow") return true;
    return flowSimpleCollections && this.isShortAndFlat(keys === undefined ? values : [...keys, ...values]);
  }

  /** Whether the children are scalars that fit a line, by go-yaml's estimate: each one's bytes plus two. */
  isShortAndFlat(children: readonly unknown[]): boolean {
    const { lineWidth } = this.settings;
    let room = lineWidth === Infinity ? LINE_WIDTH : lineWidth;
    for (const child of children) {
      const text = this.scalarTextOf(child);
      if (text === undefined || this.hasComments(child)) return false;
      room -= byteLength(text) + 2;
      if (room < 0) return false;
    }
    return true;
  }

  /** Writes a block collection. If every entry is left out, it writes nothing and returns false. */
  private writeBlock(collection: Collection, place: Place, parent: number): boolean {
    const { keys, values } = collection;
    const { out } = this;
    const start = out.length;
    const indent = this.blockIndent(place, parent, keys === undefined);
    let gap = this.openBlock(collection, place, parent, indent);
    let count = 0;
    for (let index = 0; index < values.length; index++) {
      const entryStart = out.length;
      const value = values[index];
      const isSpaced = this.settings.blankLines && place === Place.Root && count > 0;
      if (isSpaced && !this.linesAbove(keys?.[index], value).includes("")) this.writeLines([""], 0);
      if (this.writeEntryAsRead(keys?.[index], value, indent, gap)) {
        gap = OWN_LINE;
        count++;
        continue;
      }
      const inner =
        keys === undefined ? this.startItem(value, indent, gap) : this.startEntry(keys[index], value, indent, gap);
      if (this.write(value, inner, indent) || (keys === undefined && this.write(null, inner, indent))) {
        gap = OWN_LINE;
        count++;
      } else out.length = entryStart;
    }
    if (count === 0) out.length = start;
    else if (collection.decoration?.trivia !== undefined && place !== Place.Root)
      this.writeLines(collection.decoration.trivia.after, indent);
    return count > 0;
  }

  /** Writes an entry as its source text, if that is wanted, and returns whether it did. */
  protected writeEntryAsRead(key: unknown, value: unknown, indent: number, gap: number): boolean {
    const source = this.host?.source?.ofEntry(key, value, indent);
    if (source === undefined) return false;
    this.moveToEntry(key, value, indent, gap);
    this.out.append(source);
    return true;
  }

  /** Writes a block's anchor, tag and comment, and returns how many spaces lead to its first entry. */
  protected openBlock({ decoration }: Collection, place: Place, parent: number, indent: number): number {
    if (this.depth === 1 && !decoration?.properties) this.topColumn = indent;
    if (decoration !== undefined && (decoration.properties !== "" || decoration.trivia?.inline !== undefined)) {
      if (decoration.properties === "" && place === Place.Root) this.out.append(decoration.trivia?.inline as string);
      else this.writeAtom("", place, decoration);
      return OWN_LINE;
    }
    return this.gapAfter(place, parent, indent);
  }

  /** Moves to where an entry starts, past the comment lines above it. */
  protected moveToEntry(key: unknown, value: unknown, indent: number, gap: number): void {
    const { out } = this;
    const hasNode = mayBeNode(key) || mayBeNode(value);
    if ((hasNode && this.writeAbove(this.linesAbove(key, value), indent, gap)) || gap === OWN_LINE) out.newLine(indent);
    else for (let left = gap; left > 0; left--) out.appendCode(Char.Space);
  }

  /** Writes comment lines and returns whether there were any. Right after a dash, leading empty lines are dropped. */
  protected writeAbove(lines: readonly string[], indent: number, gap: number): boolean {
    if (lines.length === 0) return false;
    const first = gap === OWN_LINE ? 0 : lines.findIndex(Boolean);
    if (first < 0) return false;
    if (gap === 0) this.out.append(lines[first]);
    this.writeLines(lines.slice(gap === 0 ? first + 1 : first), indent);
    return true;
  }

  private startItem(item: unknown, indent: number, gap: number): Place {
    this.moveToEntry(undefined, item, indent, gap);
    this.out.appendCode(Char.Dash);
    return Place.Item;
  }

  /** Writes a key and its colon, and returns the place that its value then has. */
  protected startEntry(key: unknown, value: unknown, indent: number, gap: number): Place {
    const { out } = this;
    this.moveToEntry(key, value, indent, gap);
    if (typeof key === "string" && this.tryShortKey(key, gap)) out.appendCode(Char.Colon);
    else if (this.isSimpleKey(key)) this.writeSimpleKey(key, Place.Key);
    else {
      out.appendCode(Char.Question);
      this.write(key, Place.Explicit, indent);
      out.newLine(indent);
      out.appendCode(Char.Colon);
      return Place.Explicit;
    }
    return Place.Value;
  }

  /** The quick way for most keys: writes a string that is clearly short and on one line, and returns whether it was. */
  private tryShortKey(key: string, gap: number): boolean {
    const start = this.out.length;
    const traits = this.out.appendExamined(key);
    const mostBytes = traits & Trait.NotAscii ? key.length * MOST_BYTES_PER_UNIT : key.length;
    const isShort = mostBytes <= LONGEST_SIMPLE_KEY && (traits & (Trait.Break | Trait.Unprintable)) === 0;
    if (!isShort) this.out.length = start;
    else if (!this.staysPlain(key, traits)) this.restyle(key, traits, start, Place.Key, 0, undefined);
    else if (gap === OWN_LINE && (traits & Trait.NotAscii) === 0 && this.takesShortcuts) PLAIN_KEYS.add(key);
    return isShort;
  }
}

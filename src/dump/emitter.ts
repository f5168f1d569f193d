import { YamlError } from "../errors/error.js";
import { mergedEntries } from "../nodes/members.js";
import { type Alias, type Entry, isMergeNode, isNode, isSpelled, type Scalar, type YamlNode } from "../nodes/nodes.js";
import { keyOrder } from "../represent/key-order.js";
import { atomText, isOrdinary, isPlainMap, numberText, unsupported } from "../represent/represent.js";
import { survey } from "../represent/survey.js";
import { anchorText } from "../rules/anchors.js";
import { fullTag, STANDARD_PREFIX, shortTag } from "../schema/tag-names.js";
import { quoted } from "../text/display.js";
import { BlockWriter } from "./block-writer.js";
import type { Collection } from "./flow-writer.js";
import { tagText } from "./scalars.js";
import { type NodeDecoration, Place } from "./writer.js";

/** Most values are small and have no cycles, so `survey` runs only once the output reaches this depth or length. */
const SURVEY_DEPTH = 48;
const SURVEY_LENGTH = 1 << 22;
const MANY_KEYS = 20;
const JSON_ATOM = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?)$/;

/** Thrown when the value turns out to contain itself: its anchors have to be placed first, by `toNode`. */
export class NeedsAnchors extends Error {}

/** The standard tag of a value that would lose its type in quotes. */
function implicitTag(value: unknown, text: string): string | undefined {
  if (typeof value === "number")
    return Number.isInteger(value) && (text.includes("x") || !/[.e]/i.test(text)) ? "!!int" : "!!float";
  if (typeof value === "object") return value === null ? "!!null" : "!!timestamp";
  return typeof value === "bigint" ? "!!int" : typeof value === "boolean" ? "!!bool" : undefined;
}

/** The one emitter: it writes plain values and nodes alike. */
export class Emitter extends BlockWriter {
  /** The `%TAG` handles in force where the text will stand. */
  handles: ReadonlyMap<string, string> | undefined = this.host?.handles;
  /** The whole value being written, until it has been surveyed. */
  private unsurveyed: unknown = undefined;
  protected anchors: Map<string, YamlNode> | undefined = this.host?.anchors;
  private readonly hasTags = this.settings.tags.length > 0;

  /** Writes a whole value. `parent` is the column of the collection round it, or -1. */
  emit(value: unknown, place: Place, parent: number): boolean {
    this.unsurveyed = value;
    const written = this.write(value, place, parent);
    if (this.out.length > this.settings.maxExpansion) this.survey();
    return written;
  }

  private survey(): void {
    const value = this.unsurveyed;
    this.unsurveyed = undefined;
    if (value !== undefined && survey(value, this.values)) throw new NeedsAnchors();
  }

  // Nesting recurses through this and two more small functions, so that the deepest value allowed fits the stack.
  protected write(value: unknown, place: Place, parent: number): boolean {
    if (typeof value === "string") {
      this.writeString(value, place, parent, undefined);
      return true;
    }
    if ((typeof value === "number" || typeof value === "boolean") && !this.quotesAll) {
      this.writeHead(place, undefined);
      this.out.append(typeof value === "number" ? numberText(value) : value ? "true" : "false");
      return true;
    }
    const isPlain = typeof value === "object" && value !== null && !this.hasTags && isOrdinary(value);
    const collection = isPlain ? undefined : this.writeSpecial(value, place, parent);
    if (typeof collection === "boolean") return collection;
    if (this.depth === SURVEY_DEPTH || this.out.length > SURVEY_LENGTH) this.survey();
    if (isPlain && this.takesShortcuts && place < Place.Key && this.writePlainBlock(value, place, parent)) return true;
    this.writeCollection(collection ?? this.collectionOf(value as object), place, parent);
    return true;
  }

  private collectionOf(value: object): Collection {
    if (Array.isArray(value)) return { keys: undefined, values: value, decoration: undefined };
    const keys = Object.keys(value);
    // An object with many keys is a hash table, whose values the runtime would have to sort into order again.
    const values =
      keys.length < MANY_KEYS ? Object.values(value) : keys.map((key) => (value as Record<string, unknown>)[key]);
    return this.mappingOf(keys, values, undefined);
  }

  protected mappingOf(keys: unknown[], values: unknown[], decoration: NodeDecoration | undefined): Collection {
    if (this.settings.sortKeys === false) return { keys, values, decoration };
    const order = keyOrder(keys, this.settings.sortKeys);
    const sorted = (list: unknown[]): unknown[] => order.map((index) => list[index]);
    return { keys: sorted(keys), values: sorted(values), decoration };
  }

  /**
   * Writes a value that is not plain data, and returns whether anything was written. A collection is returned instead.
   */
  private writeSpecial(value: unknown, place: Place, parent: number): Collection | boolean {
    if (!this.hasTags && isPlainMap(value)) return this.mappingOf([...value.keys()], [...value.values()], undefined);
    const shown = this.values.represent(value);
    if (isNode(shown)) {
      const trivia = this.triviaOf(shown);
      const collection = this.writeNode(shown, trivia, place, parent);
      // A flow collection that is copied from the source already has its `after` comments inside the brackets.
      const hasAfter = this.host === undefined || shown.style !== "flow";
      if (collection === undefined)
        this.writeBelow(trivia && [...(hasAfter ? trivia.after : []), ...trivia.below], place, parent);
      return collection ?? true;
    }
    if (typeof shown === "object" && shown !== null) return this.collectionOf(shown);
    if (typeof shown === "string") this.writeString(shown, place, parent, undefined);
    else if (shown !== undefined) this.writeTyped(shown, undefined, place, parent, undefined);
    return shown !== undefined;
  }

  /** Writes a scalar that is not a string, in its own `spelling` if it has one. */
  private writeTyped(
    value: unknown,
    spelling: string | undefined,
    place: Place,
    parent: number,
    decoration: NodeDecoration | undefined,
  ): void {
    const { json, canonical } = this.settings;
    if (json && typeof value === "number" && !Number.isFinite(value)) throw unsupported(`in JSON, ${value}`);
    const usual = value === null && this.host !== undefined ? this.host.nullText : undefined;
    // In JSON, a number keeps its spelling only if there is a host, which has checked that it is valid.
    const isUnfit =
      spelling === undefined || (json ? this.host === undefined : this.host?.quotesAll && !JSON_ATOM.test(spelling));
    let text = isUnfit ? (usual ?? atomText(value as number)) : spelling;
    if (value === null && this.settings.emptyNull && place > Place.Root && place < Place.Explicit) text = "";
    // Here an empty value with no anchor or tag would vanish, so write `null`.
    if (text === "" && !decoration?.properties && (place === Place.Root || place === Place.Flow || canonical))
      text = "null";
    if (!canonical) {
      this.writeAtom(text, place, decoration);
      return;
    }
    const properties = [decoration?.properties, implicitTag(value, text)].filter(Boolean).join(" ");
    this.writeString(text, place, parent, { properties, style: "double", typed: true, trivia: decoration?.trivia });
  }

  /** `trivia` is the comments to write: the node's own, or an alias's when its target is written in its place. */
  private writeNode(
    node: YamlNode,
    trivia: NodeDecoration["trivia"],
    place: Place,
    parent: number,
  ): Collection | undefined {
    if (node.kind === "alias") return this.writeAlias(node, trivia, place, parent);
    const { json } = this.settings;
    const anchor = json || this.host?.keepsAnchor(node) === false ? undefined : node.anchor;
    if (anchor !== undefined && this.anchors?.get(anchor) === node) {
      this.writeAtom(`*${anchor}`, place, { properties: "", style: undefined, typed: true, trivia });
      return undefined;
    }
    if (anchor !== undefined)
      this.anchors = (this.anchors ?? new Map<string, YamlNode>()).set(anchorText(anchor), node);

    // A value such as bytes, or one with a custom tag, brings its own tag and text.
    const inner = node.kind === "scalar" && !isSpelled(node) ? this.values.represent(node.value ?? null) : node;
    const content = isNode(inner) ? inner : node;
    const tag = content.tag ?? node.tag;
    if (json && tag !== undefined && tag !== "!" && !fullTag(tag).startsWith(STANDARD_PREFIX)) {
      throw unsupported(`in JSON, the tag ${quoted(shortTag(tag))}`);
    }
    const decoration: NodeDecoration = {
      properties: this.propertiesOf(node, anchor, json ? undefined : tag),
      style: node.style ?? content.style,
      typed: tag !== undefined,
      trivia,
    };
    if (this.writeAsRead(node, place, parent, decoration)) return undefined;
    if (content.kind === "sequence") return { keys: undefined, values: content.items, decoration };
    if (content.kind === "mapping") {
      const entries = json ? mergedEntries(content) : content.entries;
      const side = (name: keyof Entry): unknown[] => entries.map((entry) => entry[name]);
      return this.mappingOf(side("key"), side("value"), decoration);
    }
    if (content.kind === "scalar")
      this.writeScalar(content, isNode(inner) ? content.value : inner, place, parent, decoration);
    return undefined;
  }

  /** A node's anchor and tag as they are written. */
  protected propertiesOf(_node: YamlNode, anchor: string | undefined, tag: string | undefined): string {
    const written = [
      anchor === undefined ? "" : `&${anchor}`,
      tag === undefined ? "" : tagText(fullTag(tag), this.handles),
    ];
    return written.filter(Boolean).join(" ");
  }

  /** Writes a node as its source text, if that is wanted, and returns whether it did. */
  protected writeAsRead(node: YamlNode, place: Place, parent: number, decoration: NodeDecoration): boolean {
    const source = this.host?.source?.ofValue(node, place, parent);
    if (source !== undefined) this.writeSource(source, place, decoration);
    return source !== undefined;
  }

  private writeScalar(node: Scalar, value: unknown, place: Place, parent: number, decoration: NodeDecoration): void {
    const { json, canonical } = this.settings;
    const spelling = isSpelled(node) ? node.text : undefined;
    const isObject = typeof value === "object" && value !== null;
    if (isObject && spelling === undefined)
      throw unsupported("a Scalar that holds a collection", "Use a Mapping or a Sequence.");
    if (canonical && !decoration.typed && isMergeNode(node)) {
      this.writeString("<<", place, parent, { ...decoration, properties: `${decoration.properties} !!merge`.trim() });
    } else if (
      typeof value === "string" &&
      (spelling !== "" || decoration.style !== "plain" || json || canonical || !decoration.typed)
    ) {
      const typed = decoration.typed || (spelling !== undefined && decoration.style === "plain") || isMergeNode(node);
      // Under a custom tag, `value` is the result of the tag's `load`, so write the original text.
      this.writeString(json ? value : (spelling ?? value), place, parent, { ...decoration, typed });
    } else if (json ? isObject : decoration.typed && (canonical || spelling !== "")) {
      this.writeString(spelling ?? atomText(value as number), place, parent, {
        ...decoration,
        style: decoration.style ?? "plain",
      });
    } else this.writeTyped(value, spelling, place, parent, decoration);
  }

  private writeAlias(
    alias: Alias,
    trivia: NodeDecoration["trivia"],
    place: Place,
    parent: number,
  ): Collection | undefined {
    const { target } = alias;
    const name = target?.anchor ?? alias.name;
    const defined = this.anchors?.get(name);
    const found = defined === undefined ? this.host?.reaches(name, target) : target === undefined || defined === target;
    // The anchor is outside what is being written, so the node itself takes the alias's place.
    if (!found && target !== undefined) return this.writeNode(target, trivia, place, parent);
    if (!found) throw new YamlError("unknown-alias", `no anchor named ${quoted(name)} comes before its alias`);
    this.writeAtom(`*${anchorText(name)}`, place, { properties: "", style: undefined, typed: true, trivia });
    return undefined;
  }
}

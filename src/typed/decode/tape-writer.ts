// Builds tapes from values instead of text, so that `decode` reads all its inputs in one way.

import type { LoadSettings } from "../../input/load-options.js";
import { isNode, isSpelled, type YamlNode } from "../../nodes/nodes.js";
import { dumpSettings } from "../../represent/dump-options.js";
import { atomText, Representer } from "../../represent/represent.js";
import { convert } from "../../represent/to-node.js";
import { checkKeys } from "../../rules/check-keys.js";
import { Linker } from "../../rules/link.js";
import { fullTag } from "../../schema/tag-names.js";
import { Kind, type NodeId, type NodeRef, Style, slotsFor, Tape, UNLINKED } from "../../tape/tape.js";
import { type Span, sourceOf } from "../../text/source.js";
import { childNodesOf } from "../../tree/unchanged.js";

interface Properties {
  readonly tag?: string;
  readonly anchor?: string;
}

/** Writes a tape, and a text that holds only its scalars. They need no escapes, since nothing parses that text. */
export class TapeWriter {
  /** Where in the user's text to report each node. */
  readonly places = new Map<NodeId, Span | undefined>();
  private readonly tape = new Tape(sourceOf(""), new Int32Array(slotsFor(16)), []);
  private text = "";

  private add(info: number, text: string, { tag, anchor }: Properties, place: Span | undefined): NodeId {
    const start = this.text.length;
    this.text += text;
    const node = this.tape.add(info, start, this.text.length, info === Kind.Alias ? UNLINKED : 0);
    if ((tag ?? anchor) !== undefined)
      this.tape.setProperties(node, {
        anchor,
        anchorStart: start,
        tag,
        tagStart: start,
        tagEnd: start,
        start,
        end: start,
      });
    this.places.set(node, place);
    this.tape.hasAliases ||= info === Kind.Alias;
    return node;
  }

  scalar(text: string, isPlain: boolean, properties: Properties, place?: Span): void {
    this.add(isPlain ? Style.Plain : Style.Single, isPlain ? text : `'${text}'`, properties, place);
  }

  alias(name: string, place?: Span): void {
    this.add(Kind.Alias, `*${name}`, {}, place);
  }

  /** An alias with no name, which leads to a node of another tape. */
  link(target: NodeRef, place: Span): void {
    this.tape.setExternal(this.add(Kind.Alias, "", {}, place), target);
  }

  open(kind: Kind, properties: Properties, place?: Span): NodeId {
    return this.add(kind | Style.Flow, "", properties, place);
  }

  close(collection: NodeId): void {
    this.tape.closeNode(collection, this.text.length);
  }

  finish(): Tape {
    return this.tape.with({ source: sourceOf(this.text) });
  }
}

/** The linked tape of a value or a node. `placeOf` says where a node came from. */
export function tapeOfValue(
  value: unknown,
  settings: LoadSettings,
  writer: TapeWriter = new TapeWriter(),
  placeOf?: (node: YamlNode) => Span | undefined,
): Tape {
  const values = new Representer(
    dumpSettings({ maxDepth: settings.maxDepth, tags: isNode(value) ? settings.tags : [] }),
  );
  const anchored = new Map<string | undefined, YamlNode>();
  const add = (node: YamlNode): void => {
    const place = placeOf?.(node);
    const properties = { anchor: node.anchor, tag: node.tag && fullTag(node.tag) };
    if (node.kind === "alias") {
      // An alias whose anchor is outside the value stands for its target.
      if (node.target === undefined || anchored.get(node.name) === node.target) writer.alias(node.name, place);
      else add(node.target);
      return;
    }
    anchored.set(node.anchor, node);
    if (node.kind !== "scalar") {
      const collection = writer.open(node.kind === "mapping" ? Kind.Mapping : Kind.Sequence, properties, place);
      for (const child of childNodesOf(node)) add(child as YamlNode);
      writer.close(collection);
      return;
    }
    // A value such as bytes, or one with a custom tag, brings its own tag and text.
    const shown = isSpelled(node) ? node.value : values.represent(node.value ?? null);
    if (!isSpelled(node) && typeof shown === "object" && shown !== null) add(convert(shown, values) as YamlNode);
    else if (isSpelled(node))
      writer.scalar(
        node.text,
        node.style === "plain" || (node.style === undefined && typeof shown !== "string"),
        properties,
        place,
      );
    else if (typeof shown === "string")
      writer.scalar(shown, node.style === "plain" && shown === "<<", properties, place);
    else writer.scalar(atomText(shown as number), true, properties, place);
  };
  add(convert(value ?? null, values) as YamlNode);
  const tape = writer.finish();
  // A node keeps its spellings, so it is read under the version of the document that it came from.
  tape.version = isNode(value) ? value.hidden.origin?.tape.version : undefined;
  const linker = new Linker(settings);
  linker.restart(tape.source.text.length);
  linker.link(tape);
  checkKeys(tape, settings);
  return tape;
}

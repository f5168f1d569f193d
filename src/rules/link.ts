import { YamlError } from "../errors/error.js";
import { readInput } from "../input/decode.js";
import type { LoadSettings } from "../input/load-options.js";
import { tapesOf } from "../parse/parser.js";
import { Kind, type NodeId, type NodeRef, type Properties, type Tape } from "../tape/tape.js";
import { unshared } from "../text/strings.js";
import { Anchors } from "./anchors.js";
import { unknownAlias } from "./errors.js";

const BASE_EXPANSION = 10_000_000;
const EXPANSION_PER_CHARACTER = 20;
/** Merges copy keys, and this many characters of them still fit the heap beside the rest of a text. */
const MOST_EXPANSION = 60_000_000;
const MOST_REMEMBERED = 1000;

/** The least that any node counts towards `maxExpansion`. */
export const SMALLEST_NODE = 2;

/** Takes a fault that need not stop the work. The default throws it. */
export type Report = (error: YamlError) => void;

/** Throws the error. */
export const raise: Report = (error: YamlError): void => {
  throw error;
};

/** The size that the aliases of an input may add. */
export const expansionLimit = ({ maxExpansion }: LoadSettings, inputLength: number): number =>
  maxExpansion ?? Math.min(BASE_EXPANSION + EXPANSION_PER_CHARACTER * inputLength, MOST_EXPANSION);

/** Points each alias at its anchor, and counts what aliases would add before any of that work is done. */
export class Linker {
  private limit = 0;
  /** What the aliases of the input have added so far. */
  spent = 0;
  /** The anchors of earlier documents, to explain an alias of one. */
  private readonly earlier = new Set<string>();
  private references: Map<string, NodeRef> | undefined = undefined;
  private sizes: Map<Properties | undefined, number> | undefined = undefined;

  constructor(private readonly settings: LoadSettings) {}

  /** Starts the count for an input, keeping the references that have been read. */
  restart(inputLength: number): void {
    this.limit = expansionLimit(this.settings, inputLength);
    this.spent = 0;
  }

  /** Links a document's aliases. One with no anchor is reported, and left standing for itself. */
  link(tape: Tape, report: Report = raise): void {
    const aliases = tape.hasAliases ? this.findAnchors(tape, report) : undefined;
    if (tape.properties.size > 0) for (const { anchor } of tape.properties.values()) this.remember(anchor);
    if (aliases === undefined) return;
    this.sizes = new Map();
    for (const alias of aliases) {
      this.spent += this.sizeOf(tape.resolve(alias));
      if (this.spent > this.limit) {
        const reason = `aliases and merges would add more than ${this.limit} characters if written out`;
        throw new YamlError("too-much-expansion", reason, {
          hint: "Raise maxExpansion to allow it.",
          at: tape.spanOf(alias),
        });
      }
    }
  }

  /** Notes an anchor of a document that has been read. */
  remember(anchor: string | undefined): void {
    if (anchor !== undefined && this.earlier.size < MOST_REMEMBERED) this.earlier.add(unshared(anchor));
  }

  /** Gives each alias the latest anchor of its name before it, or else a reference's, and returns the aliases. */
  private findAnchors(tape: Tape, report: Report): NodeId[] {
    const anchors = new Anchors(tape);
    return tape.nodesOfKind(Kind.Alias).filter((alias) => {
      const name = tape.aliasName(alias);
      const own = anchors.before(name, alias);
      const foreign = own === undefined ? this.referenceAnchors().get(name) : undefined;
      if (own !== undefined) tape.setLink(alias, own);
      else if (foreign !== undefined) tape.setExternal(alias, foreign);
      else report(unknownAlias(tape, alias, this.namesBefore(anchors, alias), this.earlier));
      return (own ?? foreign) !== undefined;
    });
  }

  private *namesBefore(own: Anchors, alias: NodeId): Generator<string> {
    yield* own.namesBefore(alias);
    yield* this.referenceAnchors().keys();
  }

  /** The anchors of all references. These may use each other's in any order, so all are read before any is linked. */
  private referenceAnchors(): Map<string, NodeRef> {
    if (this.references !== undefined) return this.references;
    const anchors = new Map<string, NodeRef>();
    const tapes: Tape[] = [];
    for (const reference of this.settings.references) {
      const { text, filename } = typeof reference === "string" ? { text: reference, filename: undefined } : reference;
      for (const tape of tapesOf(readInput(text, { ...this.settings, filename }), this.settings)) {
        tapes.push(tape);
        const own = new Anchors(tape);
        for (const name of own.namesBefore(tape.size))
          anchors.set(name, { tape, node: own.before(name, tape.size) as NodeId });
      }
    }
    this.references = anchors;
    for (const tape of tapes) this.findAnchors(tape, raise);
    return anchors;
  }

  /** The size of an anchored node if written out. Where it contains itself, the inner use counts as one node. */
  private sizeOf({ tape, node }: NodeRef): number {
    const sizes = this.sizes as Map<Properties | undefined, number>;
    const identity = tape.propertiesOf(node);
    let size = sizes.get(identity);
    if (size !== undefined) return size;
    sizes.set(identity, SMALLEST_NODE);
    size = 0;
    for (const inner of tape.subtreeOf(node)) {
      if (tape.kindOf(inner) === Kind.Alias) size += this.sizeOf(tape.resolve(inner));
      else
        size += tape.isCollection(inner)
          ? SMALLEST_NODE
          : Math.max(tape.endOf(inner) - tape.startOf(inner), SMALLEST_NODE);
    }
    sizes.set(identity, size);
    return size;
  }
}

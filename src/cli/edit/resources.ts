// Edits of a stream of resources, such as Kubernetes manifests, where each document is of a kind and has a name.

import { followPath } from "../../edit/targets.js";
import { placeName, placeOf } from "../../errors/error.js";
import type { Parsed } from "../../load/parsed.js";
import { scalarText } from "../../parse/content.js";
import { Path } from "../../path/path.js";
import { printSegments } from "../../path/print.js";
import { singleKey } from "../../path/syntax.js";
import { TapeModel } from "../../path/tape-model.js";
import type { Piece } from "../../stream/pieces.js";
import { Layout, type Tape } from "../../tape/tape.js";
import { printable, quoted, shortened } from "../../text/display.js";
import { type Call, Refusal, type Survey } from "../command.js";
import { isWholeFile } from "../inputs.js";

/** What tells a resource from others. */
interface Identity {
  readonly kind: string | undefined;
  readonly name: string | undefined;
  readonly namespace: string | undefined;
  /** Whether it is certainly a resource. A chart's values may have a `kind` too. */
  readonly isResource: boolean;
}

/** The scalar at these keys of a document, as it is written. */
function textAt(model: TapeModel, ...keys: string[]): string | undefined {
  const [match] = model.select(Path.from(keys).segments);
  return match === undefined || model.kind(match) !== "scalar"
    ? undefined
    : scalarText(match.tape, match.node) || undefined;
}

function identityOf({ tape, settings }: Parsed): Identity {
  const model = tape && new TapeModel(tape, settings);
  const at = (...keys: string[]): string | undefined => model && textAt(model, ...keys);
  const [kind, name] = [at("kind"), at("metadata", "name")];
  const isResource = kind !== undefined && (name ?? at("apiVersion")) !== undefined;
  return { kind, name, namespace: at("metadata", "namespace"), isResource };
}

/** Refuses to create a key in one kind of resource when it is another kind that has it. */
export class KindSurvey implements Survey {
  /** How many segments of the path each kind has, at most. */
  private readonly depths = new Map<string, number>();

  /** With `isPicked`, a filter has left out documents, so the first ones are likely to be right. */
  constructor(
    private readonly path: Path,
    private readonly isPicked: boolean,
  ) {}

  see({ tape, settings }: Parsed): void {
    const model = tape && new TapeModel(tape, settings);
    const kind = model && textAt(model, "kind");
    if (model === undefined || kind === undefined) return;
    const { segments } = this.path;
    for (const { rest } of followPath(model, segments))
      this.depths.set(kind, Math.max(this.depths.get(kind) ?? 0, segments.length - rest.length));
  }

  /** The kinds that would get a new key, but for one under `metadata`, which every kind has. */
  private lacking(): [kind: string, depth: number][] {
    const { segments } = this.path;
    const metadata = segments.findIndex((segment) => singleKey(segment)?.name === "metadata");
    return [...this.depths].filter(([, depth]) => depth < (metadata < 0 ? segments.length : metadata));
  }

  isOpen(): boolean {
    return this.isPicked ? this.lacking().length > 0 : this.depths.size > 0;
  }

  finish(): void {
    for (const [kind, depth] of this.lacking()) {
      const [owner] = [...this.depths].find(([, other]) => other > depth) ?? [];
      if (owner === undefined) continue;
      const key = printable(printSegments(this.path.segments.slice(0, depth + 1)));
      throw new Refusal(
        `${key} exists in the kind ${quoted(owner)}, and would be created in the kind ${quoted(kind)}.\nName the kinds with --where "kind == '${printable(shortened(owner))}'", or create it in every kind with --where kind.`,
      );
    }
  }
}

/** The surveys for an edit that creates a missing path. Whoever filters by kind has said which kinds are meant. */
export const kindSurveys = ({ where, flags }: Call, path: Path): Survey[] =>
  flags.has("no-create") || where?.mentions("kind") || path.segments.length === 0
    ? []
    : [new KindSurvey(path, where !== undefined)];

/** Pairs a document that is merged at the root with the documents that have its kind and name. */
export class Pairing implements Survey {
  private readonly own: Identity;
  private isPaired: boolean;

  /** `hasOneFile` says that the input is a single file. */
  constructor(
    private readonly overlay: Parsed,
    private readonly hasOneFile: boolean,
  ) {
    this.own = identityOf(overlay);
    this.isPaired = (this.own.kind ?? this.own.name) === undefined;
  }

  /** Whether the overlay is for a document. */
  appliesTo(document: Parsed, piece: Piece): boolean {
    const { kind, name, namespace, isResource } = this.own;
    if ((kind ?? name) === undefined) return true;
    const other = identityOf(document);
    // Alone in a file that is no resource, `kind` is a setting like any other.
    if (!other.isResource && isWholeFile(piece) && (this.hasOneFile || !isResource)) return true;
    const hasNamespace = (namespace ?? other.namespace) === (other.namespace ?? namespace);
    return (kind ?? other.kind) === other.kind && (name ?? other.name) === other.name && hasNamespace;
  }

  see(document: Parsed, piece: Piece): void {
    this.isPaired ||= this.appliesTo(document, piece);
  }

  isOpen(): boolean {
    return !this.isPaired;
  }

  finish(): void {
    if (this.isPaired) return;
    const { kind, namespace, name } = this.own;
    const place = placeName(placeOf((this.overlay.tape as Tape).spanOf(Layout.Root), ""));
    throw new Refusal(
      `${place}: no document is ${quoted([kind, namespace, name].filter(Boolean).join("/"))}, so this one has nothing to merge into.\nDocuments pair by kind and name. To merge it into every document, leave those out; to change them, use set.`,
    );
  }
}

import { YamlError } from "../errors/error.js";
import { mergedEntries } from "../nodes/members.js";
import { isNode, isSpelled, nameOf, Scalar, type YamlNode } from "../nodes/nodes.js";
import type { Represented, Representer } from "../represent/represent.js";
import { spellingAt } from "../rules/version.js";
import { meaningOf, type Spelling } from "../schema/spelling.js";
import { fullTag } from "../schema/tag-names.js";

/** One level of a value as YAML sees it. */
export type ValueLevel<Value = unknown> = { readonly tag: string | undefined } & (
  | { readonly kind: "scalar"; readonly value: unknown; readonly spelling?: Spelling }
  | { readonly kind: "sequence"; readonly items: readonly Value[] }
  | { readonly kind: "mapping"; readonly entries: readonly (readonly [key: unknown, value: Value])[] }
);

/** A key's name in an object, if it has one. */
export function nameOfKey(key: unknown): string | undefined {
  if (isNode(key)) return nameOf(key);
  return typeof key === "object" && key !== null ? undefined : String(key);
}

/** Numbers values so that those which mean the same in YAML get the same number, whatever their key order. */
export abstract class Ids<Value = unknown> {
  private readonly byText = new Map<string, number>();
  private depth = 0;

  abstract levelOf(value: Value): ValueLevel<Value>;

  /** What was last noted for a value: its number, or less than 0 while its content is being numbered. */
  protected abstract recall(value: Value): number | undefined;
  protected abstract note(value: Value, number: number): void;

  numberOf(value: Value): number {
    const known = this.recall(value);
    if (known !== undefined && known >= 0) return known;
    // A circular reference is identified by how many levels up it points.
    if (known !== undefined) return this.numberOfText(`^${this.depth + known}`);
    this.note(value, -++this.depth);
    const number = this.numberOfText(this.describe(this.levelOf(value)));
    this.depth--;
    this.note(value, number);
    return number;
  }

  private describe(level: ValueLevel<Value>): string {
    const tag = level.tag ?? "";
    if (level.kind === "scalar") return `${tag} ${meaningOf(level.value, level.spelling)}`;
    if (level.kind === "sequence") return `${tag} [${Array.from(level.items, (item) => this.numberOf(item))}`;
    const pair = ([key, value]: readonly [unknown, Value]): string => {
      const name = nameOfKey(key);
      return `${name === undefined ? this.numberOf(key as Value) : this.numberOfText(`:${name}`)}:${this.numberOf(value)}`;
    };
    return `${tag} {${level.entries.map(pair).sort()}`;
  }

  private numberOfText(text: string): number {
    return this.byText.get(text) ?? this.byText.set(text, this.byText.size).size - 1;
  }
}

/** Numbers plain values and nodes. */
export class ValueIds extends Ids {
  private readonly byObject = new Map<unknown, number>();

  /** Set `comparesSpelling` only when both sides are parsed nodes, since a plain value has no spelling. */
  constructor(
    private readonly values: Representer,
    private readonly comparesSpelling: boolean = false,
  ) {
    super();
  }

  protected recall(value: unknown): number | undefined {
    return this.byObject.get(value);
  }

  protected note(value: unknown, number: number): void {
    if (typeof value === "object") this.byObject.set(value, number);
  }

  levelOf(value: unknown): ValueLevel {
    const shown = this.shown(value);
    if (typeof shown !== "object" || shown === null) return { tag: undefined, kind: "scalar", value: shown ?? null };
    if (Array.isArray(shown)) return { tag: undefined, kind: "sequence", items: shown };
    if (isNode(shown)) return this.levelOfNode(shown);
    return { tag: undefined, kind: "mapping", entries: this.present(Object.entries(shown)) };
  }

  /** A tag with no `dump` may load a value that cannot be written. It gets a stand-in, so that it can be compared. */
  private shown(value: unknown): Represented {
    try {
      return this.values.represent(value);
    } catch (error) {
      if (error instanceof YamlError) return new Scalar(String(value), { tag: "!unwritable" });
      throw error;
    }
  }

  private levelOfNode(node: YamlNode): ValueLevel {
    if (node.kind === "alias") return this.levelOf(node.target ?? `*${node.name}`);
    const tag = node.tag === undefined ? undefined : fullTag(node.tag);
    if (node.kind === "scalar") {
      const { origin, options } = node.hidden;
      const value = typeof node.value === "object" && isSpelled(node) && node.value ? node.text : node.value;
      const isAsRead = this.comparesSpelling && origin && options && isSpelled(node);
      return { tag, kind: "scalar", value, spelling: isAsRead ? spellingAt(origin, options) : undefined };
    }
    if (node.kind === "sequence") return { tag, kind: "sequence", items: node.items };
    return {
      tag,
      kind: "mapping",
      entries: this.present(mergedEntries(node).map(({ key, value }) => [key, value])),
    };
  }

  private present(entries: [unknown, unknown][]): [unknown, unknown][] {
    return entries.filter(([, value]) => value !== undefined);
  }
}

import { YamlError } from "../../errors/error.js";
import { cached } from "../../input/cached.js";
import type { YamlNode } from "../../nodes/nodes.js";
import { AnchorNames } from "../../rules/anchors.js";
import { quoted } from "../../text/display.js";
import type { Shape } from "../types/shape.js";

/** A value, and the shape that it is written under. */
export interface TypedValue {
  readonly shape: Shape;
  readonly value: unknown;
}

/** A value that has been written with an anchor. */
export interface AnchoredValue extends TypedValue {
  readonly node: YamlNode;
}

/** The anchor name to use when the key has characters that some readers reject in anchors. */
const FALLBACK_NAME = "ref";

/** The anchors of one document, in the order that they are written. */
export class WrittenAnchors {
  private readonly all: AnchoredValue[] = [];
  private readonly byValue = new Map<unknown, AnchoredValue>();
  private readonly byName = new Map<string, AnchoredValue>();
  /** The first `printed` anchors, by the text of their values. */
  private readonly byPrint = new Map<string, AnchoredValue>();
  private printed = 0;
  private readonly prints = new Map<TypedValue, string>();
  private readonly names = new AnchorNames();

  /** `print` gives a text that two values share only if they are written the same. */
  constructor(private readonly print: (typed: TypedValue) => string) {}

  /** Gives a node its anchor: the name asked for, or else `key`. A name that is taken gets a number. */
  add(anchor: AnchoredValue, asked: string | true, key: unknown): void {
    const base = asked !== true ? asked : typeof key === "string" && /^[\w-]+$/.test(key) ? key : FALLBACK_NAME;
    anchor.node.anchor ??= this.names.unusedName(base);
    this.names.taken.add(anchor.node.anchor);
    this.all.push(anchor);
    this.byName.set(base, anchor);
    this.byValue.set(anchor.value, anchor);
  }

  /** The anchor of this same object or primitive, written under the same shape. */
  of({ shape, value }: TypedValue): AnchoredValue | undefined {
    const anchor = this.byValue.get(value);
    return anchor?.shape === shape && Object.is(anchor.value, value) ? anchor : undefined;
  }

  /**
   * The anchor for `alias(asked)` that has an equal value, if any. Throws if no anchor, or none of that name, exists.
   */
  find(typed: TypedValue, asked: string | true): AnchoredValue | undefined {
    const named = asked === true ? undefined : this.byName.get(asked);
    if (asked === true ? this.all.length === 0 : named === undefined) {
      const reason = `no anchor ${asked === true ? "" : `named ${quoted(asked)} `}comes before this alias`;
      throw new YamlError("unknown-alias", reason, { hint: "Mark an earlier field with anchor()." });
    }
    if (named !== undefined) {
      const isSame = named.shape === typed.shape && Object.is(named.value, typed.value);
      return isSame || this.printOf(named) === this.print(typed) ? named : undefined;
    }
    const own = this.of(typed);
    if (own !== undefined) return own;
    for (; this.printed < this.all.length; this.printed++)
      this.byPrint.set(this.printOf(this.all[this.printed]), this.all[this.printed]);
    return this.byPrint.get(this.print(typed));
  }

  private printOf(anchor: AnchoredValue): string {
    return cached(this.prints, anchor, this.print);
  }
}

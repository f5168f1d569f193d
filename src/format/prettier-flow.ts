// Collections in brackets as prettier lays them out: on one line if they fit, and otherwise an entry to a line.

import { displayWidth } from "../text/display.js";
import { shifted } from "../text/gaps.js";

/** A scalar's text, whose later lines have no indent yet, or a collection. */
export type FlowValue = string | Brackets;

/** An entry between brackets. */
export interface FlowEntry {
  /** The comments above it, and `""` for an empty line. */
  readonly above: readonly string[];
  readonly below: readonly string[];
  /** The key with its colon and a space, or `""`. */
  readonly key: string;
  readonly value: FlowValue;
  /** The comment after it, with the spaces before that. */
  readonly inline: string;
}

/** A collection whose layout is still open. */
export class Brackets {
  /** The text on one line, unless it has a comment or a line break, or is too long for any line. */
  readonly flat: string | undefined;
  /** Whether it has a comment or a line break at any depth. */
  readonly isBroken: boolean;

  /** `pair` is `"{}"`, `"[]"`, or `""` for a lone pair. `below` are the comments after the last entry. */
  constructor(
    readonly properties: string,
    readonly pair: string,
    readonly entries: readonly FlowEntry[],
    readonly below: readonly string[],
    width: number,
  ) {
    const breaks = (value: FlowValue): boolean => (typeof value === "string" ? value.includes("\n") : value.isBroken);
    this.isBroken =
      below.length > 0 ||
      entries.some(
        (entry) =>
          entry.inline !== "" ||
          [...entry.above, ...entry.below].some(Boolean) ||
          breaks(entry.key) ||
          breaks(entry.value),
      );
    const texts = entries.map(({ key, value }) => (flatOf(value) === undefined ? undefined : key + flatOf(value)));
    const pad = pair === "{}" && entries.length > 0 ? " " : "";
    const inside = this.isBroken || texts.includes(undefined) ? undefined : texts.join(", ");
    const isShort = inside !== undefined && (inside.length <= 2 * width || displayWidth(inside) <= width);
    this.flat = isShort
      ? `${properties && `${properties} `}${pair.charAt(0)}${pad}${inside.replace(/: $/, ":")}${pad}${pair.charAt(1)}`
      : undefined;
  }
}

const flatOf = (value: FlowValue): string | undefined =>
  typeof value !== "string" ? value.flat : value.includes("\n") ? undefined : value;

/** Lays out flow values within a width. */
export class FlowLayout {
  constructor(
    private readonly width: number,
    private readonly step: number,
  ) {}

  private fits(value: FlowValue, column: number, after: number): string | undefined {
    const flat = flatOf(value);
    return flat !== undefined && column + displayWidth(flat) + after <= this.width ? flat : undefined;
  }

  /** A value after a key in column `parent`, whose colon ends in `column`. `after` characters follow it on its line. */
  afterKey(value: FlowValue, column: number, parent: number, after = 0): string {
    const indent = parent + this.step;
    if (typeof value === "string") return ` ${shifted(value, indent)}`;
    if (value.isBroken) return ` ${this.alone(value, indent, after)}`;
    const flat = this.fits(value, column + 1, after) ?? (value.entries.length === 0 ? value.flat : undefined);
    return flat === undefined ? `\n${" ".repeat(indent)}${this.alone(value, indent, after)}` : ` ${flat}`;
  }

  /** A value that starts in `column`. */
  alone(value: FlowValue, column: number, after = 0): string {
    if (typeof value === "string") return shifted(value, column);
    const flat = this.fits(value, column, after) ?? (value.entries.length === 0 ? value.flat : undefined);
    if (flat !== undefined) return flat;
    const { properties, pair, entries, below } = value;
    if (pair === "") return this.entry(entries[0], column, after);
    const indent = column + this.step;
    const line = (text: string): string => `\n${text && " ".repeat(indent)}${text}`;
    const lines = entries.flatMap((entry) => [
      ...entry.above,
      `${this.entry(entry, indent, 1)},${entry.inline}`,
      ...entry.below,
    ]);
    return `${properties && `${properties} `}${pair[0]}${[...lines, ...below].map(line).join("")}\n${" ".repeat(column)}${pair[1]}`;
  }

  private entry({ key, value }: FlowEntry, column: number, after: number): string {
    if (key === "" || value === "") return shifted(key, column + this.step) + this.alone(value, column, after);
    return (
      shifted(key.trimEnd(), column + this.step) + this.afterKey(value, column + displayWidth(key) - 1, column, after)
    );
  }
}

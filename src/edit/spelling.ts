// Spells a new scalar like the one that it replaces, or like its sibling, as far as possible.

import { equalPairs } from "../compare/align.js";
import { Scalar } from "../nodes/nodes.js";
import type { Schema } from "../schema/schemas.js";
import { readPlain, type SchemaName, schemaOf } from "../schema/schemas.js";
import { readsAlike } from "../schema/spelling.js";
import { isBlank } from "../text/chars.js";
import { newLine } from "./splice.js";

const BOOLEAN_PAIRS: readonly string[] = ["true false", "yes no", "on off", "y n"];

/** A word in the case of another: `True` for `true` beside `False`. */
function inCaseOf(word: string, model: string): string {
  if (model === model.toLowerCase()) return word;
  return model === model.toUpperCase() ? word.toUpperCase() : word[0].toUpperCase() + word.slice(1);
}

/** A whole number in the base of a model, and with its zeros in front. */
function inBaseOf(value: number | bigint, model: string, { octal }: Schema): string | undefined {
  const [, prefix, digits] = /^[-+]?(0[xob]|0(?=\d))([\da-f_]+)$/i.exec(model) ?? [];
  if (prefix === undefined || (typeof value === "number" && !Number.isSafeInteger(value))) return undefined;
  const radix = { "0x": 16, "0o": 8, "0b": 2 }[prefix.toLowerCase()] ?? (octal ? 8 : 10);
  const text = (value < 0 ? -value : value).toString(radix).padStart(digits[0] === "0" ? digits.length : 0, "0");
  const spelled = `${value < 0 ? "-" : ""}${prefix}${/[A-F]/.test(digits) ? text.toUpperCase() : text}`;
  // In YAML 1.1 a leading zero means octal, so 493 replacing `0644` must not be written `0493`.
  return radix === 10 && !readsAlike(spelled) ? undefined : spelled;
}

/** A boolean or a number spelled as the plain text `model` is, if that reads back as the value. */
export function spelledLike(node: Scalar, model: string, name: SchemaName): Scalar | undefined {
  const { value } = node;
  const schema = schemaOf(name);
  let text: string | undefined;
  if (typeof value === "boolean" && typeof schema.words.get(model) === "boolean") {
    const pair = BOOLEAN_PAIRS.map((words) => words.split(" ")).find((words) => words.includes(model.toLowerCase()));
    text = pair && inCaseOf(pair[value ? 0 : 1], model);
  } else if (typeof value === "number" || typeof value === "bigint") text = inBaseOf(value, model, schema);
  if (text === undefined || node.hidden.spelled !== undefined || node.tag !== undefined) return undefined;
  if (String(readPlain(text, schema, "auto")) !== String(value)) return undefined;
  const copy = new Scalar(value, { text, anchor: node.anchor });
  Object.assign(copy.hidden, { comments: node.hidden.comments, trivia: node.hidden.trivia });
  return copy;
}

/** A space at which a line can be broken without changing the text: one that stands between two other characters. */
const BREAKABLE = /(?<=[^\s\\]) (?=\S)/;
/** A changed line may always grow to this width. */
const LEAST_WIDTH = 80;

/**
 * Breaks the lines of a new scalar where those of the old one were broken, so that its unchanged lines stay as they
 * are. Both texts are as they are written, less any block header; `column` is where the new one starts.
 */
export function foldedLike(fresh: string, old: string, column: number, indent: number): string {
  const oldLines = old.split(/\r\n?|\n/);
  const numbers = new Map<string, number>();
  const numberOf = (word: string): number => numbers.get(word) ?? (numbers.set(word, numbers.size).get(word) as number);
  const oldWords = oldLines.flatMap((line, index) =>
    line
      .trim()
      .split(BREAKABLE)
      .map((word, at, all) => ({
        id: numberOf(word),
        startsLine: at === 0 && index > 0,
        endsLine: at === all.length - 1 && index < oldLines.length - 1,
      })),
  );
  // A line that is indented further is never folded.
  const lines = fresh
    .split("\n")
    .map((line, index) => (index > 0 && isBlank(line.charCodeAt(indent)) ? [line] : line.split(BREAKABLE)));
  const ids = lines.flat().map((word) => numberOf(word.trim()));
  const was = new Map(
    equalPairs(
      oldWords.map(({ id }) => id),
      ids,
    ).map(([from, to]) => [to, from]),
  );
  const width = oldLines.reduce(
    (most, line, index) => Math.max(most, line.length + (index === 0 ? column : 0)),
    LEAST_WIDTH,
  );
  let index = 0;
  const foldLine = (words: readonly string[], row: number): string => {
    let text = words[0];
    let length = text.length + (row === 0 ? column : 0);
    let hasBroken = false;
    for (const word of words.slice(1)) {
      const [before, own] = [was.get(index++), was.get(index)].map((at) =>
        at === undefined ? undefined : oldWords[at],
      );
      // Words that are added at the end of a line stay on it, if the line that followed is still there.
      const next = before?.endsLine && own === undefined ? oldWords[(was.get(index - 1) as number) + 1] : undefined;
      const followsLater =
        next !== undefined &&
        ids.slice(index, index + width).some((_, at) => oldWords[was.get(index + at) ?? -1] === next);
      hasBroken = Boolean(own?.startsLine || (before?.endsLine && !followsLater)) || length + 1 + word.length > width;
      text += (hasBroken ? newLine(indent) : " ") + word;
      length = (hasBroken ? indent : length + 1) + word.length;
    }
    index++;
    return text;
  };
  return lines.map(foldLine).join("\n");
}

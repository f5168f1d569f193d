// `format`: lays out the documents of a file in turn, and makes sure that each still has its value.

import { YamlError } from "../errors/error.js";
import { type Input, readInput } from "../input/decode.js";
import { frontMatterOf, withFrontMatter } from "../input/front-matter.js";
import type { LoadOptions } from "../input/load-options.js";
import { refuseOptions } from "../input/options.js";
import { type Carry, valueSettings } from "../load/load.js";
import { type Parsed, readParsed } from "../load/parsed.js";
import { dumpSettings, type LayoutOptions, layoutIn } from "../represent/dump-options.js";
import { Representer } from "../represent/represent.js";
import { Flag, Layout, previousNode } from "../tape/tape.js";
import { lineStart } from "../text/gaps.js";
import { BOM, firstLineBreak } from "../text/line-breaks.js";
import { type Source, sourceOf } from "../text/source.js";
import { NodeTree } from "../tree/node-tree.js";
import { DocumentLayout, isLooseText, type StreamState } from "./document.js";
import type { Formatter, Original } from "./formatter.js";
import { HabitFormatter } from "./habit-formatter.js";
import { changesValue, checkFitsJson, hasSameValue } from "./verify.js";

/** Formatting can change the detected style, or move a comment into brackets, so it is repeated, at most this often. */
const MOST_PASSES = 4;

class HabitLayout extends DocumentLayout {
  protected override formatterOf(original: Original | undefined): Formatter {
    const followsFile = original !== undefined && this.given.preset === undefined && !this.settings.flow;
    return followsFile ? new HabitFormatter(this.values, original, this.given) : super.formatterOf(original);
  }
}

/**
 * The new text, with no final line break if the old one ends in a block scalar without one. Most readers would add that
 * break to the value.
 */
function withOwnEnd(lines: string, { tape, source }: Parsed): string {
  if (tape === undefined) return lines;
  const last = previousNode(tape.size);
  const isInValue = (tape.isBlockScalar(last) && !tape.hasFlag(last, Flag.Strip)) || isLooseText(tape);
  const lastLine = source.text.slice(lineStart(source.text, source.text.length)).trimStart();
  if (
    !isInValue ||
    tape.endOf(last) < source.text.length ||
    lineStart(source.text, tape.endOf(last)) <= tape.startOf(last)
  )
    return lines;
  const bare = lines.replace(/(?:\r\n?|\n)$/, "");
  if (lastLine === "") return /[ \t]$/.test(bare) ? bare : lines;
  if (bare.endsWith(lastLine)) return bare;
  throw new YamlError("bad-edit", "in this layout, a line break would be added to the value of this block scalar", {
    hint: 'End the file with a line break if the value has one, or else start the scalar with "|-".',
    at: tape.spanOf(last),
  });
}

/** Formats the documents of one file, each in turn. */
export class FileFormatter {
  private readonly given: LayoutOptions;
  private values: Representer | undefined = undefined;
  private stream: StreamState = { isFirst: true, isClosed: true };
  private readonly carry: Carry = {};

  /** With `replacesFile`, JSON output must keep every type too. Otherwise a key or a date may become a string. */
  constructor(
    options: LoadOptions & LayoutOptions = {},
    private readonly replacesFile = false,
  ) {
    this.given = layoutIn(options);
    const { aliases, anchorName } = options;
    refuseOptions(
      { aliases: aliases === "shared" ? undefined : aliases, anchorName },
      ["aliases", "anchorName"],
      "Formatting keeps anchors and aliases as they are.",
    );
  }

  /** The new text of a document. `source` is the stretch of the file that it was read from, with any front matter. */
  next(parsed: Parsed, source: Source): string {
    const { settings } = parsed;
    const mark = this.values === undefined && source.text.startsWith(BOM) ? BOM : "";
    const lineBreak =
      this.given.preset === "prettier" && !settings.frontMatter ? undefined : firstLineBreak(source.text);
    const { tags, maxDepth, maxExpansion } = settings;
    this.values ??= new Representer(dumpSettings({ lineBreak, ...this.given, tags, maxDepth, maxExpansion }));
    if (settings.frontMatter) return withFrontMatter(frontMatterOf(source), this.settled(parsed, this.values));
    return mark + this.settled(parsed, this.values);
  }

  /** Lays a document out until that changes nothing more, so that `--check` passes on the result. */
  private settled(original: Parsed, values: Representer): string {
    const { json, flow, flowSimpleCollections } = values.settings;
    if (json && original.tape !== undefined) checkFitsJson(original.tape, original);
    const start = this.stream;
    for (let pass = 1, parsed = original; ; pass++) {
      const { tape, settings } = parsed;
      this.stream = { ...start };
      const root = tape === undefined ? null : new NodeTree(settings).nodeAt(tape, Layout.Root);
      const text = withOwnEnd(new HabitLayout(values, this.given, this.stream).write(root, parsed, true), original);
      if (text === parsed.source.text || (json && !this.replacesFile)) return text;
      parsed = this.verified(text, original, start, values);
      const isSettled = json || (this.given.preset !== undefined && !flow && !flowSimpleCollections);
      if (isSettled || pass === MOST_PASSES) return text;
    }
  }

  /** Parses the new text, and throws unless it has the same value as the old. */
  private verified(text: string, old: Parsed, { carried }: StreamState, values: Representer): Parsed {
    let fresh: Parsed[];
    try {
      this.carry.handles = carried;
      const settings = { ...old.settings, requireDocument: false, firstDocument: false };
      fresh = readParsed(sourceOf(text), settings, "all", this.carry);
    } catch (error) {
      throw error instanceof YamlError ? changesValue(old, error) : error;
    }
    if (fresh.length !== 1 || !hasSameValue(old, fresh[0], values)) throw changesValue(old);
    return fresh[0];
  }
}

/**
 * Lays out a text as `yamlwright fmt` does. It keeps comments, the spelling of values and the text's prevailing style,
 * such as its indent, and fixes what departs from that style. An option overrides one part of the style, and a preset
 * all of it.
 * @example format("a:    1   \nb:\n    -   x\n") // "a: 1\nb:\n    - x\n"
 */
export function format(input: Input, options?: LoadOptions & LayoutOptions): string {
  const settings = valueSettings(options);
  refuseOptions(options, ["firstDocument"], "Every document is formatted, so that none is lost.");
  const formatter = new FileFormatter(options);
  const source = readInput(input, settings);
  const yaml = settings.frontMatter ? frontMatterOf(source).yaml : source;
  return readParsed(yaml, settings, "all")
    .map((parsed) => formatter.next(parsed, settings.frontMatter ? source : parsed.source))
    .join("");
}

import { MAX_DEPTH, type Variables } from "../input/load-options.js";
import { checkOptions, refuseOptions } from "../input/options.js";
import type { TagDefinition } from "../schema/define-tag.js";

/** How values become text. */
export interface DumpOptions {
  /** The layout of a go-yaml version, or of prettier 3. Default `"go-v4"`; any other option overrides it. */
  readonly preset?: "go-v2" | "go-v3" | "go-v4" | "prettier";
  /** Spaces per level, from 2 to 9. Default 2. */
  readonly indent?: number;
  /** Whether a list's `- ` counts as part of its indent. Default `true`. */
  readonly compactSeqIndent?: boolean;
  /** The width past which text is folded. Default 80; `-1` or `Infinity` never folds. */
  readonly lineWidth?: number;
  /** The quotes for a string that needs them. `"legacy"` uses double ones where it would read as another type. */
  readonly quote?: "single" | "double" | "legacy";
  /** Put every string in quotes, but for keys. */
  readonly quoteAll?: boolean;
  /** Write `null` as nothing, where that is possible. */
  readonly emptyNull?: boolean;
  /** Write an empty line between the entries of the top level. */
  readonly blankLines?: boolean;
  /** The spaces between a value and its comment, from 1 to 9. Default 1. */
  readonly commentSpaces?: number;
  /** Whether characters beyond ASCII are written as they are. Default `true`. */
  readonly unicode?: boolean;
  /** Write YAML's canonical form: flow style, explicit keys, quotes and tags. */
  readonly canonical?: boolean;
  readonly lineBreak?: "\n" | "\r\n" | "\r";
  /** Write `---` before every document. */
  readonly explicitStart?: boolean;
  /** Write `...` after every document. */
  readonly explicitEnd?: boolean;
  /** Write a short collection of scalars on one line. */
  readonly flowSimpleCollections?: boolean;
  /** Write flow style throughout. */
  readonly flow?: boolean;
  /** Write valid JSON, and refuse what JSON cannot hold. */
  readonly json?: boolean;
  /** `true` for go-yaml's order (`a2` before `a10`), or a comparator of the keys' text. */
  readonly sortKeys?: boolean | ((a: string, b: string) => number);
  /** Default `"cycles"`: anchors only where a value contains itself. `"shared"` for every repeated object. */
  readonly aliases?: "cycles" | "shared" | "never";
  /** Chooses each anchor's name, given the one it would have had and its value. */
  readonly anchorName?: (name: string, value: unknown) => string;
  /** Custom tags, made with `defineTag`. */
  readonly tags?: readonly TagDefinition[];
  /** Declares that the text will be read with variables, so `${NAME}` is escaped in strings, though not in nodes. */
  readonly variables?: Variables;
  /** The deepest nesting allowed. Default 1000. */
  readonly maxDepth?: number;
  /** The size that repeated objects may add. Default 100,000,000. */
  readonly maxExpansion?: number;
}

/** Dump options with their defaults filled in. `lineWidth` is `Infinity` where nothing is folded. */
export type DumpSettings = Required<Omit<DumpOptions, "anchorName" | "variables">> & {
  readonly variables: Variables | undefined;
  readonly anchorName: DumpOptions["anchorName"];
};

/** The default of `lineWidth`. */
export const LINE_WIDTH = 80;
const MAX_EXPANSION = 100_000_000;

/** The options that do not bear on how a text looks. */
const NOT_LAYOUT: readonly string[] = ["tags", "maxDepth", "maxExpansion", "variables"];

/** The options that say how new text looks. */
export type LayoutOptions = Omit<DumpOptions, "tags" | "maxDepth" | "maxExpansion" | "variables">;

/** Those of the options that ask for a layout. */
export const layoutIn = (options: object | undefined): LayoutOptions =>
  Object.fromEntries(
    Object.entries(options ?? {}).filter(
      ([name, value]) => value !== undefined && name in DEFAULTS && !NOT_LAYOUT.includes(name),
    ),
  );

/** Whether any of the options asks for a layout. */
export const setsLayout = (options: DumpOptions | undefined): boolean => Object.keys(layoutIn(options)).length > 0;

/** Checks options and fills in the defaults. */
export function dumpSettings(options?: DumpOptions): DumpSettings {
  if (options === undefined) return DEFAULTS;
  checkOptions(options);
  if (options.json) {
    const others = { canonical: options.canonical || undefined, aliases: options.aliases === "shared" || undefined };
    refuseOptions(others, ["canonical", "aliases"], "JSON has no tags or aliases.");
  }
  return withDefaults(options);
}

const DEFAULTS: DumpSettings = /* @__PURE__ */ withDefaults({});

function withDefaults(options: DumpOptions): DumpSettings {
  const { preset = "go-v4", json = false, lineWidth = json ? -1 : LINE_WIDTH } = options;
  const indent = options.indent ?? (preset === "go-v3" ? 4 : 2);
  return {
    preset,
    indent,
    compactSeqIndent: options.compactSeqIndent ?? preset === "go-v4",
    // As in go-yaml, a width too narrow for two levels of indent means the default.
    lineWidth: lineWidth < 0 ? Infinity : lineWidth <= 2 * indent ? LINE_WIDTH : lineWidth,
    quote: options.quote ?? (preset === "go-v4" ? "single" : preset === "prettier" ? "double" : "legacy"),
    quoteAll: options.quoteAll ?? false,
    emptyNull: !json && (options.emptyNull ?? false),
    blankLines: options.blankLines ?? false,
    commentSpaces: options.commentSpaces ?? 1,
    unicode: options.unicode ?? true,
    canonical: !json && (options.canonical ?? false),
    lineBreak: options.lineBreak ?? "\n",
    explicitStart: options.explicitStart ?? false,
    explicitEnd: options.explicitEnd ?? false,
    flowSimpleCollections: options.flowSimpleCollections ?? false,
    flow: json || Boolean(options.flow || options.canonical),
    json,
    sortKeys: options.sortKeys ?? false,
    aliases: json ? "never" : (options.aliases ?? "cycles"),
    anchorName: options.anchorName,
    tags: options.tags ?? [],
    variables: options.variables,
    maxDepth: options.maxDepth ?? MAX_DEPTH,
    maxExpansion: options.maxExpansion ?? MAX_EXPANSION,
  };
}

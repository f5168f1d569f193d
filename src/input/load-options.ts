import type { TagDefinition } from "../schema/define-tag.js";
import type { IntegerMode, SchemaName } from "../schema/schemas.js";
import { LONGEST_STRING } from "../text/strings.js";
import { checkOptions } from "./options.js";

/** Another text whose anchors the input may use. */
export type Reference = string | { readonly text: string; readonly filename?: string };

/** The values of variables: an object such as `process.env`, or a function of the name. */
export type Variables = Readonly<Record<string, string | undefined>> | ((name: string) => string | undefined);

/** How text becomes values. */
export interface LoadOptions {
  /** The name that errors show. */
  readonly filename?: string;
  /** How plain scalars get their types. Default `"core"`, or `"yaml-1.1"` under a `%YAML 1.1` line. */
  readonly schema?: SchemaName;
  /** Whether `<<` merges mappings. Default `true`. */
  readonly merge?: boolean;
  /** Whether a repeated key is an error. Default `true`; when off, the last wins. */
  readonly uniqueKeys?: boolean;
  /** `"map"` gives `Map`s, which keep source order and take keys of any type. Default `"object"`. */
  readonly maps?: "object" | "map";
  /** Default `"auto"`: a `bigint` only where a number would lose digits. */
  readonly integers?: IntegerMode;
  /** Custom tags, made with `defineTag`. */
  readonly tags?: readonly TagDefinition[];
  /** Default `"keep"`: `!Ref x` loads as a `Tagged`. */
  readonly unknownTags?: "keep" | "ignore" | "error";
  /** Other texts whose anchors the input may use. Its own win, then the last of these. */
  readonly references?: readonly Reference[];
  /** Fills in `${NAME}`, `${NAME:-default}` and `${NAME:?message}` in values, after parsing. */
  readonly variables?: Variables;
  /** Read the first document and stop, rather than refuse a second. */
  readonly firstDocument?: boolean;
  /** Refuse input that is empty or only comments. */
  readonly requireDocument?: boolean;
  /** Read only the block between `---` lines at the very top, as of a Markdown file. A document prints the rest untouched. */
  readonly frontMatter?: boolean;
  /** Accept what libyaml does: under-indented lines in quotes and brackets, `<<` twice, `*alias:` as a key, and `"x"#comment`. */
  readonly lenient?: boolean;
  /** The deepest nesting allowed. Default 1000. */
  readonly maxDepth?: number;
  /** The size that aliases and merges may add. Default 10,000,000 plus 20 per character of input, up to 60,000,000. */
  readonly maxExpansion?: number;
  /** The most characters in one input, or in one document of a stream. Default 256 Mi. */
  readonly maxSize?: number;
  /** The bytes of heap that what is built from one input may take, by an estimate. Default 2 GiB. */
  readonly maxMemory?: number;
  /** Where mistakes are listed, as by `decode` and `recover`, the most for one document. Default 150,000. */
  readonly maxErrors?: number;
}

/** Load options with their defaults filled in. `schema` and `maxExpansion` stay open, as theirs depend on the input. */
export type LoadSettings = Required<Omit<LoadOptions, "filename" | "maxExpansion" | "schema" | "variables">> & {
  readonly schema: SchemaName | undefined;
  readonly variables: Variables | undefined;
  readonly filename: string | undefined;
  readonly maxExpansion: number | undefined;
};

/** The default of `maxDepth`. */
export const MAX_DEPTH = 1000;
/** The default of `maxErrors`. */
export const MAX_ERRORS = 150_000;
/** The default of `maxMemory`. */
export const MAX_MEMORY = 2 ** 31;
const MAX_SIZE = 256 * 1024 * 1024;

/** Checks options and fills in the defaults. */
export function loadSettings(options?: LoadOptions): LoadSettings {
  if (options === undefined) return DEFAULTS;
  checkOptions(options, true);
  return withDefaults(options);
}

const DEFAULTS: LoadSettings = /* @__PURE__ */ withDefaults({});

function withDefaults(options: LoadOptions): LoadSettings {
  return {
    filename: options.filename,
    schema: options.schema,
    merge: options.merge ?? true,
    uniqueKeys: options.uniqueKeys ?? true,
    maps: options.maps ?? "object",
    integers: options.integers ?? "auto",
    tags: options.tags ?? [],
    unknownTags: options.unknownTags ?? "keep",
    references: options.references ?? [],
    variables: options.variables,
    firstDocument: options.firstDocument ?? false,
    requireDocument: options.requireDocument ?? false,
    frontMatter: options.frontMatter ?? false,
    lenient: options.lenient ?? false,
    maxDepth: options.maxDepth ?? MAX_DEPTH,
    maxExpansion: options.maxExpansion,
    maxSize: Math.min(options.maxSize ?? MAX_SIZE, LONGEST_STRING),
    maxMemory: options.maxMemory ?? MAX_MEMORY,
    maxErrors: options.maxErrors ?? MAX_ERRORS,
  };
}
